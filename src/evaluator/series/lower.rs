//! A series as a program, and a bound on all that its execution adds to the truncation error.
//!
//! The result is M + (shift + rest), where shift = M·(1/slope - 1). Only the last addition rounds
//! at the size of M. The waves see M + shift through a reduction that never forms that sum.

use itertools::Itertools;

use super::phase::Phase;
use super::sum::{Summation, Tracked};
use super::terms::{Basis, Shape, Terms};
use crate::bound::{Enclosure, Rounding};
use crate::equation::{Equation, Expr, ExprKind, TextError};
use crate::number::{Float, Interval, integer};
use crate::program::{Approximation, Module, Output, Program, Reduced, ReducedAngle, Routine};
use crate::series::Trig;
use crate::verify::Allowance;

/// What every lowering of one request shares.
pub(super) struct Setting<'a> {
    pub equation: &'a Equation,
    pub slope: Option<Expr>,
    pub float: Float,
    /// Each input's declared range.
    pub domain: &'a [Interval],
    /// The ranges on which errors are bounded: the same, with a trial one for a free parameter.
    pub checked: Vec<Interval>,
}

pub(super) struct Lowered {
    /// One routine, as yet without documentation.
    pub module: Module,
    pub operations: usize,
    /// The angle's range: the declared one, or as much as can be reduced accurately enough.
    pub angle: Interval,
    pub rounding: Allowance,
}

