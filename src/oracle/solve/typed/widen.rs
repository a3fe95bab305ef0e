//! The first root of a typed equation: the search widens about a start until the residual changes
//! sign. It reaches any magnitude in a few probes, but sees nothing between them.

use super::found::{Found, root_at, root_between};
use super::problem::{Probe, RootProblem};
use crate::number::power_of_two;
use crate::solve::safeguard::{Bracket, Search};

/// The start, or failing that some other point at which the equation is defined.
pub(super) fn anchor(problem: RootProblem, start: f64) -> Option<Probe> {
    let tried = [start, 0.0, 1.0, -1.0, 0.5, -0.5, 10.0, -10.0, 1e4, -1e4];
    tried.into_iter().map(|x| problem.probe(x)).find(|probe| probe.1.is_finite())
}

/// The first root met in widening about `anchor`.
pub(super) fn first_root(
    problem: RootProblem,
    mut anchor: Probe,
    wishes: &Search,
) -> Option<Found> {
    if anchor.1 == 0.0 {
        if let Some(found) = root_at(problem, anchor.0) {
            return Some(found);
        }
        anchor = problem.sure_probe(anchor.0);
    }
    let downhill = if (anchor.1 > 0.0) == (problem.jet(anchor.0).slope > 0.0) { -1.0 } else { 1.0 };
    let mut sides =
        [downhill, -downhill].map(|direction| Side { direction, last: anchor, wall: None });
    let mut reach = (anchor.0.abs() * f64::EPSILON).max(0.5);
    for round in 0..200 {
        for side in &mut sides {
            let Some(x) = side.next(anchor.0 + side.direction * reach) else { continue };
            let (from, mut to) = (side.last, problem.probe(x));
            if !to.1.is_finite() && side.wall.is_none() {
                // One undefined point may be a pole, with more of the equation behind it.
                let behind = problem.probe(x + 0.1 * side.direction * reach);
                to = if behind.1.is_finite() { behind } else { to };
            }
            if !to.1.is_finite() {
                side.wall = Some(x);
            } else if let Some(found) = root_ahead(problem, from, to, round < 12, wishes) {
                return Some(found);
            } else if to.1 == 0.0 && from.1 == 0.0 {
                // The residual has faded, and a wall at the last probe ends this side.
                side.wall = Some(from.0);
            } else {
                side.last = to;
            }
        }
        reach *= power_of_two([1, 4, 16][(round / 16).min(2)]);
    }
    None
}

/// The root between two probes. A residual that sets out toward zero and ends farther from it has
/// a dip or a pole on the way, and if `follow` it is followed there.
fn root_ahead(
    problem: RootProblem,
    mut from: Probe,
    mut to: Probe,
    follow: bool,
    wishes: &Search,
) -> Option<Found> {
    for _ in 0..40 {
        if from.1.signum() != to.1.signum() || to.1 == 0.0 {
            return root_between(problem, from, to, wishes);
        }
        let toward_zero = || problem.jet(from.0).newton_step() * (to.0 - from.0) > 0.0;
        if !(follow && to.1.abs() > from.1.abs() && toward_zero()) {
            break;
        }
        // Off centre, so as not to land on a pole at a round number.
        let middle = problem.probe(0.52 * from.0 + 0.48 * to.0);
        let closer = (0.0..1.0).contains(&(middle.1 / from.1)) && middle.1 != 0.0;
        *(if closer { &mut from } else { &mut to }) = middle;
    }
    None
}

/// One direction of the widening search.
struct Side {
    direction: f64,
    /// The farthest probe with a finite residual.
    last: Probe,
    /// The nearest point where the equation overflows or is undefined.
    wall: Option<f64>,
}

impl Side {
    /// The next point to try: `wanted`, or once a wall is met, a point closer to the wall.
    fn next(&self, wanted: f64) -> Option<f64> {
        let last = self.last.0;
        let next = match self.wall {
            None => wanted.clamp(f64::MIN, f64::MAX),
            Some(wall) => {
                Bracket { low: last.min(wall), high: last.max(wall), rising: true }.middle(true)
            }
        };
        (next != last && Some(next) != self.wall).then_some(next)
    }
}
