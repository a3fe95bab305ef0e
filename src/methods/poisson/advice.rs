//! From a derivation to a design; or to a refusal, with a request that was tried and does serve.

use super::cheapest::{Goal, Obstacle, cheapest};
use super::claim::{Telling, finish};
use super::derivation::Derivation;
use super::ordered::ordered;
use crate::Refusal;
use crate::base::refusal::{Message, Part, message};
use crate::compiler::rounding::{figure, rounded_up};
use crate::methods::design::Design;
use crate::methods::error::EvaluatorError;
use crate::methods::problem::Problem;
use crate::number::Shortest;

/// Mending one obstacle can show another, but there are only three kinds.
const MOST_TRIALS: usize = 6;
/// Terms that a looser tolerance keeps add a little to the rounding.
const ROUNDING_MARGIN: f64 = 1.5;

/// What is in a request's way, and the end of a list of remedies.
pub(super) type Setback = (Obstacle, &'static str);
/// What a request comes to.
pub(super) type Attempt = Result<Result<Design, Setback>, Refusal>;

impl Derivation<'_> {
    pub fn design(&self, telling: Telling, goal: Goal) -> Attempt {
        let choice = match self.problem.tolerance {
            Some(tolerance) => cheapest(self, tolerance, goal)?,
            None => Ok(ordered(self)?),
        };
        match choice {
            Ok(choice) => finish(self, choice, telling, goal).map(Ok),
            Err(obstacle) => Ok(Err((obstacle, self.alternative))),
        }
    }
}

/// The design that `attempt` makes of `options`.
pub(super) fn advised(
    problem: &Problem,
    attempt: &dyn Fn(&Problem, Goal) -> Attempt,
) -> Result<Design, Refusal> {
    let (obstacle, alternative) = match attempt(problem, Goal::Cheapest)? {
        Ok(design) => return Ok(design),
        Err(setback) => setback,
    };
    let cause = match &obstacle {
        Obstacle::Singular => "nor can it on any smaller one of that shape".to_owned(),
        Obstacle::Slow { converges_within: Some(domain), .. } => {
            format!("convergence is proven only within {domain}")
        }
        Obstacle::Slow { .. } | Obstacle::Untried => "the series converges too slowly".to_owned(),
        Obstacle::Drifts(angle) => format!("the rounding error grows with {angle}"),
        Obstacle::Rounding(least) => {
            format!("rounding in {} alone is bounded by {}", problem.float, figure(*least))
        }
    };
    let diverges =
        matches!(obstacle, Obstacle::Singular | Obstacle::Slow { converges_within: Some(_), .. });
    let way = serving(problem, obstacle, attempt).unwrap_or_else(|| {
        "no nearby request was found to serve, but an order in place of the tolerance gives its own bound".into()
    });
    let (remedy, tolerance) = (
        message!("{}: {}{}", cause, way, Message::own(alternative)),
        problem.tolerance.unwrap_or(0.0),
    );
    Err(Refusal::of(remedy, |remedy| match diverges {
        true => EvaluatorError::Divergent { remedy },
        false => EvaluatorError::OutOfReach { tolerance, remedy },
    }))
}

/// Mends one obstacle after another, and says what it changed once the request is built.
fn serving(
    problem: &Problem,
    mut obstacle: Obstacle,
    attempt: &dyn Fn(&Problem, Goal) -> Attempt,
) -> Option<Message> {
    let (mut trial, mut spare) = (problem.clone(), Vec::<String>::new());
    for _ in 0..MOST_TRIALS {
        match obstacle {
            Obstacle::Singular => return None,
            Obstacle::Untried if !spare.is_empty() => trial.domain = spare.pop()?.parse().ok()?,
            Obstacle::Untried => return Some(untried(problem, &trial)),
            Obstacle::Slow { smaller, .. } => {
                spare = smaller;
                trial.domain = spare.pop()?.parse().ok()?;
            }
            Obstacle::Drifts(angle) => trial.domain.set(&angle, -100.0..=100.0),
            Obstacle::Rounding(least) => {
                let looser = rounded_up(rounded_up(least).max(trial.tolerance?) * ROUNDING_MARGIN);
                trial.tolerance = Some(Some(looser).filter(|looser| looser.is_finite())?);
            }
        }
        obstacle = match attempt(&trial, Goal::Any) {
            Ok(Ok(_)) => return Some(changes(problem, &trial)),
            Ok(Err((next, _))) => next,
            // The high orders of a wide domain can pass a limit, or overflow.
            Err(_) => {
                Obstacle::Slow { converges_within: None, smaller: std::mem::take(&mut spare) }
            }
        };
    }
    None
}

/// The options that a trial has changed.
fn changed(old: &Problem, new: &Problem) -> Vec<(&'static str, String)> {
    let shown = |own: &Problem| {
        [
            ("tolerance", own.tolerance.map(|t| Shortest(t).to_string())),
            ("domain", own.domain_text()),
        ]
    };
    let pairs = shown(old).into_iter().zip(shown(new)).filter(|(old, new)| old != new);
    pairs.filter_map(|(_, (name, value))| Some((name, value?))).collect()
}

fn untried(old: &Problem, new: &Problem) -> Message {
    let guess = |(name, value): (_, String)| {
        message!("a {} of {}{}", name, value, Part::Guess(name, value.clone()))
    };
    let guesses = Message::join(changed(old, new).into_iter().map(guess), " with ");
    message!("{} may serve, but would take long to try", guesses)
}

fn changes(old: &Problem, new: &Problem) -> Message {
    let option = |(name, value): &(&str, String)| Message::tried(name, value);
    match &changed(old, new)[..] {
        [one @ ("tolerance", tolerance)] => {
            message!("ask for {}, as in {}", tolerance, option(one))
        }
        new => message!("use {}", Message::join(new.iter().map(option), " ")),
    }
}
