//! One factor of a product, cut into groups of digits, and the order in which groups are paired.
//!
//! A group holds the terms that share the fields that are not packed: its *prefix*. The small
//! parameters are always among those, so truncation drops whole pairs of groups unseen.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use super::digits::Radix;
use super::packing::Packing;
use crate::series::Ring;
use crate::series::table::Table;

/// The work of finding and ordering one pair of groups, in multiplications of words.
pub(super) const PAIR_WORK: usize = 100;
/// How many groups the estimate of work looks at.
const SAMPLES: usize = 32;

/// One digit of one numerator, and its share of the index in the block.
#[derive(Clone, Copy)]
pub(super) struct Digit {
    pub(super) cell: usize,
    pub(super) value: i64,
}

struct Group<'a> {
    prefix: &'a [i32],
    /// The prefix as [`Packing::rank`] gives it.
    rank: (usize, &'a [i32]),
    digits: Range<usize>,
}

pub(super) struct Factor<'a> {
    groups: Vec<Group<'a>>,
    digits: Vec<Digit>,
}

impl<'a> Factor<'a> {
    pub(super) fn new(
        table: &'a Table,
        ranges: &[RangeInclusive<i32>],
        packing: &Packing,
        radix: Radix,
    ) -> Self {
        let mut terms: Vec<_> = table.iter().collect();
        terms.sort_by_key(|(key, _)| &key[..packing.first]);
        let (mut groups, mut digits) = (Vec::new(), Vec::with_capacity(terms.len()));
        for group in terms.chunk_by(|a, b| a.0[..packing.first] == b.0[..packing.first]) {
            let start = digits.len();
            for (key, numerator) in group {
                let cell = packing.cell(key, ranges);
                radix.split(numerator, |place, value| {
                    digits.push(Digit { cell: cell + place, value })
                });
            }
            let prefix = &group[0].0[..packing.first];
            let rank = packing.rank(group[0].0, ranges);
            groups.push(Group { prefix, rank, digits: start..digits.len() });
        }
        Self { groups, digits }
    }

    pub(super) fn group_count(&self) -> usize {
        self.groups.len()
    }

    pub(super) fn digits(&self, group: usize) -> &[Digit] {
        &self.digits[self.groups[group].digits.clone()]
    }

    /// The first group from `from` on whose product with `prefix` the ring keeps.
    fn partner(&self, ring: &Ring, prefix: &[i32], mut from: usize) -> Option<usize> {
        loop {
            let own = self.groups.get(from)?.prefix;
            let Some(excess) = ring.excess(|field| prefix[field] + own[field]) else {
                return Some(from);
            };
            // Groups that agree before that field come with still higher powers in it.
            let agrees = |group: &Group| group.prefix[..excess].iter().eq(&own[..excess]);
            from += self.groups[from..].partition_point(agrees);
        }
    }

    /// The work of the product with `other`, from a sample of this factor's groups.
    pub(super) fn work(&self, other: &Self, ring: &Ring) -> f64 {
        let step = self.groups.len().div_ceil(SAMPLES);
        let mut work = 0.0;
        for group in self.groups.iter().skip(step / 2).step_by(step) {
            let mut next = 0;
            while let Some(partner) = other.partner(ring, group.prefix, next) {
                work += group.digits.len() as f64 * other.digits(partner).len() as f64
                    + PAIR_WORK as f64;
                next = partner + 1;
            }
        }
        work * step as f64
    }
}

/// The blocks of a product in ascending order, by Johnson's method: each group of the left factor
/// has one cursor into the right, which waits at the block that its next product belongs to.
pub(super) struct Blocks<'a> {
    ring: &'a Ring,
    left: &'a Factor<'a>,
    right: &'a Factor<'a>,
    /// By the sum of their ranks. Most products have no field that the rank does not cover.
    waiting: BTreeMap<(usize, Box<[i32]>), Vec<Pair>>,
}

/// A group of the left factor, and one of the right.
pub(super) type Pair = (usize, usize);

impl<'a> Blocks<'a> {
    pub(super) fn new(ring: &'a Ring, left: &'a Factor, right: &'a Factor) -> Self {
        let mut blocks = Self { ring, left, right, waiting: BTreeMap::new() };
        (0..left.groups.len()).for_each(|group| blocks.enqueue(group, 0));
        blocks
    }

    /// Writes the next block's prefix to the start of `key`, and returns its pairs of groups.
    pub(super) fn advance(&mut self, key: &mut [i32]) -> Option<Vec<Pair>> {
        let (_, pairs) = self.waiting.pop_first()?;
        let prefix = sum(self.left.groups[pairs[0].0].prefix, self.right.groups[pairs[0].1].prefix);
        key.iter_mut().zip(prefix).for_each(|(field, value)| *field = value);
        pairs.iter().for_each(|&(left, right)| self.enqueue(left, right + 1));
        Some(pairs)
    }

    /// Moves the cursor of a left group to its first partner from `from` on.
    fn enqueue(&mut self, left: usize, from: usize) {
        let group = &self.left.groups[left];
        if let Some(right) = self.right.partner(self.ring, group.prefix, from) {
            let (own, other) = (group.rank, self.right.groups[right].rank);
            let block = (own.0 + other.0, sum(own.1, other.1).collect());
            self.waiting.entry(block).or_default().push((left, right));
        }
    }
}

fn sum(a: &[i32], b: &[i32]) -> impl Iterator<Item = i32> {
    a.iter().zip(b).map(|(a, b)| a + b)
}
