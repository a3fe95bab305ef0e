//! The product of two series, as a product of polynomials with machine-word coefficients.
//!
//! Write one factor with both signs of each harmonic: cos y = (cos y + cos(-y))/2 and
//! sin y = (sin y - sin(-y))/2. The product-to-sum formulas then come down to adding keys:
//! multipliers add, and so do the last fields, where sin·sin = 2 stands for -cos.
//!
//! - [`digits`] cuts numerators of any length into words.
//! - [`packing`] turns the trailing fields of a key into an array index.
//! - [`factor`] groups terms by their leading fields, and pairs the groups that truncation keeps.
//! - [`grid`] adds up the products of each output group in a dense block.

mod digits;
mod factor;
mod grid;
mod packing;

use dashu_int::UBig;

use self::digits::Radix;
use self::factor::{Blocks, Factor, PAIR_WORK};
use self::grid::Grid;
use self::packing::{MAX_CELLS, Packing};
use super::table::Table;
use super::trig::{COS, SIN};
use super::{Ring, Series, SeriesError};

/// The work from which a single product reports its progress.
const LONG: f64 = 2e9;

impl Series {
    /// The truncated product. `&a * &b` does the same, and panics where this fails.
    pub fn try_mul(&self, other: &Self) -> Result<Self, SeriesError> {
        let ring = self.ring.meet(&other.ring)?;
        // With many symbols, to find pair by pair that the total order drops them all takes long.
        let lowest = |factor: &Self| factor.lowest_degree(ring.small()).unwrap_or(0);
        let is_dropped = |total| lowest(self) + lowest(other) > total;
        if self.is_zero() || other.is_zero() || ring.total().is_some_and(is_dropped) {
            return Ok(ring.zero());
        }
        // Mirror the factor that gains the fewest terms by it.
        let cost = |series: &Self| (series.has_harmonics(), series.len());
        let (long, short) = if cost(self) < cost(other) { (other, self) } else { (self, other) };
        let mut denominator: UBig = &long.denominator * &short.denominator;
        let table = if short.has_harmonics() {
            denominator <<= 1;
            multiply(&ring, &long.table, &mirrored(&ring, &short.table))?
        } else if short.len() == 1 {
            shift(&ring, &long.table, &short.table)?
        } else {
            multiply(&ring, &long.table, &short.table)?
        };
        Self::new(ring, table, denominator)
    }
}

/// The work for each pair of terms in a product of integers with these `bits`, if the fields
/// that are to be packed take so many `values` together.
pub(super) fn work_per_pair(bits: [usize; 2], values: usize) -> f64 {
    let [a, b] = bits.map(|bits| Radix::for_sum_of(1, 1).count(bits));
    let is_packed = values.saturating_mul(a + b - 1) <= MAX_CELLS;
    (a * b + if is_packed { 0 } else { PAIR_WORK }) as f64
}

/// Twice the series, with each harmonic under both signs.
fn mirrored(ring: &Ring, table: &Table) -> Table {
    let mut both = Table::with_capacity(ring.key_width(), 2 * table.len());
    for (key, numerator) in table.iter() {
        if key[ring.multiplier_fields()].iter().all(|&multiplier| multiplier == 0) {
            both.push(key, numerator << 1);
            continue;
        }
        both.push(key, numerator.clone());
        let sign = if key[ring.trig_field()] == SIN { -numerator } else { numerator.clone() };
        both.push(key, sign)[ring.multiplier_fields()].iter_mut().for_each(|k| *k = -*k);
    }
    both
}

/// The product with a single monomial.
fn shift(ring: &Ring, table: &Table, monomial: &Table) -> Result<Table, SeriesError> {
    let (powers, factor) = (monomial.key(0), &monomial.numerators()[0]);
    ring.budget().check_size(table.len(), ring.key_width(), monomial.bits())?;
    let mut product = Table::with_capacity(ring.key_width(), table.len());
    for (key, numerator) in table.iter() {
        if ring.excess(|field| key[field] + powers[field]).is_none() {
            let key = product.push(key, numerator * factor);
            key.iter_mut().zip(powers).for_each(|(field, power)| *field += power);
        }
    }
    Ok(product)
}

fn multiply(ring: &Ring, a: &Table, b: &Table) -> Result<Table, SeriesError> {
    let (width, budget) = (ring.key_width(), ring.budget());
    let (a_ranges, b_ranges) = (a.ranges(), b.ranges());
    // No sum overflows: the limit on exponents and multipliers is under half of `i32::MAX`.
    let sums =
        a_ranges.iter().zip(&b_ranges).map(|(a, b)| a.start() + b.start()..=a.end() + b.end());
    let (a_bits, b_bits) = (a.bits(), b.bits());
    let radix = Radix::for_sum_of(a.len().min(b.len()), a_bits.min(b_bits));
    let places = radix.count(a_bits) + radix.count(b_bits) - 1;
    let products = a.len().saturating_mul(b.len()).saturating_mul(places);
    let packing = Packing::new(&sums.collect::<Vec<_>>(), ring.small().span(), places, products);

    let (a, b) =
        (Factor::new(a, &a_ranges, &packing, radix), Factor::new(b, &b_ranges, &packing, radix));
    let (left, right) = if a.group_count() <= b.group_count() { (&a, &b) } else { (&b, &a) };
    let work = left.work(right, ring);
    budget.spend(work)?;
    let (mut done, all) = (0, work as u64);
    let report = |done| {
        if work > LONG {
            ring.context().report("Multiplying", done, all);
        }
    };

    let mut blocks = Blocks::new(ring, left, right);
    let mut grid = Grid::new(&packing, radix);
    let (mut product, mut block) = (Table::new(width), Table::new(width));
    let mut key = vec![0; width];
    let (multipliers, trig) = (ring.multiplier_fields().start, ring.trig_field());
    while let Some(pairs) = blocks.advance(&mut key) {
        done += grid.sum((left, right), &pairs, &mut key, |key, numerator| {
            if key[trig] == SIN + SIN {
                key[trig] = COS;
                block.push_oriented(key, multipliers, -numerator);
            } else {
                block.push_oriented(key, multipliers, numerator);
            }
        });
        block.consolidate();
        product.append(&mut block);
        budget.check_size(product.len(), width, (a_bits + b_bits) / 2)?;
        report((done as u64).min(all.saturating_sub(1)));
    }
    report(all);
    Ok(product)
}
