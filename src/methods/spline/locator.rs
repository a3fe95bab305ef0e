//! Finds the interval that holds a number in a fixed number of steps.
//!
//! The number's place on an even grid names a first candidate, and a few steps of a binary search
//! do the rest. The grid is made as fine as saves a step, within a small share of the table.

use crate::number::{Float, Interval};

/// How far from a grid point a number may be and yet be rounded to it: a half, and room for the two
/// roundings of its place.
const CELL_RADIUS: f64 = 0.51;
/// Those roundings then move a place by at most 2 · 2¹³ · 2⁻²⁴ < 0.001 in single precision.
const MOST_CELLS: usize = 1 << 13;

/// A search in one of several rows of intervals that all cover the same range.
pub(crate) struct Locator {
    /// The cell of `x` is `(x - origin) · scale`, rounded to the nearest integer.
    pub origin: f64,
    pub scale: f64,
    /// Cells in a row.
    pub cells: usize,
    /// For each row and cell, the first interval that the cell meets, counted over all rows.
    pub starts: Vec<usize>,
    /// No cell meets more than `2^steps` intervals.
    pub steps: u32,
}

impl Locator {
    /// `rows` holds the lower ends of the intervals. The grid gets at most `room` entries in all.
    pub(super) fn new(rows: &[Vec<f64>], range: Interval, room: usize, float: Float) -> Self {
        let sizes = std::iter::successors(Some(1), |cells| Some(2 * cells))
            .take_while(|&cells| cells == 1 || (cells * rows.len() <= room && cells <= MOST_CELLS));
        let grids = sizes.map(|cells| Self::with_cells(rows, range, cells, float));
        grids.min_by_key(|grid| grid.steps).expect("a grid of one cell")
    }

    fn with_cells(rows: &[Vec<f64>], range: Interval, cells: usize, float: Float) -> Self {
        let scale = float.narrow((cells - 1) as f64 / (range.high - range.low));
        let (origin, scale) = (range.low, if scale.is_normal() { scale } else { 0.0 });
        let (mut starts, mut first, mut most) = (Vec::new(), 0, 1);
        for row in rows {
            let holding = |place: f64| {
                row.partition_point(|low| (low - origin) * scale <= place).saturating_sub(1)
            };
            for cell in 0..cells {
                let start = holding(cell as f64 - CELL_RADIUS);
                most = most.max(holding(cell as f64 + CELL_RADIUS) - start + 1);
                starts.push(first + start);
            }
            first += row.len();
        }
        Self { origin, scale, cells, starts, steps: most.next_power_of_two().ilog2() }
    }
}
