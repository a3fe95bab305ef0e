//! The anomalies of each conic, in forms that do not cancel beside e = 1 or f = π.
//!
//! With k = √(|1 - e|/(1 + e)), the true anomaly is tied to the eccentric one by
//!
//! ```text
//! ellipse     k tan(f/2) = tan(E/2)      M = (1 - e) E + e (E - sin E)
//! parabola      tan(f/2) = E             M = E + E³/3
//! hyperbola   k tan(f/2) = tanh(E/2)     M = (e - 1) E + e (sinh E - E)
//! ```
//!
//! Everything is carried in double-double, so the only errors are those of the system's sine, cosine,
//! exponential and arc tangent. An ellipse's angles are those within half a revolution of periapsis.

use crate::number::tails::{sine_tail, sinh_tail};
use crate::number::{Double, Function, Libm, Scalar, power_of_two};
use crate::solve::cubic::cubic_root;
use crate::solve::hyperbolic::Hyperbolic;
use crate::solve::periodic::Periodic;
use crate::solve::safeguard::Search;

/// A conic by its eccentricity. The ellipse may have e = 1, as in Kepler's equation.
#[derive(Clone, Copy, Debug)]
pub(in crate::oracle::solve) enum Conic {
    Ellipse(f64),
    Parabola,
    Hyperbola(f64),
}

/// |1 - e|.
pub(in crate::oracle::solve) fn gap(e: f64) -> Double {
    if e < 1.0 { Double::from(1.0) - e } else { Double::from(e) - 1.0 }
}

fn k(e: f64) -> Double {
    (gap(e) / (Double::from(e) + 1.0)).sqrt()
}

/// The sine and cosine of half of `angle`.
fn half_sin_cos(angle: Double) -> (Double, Double) {
    let ((sin, cos), low) = ((0.5 * angle.high).libm_sin_cos(), 0.5 * angle.low);
    (Double::from(sin) + cos * low, Double::from(cos) - sin * low)
}

/// Twice the angle of the point (x, y).
fn twice_angle(y: Double, x: Double) -> Double {
    let shift = (x.high * y.low - y.high * x.low) / (x.high * x.high + y.high * y.high);
    (Double::from(y.high.libm_atan2(x.high)) + if shift.is_finite() { shift } else { 0.0 }) * 2.0
}

impl Conic {
    pub fn of(e: f64) -> Self {
        match e {
            ..1.0 => Self::Ellipse(e),
            1.0 => Self::Parabola,
            _ => Self::Hyperbola(e),
        }
    }

    /// The whole revolutions in `angle`, as an angle, and the rest. Only an ellipse has any.
    pub fn split(self, angle: Double) -> (Double, Double) {
        match self {
            // The rest of so large an angle is far below its last place.
            Self::Ellipse(_) if angle.high.abs() > power_of_two(80) => (angle, Double::default()),
            Self::Ellipse(_) if angle.high.abs() > std::f64::consts::PI => {
                let whole = Double::TAU * (angle / Double::TAU).round();
                (whole, angle - whole)
            }
            _ => (Double::default(), angle),
        }
    }

    /// dM/dE.
    fn slope(self, x: f64) -> f64 {
        match self {
            Self::Ellipse(e) => (1.0 - e) + 2.0 * e * (0.5 * x).libm_sin().libm_powi(2),
            Self::Parabola => 1.0 + x * x,
            Self::Hyperbola(e) => (e - 1.0) + e * (0.5 * x).libm_sinh().libm_powi(2) * 2.0,
        }
    }

    pub fn mean_from_eccentric(self, anomaly: Double) -> Double {
        let x = anomaly.high;
        let mean = match self {
            Self::Ellipse(e) => gap(e) * x + sine_tail(x) * e,
            Self::Parabola => Double::from(x) * x / 3.0 * x + x,
            Self::Hyperbola(e) if x.abs() <= 4.0 => gap(e) * x + sinh_tail(x) * e,
            Self::Hyperbola(e) => Double::from(x).apply(Function::Sinh) * e - x,
        };
        if anomaly.low == 0.0 { mean } else { mean + self.slope(x) * anomaly.low }
    }

