//! Integers as polynomials in a power of two, so that the product's inner loop sees only words.
//!
//! A digit is short enough that all the products of digits that meet in one `i128` cell fit in it.
//! Nothing is carried until a finished run of cells is turned back into an integer. A coefficient
//! that fits one digit is the plain machine-word case; a longer one just takes more cells.

use std::mem::take;

use dashu_int::{IBig, Sign, Word};

/// The base, a whole number of bytes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Radix {
    bits: usize,
}

impl Radix {
    /// The widest radix in which `terms` products of integers of `bits` bits can be summed.
    pub(super) fn for_sum_of(terms: usize, bits: usize) -> Self {
        let fits = |radix: &Self| {
            let products = terms as u128 * radix.count(bits) as u128;
            products < 1 << (127 - 2 * radix.bits)
        };
        let mut radices = [56, 48, 40].map(|bits| Self { bits }).into_iter();
        radices.find(fits).unwrap_or(Self { bits: 24 })
    }

    /// How many digits an integer of `bits` bits has.
    pub(super) fn count(self, bits: usize) -> usize {
        bits.div_ceil(self.bits).max(1)
    }

    /// Calls `digit(place, value)` for each digit that is not zero. Digits carry the sign.
    pub(super) fn split(self, number: &IBig, mut digit: impl FnMut(usize, i64)) {
        let (sign, words) = number.as_sign_words();
        let mut words = words.iter();
        let (mut window, mut filled, mut place) = (0u128, 0, 0);
        while window != 0 || words.len() > 0 {
            while filled < self.bits {
                window |= u128::from(words.next().copied().unwrap_or(0)) << filled;
                filled += Word::BITS as usize;
            }
            let value = (window & ((1 << self.bits) - 1)) as i64;
            if value != 0 {
                digit(place, if sign == Sign::Negative { -value } else { value });
            }
            window >>= self.bits;
            filled -= self.bits;
            place += 1;
        }
    }

    /// The integer whose digits, of any size, are in `cells`. Leaves them zero.
    pub(super) fn join(self, cells: &mut [i128], bytes: &mut Vec<u8>) -> IBig {
        let used = cells.iter().rposition(|&cell| cell != 0).unwrap_or(0) + 1;
        if used == 1 {
            return take(&mut cells[0]).into();
        }
        bytes.clear();
        let mut carry = 0;
        for cell in &mut cells[..used] {
            carry += take(cell);
            bytes.extend_from_slice(&(carry as u64).to_le_bytes());
            bytes.truncate(bytes.len() - (64 - self.bits) / 8);
            carry >>= self.bits;
        }
        bytes.extend_from_slice(&carry.to_le_bytes());
        IBig::from_le_bytes(bytes)
    }
}
