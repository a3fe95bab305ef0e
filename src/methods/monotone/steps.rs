//! The steps of a solver as operations, and what each costs.

use itertools::Itertools;

use super::bracket::{Bracket, UNIT_SHARE};
use super::inexact::Working;
use super::problem::BranchProblem;
use super::scale::Scale;
use crate::compiler::functions::{Correction, Precise, Precision};
use crate::compiler::ir::{Program, Signature, Type, Value};
use crate::math::calculus::leibniz::Leibniz;
use crate::number::Float;

/// The equation at one given value, in one float type.
pub(super) struct Stepper<'a, 'p> {
    pub problem: &'a BranchProblem,
    pub bracket: &'a Bracket,
    pub given: Value<'p>,
    pub parameters: Vec<Value<'p>>,
}

/// The precisions of a step's parts.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Care {
    pub residual: Precision,
    pub is_slope_paired: bool,
}

impl From<Working> for Care {
    fn from(working: Working) -> Self {
        Self { residual: Precision::plain(working.tolerance), is_slope_paired: false }
    }
}

impl<'p> Stepper<'_, 'p> {
    pub fn parameters(&self, precision: Precision) -> Vec<Precise<'p>> {
        self.parameters.iter().map(|&parameter| precision.of(parameter)).collect()
    }

    /// The curve's value and its derivatives up to `order`.
    pub fn curve(&self, x: Precise<'p>, order: usize) -> Vec<Precise<'p>> {
        Leibniz::new(&self.problem.curve.tape, &x, order).at(
            &self.parameters(x.precision),
            &x,
            order,
        )
    }

    /// Holds a coordinate to the roots' range.
    pub fn clamped(&self, v: Value<'p>) -> Value<'p> {
        let (scale, roots) = (self.bracket.scale, self.problem.roots);
        v.max(scale.of(roots.low)).min(scale.of(roots.high))
    }

    /// The estimate that has this coordinate, in the working type.
    pub fn estimate(&self, v: Value<'p>) -> Value<'p> {
        self.bracket.scale.lower_back(v, self.problem.roots).cast(Type::Float(self.given.float()))
    }

    /// Moves the coordinate `v` by `stride` toward the root.
    pub fn bisect(&self, v: Value<'p>, stride: f64, working: Working) -> Value<'p> {
        let precision = Precision::plain(working.tolerance);
        let value = self.curve(precision.of(self.estimate(v)), 0)[0];
        let residual = (self.given - value.rounded()).named("residual");
        let moved = v + v.constant(stride).copysign(residual.cast(Type::Float(v.float())));
        if self.problem.period.is_some() { moved } else { self.clamped(moved) }
    }

    /// One step of Tommasini's series from `x`. If `may_be_zero`, an `x` of 0 loses nothing.
    pub fn step(&self, x: Value<'p>, degree: usize, care: Care, may_be_zero: bool) -> Value<'p> {
        let (program, precision, tape) = (x.program(), care.residual, &self.problem.curve.tape);
        program.section("The residual there.");
        let careful = Leibniz::new(tape, &precision.of(x), degree);
        let nodes = careful.nodes(&self.parameters(precision), &precision.of(x));
        let mut value = nodes[tape.value];
        if may_be_zero && precision.is_paired() {
            // What cancels exactly at 0 is folded, where pairs would leave their last bits.
            let at_zero = self.curve(precision.of(x.constant(0.0)), 0)[0];
            value = Precise::select(x.equals(0.0), at_zero, value);
        }
        let residual = ((self.given - value.pair.high) - value.pair.low).named("residual");

        let knee = self.bracket.knee(self.problem);
        let unit =
            knee.map_or(x.constant(1.0), |knee| ((x.abs() + knee) * UNIT_SHARE).named("unit"));
        let plain = Precision::plain(precision.tolerance);
        let rounded = nodes.iter().map(|node| node.to(plain).named("part")).collect_vec();
        if precision.is_paired() {
            program.pass("finish");
        }
        program.section("The derivatives there, and Newton's step.");
        let mut rates =
            Leibniz::new(tape, &plain.of(x), degree).derivatives(&rounded, &plain.of(unit), degree);
        if care.is_slope_paired {
            rates[1] = careful.derivatives(&nodes, &precision.of(unit), 1)[1];
        }
        let inverse = (1.0 / rates[1].rounded().named("slope")).named("inverse_slope");
        let bends = rates[2..].iter().map(|rate| rate.rounded() * inverse).collect_vec();
        let correction = Correction::new((residual * inverse).named("newton"), &bends);
        match knee {
            None => correction.plus(x),
            Some(_) => correction.plus(x.constant(0.0)).mul_add(unit, x),
        }
    }
}

/// The time that a step of this degree takes, in operations on singles. Degree 0 is a bisection.
pub(super) fn cost(
    problem: &BranchProblem,
    bracket: &Bracket,
    working: Working,
    degree: usize,
) -> usize {
    let program = Program::new(Signature::unnamed(Float::F64));
    let input = |place| program.input(place).cast(Type::Float(working.float));
    let parameters = (0..problem.curve.parameters.len()).map(|place| input(place + 2)).collect();
    let stepper = Stepper { problem, bracket, given: input(1), parameters };
    let (x, root) = match (degree, bracket.scale) {
        (0, Scale::Bits(_)) => (program.input(0), stepper.bisect(program.input(0), 1.0, working)),
        (0, Scale::Linear) => (input(0), stepper.bisect(input(0), 1.0, working)),
        _ => (input(0), stepper.step(input(0), degree.max(2), working.into(), false)),
    };
    // What depends on the parameters alone is done once, whatever the steps.
    program.graph().cost_of_pass(x.id(), root.id(), working.float)
}
