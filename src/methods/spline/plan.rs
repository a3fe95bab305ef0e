//! Chooses the degree from estimates alone, and so refuses a table before any patch is proven.

use super::demand::{Effort, USUAL_DEGREE};
use super::failure::Failure;
use super::layout::{Guide, Planner};
use super::problem::SplineProblem;
use crate::number::Float;

/// A lower degree is faster for as long as its table stays in the second-level cache.
const CACHED_BYTES: usize = 400_000;
/// A table within the first-level cache is not worth making smaller.
const SMALL_BYTES: usize = 32_000;

/// A degree, and the estimated number of patches at it.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Plan {
    pub degree: usize,
    pub patches: usize,
}

/// The plan at the best degree, and the one at the degree that was asked for or else the usual one.
pub(super) fn plans(problem: &SplineProblem, effort: &Effort) -> Result<[Plan; 2], Failure> {
    let surface = problem.surface;
    // The sites alone, for a table of at most `room` constants.
    let plan = |degree: usize, room: usize| {
        let most = room / surface.row_length(degree);
        Planner::new(problem, degree, Guide::Estimates, effort, &|_| Some(()))
            .cover(most, ("spline plan", most))
    };
    let asked = surface.demand.degree;
    let mut degree = asked.map_or(USUAL_DEGREE, |degree| degree as usize);
    // The proofs add a few patches.
    let room = surface.room() / 10 * 9;
    let affordable = effort.left() / surface.proof_work(degree) * surface.row_length(degree) as f64;
    if let Some(cause) = problem.obstacle.clone() {
        // A plan toward a known obstacle serves only for advice.
        let patches = if effort.is_trial() { 0 } else { surface.trial_patches() as usize };
        let layout = plan(degree, room.min(patches * surface.row_length(degree)));
        return Err(Failure { cause, reached: layout.reached });
    }
    let layout = plan(degree, room.min(affordable as usize));
    let mut patches = layout.patches();
    let first = Plan { degree, patches };
    layout.finished()?;
    let width = if surface.demand.float == Float::F64 { 8 } else { 4 };
    while asked.is_none() && degree > 1 {
        // One degree less saves at most a tenth of the time, which is not worth twice the table.
        let doubled = 2 * patches * surface.row_length(degree);
        let worthwhile = doubled.clamp(SMALL_BYTES / width, CACHED_BYTES / width);
        let lower = plan(degree - 1, worthwhile.min(room));
        if lower.stop.is_some() {
            break;
        }
        (degree, patches) = (degree - 1, lower.patches());
    }
    Ok([Plan { degree, patches }, first])
}
