//! Exact series and generated evaluators for Kepler-type equations.

mod bound;
mod context;
mod emit;
pub mod equation;
mod error;
mod evaluator;
pub mod file;
pub mod lie;
pub mod limits;
#[cfg(feature = "manifest")]
pub mod manifest;
#[cfg(feature = "map")]
pub mod map;
pub mod number;
mod program;
pub mod series;
pub mod solve;
mod suggest;
#[cfg(feature = "table")]
pub mod table;
pub mod taylor;
pub mod verify;

pub use context::{Context, Progress};
pub use equation::{Equation, Expr};
pub use error::Error;
pub use evaluator::{Evaluator, EvaluatorError, Generated};
pub use number::Float;
pub use suggest::UnknownName;
