//! Which method answers a problem: of those that promise the most, the one with the cheapest design.

use itertools::Itertools;

use super::METHODS;
use super::design::Design;
use super::method::Question;
use super::problem::Problem;
use crate::Refusal;

/// The design of a request, and what it is made from, as a command line gives that. A kind with no
/// method has no design. If every method that serves refuses, the refusal is the first one's.
pub(crate) fn design(problem: &Problem) -> Result<(Option<Design>, Vec<String>), Refusal> {
    let question = Question::new(problem);
    for rank in METHODS {
        let mut answers = Vec::new();
        for method in rank.iter().filter(|method| method.kind == problem.kind) {
            if (method.serves)(&question)? {
                answers.push((method.answer)(&question));
            }
        }
        let (designs, refusals): (Vec<_>, Vec<_>) = answers.into_iter().partition_result();
        if let Some((design, words)) = designs.into_iter().min_by_key(|(design, _)| design.cost()) {
            return Ok((Some(design), words));
        }
        if let Some(refusal) = refusals.into_iter().next() {
            return Err(refusal);
        }
    }
    Ok((None, Vec::new()))
}
