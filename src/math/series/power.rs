//! Integer and rational powers.
//!
//! A power of 1 + u, with u small, follows degree by degree from (1 + u)·θy = α·y·θu. A factor
//! of exact parameters can be taken out of a whole power. Any other series has only natural
//! powers, which are products.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::budget::{exponent_error, handling_work};
use super::table::Table;
use super::{Series, SeriesError};
use crate::base::suggest::excerpt;
use crate::limits::MAX_EXPONENT;
use crate::number::{Libm, integer, ratio, rational_power};

/// Up to this exponent, products are quicker than the recurrence.
const FEW_FACTORS: i64 = 4;

impl Series {
    /// An integer power. For a negative one, the series must be a number other than zero, times
    /// powers of exact parameters, when the small parameters vanish.
    pub fn pow(&self, exponent: i32) -> Result<Self, SeriesError> {
        self.pow_rational(&integer(exponent))
    }

    /// The square root, if the series is the square of a positive rational when the small
    /// parameters vanish.
    pub fn sqrt(&self) -> Result<Self, SeriesError> {
        self.pow_rational(&ratio(1, 2))
    }

    /// A rational power. Unless it is whole (see [`Self::pow`]), the series must be a number with
    /// that rational power, other than zero, when the small parameters vanish.
    pub fn pow_rational(&self, exponent: &BigRational) -> Result<Self, SeriesError> {
        let within =
            |n: &num_bigint::BigInt| n.to_i64().filter(|n| n.unsigned_abs() <= MAX_EXPONENT);
        let (Some(p), Some(q)) = (within(exponent.numer()), within(exponent.denom())) else {
            return Err(exponent_error(exponent).into());
        };
        let is_natural = q == 1 && p >= 0;
        let leading = self.of_degree(self.ring.small(), 0);
        match leading.to_rational() {
            Some(number) if !number.is_zero() && (!is_natural || p > FEW_FACTORS) => {
                let irrational =
                    || SeriesError::Irrational(excerpt(&format!("({number})^({exponent})")));
                let factor = rational_power(&number, exponent)?.ok_or_else(irrational)?;
                let small = self.above_degree(self.ring.small(), 0).scale(&number.recip())?;
                small.binomial(p, q)?.scale(&factor)
            }
            _ if is_natural => self.natural_power(p.unsigned_abs() as u32),
            // The root of L² is not L but |L|, so only whole powers pass.
            None => match leading.monomial_reciprocal().filter(|_| q == 1) {
                Some(reciprocal) => {
                    let factor = reciprocal.natural_power(p.unsigned_abs() as u32)?;
                    self.try_mul(&reciprocal)?.pow_rational(exponent)?.try_mul(&factor)
                }
                None => Err(SeriesError::VariableBase(leading.excerpt())),
            },
            Some(_) if self.is_zero() && exponent.is_negative() => Err(SeriesError::DivisionByZero),
            // Under truncation a zero may stand for e^9, whose root is not zero.
            Some(_) if self.is_zero() && self.ring.orders().next().is_none() => Ok(leading),
            Some(_) => Err(SeriesError::VanishingBase),
        }
    }

    /// The reciprocal, if the series is a number times powers of exact parameters.
    fn monomial_reciprocal(&self) -> Option<Self> {
        let (key, numerator) = self.table.iter().exactly_one().ok()?;
        if key.iter().enumerate().any(|(field, &value)| value != 0 && !self.ring.is_exact(field)) {
            return None;
        }
        let (sign, denominator) = numerator.clone().into_parts();
        let mut table = Table::new(key.len());
        table.push(key, sign * self.denominator.clone()).iter_mut().for_each(|n| *n = -*n);
        Some(Self { ring: self.ring.clone(), table, denominator })
    }

    /// (1 + self)^(p/q). The part y_m of degree m adds y_m·(α·θu - m·u) to θy.
    fn binomial(&self, p: i64, q: i64) -> Result<Self, SeriesError> {
        if p < 0 || q > 1 {
            self.expect_powers()?;
        }
        let (ring, small) = (&self.ring, self.ring.small());
        let feedback = |m: u32, y: &[Self]| {
            let factor = self.by_degree(small, |k| p * k - q * i64::from(m), q as u32)?;
            Ok(vec![y[0].try_mul(&factor)?])
        };
        Ok(ring.solve_by_degree(small, vec![ring.integer(1)], |n| n.max(1), feedback)?.remove(0))
    }

    /// Left to right through the bits of `exponent`.
    fn natural_power(&self, exponent: u32) -> Result<Self, SeriesError> {
        let Some(doublings) = exponent.checked_ilog2() else {
            return Ok(self.ring.integer(1));
        };
        let report = |done: u32| {
            self.ring.context().report("Raising to a power", done.into(), exponent.into())
        };
        let mut power = self.clone();
        for bit in (0..doublings).rev() {
            let (have, want) = (exponent >> (bit + 1), exponent >> bit);
            let (by_square, by_steps) =
                self.doubling_work(have, power.len() as f64, power.bits() as f64);
            let (mut next, mut reached) = (power.clone(), have);
            if by_square <= by_steps {
                (next, reached) = (power.try_mul(&power)?, 2 * have);
            }
            for done in reached..want {
                report(done);
                next = next.try_mul(self)?;
            }
            self.forecast_power((&power, have), (&next, want), exponent)?;
            power = next;
        }
        report(exponent);
        Ok(power)
    }

    /// The work from the power `exponent`, of this size, to twice that: by squaring, and by
    /// multiplying with the base again and again, which wins if the base is sparse.
    fn doubling_work(&self, exponent: u32, terms: f64, bits: f64) -> (f64, f64) {
        let words = |bits: f64| (bits / 56.0).ceil().max(1.0);
        let digits = terms * words(bits);
        let step = digits * self.len() as f64 * words(self.bits() as f64)
            + handling_work(terms, self.ring.key_width(), bits);
        (digits * digits, 4.0 * f64::from(exponent) * step)
    }

    /// Fails if the growth from one power to the next would pass a limit by the power `exponent`.
    fn forecast_power(
        &self,
        from: (&Self, u32),
        to: (&Self, u32),
        exponent: u32,
    ) -> Result<(), SeriesError> {
        if to.1 == exponent {
            return Ok(());
        }
        let (ring, n) = (&self.ring, f64::from(exponent));
        // Growth in the small parameters may end at their orders: then leave them out.
        let is_kept = |key: &[i32]| {
            ring.excess(|field| key[field].saturating_mul(exponent.cast_signed())).is_none()
        };
        let is_whole = self.table.keys().all(is_kept);
        let size = |power: &Self| {
            let part = power.filter(|key| is_whole || ring.small().degree(key) == 0);
            (part.len().max(1) as f64, part.bits() as f64)
        };
        let ((before, _), (now, bits)) = (size(from.0), size(to.0));
        let growth = (now / before).libm_ln() / (f64::from(to.1) / f64::from(from.1)).libm_ln();
        let largest =
            |field: usize| self.table.keys().map(|key| key[field].abs()).max().unwrap_or(0);
        let room: f64 =
            (0..ring.trig_field()).map(|field| 2.0 * n * f64::from(largest(field)) + 1.0).product();
        let scale = n / f64::from(to.1);
        let (terms, bits) = ((now * scale.libm_powf(growth)).min(room), (bits - 1.0) * scale);
        ring.budget().check_size(terms as usize, ring.key_width(), bits as usize)?;
        let (by_square, by_steps) =
            self.doubling_work(exponent / 2, terms / growth.libm_exp2(), bits / 2.0);
        Ok(ring.budget().expect(by_square.min(by_steps))?)
    }
}
