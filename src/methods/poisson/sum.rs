//! The sum of a series' terms as operations, with its rounding error.
//!
//! In one angle, the coefficient of wave k is split as m_k·α_k, where m_k is the largest monomial
//! that divides it and all later ones. The recurrences then step by m_(k+1)/m_k (for Kepler's
//! equation, by e), and no high power of a parameter is ever formed.
//!
//! In several, the series is the real part of Σ z_1^i (Σ z_2^j (...)), where z is exp(i·angle) and
//! a sine's coefficient is imaginary. Each term then costs two multiply-adds.

use std::collections::BTreeMap;

use itertools::{Itertools, chain};
use num_traits::Zero;

use super::harmonics::Harmonics;
use super::terms::{Basis, Term, Terms, Text};
use super::tracked::{Complex, Tracked};
use super::typed;
use crate::compiler::functions::{Monomial, Polynomial};
use crate::compiler::ir::{Program, Role, Value};
use crate::compiler::rounding::{Enclosure, Rounding};
use crate::number::{Interval, exact};
use crate::series::Trig;

/// A long sum begins a new pass after about this many operations.
const PASS_LENGTH: usize = 400;

/// What the terms are functions of.
pub(super) struct Summation<'a, 'p> {
    program: &'p Program,
    /// The bare angles, as the series has them: over the slope, if there is one.
    angles: &'a [Tracked<'p>],
    waves: &'a mut [Harmonics<'p>],
    rounding: &'a mut Rounding,
    /// The bare angles as the present series has them: from their origins, and in their units.
    offsets: Vec<Tracked<'p>>,
    /// Likewise the parameters, then the reciprocals of those that the present series divides by.
    variables: Vec<Value<'p>>,
    /// What the names of its coefficients start with.
    prefix: String,
    /// Whether to cut the sums into passes.
    is_long: bool,
}

/// One wave's α_k, its m_k, and the step m_(k+1)/m_k.
struct Step<'p> {
    alpha: Tracked<'p>,
    scale: Monomial,
    ratio: Tracked<'p>,
}

