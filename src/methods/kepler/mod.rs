//! `emit solver`: the whole domain in a fixed number of steps.
//!
//! Each solver takes a cheap starter for its base point, and then one step of Tommasini's series
//! about that point. Only a starter's defining constants come from print; every coefficient is
//! derived here, in exact arithmetic. The solvers take any values of a program, and begin their own
//! passes, so larger programs are built on them.
//!
//! On a narrower domain a solver takes a range for each input, [`Interval::WHOLE`](crate::number::Interval::WHOLE)
//! where it has none. It checks those in place of its own, and leaves out what they make needless.

mod conic;
mod contract;
mod disc;
pub(super) mod elliptic;
mod fit;
pub(super) mod gke;
pub(super) mod hyperbolic;
pub(super) mod perturbed;
mod points;
mod routines;
mod scope;
pub(super) mod solution;
mod truth;
mod velocity;

use itertools::chain;

use super::design::Design;
use super::error::EvaluatorError;
use super::kind::Kind;
use super::method::{Answer, Method, Question};
use super::parsed::Parsed;
use super::problem::Problem;
use crate::Refusal;
use crate::compiler::ir::{Module, Program};
use crate::equation::Preset;
use crate::number::Float;
use crate::solve::Reference;
use scope::{Scope, Solver};

type Designer = fn(Float) -> Design;

/// The solvers that have a name but no one equation.
const NAMED: [(&str, Designer); 2] =
    [("conic", conic::design), ("radial-velocity", velocity::design)];

pub(super) const METHOD: Method = Method { kind: Kind::Solver, serves, answer };

fn named(problem: &Problem) -> Option<(&'static str, Designer)> {
    let typed = problem.subjects.concat().trim().replace('_', "-");
    NAMED.into_iter().find(|(name, _)| *name == typed)
}

fn answer(question: &Question<'_>) -> Answer {
    let problem = question.problem;
    let Some((name, design)) = named(problem) else { return question.of_equation(design) };
    let given = [
        ("domain", problem.domain.iter().next().is_some()),
        ("for", problem.unknown.is_some()),
        ("given", problem.given.is_some()),
    ];
    match given.into_iter().find(|(_, is_given)| *is_given) {
        Some((option, _)) => {
            Err(EvaluatorError::NotApplicable { kind: format!("solver {name}"), option }.into())
        }
        None => Ok((design(problem.float), vec![name.to_owned()])),
    }
}

fn serves(question: &Question<'_>) -> Result<bool, Refusal> {
    Ok(named(question.problem).is_some() || fit::is_made_for(question.parsed()?))
}

fn design(request: &Parsed<'_>) -> Result<Design, Refusal> {
    let mut design = match request.equation.preset().expect("only a preset is served") {
        preset @ (Preset::Equinoctial | Preset::Difference) => disc::design(preset, request),
        preset => in_m_and_e(Scope::new(preset, request)?, request),
    };
    // With a domain, these slices are named as any typed equation's are: releases have them so.
    if !request.problem.domain.is_empty() && !fit::is_cut_to_fit(request) {
        let unknown = request.equation.unknown();
        let rates = request.signature.symbols().map(|symbol| format!("d{unknown}_d{symbol}"));
        let routines = design.module.routines.iter_mut().filter(|r| r.name == "solve_derivatives");
        let outputs = routines.flat_map(|routine| &mut routine.outputs);
        outputs
            .zip(chain(["root".to_owned()], rates))
            .for_each(|(output, name)| output.name = name);
    }
    Ok(design)
}

fn in_m_and_e(scope: Scope, request: &Parsed<'_>) -> Design {
    let program = Program::new(request.signature.clone());
    let (m, e, within) = (program.input(0), program.input(1), &scope.narrowing);
    let lowered = match scope.solver {
        Solver::Elliptic => elliptic::lower(m, e, within),
        Solver::Hyperbolic => hyperbolic::lower(m, e, within),
        Solver::Generalized => {
            program.pass("scale");
            if scope.is_perturbed {
                // This solver has no check of its own.
                let m = program.guard(&scope.ranges, m).named("checked");
                perturbed::lower(m, e, program.input(2))
            } else {
                gke::lower(m, e, program.input(2), within)
            }
        }
    };
    let routines = routines::build(&scope, &lowered, request);
    let contract = contract::contract(scope, Reference::new(&request.equation));
    Design { module: Module::new(&program, routines), contract, warnings: Vec::new() }
}
