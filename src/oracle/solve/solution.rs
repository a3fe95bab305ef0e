//! What a solver gives.

/// A root, and what it took.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The unknown, on the revolution of the given angle.
    pub root: f64,
    /// The number of steps after the start.
    pub steps: u32,
    /// The right side at `root` less the given angle, in plain `f64`.
    pub residual: f64,
    /// Whether this is the generalized equation past its limit of uniqueness, at an M that happens
    /// to have one root.
    pub past_limit: bool,
    /// Another root, more than a revolution away, if one was seen and no range chose between them.
    pub other_root: Option<f64>,
}

impl Solution {
    /// The warning that goes with [`past_limit`](Self::past_limit).
    pub const PAST_LIMIT: &str = "e is past the limit of uniqueness: this M has one root, but for others the root is not unique";
}

/// One row of a trace. The first row is the start.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The iterate.
    pub value: f64,
    /// The residual there.
    pub residual: f64,
    /// The secant's second point, and the residual there.
    pub perturbed: Option<(f64, f64)>,
}
