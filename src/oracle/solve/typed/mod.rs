//! An equation of which nothing is known but its text, and which of its roots is the answer.
//!
//! With a range for the unknown, the answer is the one root in it. Without, it is the first root
//! met, or the same root of a periodic equation where no pole or jump parts it from zero; and it
//! must be the only root within a revolution.
//!
//! `widen` and `scan` propose places, and `found` decides whether a root is there.

mod found;
mod problem;
mod scan;
mod widen;

use std::f64::consts::{PI, TAU};

use found::Found;
pub(super) use problem::{RootProblem, floats_about};
use scan::{Scan, Survey};

use super::angles::revolutions;
use super::error::{Roots, SolveError};
use super::jet::Jet;
use super::safeguard::{Estimate, Search};
use super::sides::Symbols;
use super::written::real;
use crate::Equation;
use crate::number::image::Regularity;
use crate::number::{Float, Interval, Noisy};

/// How far a root must be from all others: just short of a revolution, so that it is alone in an
/// equation with that period.
const NEAR: f64 = 0.996 * TAU;
/// The distances between which farther roots are sought, nearest first.
const SHELLS: [f64; 6] = [NEAR, 16.1, 257.0, 1e5, 1e12, f64::INFINITY];

/// Floats so far apart say nothing of the equation between them.
const WIDE_SPACING: f64 = 1e-3;

/// The most cells in a scan of the caller's range, of all doubles, of a revolution, and of one shell.
const RANGE_EFFORT: usize = 4096;
const WHOLE_EFFORT: usize = 1024;
const NEAR_EFFORT: usize = 512;
const SHELL_EFFORT: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Typed<'a> {
    pub equation: &'a Equation,
    pub parameters: &'a [f64],
    pub symbols: Option<Symbols<'a>>,
    pub range: Option<Interval>,
}

impl<'a> Typed<'a> {
    pub fn at(self, given: f64) -> RootProblem<'a> {
        let Self { equation, parameters, symbols, .. } = self;
        RootProblem { equation, parameters, given, symbols }
    }

    pub fn root(self, given: f64, search: &mut Search) -> Result<Estimate, SolveError> {
        let problem = self.at(given);
        let found = match self.range {
            Some(range) => only_root_in(problem, range, search)?,
            None => principal_root(problem, search)?,
        };
        search.trail.iter_mut().for_each(|trail| trail.extend(&found.trail));
        if self.range.is_none() {
            check_alone(problem, found.root(), search.tolerance)?;
        }
        Ok(found.estimate)
    }

    /// A root more than a revolution from `root`, unless a range has chosen between them.
    pub fn other_root(self, given: f64, root: f64) -> Option<f64> {
        let problem = self.at(given);
        let mut tails = beyond(root, NEAR, f64::INFINITY);
        if self.range.is_some() || !tails.any(|tail| problem.enclose(tail).can_vanish()) {
            return None;
        }
        far_root(problem, root).map(|found| found.root())
    }
}

fn finite(low: f64, high: f64) -> Interval {
    Interval::new(low.clamp(f64::MIN, f64::MAX), high.clamp(f64::MIN, f64::MAX))
}

/// The two stretches that lie from `inner` to `outer` away from `centre`.
fn beyond(centre: f64, inner: f64, outer: f64) -> impl Iterator<Item = Interval> {
    let sides = [finite(centre - outer, centre - inner), finite(centre + inner, centre + outer)];
    sides.into_iter().filter(|side| side.low < side.high)
}

fn roots_about(problem: RootProblem, centre: f64, reach: f64, wishes: &Search) -> Vec<Found> {
    let window = finite(centre - reach, centre + reach);
    Scan { problem, window, effort: NEAR_EFFORT }.survey(wishes).roots
}

fn nearest(roots: impl IntoIterator<Item = Found>, to: f64) -> Option<Found> {
    roots.into_iter().min_by(|a, b| (a.root() - to).abs().total_cmp(&(b.root() - to).abs()))
}

/// The nearest root that is seen more than a revolution from `centre`.
fn far_root(problem: RootProblem, centre: f64) -> Option<Found> {
    SHELLS.windows(2).find_map(|radii| {
        let scan = |window| Scan { problem, window, effort: SHELL_EFFORT };
        let roots = beyond(centre, radii[0], radii[1])
            .flat_map(|window| scan(window).survey(&Search::default()).roots);
        nearest(roots.filter(|found| found.differs_from(centre, 0.0)), centre)
    })
}

