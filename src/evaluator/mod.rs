//! From a request to source, for every kind of evaluator.
//!
//! Each kind turns the one [`Evaluator`] request into a design: a program, and a contract for its
//! results. Planning, printing and verification are then the same for all.

mod builder;
mod choice;
mod design;
mod digits;
mod domain;
mod error;
mod expression;
pub(crate) mod files;
mod generated;
mod kind;
mod language;
mod length;
mod options;
mod orbit;
mod output;
mod parsed;
mod poisson;
mod problem;
pub(crate) mod propagator;
mod rerun;
mod series;
mod solver;
mod spline;
mod steps;
mod taylor;
mod wording;

pub use builder::Evaluator;
pub use error::EvaluatorError;
pub use generated::Generated;
pub use wording::Remedy;

/// What the command line, manifests and the Python package are built on: the kinds, their options,
/// and each one's way to word them. This is no promised part of the library.
pub mod frontend {
    pub use super::kind::{Description, Kind, Subject};
    pub use super::options::{SETTINGS, Setting, Value};
    pub use super::wording::Caller;
}
