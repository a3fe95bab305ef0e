//! What a generated solver's documentation says: its domain, its method, and what is proven.

use itertools::{Itertools, chain};

use super::contract::{DERIVATIVE_LIMIT, ROOT_LIMIT};
use super::lower::{END_ULPS, PHASE_EXPONENT};
use super::problem::Demand;
use super::solver::Solver;
use crate::base::refusal::{Message, message};
use crate::methods::domain;
use crate::methods::parsed::Parsed;
use crate::number::digits::range_text;
use crate::number::{Float, Shortest};

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(super) fn root(request: &Parsed<'_>, solver: &Solver) -> Vec<String> {
    let Solver { problem, proof, measured: (worst, points), .. } = solver;
    let (given, unknown) = (request.equation.given(), request.equation.unknown());
    let branch = match problem.branch() {
        None => "Branch: the only one. The result is never wrapped to one period.".to_owned(),
        Some(roots) if problem.is_closed[1] || (problem.is_closed[0] && !problem.is_mirrored) => {
            format!(
                "Branch: the root in `{}`. Where there is none the result is NaN, but a `{given}` within \
                 {END_ULPS} ulp of an end's gives that end.",
                range_text(unknown, roots, Float::F64)
            )
        }
        Some(roots) => format!("Branch: the root in `{}`.", range_text(unknown, roots, Float::F64)),
    };
    let terms = request
        .equation
        .parameters()
        .iter()
        .map(|name| format!(" + |df/d{name}| ulp({name})"))
        .join("");
    let flats = problem.flats.iter().map(|flat| Shortest(flat.position())).join(", ");
    let flats = (!flats.is_empty()).then(|| {
        format!(
            " That the slope vanishes exactly at {flats} is checked to 60 digits, at samples of \
             any parameters."
        )
    });
    vec![
        format!("Solves for `{unknown}` in"),
        request.equation_doc(),
        domain::doc(&request.signature, solver.contract.domain()),
        branch,
        format!(
            "Error: at most {ROOT_LIMIT} times `ulp({unknown}) + (ulp({given}){terms})/|df/d{unknown}|`, \
             where `f` is the right side."
        ),
        format!(
            "Proven, with outward-rounded intervals on {}: the root is unique on the branch, and the \
             steps leave less than half an ulp of it undone. That counts every rounding before the \
             last step, with a tested bound for each elementary function.",
            counted(proof.regions, "region")
        ),
        format!(
            "Measured, not proven: the rounding of the last step{}. The worst error on {points} points \
             was {worst:.2} units.{}",
            if problem.period.is_some() { " and of the reduction" } else { "" },
            flats.unwrap_or_default()
        ),
        method(solver),
    ]
}

fn method(Solver { problem, bracket, proof, care, .. }: &Solver) -> String {
    let (scheme, float) = (&proof.scheme, proof.scheme.working.float);
    let start = match &bracket.line {
        Some(line) => {
            Some(format!("a start from a line in {}", counted(line.pieces.len(), "piece")))
        }
        None => problem.period.is_some().then(|| "a start from the reduced angle".to_owned()),
    };
    let flat = (!problem.flats.is_empty())
        .then(|| "a series in a root of the distance where the slope vanishes".to_owned());
    let bisections = (scheme.bisections > 0)
        .then(|| format!("{} in {float}", counted(scheme.bisections as usize, "bisection")));
    let steps = scheme.steps.iter().map(|degree| format!("a step of degree {degree} in {float}"));
    let pairs =
        if care.residual.is_paired() { ", with its residual in pairs of doubles" } else { "" };
    let last = format!("a last step of degree {} in f64{pairs}", scheme.degree);
    format!(
        "The method has no loop and no branch: {}. Each step is Tommasini's series about the estimate.",
        chain!(start, flat, bisections, steps, [last]).join("; ")
    )
}

pub(super) fn derivatives(labels: &[String], solver: &Solver) -> Vec<String> {
    let mut doc = vec![
        format!(
            "The values `({})`, from one solution. The domain and the root are as for [`solve`].",
            labels.join(", ")
        ),
        format!(
            "Each derivative is measured, not proven, to be within {DERIVATIVE_LIMIT} units. A unit is \
             its ulp plus its change over one error unit of the root."
        ),
    ];
    let Solver { problem, .. } = solver;
    doc.extend(
        (!problem.flats.is_empty())
            .then(|| "Where the slope vanishes, they are huge, infinite or NaN.".to_owned()),
    );
    doc.extend(problem.period.is_some().then(|| {
        format!("They are NaN once the root's phase reaches 2^{PHASE_EXPONENT} radians.")
    }));
    doc
}

/// What was decided for the user.
pub(super) fn warnings(
    request: &Parsed<'_>,
    demand: &Demand<'_>,
    Solver { problem, derivatives, .. }: &Solver,
) -> Vec<Message> {
    let (given, unknown) = (request.equation.given(), request.equation.unknown());
    let (served, typed) = (problem.served, request.domain[0]);
    let cuts = [("below", served.low, typed.low), ("above", served.high, typed.high)];
    let cuts = cuts
        .iter()
        .filter(|cut| cut.1 != cut.2)
        .map(|cut| format!("{} {}", cut.0, Shortest(cut.1)));
    let narrowed = (served != typed).then(|| {
        message!(
            "the result is NaN for `{}` {}, where the equation nears the limits of floats; a \
             range for `{}` in --domain avoids this warning",
            given,
            { cuts }.join(" or "),
            given
        )
    });
    let chosen = problem.branch().filter(|_| problem.has_rivals).map(|roots| {
        message!(
            "`{}` may have other roots; the solver gives the one in {}{}, and a range for \
             `{}` in --domain chooses another",
            given,
            range_text(unknown, roots, Float::F64),
            if problem.is_closed.contains(&true) { " (NaN where that has none)" } else { "" },
            unknown,
        )
    });
    let lacking = derivatives.is_none().then(|| {
        "there is no `solve_derivatives`, since too much cancels in the derivatives on this domain".into()
    });
    let missed = demand.constant().zip(request.branch).and_then(|(value, roots)| {
        let is_short = |(end, outward): (f64, f64)| {
            end.is_finite() && !problem.ends_past(value.into(), end, outward)
        };
        [(roots.low, -1.0), (roots.high, 1.0)].into_iter().any(is_short).then(|| {
            message!(
                "the equation as typed, with `{}` = {}, does not always have a root inside \
                 {}; where it has none the result is NaN",
                given,
                Shortest(value),
                range_text(unknown, roots, Float::F64),
            )
        })
    });
    chain!(narrowed, chosen, missed, lacking).collect()
}
