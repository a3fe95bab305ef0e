//! One patch: its coefficients as they will be printed, and the proof that they are good enough.

use std::f64::consts::PI;
use std::sync::Arc;

use itertools::{Itertools, chain};

use super::formula;
use super::layout::Site;
use super::problem::SplineProblem;
use super::side::Side;
use super::tube::Proven;
use crate::compiler::ir::{Program, Value};
use crate::compiler::rounding::{Enclosure, Rounding, SPARE_ULPS};
use crate::math::calculus::model::{PRECISION, inflated};
use crate::math::calculus::monomials::Monomials;
use crate::math::calculus::proof::Prover;
use crate::math::calculus::recursion;
use crate::math::calculus::replay::Replay;
use crate::number::digits::shortened;
use crate::number::{Ball, Float, Interval, Libm, Scalar};

/// The part of the tolerance that is spent on printing fewer digits.
const DIGITS_SHARE: f64 = 0.04;
/// The error of a reduced angle, in unit roundoffs of itself: the first step of the reduction is
/// exact, and each of the other three rounds once.
const REDUCTION_ROUNDINGS: f64 = 3.0;
/// And in squared unit roundoffs of the whole angle. The trailing part of 2π is under half a unit
/// roundoff of it in both formats, and is rounded twice: as a constant, and in its product.
const REDUCTION_DRIFT: f64 = 0.5 * 2.0;
/// The quotient by 2π is rounded twice, so the first count of turns is one off only within this many
/// unit roundoffs of the whole angle from ±π. What is rounded first is then larger by twice that.
const MISCOUNT: f64 = 2.0;
/// No smaller angle is reduced. Any number will do that is below π by more than a tolerance.
const LEAST_REDUCED: f64 = PI - 0.1;

pub(crate) struct Patch {
    pub angle: Side,
    /// In the offsets from the centre over each side's unit. In a periodic spline the polynomial
    /// is the unknown less the given angle.
    pub coefficients: Vec<f64>,
    /// The emitted code is proven to be within this, plus 2 ulp, of the root.
    pub error: f64,
    /// Bounds of the polynomial.
    pub(super) values: Interval,
    pub(super) proven: Proven,
}

pub(super) struct Builder<'a> {
    /// The powers of each variable in each term.
    pub powers: Vec<Vec<u32>>,
    problem: &'a SplineProblem<'a>,
    tolerance: f64,
    float: Float,
    monomials: Arc<Monomials>,
    precise: Replay<Ball>,
    prover: Prover,
    /// Each variable with its centre and scale, then the coefficients.
    inputs: Vec<Value<'a>>,
    /// What the emitted code computes from those before it adds the constant term.
    change: Value<'a>,
}

impl<'a> Builder<'a> {
    /// The proofs keep terms up to `order`. `program` is an empty one, for the analysis of rounding.
    pub fn new(
        problem: &'a SplineProblem<'a>,
        degree: usize,
        order: usize,
        program: &'a Program,
    ) -> Self {
        let (surface, variables) = (problem.surface, problem.surface.variables());
        let monomials = Arc::new(Monomials::new(variables, degree));
        let powers = (0..monomials.len()).map(|i| monomials.exponents(i).collect()).collect_vec();
        let inputs = (0..3 * variables + powers.len()).map(|i| program.input(i)).collect_vec();
        let (sides, coefficients) = inputs.split_at(3 * variables);
        let offsets = sides.chunks(3).map(|x| formula::offset(x[0], |i| x[1 + i])).collect_vec();
        let change =
            formula::change(&powers, offsets[0], offsets[variables - 1], |i| coefficients[i]);
        Self {
            powers,
            problem,
            tolerance: surface.demand.tolerance,
            float: surface.demand.float,
            monomials,
            precise: surface.tape.replay(&Ball::from_f64(0.0, PRECISION)),
            prover: Prover::new(&surface.tape, order),
            inputs,
            change,
        }
    }

    /// The patch at `site`, if it can be proven to meet the tolerance.
    pub fn build(&self, site: Site) -> Option<Patch> {
        let (problem, tape) = (self.problem, &self.problem.surface.tape);
        let sides = problem.surface.each_variable(site.parameter, site.angle);
        let center = sides.iter().map(|side| Ball::from_f64(side.center, PRECISION)).collect_vec();
        let (given, parameters) = center.split_last()?;

        // A step in high precision makes the table independent of the platform's sine.
        let near = Ball::from_f64(site.root, PRECISION);
        let nodes = self.precise.run(parameters, &near);
        let step = nodes[tape.value].minus(given).over(&nodes[tape.slope()]);
        let root = Ball::exact(near.middle() - step.middle());
        let base = self.precise.run(parameters, &root).iter().map(|x| x.split().0).collect_vec();

        let units = sides.iter().map(|side| side.unit()).collect_vec();
        let mut coefficients = recursion::expand(tape, &self.monomials, &base, &units, &|_| ());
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
            *coefficient = self.float.narrow(shortened(*coefficient, slack));
        }

