//! Straight-line programs.
//!
//! A [`Program`] is built by doing arithmetic on [`Value`]s. Equal operations are shared as they
//! are made, constants stay exact until they are printed, and nothing is ever reassociated: the
//! emitted code does the operations as they were written.

mod check;
mod control;
mod cost;
mod graph;
mod module;
mod semantics;
mod signature;
mod value;

pub(crate) use control::PolynomialsId;
pub use cost::Cost;
pub use graph::OperationCount;
pub(crate) use graph::{
    Binary, Graph, Id, Iteration, Op, Polynomials, Row, Table, TableId, Type, Unary,
};
pub(crate) use module::{Module, Output, Routine};
pub(crate) use semantics::{Array, Semantics};
pub(crate) use signature::{Holder, Role, Signature};
pub(crate) use value::{Operand, Program, Value};
