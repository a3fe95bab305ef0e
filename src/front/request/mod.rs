//! From a request to source, for every kind of evaluator.
//!
//! A method turns the problem of the one [`Evaluator`] request into a design: a program, and a
//! contract for its results.
//! Planning, printing and verification are then the same for all.

mod builder;
pub(crate) mod files;
mod generated;
mod language;
mod options;
mod orbit;
mod output;
mod rerun;
mod steps;
mod wording;

pub use builder::Evaluator;
pub use generated::Generated;
pub use wording::Remedy;

/// What the command line, manifests and the Python package are built on: the kinds, their options,
/// and each one's way to word them. This is no promised part of the library.
pub mod frontend {
    pub use super::options::{SETTINGS, Setting, Value};
    pub use super::wording::Caller;
    pub use crate::compiler::ir::Cost;
    pub use crate::compiler::run::{Arithmetic, Interpreter};
    pub use crate::methods::{Description, Kind, Subject};
}
