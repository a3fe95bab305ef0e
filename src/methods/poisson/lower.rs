//! Series as a program, and a bound on all that its execution adds to the truncation error.
//!
//! A series that starts with its angle M gives M + (shift + rest), where shift = M·(1/slope - 1).
//! Only the last addition rounds at the size of M. The waves see M + shift through a reduction
//! that never forms that sum.

use itertools::{Itertools, izip};

use super::choice::{Summed, Sums};
use super::harmonics::Harmonics;
use super::phase::Phase;
use super::sum::Summation;
use super::terms::{Terms, total_size};
use super::tracked::{Complex, Tracked};
use crate::compiler::functions::{Approximation, Reduced, ReducedAngle, SmallAngle};
use crate::compiler::ir::{Module, Output, Program, Role, Routine, Signature, Value};
use crate::compiler::rounding::{Enclosure, Rounding, Scaling};
use crate::equation::{Expr, ExprKind, TextError};
use crate::number::{Interval, integer, ratio};
use crate::series::Series;
use crate::verify::Allowance;

/// The most that the root may be from the given angle, for its sine to be had by one rotation.
const LARGEST_TURN: f64 = 1.5;

/// What every lowering of one request shares. Its varying inputs are the angles.
pub(super) struct Interface {
    pub signature: Signature,
    /// What the one angle is divided by.
    pub slope: Option<Expr>,
    /// Each input's declared range.
    pub domain: Vec<Interval>,
    /// The ranges on which errors are bounded: the same, with trial ones where those are needed.
    pub checked: Vec<Interval>,
}

/// What becomes of an angle that is too large for the short reduction.
#[derive(Clone, Copy, PartialEq)]
enum Far {
    /// It is reduced all the same, to within a few of its own ulps.
    Rough,
    /// It is outside the domain.
    Refused,
    /// It takes a detour, on which it is reduced exactly.
    Detour,
    /// Every angle is reduced exactly: beside a long sum, that costs less than a second copy.
    Exact,
}

impl Interface {
    /// The ranges of the inputs as the series has them: the angle's is over the slope.
    pub(super) fn scaled_ranges(&self) -> Result<Vec<Interval>, TextError> {
        let program = Program::new(self.signature.clone());
        let rate = self.rate(&program, &mut self.inputs(&program))?;
        let mut ranges = self.checked.clone();
        self.angles().for_each(|place| ranges[place] = ranges[place] * (rate.known.range + 1.0));
        Ok(ranges)
    }

    /// Bounds the terms that `longer` has and `shorter`, with the same symbols, lacks.
    pub fn distance(&self, longer: &Series, shorter: &Series) -> Option<f64> {
        let rest = longer.try_sub(&shorter.to_ring(longer.ring()).ok()?).ok()?;
        let terms = Terms::new(&rest, &self.signature, &self.scaled_ranges().ok()?);
        let terms = terms.centred(&self.declared(), self.signature.float);
        (!terms.has_lead).then(|| total_size(&terms.items))
    }

    /// For each angle and then each parameter, whether it has a declared range.
    pub(super) fn declared(&self) -> Vec<bool> {
        let places = self.angles().chain(self.signature.places(Role::Fixed));
        places.map(|place| self.domain[place] != Interval::WHOLE).collect()
    }

    /// The places of the angles among the inputs.
    pub fn angles(&self) -> impl Iterator<Item = usize> + Clone {
        self.signature.places(Role::Varying)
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
        let input = |name: &str| program.input(self.signature.place_of(name).unwrap_or(0));
        let excess = Expr::sum(varying.into_iter().chain([Expr::number(constant)]));
        let excess = program.expr(&excess, &input)?.named("slope_minus_1");
        Ok(Tracked::new((-excess / (excess + 1.0)).named("rate"), known))
    }

    /// Lowers `sums`, with sines and cosines whose own errors cost about `trig_budget`.
    pub(super) fn lower(&self, sums: &Sums, trig_budget: f64) -> Result<Summed, TextError> {
        let plain = self.lower_as_they_are(sums, trig_budget)?;
        let Some(scaled) = sums.scaled(self.signature.float) else { return Ok(plain) };
        let scaled = self.lower_as_they_are(&scaled, trig_budget)?;
        let pays = |new: &Summed, old: &Summed| {
            izip!(&new.rounding, &old.rounding).any(|(a, b)| Scaling::pays(a.absolute, b.absolute))
        };
        Ok(if pays(&scaled, &plain) && !pays(&plain, &scaled) { scaled } else { plain })
    }

