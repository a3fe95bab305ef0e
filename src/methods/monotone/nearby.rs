//! Most true roots of a sample, at a small part of the cost of [`Reference`](crate::solve::Reference).
//!
//! Bisection in doubles comes close. One step of Newton's method, with the residual in a ball and
//! the slope in an interval, then encloses the root. A measurement needs it only to a thousandth of
//! the unit of error.

use itertools::Itertools;

use super::curve::{Place, Region, middle, width};
use super::inexact::Working;
use super::problem::BranchProblem;
use crate::math::calculus::replay::Replay;
use crate::number::{Ball, Float, Interval, Libm, Real, Scalar, boundary};

const PRECISION: usize = 128;
/// The most that a root is off, in units of error.
const SHARE: f64 = 1.0 / 1024.0;

pub(super) struct Nearby<'a> {
    problem: &'a BranchProblem,
    value: Replay<Ball>,
    rate: Option<Replay<Ball>>,
}

fn ball(value: f64) -> Ball {
    Ball::from_f64(value, PRECISION)
}

impl<'a> Nearby<'a> {
    pub fn new(problem: &'a BranchProblem) -> Self {
        let tape = &problem.curve.tape;
        let rate = problem.period.as_ref().map(|period| period.rate.replay(&ball(0.0)));
        Self { problem, value: tape.replay_for(&ball(0.0), &[tape.value]), rate }
    }

    /// The root at a point, which is the given value and the parameters; none if this is not enough.
    pub fn root(&self, point: &[f64]) -> Option<Real> {
        let BranchProblem { curve, period, sign, .. } = self.problem;
        let (given, parameters) = (point[0] * sign, &point[1..]);
        let balls = parameters.iter().copied().map(ball).collect_vec();
        let bracket = match period.as_ref().zip(self.rate.as_ref()) {
            Some((period, rate)) => {
                let mean = ball(given).over(&rate.run(&balls, &ball(0.0))[period.rate.value]);
                let near = Some(mean.middle().to_f64()).filter(|near| near.is_finite())?;
                if period.reach < SHARE * Float::F64.ulp(near) {
                    return Some(mean.middle().clone());
                }
                Interval::within(period.reach) + near
            }
            None => self.problem.branch()?,
        };
        let is_below = |x: f64| curve.floats.value(parameters, &x) <= given;
        let (near, _) = boundary(bracket.low, bracket.high, is_below);

        let residual = self.value.run(&balls, &ball(near))[curve.tape.value].minus(&ball(given));
        let slope = curve.floats.at(parameters, &near, 1)[1];
        let distance = 2.0 * residual.largest().libm_exp2() / slope + Float::F64.ulp(near);
        let place = Place { root: near, parameters: parameters.to_vec() };
        let region = Region::from(&place).over(Interval::within(distance) + near);
        let slopes = Some(curve.enclose(&region, Working::FULL, 1.0, 1)[1])
            .filter(|slopes| slopes.is_defined() && slopes.range.low > 0.0)?
            .range;
        let step = residual.over(&ball(middle(slopes)).widened(width(slopes)));
        let unit = Float::F64.ulp(near) + Float::F64.ulp(given) / slopes.high;
        (step.is_defined()
            && step.largest() <= distance.libm_log2()
            && step.radius() <= unit.libm_log2() + SHARE.libm_log2())
        .then(|| ball(near).minus(&step).middle().clone())
    }
}

#[cfg(test)]
mod tests {
    use super::super::problem::Demand;
    use super::*;
    use crate::Equation;
    use crate::base::work::Meter;
    use crate::solve::Reference;

    #[test]
    fn the_roots_are_the_references() {
        for text in
            ["y = 3*x + a*sin(2*x)", "y = a*cos(x) - x", "y = sinh(x) - a*x", "y = -x^3 - a*x"]
        {
            let equation = Equation::read(text, Some("x")).unwrap();
            let demand = Demand {
                equation: &equation,
                float: Float::F64,
                domain: vec![Interval::within(1e30), Interval::new(0.25, 0.75)],
                branch: Interval::WHOLE,
                ceiling: 1e300,
                has_derivatives: false,
                meter: Meter::default(),
            };
            let problem = BranchProblem::new(&demand).unwrap();
            for given in [-1e25, -70.0, -1e-9, 0.3, 2.0, 1e6] {
                let found = Nearby::new(&problem).root(&[given, 0.7]).unwrap();
                let truth = Reference::new(&equation).root(given, &[0.7]).unwrap();
                let ulps = (&truth - found).abs().to_f64() / Float::F64.ulp(truth.to_f64());
                assert!(ulps < 0.01, "{text} at {given}: {ulps} ulp");
            }
        }
    }
}