impl<'a, 'p> Summation<'a, 'p> {
    pub fn new(
        program: &'p Program,
        angles: &'a [Tracked<'p>],
        waves: &'a mut [Harmonics<'p>],
        rounding: &'a mut Rounding,
        is_long: bool,
    ) -> Self {
        let (offsets, variables, prefix) = Default::default();
        Self { program, angles, waves, rounding, offsets, variables, prefix, is_long }
    }

    /// All but the leading term. The names of the coefficients start with `prefix`.
    pub fn sum(&mut self, terms: &Terms, prefix: &str) -> Tracked<'p> {
        let places = self.program.signature().places(Role::Fixed);
        let parameters = places.map(|place| self.program.input(place)).collect_vec();
        let reciprocals = terms.divisors.iter().map(|&place| 1.0 / parameters[place]);
        let angles = self.angles.iter().map(|angle| angle.value);
        let inputs = chain!(angles, parameters.iter().copied(), reciprocals).collect_vec();
        let variable = |(place, input): (usize, Value<'p>)| {
            let offset = match &terms.origins[place] {
                origin if origin.is_zero() => input,
                origin => {
                    self.program.section("The offsets from a point by the domain.");
                    input.offset(origin).named("offset")
                }
            };
            terms.scaling.as_ref().map_or(offset, |scaling| scaling.variable(place, offset))
        };
        let mut variables = inputs.into_iter().enumerate().map(variable).collect_vec();
        self.variables = variables.split_off(self.angles.len());
        let track =
            |(value, &angle): (Value<'p>, &Tracked<'p>)| match value.id() == angle.value.id() {
                true => angle,
                false => Tracked::new(value, self.rounding),
            };
        self.offsets = variables.into_iter().zip(self.angles).map(track).collect();
        prefix.clone_into(&mut self.prefix);
        match &terms.text {
            Some(text) => self.typed(text, &terms.items),
            None => self.secular(&terms.items.iter().collect_vec(), 0, terms.basis),
        }
    }

    /// The operations of `text`, in which a symbol stands for each of `waves`.
    fn typed(&mut self, text: &Text, waves: &[Term]) -> Tracked<'p> {
        self.program.section("The sines and cosines of the expression.");
        let wave = |(term, &range): (&Term, &Interval)| {
            let Tracked { value, known } = self.products(&[term], 0).cos;
            self.rounding
                .assume(value, Enclosure::exact(range, value.float()).widened(known.error));
            value
        };
        let waves = waves.iter().zip(&text.waves).map(wave).collect_vec();
        self.program.section("The expression, as it was typed.");
        let value =
            typed::lowered(self.program, &text.expr, &waves).expect("it was lowered before");
        Tracked::new(value, self.rounding)
    }

    /// Horner's rule in each bare angle from `angle` on.
    fn secular(&mut self, terms: &[&Term], angle: usize, basis: Basis) -> Tracked<'p> {
        if angle == self.angles.len() {
            return self.periodic(terms, basis);
        }
        let by_power = terms.iter().copied().into_group_map_by(|term| term.shape.secular[angle]);
        let highest = by_power.keys().copied().max().unwrap_or(0);
        (0..=highest).rev().fold(self.constant(0.0), |total, power| {
            let factor =
                self.secular(by_power.get(&power).map_or(&[], Vec::as_slice), angle + 1, basis);
            total.mul_add(self.offsets[angle], factor)
        })
    }

    fn periodic(&mut self, terms: &[&Term], basis: Basis) -> Tracked<'p> {
        if basis == Basis::Products {
            let sorted = terms.iter().copied().sorted_by_key(|term| &term.shape.multipliers);
            self.section();
            return self.products(&sorted.collect_vec(), 0).cos;
        }
        let mut total = self.constant(0.0);
        for trig in [Trig::Sin, Trig::Cos] {
            let mut coefficients: BTreeMap<u32, Polynomial> = BTreeMap::new();
            for Term { shape, coefficient, .. } in terms.iter().filter(|t| t.shape.trig == trig) {
                coefficients.entry(shape.index()).or_default().add_term(&shape.powers, coefficient);
            }
            if !coefficients.is_empty() {
                total = total.plus(self.recurrence(&coefficients, trig, basis));
            }
        }
        total
    }

    fn section(&self) {
        let has_waves = !self.waves.is_empty();
        self.program.section(if has_waves {
            "Sum the waves, angle by angle."
        } else {
            "Horner's rule."
        });
    }

    /// The complex sum of `terms`, which are sorted and agree in the angles before `angle`.
    fn products(&mut self, terms: &[&Term], angle: usize) -> Complex<'p> {
        if angle == self.waves.len() {
            let [cos, sin] = [Trig::Cos, Trig::Sin].map(|trig| self.coefficient(terms, trig));
            return Complex { cos, sin: -sin };
        }
        let multiple = |term: &Term| term.shape.multipliers[angle];
        let mut groups = terms.chunk_by(|a, b| multiple(a) == multiple(b)).collect_vec();
        // High multiples tend to be small, and are added first.
        groups.sort_by_key(|group| std::cmp::Reverse(multiple(group[0]).abs()));
        let zero = self.constant(0.0);
        groups.into_iter().fold(Complex { cos: zero, sin: zero }, |total, group| {
            if self.is_long && self.program.pass_length() > PASS_LENGTH {
                let number = self.program.graph().passes.len();
                self.program.pass(format!("sum{number}"));
                self.section();
                total.cos.value.named("real_sum");
                total.sin.value.named("imaginary_sum");
            }
            let inner = self.products(group, angle + 1);
            match multiple(group[0]) {
                0 => Complex { cos: total.cos.plus(inner.cos), sin: total.sin.plus(inner.sin) },
                k => self.waves[angle].of(k).mul_add(inner, total),
            }
        })
    }

    /// The factor of one wave.
    fn coefficient(&mut self, terms: &[&Term], trig: Trig) -> Tracked<'p> {
        let mut polynomial = Polynomial::default();
        for term in terms.iter().filter(|term| term.shape.trig == trig) {
            polynomial.add_term(&term.shape.powers, &term.coefficient);
        }
        let multipliers = terms.first().into_iter().flat_map(|term| &term.shape.multipliers);
        let place = multipliers.map(|k| k.to_string().replace('-', "m")).join("_");
        let name = format!("{}{}{place}", self.prefix, if trig == Trig::Sin { 'a' } else { 'b' });
        let value = self.program.polynomial(&polynomial, &self.variables);
        Tracked::new(value.named(name), self.rounding)
    }

    fn constant(&mut self, value: f64) -> Tracked<'p> {
        Tracked::new(self.program.constant(&exact(value)), self.rounding)
    }

    fn monomial(&mut self, powers: &[u32]) -> Tracked<'p> {
        Tracked::new(self.program.monomial(powers, &self.variables), self.rounding)
    }

    /// The steps of the recurrence, from the highest wave down to wave `first`.
    fn steps(&mut self, coefficients: &BTreeMap<u32, Polynomial>, first: u32) -> Vec<Step<'p>> {
        let program = self.program;
        program.section("The coefficient of each wave, without the factor that later ones share.");
        let (mut steps, nothing) = (Vec::<Step>::new(), Polynomial::default());
        for index in (first..=coefficients.keys().copied().max().unwrap_or(first)).rev() {
            let polynomial = coefficients.get(&index).unwrap_or(&nothing);
            let later = steps.last().map(|step| &step.scale);
            let scale = (polynomial.terms().map(|(powers, _)| powers).chain(later).cloned())
                .reduce(|a, b| a.iter().zip(b).map(|(&a, b)| a.min(b)).collect())
                .unwrap_or_default();
            let ratio =
                later.unwrap_or(&scale).iter().zip(&scale).map(|(a, b)| a - b).collect_vec();
            let alpha = program.polynomial(&polynomial.divided(&scale), &self.variables);
            let name = format!("{}{}{index}", self.prefix, if first == 1 { 'a' } else { 'b' });
            let alpha = Tracked::new(alpha.named(name), self.rounding);
            steps.push(Step { alpha, ratio: self.monomial(&ratio), scale });
        }
        steps
    }

    /// The sines or the cosines of a series in one angle.
    fn recurrence(
        &mut self,
        terms: &BTreeMap<u32, Polynomial>,
        trig: Trig,
        basis: Basis,
    ) -> Tracked<'p> {
        let steps = self.steps(terms, u32::from(trig == Trig::Sin));
        let mut factor = self.monomial(&steps[steps.len() - 1].scale);
        let (program, Complex { cos, sin }) = (self.program, self.waves[0].first());
        let (sum, perturbation) = match basis {
            Basis::Powers => {
                program.section("Sum the waves as a polynomial in the cosine.");
                let horner = |sum: Tracked<'p>, step: &Step<'p>| {
                    sum.mul_add(step.ratio.times(cos), step.alpha)
                };
                (steps[1..].iter().fold(steps[0].alpha, horner), 0.0)
            }
            Basis::Harmonics | Basis::Products => {
                program.section("Sum the harmonics by Clenshaw's recurrence.");
                self.clenshaw(&steps, trig)
            }
        };
        if trig == Trig::Sin {
            factor = factor.times(sin);
        }
        let Tracked { value, known } = factor.times(sum);
        Tracked { value, known: known.widened(perturbation) }
    }

    /// The last value of the recurrence, and the error that its steps put into the whole sum.
    ///
    /// Plain propagation would grow exponentially. But an error made at step k acts as a change of
    /// the coefficient of harmonic k, and so reaches the sum multiplied by a sine or cosine only.
    /// Each value is therefore taken as exact, within Σ_j (j - k + 1)·|α_j|·m_j/m_k.
    fn clenshaw(&mut self, steps: &[Step<'p>], trig: Trig) -> (Tracked<'p>, f64) {
        let Complex { cos, sin } = self.waves[0].first();
        let (zero, two) = (self.constant(0.0), self.constant(2.0));
        let (mut next, mut after, mut next_ratio) = (zero, zero, zero);
        let (mut plain, mut weighted, mut error) = (Interval::ZERO, Interval::ZERO, Interval::ZERO);
        for (place, step) in steps.iter().enumerate() {
            // The sum of cosines ends with b_0 = a_0 + cos·b_1 - b_2.
            let is_last_cosine = trig == Trig::Cos && place + 1 == steps.len();
            let twice = if is_last_cosine { step.ratio } else { two.times(step.ratio) };
            let both = -step.ratio.times(next_ratio);
            let now = next.mul_add(twice.times(cos), after.mul_add(both, step.alpha));

            let (slip, ratio) = (now.known.error, step.ratio.known.range.abs());
            plain = step.alpha.known.range.abs() + slip + ratio * plain;
            weighted = plain + ratio * weighted;
            error = ratio * error + slip;
            let known = Enclosure::exact(Interval::within(weighted.high), now.value.float());
            (after, next, next_ratio) = (next, Tracked { known, ..now }, step.ratio);
        }
        // The computed sine multiplies the changes too, and |sin ky/sin y| ≤ k.
        let spread = Interval::from(sin.known.error) * steps.len() as f64 + 1.0;
        let scale = self.monomial(&steps[steps.len() - 1].scale).known.range.abs();
        (next, (error * spread * scale).high)
    }
}
