//! The progress of a derivation, counted in the columns of its triangles.

use std::cell::Cell;

use crate::Context;

/// About how many times the work of a column grows with each order.
const GROWTH: u64 = 30;

pub(super) struct Meter<'a> {
    context: &'a Context,
    done: Cell<u64>,
    total: u64,
}

impl<'a> Meter<'a> {
    /// For triangles with these numbers of columns.
    pub fn new(triangles: impl Iterator<Item = u32>, context: &'a Context) -> Self {
        let total = triangles.map(|columns| u64::from(columns) * GROWTH.pow(columns)).sum();
        Self { context, done: Cell::new(0), total }
    }

    /// Counts one column of a triangle that has so many.
    pub fn advance(&self, columns: u32) {
        self.done.set(self.done.get() + GROWTH.pow(columns));
        self.context.report("Deriving the theory", self.done.get(), self.total);
    }
}
