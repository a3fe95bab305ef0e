//! `emit solver`: the whole domain in a fixed number of steps.
//!
//! Each solver takes a cheap starter for its base point, and then one step of Tommasini's series
//! about that point. Only a starter's defining constants come from print; every coefficient is
//! derived here, in exact arithmetic. The solvers take any values of a program, and begin their own
//! passes, so larger programs are built on them.

mod conic;
mod contract;
mod disc;
pub(super) mod elliptic;
pub(super) mod gke;
pub(super) mod hyperbolic;
pub(super) mod perturbed;
mod points;
mod routines;
mod scope;
pub(super) mod solution;
mod truth;
mod velocity;

use super::design::Design;
use super::error::EvaluatorError;
use super::parsed::Parsed;
use super::problem::Problem;
use crate::Refusal;
use crate::compiler::ir::{Module, Program};
use crate::equation::Preset;
use crate::number::Float;
use crate::solve::Reference;
use contract::SolverContract;
use scope::{Scope, Solver};

type Designer = fn(Float) -> Design;

/// The solvers that have a name but no one equation.
const NAMED: [(&str, Designer); 2] =
    [("conic", conic::design), ("radial-velocity", velocity::design)];

/// The design of such a solver, with its name; none if the request is about an equation.
pub(super) fn named(problem: &Problem) -> Result<Option<(Design, String)>, Refusal> {
    let typed = problem.subjects.concat().trim().replace('_', "-");
    let Some((name, design)) = NAMED.into_iter().find(|(name, _)| *name == typed) else {
        return Ok(None);
    };
    let given = [
        ("domain", problem.domain.iter().next().is_some()),
        ("for", problem.unknown.is_some()),
        ("given", problem.given.is_some()),
    ];
    match given.into_iter().find(|(_, is_given)| *is_given) {
        Some((option, _)) => {
            Err(EvaluatorError::NotApplicable { kind: format!("solver {name}"), option }.into())
        }
        None => Ok(Some((design(problem.float), name.to_owned()))),
    }
}

/// Whether one of these solvers is made for the request.
pub(super) fn serves(request: &Parsed<'_>) -> bool {
    match request.equation.preset() {
        Some(Preset::Gke) => request.branch.is_none(),
        preset => preset.is_some() && request.problem.domain.is_empty(),
    }
}

pub(super) fn design(request: &Parsed<'_>) -> Result<Design, Refusal> {
    let solver = match request.equation.preset() {
        Some(Preset::Kepler) => Solver::Elliptic,
        Some(Preset::Hyperbolic) => Solver::Hyperbolic,
        Some(Preset::Gke) => Solver::Generalized,
        _ => return Ok(disc::design(request)),
    };
    let scope = Scope::new(solver, request)?;
    let program = Program::new(request.signature.clone());
    let (m, e) = (program.input(0), program.input(1));
    let lowered = match solver {
        Solver::Elliptic => elliptic::lower(m, e),
        Solver::Hyperbolic => hyperbolic::lower(m, e),
        Solver::Generalized => {
            program.pass("scale");
            let m = if scope.is_narrowed { scope.checked(&program) } else { m };
            let lower = if scope.is_perturbed { perturbed::lower } else { gke::lower };
            lower(m, e, program.input(2))
        }
    };
    let routines = routines::build(&scope, &lowered, request);
    let contract = SolverContract { scope, reference: Reference::new(&request.equation) };
    Ok(Design {
        module: Module::new(&program, routines),
        contract: Box::new(contract),
        warnings: Vec::new(),
    })
}
