//! Exact division.
//!
//! Poisson series have no zero divisors, so long division finds a quotient if there is one. It runs
//! at three levels: up the degrees in the small parameters, down the powers of each other symbol,
//! and down the harmonics. Each level divides leading parts by calling the next.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::table::{COS, SIN};
use super::{Series, SeriesError, Trig};
use crate::number::ratio;

/// A quotient; none if the division leaves a remainder.
type Quotient = Result<Option<Series>, SeriesError>;

impl Series {
    /// The series whose product with `divisor` is this one. Fails if there is none, or if the
    /// divisor vanishes with the small parameters, which would lose orders.
    ///
    /// ```
    /// let ring = keplergen::series::Ring::builder().exact("D").angle("a").build()?;
    /// let quotient = ring.parse("(D - 16/D)*sin(2*a)")?.exact_div(&ring.parse("(D + 4)*sin(a)")?)?;
    /// assert_eq!(quotient, ring.parse("2*(1 - 4/D)*cos(a)")?);
    /// # Ok::<(), keplergen::Error>(())
    /// ```
    pub fn exact_div(&self, divisor: &Self) -> Result<Self, SeriesError> {
        self.exact_quotient(divisor)?.ok_or_else(|| SeriesError::Remainder(divisor.excerpt()))
    }

    pub(crate) fn exact_quotient(&self, divisor: &Self) -> Quotient {
        let ring = self.ring.meet(&divisor.ring)?;
        let leading = divisor.of_degree(ring.small(), 0);
        if divisor.is_zero() {
            return Err(SeriesError::DivisionByZero);
        } else if leading.is_zero() {
            return Err(SeriesError::VanishingBase);
        }
        let higher = divisor.above_degree(ring.small(), 0);
        let (mut rest, mut parts) = (ring.sum([self])?, Vec::new());
        while let Some(degree) = rest.lowest_degree(ring.small()) {
            let lowest = rest.of_degree(ring.small(), degree);
            let Some(part) = lowest.divide_powers(&leading)? else { return Ok(None) };
            rest = rest.above_degree(ring.small(), degree).try_sub(&part.try_mul(&higher)?)?;
            parts.push(part);
        }
        ring.sum(&parts).map(Some)
    }

    /// Division, as polynomials in its first symbol, by a series free of small parameters.
    fn divide_powers(&self, divisor: &Self) -> Quotient {
        let ring = &self.ring;
        let is_held = |&field: &usize| divisor.table.keys().any(|key| key[field] != 0);
        let Some(field) = (0..ring.symbols().len()).find(is_held) else {
            return self.divide_harmonics(divisor);
        };
        let (mut rest, mut lower) = (self.by_power(field), divisor.by_power(field));
        let lowest = |parts: &BTreeMap<i32, Self>| parts.keys().next().copied().unwrap_or(0);
        let floor = lowest(&rest) - lowest(&lower);
        let (top, leading) = lower.pop_last().expect("the divisor is not zero");
        let (mut parts, mut terms) = (Vec::new(), 0);
        while let Some((power, highest)) = rest.pop_last() {
            let power = power - top;
            if highest.is_zero() {
                continue;
            } else if power < floor || (power < 0 && !ring.is_exact(field)) {
                return Ok(None);
            }
            let Some(part) = highest.divide_powers(&leading)? else { return Ok(None) };
            for (own, factor) in &lower {
                let left = rest.entry(power + own).or_insert_with(|| ring.zero());
                *left = left.try_sub(&part.try_mul(factor)?)?;
            }
            terms += part.len();
            ring.budget().check_size(terms, ring.key_width(), part.bits())?;
            let mut key = vec![0; ring.key_width()];
            key[field] = power;
            parts.push(part.try_mul(&ring.unit(&key)?)?);
        }
        ring.sum(&parts).map(Some)
    }

    /// Division by a sum of sines and cosines with numbers for coefficients.
    ///
    /// The highest harmonic of a product is the sum of its factors' highest, and its coefficients
    /// are theirs multiplied as complex numbers, and halved unless one of the harmonics is 0.
    fn divide_harmonics(&self, divisor: &Self) -> Quotient {
        if let Some(number) = divisor.to_rational() {
            return self.scale(&number.recip()).map(Some);
        }
        let (ring, fields) = (&self.ring, self.ring.multiplier_fields());
        let widest = |field| self.table.keys().map(|key: &[i32]| i32::abs(key[field])).max();
        let bounds = fields.clone().map(|field| widest(field).unwrap_or(0)).collect_vec();
        let (top, [a, b]) = divisor.highest_harmonic()?;
        let norm = a.try_mul(&a)?.try_add(&b.try_mul(&b)?)?;
        let (a, b) = (a.try_div(&norm)?, b.try_div(&norm)?);
        let (mut rest, mut parts, mut terms) = (self.clone(), Vec::new(), 0);
        while !rest.is_zero() {
            let (highest, [c, s]) = rest.highest_harmonic()?;
            let harmonic = highest.iter().zip(&top).map(|(own, top)| own - top).collect_vec();
            let cos = c.try_mul(&a)?.try_add(&s.try_mul(&b)?)?;
            let sin = s.try_mul(&a)?.try_sub(&c.try_mul(&b)?)?;
            let is_wide = harmonic.iter().zip(&bounds).any(|(k, bound)| k.abs() > *bound);
            if highest < top || is_wide || (highest == top && !sin.is_zero()) {
                return Ok(None);
            }
            let mut key = [&vec![0; fields.start], &harmonic[..], &[COS]].concat();
            let cos = cos.try_mul(&ring.unit(&key)?)?;
            key[fields.end] = SIN;
            let part = cos.try_add(&sin.try_mul(&ring.unit(&key)?)?)?;
            let part = part.scale(&ratio(if highest == top { 1 } else { 2 }, 1))?;
            rest = rest.try_sub(&part.try_mul(divisor)?)?;
            terms += part.len();
            ring.budget().check_size(terms, ring.key_width(), part.bits())?;
            parts.push(part);
        }
        ring.sum(&parts).map(Some)
    }

    /// The greatest multipliers, and the factors of their cosine and sine.
    fn highest_harmonic(&self) -> Result<(Vec<i32>, [Self; 2]), SeriesError> {
        let fields = self.ring.multiplier_fields();
        let highest = self.table.keys().map(|key| &key[fields.clone()]).max().unwrap_or_default();
        let names = self.ring.angles().iter().map(String::as_str);
        let multipliers = names.zip(highest.iter().copied()).collect_vec();
        let factor = |trig| self.harmonic(trig, &multipliers);
        Ok((highest.to_vec(), [factor(Trig::Cos)?, factor(Trig::Sin)?]))
    }
}
