//! Refines a root in high precision until its error is proven small.
//!
//! Where the third derivative has a known bound, Taylor's theorem proves Halley's step from the
//! one evaluation that made it. Otherwise the proof is a change of sign, in ball arithmetic, across
//! the tolerance, with no pole or jump inside. The precision rises only when rounding hides the residual.
//!
//! Sizes are base-2 logarithms throughout, since they leave the range of `f64`.

use super::jet::Jet;
use crate::number::{Libm, Real};

/// An upper bound on log₂|x|, less than 1 too high; -∞ for zero and +∞ for NaN.
pub(super) fn size(x: &Real) -> f64 {
    let missing = if x.is_nan() { f64::INFINITY } else { f64::NEG_INFINITY };
    x.exponent().map_or(missing, |exponent| exponent as f64)
}

/// 2^`size`.
fn of_size(size: f64, precision: usize) -> Real {
    Real::from_f64(2.0, precision).powi(size as i32)
}

/// The residual at one point.
pub(super) struct Sample {
    pub jet: Jet<Real>,
    /// The size of the rounding error in the value.
    pub noise: f64,
    /// A size that neither F‴ within 1/2 of the point, nor any term of F′ or F″, exceeds.
    pub derivative_bound: Option<f64>,
}

/// A residual that can be evaluated at the precision of its argument.
pub(super) trait Residual {
    fn sample(&self, x: &Real) -> Sample;

    /// Whether the signs at two points are proven opposite. Asked only where a sample has no
    /// bound on its derivatives.
    fn changes_sign(&self, _low: &Real, _high: &Real) -> bool {
        false
    }

    /// Whether it is proven that no pole or jump lies between two points.
    fn is_continuous(&self, _low: &Real, _high: &Real) -> bool {
        true
    }
}

/// How small the error must be.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// Right bits, relative to the root.
    pub bits: usize,
    /// Whether as many bits must also be right after the point.
    pub absolute: bool,
    /// The size below which a root is taken for zero.
    pub floor: f64,
}

impl Goal {
    fn tolerance(self, x: &Real) -> f64 {
        let scale = (size(x) - 1.0).max(self.floor);
        (if self.absolute { scale.min(0.0) } else { scale }) - self.bits as f64
    }
}

/// The root near `start`, beginning at the precision of `start`; `None` if none can be proven.
pub(super) fn refine(
    residual: &impl Residual,
    start: Real,
    rising: bool,
    goal: Goal,
) -> Option<Real> {
    const MOST_EVALUATIONS: usize = 500;
    let most_precision = 8000 + 4 * goal.bits.max(start.precision());
    let (mut x, mut fence) = (start, Fence::default());
    let mut last_far = None;
    for _ in 0..MOST_EVALUATIONS {
        let sample = residual.sample(&x);
        let Sample { jet, noise, .. } = &sample;
        if jet.value.is_nan() || x.precision() > most_precision {
            return None;
        }
        if jet.value.is_zero() && *noise == f64::NEG_INFINITY {
            return Some(x);
        }
        let step = jet.halley_step();
        let mut next = &x + &step;
        if size(&next) < goal.floor {
            next = Real::from_f64(0.0, x.precision());
        }
        let tolerance = goal.tolerance(if next.is_nan() { &x } else { &next });
        let blur = (noise - size(&jet.slope) + 5.0).max(size(&x) - x.precision() as f64 + 3.0);
        let shortfall = blur - tolerance;
        if shortfall <= 0.0 && is_proven(residual, &sample, &step, &next, tolerance) {
            return Some(next);
        }

        let visible = size(&jet.value) > noise + 2.0;
        let mut precision = x.precision();
        if shortfall > 0.0 && (shortfall.is_finite() || !visible) {
            precision += 16 + shortfall.min(precision.max(512) as f64) as usize;
        }
        if visible {
            fence.tighten(&x, jet.value.is_negative() == rising);
            if fence.width() <= goal.tolerance(&x) {
                let (low, high) = fence.low.zip(fence.high)?;
                return residual.is_continuous(&low, &high).then_some(x);
            }
            if let Some(step) = far_step(&x, jet, &mut last_far) {
                next = &x + step;
            }
            x = fence.admit(&x, next, jet.value.is_negative() == rising);
        } else if shortfall <= 0.0 {
            // The residual is lost in rounding, yet no proof came: only more bits can tell.
            precision += precision / 2;
        }
        x = x.with_precision(precision);
    }
    None
}

