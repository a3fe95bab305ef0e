//! Solvers for typed equations.

mod compiled;
mod equations;
mod random;
mod refusals;

#[path = "../support/mod.rs"]
mod support;

use keplergen::Evaluator;

fn solver(equation: &str, domain: &str) -> Evaluator {
    let request = Evaluator::solver(equation);
    let request = if equation.starts_with("y =") { request.unknown("x") } else { request };
    if domain.is_empty() { request } else { request.option("domain", domain).unwrap() }
}
