//! Straight-line programs, and the lowering of mathematics to them.
//!
//! A [`Program`] is built by doing arithmetic on [`Value`]s. Equal operations are shared as they
//! are made, constants stay exact until they are printed, and nothing is ever reassociated: the
//! emitted code does the operations as they were written.

mod angle;
mod economize;
mod expr;
mod graph;
mod module;
mod pair;
mod passes;
mod polynomial;
pub(crate) mod revolutions;
mod value;

pub(crate) use angle::{Approximation, Reduced, ReducedAngle};
pub(crate) use economize::{chebyshev, economize};
pub(crate) use graph::{Binary, Graph, Id, Op, Table, TableId, Type, Unary};
pub(crate) use module::{Module, Output, Routine};
pub(crate) use pair::Pair;
pub(crate) use polynomial::{Monomial, Polynomial};
pub(crate) use value::{Program, Value};
