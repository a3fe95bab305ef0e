//! `emit solver` for any equation `y = f(x; p)` that is monotone on its domain.
//!
//! The solver brackets the root, bisects, and takes a few steps of Tommasini's series, the last in
//! full precision. How many of each is searched for, and that they converge is proven.
//!
//! | Stage | Files |
//! | --- | --- |
//! | Find the branch, its symmetries and its flat points, from samples | `problem`, `period`, `flat` |
//! | Fit a start, and prove how far from it a root can be | `start`, `scale`, `bracket` |
//! | Find the cheapest steps that are proven to converge | `search`, `certificate`, `series`, `cover`, `inexact` |
//! | Write them as a program | `lower`, `steps` |
//! | Measure the last step's rounding, and so choose its precision | `accuracy`, `nearby`, `contract` |
//! | Check the derivatives by another route | `differences` |
//! | Say what was done, or what would work | `doc`, `advice` |

mod accuracy;
mod advice;
mod bracket;
mod certificate;
mod contract;
mod cover;
mod curve;
mod differences;
mod doc;
mod flat;
mod inexact;
mod lower;
mod nearby;
mod period;
mod problem;
mod scale;
mod search;
mod series;
mod solver;
mod start;
mod steps;
mod trouble;

use itertools::{Itertools, chain};

use super::design::Design;
use super::kind::Kind;
use super::method::Method;
use super::parsed::Parsed;
use crate::Refusal;
use crate::base::refusal::message;
use crate::base::work::Meter;
use crate::compiler::ir::{Module, Output, Program, Routine};
use crate::limits::LimitError;
use crate::number::Interval;
use lower::Stepped;
use problem::Demand;
use solver::{CEILINGS, Solver};

/// The limit on work counts products of machine words. An operation of a proof counts as this many.
const WORDS_AN_OPERATION: u64 = 1_500;
/// Each step evaluates the equation and its derivatives, so a longer one would not compile well.
const MOST_PARTS: u64 = 400;

pub(super) const METHOD: Method =
    Method::new(Kind::Solver, |question| question.of_equation(design));

fn design(request: &Parsed<'_>) -> Result<Design, Refusal> {
    let (equation, signature, context) =
        (&request.equation, &request.signature, &request.problem.context);
    let parts = equation.right_side().parts().count() as u64;
    let remedy = "shorten it, or use `emit spline` or `solve`";
    LimitError::check("the number of parts in the equation", parts, MOST_PARTS, remedy)?;
    check_ranges(request)?;
    let demand = Demand {
        equation,
        float: signature.float,
        domain: request.domain.clone(),
        branch: request.branch.unwrap_or(Interval::WHOLE),
        ceiling: CEILINGS[0],
        has_derivatives: true,
        meter: Meter::default(),
    };
    let work = (context.limits().work / WORDS_AN_OPERATION).max(1);
    let solver = Solver::new(&demand, signature, work, context).map_err(|trouble| {
        Refusal::invalid("domain", advice::refusal(&demand, signature, &trouble, work))
    })?;

    let program = Program::new(signature.clone());
    let lowered =
        Stepped::new(&program, &solver.problem, &solver.bracket, &solver.proof.scheme, solver.care);
    let unknown = equation.unknown();
    let root = |name| Output::new(name, unknown, lowered.root);
    let mut routines = vec![Routine::new("solve", doc::root(request, &solver), vec![root("out")])];
    if let Some(precision) = solver.derivatives {
        let derivative = |(symbol, value)| {
            Output::new(format!("d{unknown}_d{symbol}"), format!("d{unknown}/d{symbol}"), value)
        };
        let derivatives = signature.symbols().zip(lowered.derivatives(precision)).map(derivative);
        let outputs = chain([root("root")], derivatives).collect_vec();
        let labels = outputs.iter().map(|output| output.label.clone()).collect_vec();
        routines.push(Routine::new(
            "solve_derivatives",
            doc::derivatives(&labels, &solver),
            outputs,
        ));
    }
    let (module, warnings) =
        (Module::new(&program, routines), doc::warnings(request, &demand, &solver));
    Ok(Design { module, contract: solver.contract.into(), warnings })
}

/// Refuses a parameter without a finite range, and a branch that is a point.
fn check_ranges(request: &Parsed<'_>) -> Result<(), Refusal> {
    let ranges = request.equation.parameters().iter().zip(&request.domain[1..]);
    let lacking = ranges.filter(|(_, range)| range.magnitude().is_infinite());
    let names = lacking.map(|(name, _)| format!("`{name}`")).join(", ");
    if !names.is_empty() {
        return Err(request.problem.missing(message!(
            "a finite range for {} in --domain. Only equations with a solver of their own, such \
             as `kepler`, `hyperbolic` and `gke`, need none; for small parameters there is also `emit series`", names
        )));
    }
    match request.branch {
        Some(Interval { low, high }) if low == high => {
            let reason =
                format!("the range for `{}` is one point; widen it", request.equation.unknown());
            Err(Refusal::invalid("domain", reason))
        }
        _ => Ok(()),
    }
}
