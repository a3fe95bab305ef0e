//! The terms of a series without their denominator: keys packed end to end, and numerators.
//!
//! Every operation pushes terms in any order and then consolidates, so there is one place where
//! the canonical form is made. A numerator of up to two machine words is stored inline.

use std::mem::take;
use std::ops::RangeInclusive;

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use super::trig::SIN;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Table {
    width: usize,
    keys: Vec<i32>,
    numerators: Vec<IBig>,
}

impl Table {
    pub(super) fn new(width: usize) -> Self {
        Self::with_capacity(width, 0)
    }

    pub(super) fn with_capacity(width: usize, terms: usize) -> Self {
        Self {
            width,
            keys: Vec::with_capacity(width * terms),
            numerators: Vec::with_capacity(terms),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.numerators.len()
    }

    pub(super) fn key(&self, row: usize) -> &[i32] {
        &self.keys[row * self.width..(row + 1) * self.width]
    }

    pub(super) fn keys(&self) -> std::slice::ChunksExact<'_, i32> {
        self.keys.chunks_exact(self.width)
    }

    pub(super) fn numerators(&self) -> &[IBig] {
        &self.numerators
    }

    pub(super) fn numerators_mut(&mut self) -> &mut [IBig] {
        &mut self.numerators
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = (&[i32], &IBig)> {
        self.keys().zip(&self.numerators)
    }

    /// The bits that are set in the size of any field: no field is larger.
    pub(super) fn magnitudes(&self) -> u32 {
        self.keys.iter().fold(0, |all, field| all | field.unsigned_abs())
    }

    /// The least and greatest value of each field, in a table that has terms.
    pub(super) fn ranges(&self) -> Vec<RangeInclusive<i32>> {
        let mut bounds: Vec<_> = self.key(0).iter().map(|&value| (value, value)).collect();
        for key in self.keys() {
            for ((least, greatest), &value) in bounds.iter_mut().zip(key) {
                (*least, *greatest) = (value.min(*least), value.max(*greatest));
            }
        }
        bounds.into_iter().map(|(least, greatest)| least..=greatest).collect()
    }

    /// The length of the longest numerator.
    pub(super) fn bits(&self) -> usize {
        self.numerators.iter().map(BitTest::bit_len).max().unwrap_or(0)
    }

    /// Appends a term, and lends its key for changes.
    #[inline]
    pub(super) fn push(&mut self, key: &[i32], numerator: IBig) -> &mut [i32] {
        let start = self.keys.len();
        self.keys.extend_from_slice(key);
        self.numerators.push(numerator);
        &mut self.keys[start..]
    }

    /// Appends a term whose multipliers, from field `first` on, may have any sign:
    /// cos(-x) becomes cos x, sin(-x) becomes -sin x, and sin 0 is dropped.
    pub(super) fn push_oriented(&mut self, key: &[i32], first: usize, numerator: IBig) {
        let multipliers = first..self.width - 1;
        let is_sine = key[multipliers.end] == SIN;
        match key[multipliers.clone()].iter().find(|&&multiplier| multiplier != 0) {
            None if is_sine => {}
            Some(&leading) if leading < 0 => {
                let key = self.push(key, if is_sine { -numerator } else { numerator });
                key[multipliers].iter_mut().for_each(|multiplier| *multiplier = -*multiplier);
            }
            _ => {
                self.push(key, numerator);
            }
        }
    }

    /// The terms whose keys pass a test.
    pub(super) fn filter(&self, keep: impl Fn(&[i32]) -> bool) -> Self {
        let mut table = Self::new(self.width);
        for (key, numerator) in self.iter().filter(|(key, _)| keep(key)) {
            table.push(key, numerator.clone());
        }
        table
    }

    /// Moves all terms of `other` to the end.
    pub(super) fn append(&mut self, other: &mut Self) {
        self.keys.append(&mut other.keys);
        self.numerators.append(&mut other.numerators);
    }

    /// Sorts the terms by key, adds those with equal keys, and drops zeros.
    pub(super) fn consolidate(&mut self) {
        if self.keys().is_sorted_by(|a, b| a < b) && !self.numerators.iter().any(IBig::is_zero) {
            return;
        }
        let numerators = take(&mut self.numerators);
        // Where a key fits one integer that sorts as it does, compare those.
        let bits = u32::BITS - self.magnitudes().leading_zeros() + 1;
        *self = if self.width * bits as usize <= 63 {
            self.merged(numerators, |key| {
                key.iter().fold(0, |all, &field| (all << bits) + i64::from(field))
            })
        } else {
            self.merged(numerators, |key| key)
        };
    }

    fn merged<'a, K: Ord + Copy>(
        &'a self,
        mut numerators: Vec<IBig>,
        rank: impl Fn(&'a [i32]) -> K,
    ) -> Self {
        let mut rows: Vec<(K, usize)> = self.keys().map(rank).zip(0..).collect();
        // The stable sort merges runs, so a sum of sorted tables takes linear time.
        rows.sort_by_key(|&(rank, _)| rank);
        let mut merged = Self::with_capacity(self.width, rows.len());
        for equal in rows.chunk_by(|a, b| a.0 == b.0) {
            let first = equal[0].1;
            let mut sum = take(&mut numerators[first]);
            for &(_, row) in &equal[1..] {
                sum += take(&mut numerators[row]);
            }
            if !sum.is_zero() {
                merged.push(self.key(first), sum);
            }
        }
        merged
    }
}
