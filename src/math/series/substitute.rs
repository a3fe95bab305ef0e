//! Series for symbols, and series from one ring to another.

use std::collections::BTreeMap;
use std::mem::take;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::table::Table;
use super::trig::{COS, SIN, turned};
use super::{Ring, Series, SeriesError};
use crate::number::integer;

impl Series {
    /// Replaces symbols by series, all at once.
    ///
    /// An angle inside a sine or cosine takes a value that [`Self::sin_cos`] accepts. A small
    /// parameter takes a value that is as small as itself, so that dropped terms stay dropped, or
    /// one free of small parameters, at which the truncated polynomial is evaluated.
    pub fn substitute(&self, values: &[(&str, &Self)]) -> Result<Self, SeriesError> {
        if let Some(name) = values.iter().map(|&(name, _)| name).duplicates().next() {
            return Err(SeriesError::DeclaredTwice(name.into()));
        }
        let mut fields = Vec::new();
        for &(name, value) in values {
            let field = self.ring.field(name)?;
            if self.ring.order(field).map_or(Ok(false), |order| value.brings_back(order))? {
                return Err(SeriesError::LostOrders(name.into()));
            }
            fields.push((field, value));
        }
        self.replace(&fields)
    }

    /// Whether, put for a parameter of this order, the series would revive terms that were dropped.
    fn brings_back(&self, order: u32) -> Result<bool, SeriesError> {
        let small = self.ring.small();
        if self.above_degree(small, 0).is_zero() {
            return Ok(false);
        }
        Ok(self.lowest_degree(small) == Some(0) || !self.pow(order.cast_signed() + 1)?.is_zero())
    }

    fn replace(&self, values: &[(usize, &Self)]) -> Result<Self, SeriesError> {
        let Some((&(field, value), others)) = values.split_first() else {
            return Ok(self.clone());
        };
        let (mut power, mut exponent) = (value.ring.integer(1), 0);
        let (mut waves, mut harmonic) = ((value.ring.zero(), value.ring.integer(1)), 0);
        let product = |((wanted, multiplier, trig), table): ((i32, i32, i32), _)| {
            if wanted != exponent {
                (power, exponent) = (power.try_mul(&value.pow(wanted - exponent)?)?, wanted);
            }
            let rest = Self::new(self.ring.clone(), table, self.denominator.clone())?;
            let product = rest.replace(others)?.try_mul(&power)?;
            if multiplier == 0 {
                return Ok(product);
            } else if multiplier != harmonic {
                (waves, harmonic) = (value.scale(&integer(multiplier))?.sin_cos()?, multiplier);
            }
            product.try_mul(if trig == SIN { &waves.0 } else { &waves.1 })
        };
        self.ring.meet(&value.ring)?.sum_as_made(self.split_off(field).into_iter().map(product))
    }

    /// The series once `angle` has gained so many quarter turns. None if that is no series: if the
    /// angle stands bare, or some harmonic does not gain a whole number of them.
    pub(super) fn turned(
        &self,
        angle: &str,
        quarters: &BigRational,
    ) -> Option<Result<Self, SeriesError>> {
        let ((bare, field), trig) = (self.ring.angle_field(angle).ok()?, self.ring.trig_field());
        let (above, below) = ((quarters.numer() % 4_i32).to_i32()?, quarters.denom().to_i32()?);
        let mut table = Table::with_capacity(self.ring.key_width(), self.len());
        for (key, numerator) in self.table.iter() {
            if key[bare] != 0 || key[field] % below != 0 {
                return None;
            }
            let (function, sign) =
                turned(key[trig], (key[field] / below * above).rem_euclid(4) as u32);
            table.push(key, numerator * sign)[trig] = function;
        }
        Some(Self::new(self.ring.clone(), table, self.denominator.clone()))
    }

    /// The factors, free of the symbol x in `field`, of each x^n·cos(k·x) and x^n·sin(k·x).
    fn split_off(&self, field: usize) -> BTreeMap<(i32, i32, i32), Table> {
        let (ring, trig) = (&self.ring, self.ring.trig_field());
        let mut parts = BTreeMap::new();
        for (key, numerator) in self.table.iter() {
            let mut rest = key.to_vec();
            let power = take(&mut rest[field]);
            let multiplier = ring.multiplier_field(field).map_or(0, |k| take(&mut rest[k]));
            let mut add = |own_trig, rest: &[i32], numerator| {
                let part = parts.entry((power, multiplier, own_trig));
                let table = part.or_insert_with(|| Table::new(ring.key_width()));
                table.push_oriented(rest, ring.multiplier_fields().start, numerator);
            };
            // sin(kx + y) = cos kx·sin y + sin kx·cos y, and cos(kx + y) = cos kx·cos y - sin kx·sin y.
            add(COS, &rest, numerator.clone());
            if multiplier != 0 {
                let was_sine = rest[trig] == SIN;
                rest[trig] = if was_sine { COS } else { SIN };
                add(SIN, &rest, if was_sine { numerator.clone() } else { -numerator });
            }
        }
        parts
    }

    /// The same terms in another ring, matched by name, less those that it truncates.
    ///
    /// Orders that `ring` keeps and this series never had are taken to be zero.
    pub fn to_ring(&self, ring: &Ring) -> Result<Self, SeriesError> {
        let (mut table, own) = (Table::with_capacity(ring.key_width(), self.len()), &self.ring);
        let ranges = if self.is_zero() { Vec::new() } else { self.table.ranges() };
        let mut moves = Vec::new();
        for from in ranges.into_iter().positions(|range| range != (0..=0)) {
            let to = match own.symbols().get(from) {
                Some(name) => ring.field(name)?,
                None if from == own.trig_field() => ring.trig_field(),
                None => ring.angle_field(&own.angles()[from - own.symbols().len()])?.1,
            };
            moves.push((from, to));
        }
        let mut key = vec![0; ring.key_width()];
        for (old, numerator) in self.table.iter() {
            moves.iter().for_each(|&(from, to)| key[to] = old[from]);
            ring.check_signs(&key)?;
            if ring.keeps(&key) {
                table.push_oriented(&key, ring.multiplier_fields().start, numerator.clone());
            }
        }
        Self::new(ring.clone(), table, self.denominator.clone())
    }
}
