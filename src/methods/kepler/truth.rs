//! The high-precision values that solvers are held to.
//!
//! The formulas here are the textbook ones, not the solvers' own; extra bits absorb their
//! cancellations.

use super::solution::{Direction, Solution};
use crate::equation::Preset;
use crate::number::Real;
use crate::solve::{Reference, SolveError};

/// Up to 106 bits cancel in the integral of (r/a)², and 62 in the sine beside a multiple of π.
pub(super) const BITS: usize = 180;
/// Below this M, which a double may not hold, the root is proportional to it unless e is 1.
pub(super) const LINEAR: f64 = 1e-100;

/// The true values at one angle.
pub(super) struct Truth {
    pub values: Solution<Real>,
    /// dE/de, had none of its terms cancelled.
    pub by_e_size: Real,
    /// The same for df/de.
    pub true_by_e_size: Real,
}

pub(super) fn real(x: f64) -> Real {
    Real::from_f64(x, BITS)
}

pub(super) fn on_hyperbola(anomaly: &Real, e: &Real) -> Truth {
    let (sin, cos) = anomaly.sinh_cosh();
    let radius = e * &cos - 1.0;
    let half_tangent = ((e + 1.0) / (e - 1.0)).sqrt() * &sin / (&cos + 1.0);
    let (by_m, by_e) = (real(1.0) / &radius, -&sin / &radius);
    let (anomaly, true_anomaly) = (anomaly.clone(), half_tangent.atan() * 2.0);
    Truth {
        by_e_size: by_e.abs(),
        true_by_e_size: real(0.0),
        values: Solution {
            anomaly,
            versine: &cos - 1.0,
            sin,
            cos,
            true_anomaly,
            radius,
            by_m,
            by_e,
            by_eps: None,
            direction: None,
        },
    }
}

/// With `eps` zero this is Kepler's ellipse.
pub(super) fn on_ellipse(anomaly: &Real, e: &Real, eps: &Real) -> Truth {
    let (pi, (rest, whole)) = (Real::pi(BITS), split(anomaly));
    let (half_sin, half_cos) = (rest.with_precision(BITS) / 2.0).sin_cos();
    let (sin, versine) = (&half_sin * &half_cos * 2.0, &half_sin * &half_sin * 2.0);
    let (gap, cos) = (-e + 1.0, -&versine + 1.0);
    let radius = &gap + e * &versine;
    let half_true = match (gap.is_zero(), half_sin.is_zero()) {
        (_, true) => real(0.0),
        (true, false) => pi / if half_sin.is_negative() { -2.0 } else { 2.0 },
        (false, false) => (((e + 1.0) / &gap).sqrt() * half_sin / half_cos).atan(),
    };

    // M = E - e sin E + κ·area, where the area is the integral of (r/a)².
    let latus = if gap.is_zero() { real(1.0) } else { &gap * (e + 1.0) };
    let kappa_by_eps = real(4.0) / latus.powi(3);
    let kappa = &kappa_by_eps * eps;
    let area = (e * e / 2.0 + 1.0) * anomaly - e * &sin * 2.0 + e * e * &sin * &cos / 2.0;
    let by_m = real(1.0) / (&radius * (&kappa * &radius + 1.0));
    let kappa_terms = [e * anomaly, &sin * -2.0, e * &sin * &cos, e * &area * 6.0 / &latus];
    let terms = kappa_terms.map(|term| -term * &kappa);
    let sum = |part: fn(&Real) -> Real| terms.iter().fold(part(&sin), |sum, term| sum + part(term));
    let by_e = if sin.is_zero() { real(0.0) } else { sum(Real::clone) * &by_m };
    let by_e_size = if sin.is_zero() { real(0.0) } else { sum(Real::abs) * &by_m };
    let by_eps = -area * kappa_by_eps * &by_m;

    // At e = 1 the true anomaly is constant, and its derivative by e is left to the contract.
    let (mut sin_true, cos_true) = (&half_true * 2.0).sin_cos();
    let mut rate = real(0.0);
    if gap.is_zero() {
        sin_true = real(0.0);
    } else {
        rate = latus.sqrt() / &radius;
    }
    let times_rate = |x: &Real| if gap.is_zero() { real(0.0) } else { x * &rate };
    let direct = &sin_true / latus;
    Truth {
        true_by_e_size: times_rate(&by_e_size) + direct.abs(),
        by_e_size,
        values: Solution {
            anomaly: anomaly.clone(),
            true_anomaly: whole + half_true * 2.0,
            direction: Some(Direction {
                sin: sin_true,
                cos: cos_true,
                by_m: times_rate(&by_m),
                by_e: times_rate(&by_e) + direct,
                by_eps: Some(times_rate(&by_eps)),
            }),
            by_eps: Some(by_eps),
            versine,
            sin,
            cos,
            radius,
            by_m,
            by_e,
        },
    }
}

/// `angle` less its whole revolutions, and those as an angle.
pub(super) fn split(angle: &Real) -> (Real, Real) {
    let turn = Real::pi(angle.precision()) * 2.0;
    let whole = (angle / &turn).round() * turn;
    (angle - &whole, whole)
}

/// The values on Kepler's ellipse, for an `m` of any precision within half a revolution.
pub(super) fn kepler(m: &Real, e: &Real) -> Result<Solution<Real>, SolveError> {
    let root = if m.abs().to_f64() < LINEAR && *e < real(1.0) {
        m / (-e + 1.0)
    } else {
        Reference::new(&Preset::Kepler.into()).root_to(m, std::slice::from_ref(e), BITS)?
    };
    Ok(on_ellipse(&root, e, &real(0.0)).values)
}
