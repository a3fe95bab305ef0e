//! The sum of a series' terms as operations, with its rounding error.
//!
//! The coefficient of wave k is split as m_k·α_k, where m_k is the largest monomial that divides it
//! and all later ones. The recurrences then step by m_(k+1)/m_k (for Kepler's equation, by e), and
//! no high power of a parameter is ever formed.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::terms::{Basis, Terms};
use crate::bound::{Enclosure, Rounding};
use crate::number::Interval;
use crate::program::{Monomial, Polynomial, Value};
use crate::series::Trig;

/// A value of the program, and what is known of it.
#[derive(Clone, Copy)]
pub(super) struct Tracked<'p> {
    pub value: Value<'p>,
    pub known: Enclosure,
}

impl<'p> Tracked<'p> {
    pub fn new(value: Value<'p>, rounding: &mut Rounding) -> Self {
        Self { value, known: rounding.of(value) }
    }

    pub fn plus(self, other: Self) -> Self {
        Self { value: self.value + other.value, known: self.known + other.known }
    }

    pub fn times(self, other: Self) -> Self {
        Self { value: self.value * other.value, known: self.known * other.known }
    }

    fn mul_add(self, factor: Self, addend: Self) -> Self {
        let value = self.value.mul_add(factor.value, addend.value);
        Self { value, known: self.known * factor.known + addend.known }
    }
}

/// What the terms are functions of.
pub(super) struct Summation<'a, 'p> {
    pub parameters: &'a [Value<'p>],
    /// The given angle over the slope.
    pub angle: Tracked<'p>,
    pub sin: Tracked<'p>,
    pub cos: Tracked<'p>,
    pub rounding: &'a mut Rounding,
}

/// One wave's α_k, its m_k, and the step m_(k+1)/m_k.
struct Step<'p> {
    alpha: Tracked<'p>,
    scale: Monomial,
    ratio: Tracked<'p>,
}

impl<'p> Summation<'_, 'p> {
    pub fn sum(&mut self, terms: &Terms) -> Tracked<'p> {
        let mut waves: BTreeMap<(u32, Trig), BTreeMap<u32, Polynomial>> = BTreeMap::new();
        for term in &terms.items {
            let wave = waves.entry((term.shape.secular, term.shape.trig)).or_default();
            wave.entry(term.shape.index)
                .or_default()
                .add_term(&term.shape.powers, &term.coefficient);
        }
        let highest = waves.keys().map(|&(secular, _)| secular).max().unwrap_or(0);
        let mut total = self.constant(0.0);
        for secular in (0..=highest).rev() {
            let mut factor = self.constant(0.0);
            for trig in [Trig::Sin, Trig::Cos] {
                if let Some(coefficients) = waves.get(&(secular, trig)) {
                    factor = factor.plus(self.waves(coefficients, trig, terms.basis));
                }
            }
            total = total.mul_add(self.angle, factor);
        }
        total
    }

    fn constant(&mut self, value: f64) -> Tracked<'p> {
        Tracked::new(self.angle.value.constant(value), self.rounding)
    }

    fn monomial(&mut self, powers: &[u32]) -> Tracked<'p> {
        Tracked::new(self.angle.value.program().monomial(powers, self.parameters), self.rounding)
    }

    /// The steps of the recurrence, from the highest wave down to wave `first`.
    fn steps(&mut self, coefficients: &BTreeMap<u32, Polynomial>, first: u32) -> Vec<Step<'p>> {
        let program = self.angle.value.program();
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
            let alpha = program.polynomial(&polynomial.divided(&scale), self.parameters);
            let name = format!("{}{index}", if first == 1 { 'a' } else { 'b' });
            let alpha = Tracked::new(alpha.named(name), self.rounding);
            steps.push(Step { alpha, ratio: self.monomial(&ratio), scale });
        }
        steps
    }

    fn waves(
        &mut self,
        terms: &BTreeMap<u32, Polynomial>,
        trig: Trig,
        basis: Basis,
    ) -> Tracked<'p> {
        let steps = self.steps(terms, u32::from(trig == Trig::Sin));
        let mut factor = self.monomial(&steps[steps.len() - 1].scale);
        let program = factor.value.program();
        let (sum, perturbation) = match basis {
            Basis::Powers => {
                program.section("Sum the waves as a polynomial in the cosine.");
                let cos = self.cos;
                let horner = |sum: Tracked<'p>, step: &Step<'p>| {
                    sum.mul_add(step.ratio.times(cos), step.alpha)
                };
                (steps[1..].iter().fold(steps[0].alpha, horner), 0.0)
            }
            Basis::Harmonics => {
                program.section("Sum the harmonics by Clenshaw's recurrence.");
                self.clenshaw(&steps, trig)
            }
        };
        if trig == Trig::Sin {
            factor = factor.times(self.sin);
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
        let (zero, two) = (self.constant(0.0), self.constant(2.0));
        let (mut next, mut after, mut next_ratio) = (zero, zero, zero);
        let (mut plain, mut weighted, mut error) = (Interval::ZERO, Interval::ZERO, Interval::ZERO);
        for (place, step) in steps.iter().enumerate() {
            // The sum of cosines ends with b_0 = a_0 + cos·b_1 - b_2.
            let is_last_cosine = trig == Trig::Cos && place + 1 == steps.len();
            let twice = if is_last_cosine { step.ratio } else { two.times(step.ratio) };
            let both = step.ratio.times(next_ratio);
            let both = Tracked { value: -both.value, known: -both.known };
            let now = next.mul_add(twice.times(self.cos), after.mul_add(both, step.alpha));

            let (slip, ratio) = (now.known.error, step.ratio.known.range.abs());
            plain = step.alpha.known.range.abs() + slip + ratio * plain;
            weighted = plain + ratio * weighted;
            error = ratio * error + slip;
            let known = Enclosure::exact(Interval::within(weighted.high), now.value.float());
            (after, next, next_ratio) = (next, Tracked { known, ..now }, step.ratio);
        }
        // The computed sine multiplies the changes too, and |sin ky/sin y| ≤ k.
        let spread = Interval::from(self.sin.known.error) * steps.len() as f64 + 1.0;
        let scale = self.monomial(&steps[steps.len() - 1].scale).known.range.abs();
        (next, (error * spread * scale).high)
    }
}