/// A step for a point so far from the root that its curvature misleads, as when one ulp of a huge
/// start spans many revolutions. A secant between two such points has the mean slope.
fn far_step(x: &Real, jet: &Jet<Real>, last: &mut Option<(Real, Real)>) -> Option<Real> {
    let newton = jet.newton_step();
    if size(&newton) < 4.0 || size(&newton) + size(&jet.curvature) < size(&jet.slope) + 2.0 {
        return None;
    }
    Some(match last.replace((x.clone(), jet.value.clone())) {
        Some((before, value)) => &jet.value * (before - x) / (&jet.value - value),
        None => newton,
    })
}

/// Whether a root lies within `tolerance` of `next`, which is the sampled point plus `step`.
fn is_proven(
    residual: &impl Residual,
    sample: &Sample,
    step: &Real,
    next: &Real,
    tolerance: f64,
) -> bool {
    let Sample { jet, noise, derivative_bound } = sample;
    let length = size(step);
    let Some(bound) = derivative_bound else {
        // Two more evaluations are spent only if cubic convergence says that they will succeed.
        if length > tolerance && 3.0 * length - 2.0 * size(next).min(0.0) > tolerance {
            return false;
        }
        let margin = of_size(tolerance - 1.0, next.precision());
        let (low, high) = (next - &margin, next + &margin);
        return residual.changes_sign(&low, &high) && residual.is_continuous(&low, &high);
    };
    let reach = length.max(tolerance) + 1.0;
    let rounding = bound + 6.0 - next.precision() as f64;
    // Within reach the slope keeps half its value ...
    let least_slope = size(&jet.slope) - 2.0;
    let drift = (size(&jet.curvature) + reach).max(bound + 2.0 * reach).max(rounding) + 2.0;
    // ... and the residual at `next` is the parabola's, give or take its remainder and rounding.
    let parabola = &jet.value + step * (&jet.slope + step * &jet.curvature * 0.5);
    let left = size(&parabola).max(bound + 3.0 * length).max(*noise).max(rounding + length) + 2.0;
    reach <= -1.0 && drift <= least_slope && left - least_slope <= tolerance - 1.0
}

/// What is known of the root's place, for the rare start from which Halley's steps do not do.
#[derive(Default)]
struct Fence {
    low: Option<Real>,
    high: Option<Real>,
    last_move: Option<Real>,
    /// How many times in a row the search has had to stride out.
    strides: i32,
}

impl Fence {
    fn tighten(&mut self, x: &Real, root_is_above: bool) {
        *(if root_is_above { &mut self.low } else { &mut self.high }) = Some(x.clone());
    }

    fn width(&self) -> f64 {
        self.low
            .as_ref()
            .zip(self.high.as_ref())
            .map_or(f64::INFINITY, |(low, high)| size(&(high - low)))
    }

    /// `next` if it is inside and converging fast; otherwise a bisection, or a stride outward.
    fn admit(&mut self, x: &Real, next: Real, root_is_above: bool) -> Real {
        let length = (&next - x).abs();
        let inside = self.low.as_ref().is_none_or(|low| next > *low)
            && self.high.as_ref().is_none_or(|high| next < *high);
        let fast = self.last_move.as_ref().is_none_or(|last| &length * 4.0 < *last);
        let chosen = match (&self.low, &self.high) {
            _ if inside && fast => next,
            (Some(low), Some(high)) => middle(low, high),
            _ => {
                self.strides += 1;
                let unit = || of_size(size(x).max(-64.0) - 52.0, x.precision());
                let stride = self.last_move.clone().unwrap_or_else(unit)
                    * 2f64.libm_powi(self.strides.min(32));
                if root_is_above { x + stride } else { x - stride }
            }
        };
        self.last_move = Some((&chosen - x).abs());
        chosen
    }
}

/// Bisects the exponent while the ends are far apart, and then the value.
fn middle(low: &Real, high: &Real) -> Real {
    let precision = low.precision().max(high.precision());
    let (least, most) = (size(low).min(size(high)), size(low).max(size(high)));
    if low.is_negative() && !high.is_negative() && !high.is_zero() {
        return Real::from_f64(0.0, precision);
    }
    if most - least <= 2.0 {
        return (low + high) * 0.5;
    }
    let exponent = if least.is_finite() {
        (0.5 * (least + most - 1.0)).floor()
    } else {
        most - most.abs() - 8.0
    };
    of_size(exponent, precision) * if low.is_negative() { -1.0 } else { 1.0 }
}
