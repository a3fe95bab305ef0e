//! The dense block in which the terms of a product are added up.

use dashu_int::IBig;

use super::digits::Radix;
use super::factor::{Digit, Factor, PAIR_WORK, Pair};
use super::packing::Packing;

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
        pairs: &[Pair],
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
