//! Closed-form derivatives, Taylor polynomials and splines.

mod advice;
mod branches;
#[cfg(feature = "cli")]
mod cli;
mod criteria;
mod derivatives;
mod evaluators;
mod expansions;
mod requests;
mod symbolic;

#[path = "../support/mod.rs"]
mod support;

use keplergen::taylor::{Derivative, Expansion, TaylorError};
use keplergen::{Context, Equation};

fn equation(text: &str) -> Equation {
    text.parse().unwrap()
}

fn try_expand(text: &str, at: &str, degree: u32) -> Result<Expansion, TaylorError> {
    Expansion::new(&equation(text), &at.parse().unwrap(), degree, &Context::default())
}

fn expand(text: &str, at: &str, degree: u32) -> Expansion {
    try_expand(text, at, degree).unwrap()
}

fn derive(text: &str, by: &str) -> Derivative {
    Derivative::new(&equation(text), &by.parse().unwrap(), &Context::default()).unwrap()
}
