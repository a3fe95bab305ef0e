//! A series as a program, and a bound on all that its execution adds to the truncation error.
//!
//! The result is M + (shift + rest), where shift = M·(1/slope - 1). Only the last addition rounds
//! at the size of M. The waves see M + shift through an exact reduction, so what is left of that
//! step is an error of phase, which costs the slope of the waves times its size.

use itertools::Itertools;

use super::sum::{Summation, Tracked};
use super::terms::{Basis, Shape, Terms, total_size};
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

/// The ulps of the result that a contract allows, less the half of the last rounding.
const SPARE_ULPS: f64 = 1.5;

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
    pub fn lower(&self, terms: &Terms, trig_budget: f64) -> Result<Lowered, TextError> {
        let whole = self.lower_on(self.checked[0], terms, trig_budget)?;
        if whole.angle != Interval::WHOLE || whole.rounding.per_radian == 0.0 {
            return Ok(whole);
        }
        // The ulps of the result do not cover the phase of a huge angle, so that is refused.
        let limit = ReducedAngle::limit(self.float) / f64::from(2 * terms.frequency);
        self.lower_on(Interval::within(limit), terms, trig_budget)
    }

    fn lower_on(&self, range: Interval, terms: &Terms, budget: f64) -> Result<Lowered, TextError> {
        let program = Program::new(self.float);
        let mut rounding = self.inputs(&program);
        let given = Tracked::new(program.input(0), &mut rounding);
        let rate = self.rate(&program, &mut rounding)?;
        let shift = given.times(rate);

        let frequency = f64::from(terms.frequency);
        let reach = (range * (rate.known.computed() + 1.0) * frequency).magnitude();
        let is_far = reach > ReducedAngle::limit(self.float);
        let reduced = ReducedAngle::new(
            given.value * frequency,
            shift.value.named("shift") * frequency,
            if is_far { Reduced::Everywhere } else { Reduced::WithinLimit },
        );
        rounding.given(reduced.rest, ReducedAngle::radius().hull(-ReducedAngle::radius()));
        let (on_sin, on_cos) = sensitivities(terms);
        let share = if on_sin > 0.0 && on_cos > 0.0 { 0.75 } else { 1.0 };
        let sin = self.track(reduced.sin(budget * share / on_sin.max(1e-300)), &mut rounding);
        let left = (budget - sin.known.error * on_sin).max(budget / 4.0);
        let cos = self.track(reduced.cos(left / on_cos.max(1e-300)), &mut rounding);

        let parameters = (1..self.checked.len()).map(|index| program.input(index)).collect_vec();
        let angle = given.plus(shift);
        let rest = Summation { parameters: &parameters, angle, sin, cos, rounding: &mut rounding }
            .sum(terms);
        let result =
            if terms.has_lead { given.value + (shift.value + rest.value) } else { rest.value };
        let domain = [&[range], &self.domain[1..]].concat();
        let result = program.guard(&domain, result.named("value"));

        let routine = Routine::new("eval", Vec::new(), vec![Output::new("out", "", result)]);
        let operations = program.graph().operation_count(&[result.id()]).0;
        let phase = Phase { float: self.float, terms, rate: rate.known, reach, is_far };
        let rounding = phase.allowance(rest.known, range, self.domain[0] != Interval::WHOLE);
        Ok(Lowered {
            module: Module::new(&program, vec![routine]),
            operations,
            angle: range,
            rounding,
        })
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

/// The errors that come from the angle: of its reduction, and of the shift.
struct Phase<'a> {
    float: Float,
    terms: &'a Terms,
    rate: Enclosure,
    /// The largest angle that is reduced.
    reach: f64,
    is_far: bool,
}

impl Phase<'_> {
    /// Adds them to the error of `rest`, for a given angle in `range`.
    fn allowance(&self, rest: Enclosure, range: Interval, is_declared: bool) -> Allowance {
        let (terms, u) = (self.terms, Interval::from(self.float.unit_roundoff()));
        let rate = self.rate.computed().abs();
        let has_shift = rate != Interval::ZERO;
        let gain = self.rate.computed() + 1.0;
        let steepness = Interval::from(terms.weighted_size(|shape| shape.index.into()));

        // Without a shift, angle - k·π is exact but for the last part of π. With one, r is rounded
        // four times, twice at the size of the shift.
        let fixed_phase = u * if has_shift { 5.2 } else { 1.0 };
        let shift_error = rate * u + self.rate.error;
        let mut phase = shift_error + rate * u * 2.0 + gain.abs() * u * u * 32.0;
        if self.is_far {
            // k comes from one rounded product (with a shift, of a rounded sum), and r is clamped.
            let roundings = if has_shift { 2.01 } else { 1.01 };
            phase =
                phase + gain.abs() * u * (ReducedAngle::reciprocal_error(self.float) + roundings);
        }
        let mut per_radian = steepness * phase * f64::from(terms.frequency);
        let mut absolute = steepness * fixed_phase + rest.error;
        if terms.has_lead && has_shift {
            per_radian = per_radian + shift_error + rate * u * 1.01;
            absolute = absolute + rest.computed().abs() * u;
        }

        // Past 2^(bits - 2) half turns even k's parity is lost, and the waves may be anywhere.
        let lost_at = Interval::from((1_u64 << (self.float.bits() - 2)) as f64) * 3.1;
        let swing = Interval::from(total_size(&terms.items)) * 2.0;
        let is_lost = self.reach > lost_at.low;
        let result_there = lost_at / f64::from(terms.frequency) - swing;
        let covers_loss = !is_lost || swing.high <= SPARE_ULPS * self.float.ulp(result_there.low);

        // An ulp exceeds u times the result, which is the angle times the gain, but for the rest.
        let ulps = per_radian / (gain * u);
        if terms.has_lead && gain.low > 0.0 && ulps.high <= SPARE_ULPS * 0.999 && covers_loss {
            let slack = ulps * u * (rest.computed().abs() + absolute);
            return Allowance { absolute: (absolute + slack).high, per_radian: 0.0 };
        }
        if is_lost {
            absolute = absolute + swing;
        }
        let at_most = per_radian * range.magnitude();
        if is_declared || at_most.high <= absolute.high {
            return Allowance { absolute: (absolute + at_most).high, per_radian: 0.0 };
        }
        Allowance { absolute: absolute.high, per_radian: per_radian.high }
    }
}
