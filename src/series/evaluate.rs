//! The value of a series, in any arithmetic.
//!
//! The work comes in three stages, so that a caller with many points repeats only the last: the
//! coefficients are rounded, the parameters give each wave its amplitude, and the waves are summed.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_rational::BigRational;

use super::table::SIN;
use super::{Series, SeriesError};
use crate::number::{Function, Scalar, integer};

impl Series {
    /// The value at a point, in doubles. Every symbol that appears in a term needs a value.
    pub fn evaluate(&self, values: &[(&str, f64)]) -> Result<f64, SeriesError> {
        let symbols = self.ring.symbols();
        let mut point = vec![None; symbols.len()];
        for &(name, value) in values {
            point[self.ring.field(name)?].get_or_insert(value);
        }
        let is_missing = |&field: &usize| point[field].is_none() && self.depends_on(field);
        if let Some(field) = (0..symbols.len()).find(is_missing) {
            return Err(SeriesError::NoValue(symbols[field].clone()));
        }
        let point = point.into_iter().map(Option::unwrap_or_default).collect_vec();
        let (parameters, angles) = point.split_at(self.ring.parameters().len());
        Ok(self.numeric(&0.0).fix(parameters).at(angles))
    }

    /// Whether this symbol stands in any term.
    pub(crate) fn has(&self, symbol: &str) -> bool {
        self.ring.field(symbol).is_ok_and(|field| self.depends_on(field))
    }

    /// Whether the symbol in `field` stands in any term.
    fn depends_on(&self, field: usize) -> bool {
        let multiplier = self.ring.multiplier_field(field).unwrap_or(field);
        self.table.keys().any(|key| key[field] != 0 || key[multiplier] != 0)
    }

    /// The series with its coefficients in the arithmetic of `like`.
    pub(crate) fn numeric<T: Scalar>(&self, like: &T) -> Numeric<T> {
        let (parameters, angles) = (self.ring.parameters().len(), self.ring.angles().len());
        let mut places = BTreeMap::new();
        let mut amplitudes = BTreeMap::<_, Vec<_>>::new();
        for term in self.terms() {
            let place = |power| {
                let next = places.len();
                *places.entry(power).or_insert(next)
            };
            let powers = nonzero(&term.key[..parameters]).map(place).collect();
            let coefficient = like.constant(&term.coefficient());
            amplitudes.entry(&term.key[parameters..]).or_default().push((coefficient, powers));
        }
        let wave = |(key, amplitude): (&[i32], _)| Wave {
            amplitude,
            bare: nonzero(&key[..angles]).map(|(angle, n)| (angle, integer(n))).collect(),
            multipliers: nonzero(&key[angles..2 * angles])
                .map(|(angle, k)| (angle, like.constant(&integer(k))))
                .collect(),
            function: if key[2 * angles] == SIN { Function::Sin } else { Function::Cos },
        };
        let powers = places.into_iter().sorted_by_key(|&(_, place)| place);
        Numeric {
            zero: like.constant(&integer(0)),
            powers: powers.map(|((parameter, n), _)| (parameter, integer(n))).collect(),
            waves: amplitudes.into_iter().map(wave).collect(),
        }
    }
}

fn nonzero(fields: &[i32]) -> impl Iterator<Item = (usize, i32)> {
    fields.iter().copied().enumerate().filter(|&(_, field)| field != 0)
}

/// A series with rounded coefficients.
pub(crate) struct Numeric<T> {
    zero: T,
    /// Each power of a parameter that some term holds.
    powers: Vec<(usize, BigRational)>,
    waves: Vec<Wave<T>>,
}

/// The terms that depend on the angles in the same way.
struct Wave<T> {
    /// Each term's coefficient, and the places of its factors in [`Numeric::powers`].
    amplitude: Vec<(T, Vec<usize>)>,
    bare: Vec<(usize, BigRational)>,
    multipliers: Vec<(usize, T)>,
    function: Function,
}

impl<T: Scalar> Numeric<T> {
    /// How many sines and cosines one point takes, at most.
    #[cfg(feature = "map")]
    pub(crate) fn wave_count(&self) -> usize {
        self.waves.len()
    }

    /// The function of the angles alone, for a value of each of the ring's parameters.
    pub(crate) fn fix(&self, parameters: &[T]) -> Waves<'_, T> {
        let powers = self.powers.iter().map(|(place, n)| parameters[*place].power(n)).collect_vec();
        let term = |(coefficient, places): &(T, Vec<usize>)| {
            places.iter().fold(coefficient.clone(), |product, &place| product.times(&powers[place]))
        };
        let amplitudes = self.waves.iter().map(|wave| self.sum(wave.amplitude.iter().map(term)));
        Waves { series: self, amplitudes: amplitudes.collect() }
    }

    /// From the end: high orders and harmonics come last, and the small terms are added first.
    fn sum(&self, terms: impl DoubleEndedIterator<Item = T>) -> T {
        terms.rfold(self.zero.clone(), |sum, term| sum.plus(&term))
    }
}

/// A series whose parameters have values.
pub(crate) struct Waves<'a, T> {
    series: &'a Numeric<T>,
    amplitudes: Vec<T>,
}

impl<T: Scalar> Waves<'_, T> {
    /// The value, for a value of each of the ring's angles.
    pub(crate) fn at(&self, angles: &[T]) -> T {
        let value = |(wave, amplitude): (&Wave<T>, &T)| {
            let multiples = wave.multipliers.iter().map(|(place, k)| angles[*place].times(k));
            let harmonic = multiples.reduce(|a, b| a.plus(&b)).map(|x| x.apply(wave.function));
            let factors =
                wave.bare.iter().map(|(place, n)| angles[*place].power(n)).chain(harmonic);
            factors.fold(amplitude.clone(), |product, factor| product.times(&factor))
        };
        self.series.sum(self.series.waves.iter().zip(&self.amplitudes).map(value))
    }
}
