//! Powers of two that bring a polynomial's variables near to 1.
//!
//! Each coefficient then has about the size of its term, so nothing overflows or underflows unless
//! the term itself does. No digit changes.

use std::f64::consts::SQRT_2;

use itertools::izip;
use num_rational::BigRational;

use crate::compiler::ir::Value;
use crate::number::{Float, Interval, two_to};

/// A longer power of two would be slow to compute with.
const WIDEST_SPAN: u64 = 1 << 14;

/// For each variable, the exponent of its unit.
#[derive(Clone, Debug)]
pub(crate) struct Scaling {
    exponents: Vec<i32>,
    float: Float,
}

/// The exponent of the power of two that is nearest to a positive float.
fn exponent(size: f64) -> i32 {
    ((size * SQRT_2).min(f64::MAX).to_bits() >> 52) as i32 - 1023
}

impl Scaling {
    pub fn new(ranges: &[Interval], float: Float) -> Self {
        let most = exponent(float.largest()) - 2;
        let of = |range: &Interval| match range.magnitude() {
            0.0 | f64::INFINITY => 0,
            size => exponent(size).clamp(-most, most),
        };
        Self { exponents: ranges.iter().map(of).collect(), float }
    }

    fn shifts(&self, powers: impl IntoIterator<Item = u32>) -> impl Iterator<Item = i32> {
        izip!(powers, &self.exponents).map(|(power, exponent)| power as i32 * exponent)
    }

    /// The most binary orders from 1 that a product of some of a term's factors can be.
    fn span(&self, powers: impl IntoIterator<Item = u32>, factor: &BigRational) -> u64 {
        let own = factor.numer().bits().abs_diff(factor.denom().bits());
        own + self.shifts(powers).map(|shift| u64::from(shift.unsigned_abs())).sum::<u64>()
    }

    /// Whether a term may come near the ends of the float type, and no term is too far past them.
    pub fn suits<'a, P: IntoIterator<Item = u32>>(
        &self,
        terms: impl IntoIterator<Item = (P, &'a BigRational)>,
    ) -> bool {
        let widest = terms.into_iter().map(|(powers, factor)| self.span(powers, factor)).max();
        let room = exponent(self.float.largest()) as u64 - u64::from(self.float.bits());
        widest.is_some_and(|span| (room..WIDEST_SPAN).contains(&span))
    }

    /// The coefficient of a term, in the scaled variables.
    pub fn coefficient(
        &self,
        powers: impl IntoIterator<Item = u32>,
        factor: &BigRational,
    ) -> BigRational {
        factor * two_to(self.shifts(powers).sum())
    }

    /// What the variable at `place` is multiplied by.
    pub fn factor(&self, place: usize) -> BigRational {
        two_to(-self.exponents[place])
    }

    pub fn variable<'p>(&self, place: usize, value: Value<'p>) -> Value<'p> {
        value * &self.factor(place)
    }

    /// Whether the bound on rounding that scaling gives is worth its operations.
    pub fn pays(scaled: f64, plain: f64) -> bool {
        4.0 * scaled < plain
    }
}
