//! Keys as array indices.
//!
//! The trailing fields of a key and the place of a digit are packed into one index, in mixed radix,
//! such that the index of a product is the sum of its factors' indices (Kronecker's substitution).

use std::ops::RangeInclusive;

/// 1 MiB of cells: the block stays in the second-level cache.
pub(super) const MAX_CELLS: usize = 1 << 16;

/// Which fields of a key are packed, and how.
pub(super) struct Packing {
    /// The fields before this one are not packed: they select a block.
    pub(super) first: usize,
    /// The values of each of the leading fields that together fit one word, the block's rank.
    ranked: Vec<RangeInclusive<i32>>,
    /// The values of each packed field in the product.
    ranges: Vec<RangeInclusive<i32>>,
    /// The cells of one coefficient.
    pub(super) places: usize,
    pub(super) cells: usize,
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
        let mut ranks = Some(1_usize);
        let fits = |range: &&RangeInclusive<i32>| {
            ranks = ranks.and_then(|ranks| ranks.checked_mul(extent(range)));
            ranks.is_some()
        };
        let ranked = ranges[..first].iter().take_while(fits).cloned().collect();
        Self { first, ranked, ranges: ranges[first..].to_vec(), places, cells }
    }

    /// The leading fields of a factor's key as one word, which adds and sorts as they do, and the
    /// other fields that are not packed. `own` are the ranges of that factor's fields.
    pub(super) fn rank<'a>(
        &self,
        key: &'a [i32],
        own: &[RangeInclusive<i32>],
    ) -> (usize, &'a [i32]) {
        (index(&self.ranked, key, own), &key[self.ranked.len()..self.first])
    }

    /// The cell of a factor's lowest digit; `own` are the ranges of that factor's fields.
    pub(super) fn cell(&self, key: &[i32], own: &[RangeInclusive<i32>]) -> usize {
        index(&self.ranges, &key[self.first..], &own[self.first..]) * self.places
    }

    /// Writes the packed fields of the product's coefficient number `index` into `key`.
    pub(super) fn unpack(&self, index: usize, key: &mut [i32]) {
        let mut index = index as u32;
        for (range, value) in self.ranges.iter().zip(&mut key[self.first..]).rev() {
            let extent = extent(range) as u32;
            *value = range.start() + (index % extent) as i32;
            index /= extent;
        }
    }
}

/// A factor's share of the index of a product whose fields have these `ranges`.
fn index(ranges: &[RangeInclusive<i32>], fields: &[i32], own: &[RangeInclusive<i32>]) -> usize {
    ranges.iter().zip(fields).zip(own).fold(0, |index, ((range, value), own)| {
        index * extent(range) + value.abs_diff(*own.start()) as usize
    })
}

fn extent(range: &RangeInclusive<i32>) -> usize {
    (range.end().abs_diff(*range.start()) as usize).saturating_add(1)
}
