//! The value of a series, in any arithmetic.
//!
//! The work comes in three stages, so that a caller with many points repeats only the last: the
//! coefficients are rounded, the parameters give each wave its amplitude, and the waves are summed.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use itertools::Itertools;
use num_rational::BigRational;

use super::trig::SIN;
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
            let powers = nonzero(&term.key[..parameters]).map(|n| place(&mut places, n)).collect();
            let coefficient = like.constant(&term.coefficient());
            amplitudes.entry(&term.key[parameters..]).or_default().push((coefficient, powers));
        }
        let mut multiples = BTreeMap::new();
        let wave = |(key, amplitude): (&[i32], _)| Wave {
            amplitude,
            bare: nonzero(&key[..angles]).map(|(angle, n)| (angle, integer(n))).collect(),
            multiples: nonzero(&key[angles..2 * angles])
                .map(|k| place(&mut multiples, k))
                .collect(),
            function: if key[2 * angles] == SIN { Function::Sin } else { Function::Cos },
        };
        Numeric {
            zero: like.constant(&integer(0)),
            waves: amplitudes.into_iter().map(wave).collect(),
            powers: listed(places).map(|(parameter, n)| (parameter, integer(n))).collect(),
            multiples: listed(multiples).map(|(i, k)| (i, like.constant(&integer(k)))).collect(),
        }
    }
}

/// The place of `item` among those that `places` has been given.
fn place(places: &mut BTreeMap<(usize, i32), usize>, item: (usize, i32)) -> usize {
    let next = places.len();
    *places.entry(item).or_insert(next)
}

fn listed(places: BTreeMap<(usize, i32), usize>) -> impl Iterator<Item = (usize, i32)> {
    places.into_iter().sorted_by_key(|&(_, place)| place).map(|(item, _)| item)
}

fn nonzero(fields: &[i32]) -> impl Iterator<Item = (usize, i32)> {
    fields.iter().copied().enumerate().filter(|&(_, field)| field != 0)
}

/// A series with rounded coefficients.
pub(crate) struct Numeric<T> {
    zero: T,
    /// Each power of a parameter that some term holds.
    powers: Vec<(usize, BigRational)>,
    /// Each multiple of an angle that some wave holds.
    multiples: Vec<(usize, T)>,
    waves: Vec<Wave<T>>,
}

/// The terms that depend on the angles in the same way.
struct Wave<T> {
    /// Each term's coefficient, and the places of its factors in [`Numeric::powers`].
    amplitude: Vec<(T, Vec<usize>)>,
    bare: Vec<(usize, BigRational)>,
    /// The places of its argument's terms in [`Numeric::multiples`].
    multiples: Vec<usize>,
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
        let multiples = self.series.multiples.iter().map(|(place, k)| angles[*place].times(k));
        let multiples = multiples.map(|angle| (angle, OnceCell::new())).collect_vec();
        // Many angles make far more waves than multiples, so a sum goes by the addition theorem.
        let turn = |&place: &usize| {
            let (angle, known) = &multiples[place];
            known.get_or_init(|| [Function::Cos, Function::Sin].map(|f| angle.apply(f))).clone()
        };
        let add = |[c, s]: [T; 2], [d, t]: [T; 2]| {
            [c.times(&d).plus(&s.times(&t).negated()), s.times(&d).plus(&c.times(&t))]
        };
        let value = |(wave, amplitude): (&Wave<T>, &T)| {
            let harmonic = match wave.multiples[..] {
                [only] => Some(multiples[only].0.apply(wave.function)),
                _ => (wave.multiples.iter().map(turn).reduce(add))
                    .map(|[cos, sin]| if wave.function == Function::Sin { sin } else { cos }),
            };
            let factors =
                wave.bare.iter().map(|(place, n)| angles[*place].power(n)).chain(harmonic);
            factors.fold(amplitude.clone(), |product, factor| product.times(&factor))
        };
        self.series.sum(self.series.waves.iter().zip(&self.amplitudes).map(value))
    }
}