        // The polynomial on [-1, 1] in each variable. Its constant is rounded afterwards.
        let terms = coefficients.iter().zip(&reaches).map(|(c, reach)| c * reach).collect_vec();
        coefficients[0] = self.float.narrow(constant.split().0);
        let zero = &self.prover.zero;
        let coordinate = |(i, side): (usize, &Side)| zero.coordinate(i, side.center, side.radius());
        let point = sides.iter().enumerate().map(coordinate).collect_vec();
        let mut unknown = zero.polynomial(constant.clone(), &terms[1..]);
        if problem.periodic {
            unknown = unknown.plus(&point[parameters.len()]);
        }
        // Near a singular point the unknown is small, and the slope is kept only close by. The
        // proof holds for any reach.
        let reach = self.tolerance.min(0.25 * unknown.variation().max(1e-15));
        let truncation =
            Some(self.prover.distance(&point, &unknown, reach)).filter(|&x| x <= reach)?;

        let size = |(monomial, term): (usize, &f64)| {
            term.abs() * self.monomials.degree_of(monomial) as f64
        };
        // A term of degree d was rounded d times on its way from the printed coefficient.
        let scaling = terms.iter().enumerate().map(size).sum::<f64>() * Float::F64.unit_roundoff();
        let spread = inflated(terms.iter().map(|term| term.abs()).sum());
        let stored =
            constant.minus(&Ball::from_f64(coefficients[0], PRECISION)).largest().libm_exp2();
        let values = Interval::within(spread) + coefficients[0];
        let ends = self.ends_rounding(site.angle, &terms, stored, values, unknown.sizes().0);
        let error = inflated(truncation + scaling + self.rounding(&sides, &coefficients) + ends);
        let monomials = Arc::clone(&self.monomials);
        let proven = Proven { monomials, sides, constant, terms, reach, distance: truncation };
        let patch = Patch { angle: site.angle, coefficients, error, values, proven };
        (error <= self.tolerance).then_some(patch)
    }

    /// A bound of the emitted code's rounding, from the table's row to the sum of all terms but the
    /// constant one.
    fn rounding(&self, sides: &[Side], coefficients: &[f64]) -> f64 {
        let side = |side: &Side| [side.span, side.center.into(), side.unit().recip().into()];
        let ranges = chain(sides.iter().flat_map(side), coefficients.iter().map(|&c| c.into()));
        let mut rounding = Rounding::default();
        self.inputs.iter().zip(ranges).for_each(|(&input, range)| rounding.given(input, range));
        rounding.of(self.change).error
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
        let (float, unit) = (self.float, self.float.unit_roundoff());
        // The computed result is a tolerance from the root at most, as that is from the polynomial.
        let ulp = |result: f64| float.ulp((result - 2.0 * self.tolerance).max(0.0));
        let beyond = |error: f64, result: f64| (error - SPARE_ULPS * ulp(result)).max(0.0);
        if !self.problem.periodic {
            return beyond(stored, least);
        }
        let largest = values.magnitude();
        let added = stored + Enclosure::one_rounding(largest + self.tolerance, float);
        let along = |monomial| f64::from(self.monomials.exponents(monomial).last().unwrap_or(0));
        let slope: f64 = terms.iter().enumerate().map(|(i, term)| term.abs() * along(i)).sum();
        let (size, limit) = (angle.span.magnitude(), formula::reduction_limit(float));
        let reduced = |result: f64| {
            // A result with this ulp is less than ulp/unit.
            let blur = unit * ((ulp(result) / unit).max(PI) + largest).min(limit);
            let miscount = if size + MISCOUNT * blur >= PI { 2.0 * MISCOUNT } else { 0.0 };
            let error = REDUCTION_ROUNDINGS * size + (REDUCTION_DRIFT + miscount) * blur;
            beyond(added + unit * error * slope / angle.radius(), result)
        };
        // An odd root is π at π. The excess is linear in the ulp, so the extreme results decide.
        let nearest = if self.problem.odd { LEAST_REDUCED } else { LEAST_REDUCED - largest };
        let farthest = self.problem.surface.along.magnitude().min(limit);
        beyond(added, least).max(reduced(nearest)).max(reduced(farthest + largest))
    }
}