    /// A huge angle is reduced only roughly, if the ulps of the results cover that. If they do not,
    /// it is reduced exactly. The angle over a slope cannot be had exactly, so there the domain
    /// ends instead, unless it was declared.
    fn lower_as_they_are(&self, sums: &Sums, trig_budget: f64) -> Result<Summed, TextError> {
        let (whole, is_covered) = self.lower_on(&self.domain, Far::Rough, sums, trig_budget)?;
        let limit = |angle| {
            ReducedAngle::limit(self.signature.float) / f64::from(2 * sums.frequency(angle))
        };
        let beyond = self.angles().enumerate().map(|(angle, place)| (place, limit(angle)));
        let beyond =
            beyond.filter(|&(place, limit)| self.domain[place].magnitude() > limit).collect_vec();
        let far = match self.slope.is_none() && beyond.iter().all(|&(_, limit)| limit > 2.0) {
            true if sums.is_long() => Far::Exact,
            true => Far::Detour,
            false => Far::Refused,
        };
        let is_declared = beyond.iter().all(|&(place, _)| self.domain[place] != Interval::WHOLE);
        if is_covered || beyond.is_empty() || (is_declared && far == Far::Refused) {
            return Ok(whole);
        }
        let mut near = self.domain.clone();
        for (place, limit) in beyond {
            let Interval { low, high } = near[place];
            near[place] = Interval::new(low.clamp(-limit, limit), high.clamp(-limit, limit));
        }
        Ok(self.lower_on(&near, far, sums, trig_budget)?.0)
    }

    /// Lowers with the short reduction for angles in `near`. Also says whether the errors that grow
    /// with the angles fit in the ulps of the results.
    fn lower_on(
        &self,
        near: &[Interval],
        far: Far,
        sums: &Sums,
        budget: f64,
    ) -> Result<(Summed, bool), TextError> {
        let (program, float) = (Program::new(self.signature.clone()), self.signature.float);
        if sums.is_long() || sums.is_short() {
            program.pass("reduce");
        }
        let mut rounding = self.inputs(&program);
        let rate = self.rate(&program, &mut rounding)?;
        let reach = |(angle, place): (usize, usize)| {
            let gain = (rate.known.computed() + 1.0) * f64::from(sums.frequency(angle));
            (near[place] * gain).magnitude()
        };
        let reaches = self.angles().enumerate().map(reach).collect_vec();
        let mut lowering =
            Lowering { interface: self, program: &program, sums, rate, budget, rounding };
        let mut evaluate = |is_exact: bool| {
            let reduction =
                |(place, &reach): (usize, &f64)| match reach > ReducedAngle::limit(float) {
                    _ if is_exact && near[place] != self.domain[place] => Reduced::Exactly,
                    true => Reduced::Everywhere,
                    false => Reduced::WithinLimit,
                };
            lowering.results(&self.angles().zip(&reaches).map(reduction).collect_vec())
        };

        let results = evaluate(far == Far::Exact);
        // A declared range that lies wholly past the limit is all the detour's.
        let is_inside =
            izip!(&self.domain, near).all(|(declared, near)| declared.contains(near.low));
        let outputs = match far {
            Far::Exact => guarded(&results, &[&self.domain]),
            _ if is_inside => guarded(&results, &[near]),
            _ => guarded(&results, &[near, &self.domain]),
        };
        let mut routine = Routine::new("eval", Vec::new(), outputs);
        if far == Far::Detour {
            let outputs = guarded(&evaluate(true), &[&self.domain]);
            routine.detour = Some(outputs.iter().map(|output| output.value).collect());
        }

        let is_split = matches!(far, Far::Detour | Far::Exact);
        let mut is_covered = true;
        let mut allowance = |terms: &Terms, rest: Enclosure| {
            let mut total = Allowance::constant(rest.error);
            for (angle, place) in self.angles().enumerate() {
                let (waves, reach) = (sums.waves(terms, angle), reaches[angle]);
                let phase = Phase { float, waves, rate: rate.known, reach, is_split };
                let is_trial = self.checked[place] != self.domain[place];
                let range = if is_trial { self.checked[place] } else { near[place] };
                let must_fold = is_split || self.checked[place] != Interval::WHOLE;
                let so_far = Enclosure::exact(rest.range, float).widened(total.absolute);
                let (own, fits) = phase.allowance(so_far, range, must_fold);
                total.absolute = own.absolute;
                total.per_radian = (Interval::from(total.per_radian) + own.per_radian).high;
                is_covered &= fits;
            }
            total
        };
        let rounding =
            izip!(&sums.results, &results).map(|(terms, r)| allowance(terms, r.1)).collect();
        let operations = program.graph().operations(&routine.results()).total;
        let domain = if is_split { self.domain.clone() } else { near.to_vec() };
        let module = Module::new(&program, vec![routine]);
        Ok((Summed { module, operations, domain, rounding }, is_covered))
    }
}

