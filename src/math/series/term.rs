//! A view of one term of a series.

use std::fmt;

use dashu_int::{IBig, UBig};
use num_rational::BigRational;

use super::trig::{SIN, Trig};
use super::{Series, integer};

/// Coefficient × powers × sine or cosine of Σ multiplier·angle.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    series: &'a Series,
    pub(super) key: &'a [i32],
    numerator: &'a IBig,
}

impl Series {
    /// The terms in canonical order: ascending by the powers of the parameters as declared, then
    /// by those of the bare angles, then by the multipliers, with the cosine before the sine.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = Term<'_>> {
        self.table.iter().map(|(key, numerator)| Term { series: self, key, numerator })
    }

    /// The value, if the series is a number.
    pub fn to_rational(&self) -> Option<BigRational> {
        let is_number = self.table.magnitudes() == 0;
        is_number.then(|| self.terms().next().map(|term| term.coefficient()).unwrap_or_default())
    }
}

impl<'a> Term<'a> {
    /// The coefficient: in lowest terms, and never zero.
    pub fn coefficient(&self) -> BigRational {
        integer::join(&self.fraction())
    }

    pub(super) fn fraction(&self) -> (IBig, UBig) {
        integer::cancel(self.numerator, &self.series.denominator)
    }

    /// The powers that are not zero, of parameters and then of bare angles, as declared.
    pub fn signed_powers(&self) -> impl Iterator<Item = (&'a str, i32)> + Clone + use<'a> {
        named(self.series.ring.symbols(), self.key)
    }

    /// The power of a parameter or bare angle; 0 if the term has none.
    pub fn signed_power(&self, symbol: &str) -> i32 {
        self.signed_powers().find(|&(name, _)| name == symbol).map_or(0, |(_, power)| power)
    }

    /// The positive ones of [`Self::signed_powers`]: all of them, unless the series
    /// [has negative powers](Series::has_negative_powers).
    pub fn powers(&self) -> impl Iterator<Item = (&'a str, u32)> + Clone + use<'a> {
        self.signed_powers().filter_map(|(name, power)| Some((name, power.try_into().ok()?)))
    }

    /// [`Self::signed_power`] if that is positive, or else 0.
    pub fn power(&self, symbol: &str) -> u32 {
        self.signed_power(symbol).try_into().unwrap_or(0)
    }

    /// The sum of the small parameters' powers.
    pub fn degree(&self) -> u32 {
        self.series.ring.small().degree(self.key)
    }

    /// Sine or cosine.
    pub fn trig(&self) -> Trig {
        if self.key.last() == Some(&SIN) { Trig::Sin } else { Trig::Cos }
    }

    /// The multipliers that are not zero, as the angles were declared. The first is positive.
    pub fn multipliers(&self) -> impl Iterator<Item = (&'a str, i32)> + Clone + use<'a> {
        let ring = &self.series.ring;
        named(ring.angles(), &self.key[ring.multiplier_fields()])
    }

    /// The multiplier of an angle; 0 if the term has none.
    pub fn multiplier(&self, angle: &str) -> i32 {
        self.multipliers().find(|&(name, _)| name == angle).map_or(0, |(_, k)| k)
    }
}

fn named<'a>(
    names: &'a [String],
    fields: &'a [i32],
) -> impl Iterator<Item = (&'a str, i32)> + Clone {
    names.iter().map(String::as_str).zip(fields.iter().copied()).filter(|&(_, field)| field != 0)
}

impl fmt::Debug for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.series.filter(|key| key == self.key))
    }
}
