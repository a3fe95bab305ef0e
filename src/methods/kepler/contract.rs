//! What a solver promises of each output, and in what unit.

use std::f64::consts::TAU;

use super::gke::PHASE_EXPONENT;
use super::points;
use super::scope::{Scope, Solver};
use super::solution::{Quantity, Solution};
use super::truth::{BITS, Truth, on_ellipse, on_hyperbola, real};
use crate::number::{Float, Real};
use crate::solve::{Reference, SolveError};
use crate::verify::{Cases, Contract, Expected, Measure, Point, Points};

impl Solver {
    fn outputs(self) -> impl Iterator<Item = Quantity> {
        self.functions().into_iter().flat_map(|(_, outputs)| outputs)
    }

    /// The largest error of a quantity, in the unit that its documentation gives.
    pub(super) fn limit(self, quantity: Quantity) -> f64 {
        match (self, quantity) {
            (Self::Elliptic, Quantity::Anomaly) => 2.0,
            (Self::Hyperbolic, Quantity::Anomaly) => 4.0,
            (Self::Generalized, Quantity::Anomaly) => 8.0,
            (Self::Generalized, Quantity::ByM | Quantity::ByE | Quantity::ByEps) => 16.0,
            (_, Quantity::Sin | Quantity::Cos | Quantity::SinTrue | Quantity::CosTrue) => 4.0,
            (_, Quantity::TrueByM | Quantity::TrueByE | Quantity::TrueByEps) => 24.0,
            (_, Quantity::TrueAnomaly) => 8.0,
            _ => 12.0,
        }
    }
}

struct SolverCases {
    scope: Scope,
    reference: Reference,
}

pub(super) fn contract(scope: Scope, reference: Reference) -> Contract {
    let solver = scope.solver;
    let limits = solver.outputs().map(|quantity| solver.limit(quantity));
    let measure =
        if solver == Solver::Generalized { Measure::ConditionedUlps } else { Measure::Ulps };
    Contract::measured(scope.ranges.clone(), limits, measure, SolverCases { scope, reference })
}

/// The allowances that only the generalized equation has.
struct Slack {
    /// ulp(M)/(dM/dE)
    root: f64,
    /// The true values at nearby anomalies; none where they must be NaN.
    shifted: Vec<Solution<Real>>,
}

impl SolverCases {
    fn slack(&self, m: f64, truth: &Solution<Real>, e: &Real, eps: &Real) -> Slack {
        let ulp = |x: f64| real(self.scope.float.ulp(x));
        let mean = eps * 4.0 / (-(e * e) + 1.0).powi(3) * (e * e / 2.0 + 1.0) + 1.0;
        let secular = real(m.abs()) / &mean;
        let limit = real(2.0).powi(PHASE_EXPONENT);
        let unit = |anomaly: f64, m: f64| ulp(anomaly) + ulp(m) * &truth.by_m;
        let anomaly = truth.anomaly.abs().to_f64();
        let shifts = if secular >= limit || secular / &mean >= limit {
            Vec::new()
        } else if self.scope.is_perturbed {
            [2.0, -2.0].map(|count| unit(anomaly, m) * count).to_vec()
        } else {
            vec![unit(anomaly.min(TAU), m.abs().min((&mean * TAU).to_f64()))]
        };
        let at = |shift: Real| on_ellipse(&(&truth.anomaly + shift), e, eps).values;
        let shifted = shifts.into_iter().map(at).collect();
        Slack { root: (ulp(m) * &truth.by_m).to_f64(), shifted }
    }

    fn judge(
        &self,
        point: &[f64],
        quantity: Quantity,
        truth: &Truth,
        slack: Option<&Slack>,
    ) -> Expected {
        let (m, e) = (point[0], point[1]);
        let value = truth.values.get(quantity);
        let extra = match slack {
            None => 0.0,
            Some(slack) if quantity == Quantity::Anomaly => slack.root,
            Some(slack) if slack.shifted.is_empty() => return Expected::Exactly(f64::NAN),
            Some(slack) => {
                let change =
                    |shifted: &Solution<Real>| (shifted.get(quantity) - value).abs().to_f64();
                slack.shifted.iter().map(change).fold(0.0, f64::max)
            }
        };
        let rounded = value.to_rational().map_or(f64::NAN, |exact| self.scope.float.round(&exact));
        let size = match quantity {
            Quantity::Anomaly | Quantity::Sin | Quantity::TrueAnomaly | Quantity::SinTrue
                if m == 0.0 =>
            {
                return Expected::Exactly(m);
            }
            Quantity::ByM | Quantity::TrueByM if truth.values.radius.is_zero() => {
                return Expected::Exactly(f64::INFINITY);
            }
            Quantity::TrueByE if e == 1.0 && m != 0.0 => {
                return Expected::Exactly(f64::INFINITY.copysign(truth.values.sin.to_f64()));
            }
            _ if rounded.is_infinite() => return Expected::Exactly(rounded),
            Quantity::Cos => rounded.abs().max(1.0),
            Quantity::SinTrue => (4.0 * rounded.abs()).min(1.0),
            Quantity::CosTrue => 1.0,
            Quantity::ByE => truth.by_e_size.to_f64(),
            Quantity::TrueByE => truth.true_by_e_size.to_f64(),
            _ => value.to_f64(),
        };
        // Under a huge eps a derivative of E underflows, and that of f is a multiple of it.
        let is_rate =
            matches!(quantity, Quantity::TrueByM | Quantity::TrueByE | Quantity::TrueByEps);
        let underflow = if is_rate && slack.is_some() {
            Float::F64.ulp(0.0) * ((1.0 + e) / (1.0 - e)).sqrt()
        } else {
            0.0
        };
        let unit = self.scope.float.ulp(size) + extra + underflow;
        Expected::InUnits { value: value.clone(), unit, limit: self.scope.solver.limit(quantity) }
    }
}

impl Cases for SolverCases {
    fn inside(&self, count: usize) -> Points<'_> {
        points::inside(&self.scope, count)
    }

    fn outside(&self) -> Vec<Point> {
        points::outside(&self.scope)
    }

    fn expected(&self, point: &[f64]) -> Result<Vec<Expected>, SolveError> {
        let m = point[0];
        let parameters: Vec<Real> = point[1..].iter().copied().map(real).collect();
        let root = self.reference.root_to(&real(m), &parameters, BITS)?;
        let (e, eps) = (&parameters[0], parameters.get(1));
        let truth = match self.scope.solver {
            Solver::Hyperbolic => on_hyperbola(&root, e),
            _ => on_ellipse(&root, e, eps.unwrap_or(&real(0.0))),
        };
        let slack = eps.map(|eps| self.slack(m, &truth.values, e, eps));
        let quantities = self.scope.solver.outputs();
        Ok(quantities.map(|quantity| self.judge(point, quantity, &truth, slack.as_ref())).collect())
    }
}
