//! Exact series and generated evaluators for Kepler-type equations.
#![allow(dead_code, unused_imports)]

mod context;
pub mod equation;
mod error;
pub mod file;
pub mod lie;
pub mod limits;
#[cfg(feature = "map")]
pub mod map;
pub mod number;
pub mod series;
pub mod solve;
mod suggest;
#[cfg(feature = "table")]
pub mod table;
pub mod taylor;

pub use context::{Context, Progress};
pub use equation::{Equation, Expr};
pub use error::Error;
pub use number::Float;
pub use suggest::UnknownName;
