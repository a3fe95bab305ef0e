//! The derivative of an expression as an expression. Each function's own comes from the tape.

use itertools::Itertools;

use super::tape::Tape;
use crate::equation::{Expr, ExprKind};
use crate::number::integer;

impl Expr {
    /// The partial derivative by the symbol `name`.
    #[must_use]
    pub fn derivative(&self, name: &str) -> Self {
        let constant = |value: i32| Self::number(integer(value));
        match self.kind() {
            ExprKind::Number(_) | ExprKind::Pi => constant(0),
            ExprKind::Symbol(own) => constant((own == name).into()),
            ExprKind::Negation(inner) => -inner.derivative(name),
            ExprKind::Sum(terms) => Self::sum(terms.iter().map(|term| term.derivative(name))),
            ExprKind::Product(factors) => {
                Self::sum(factors.iter().positions(|factor| factor.contains(name)).map(|varied| {
                    Self::product(factors.iter().enumerate().map(|(index, factor)| {
                        if index == varied { factor.derivative(name) } else { factor.clone() }
                    }))
                }))
            }
            ExprKind::Power(base, exponent) => Self::product([
                Self::number(exponent.clone()),
                base.clone().pow(exponent - integer(1)),
                base.derivative(name),
            ]),
            ExprKind::Call(function, argument) => {
                argument.derivative(name) * Tape::rate(*function, argument)
            }
        }
    }
}
