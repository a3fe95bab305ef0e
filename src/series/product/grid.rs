//! The dense block in which the terms of a product are added up.
//!
//! The trailing fields of a key and the place of a digit are packed into one index, in mixed radix,
//! such that the index of a product is the sum of its factors' indices (Kronecker's substitution).

use std::ops::RangeInclusive;

use dashu_int::IBig;

use super::digits::Radix;
use super::factor::{Digit, Factor, PAIR_WORK};

/// 1 MiB of cells: the block stays in the second-level cache.
const MAX_CELLS: usize = 1 << 16;

/// Which fields of a key are packed, and how.
pub(super) struct Packing {
    /// The fields before this one are not packed: they select a block.
    pub(super) first: usize,
    /// The values of each packed field in the product.
    ranges: Vec<RangeInclusive<i32>>,
    /// The cells of one coefficient.
    places: usize,
    cells: usize,
}

impl Packing {
    /// Packs as many fields as fit, but none before `earliest`. A block is never made much larger
    /// than the number of `products` that will be added into it.
    pub(super) fn new(
        ranges: &[RangeInclusive<i32>],
        earliest: usize,
        places: usize,
        products: usize,
    ) -> Self {
        let capacity = products.saturating_mul(4).clamp(64, MAX_CELLS);
        let (mut first, mut cells) = (ranges.len(), places);
        while first > earliest {
            let wider = cells.saturating_mul(extent(&ranges[first - 1]));
            if wider > capacity {
                break;
            }
            (first, cells) = (first - 1, wider);
        }
        Self { first, ranges: ranges[first..].to_vec(), places, cells }
    }

    /// The cell of a factor's lowest digit; `own` are the ranges of that factor's fields.
    pub(super) fn cell(&self, key: &[i32], own: &[RangeInclusive<i32>]) -> usize {
        let fields = self.ranges.iter().zip(&key[self.first..]).zip(&own[self.first..]);
        let index = fields.fold(0, |index, ((range, value), own)| {
            index * extent(range) + value.abs_diff(*own.start()) as usize
        });
        index * self.places
    }

    /// Writes the packed fields of the product's coefficient number `index` into `key`.
    fn unpack(&self, index: usize, key: &mut [i32]) {
        let mut index = index as u32;
        for (range, value) in self.ranges.iter().zip(&mut key[self.first..]).rev() {
            let extent = extent(range) as u32;
            *value = range.start() + (index % extent) as i32;
            index /= extent;
        }
    }
}

fn extent(range: &RangeInclusive<i32>) -> usize {
    (range.end().abs_diff(*range.start()) as usize).saturating_add(1)
}

/// The cells, all zero between two blocks.
pub(super) struct Grid<'a> {
    packing: &'a Packing,
    radix: Radix,
    cells: Vec<i128>,
    bytes: Vec<u8>,
}

impl<'a> Grid<'a> {
    pub(super) fn new(packing: &'a Packing, radix: Radix) -> Self {
        Self { packing, radix, cells: vec![0; packing.cells], bytes: Vec::new() }
    }

    /// Multiplies the given pairs of groups, and hands each term of their sum to `emit`.
    /// `key` comes with the fields that are not packed. Returns the work done.
    pub(super) fn sum(
        &mut self,
        (left, right): (&Factor, &Factor),
        pairs: &[(usize, usize)],
        key: &mut [i32],
        mut emit: impl FnMut(&mut [i32], IBig),
    ) -> usize {
        let groups = || pairs.iter().map(|&(i, j)| (left.digits(i), right.digits(j)));
        let mut products = 0;
        for (a, b) in groups() {
            let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
            accumulate(&mut self.cells, short, long);
            products += a.len() * b.len();
        }

        let (work, places) = (products + PAIR_WORK * pairs.len(), self.packing.places);
        let mut collect = |cells: &mut [i128], cell: usize| {
            let index = cell / places;
            self.packing.unpack(index, key);
            emit(key, self.radix.join(&mut cells[index * places..][..places], &mut self.bytes));
        };
        // Finding the sums never costs more than making them did.
        if 2 * products >= self.cells.len() {
            let mut cell = 0;
            while let Some(zeros) = self.cells[cell..].iter().position(|&sum| sum != 0) {
                cell += zeros;
                collect(&mut self.cells, cell);
            }
            return work;
        }
        for (a, b) in groups() {
            for (x, y) in a.iter().flat_map(|x| b.iter().map(move |y| (x, y))) {
                if self.cells[x.cell + y.cell] != 0 {
                    collect(&mut self.cells, x.cell + y.cell);
                }
            }
        }
        work
    }
}

/// The inner loop of the engine. On its own, it keeps all its values in registers.
#[inline(never)]
fn accumulate(cells: &mut [i128], short: &[Digit], long: &[Digit]) {
    for x in short {
        let (shifted, factor) = (&mut cells[x.cell..], x.value as i128);
        for y in long {
            shifted[y.cell] += factor * y.value as i128;
        }
    }
}
