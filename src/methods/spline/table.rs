//! A whole table: planned, built, and proven to follow the root that was asked for.

use std::cell::Cell;
use std::f64::consts::{PI, TAU};

use itertools::{Itertools, chain};

use super::cover::{Cover, ball, patch_at};
use super::demand::{ALL_TRIALS, Demand, Effort, Surface, USUAL_DEGREE};
use super::failure::{Cause, Failure};
use super::formula::reduction_limit;
use super::layout::{Guide, Planner, Strip};
use super::locator::Locator;
use super::patch::{Builder, Patch};
use super::plan::{Plan, plans};
use super::problem::SplineProblem;
use super::symmetry::Growth;
use crate::compiler::ir::{Program, Signature};
use crate::compiler::rounding::SPARE_ULPS;
use crate::number::{Float, Interval, digits};

/// How many proofs may be tried for each patch that was planned.
const PROOFS_PER_PATCH: usize = 5;
/// A root may be this many ulp outside its range: the ends of all ranges were rounded.
const END_ULPS: f64 = 4.0;

pub(crate) struct Spline {
    pub degree: u32,
    /// The powers of the parameter's offset, if there is one, and the angle's, in each term.
    pub powers: Vec<Vec<u32>>,
    /// Which input is the table's parameter. Any other parameter has one value.
    pub input: Option<usize>,
    /// Whether the table is for the size of the angle, and its sign goes to the result.
    pub odd: bool,
    /// Whether the table is for the angle less the nearest multiple of 2π. If so, the equation is
    /// proven to have no other root.
    pub periodic: bool,
    /// The angles for which the error bound holds. They may be fewer than were asked for.
    pub angles: Interval,
    /// The angles that the table covers.
    table: Interval,
    /// By rising parameter.
    pub strips: Vec<Strip<Patch>>,
    /// Holds the root on the whole domain.
    values: Interval,
    /// The root to a few digits at one point, and the inputs there.
    pub anchor: (f64, Vec<f64>),
    /// Whether other roots were passed over.
    pub has_rivals: bool,
}

impl Spline {
    /// A table for one turn if that serves, and otherwise one for the range itself.
    pub(super) fn new(surface: &Surface, effort: &Effort) -> Result<Self, Failure> {
        let along = surface.along;
        if surface.growth == Growth::Turn && along.magnitude() > PI {
            // A turn may hold an obstacle that the range does not, or the root may not come back.
            let is_hopeless = |cause: &Cause| match cause {
                Cause::Unreduced | Cause::Strayed(_) => true,
                Cause::TooLarge => along.high - along.low >= TAU,
                Cause::Singular(place) => surface.inside(place.given).is_some(),
                _ => along == Interval::WHOLE,
            };
            match Self::solve(&SplineProblem::new(surface, true), effort) {
                Err(failure) if !is_hopeless(&failure.cause) => {}
                settled => return settled,
            }
        }
        Self::solve(&SplineProblem::new(surface, false), effort)
    }

    fn solve(problem: &Result<SplineProblem, Cause>, effort: &Effort) -> Result<Self, Failure> {
        let problem = problem.as_ref().map_err(Cause::clone)?;
        let [best, usual] = plans(problem, effort)?;
        let retries = Effort::new(ALL_TRIALS);
        let retry = |guide| Self::build(problem, usual, guide, &retries).ok();
        Self::build(problem, best, Guide::Estimates, effort).or_else(|failure| {
            // Trials are made at the usual degree, so what they build must be built here too.
            let retried = if best == usual { None } else { retry(Guide::Estimates) };
            // A small plan that the proofs turn down may have been blind to what they need.
            let may_be_blind = matches!(failure.cause, Cause::Stalled(..))
                && ((PROOFS_PER_PATCH * usual.patches) as f64) < problem.surface.trial_patches()
                && !effort.is_trial();
            retried.or_else(|| may_be_blind.then(|| retry(Guide::Proofs))?).ok_or(failure)
        })
    }

