//! `emit solver`: the whole domain in a fixed number of steps.
//!
//! Each solver takes a cheap starter for its base point, and then one step of Tommasini's series
//! about that point. Only a starter's defining constants come from print; every coefficient is
//! derived here, in exact arithmetic. The solvers take any values of a program, and begin their own
//! passes, so larger programs are built on them.

mod contract;
mod correction;
pub(super) mod elliptic;
pub(super) mod gke;
pub(super) mod hyperbolic;
mod points;
mod routines;
pub(super) mod solution;

use super::design::Design;
use super::request::Request;
use crate::Error;
use crate::equation::Preset;
use crate::program::{Module, Program};
use crate::solve::Reference;
use contract::SolverContract;

/// The equations that have a solver.
#[derive(Clone, Copy, PartialEq)]
enum Solver {
    Elliptic,
    Hyperbolic,
    Generalized,
}

pub(super) fn design(request: &Request<'_>) -> Result<Design, Error> {
    let solver = match request.equation.preset() {
        Some(Preset::Kepler) => Solver::Elliptic,
        Some(Preset::Hyperbolic) => Solver::Hyperbolic,
        Some(Preset::Gke) => Solver::Generalized,
        _ => {
            let what = "the equation `kepler`, `hyperbolic` or `gke`; \
                        for another, use `emit series` or `emit taylor`";
            return Err(request.options.missing(what).into());
        }
    };
    let float = request.options.float;
    let program = Program::new(request.signature.clone());
    let (m, e) = (program.input(0), program.input(1));
    let lowered = match solver {
        Solver::Elliptic => elliptic::lower(m, e),
        Solver::Hyperbolic => hyperbolic::lower(m, e),
        Solver::Generalized => gke::lower(m, e, program.input(2)),
    };
    let routines = routines::build(solver, &lowered, request.equation_doc());
    let contract = SolverContract { solver, float, reference: Reference::new(&request.equation) };
    Ok(Design {
        module: Module::new(&program, routines),
        contract: Box::new(contract),
        warnings: Vec::new(),
    })
}