    pub fn eccentric_from_mean(self, mean: Double) -> Double {
        let search = &mut Search::default();
        let root = match self {
            Self::Ellipse(e) => Periodic::new(e, 0.0).root(mean.high, true, search).root,
            Self::Parabola => barker(mean.high),
            Self::Hyperbola(e) => Hyperbolic { e }.root(mean.high, search).root,
        };
        if mean.low == 0.0 { root } else { root + mean.low / self.slope(root.high) }
    }

    pub fn true_from_eccentric(self, anomaly: Double) -> Double {
        match self {
            Self::Ellipse(0.0) => anomaly,
            Self::Ellipse(e) => {
                let (sin, cos) = half_sin_cos(anomaly);
                twice_angle(sin, k(e) * cos)
            }
            // So far out the angle is π to the last place of a double-double.
            Self::Parabola if anomaly.high.abs() > 1e40 => {
                Double::TAU * 0.5f64.copysign(anomaly.high)
            }
            Self::Parabola => twice_angle(anomaly, 1.0.into()),
            Self::Hyperbola(e) => {
                // tanh(x/2) = g/(g + 2) with g = exp(x) - 1, which is 1 to the last place from 80 on.
                let sign = anomaly.high.signum();
                let rough = anomaly.high.abs().min(80.0).libm_exp_m1();
                let growth =
                    Double::from(rough) + (rough + 1.0) * (anomaly.low * sign).clamp(-1e-9, 1e-9);
                twice_angle(growth * sign, k(e) * (growth + 2.0))
            }
        }
    }

    /// `None` on or beyond an asymptote.
    pub fn eccentric_from_true(self, f: Double) -> Option<Double> {
        let half = |function| (f * 0.5).apply(function);
        match self {
            Self::Ellipse(0.0) => Some(f),
            Self::Ellipse(e) => {
                let (sin, cos) = half_sin_cos(f);
                Some(twice_angle(k(e) * sin, cos))
            }
            _ if (f * f.high.signum() - Double::TAU * 0.5).high >= 0.0 => None,
            Self::Parabola => Some(half(Function::Sin) / half(Function::Cos)),
            Self::Hyperbola(e) => {
                // 1 + e cos f, in whichever form has the smaller terms, and their rounding.
                let margin = if e < 2.0 {
                    half(Function::Cos).powi(2) * (2.0 * e) - gap(e)
                } else {
                    f.apply(Function::Cos) * e + 1.0
                };
                if margin.high <= power_of_two(-60) * (e - 1.0).min(1.0) {
                    return None;
                }
                let sinh = k(e) * ((Double::from(e) + 1.0) / margin) * f.apply(Function::Sin);
                let rough = Double::from(sinh.high.libm_asinh());
                Some(rough + (sinh - rough.apply(Function::Sinh)).high / rough.high.libm_cosh())
            }
        }
    }

    /// The distance from the focus over that at periapsis.
    pub fn radius(self, mean: Double, anomaly: Double) -> Double {
        let rise = match self {
            Self::Ellipse(e) => half_sin_cos(anomaly).0.powi(2) * (2.0 * e) / gap(e),
            Self::Parabola => anomaly * anomaly,
            Self::Hyperbola(e) => {
                // Far out, M gives sinh E better than E does.
                let sinh = (mean + anomaly) / e;
                sinh * (sinh / (Double::from(sinh.high.libm_hypot(1.0)) + 1.0))
                    * (Double::from(e) / gap(e))
            }
        };
        rise + 1.0
    }
}

/// The root of D + D³/3 = M: Cardano's formula and one of Newton's steps.
fn barker(mean: f64) -> Double {
    // A huge root is found in a unit that keeps its cube in range.
    let unit = if mean.abs() > 1e100 { power_of_two(100) } else { 1.0 };
    let (linear, target) = (1.0 / (unit * unit), mean / unit.libm_powi(3));
    let x = cubic_root(linear, 2.0, target);
    let residual = (Double::from(x) * x / 3.0 + linear) * x - target;
    (Double::from(x) - residual.high / (linear + x * x)) * unit
}
