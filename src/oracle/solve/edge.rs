//! A root at the edge of an equation's domain, or nearer to an edge or a pole than a double can tell.
//!
//! The slope of sqrt or atanh is infinite there, so Halley's steps leave the domain, and a root on
//! the edge itself has no change of sign. This search needs neither: it walks toward the spot in
//! steps over which the residual is proven continuous, and halves them whenever it cannot go on.

use super::certify::size;
use super::written::Written;
use crate::number::{Ball, Interval, Real};

/// The least number of halvings. What lies nearer to the spot is judged by the residual's trend.
const LEAST_HALVINGS: usize = 128;
/// Each halving takes a few evaluations.
const MOST_BITS: usize = 1024;
/// The halvings from one look at the trend to the next.
const STAGE: usize = 16;
/// So many steps of one length show that nothing is in the way.
const MOST_STEPS: usize = 16;
/// The trend is read this many steps back, where the distance to the spot is known closely.
const STEPS_BACK: f64 = 1024.0;
/// Enough for the trend to show beside the largest double.
const TREND_PRECISION: usize = 1280;

/// The root, to `bits` bits, that lies about `step` or less ahead of `start`.
pub(super) fn root_ahead(written: &Written, start: &Real, step: f64, bits: usize) -> Option<Real> {
    let halvings = bits.max(LEAST_HALVINGS + written.smallness());
    let mut x = start.with_precision(start.precision().max(halvings + 128));
    let mut step = Real::from_f64(step, x.precision());
    let first = written.residual(&x);
    if bits > MOST_BITS || first.is_nan() || first.is_zero() {
        return None;
    }
    let is_past = |x: &Real| {
        let value = written.residual(x);
        value.is_zero() || value.is_negative() != first.is_negative()
    };
    let (mut changes_sign, mut trend) = (false, Vec::new());
    for halving in 1..=halvings {
        (0..MOST_STEPS).find(|_| {
            let next = &x + &step;
            let over = written.enclose(&Ball::around(&x + &step * 0.5, size(&step) - 1.0));
            let holds_root = over.is_defined() && !over.excludes_zero() && is_past(&next);
            changes_sign |= holds_root;
            let is_barred = holds_root || !over.is_defined();
            if !is_barred {
                x = next;
            }
            is_barred
        })?;
        if changes_sign && size(&step) < size(&x) - bits as f64 {
            break;
        }
        step = step * 0.5;
        if !changes_sign && halving % STAGE == 0 {
            let back = &x - &step * STEPS_BACK;
            trend.push(
                written.residual(&back.with_precision(TREND_PRECISION + written.smallness())),
            );
            if trend.last_chunk().is_some_and(|last| !may_reach_zero(last)) {
                return None;
            }
        }
    }
    Some(x)
}

/// The point in `near`, to `bits` bits, at which the slope changes sign. At a root that only touches
/// zero, the residual itself does not.
pub(super) fn turning_point(written: &Written, near: Interval, bits: usize) -> Option<Real> {
    let [mut low, mut high] = [near.low, near.high].map(|x| Real::from_f64(x, bits + 64));
    let falls = |x: &Real| written.slope(x).is_negative();
    let first = falls(&low);
    if bits > MOST_BITS || first == falls(&high) {
        return None;
    }
    for _ in 48..bits {
        let middle = (&low + &high) * 0.5;
        let is_before = falls(&middle) == first;
        *(if is_before { &mut low } else { &mut high }) = middle;
    }
    Some(low)
}

/// Whether values can go on to zero, if their changes are a geometric series.
fn may_reach_zero([first, second, third]: &[Real; 3]) -> bool {
    let (before, change) = ((second - first).abs(), (third - second).abs());
    third.abs() < second.abs() && third.abs() * (before - &change) <= &change * &change * 4.0
}
