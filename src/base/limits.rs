//! Limits on the size of a request, all far above real use.
//!
//! They turn what would be a hang or an exhausted memory into a prompt refusal.

use std::fmt;

use super::refusal::{Message, message};

/// Longest equation, expression or manifest, in bytes.
pub const MAX_INPUT_BYTES: u64 = 4 << 20;
/// Deepest nesting of brackets, functions, signs and powers.
pub const MAX_NESTING: u64 = 128;
/// Largest numerator or denominator of a number in the input, in bits (about 39,000 digits).
pub const MAX_INTEGER_BITS: u64 = 1 << 17;
/// Largest exponent of a symbol, and largest multiplier of an angle.
pub const MAX_EXPONENT: u64 = 100_000;
/// Highest order of a series.
pub const MAX_ORDER: u64 = 1_000;
/// Highest degree of a Taylor polynomial, and highest order of a derivative.
pub const MAX_DEGREE: u64 = 200;
/// Most parameters of an emitted evaluator, a derivative or a Taylor expansion.
pub const MAX_PARAMETERS: u64 = 64;
/// Most operations in one emitted function.
pub const MAX_OPERATIONS: u64 = 20_000;

/// The limits that are safe to raise, given time and memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Most terms that a result is estimated to have (`--max-terms`).
    pub terms: u64,
    /// Most work that a result is estimated to take, in products of machine words (`--max-work`).
    pub work: u64,
    /// Largest emitted source file, in bytes (`--max-source-bytes`).
    pub source_bytes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { terms: 2_000_000, work: 100_000_000_000, source_bytes: 16 << 20 }
    }
}

/// A request went past a limit.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.message.text())]
pub struct LimitError {
    pub(crate) message: Message,
}

impl LimitError {
    pub(crate) fn new(
        quantity: impl Into<String>,
        found: impl fmt::Display,
        limit: u64,
        remedy: impl Into<Message>,
    ) -> Self {
        let (quantity, remedy) = (quantity.into(), remedy.into());
        Self {
            message: message!("{} is {}, past the limit of {}; {}", quantity, found, limit, remedy),
        }
    }

    /// Fails if `found` is past `limit`.
    pub(crate) fn check(
        quantity: &str,
        found: u64,
        limit: u64,
        remedy: impl Into<Message>,
    ) -> Result<(), Self> {
        if found > limit { Err(Self::new(quantity, found, limit, remedy)) } else { Ok(()) }
    }
}
