//! Derivatives, integrals, averages, Poisson brackets and coefficients.
//!
//! An angle may stand both bare and inside a sine or cosine; every operation here sees both.
//! Where an operation loses an order, the result's ring says so.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use dashu_int::IBig;

use super::sum::Fractions;
use super::table::Table;
use super::trig::{COS, SIN, turned};
use super::{Ring, Series, SeriesError, Trig};
use crate::number::Libm;

impl Series {
    /// The partial derivative. By a small parameter, it is known to one order less.
    pub fn derivative(&self, symbol: &str) -> Result<Self, SeriesError> {
        self.nth_derivative(symbol, 1)
    }

    /// The partial derivative of order `n`, in one pass.
    pub fn nth_derivative(&self, symbol: &str, n: u32) -> Result<Self, SeriesError> {
        let (bare, trig) = (self.ring.field(symbol)?, self.ring.trig_field());
        let ring = self.ring.lowered(bare, n, n)?;
        let mut rules = BTreeMap::new();
        let mut table = Table::with_capacity(ring.key_width(), 2 * self.len());
        for (key, numerator) in self.table.iter() {
            let multiplier = ring.multiplier_field(bare).map_or(0, |field| key[field]);
            let shape = (key[bare], multiplier, key[trig]);
            let rule = match rules.entry(shape) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(leibniz(&ring, shape, n, table.len())?),
            };
            for (power, function, weight) in rule {
                let key = table.push(key, numerator * &*weight);
                (key[bare], key[trig]) = (*power, *function);
            }
        }
        Self::new(ring, table, self.denominator.clone())
    }

    /// The antiderivative with no term that is free of `symbol`. Secular terms are kept:
    /// 1 gives M, and M cos M gives M sin M + cos M. A term in 1/`symbol` has none.
    pub fn integral(&self, symbol: &str) -> Result<Self, SeriesError> {
        let (ring, bare, trig) = (&self.ring, self.ring.field(symbol)?, self.ring.trig_field());
        let mut fractions = Fractions::new(ring, self.len());
        for (key, numerator) in self.table.iter() {
            let (mut key, mut numerator) = (key.to_vec(), numerator.clone());
            let multiplier = ring.multiplier_field(bare).map_or(0, |field| key[field]);
            if multiplier == 0 {
                key[bare] += 1;
                if key[bare] == 0 {
                    return Err(SeriesError::Logarithm(symbol.into()));
                }
                let divisor = &self.denominator * key[bare].unsigned_abs();
                fractions.push(&key, numerator * key[bare].signum(), divisor)?;
                continue;
            }
            // By parts, until the bare power is used up.
            let mut denominator = self.denominator.clone();
            while !numerator.is_zero() {
                let (back, sign) = turned(key[trig], 3);
                key[trig] = back;
                numerator *= sign * multiplier.signum();
                denominator *= multiplier.unsigned_abs();
                fractions.push(&key, numerator.clone(), denominator.clone())?;
                numerator *= -key[bare];
                key[bare] -= 1;
            }
        }
        fractions.sum()
    }

    /// The mean over one revolution of `angle`. A series that is secular in it has none.
    pub fn average(&self, angle: &str) -> Result<Self, SeriesError> {
        let (bare, multiplier) = self.ring.angle_field(angle)?;
        if self.table.keys().any(|key| key[bare] != 0) {
            return Err(SeriesError::SecularAverage(angle.into()));
        }
        Ok(self.filter(|key| key[multiplier] == 0))
    }

    /// The Poisson bracket Σ (∂f/∂q ∂g/∂p - ∂f/∂p ∂g/∂q) over the conjugate `pairs` (q, p).
    pub fn poisson_bracket(
        &self,
        other: &Self,
        pairs: &[(&str, &str)],
    ) -> Result<Self, SeriesError> {
        let product = |x, y| self.derivative(x)?.try_mul(&other.derivative(y)?);
        let parts = pairs.iter().map(|(q, p)| product(q, p)?.try_sub(&product(p, q)?));
        self.ring.meet(&other.ring)?.sum_as_made(parts)
    }

    /// The factor of `symbol^power`. For an angle this is its bare power; see [`Self::harmonic`].
    pub fn coefficient(&self, symbol: &str, power: u32) -> Result<Self, SeriesError> {
        self.signed_coefficient(symbol, power.try_into().unwrap_or(i32::MAX))
    }

    /// As [`Self::coefficient`], for a power of either sign.
    pub fn signed_coefficient(&self, symbol: &str, power: i32) -> Result<Self, SeriesError> {
        let field = self.ring.field(symbol)?;
        let ring = self.ring.lowered(field, power.try_into().unwrap_or(0), 0)?;
        let mut table = Table::new(ring.key_width());
        for (key, numerator) in self.table.iter().filter(|(key, _)| key[field] == power) {
            table.push(key, numerator.clone())[field] = 0;
        }
        Self::new(ring, table, self.denominator.clone())
    }

    /// The factor of the sine or cosine of Σ multiplier·angle. Angles not named have multiplier 0.
    pub fn harmonic(&self, trig: Trig, multipliers: &[(&str, i32)]) -> Result<Self, SeriesError> {
        let wanted = self.ring.trig(trig, multipliers)?;
        let first = self.ring.multiplier_fields().start;
        let mut table = Table::new(self.ring.key_width());
        for (harmonic, sign) in wanted.table.iter() {
            for (key, numerator) in
                self.table.iter().filter(|(key, _)| key[first..] == harmonic[first..])
            {
                table.push(key, numerator * sign)[first..].fill(0);
            }
        }
        Self::new(self.ring.clone(), table, self.denominator.clone())
    }

    /// The Fourier coefficient in the named angles alone: the factor of the sine or cosine of
    /// Σ multiplier·angle, as a series in the other angles. A multiplier may be 0.
    pub fn fourier_coefficient(
        &self,
        trig: Trig,
        multipliers: &[(&str, i32)],
    ) -> Result<Self, SeriesError> {
        let (ring, last) = (&self.ring, self.ring.trig_field());
        let mut wanted = BTreeMap::<usize, i64>::new();
        for &(name, multiplier) in multipliers {
            *wanted.entry(ring.angle_field(name)?.1).or_default() += i64::from(multiplier);
        }
        let is_mean = wanted.values().all(|&multiplier| multiplier == 0);
        let mut table = Table::new(ring.key_width());
        for (key, numerator) in self.table.iter().filter(|_| !is_mean || trig == Trig::Cos) {
            let holds = |sign: &i64| wanted.iter().all(|(&at, k)| i64::from(key[at]) == sign * k);
            let Some(mut sign) = [1, -1].into_iter().find(holds) else { continue };
            let mut rest = key.to_vec();
            wanted.keys().for_each(|&field| rest[field] = 0);
            // sin(±x + y) = cos x·sin y ± sin x·cos y, and cos(±x + y) = cos x·cos y ∓ sin x·sin y.
            match (trig, key[last]) {
                (Trig::Cos, _) => sign = 1,
                (Trig::Sin, SIN) => rest[last] = COS,
                (Trig::Sin, _) => (rest[last], sign) = (SIN, -sign),
            }
            table.push_oriented(&rest, ring.multiplier_fields().start, numerator * sign);
        }
        Self::new(ring.clone(), table, self.denominator.clone())
    }
}

