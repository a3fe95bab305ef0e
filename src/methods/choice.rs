//! Which method answers a problem.

use super::design::Design;
use super::kind::Kind;
use super::parsed::Parsed;
use super::poisson::{expression, series};
use super::problem::Problem;
use super::{kepler, monotone, polynomial, propagator, spline};
use crate::Refusal;

/// The design of a request, and what it is made from, as a command line gives that.
pub(crate) fn design(problem: &Problem) -> Result<(Option<Design>, Vec<String>), Refusal> {
    let of_equation = |design: fn(&Parsed<'_>) -> Result<Design, Refusal>| {
        let request = Parsed::new(problem)?;
        let mut design = design(&request)?;
        design.warnings.extend(request.equation.given_note().map(Into::into));
        for routine in design.module.routines.iter_mut().take(1) {
            routine.doc.extend(request.equation.given_note().map(|note| format!("Here {note}.")));
        }
        Ok((Some(design), request.words()))
    };
    match problem.kind {
        Kind::Series => of_equation(series::design),
        Kind::Expression => expression::design(problem).map(|(made, words)| (Some(made), words)),
        Kind::Taylor => of_equation(polynomial::design),
        Kind::Spline => of_equation(spline::design::design),
        Kind::Solver => match kepler::named(problem)? {
            Some((design, name)) => Ok((Some(design), vec![name])),
            None => of_equation(|request| match kepler::serves(request) {
                true => kepler::design(request),
                false => monotone::design(request),
            }),
        },
        Kind::Propagator => {
            let request = propagator::Request::new(&problem.orbit, &problem.orders)?;
            Ok((Some(propagator::design(request, &problem.context)?), Vec::new()))
        }
        Kind::Dispatch => Ok((None, Vec::new())),
    }
}
