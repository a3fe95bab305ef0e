//! A root at the edge of an equation's domain, or nearer to it than a double can tell.
//!
//! The slope of sqrt or asin is infinite there, so Halley's steps leave the domain, and a root on
//! the edge itself has no change of sign. Bisection between a point inside and one outside needs
//! neither.

use crate::number::{Float, Real};

/// Each bit takes an evaluation.
const MOST_BITS: usize = 1024;
/// Over this many steps from the edge, a square or cube root changes by more than its first value.
const STEPS: f64 = 16.0;

/// Whether `residual` goes to zero within `step` of `x`: it is no larger there than its change over
/// a few such steps, on a side where it is defined.
pub(super) fn tends_to_zero(residual: impl Fn(&Real) -> Real, x: &Real, step: &Real) -> bool {
    let value = residual(x);
    [STEPS, -STEPS]
        .into_iter()
        .any(|steps| value.abs() <= (residual(&(x + step * steps)) - &value).abs())
}

/// The root beside `near` to `bits` bits, if `residual` is undefined a few floats to one side.
pub(super) fn root_beside(
    residual: impl Fn(&Real) -> Real,
    near: f64,
    bits: usize,
) -> Option<Real> {
    let reach = 4.0 * Float::F64.ulp(near);
    let near = Real::from_f64(near, 2 * bits + 64);
    let (mut inside, mut outside) = (&near - reach, &near + reach);
    if residual(&inside).is_nan() {
        std::mem::swap(&mut inside, &mut outside);
    }
    let first = residual(&inside);
    if bits > MOST_BITS || first.is_nan() || !residual(&outside).is_nan() {
        return None;
    }
    for _ in 0..bits {
        let middle = (&inside + &outside) * 0.5;
        let value = residual(&middle);
        let is_past = value.is_nan() || value.is_negative() != first.is_negative();
        *(if is_past { &mut outside } else { &mut inside }) = middle;
    }
    tends_to_zero(residual, &inside, &(&outside - &inside)).then_some(inside)
}
