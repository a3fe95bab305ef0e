//! Compiles an emitted file, runs every entry point on every path that the processor has, and
//! compares with high-precision values of what the evaluator stands for.
//!
//! Start from [`Generated::verify`](crate::Generated::verify). The compiler is `$RUSTC` or `rustc`;
//! for C it is `$CC`, which may hold flags, or `cc`.

mod boxed;
mod c;
mod check;
mod compiler;
mod contract;
mod error;
mod judge;
mod oracle;
mod report;
mod run;
mod rust;

pub(crate) use boxed::{BoxContract, scattered};
pub(crate) use check::Candidate;
pub use contract::Bound;
pub(crate) use contract::{
    Allowance, Cases, Claim, Contract, Expected, Measure, Point, Points, past_ends,
};
pub use error::VerifyError;
pub(crate) use oracle::{Branch, Formula, Formulas, Oracle, Roots};
pub use report::{Finding, Report, Sample};
pub(crate) use run::{Columns, Runner};

/// How many points a check takes, besides its hard ones, unless it is told otherwise.
pub const DEFAULT_POINTS: usize = 4000;
