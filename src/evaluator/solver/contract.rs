//! What a solver promises, and the high-precision values that it is held to.
//!
//! The formulas here are the textbook ones, not the solvers' own; extra bits absorb their
//! cancellations.

use std::f64::consts::TAU;

use super::gke::PHASE_EXPONENT;
use super::solution::{Quantity, Solution};
use super::{Solver, points};
use crate::number::{Float, Interval, Real};
use crate::solve::{Reference, SolveError};
use crate::verify::{Bound, Claim, Contract, Expected, Measure, Point};

/// Up to 106 bits cancel in the integral of (r/a)², and 62 in the sine beside a multiple of π.
const BITS: usize = 180;

impl Solver {
    /// The largest error of a quantity, in the unit that its documentation gives.
    pub(super) fn limit(self, quantity: Quantity) -> f64 {
        match (self, quantity) {
            (Self::Elliptic, Quantity::Anomaly) => 2.0,
            (Self::Hyperbolic, Quantity::Anomaly) => 4.0,
            (Self::Generalized, Quantity::Anomaly) => 8.0,
            (Self::Generalized, Quantity::ByM | Quantity::ByE | Quantity::ByEps) => 16.0,
            (_, Quantity::Sin | Quantity::Cos) => 4.0,
            (_, Quantity::TrueAnomaly) => 8.0,
            _ => 12.0,
        }
    }
}

pub(super) struct SolverContract {
    pub solver: Solver,
    pub float: Float,
    pub reference: Reference,
}

/// The true values at one angle.
struct Truth {
    values: Solution<Real>,
    /// dE/de, had none of its terms cancelled.
    by_e_size: Real,
}

fn real(x: f64) -> Real {
    Real::from_f64(x, BITS)
}

fn on_hyperbola(anomaly: &Real, e: &Real) -> Truth {
    let (sin, cos) = anomaly.sinh_cosh();
    let radius = e * &cos - 1.0;
    let half_tangent = ((e + 1.0) / (e - 1.0)).sqrt() * &sin / (&cos + 1.0);
    let (by_m, by_e) = (real(1.0) / &radius, -&sin / &radius);
    let (anomaly, true_anomaly) = (anomaly.clone(), half_tangent.atan() * 2.0);
    Truth {
        by_e_size: by_e.abs(),
        values: Solution { anomaly, sin, cos, true_anomaly, radius, by_m, by_e, by_eps: None },
    }
}

/// With `eps` zero this is Kepler's ellipse.
fn on_ellipse(anomaly: &Real, e: &Real, eps: &Real) -> Truth {
    let pi = Real::pi(anomaly.precision());
    let whole = (anomaly / &pi / 2.0).round() * &pi * 2.0;
    let (half_sin, half_cos) = ((anomaly - &whole).with_precision(BITS) / 2.0).sin_cos();
    let (sin, versine) = (&half_sin * &half_cos * 2.0, &half_sin * &half_sin * 2.0);
    let (gap, cos) = (-e + 1.0, -&versine + 1.0);
    let radius = &gap + e * versine;
    let half_true = match (gap.is_zero(), half_sin.is_zero()) {
        (_, true) => real(0.0),
        (true, false) => pi / if half_sin.is_negative() { -2.0 } else { 2.0 },
        (false, false) => (((e + 1.0) / &gap).sqrt() * half_sin / half_cos).atan(),
    };

    // M = E - e sin E + κ·area, where the area is the integral of (r/a)².
    let latus = if gap.is_zero() { real(1.0) } else { gap * (e + 1.0) };
    let kappa_by_eps = real(4.0) / latus.powi(3);
    let kappa = &kappa_by_eps * eps;
    let area = (e * e / 2.0 + 1.0) * anomaly - e * &sin * 2.0 + e * e * &sin * &cos / 2.0;
    let by_m = real(1.0) / (&radius * (&kappa * &radius + 1.0));
    let kappa_terms = [e * anomaly, &sin * -2.0, e * &sin * &cos, e * &area * 6.0 / latus];
    let terms = kappa_terms.map(|term| -term * &kappa);
    let sum = |part: fn(&Real) -> Real| terms.iter().fold(part(&sin), |sum, term| sum + part(term));
    let by_e = if sin.is_zero() { real(0.0) } else { sum(Real::clone) * &by_m };
    Truth {
        by_e_size: if sin.is_zero() { real(0.0) } else { sum(Real::abs) * &by_m },
        values: Solution {
            anomaly: anomaly.clone(),
            true_anomaly: whole + half_true * 2.0,
            by_eps: Some(-area * kappa_by_eps * &by_m),
            sin,
            cos,
            radius,
            by_m,
            by_e,
        },
    }
}

