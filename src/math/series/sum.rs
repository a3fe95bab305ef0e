//! Sums of many series, or of many terms: all are brought to one denominator, and merged once.

use std::borrow::Cow;

use dashu_int::ops::{BitTest, Gcd};
use dashu_int::{IBig, UBig};

use super::forecast::Pace;
use super::table::Table;
use super::{Ring, Series, SeriesError};

/// How much may wait to be added in one pass, if the sum so far is smaller.
const BATCH_BYTES: f64 = 2e6;

impl Ring {
    /// The sum of any number of series of this ring, in one pass.
    pub fn sum<'a>(
        &self,
        series: impl IntoIterator<Item = &'a Series>,
    ) -> Result<Series, SeriesError> {
        self.sum_over(series.into_iter().map(Cow::Borrowed).collect(), 1)
    }

    /// The sum over a positive integer. Parts that are owned give up their integers to it.
    pub(crate) fn sum_over(
        &self,
        parts: Vec<Cow<Series>>,
        divisor: u32,
    ) -> Result<Series, SeriesError> {
        let ring = parts.iter().try_fold(self.clone(), |ring, part| ring.meet(&part.ring))?;
        let terms = parts.iter().map(|part| part.len()).sum();
        // Like terms will merge, and often halve their number.
        let denominator =
            ring.common_denominator(parts.iter().map(|part| &part.denominator), terms / 2)?;
        let mut table = Table::with_capacity(ring.key_width(), terms);
        for part in parts {
            let factor = &denominator / &part.denominator;
            let mut kept = match part.ring == ring {
                true => part.into_owned().table,
                false => part.table.filter(|key| ring.keeps(key)),
            };
            if !factor.is_one() {
                kept.numerators_mut().iter_mut().for_each(|numerator| *numerator *= &factor);
            }
            table.append(&mut kept);
        }
        Series::new(ring, table, denominator * divisor)
    }

    /// The sum of parts that are made one by one, of which only a batch is in memory at a time.
    /// If their number is known, the first ones may show that the whole would pass a limit.
    pub(crate) fn sum_as_made(
        &self,
        parts: impl Iterator<Item = Result<Series, SeriesError>>,
    ) -> Result<Series, SeriesError> {
        let mut pace = Pace::new(self, parts.size_hint().0);
        let (mut held, mut room) = (Vec::new(), BATCH_BYTES);
        for (part, done) in parts.zip(1..) {
            let part = part?;
            room -= part.bytes();
            held.push(Cow::Owned(part));
            if room < 0.0 || pace.is_due(done) {
                let so_far = self.sum_over(held, 1)?;
                pace.note(done, &so_far)?;
                (room, held) = (BATCH_BYTES.max(so_far.bytes()), vec![Cow::Owned(so_far)]);
            }
        }
        self.sum_over(held, 1)
    }

    /// The least common multiple, if that many terms over it are within the limits.
    fn common_denominator<'a>(
        &self,
        denominators: impl Iterator<Item = &'a UBig>,
        terms: usize,
    ) -> Result<UBig, SeriesError> {
        let mut common = UBig::ONE;
        for denominator in denominators {
            let missing = denominator / (&common).gcd(denominator);
            common *= missing;
            self.budget().check_size(terms, self.key_width(), common.bit_len())?;
        }
        Ok(common)
    }
}

/// Terms that each have a denominator of their own, on their way to a series.
pub(super) struct Fractions<'a> {
    ring: &'a Ring,
    table: Table,
    denominators: Vec<UBig>,
    /// There will be so many terms, or more.
    least: usize,
}

impl<'a> Fractions<'a> {
    pub(super) fn new(ring: &'a Ring, least: usize) -> Self {
        Self { ring, table: Table::new(ring.key_width()), denominators: Vec::new(), least }
    }

    /// Adds a term, unless truncation drops it. Its multipliers may have any sign.
    pub(super) fn push(
        &mut self,
        key: &[i32],
        numerator: IBig,
        denominator: UBig,
    ) -> Result<(), SeriesError> {
        let bits = numerator.bit_len().max(denominator.bit_len());
        self.ring.budget().check_size(self.table.len().max(self.least), key.len(), bits)?;
        if self.ring.keeps(key) {
            self.table.push_oriented(key, self.ring.multiplier_fields().start, numerator);
            self.denominators.resize(self.table.len(), denominator);
        }
        Ok(())
    }

    pub(super) fn sum(mut self) -> Result<Series, SeriesError> {
        let common = self.ring.common_denominator(self.denominators.iter(), self.table.len())?;
        for (numerator, denominator) in
            self.table.numerators_mut().iter_mut().zip(&self.denominators)
        {
            *numerator *= &common / denominator;
        }
        Series::new(self.ring.clone(), self.table, common)
    }
}
