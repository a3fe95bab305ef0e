//! The work that a great many harmonics bring, found by counting them.
//!
//! With thousands of harmonics, even a rehearsal at order 2 takes seconds. But the powers of such a
//! series can be followed in outline: how many harmonics each has, how wide, with how long integers.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use num_integer::Integer;

use super::product::work_per_pair;
use super::{Series, SeriesError};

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
        self.bits = self.bits.max(a.bits + b.bits - 1);
        let room = f64::from(self.widest / self.spacing.max(1) + 1);
        self.harmonics = room.min(self.harmonics + a.harmonics * b.harmonics);
    }
}

impl Series {
    /// Roughly the work to find all the powers of the small terms, if they have many harmonics of
    /// `angle`, and else 0. A product with terms of degree n counts `repeats(n)` times.
    pub(crate) fn work_of_powers(
        &self,
        angle: &str,
        repeats: impl Fn(u32) -> u32,
    ) -> Result<f64, SeriesError> {
        let (ring, field) = (&self.ring, self.ring.angle_field(angle)?.1);
        let harmonics = |series: &Self| {
            series.table.keys().map(|key| key[field].abs()).collect::<BTreeSet<_>>()
        };
        let degrees = self.parts(|key| ring.small().degree(key) as usize);
        if degrees.iter().all(|(degree, part)| harmonics(part).len() <= FEW.0 + FEW.1 * degree) {
            return Ok(0.0);
        }
        let small_powers = |key: &mut [i32]| {
            (0..ring.small().span()).map(|at| ring.order(at).map_or(0, |_| key[at])).collect_vec()
        };
        let outline = |part: &Self| {
            let all = harmonics(part);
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
                    pairs += times * a.harmonics * 2.0 * b.harmonics;
                    (bits, widest) = (
                        [bits[0].max(a.bits), bits[1].max(b.bits)],
                        widest.max(a.widest + b.widest),
                    );
                    ring.budget().check_exponents([widest])?;
                }
            }
        }
        Ok(pairs * work_per_pair(bits, widest as usize))
    }
}