/// The allowances that only the generalized equation has.
struct Slack {
    /// ulp(M)/(dM/dE)
    root: f64,
    /// The true values one first-revolution error unit further on; `None` where they must be NaN.
    shifted: Option<Solution<Real>>,
}

impl SolverContract {
    fn slack(&self, m: f64, truth: &Solution<Real>, e: &Real, eps: &Real) -> Slack {
        let ulp = |x: f64| real(self.float.ulp(x));
        let mean = eps * 4.0 / (-(e * e) + 1.0).powi(3) * (e * e / 2.0 + 1.0) + 1.0;
        let secular = real(m.abs()) / &mean;
        let limit = real(2.0).powi(PHASE_EXPONENT);
        let shifted = (secular < limit && secular / &mean < limit).then(|| {
            let first_m = m.abs().min((&mean * TAU).to_f64());
            let unit = ulp(truth.anomaly.abs().to_f64().min(TAU)) + ulp(first_m) * &truth.by_m;
            on_ellipse(&(&truth.anomaly + unit), e, eps).values
        });
        Slack { root: (ulp(m) * &truth.by_m).to_f64(), shifted }
    }

    fn judge(&self, m: f64, quantity: Quantity, truth: &Truth, slack: Option<&Slack>) -> Expected {
        let value = truth.values.get(quantity);
        let extra = match slack {
            None => 0.0,
            Some(slack) if quantity == Quantity::Anomaly => slack.root,
            Some(Slack { shifted: None, .. }) => return Expected::Exactly(f64::NAN),
            Some(Slack { shifted: Some(shifted), .. }) => {
                (shifted.get(quantity) - value).abs().to_f64()
            }
        };
        let rounded = value.to_rational().map_or(f64::NAN, |exact| self.float.round(&exact));
        let size = match quantity {
            Quantity::Anomaly | Quantity::Sin | Quantity::TrueAnomaly if m == 0.0 => {
                return Expected::Exactly(m);
            }
            Quantity::ByM if truth.values.radius.is_zero() => {
                return Expected::Exactly(f64::INFINITY);
            }
            _ if rounded.is_infinite() => return Expected::Exactly(rounded),
            Quantity::Cos => rounded.abs().max(1.0),
            Quantity::ByE => truth.by_e_size.to_f64(),
            _ => value.to_f64(),
        };
        let unit = self.float.ulp(size) + extra;
        Expected::InUnits { value: value.clone(), unit, limit: self.solver.limit(quantity) }
    }
}

impl Contract for SolverContract {
    fn domain(&self) -> Vec<Interval> {
        let (below_one, above_one) = (1.0 - self.float.unit_roundoff(), 1.0 + self.float.ulp(1.0));
        let parameters: &[_] = match self.solver {
            Solver::Elliptic => &[Interval::new(0.0, 1.0)],
            Solver::Hyperbolic => &[Interval::new(above_one, f64::INFINITY)],
            // At e = 0, M increases with E as long as 4·eps is at least -1.
            Solver::Generalized => {
                &[Interval::new(0.0, below_one), Interval::new(-0.25, f64::INFINITY)]
            }
        };
        [&[Interval::WHOLE], parameters].concat()
    }

    fn claims(&self) -> Vec<Claim> {
        let quantities = self.solver.functions().into_iter().flat_map(|(_, outputs)| outputs);
        quantities.map(|quantity| Bound::measured(self.solver.limit(quantity)).into()).collect()
    }

    fn inside(&self, count: usize) -> Vec<Point> {
        points::inside(self.solver, self.float, count)
    }

    fn outside(&self) -> Vec<Point> {
        points::outside(self.solver, self.float)
    }

    fn expected(&self, point: &[f64]) -> Result<Vec<Expected>, SolveError> {
        let m = point[0];
        let parameters: Vec<Real> = point[1..].iter().copied().map(real).collect();
        let root = self.reference.root_to(&real(m), &parameters, BITS)?;
        let (e, eps) = (&parameters[0], parameters.get(1));
        let truth = match self.solver {
            Solver::Hyperbolic => on_hyperbola(&root, e),
            _ => on_ellipse(&root, e, eps.unwrap_or(&real(0.0))),
        };
        let slack = eps.map(|eps| self.slack(m, &truth.values, e, eps));
        let quantities = self.solver.functions().into_iter().flat_map(|(_, outputs)| outputs);
        Ok(quantities.map(|quantity| self.judge(m, quantity, &truth, slack.as_ref())).collect())
    }

    fn measure(&self) -> Measure {
        if self.solver == Solver::Generalized { Measure::ConditionedUlps } else { Measure::Ulps }
    }
}
