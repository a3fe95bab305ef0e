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

// Each group uses only those before it.
mod base;

mod oracle;

mod math;

mod compiler;

pub mod verify;

mod methods;

mod front;

mod error;

pub use base::context::{Context, Progress};
pub use base::equation::{Equation, Expr};
pub use base::number::Float;
pub use base::refusal::Refusal;
pub use base::suggest::UnknownName;
pub use base::{equation, file, limits, number};
pub use compiler::backend::Language;
pub use compiler::ir::OperationCount;
pub use error::Error;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use front::cli;
#[cfg(feature = "manifest")]
pub use front::manifest;
#[cfg(feature = "map")]
pub use front::map;
#[doc(hidden)]
pub use front::request::frontend;
pub use front::request::{Evaluator, Generated, Remedy};
pub use front::satellite;
#[cfg(feature = "table")]
pub use front::table;
pub use math::{lie, series, taylor, theory};
pub use methods::EvaluatorError;
pub use oracle::solve;

/// The manual's Rust snippets, as documentation tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/evaluators.md")]
#[doc = include_str!("../docs/series.md")]
struct Manual;
