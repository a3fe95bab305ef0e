//! The work that a great many harmonics bring, found by counting them.
//!
//! With thousands of harmonics, even a rehearsal at order 2 takes seconds. But the powers of such a
//! series can be followed in outline: how many harmonics each has, how wide, with how long integers.
//! A great many powers of an exact parameter or a bare angle are counted in the same way.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use num_integer::Integer;

use super::budget::check_exponents;
use super::product::work_per_pair;
use super::{Series, SeriesError};
use crate::number::Libm;

/// Up to so many harmonics in a degree, and so many more for each degree, the low orders are quick
/// to rehearse, and that tells more.
const FEW: (usize, usize) = (100, 8);
/// After so many products in outline, the work that they stand for must do as the estimate.
const MOST_PRODUCTS: usize = 100_000;

/// The terms that have the same powers of the small parameters.
#[derive(Clone, Copy, Default)]
struct Outline {
    harmonics: f64,
    widest: i32,
    /// Divides every multiplier.
    spacing: i32,
    bits: usize,
}

impl Outline {
    /// Adds the product of `a` and `b`: sums and differences, as far as there is room for them.
    fn add_product(&mut self, a: Self, b: Self) {
        self.widest = self.widest.max(a.widest + b.widest);
        self.spacing = self.spacing.gcd(&a.spacing).gcd(&b.spacing);
        self.bits = self.bits.max(a.bits + b.bits - 1 + b.harmonics.libm_log2() as usize);
        let room = f64::from(self.widest / self.spacing.max(1) + 1);
        self.harmonics = room.min(self.harmonics + a.harmonics * b.harmonics);
    }
}

impl Series {
    /// Fails if a function of the series, which holds all its powers, would take too much work.
    pub(super) fn expect_powers(&self) -> Result<(), SeriesError> {
        Ok(self.ring.budget().expect(self.work_of_powers(|_| 1)?)?)
    }

    /// Roughly the work to find all the powers of the small terms, if they have many harmonics,
    /// and else 0. A product with terms of degree n counts `repeats(n)` times.
    pub(crate) fn work_of_powers(&self, repeats: impl Fn(u32) -> u32) -> Result<f64, SeriesError> {
        if self.len() <= FEW.0 {
            return Ok(0.0);
        }
        let wide = self.table.ranges().into_iter().positions(|range| range.count() > FEW.0);
        let mut fields = wide.filter(|&field| self.ring.order(field).is_none());
        fields.try_fold(0.0, |most, field| Ok(self.work_along(field, &repeats)?.max(most)))
    }

    /// The same, with the values in one field for the harmonics.
    fn work_along(&self, field: usize, repeats: &impl Fn(u32) -> u32) -> Result<f64, SeriesError> {
        let ring = &self.ring;
        // One factor of a product has each multiplier under both signs.
        let (signs, spread) = if field < ring.symbols().len() { (1.0, 1) } else { (2.0, 3) };
        // A field is packed only along with all the later ones.
        let later = self.table.ranges().into_iter().take(ring.trig_field()).skip(field + 1);
        let values = later.map(|range| 1 + 4 * range.start().abs().max(*range.end()) as usize);
        let spread = values.fold(spread, usize::saturating_mul);
        let waves = self.table.keys().map(|key| (ring.small().degree(key), key[field].abs()));
        let mut degrees = waves.sorted().dedup().map(|(degree, _)| degree).dedup_with_count();
        if degrees.all(|(count, degree)| count <= FEW.0 + FEW.1 * degree as usize) {
            return Ok(0.0);
        }
        let small_powers = |key: &mut [i32]| {
            (0..ring.small().span()).map(|at| ring.order(at).map_or(0, |_| key[at])).collect_vec()
        };
        let outline = |part: &Self| {
            let all: BTreeSet<_> = part.table.keys().map(|key| key[field].abs()).collect();
            let (widest, spacing) = all.iter().fold((0, 0), |(_, common), k| (*k, k.gcd(&common)));
            Outline { harmonics: all.len() as f64, widest, spacing, bits: part.bits() }
        };
        let parts = self.above_degree(ring.small(), 0).parts(small_powers).into_iter();
        let base: BTreeMap<_, _> = parts.map(|(powers, part)| (powers, outline(&part))).collect();

        let (mut waiting, mut pairs, mut bits, mut widest) = (base.clone(), 0.0, [0, 0], 0);
        for _ in 0..MOST_PRODUCTS / base.len().max(1) {
            let Some((powers, a)) = waiting.pop_first() else { break };
            for (own, &b) in &base {
                if ring.excess(|at| powers[at] + own[at]).is_none() {
                    let sum = powers.iter().zip(own).map(|(x, y)| x + y).collect();
                    waiting.entry(sum).or_default().add_product(a, b);
                    let times = f64::from(repeats(ring.small().degree(&powers)));
                    pairs += times * a.harmonics * signs * b.harmonics;
                    (bits, widest) = (
                        [bits[0].max(a.bits), bits[1].max(b.bits)],
                        widest.max(a.widest + b.widest),
                    );
                    check_exponents([widest])?;
                }
            }
        }
        Ok(pairs * work_per_pair(bits, spread.saturating_mul(widest as usize)))
    }
}
