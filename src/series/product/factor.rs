//! One factor of a product, cut into groups of digits, and the order in which groups are paired.
//!
//! A group holds the terms that share the fields that are not packed: its *prefix*. The small
//! parameters are always among those, so truncation drops whole pairs of groups unseen.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::{Range, RangeInclusive};

use super::digits::Radix;
use super::packing::Packing;
use crate::limits::MAX_EXPONENT;
use crate::series::Ring;
use crate::series::table::Table;

/// The work of finding and ordering one pair of groups, in multiplications of words.
pub(super) const PAIR_WORK: usize = 100;
/// How many groups the estimate of work looks at.
const SAMPLES: usize = 32;
/// How many fields of a prefix are compared as one word, and the bits of each. They hold the sum
/// of two fields that are within the limit on exponents, with its sign.
const LEADING: (usize, u32) = (3, 21);
const _: () = assert!(2 * MAX_EXPONENT < 1 << (LEADING.1 - 1));

/// One digit of one numerator, and its share of the index in the block.
#[derive(Clone, Copy)]
pub(super) struct Digit {
    pub(super) cell: usize,
    pub(super) value: i64,
}

struct Group<'a> {
    prefix: &'a [i32],
    /// The leading fields of the prefix as one word, which adds and sorts as they do.
    rank: i64,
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
            let leading = prefix.iter().take(LEADING.0);
            let rank = leading.fold(0, |rank, &field| (rank << LEADING.1) + i64::from(field));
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

/// The blocks of a product in ascending order, by Johnson's method: a heap holds one cursor into
/// the right factor for each group of the left.
pub(super) struct Blocks<'a> {
    ring: &'a Ring,
    left: &'a Factor<'a>,
    right: &'a Factor<'a>,
    cursors: BinaryHeap<Reverse<Cursor>>,
}

/// A pair of groups, ordered by the sum of their prefixes.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cursor {
    rank: i64,
    /// The fields that the rank does not cover; most products have none.
    rest: Box<[i32]>,
    left: usize,
    right: usize,
}

impl<'a> Blocks<'a> {
    pub(super) fn new(ring: &'a Ring, left: &'a Factor, right: &'a Factor) -> Self {
        let first_pair = |(index, group): (usize, &Group)| {
            let partner = right.partner(ring, group.prefix, 0)?;
            let other = &right.groups[partner];
            let (rank, rest) = (group.rank + other.rank, sum(group, other, LEADING.0).collect());
            Some(Reverse(Cursor { rank, rest, left: index, right: partner }))
        };
        let cursors = left.groups.iter().enumerate().filter_map(first_pair).collect();
        Self { ring, left, right, cursors }
    }

    /// Writes the next block's prefix to the start of `key`, and its pairs of groups to `pairs`.
    pub(super) fn advance(&mut self, key: &mut [i32], pairs: &mut Vec<(usize, usize)>) -> bool {
        pairs.clear();
        let Some(Reverse(first)) = self.cursors.peek() else { return false };
        let prefix = sum(&self.left.groups[first.left], &self.right.groups[first.right], 0);
        key.iter_mut().zip(prefix).for_each(|(field, value)| *field = value);
        let (rank, rest) = (first.rank, key.get(LEADING.0..).unwrap_or_default());
        while let Some(mut top) = self.cursors.peek_mut() {
            if top.0.rank != rank || top.0.rest.iter().zip(rest).any(|(a, b)| a != b) {
                break;
            }
            pairs.push((top.0.left, top.0.right));
            let group = &self.left.groups[top.0.left];
            if let Some(partner) = self.right.partner(self.ring, group.prefix, top.0.right + 1) {
                let (cursor, other) = (&mut top.0, &self.right.groups[partner]);
                (cursor.rank, cursor.right) = (group.rank + other.rank, partner);
                let next = sum(group, other, LEADING.0);
                cursor.rest.iter_mut().zip(next).for_each(|(field, value)| *field = value);
            } else {
                PeekMut::pop(top);
            }
        }
        true
    }
}

/// The sum of two prefixes, from field `first` on.
fn sum(a: &Group, b: &Group, first: usize) -> impl Iterator<Item = i32> {
    a.prefix.iter().zip(b.prefix).skip(first).map(|(a, b)| a + b)
}
