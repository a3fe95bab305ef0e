//! From a request to source, for every kind of evaluator.
//!
//! Each kind turns the one [`Evaluator`] request into a design: a program, and a contract for its
//! results. Planning, printing and verification are then the same for all.

mod builder;
mod design;
mod domain;
mod error;
mod expression;
mod generated;
mod kind;
mod language;
mod options;
mod orbit;
mod output;
mod poisson;
pub(crate) mod propagator;
mod request;
mod rerun;
mod series;
mod solver;
mod spline;
mod taylor;
pub(crate) mod wording;

pub use builder::Evaluator;
pub use error::EvaluatorError;
pub use generated::Generated;
pub use wording::{Caller, Remedy};

/// The kinds of evaluator and their options, for the command line and its like. This is no
/// promised part of the library.
pub mod catalog {
    pub use super::kind::{Description, Kind, Subject};
    pub use super::options::{SETTINGS, Setting, Value};
}