impl Setting<'_> {
    /// The largest size of the angle over the slope, then of each parameter.
    pub fn extents(&self) -> Result<Vec<f64>, TextError> {
        let program = Program::new(self.float);
        let rate = self.rate(&program, &mut self.inputs(&program))?;
        let angle = self.checked[0] * (rate.known.range + 1.0);
        Ok([&angle].into_iter().chain(&self.checked[1..]).map(|range| range.magnitude()).collect())
    }

    fn inputs(&self, program: &Program) -> Rounding {
        let mut rounding = Rounding::default();
        let ranges = self.checked.iter().enumerate();
        ranges.for_each(|(index, &range)| rounding.given(program.input(index), range));
        rounding
    }

    /// 1/slope - 1, from the slope's closed form with its 1 taken out, so that nothing cancels.
    fn rate<'p>(
        &self,
        program: &'p Program,
        known: &mut Rounding,
    ) -> Result<Tracked<'p>, TextError> {
        let Some(slope) = &self.slope else {
            return Ok(Tracked::new(program.constant(&integer(0)), known));
        };
        let (mut constant, mut varying, mut pending) = (integer(-1), Vec::new(), vec![slope]);
        while let Some(term) = pending.pop() {
            match (term.to_rational()?, term.kind()) {
                (Some(number), _) => constant += number,
                (None, ExprKind::Sum(terms)) => pending.extend(terms.iter().rev()),
                (None, _) => varying.push(term.clone()),
            }
        }
        program.section("The slope, from its closed form.");
        let input =
            |name: &str| program.input(self.equation.parameter_index(name).map_or(0, |i| i + 1));
        let excess = Expr::sum(varying.into_iter().chain([Expr::number(constant)]));
        let excess = program.expr(&excess, &input)?.named("slope_minus_1");
        Ok(Tracked::new((-excess / (excess + 1.0)).named("rate"), known))
    }

    /// Lowers `terms`, with a sine and a cosine whose own errors cost about `trig_budget`.
    ///
    /// A huge angle is reduced only roughly, if the ulps of the result cover that. If they do not,
    /// it takes a detour with an exact reduction. The angle over a slope cannot be had exactly, so
    /// there the domain ends instead, unless it was declared.
    pub fn lower(&self, terms: &Terms, trig_budget: f64) -> Result<Lowered, TextError> {
        let range = self.checked[0];
        let (whole, is_covered) = self.lower_on(range, false, terms, trig_budget)?;
        let limit = ReducedAngle::limit(self.float) / f64::from(2 * terms.frequency);
        let has_detour = self.slope.is_none() && limit > 2.0;
        if is_covered || range.magnitude() <= limit || (range != Interval::WHOLE && !has_detour) {
            return Ok(whole);
        }
        let near = Interval::new(range.low.clamp(-limit, limit), range.high.clamp(-limit, limit));
        Ok(self.lower_on(near, has_detour, terms, trig_budget)?.0)
    }

    /// Lowers for angles in `range`, and with a detour for the rest of the declared range. Also
    /// says whether the errors that grow with the angle fit in the ulps of the result.
    fn lower_on(
        &self,
        range: Interval,
        has_detour: bool,
        terms: &Terms,
        budget: f64,
    ) -> Result<(Lowered, bool), TextError> {
        let program = Program::new(self.float);
        let mut rounding = self.inputs(&program);
        let given = Tracked::new(program.input(0), &mut rounding);
        let rate = self.rate(&program, &mut rounding)?;
        let shift = given.times(rate);
        let mut evaluate = |reduced, range| {
            let rest = self.sum(terms, given.plus(shift), reduced, budget, &mut rounding);
            let lead = || given.value + (shift.value + rest.value);
            let result = if terms.has_lead { lead() } else { rest.value };
            let domain = [&[range], &self.domain[1..]].concat();
            (program.guard(&domain, result.named("value")), rest.known)
        };

        let frequency = f64::from(terms.frequency);
        let reach = (range * (rate.known.computed() + 1.0) * frequency).magnitude();
        let is_far = reach > ReducedAngle::limit(self.float);
        let reduced = ReducedAngle::new(
            given.value * frequency,
            shift.value.named("shift") * frequency,
            if is_far { Reduced::Everywhere } else { Reduced::WithinLimit },
        );
        // A declared range that lies wholly past the limit is all the detour's.
        let is_declared = self.checked[0].contains(range.low);
        let (result, rest) = evaluate(reduced, range);
        let result = if is_declared { result } else { program.guard(self.domain, result) };
        let mut routine = Routine::new("eval", Vec::new(), vec![Output::new("out", "", result)]);
        let angle = if has_detour { self.checked[0] } else { range };
        if has_detour {
            let (result, _) = evaluate(ReducedAngle::of_huge(given.value, frequency), angle);
            routine.detour = Some(vec![result.id()]);
        }

        let operations = program.graph().operation_count(&[result.id()]).0;
        let phase = Phase { float: self.float, terms, rate: rate.known, reach, has_detour };
        let (rounding, is_covered) =
            phase.allowance(rest, range, has_detour || self.domain[0] != Interval::WHOLE);
        let module = Module::new(&program, vec![routine]);
        Ok((Lowered { module, operations, angle, rounding }, is_covered))
    }

    /// All but the leading term, at `angle`, which is `reduced`.
    fn sum<'p>(
        &self,
        terms: &Terms,
        angle: Tracked<'p>,
        reduced: ReducedAngle<'p>,
        budget: f64,
        rounding: &mut Rounding,
    ) -> Tracked<'p> {
        rounding.given(reduced.rest, Interval::within(ReducedAngle::radius().high));
        let (on_sin, on_cos) = sensitivities(terms);
        let share = if on_sin > 0.0 && on_cos > 0.0 { 0.75 } else { 1.0 };
        let sin = self.track(reduced.sin(budget * share / on_sin.max(1e-300)), rounding);
        let left = (budget - sin.known.error * on_sin).max(budget / 4.0);
        let cos = self.track(reduced.cos(left / on_cos.max(1e-300)), rounding);
        let program = angle.value.program();
        let parameters = (1..self.checked.len()).map(|index| program.input(index)).collect_vec();
        Summation { parameters: &parameters, angle, sin, cos, rounding }.sum(terms)
    }

    /// A polynomial's value, as the sine or cosine itself with an error.
    fn track<'p>(&self, wave: Approximation<'p>, rounding: &mut Rounding) -> Tracked<'p> {
        let known = Enclosure::exact(Interval::within(1.0), self.float);
        let known = known.widened(wave.error).widened(rounding.of(wave.unsigned).error);
        Tracked { value: wave.value, known }
    }
}

/// About how much the sum changes with the sine, and with the cosine. This only sizes their
/// polynomials; the bound does not rest on it.
fn sensitivities(terms: &Terms) -> (f64, f64) {
    let growth = |shape: &Shape| match terms.basis {
        Basis::Harmonics => f64::from(shape.index),
        Basis::Powers => 1.0,
    };
    let sines = |shape: &Shape| f64::from(u8::from(shape.trig == Trig::Sin));
    (
        terms.weighted_size(|shape| growth(shape) * sines(shape)),
        terms.weighted_size(|shape| growth(shape) * (f64::from(shape.index) - sines(shape))),
    )
}
