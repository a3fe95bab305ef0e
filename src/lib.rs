//! Derives exact series for Kepler-type equations and writes fast, dependency-free Rust or C.
//!
//! | To | Start from |
//! | --- | --- |
//! | Write an evaluator, from a build script or elsewhere | [`Evaluator`] |
//! | Invert an equation as an exact series | [`lie::Inversion`] |
//! | Compute with Poisson series | [`series::Ring`] |
//! | Get derivatives and Taylor coefficients | [`taylor::Derivative`], [`taylor::Expansion`] |
//! | Derive a satellite's theory for a zonal field | [`theory::Zonal`] |
//! | Propagate an orbit with no compiler | [`satellite::Model`] |
//! | Solve by iteration, in doubles or in high precision | [`solve::Solver`], [`solve::Reference`] |
//!
//! ```
//! let source = keplergen::Evaluator::series("kepler")
//!     .domain("e", 0.0..=0.1)
//!     .tolerance(1e-12)
//!     .to_source()?;
//! assert!(source.contains("pub fn eval_slice(m: &[f64], e: &[f64], out: &mut [f64])"));
//! # Ok::<(), keplergen::Error>(())
//! ```
//!
//! Every error converts into [`Error`]. In a build script, turn the default features off: they
//! are the command line, with the modules `manifest`, `table` and `map`.

#![cfg_attr(not(test), warn(clippy::disallowed_methods))]

// The command line calls the library by its public names, as any other program does.
#[cfg(feature = "cli")]
extern crate self as keplergen;

mod analysis;
mod backend;
mod bound;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod context;
pub mod equation;
mod error;
mod evaluator;
pub mod file;
mod integrator;
pub mod lie;
pub mod limits;
#[cfg(feature = "manifest")]
pub mod manifest;
#[cfg(feature = "map")]
pub mod map;
pub mod number;
mod plan;
mod program;
pub mod satellite;
pub mod series;
pub mod solve;
mod suggest;
#[cfg(feature = "table")]
pub mod table;
pub mod taylor;
pub mod theory;
pub mod verify;

pub use backend::Language;
pub use context::{Context, Progress};
pub use equation::{Equation, Expr};
pub use error::Error;
#[doc(hidden)]
pub use evaluator::frontend;
pub use evaluator::{Evaluator, EvaluatorError, Generated, Remedy};
pub use number::Float;
pub use program::OperationCount;
pub use suggest::UnknownName;

/// The manual's Rust snippets, as documentation tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/evaluators.md")]
#[doc = include_str!("../docs/series.md")]
struct Manual;
