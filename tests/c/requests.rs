//! Requests that several tests make.

use keplergen::{Evaluator, Language};

use crate::support::with;

pub fn series() -> Evaluator {
    with(Evaluator::series("kepler"), "order e=3; domain e=0..0.1")
}

/// A sum of so many terms that its kernels are compiled apart.
pub fn long() -> Evaluator {
    let term = |k: u32| format!("x^{}*cos({}*a + {}*b)/{k}", k % 5, k % 21, k / 21);
    let sum = (1..450).map(term).collect::<Vec<_>>().join(" + ");
    Evaluator::expression(sum).also("cos(a)").domain("x", 0.0..=1.0)
}

pub fn in_c(request: &Evaluator) -> Evaluator {
    request.clone().language(Language::C)
}
