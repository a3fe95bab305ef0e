//! Straight-line programs, and the lowering of mathematics to them.
//!
//! A [`Program`] is built by doing arithmetic on [`Value`]s. Equal operations are shared as they
//! are made, constants stay exact until they are printed, and nothing is ever reassociated: the
//! emitted code does the operations as they were written.

mod angle;
pub(crate) mod bits;
mod control;
mod economize;
mod elementary;
mod emulation;
mod expr;
pub(crate) mod functions;
mod graph;
mod interpreter;
mod module;
mod pair;
mod polynomial;
mod precise;
mod signature;
mod value;

pub(crate) use angle::{Approximation, Reduced, ReducedAngle, SmallAngle, revolutions};
pub(crate) use control::PolynomialsId;
pub(crate) use economize::chebyshev;
pub(crate) use emulation::Emulation;
pub use graph::OperationCount;
pub(crate) use graph::{
    Binary, Graph, Id, Iteration, Op, Polynomials, Row, Table, TableId, Type, Unary,
};
pub(crate) use interpreter::Prepared;
pub(crate) use module::{Module, Output, Routine};
pub(crate) use pair::Pair;
pub(crate) use polynomial::{Monomial, Polynomial};
pub(crate) use precise::{Pairs, Precise, Precision};
pub(crate) use signature::{Holder, Role, Signature};
pub(crate) use value::{Program, Value};
