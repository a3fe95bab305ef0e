//! One orbit, at any times.

use std::f64::consts::TAU;
use std::sync::Arc;

use itertools::Itertools;

use super::comparison::Comparison;
use super::error::SatelliteError;
use super::times::Times;
use crate::Context;
use crate::compiler::run::Interpreter;
use crate::limits::LimitError;
use crate::methods::field::Field;
use crate::methods::propagator::{Elements, LONGEST, Request};
use crate::number::Shortest;
use crate::oracle::integrator::Integrator;
use crate::solve::slip;

/// The times that are computed together when they are streamed.
const BLOCK: usize = 1024;
/// The most revolutions that are integrated, each way. They take about ten seconds.
const MOST_INTEGRATED: f64 = 1e5;
/// About the work of comparing the states at one time.
const WORK_PER_TIME: u64 = 500;

/// One orbit of a [`Model`](super::Model). Its results are those of the emitted code's portable
/// path, bit for bit.
#[derive(Clone, Debug)]
pub struct Propagator {
    pub(super) request: Arc<Request>,
    pub(super) start: [f64; 6],
    /// The mean motion.
    pub(super) motion: f64,
    pub(super) prepared: Interpreter,
    pub(super) context: Context,
}

impl Propagator {
    /// The osculating state at the time `t`. It is NaN past 40 million revolutions.
    pub fn state(&self, t: f64) -> [f64; 6] {
        let mut state = [[0.0; 6]];
        self.state_slice(&[t], &mut state);
        state[0]
    }

    /// [`Self::state`] for each time.
    ///
    /// # Panics
    /// If the slices differ in length.
    pub fn state_slice(&self, times: &[f64], states: &mut [[f64; 6]]) {
        assert_eq!(times.len(), states.len(), "slices must have equal lengths");
        self.prepared.run(&[times], |start, coordinates| {
            for (place, values) in coordinates.iter().enumerate() {
                states[start..].iter_mut().zip(&**values).for_each(|(state, &x)| state[place] = x);
            }
        });
    }

    /// What the user should know of this orbit.
    pub fn warnings(&self) -> Vec<String> {
        let Field { mu, radius, .. } = self.request.field;
        let Elements { a, e, .. } = Elements::outline(self.start, mu);
        slip::metres("the perigee", a * (1.0 - e), radius).into_iter().collect()
    }

    /// Refuses times past so many revolutions.
    fn check(&self, times: &Times, revolutions: f64, what: &str) -> Result<(), SatelliteError> {
        let limit = revolutions * TAU / self.motion;
        match times.ends().into_iter().find(|time| time.abs() > limit) {
            Some(time) => Err(SatelliteError::Times(format!(
                "t = {} s is past the {revolutions:.0} revolutions that {what}; keep within {limit:.1e} s",
                Shortest(time)
            ))),
            None => Ok(()),
        }
    }

    /// Each time with its state, computed as they are taken.
    ///
    /// # Errors
    /// If a time is past 40 million revolutions.
    pub fn ephemeris(
        &self,
        times: &Times,
    ) -> Result<impl Iterator<Item = (f64, [f64; 6])>, SatelliteError> {
        self.check(times, (LONGEST / TAU / 1e7).floor() * 1e7, "doubles can follow")?;
        let mut times = times.iter();
        let block = move || {
            let times = times.by_ref().take(BLOCK).collect_vec();
            let mut states = vec![[0.0; 6]; times.len()];
            self.state_slice(&times, &mut states);
            (!times.is_empty()).then(|| times.into_iter().zip(states))
        };
        Ok(std::iter::from_fn(block).flatten())
    }

    /// Whether [`Self::compare`] takes these times. Neither this nor [`Self::ephemeris`] depends on
    /// the theory's order, so the first order, which is quickly derived, can answer for the others.
    #[doc(hidden)]
    pub fn check_comparison(&self, times: &Times) -> Result<(), SatelliteError> {
        self.check(times, MOST_INTEGRATED, "--verify integrates")?;
        let (work, limit) = (times.count() * WORK_PER_TIME, self.context.limits().work);
        let remedy = "use a larger --step, or raise the limit with --max-work";
        Ok(LimitError::check("the estimated work of --verify", work, limit, remedy)?)
    }

    /// Measures the distance from a numerical integration of the same field, at each time.
    ///
    /// # Errors
    /// If a time is past 100,000 revolutions, the work at so many times is past the limit, or the
    /// integrated satellite falls into the planet.
    pub fn compare(&self, times: &Times) -> Result<Comparison, SatelliteError> {
        self.check_comparison(times)?;
        let Request { theory, order, ref field, .. } = *self.request;
        let mut integrator = Integrator::new(field.mu, field.radius, &field.j, self.start);
        let model = format!("{theory} theory of order {order}, through J{}", field.degree());
        let mut comparison = Comparison::new(model, times.ends());
        for ((time, state), done) in self.ephemeris(&times.in_order())?.zip(1..) {
            comparison.note(
                time,
                state,
                integrator.state(time).ok_or(SatelliteError::Falls(time))?,
            );
            if done % BLOCK as u64 == 0 || done == times.count() {
                self.context.report("Integrating", done, times.count());
            }
        }
        Ok(comparison)
    }

    /// Streams the ephemeris as a table with the columns `t`, `x`, `y`, `z`, `vx`, `vy` and `vz`.
    ///
    /// # Errors
    /// As [`Self::ephemeris`], before anything is written; or if `output` fails.
    #[cfg(feature = "table")]
    pub fn write(
        &self,
        times: &Times,
        format: crate::table::Format,
        output: impl std::io::Write,
    ) -> Result<(), crate::Error> {
        let rows = self.ephemeris(times)?;
        let columns = [&["t"][..], &crate::methods::propagator::COORDINATES].concat();
        let mut writer = crate::table::Writer::new(format, output, &Default::default(), &columns)?;
        for (time, state) in rows {
            writer.row([].into_iter(), [time].into_iter().chain(state).map(Some))?;
        }
        Ok(writer.finish()?)
    }
}
