//! How far a propagator is from a numerical integration.

use std::fmt;

use crate::number::{Libm, Shortest};

/// The parts of the span of time for which distances are kept, however many times there are.
const BINS: usize = 2048;

/// The distances of a propagator from a numerical integration of the same field.
#[derive(Clone, Debug)]
pub struct Comparison {
    /// The theory and the field, in a few words.
    pub(crate) model: String,
    /// The earliest time and the latest.
    pub(crate) ends: [f64; 2],
    /// The least distance and the greatest, in each equal part of the span that has a time.
    pub(crate) bins: Vec<Option<[f64; 2]>>,
    count: u64,
    /// The largest differences of position and of velocity, each with its time.
    worst: [(f64, f64); 2],
}

impl Comparison {
    pub(super) fn new(model: String, ends: [f64; 2]) -> Self {
        Self { model, ends, bins: vec![None; BINS], count: 0, worst: [(0.0, ends[0]); 2] }
    }

    pub(super) fn note(&mut self, time: f64, found: [f64; 6], truth: [f64; 6]) {
        let gaps = [0, 3].map(|first| {
            (first..first + 3).map(|i| found[i] - truth[i]).fold(0.0, f64::libm_hypot)
        });
        for (worst, gap) in self.worst.iter_mut().zip(gaps) {
            if gap > worst.0 || gap.is_nan() {
                *worst = (gap, time);
            }
        }
        let share = (time - self.ends[0]) / (self.ends[1] - self.ends[0]);
        let [least, most] =
            self.bins[(share * (BINS - 1) as f64).round() as usize].get_or_insert([gaps[0]; 2]);
        (*least, *most) = (least.min(gaps[0]), most.max(gaps[0]));
        self.count += 1;
    }

    /// The largest distance between the positions, in km.
    pub fn position(&self) -> f64 {
        self.worst[0].0
    }

    /// The largest difference of the velocities, in km/s.
    pub fn velocity(&self) -> f64 {
        self.worst[1].0
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let times = if self.count == 1 { "time" } else { "times" };
        write!(
            f,
            "the {}, against a numerical integration of the same field at {} {times}:",
            self.model, self.count
        )?;
        let rows = [("distance", "m"), ("difference of velocity", "m/s")];
        for ((name, unit), (gap, time)) in rows.into_iter().zip(self.worst) {
            let size: f64 = format!("{:.2e}", gap * 1e3).parse().unwrap_or(gap);
            write!(f, "\n  largest {name} {} {unit}, at t = {} s", Shortest(size), Shortest(time))?;
        }
        Ok(())
    }
}
