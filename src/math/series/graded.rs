//! Series by degree in the small parameters.
//!
//! Let a bookkeeping parameter t scale them. The operator θ = t·d/dt multiplies each term by its
//! degree, so t itself is never stored. An equation for θy gives y one degree at a time, at the
//! price of a single product in all: so the elementary functions and the inverse generator are found.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::mem::replace;

use dashu_int::{IBig, UBig};
use itertools::Itertools;

use super::{Grading, Ring, Series, SeriesError};

impl Series {
    /// The lowest degree of a term; none for zero.
    pub(crate) fn lowest_degree(&self, grading: &Grading) -> Option<u32> {
        self.table.keys().map(|key| grading.degree(key)).min()
    }

    /// The terms of one degree.
    pub(crate) fn of_degree(&self, grading: &Grading, degree: u32) -> Self {
        self.filter(|key| grading.degree(key) == degree)
    }

    /// Takes out the terms of the lowest `degree`.
    fn take_degree(&mut self, grading: &Grading, degree: u32) -> Self {
        let higher = self.above_degree(grading, degree);
        let all = replace(self, higher);
        if self.is_zero() { all } else { all.of_degree(grading, degree) }
    }

    /// The terms above one degree.
    pub(crate) fn above_degree(&self, grading: &Grading, degree: u32) -> Self {
        self.filter(|key| grading.degree(key) > degree)
    }

    /// The terms that truncation may keep in a product with `factor`.
    pub(crate) fn kept_beside(&self, factor: &Self) -> Self {
        let least = |field| factor.table.keys().map(|key: &[i32]| key[field]).min().unwrap_or(0);
        let least = (0..self.ring.small().span()).map(least).collect_vec();
        self.filter(|key| self.ring.excess(|field| key[field] + least[field]).is_none())
    }

    /// Each term times `weight(degree) / divisor`.
    pub(crate) fn by_degree(
        &self,
        grading: &Grading,
        weight: impl Fn(i64) -> i64,
        divisor: u32,
    ) -> Result<Self, SeriesError> {
        self.weigh(|key| IBig::from(weight(grading.degree(key).into())), &UBig::from(divisor))
    }

    /// θ of the series.
    pub(crate) fn theta(&self, grading: &Grading) -> Result<Self, SeriesError> {
        self.by_degree(grading, |degree| degree, 1)
    }

    /// Each term times its weight: `base`, plus its power in each field times that field's weight.
    pub(crate) fn by_weight(
        &self,
        base: i32,
        weights: &[(usize, i32)],
    ) -> Result<Self, SeriesError> {
        let weight = |key: &[i32]| weights.iter().fold(base, |sum, &(at, own)| sum + own * key[at]);
        self.weigh(|key| weight(key).into(), &UBig::ONE)
    }

    /// The series over a positive integer.
    pub(crate) fn over(&self, divisor: u32) -> Result<Self, SeriesError> {
        if divisor == 1 {
            return Ok(self.clone());
        }
        Self::new(self.ring.clone(), self.table.clone(), &self.denominator * divisor)
    }
}

impl Ring {
    /// Solves `divisor(n)·y_n = [source + Σ feedback(m, y_m)]_n` for a vector y, where `_n` is the
    /// part of degree n and the feedback of a part has only higher degrees.
    pub(crate) fn solve_by_degree(
        &self,
        grading: &Grading,
        source: Vec<Series>,
        divisor: impl Fn(u32) -> u32,
        feedback: impl Fn(u32, &[Series]) -> Result<Vec<Series>, SeriesError>,
    ) -> Result<Vec<Series>, SeriesError> {
        let mut solution = vec![Vec::new(); source.len()];
        // The source is cut up once, so that a step handles only what feedback has reached.
        let mut source = source.iter().map(|y| y.parts(|key| grading.degree(key))).collect_vec();
        let (mut pending, mut terms) = (vec![self.zero(); source.len()], 0);
        let degrees = u64::from(self.top_degree(grading)) + 1;
        let report = |done| self.context().report("Expanding by degree", done, degrees);
        loop {
            let given = source.iter().filter_map(|parts| parts.keys().next().copied());
            let reached = pending.iter().filter_map(|rest| rest.lowest_degree(grading));
            let Some(degree) = given.chain(reached).min() else { break };
            let lowest = |(rest, source): (&mut Series, &mut BTreeMap<_, _>)| {
                let parts =
                    source.remove(&degree).into_iter().chain([rest.take_degree(grading, degree)]);
                self.sum_over(parts.map(Cow::Owned).collect(), divisor(degree))
            };
            let parts: Vec<Series> =
                pending.iter_mut().zip(&mut source).map(lowest).try_collect()?;
            for (rest, more) in pending.iter_mut().zip(feedback(degree, &parts)?) {
                *rest = match replace(rest, self.zero()) {
                    none if none.is_zero() => more,
                    later => self.sum_over(vec![Cow::Owned(later), Cow::Owned(more)], 1)?,
                };
            }
            for (all, part) in solution.iter_mut().zip(parts) {
                terms += part.len();
                self.budget().check_size(terms, self.key_width(), part.bits())?;
                all.push(Cow::Owned(part));
            }
            report(degree.into());
        }
        report(degrees);
        solution.into_iter().map(|parts| self.sum_over(parts, 1)).collect()
    }
}
