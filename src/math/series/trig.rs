//! Sine or cosine, as a type and as the last field of a term's key.

use std::fmt;

/// The last field of a cosine's key.
pub(super) const COS: i32 = 0;
/// The last field of a sine's key.
pub(super) const SIN: i32 = 1;

/// The periodic factor of a term. A term without one is a cosine with no multipliers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Trig {
    /// The cosine.
    Cos,
    /// The sine.
    Sin,
}

impl Trig {
    pub(super) fn field(self) -> i32 {
        if self == Self::Sin { SIN } else { COS }
    }
}

impl fmt::Display for Trig {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Sin { "sin" } else { "cos" })
    }
}

/// The field of a sine or cosine whose argument gains quarter turns, and the sign before it.
pub(super) fn turned(field: i32, quarters: u32) -> (i32, i32) {
    [(SIN, 1), (COS, 1), (SIN, -1), (COS, -1)]
        [(quarters as usize % 4 + usize::from(field == COS)) % 4]
}
