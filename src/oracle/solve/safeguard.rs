//! The default method: Danby's step, kept inside a bracket that shrinks at every evaluation.
//!
//! A step that leaves the bracket, or fails to halve, gives way to bisection, so the search always
//! ends. The last step is added in double-double and never rounded into the iterate: the root is
//! then as good as the residual, at no further evaluation.

use super::jet::Jet;
use crate::number::{Double, power_of_two};

/// Maps the reduced variable that is searched to the caller's: `origin + gain·x`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub origin: Double,
    pub gain: f64,
}

impl Frame {
    pub fn scaled(gain: f64) -> Self {
        Self { origin: Double::default(), gain }
    }

    fn outward(self, x: Double) -> Double {
        self.origin + x * self.gain
    }
}

/// An interval with one sign change of the residual.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bracket {
    pub low: f64,
    pub high: f64,
    pub rising: bool,
}

impl Bracket {
    /// Halves the width, or on `by_count` the number of floats inside, which ends within 64 cuts.
    pub fn middle(self, by_count: bool) -> f64 {
        if !by_count {
            0.5 * self.low + 0.5 * self.high
        } else if self.low < 0.0 && self.high > 0.0 {
            0.0
        } else {
            let bits = u64::midpoint(self.low.abs().to_bits(), self.high.abs().to_bits());
            f64::from_bits(bits).copysign(self.low + self.high)
        }
    }

    pub fn holds(self, x: f64) -> bool {
        self.low < x && x < self.high
    }
}

/// A root found in hardware arithmetic.
#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub root: Double,
    pub steps: u32,
    /// Whether the right side increases with the unknown there.
    pub rising: bool,
    /// What rounding in the residual may have moved the root by.
    pub doubt: f64,
}

impl Estimate {
    /// A root that needed no search.
    pub fn direct(root: f64, rising: bool) -> Self {
        Self { root: root.into(), steps: 0, rising, doubt: 0.0 }
    }
}

/// The caller's wishes for one search.
#[derive(Default)]
pub(super) struct Search<'a> {
    /// The first iterate, in place of the equation's own guess.
    pub start: Option<f64>,
    /// A step this small ends the search early.
    pub tolerance: f64,
    /// Receives the first iterate and every later one.
    pub trail: Option<&'a mut Vec<f64>>,
}

impl Search<'_> {
    /// Finds the root in `bracket`. `sample` gives the residual's jet and a bound on its rounding.
    pub fn run(
        &mut self,
        frame: Frame,
        mut bracket: Bracket,
        guess: f64,
        mut sample: impl FnMut(f64) -> (Jet<f64>, f64),
    ) -> Estimate {
        let wished = self.start.map(|start| (-frame.origin + start).high / frame.gain);
        let mut x = wished.unwrap_or(guess).max(bracket.low).min(bracket.high);
        let (mut last_move, mut move_before) = (f64::INFINITY, f64::INFINITY);
        let (mut steps, mut cuts) = (0, 0);
        loop {
            self.record(frame, x.into());
            let (jet, noise) = sample(x);
            if (jet.value > 0.0) == bracket.rising {
                bracket.high = x;
            } else {
                bracket.low = x;
            }
            let step = if jet.value == 0.0 { 0.0 } else { jet.danby_step() };
            let stepped = bracket.holds(x + step) && step.abs() <= 0.5 * move_before;
            let next = if stepped {
                x + step
            } else {
                cuts += 1;
                bracket.middle(cuts > 4 && cuts % 2 == 1)
            };
            let close_enough = stepped && (jet.newton_step() * frame.gain).abs() < self.tolerance;
            let settled = jet.value == 0.0 || close_enough || is_final(&jet, x);
            if settled || !bracket.holds(next) {
                let root = Double::from(x) + if settled { step } else { 0.0 };
                if jet.value != 0.0 {
                    steps += 1;
                    self.record(frame, root);
                }
                return Estimate {
                    root: frame.outward(root),
                    steps,
                    rising: bracket.rising,
                    doubt: if noise == 0.0 { 0.0 } else { (noise / jet.slope * frame.gain).abs() },
                };
            }
            (move_before, last_move) = (last_move, (next - x).abs());
            x = next;
            steps += 1;
        }
    }

    pub fn record(&mut self, frame: Frame, x: Double) {
        if let Some(trail) = &mut self.trail {
            trail.push(frame.outward(x).high);
        }
    }
}

/// Whether the step from `x` is so short, on every scale of the function, that its own error is
/// far below an ulp.
fn is_final(jet: &Jet<f64>, x: f64) -> bool {
    const SHORT: f64 = power_of_two(-18);
    let step = jet.newton_step().abs();
    step <= SHORT * x.abs().min(1.0)
        && step * (jet.curvature / jet.slope).abs() <= SHORT
        && step * (step * (jet.third / jet.slope).abs()) <= SHORT * SHORT
}

/// Multiplies a `target` so small that the residual would underflow, and returns it with the gain
/// that undoes this on the root. `linear` is the slope at the origin. So near the origin the
/// equation is linear to hundreds of bits, or cubic if that slope is zero.
pub(super) fn magnify(mut target: f64, weight: f64, linear: f64) -> (f64, f64) {
    let mut gain = 1.0;
    if linear == 0.0 {
        while target < power_of_two(-600) {
            (target, gain) = (target * power_of_two(300), gain * power_of_two(-100));
        }
    } else {
        while target * weight / linear < power_of_two(-500) {
            (target, gain) = (target * power_of_two(250), gain * power_of_two(-250));
        }
    }
    (target * weight, gain)
}
