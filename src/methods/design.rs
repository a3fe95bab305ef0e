//! What every kind of evaluator makes of a request.

use crate::base::refusal::Message;
use crate::compiler::ir::{Cost, Module};
use crate::limits::{LimitError, MAX_OPERATIONS};
use crate::verify::Contract;

pub(crate) struct Design {
    pub module: Module,
    pub contract: Contract,
    pub warnings: Vec<Message>,
}

impl Design {
    /// What designs for one problem are ranked by.
    pub fn cost(&self) -> Cost {
        self.module.cost()
    }
}

/// Refuses an evaluator too long for a compiler to take in reasonable time. That comes later if it
/// `is_split` into functions that are compiled apart.
pub(crate) fn check_operations(count: usize, is_split: bool) -> Result<(), LimitError> {
    let limit = MAX_OPERATIONS * if is_split { 3 } else { 1 };
    let remedy = "lower the order or degree";
    LimitError::check("the evaluator's operation count", count as u64, limit, remedy)
}