fn only_root_in(
    problem: RootProblem,
    range: Interval,
    wishes: &Search,
) -> Result<Found, SolveError> {
    // A root that rounding has put just outside belongs to the range.
    let ends = [range.low, range.high].into_iter().filter(|end| end.is_finite());
    let near = ends.filter(|&end| problem.may_hold_root(end, 0.0)).map(floats_about);
    let wider = near.fold(range, Interval::hull);
    let window = finite(wider.low, wider.high);
    let Survey { mut roots, is_complete } =
        Scan { problem, window, effort: RANGE_EFFORT }.survey(wishes);
    let none = || SolveError::no_root_within(problem.equation.unknown(), range, is_complete);
    check_not_identity(problem, roots.first().ok_or_else(none)?.root())?;
    if roots.len() > 1 {
        return Err(not_unique(roots.iter().map(Found::root).collect()));
    }
    let mut found = roots.remove(0);
    check_resolved(problem, found.root())?;
    if !range.contains(found.root()) {
        found.estimate.root = found.root().clamp(range.low, range.high).into();
    }
    Ok(found)
}

fn principal_root(problem: RootProblem, wishes: &Search) -> Result<Found, SolveError> {
    let start = wishes.start.unwrap_or(problem.given);
    let anchor = widen::anchor(problem, start);
    let first = anchor
        .and_then(|anchor| widen::first_root(problem, anchor, wishes))
        .or_else(|| nearest(roots_about(problem, start, 1.01 * NEAR, wishes), start));
    let anywhere = || {
        let turns = revolutions(problem.equation.right_side(), problem.equation.unknown());
        let window = Interval::within(turns.map_or(f64::MAX, |turns| 1.01 * PI * f64::from(turns)));
        let survey = Scan { problem, window, effort: WHOLE_EFFORT }.survey(wishes);
        nearest(survey.roots, start).ok_or_else(|| match (survey.is_complete, anchor) {
            (true, Some(_)) => SolveError::NoRoot,
            (true, None) => SolveError::Undefined,
            _ => SolveError::no_root_within(problem.equation.unknown(), Interval::WHOLE, false),
        })
    };
    let first = first.map_or_else(anywhere, Ok)?;
    let is_parted = |root: f64| problem.may_break(Interval::ZERO.hull(root.into()));
    if wishes.start.is_some() || !is_parted(first.root()) || is_parted(0.0) {
        return Ok(first);
    }
    // The period of an equation with tangents is some multiple of π.
    let copies = [0.0, -1.0, 1.0, -2.0].map(|turns| first.root().rem_euclid(PI) + turns * PI);
    let roots = (copies.into_iter().filter(|&copy| !is_parted(copy)))
        .flat_map(|copy| roots_about(problem, copy, 1e-6 + wishes.tolerance, wishes));
    Ok(nearest(roots, 0.0).unwrap_or(first))
}

/// Fails if there is another root within a revolution of `root`, which is good to `tolerance`.
fn check_alone(problem: RootProblem, root: f64, tolerance: f64) -> Result<(), SolveError> {
    if problem.sides(Noisy::exact).jet(&Noisy { middle: root, radius: NEAR }).slope.excludes_zero()
    {
        return Ok(());
    }
    check_not_identity(problem, root)?;
    check_resolved(problem, root)?;
    let roots = roots_about(problem, root, NEAR, &Search::default());
    let others = roots.iter().filter(|found| found.differs_from(root, tolerance));
    let listed: Vec<f64> = others.map(Found::root).chain([root]).collect();
    if listed.len() == 1 { Ok(()) } else { Err(not_unique(listed)) }
}

/// Fails if the residual is zero all about `root`.
fn check_not_identity(problem: RootProblem, root: f64) -> Result<(), SolveError> {
    let is_zero = |offset: &f64| problem.sure_probe(root + offset).1 == 0.0;
    if Float::F64.ulp(root) < WIDE_SPACING && [-1.0, -0.3, 0.7].iter().all(is_zero) {
        let count = Some(f64::INFINITY);
        return Err(SolveError::NotUnique(Roots { listed: Vec::new(), count, limit: None }));
    }
    Ok(())
}

/// Fails if the equation turns between neighbouring floats, so that no scan can part its roots.
fn check_resolved(problem: RootProblem, root: f64) -> Result<(), SolveError> {
    let (Jet { slope, third, .. }, spacing) = (problem.jet(root), Float::F64.ulp(root));
    let turns = slope.abs() > 1.0 && (third / slope).abs() * spacing * spacing > 1.0;
    // The third derivative may only have overflowed.
    let turns_finely = || {
        let Jet { slope, third, .. } = problem.written().jet(&real(root));
        (third / slope * spacing * spacing).to_f64().abs() > 1.0
    };
    // Beside a pole, an edge or a cusp it only seems to.
    let is_smooth = || {
        let near = Interval::within(8.0 * spacing) + root;
        let jet = problem.enclose_jet(near);
        jet.value.regularity.max(jet.slope.regularity) == Regularity::Continuous
    };
    if spacing < WIDE_SPACING && turns && is_smooth() && turns_finely() {
        return Err(SolveError::Unconfirmed(root));
    }
    Ok(())
}

fn not_unique(mut listed: Vec<f64>) -> SolveError {
    listed.sort_by(f64::total_cmp);
    listed.truncate(Roots::MOST_LISTED);
    SolveError::NotUnique(Roots { listed, count: None, limit: None })
}
