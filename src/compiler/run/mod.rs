//! Runs a program with no compiler.

mod emulation;
mod interpreter;

pub(crate) use emulation::Emulation;
pub(crate) use interpreter::Prepared;