/// Each result as an output, which is NaN outside any of `domains`.
fn guarded(results: &[(Value<'_>, Enclosure)], domains: &[&[Interval]]) -> Vec<Output> {
    let output = |&(value, _): &(Value<'_>, Enclosure)| {
        let guarded =
            domains.iter().fold(value, |value, domain| value.program().guard(domain, value));
        Output::new("out", "", guarded)
    };
    results.iter().map(output).collect()
}

struct Lowering<'a, 'p> {
    interface: &'a Interface,
    program: &'p Program,
    sums: &'a Sums,
    rate: Tracked<'p>,
    /// What the errors of the sines and cosines may cost.
    budget: f64,
    rounding: Rounding,
}

impl<'p> Lowering<'_, 'p> {
    /// Each result, and what is known of it but for its leading term and the errors of phase.
    fn results(&mut self, reductions: &[Reduced]) -> Vec<(Value<'p>, Enclosure)> {
        let (program, sums) = (self.program, self.sums);
        let (mut angles, mut waves, mut lead) = (Vec::new(), Vec::new(), None);
        for ((angle, place), &reduction) in self.interface.angles().enumerate().zip(reductions) {
            let given = Tracked::new(program.input(place), &mut self.rounding);
            let shift = given.times(self.rate);
            let frequency = f64::from(sums.frequency(angle));
            let reduced =
                ReducedAngle::new(given.value, shift.value.named("shift"), frequency, reduction);
            if sums.is_short() {
                program.pass("sum");
            }
            let symbol = &self.interface.signature.inputs[place].symbol;
            let first = self.wave(reduced, angle);
            let name = format!("{}{symbol}", if frequency == 1.0 { "" } else { "x" });
            if reductions.len() > 1 {
                first.cos.value.renamed(format!("cos_{name}"));
                first.sin.value.renamed(format!("sin_{name}"));
            }
            waves.push(Harmonics::new(&name, first));
            angles.push(given.plus(shift));
            lead = Some((given.value, shift.value));
        }
        if sums.is_long() {
            program.pass("sum1");
        }
        let offset = sums.root.as_ref().map(|root| {
            let mut summation =
                Summation::new(program, &angles, &mut waves, &mut self.rounding, false);
            let offset = summation.sum(root, "");
            waves[0] = Harmonics::new("root", self.turned(waves[0].first(), offset));
            offset
        });
        let mut summation =
            Summation::new(program, &angles, &mut waves, &mut self.rounding, sums.is_long());
        let result = |(number, terms): (usize, &Terms)| {
            let is_alone = sums.results.len() == 1;
            let prefix = if is_alone { String::new() } else { format!("y{}_", number + 1) };
            let mut rest = summation.sum(terms, &prefix);
            let mut value = rest.value;
            if let Some((given, shift)) = lead.filter(|_| terms.has_lead) {
                rest = offset.map_or(rest, |offset| offset.plus(rest));
                value = given + (shift + rest.value);
            }
            (value.named(format!("{prefix}value")), rest.known)
        };
        sums.results.iter().enumerate().map(result).collect()
    }

    /// The cosine and sine of an angle, each no more accurate than its share of the budget needs.
    fn wave(&mut self, reduced: ReducedAngle<'p>, angle: usize) -> Complex<'p> {
        self.rounding.given(reduced.rest, Interval::within(ReducedAngle::radius().high));
        let budget = self.budget / self.interface.angles().count() as f64;
        let [on_sin, on_cos] = self.sums.sensitivities(angle);
        let share = if on_sin > 0.0 && on_cos > 0.0 { 0.75 } else { 1.0 };
        let mut track = |wave: Approximation<'p>| {
            let Tracked { value, known } = Tracked::wave(wave.value, wave.error);
            Tracked { value, known: known.widened(self.rounding.of(wave.unsigned).error) }
        };
        let sin = track(reduced.sin(budget * share / on_sin.max(1e-300)));
        let left = (budget - sin.known.error * on_sin).max(budget / 4.0);
        Complex { sin, cos: track(reduced.cos(left / on_cos.max(1e-300))) }
    }

    /// The cosine and sine of the root, from those of the given angle and the root's `offset`.
    fn turned(&mut self, wave: Complex<'p>, offset: Tracked<'p>) -> Complex<'p> {
        let frequency = self.program.constant(&integer(self.sums.frequency(0)));
        let turn = offset.times(Tracked::new(frequency, &mut self.rounding));
        self.program.section("Turn by the root's small offset from the angle.");
        let radius = turn.known.computed().magnitude().min(LARGEST_TURN);
        let radius = ratio((radius * 65536.0) as i64 + 1, 65536);
        let small = SmallAngle { angle: turn.value.named("offset"), radius };
        let tolerance = self.budget / 4.0 / self.sums.sensitivities(0)[0].max(1e-300);
        // The computed offset is taken as exact here. Its error moves a sine by no more than itself.
        let mut rounding = Rounding::default();
        rounding.given(small.angle, Interval::within(Interval::from(&small.radius).high));
        let [cos, sin] = [small.cos(tolerance), small.sin(tolerance)]
            .map(|(value, error)| Tracked { value, known: rounding.of(value).widened(error) });
        let zero = Tracked::new(turn.value.constant(0.0), &mut rounding);
        let product = Complex { cos, sin }.mul_add(wave, Complex { cos: zero, sin: zero });
        let is_small = turn.known.computed().magnitude() <= LARGEST_TURN;
        let slip = if is_small { turn.known.error } else { f64::INFINITY };
        let part = |part: Tracked<'p>, name| {
            Tracked::wave(part.value.named(name), part.known.widened(slip).error)
        };
        Complex { cos: part(product.cos, "cos_root"), sin: part(product.sin, "sin_root") }
    }
}
