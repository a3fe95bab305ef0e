//! Kepler-type equations near periapsis, where they are cubics.

use crate::number::Libm;

/// The real root of `linear`·x + `cubic`·x³/6 = `target`, for coefficients that are not negative.
///
/// This is Cardano's formula, rearranged so that nothing cancels and either coefficient may be zero.
pub(super) fn cubic_root(linear: f64, cubic: f64, target: f64) -> f64 {
    if target == 0.0 {
        return target;
    }
    let straight = target / linear;
    if cubic * straight * straight <= f64::EPSILON * linear {
        return straight;
    }
    let (p, q) = (2.0 * (linear / cubic), 3.0 * (target.abs() / cubic));
    let w = (q + q.libm_hypot(p * p.sqrt())).libm_cbrt().libm_powi(2);
    (2.0 * q / (w + p + p * (p / w))).copysign(target)
}
