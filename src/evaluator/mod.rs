//! From a request to Rust source, for all four kinds of evaluator.
//!
//! Each kind turns the one [`Evaluator`] request into a [`Design`]: a program, and a contract for
//! its results. Printing and verification are then the same for all.

mod builder;
mod error;
mod generated;
mod options;
mod request;
mod series;
mod solver;
mod spline;
mod taylor;

pub use builder::Evaluator;
pub use error::EvaluatorError;
pub use generated::Generated;
pub(crate) use options::Kind;
use request::Request;

use crate::program::Module;
use crate::verify::Contract;

/// What a kind of evaluator makes of a request.
struct Design {
    module: Module,
    contract: Box<dyn Contract>,
    warnings: Vec<String>,
}
