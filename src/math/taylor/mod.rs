//! Tommasini's bivariate series: the solution's partial derivatives in closed form, its Taylor
//! polynomial about any point, and splines of such polynomials.
//!
//! All of it holds for any equation `M = f(parameters, E)`, wherever dM/dE is not zero.

mod accuracy;
mod base;
pub(crate) mod branch;
mod derivative;
mod error;
pub(crate) mod exact;
mod expansion;
mod inverse;
mod mixed;
mod polynomial;
mod print;
mod survey;
mod symbolic;

pub(crate) use accuracy::Accuracy;
pub use derivative::Derivative;
pub use error::TaylorError;
pub use expansion::{Expansion, Value};
pub(crate) use inverse::inverse_coefficient;
pub use polynomial::{Criteria, Polynomial};
pub use survey::Survey;
pub use symbolic::SymbolicExpansion;
