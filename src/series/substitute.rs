//! Series for symbols, and series from one ring to another.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::mem::take;

use itertools::Itertools;

use super::table::{COS, SIN, Table};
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
            if self.ring.order(field).map(|order| value.brings_back(order)).transpose()?
                == Some(true)
            {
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
        let mut products = Vec::new();
        let (mut power, mut exponent) = (value.ring.integer(1), 0);
        let mut harmonics = BTreeMap::new();
        for ((wanted, multiplier, trig), table) in self.split_off(field) {
            if wanted != exponent {
                (power, exponent) = (power.try_mul(&value.pow(wanted - exponent)?)?, wanted);
            }
            let rest = Self::new(self.ring.clone(), table, self.denominator.clone())?;
            let mut product = rest.replace(others)?.try_mul(&power)?;
            if multiplier != 0 {
                let (sin, cos) = match harmonics.entry(multiplier) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => new.insert(value.scale(&integer(multiplier))?.sin_cos()?),
                };
                product = product.try_mul(if trig == SIN { sin } else { cos })?;
            }
            products.push(product);
        }
        self.ring.meet(&value.ring)?.sum(&products)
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
        let mut table = Table::with_capacity(ring.key_width(), self.len());
        let mut key = vec![0; ring.key_width()];
        for term in self.terms() {
            key.fill(0);
            for (name, power) in term.signed_powers() {
                key[ring.field(name)?] = power;
            }
            for (name, multiplier) in term.multipliers() {
                key[ring.angle_field(name)?.1] = multiplier;
            }
            key[ring.trig_field()] = term.trig().field();
            ring.check_signs(&key)?;
            if ring.keeps(&key) {
                table.push_oriented(&key, ring.multiplier_fields().start, term.numerator.clone());
            }
        }
        Self::new(ring.clone(), table, self.denominator.clone())
    }
}