    fn build(
        problem: &SplineProblem,
        plan: Plan,
        guide: Guide,
        effort: &Effort,
    ) -> Result<Self, Failure> {
        let (surface, Plan { degree, patches: planned }) = (problem.surface, plan);
        let (proof_degree, proofs) = match guide {
            // Where the proofs keep failing what the plan accepts, ever smaller patches seldom help.
            Guide::Estimates => (degree, PROOFS_PER_PATCH * (planned + 100)),
            Guide::Proofs => (degree.max(USUAL_DEGREE), surface.trial_patches() as usize),
        };
        let work = surface.proof_work(proof_degree);
        let program = Program::new(Signature::unnamed(surface.demand.float));
        let builder = Builder::new(problem, degree, proof_degree + 2, &program);
        let proofs_left = Cell::new(proofs);
        let build = |site| {
            proofs_left.set(proofs_left.get().checked_sub(1)?);
            effort.spend(work);
            builder.build(site)
        };
        let most = surface.room() / surface.row_length(degree);
        let planner = Planner::new(problem, degree, guide, effort, &build);
        let mut strips = planner.cover(most, ("spline patches", planned)).finished()?;
        if problem.sweep.0 > problem.sweep.1 {
            strips.reverse();
        }

        let cover = Cover { problem, strips: &strips };
        if let Some(place) = cover.parting() {
            return Err(Cause::Parted(place).into());
        }
        let angles = angles_covered(problem, &strips)?;
        let values = cover.roots(angles);
        if !is_within_range(values, &surface.demand) {
            return Err(Cause::Strayed(values).into());
        }
        let start = problem.start();
        let inputs = chain([start.given], surface.parameters(start.parameter));
        let inputs = inputs.map(|x| digits::typed(x, surface.demand.float).0).collect();
        let root = problem.anchor.to_f64();
        Ok(Self {
            degree: degree as u32,
            powers: builder.powers.clone(),
            input: surface.input,
            odd: problem.odd,
            periodic: problem.periodic,
            angles,
            table: problem.table,
            strips,
            values,
            anchor: (digits::shortened(root, (1e-6 * root.abs()).min(1e-3)), inputs),
            has_rivals: problem.has_rivals,
        })
    }

    /// A range that holds the root at these inputs, and no other. The table must not be periodic.
    pub fn tube(&self, point: &[f64]) -> Interval {
        let parameter = self.input.map_or(0.0, |input| point[input]);
        let strip = self.strips[1..].partition_point(|strip| strip.side.span.low <= parameter);
        let angle = if self.odd { point[0].abs() } else { point[0] };
        let span = patch_at(&self.strips[strip], angle).proven.tube(parameter, &ball(angle)).span();
        if angle == point[0] { span } else { -span }
    }

    /// A range with round ends that holds the root, to within its error.
    pub fn extent(&self) -> Interval {
        let (Interval { low, high }, blur) = (self.values, 2.0 * self.error());
        let margin = (1e-3 * (high - low)).max(2.0 * blur);
        digits::widened(Interval::from(low + blur).hull((high - blur).into()), margin)
    }

    /// The emitted code is proven to be within this, plus 2 ulp, of the root.
    pub fn error(&self) -> f64 {
        self.patches().map(|patch| patch.error).fold(0.0, f64::max)
    }

    pub fn patches(&self) -> impl Iterator<Item = &Patch> {
        self.strips.iter().flat_map(|strip| &strip.patches)
    }

    /// The searches for the strip, and for the patch within a strip.
    pub fn locators(&self, float: Float) -> (Locator, Locator) {
        let room = (self.patches().count() * self.powers.len() / 8).max(16);
        let spans = self.strips.iter().map(|strip| strip.side.span);
        let whole = spans.clone().reduce(Interval::hull).unwrap_or(Interval::ZERO);
        let lows = |strip: &Strip<Patch>| strip.patches.iter().map(|p| p.angle.span.low).collect();
        (
            Locator::new(&[spans.map(|span| span.low).collect()], whole, room, float),
            Locator::new(&self.strips.iter().map(lows).collect_vec(), self.table, room, float),
        )
    }
}

/// Whether the root's `values`, which are known to a tolerance, keep to the range given for it.
fn is_within_range(values: Interval, demand: &Demand) -> bool {
    let slack = |end: f64| 2.0 * demand.tolerance + END_ULPS * demand.float.ulp(end);
    demand.branch.is_none_or(|Interval { low, high }| {
        low - slack(low) <= values.low && values.high <= high + slack(high)
    })
}

/// Past the reduction's limit the place in the turn is lost, and the result is off by up to the
/// table's whole swing. Those angles are covered only if the spare ulps there hold that.
fn angles_covered(problem: &SplineProblem, strips: &[Strip<Patch>]) -> Result<Interval, Cause> {
    let (asked, float) = (problem.surface.along, problem.surface.demand.float);
    let swing = |strip: &Strip<Patch>| {
        let all = strip.patches.iter().map(|patch| patch.values).reduce(Interval::hull);
        all.map_or(0.0, |all| if problem.odd { 2.0 * all.magnitude() } else { all.high - all.low })
    };
    let limit = reduction_limit(float);
    if !problem.periodic || strips.iter().all(|s| swing(s) <= SPARE_ULPS * float.ulp(limit)) {
        Ok(asked)
    } else if asked.least_magnitude() > limit {
        Err(Cause::Unreduced)
    } else {
        Ok(Interval::new(asked.low.max(-limit), asked.high.min(limit)))
    }
}
