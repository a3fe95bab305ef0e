//! Exact division.
//!
//! Poisson series have no zero divisors, so long division finds a quotient if there is one. It runs
//! at three levels: up the degrees in the small parameters, down the powers of each other symbol,
//! and down the harmonics. Each level divides leading parts by calling the next.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::trig::{COS, SIN};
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
        let (top, leading) = lower.pop_last().expect("the divisor is not zero");
        let mut quotient = Growing::new(self, divisor);
        while let Some((power, highest)) = rest.pop_last() {
            if highest.is_zero() {
                continue;
            }
            let Some(part) = highest.divide_powers(&leading)? else { return Ok(None) };
            let mut key = vec![0; ring.key_width()];
            key[field] = power - top;
            if !quotient.accepts(part.try_mul(&ring.unit(&key)?)?)? {
                return Ok(None);
            }
            for (own, factor) in &lower {
                let left = rest.entry(key[field] + own).or_insert_with(|| ring.zero());
                *left = left.try_sub(&part.try_mul(factor)?)?;
            }
        }
        ring.sum(&quotient.parts).map(Some)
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
        let (top, [a, b]) = divisor.highest_harmonic()?;
        let norm = a.try_mul(&a)?.try_add(&b.try_mul(&b)?)?;
        let (a, b) = (a.try_div(&norm)?, b.try_div(&norm)?);
        let (mut rest, mut quotient) = (self.clone(), Growing::new(self, divisor));
        while !rest.is_zero() {
            let (highest, [c, s]) = rest.highest_harmonic()?;
            let harmonic = highest.iter().zip(&top).map(|(own, top)| own - top).collect_vec();
            let cos = c.try_mul(&a)?.try_add(&s.try_mul(&b)?)?;
            let sin = s.try_mul(&a)?.try_sub(&c.try_mul(&b)?)?;
            if highest < top || (highest == top && !sin.is_zero()) {
                return Ok(None);
            }
            let mut key = [&vec![0; fields.start], &harmonic[..], &[COS]].concat();
            let cos = cos.try_mul(&ring.unit(&key)?)?;
            key[fields.end] = SIN;
            let part = cos.try_add(&sin.try_mul(&ring.unit(&key)?)?)?;
            let part = part.scale(&ratio(if highest == top { 1 } else { 2 }, 1))?;
            rest = rest.try_sub(&part.try_mul(divisor)?)?;
            if !quotient.accepts(part)? {
                return Ok(None);
            }
        }
        ring.sum(&quotient.parts).map(Some)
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

/// A quotient as it is found. The extreme powers and multipliers of a product are the sums of its
/// factors', so a term beyond them shows at once that the division would not end.
struct Growing {
    room: Vec<RangeInclusive<i32>>,
    parts: Vec<Series>,
    terms: usize,
}

impl Growing {
    /// Neither series is zero.
    fn new(dividend: &Series, divisor: &Series) -> Self {
        let (ring, above, below) =
            (&dividend.ring, dividend.table.ranges(), divisor.table.ranges());
        let widest = |range: &RangeInclusive<i32>| range.start().abs().max(range.end().abs());
        let room = |field: usize| {
            let (a, b) = (&above[field], &below[field]);
            match a.start() - b.start() {
                _ if field >= ring.symbols().len() => widest(b) - widest(a)..=widest(a) - widest(b),
                least if ring.is_exact(field) => least..=a.end() - b.end(),
                least => least.max(0)..=a.end() - b.end(),
            }
        };
        Self { room: (0..ring.trig_field()).map(room).collect(), parts: Vec::new(), terms: 0 }
    }

    /// Adds a part, if a quotient can hold it.
    fn accepts(&mut self, part: Series) -> Result<bool, SeriesError> {
        let has_room = |key: &[i32]| self.room.iter().zip(key).all(|(room, x)| room.contains(x));
        let fits = part.table.keys().all(has_room);
        self.terms += part.len();
        part.ring.budget().check_size(self.terms, part.ring.key_width(), part.bits())?;
        self.parts.push(part);
        Ok(fits)
    }
}
