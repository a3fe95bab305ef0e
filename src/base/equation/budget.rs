//! What reading one text may cost. A short text can stand for a huge tree or huge numbers, so the
//! limit on its bytes is not enough.

use super::expr::{Expr, ExprKind};
use super::numeral::Numeral;
use crate::limits::{LimitError, MAX_INPUT_BYTES};

/// The most numbers, symbols and operations, copies aside. Each takes some 200 bytes.
const MAX_PARTS: u64 = 2_500_000;
/// The most that tangents, definitions or a rearrangement copy.
pub(super) const MAX_COPIED: u64 = MAX_INPUT_BYTES / 4;
/// A copied name or number counts once more for each so many bytes.
const BYTES_IN_A_PART: u64 = 128;
/// The most zeros that exponents such as `e-9000` stand for, and how many of each number's are free.
const MAX_ZEROS: u64 = 1 << 24;
const FREE_ZEROS: u64 = 400;

#[derive(Default)]
pub(super) struct Budget {
    pub parts: u64,
    copied: u64,
    zeros: u64,
    /// What working out the exponents has taken.
    pub work: u64,
}

impl Budget {
    pub fn check_parts(&self) -> Result<(), LimitError> {
        if self.parts > MAX_PARTS {
            let (quantity, found) =
                ("the number of parts in the text", format!("over {MAX_PARTS}"));
            return Err(LimitError::new(quantity, found, MAX_PARTS, "shorten the text"));
        }
        Ok(())
    }

    /// Counts `times` copies of `expr`.
    pub fn copy(
        &mut self,
        expr: &Expr,
        times: u64,
        remedy: &'static str,
    ) -> Result<(), LimitError> {
        let bytes = |part: &Expr| match part.kind() {
            ExprKind::Symbol(name) => name.len() as u64,
            ExprKind::Number(value) => (value.numer().bits() + value.denom().bits()) / 8,
            _ => 0,
        };
        self.copied +=
            times * expr.parts().map(|part| 1 + bytes(part) / BYTES_IN_A_PART).sum::<u64>();
        LimitError::check("the size of the repeated parts", self.copied, MAX_COPIED, remedy)
    }

    pub fn write_out(&mut self, numeral: &Numeral) -> Result<(), LimitError> {
        self.zeros += numeral.exponent.unsigned_abs().saturating_sub(FREE_ZEROS);
        let remedy = "use fewer numbers with huge exponents";
        LimitError::check("the numbers' size in digits", self.zeros, MAX_ZEROS, remedy)
    }
}
