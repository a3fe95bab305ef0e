//! One patch: its coefficients as they will be printed, and the proof that they are good enough.

use std::f64::consts::PI;

use itertools::Itertools;

use super::Problem;
use super::layout::{Side, Site};
use crate::analysis::model::{PRECISION, inflated};
use crate::analysis::monomials::Monomials;
use crate::analysis::proof::Prover;
use crate::analysis::recursion;
use crate::analysis::tape::Runner;
use crate::number::Ball;
use crate::number::{Interval, Scalar};

/// The part of the tolerance that is spent on printing fewer digits.
const DIGITS_SHARE: f64 = 0.04;
/// Of the 2 ulp that a spline may err by beyond its tolerance, what the last rounding leaves.
const SPARE_ULPS: f64 = 1.5;

pub(crate) struct Patch {
    pub angle: Side,
    /// In the offsets from the centre over each side's unit. In a periodic spline the polynomial
    /// is the unknown less the given angle.
    pub coefficients: Vec<f64>,
    /// The emitted code is proven to be within this, plus 2 ulp, of the root.
    pub error: f64,
    /// Bounds of the polynomial.
    pub(super) values: Interval,
}

pub(super) struct Builder<'a> {
    problem: &'a Problem<'a>,
    tolerance: f64,
    monomials: Monomials,
    precise: Runner<Ball>,
    prover: Prover,
}

impl<'a> Builder<'a> {
    pub fn new(problem: &'a Problem<'a>, degree: usize, tolerance: f64) -> Self {
        Self {
            problem,
            tolerance,
            monomials: Monomials::new(problem.variables(), degree),
            precise: problem.tape.runner(&Ball::from_f64(0.0, PRECISION)),
            prover: Prover::new(&problem.tape, degree + 2),
        }
    }

    /// The patch at `site`, if it can be proven to meet the tolerance.
    pub fn build(&self, site: Site) -> Option<Patch> {
        let problem = self.problem;
        let sides = problem.each_variable(site.parameter, site.angle);
        let center = sides.iter().map(|side| Ball::from_f64(side.center, PRECISION)).collect_vec();
        let (given, parameters) = center.split_last()?;

        // A step in high precision makes the table independent of the platform's sine.
        let near = Ball::from_f64(site.root, PRECISION);
        let nodes = self.precise.run(parameters, &near);
        let step = nodes[problem.tape.value].minus(given).over(&nodes[problem.tape.slope()]);
        let root = Ball::around(near.middle() - step.middle(), f64::NEG_INFINITY);
        let base = self.precise.run(parameters, &root).iter().map(|x| x.split().0).collect_vec();

        let units = sides.iter().map(|side| side.unit()).collect_vec();
        let mut coefficients =
            recursion::expand(&problem.tape, &self.monomials, &base, &units, &|_| ());
        let along = Monomials::linear(parameters.len());
        let constant = if problem.periodic { root.minus(given) } else { root };
        coefficients[along] -= if problem.periodic { site.angle.unit() } else { 0.0 };
        let reaches = sides.iter().map(|side| side.radius() / side.unit()).collect_vec();
        let reaches = self.monomials.values(1.0, &reaches, self.monomials.degree());
        let slack = DIGITS_SHARE * self.tolerance / coefficients.len() as f64;
        for (monomial, coefficient) in coefficients.iter_mut().enumerate() {
            // All digits of the slope at 0 are kept, so that small angles keep theirs.
            let is_kept = monomial == along && site.angle.center == 0.0;
            let slack = if is_kept { 0.0 } else { slack / reaches[monomial] };
            *coefficient = problem.float.narrow(shortened(*coefficient, slack));
        }

        // The polynomial on [-1, 1] in each variable. Its constant is rounded afterwards.
        let terms = coefficients.iter().zip(&reaches).map(|(c, reach)| c * reach).collect_vec();
        coefficients[0] = problem.float.narrow(constant.split().0);
        let zero = &self.prover.zero;
        let coordinate = |(i, side): (usize, &Side)| zero.coordinate(i, side.center, side.radius());
        let point = sides.iter().enumerate().map(coordinate).collect_vec();
        let mut unknown = zero.polynomial(constant.clone(), &terms[1..]);
        if problem.periodic {
            unknown = unknown.plus(&point[parameters.len()]);
        }
        // Near a singular point the unknown is small, and the slope is kept only close by.
        let reach = self.tolerance.min(0.25 * unknown.variation().max(1e-15));
        let truncation =
            Some(self.prover.distance(&point, &unknown, reach)).filter(|&x| x <= reach)?;

        let spread = inflated(terms.iter().map(|term| term.abs()).sum());
        let stored = constant.minus(&Ball::from_f64(coefficients[0], PRECISION)).largest().exp2();
        let values = Interval::within(spread) + coefficients[0];
        let ends = self.ends_rounding(site.angle, &terms, stored, values, unknown.sizes().0);
        let error = inflated(truncation + self.horner_rounding(&terms) + ends);
        (error <= self.tolerance).then_some(Patch {
            angle: site.angle,
            coefficients,
            error,
            values,
        })
    }

    /// A term of degree `d` is rounded `d` times in its offsets and at most `2d + 2` times in
    /// Horner's rule, with or without fused operations; and `d` times above, on its way to `terms`.
    fn horner_rounding(&self, terms: &[f64]) -> f64 {
        let (emitted, here) = (self.problem.float.unit_roundoff(), f64::EPSILON / 2.0);
        let rounding = |(monomial, term): (usize, &f64)| {
            let degree = self.monomials.degree_of(monomial) as f64;
            term.abs() * ((3.0 * degree + 2.0) * emitted + degree * here)
        };
        // The factor covers the products of roundings.
        terms.iter().enumerate().map(rounding).sum::<f64>() * (1.0 + 100.0 * emitted)
    }

    /// What the steps before and after Horner's rule may add beyond 2 ulp of the result: the stored
    /// constant's error `stored`, and in a periodic spline the reduction and one more addition.
    /// The unknown's size is at least `least`.
    fn ends_rounding(
        &self,
        angle: Side,
        terms: &[f64],
        stored: f64,
        values: Interval,
        least: f64,
    ) -> f64 {
        let float = self.problem.float;
        let beyond = |error: f64, result: f64| {
            (error - SPARE_ULPS * float.ulp((result - 2.0 * self.tolerance).max(0.0))).max(0.0)
        };
        if !self.problem.periodic {
            return beyond(stored, least);
        }
        let largest = values.magnitude();
        let added = stored + 0.5 * float.ulp(largest + self.tolerance);
        let along = |monomial| f64::from(self.monomials.exponents(monomial).last().unwrap_or(0));
        let slope: f64 = terms.iter().enumerate().map(|(i, term)| term.abs() * along(i)).sum();
        // The reduced angle is rounded three times, and only if the caller's is past π.
        let reduced = 3.0 * float.unit_roundoff() * angle.span.magnitude() * slope / angle.radius();
        let far = if self.problem.odd { 3.0 } else { PI - 0.1 - largest };
        beyond(added, least).max(beyond(added + reduced, far))
    }
}

/// A short decimal within `slack` of `value`.
fn shortened(value: f64, slack: f64) -> f64 {
    if value.abs() <= slack {
        return 0.0;
    }
    let (mut decimals, mut error) = (0, 0.5 * value.abs());
    while error > slack && decimals < 16 {
        (decimals, error) = (decimals + 1, error / 10.0);
    }
    format!("{value:.decimals$e}").parse().unwrap_or(value)
}