/// The n-th derivative of x^power·trig(multiplier·x + ...): the power, trig and weight of each term.
/// Fails if they, and the `held` terms before them, would be too large.
fn leibniz(
    ring: &Ring,
    shape: (i32, i32, i32),
    n: u32,
    held: usize,
) -> Result<Vec<(i32, i32, IBig)>, SeriesError> {
    let (power, multiplier, trig) = shape;
    // A negative power is never used up, and its factors grow.
    let (most, largest) = match u32::try_from(power) {
        Ok(power) => (n.min(power), power),
        Err(_) => (n, n.saturating_add(power.unsigned_abs())),
    };
    let bits = |base: u32, count: u32| f64::from(base.max(1)).libm_log2() * f64::from(count);
    let bits = bits(multiplier.unsigned_abs(), n) + bits(largest, most);
    ring.budget().check_size(held / 4 + most as usize, ring.key_width(), bits as usize)?;
    let mut terms = Vec::new();
    // C(n, r) times the factor that r derivatives bring down from the power.
    let mut choices = IBig::ONE;
    for r in 0..=most {
        // Each of the other derivatives is a quarter turn.
        let ((function, sign), left) = (turned(trig, n - r), power - r.cast_signed());
        let weight = &choices * sign * IBig::from(multiplier).pow((n - r) as usize);
        if !weight.is_zero() {
            terms.push((left, function, weight));
        }
        choices = choices * (n - r) * left / (r + 1);
    }
    Ok(terms)
}

impl Ring {
    /// The ring that is left when `power` factors of the symbol in `field` are taken out of each
    /// term: the total falls by that power, and the symbol's own order by `own`.
    fn lowered(&self, field: usize, power: u32, own: u32) -> Result<Self, SeriesError> {
        let Some(order) = self.order(field) else {
            return Ok(self.clone());
        };
        let order = order.min(self.total().unwrap_or(order));
        if power > order {
            let symbol = self.symbols()[field].clone();
            return Err(SeriesError::BeyondOrder { symbol, power, order });
        }
        let lower = |other, order| if other == field { order - own } else { order };
        Ok(self.with_orders(lower, self.total().map(|total| total - power)))
    }
}
