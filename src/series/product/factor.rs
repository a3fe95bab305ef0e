//! One factor of a product, cut into groups of digits, and the order in which groups are paired.
//!
//! A group holds the terms that share the fields that are not packed: its *prefix*. The small
//! parameters are always among those, so truncation drops whole pairs of groups unseen.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::{Range, RangeInclusive};

use super::digits::Radix;
use super::grid::Packing;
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
            groups
                .push(Group { prefix: &group[0].0[..packing.first], digits: start..digits.len() });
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
            from += self.groups[from..]
                .partition_point(|group| group.prefix[..excess] == own[..excess]);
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

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cursor {
    prefix: Box<[i32]>,
    left: usize,
    right: usize,
}

impl<'a> Blocks<'a> {
    pub(super) fn new(ring: &'a Ring, left: &'a Factor, right: &'a Factor) -> Self {
        let first_pair = |(index, group): (usize, &Group)| {
            let partner = right.partner(ring, group.prefix, 0)?;
            let prefix = sum(group, &right.groups[partner]).collect();
            Some(Reverse(Cursor { prefix, left: index, right: partner }))
        };
        let cursors = left.groups.iter().enumerate().filter_map(first_pair).collect();
        Self { ring, left, right, cursors }
    }

    /// Writes the next block's prefix to the start of `key`, and its pairs of groups to `pairs`.
    pub(super) fn advance(&mut self, key: &mut [i32], pairs: &mut Vec<(usize, usize)>) -> bool {
        pairs.clear();
        while let Some(mut top) = self.cursors.peek_mut() {
            let prefix = &mut key[..top.0.prefix.len()];
            if pairs.is_empty() {
                prefix.copy_from_slice(&top.0.prefix);
            } else if *prefix != *top.0.prefix {
                break;
            }
            pairs.push((top.0.left, top.0.right));
            let group = &self.left.groups[top.0.left];
            if let Some(partner) = self.right.partner(self.ring, group.prefix, top.0.right + 1) {
                top.0.right = partner;
                let next = sum(group, &self.right.groups[partner]);
                top.0.prefix.iter_mut().zip(next).for_each(|(field, value)| *field = value);
            } else {
                PeekMut::pop(top);
            }
        }
        !pairs.is_empty()
    }
}

fn sum(a: &Group, b: &Group) -> impl Iterator<Item = i32> {
    a.prefix.iter().zip(b.prefix).map(|(a, b)| a + b)
}
