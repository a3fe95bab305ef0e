//! Sizes the patches.
//!
//! The parameter's range is cut into strips, and each strip into patches along the given angle.
//! Each is made as long as the first two omitted degrees of its own series allow, so the patches
//! crowd where dM/dE is small. Each must begin at its neighbour's root and end near a root, so the
//! plan stops at a fold or a jump where Newton's method would leap to another branch.

use std::f64::consts::TAU;
use std::ops::ControlFlow;

use super::demand::{Effort, Surface};
use super::estimate::{Estimate, largest_factor};
use super::failure::{Cause, Failure, Place};
use super::problem::SplineProblem;
use super::side::Side;
use super::symmetry::Growth;
use crate::math::calculus::monomials::Monomials;
use crate::number::Interval;

/// The part of the tolerance that an estimate may take. The rest is room for the proof.
const ESTIMATE_SHARE: f64 = 0.75;
/// A strip's width, as a part of the width that would leave its hardest patch no length.
const STRIP_SHARE: f64 = 0.72;
/// A patch or a strip that is this near to the largest possible is not tried again.
const NEAR_ENOUGH: f64 = 0.88;
/// After this many tries without a fit, there is taken to be none.
const MOST_TRIES: usize = 60;
/// A trial gives a strip up at this part of its first width, so that work is left for the next.
const TRIAL_NARROWING: f64 = 1e-3;
/// A patch is given up once this many proofs have failed, unless they are its only guide.
const MOST_REJECTIONS: u32 = 6;
/// A patch is given up once it has been halved this often for leaving its root.
const MOST_LEAPS: u32 = 10;
/// No narrowing of a strip saves this factor in its patches.
const HOPELESS: f64 = 4.0;
/// A forecast samples strips at this spacing, as a part of what is left of the parameter's range.
const FORECAST_SPACING: f64 = 0.3;
/// It errs on the low side, and yet must pass the limit by this factor.
const FORECAST_MARGIN: f64 = 1.25;
/// Guided by proofs alone, a patch or a strip is at most this many times the one before it.
const BLIND_GROWTH: f64 = 1.4;
/// Two estimates of one root differ by less than this many tolerances, rounding aside.
const AGREEMENT: f64 = 4.0;

/// What sizes the patches.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Guide {
    /// The omitted terms of the root's series. A proof seldom asks for much less.
    Estimates,
    /// The proofs themselves. They expand the equation's functions too, and those series may be far
    /// worse than the root's: the root of `y = sqrt(x)` is a polynomial.
    Proofs,
}

/// A patch that is estimated to meet the tolerance.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub parameter: Side,
    pub angle: Side,
    /// The unknown at the centre, nearly.
    pub root: f64,
}

pub(crate) struct Strip<P> {
    pub side: Side,
    pub patches: Vec<P>,
}

/// The strips, from the easier end of the parameter's range on.
pub(super) struct Layout<P> {
    strips: Vec<Strip<P>>,
    /// As in a [`Failure`].
    pub reached: Vec<(f64, usize)>,
    /// Why the strips do not cover the range.
    pub stop: Option<Cause>,
}

impl<P> Layout<P> {
    pub fn patches(&self) -> usize {
        self.reached.last().map_or(0, |&(_, patches)| patches)
    }

    pub fn finished(self) -> Result<Vec<Strip<P>>, Failure> {
        self.stop.map_or(Ok(self.strips), |cause| Err(Failure { cause, reached: self.reached }))
    }
}

/// Why a strip was given up.
enum Setback {
    /// It must be narrowed by this factor, because of the patch at this angle and root.
    Narrow(f64, f64, f64),
    TooMany,
}

/// A patch that was accepted.
struct Placed<P> {
    patch: P,
    site: Site,
    /// By what factors it could be wider and longer.
    spare: [f64; 2],
    /// The roots at which the next patch and the next strip would begin.
    exits: [f64; 2],
}

/// Where a patch begins: the corner at which its strip began and its own angle is least.
#[derive(Clone, Copy)]
struct Entry {
    place: Place,
    root: f64,
}

pub(super) struct Planner<'a, P> {
    problem: &'a SplineProblem<'a>,
    surface: &'a Surface<'a>,
    effort: &'a Effort,
    /// The work of one estimate.
    work: f64,
    degree: usize,
    guide: Guide,
    allowed: f64,
    /// Up to two degrees more than a patch has.
    monomials: Monomials,
    /// Makes the patch for a site, or turns the site down.
    build: &'a dyn Fn(Site) -> Option<P>,
}

impl<'a, P> Planner<'a, P> {
    pub fn new(
        problem: &'a SplineProblem<'a>,
        degree: usize,
        guide: Guide,
        effort: &'a Effort,
        build: &'a dyn Fn(Site) -> Option<P>,
    ) -> Self {
        let surface = problem.surface;
        let monomials = Monomials::new(surface.variables(), degree + 2);
        let (work, allowed) =
            (surface.estimate_work(degree), ESTIMATE_SHARE * surface.demand.tolerance);
        Self { problem, surface, effort, work, degree, guide, allowed, monomials, build }
    }

    /// Covers the domain with at most `most` patches. Progress is told as a task of about `expected`.
    pub fn cover(&self, most: usize, (task, expected): (&str, usize)) -> Layout<P> {
        let report =
            |done: usize| self.surface.context.report(task, done as u64, expected as u64 + 1);
        let (start, end) = self.problem.sweep;
        let mut layout = Layout { strips: Vec::new(), reached: vec![(start, 0)], stop: None };
        let mut entry = Entry { place: self.problem.start(), root: self.problem.anchor.to_f64() };
        let (mut near_root, mut radius, mut tries) = (entry.root, 0.5 * (end - start).abs(), 0);
        // The angle and the root of the last patch that did not fit.
        let mut hardest = (entry.place.given, entry.root);
        let mut first_radius = radius;
        // The forecast waits until there are enough patches to take advice from.
        let mut forecast_at = Some(self.surface.trial_patches() as usize);
        layout.stop = loop {
            let start = entry.place.parameter;
            let side = Side::toward(start, end, radius, self.surface.demand.float);
            let is_given_up = self.effort.is_trial() && radius < TRIAL_NARROWING * first_radius;
            let is_stuck = side.radius() == 0.0 && (start != end || tries > 0);
            if tries > MOST_TRIES || is_given_up || is_stuck {
                break Some(Cause::Stalled(
                    Place { parameter: start, given: hardest.0 },
                    hardest.1,
                ));
            }
            match self.strip(side, entry, &mut near_root, most - layout.patches()) {
                ControlFlow::Continue((patches, room, next)) => {
                    layout.reached.push((next.place.parameter, layout.patches() + patches.len()));
                    layout.strips.push(Strip { side, patches });
                    report(layout.patches().min(expected));
                    if side.span.contains(end) {
                        break None;
                    }
                    if forecast_at.take_if(|patches| layout.patches() > *patches).is_some() {
                        let sites = Planner::new(
                            self.problem,
                            self.degree,
                            self.guide,
                            self.effort,
                            &|_| Some(()),
                        );
                        if sites.would_exceed(next, side.radius(), most - layout.patches()) {
                            break Some(Cause::TooLarge);
                        }
                    }
                    (entry, radius, tries) = (next, side.radius() * room.min(4.0) * NEAR_ENOUGH, 0);
                    first_radius = radius;
                }
                ControlFlow::Break(Setback::TooMany) => break Some(Cause::TooLarge),
                ControlFlow::Break(Setback::Narrow(factor, angle, root)) => {
                    (radius, tries, hardest) = (side.radius() * factor, tries + 1, (angle, root));
                }
            }
        };
        report(expected + 1);
        layout
    }

    /// Whether the sweep from `entry` on is forecast to take more than `most` patches. Between two
    /// sampled strips, they are taken to be as dense as in the sparser one.
    fn would_exceed(&self, mut entry: Entry, radius: f64, most: usize) -> bool {
        let step = FORECAST_SPACING * (self.problem.sweep.1 - entry.place.parameter);
        let (mut total, mut last) = (0.0, 0.0_f64);
        for _ in 0..=(1.0 / FORECAST_SPACING) as usize {
            let Some(density) = self.density(entry, radius, most) else { break };
            (total, last) = (total + step.abs() * last.min(density), density);
            if total > FORECAST_MARGIN * most as f64 {
                return true;
            }
            let place = Place { parameter: entry.place.parameter + step, ..entry.place };
            let Some(root) = self.surface.follow(entry.place, entry.root, place) else { break };
            entry = Entry { place, root };
        }
        false
    }

    /// At most the patches that a unit of the parameter takes at `entry`.
    fn density(&self, entry: Entry, mut radius: f64, most: usize) -> Option<f64> {
        let (start, end) = (entry.place.parameter, self.problem.sweep.1);
        for _ in 0..8 {
            let side = Side::toward(start, end, radius, self.surface.demand.float);
            match self.strip(side, entry, &mut { entry.root }, most) {
                ControlFlow::Continue((patches, room, _)) => {
                    return Some(patches.len() as f64 / (2.0 * side.radius() * room));
                }
                ControlFlow::Break(Setback::Narrow(factor, ..)) => radius = side.radius() * factor,
                ControlFlow::Break(Setback::TooMany) => return Some(f64::INFINITY),
            }
        }
        None
    }

    /// The patches of one strip, by what factor it could have been wider, and the next one's entry.
    /// `first_root` is the unknown at the middle of the last strip's start, and becomes this one's.
    fn strip(
        &self,
        parameter: Side,
        mut entry: Entry,
        first_root: &mut f64,
        most: usize,
    ) -> ControlFlow<Setback, (Vec<P>, f64, Entry)> {
        let Interval { low: start, high: end } = self.problem.table;
        // The last strip's root may lead to another branch, which the entry of a narrow one cannot.
        let from = |near: f64| self.surface.root(parameter.center, start, near);
        let own_root = from(entry.root)
            .map(|own| from(*first_root).filter(|&x| self.agree(x, own)).unwrap_or(own));
        let Some(own_root) = own_root else {
            return ControlFlow::Break(Setback::Narrow(0.5, start, entry.root));
        };
        let (mut root, mut radius) = (own_root, 0.05 * start.abs().max(1.0));
        let (mut patches, mut room, mut next) = (Vec::new(), f64::INFINITY, entry);
        while patches.is_empty() || entry.place.given < end {
            // Where all turns are alike, the first two tell how many patches the rest will take.
            let is_typical =
                self.surface.growth != Growth::Uneven && (root - own_root).abs() > 2.0 * TAU;
            let expected = patches.len() as f64 * (end - start) / (entry.place.given - start);
            let is_hopeless = is_typical && expected > HOPELESS * most as f64;
            if patches.len() >= most || is_hopeless || self.effort.left() < 0.0 {
                return ControlFlow::Break(Setback::TooMany);
            }
            let Placed { patch, site, spare, exits } =
                self.patch(parameter, entry, radius, root)?;
            if patches.is_empty() {
                next.place.parameter = parameter.opposite(entry.place.parameter);
                next.root = exits[1];
            }
            patches.push(patch);
            (entry.place.given, entry.root, root) = (site.angle.span.high, exits[0], site.root);
            (radius, room) = (site.angle.radius() * spare[1].min(2.0), room.min(spare[0]));
        }
        *first_root = own_root;
        ControlFlow::Continue((patches, room, next))
    }

    /// The longest patch from `entry` on.
    fn patch(
        &self,
        parameter: Side,
        entry: Entry,
        mut radius: f64,
        near_root: f64,
    ) -> ControlFlow<Setback, Placed<P>> {
        let (start, end) = (entry.place.given, self.problem.table.high);
        let float = self.surface.demand.float;
        let is_estimated = self.guide == Guide::Estimates;
        let (mut may_grow, mut rejections, mut leaps) = (is_estimated, 0, 0);
        for tries in 0..MOST_TRIES {
            // About 0 an odd function's series is odd too, so it is right in relative terms there.
            let angle = match start == 0.0 && self.problem.odd {
                true => Side { center: 0.0, ..Side::toward(start, end, 0.5 * radius, float) },
                false => Side::toward(start, end, radius, float),
            };
            radius = angle.radius();
            let is_rejected = is_estimated && rejections > MOST_REJECTIONS;
            if (radius == 0.0 && start < end) || is_rejected || leaps > MOST_LEAPS {
                break;
            }
            self.effort.spend(self.work);
            let estimate =
                Estimate::new(self.surface, &self.monomials, parameter, angle, near_root);
            let Some(estimate) = estimate else {
                (radius, may_grow) = (0.25 * radius, false);
                continue;
            };
            let wider = STRIP_SHARE * largest_factor(|x| estimate.error(x, 0.0) <= self.allowed);
            let longer = largest_factor(|x| estimate.error(1.0, x) <= self.allowed);
            if wider < 1.0 {
                return ControlFlow::Break(Setback::Narrow(0.95 * wider, start, entry.root));
            }
            if estimate.error(1.0, 1.0) > self.allowed {
                (radius, may_grow) = (0.96 * radius * longer, may_grow && tries < 6);
            } else if may_grow && NEAR_ENOUGH * longer > 1.0 && angle.span.high < end && tries < 6 {
                radius *= 0.96 * longer.min(8.0);
            } else {
                let site = Site { parameter, angle, root: estimate.root };
                let Some(exits) = self.exits(site, &estimate, entry) else {
                    (radius, may_grow, leaps) = (0.5 * radius, false, leaps + 1);
                    continue;
                };
                if let Some(patch) = (self.build)(site) {
                    let most = if is_estimated { f64::INFINITY } else { BLIND_GROWTH };
                    let spare = [wider, 0.96 * longer].map(|factor| factor.min(most));
                    return ControlFlow::Continue(Placed { patch, site, spare, exits });
                }
                rejections += 1;
                if !is_estimated && rejections == 2 && self.is_too_wide(site) {
                    break;
                }
                let factor = if is_estimated { 1.0 - 0.1 * f64::from(rejections) } else { 0.5 };
                (radius, may_grow) = (radius * factor, false);
            }
        }
        ControlFlow::Break(Setback::Narrow(0.5, start, entry.root))
    }

    /// Whether the strip leaves a patch here too little room: none at all, if it were half as wide again.
    fn is_too_wide(&self, site: Site) -> bool {
        let Site { parameter, angle, .. } = site;
        let span = Interval::within(1.5 * parameter.radius()) + parameter.center;
        let (parameter, angle) =
            (Side { span, ..parameter }, Side { span: angle.center.into(), ..angle });
        parameter.radius() > 0.0 && (self.build)(Site { parameter, angle, ..site }).is_none()
    }

    fn agree(&self, one: f64, other: f64) -> bool {
        (one - other).abs() <= AGREEMENT * (self.surface.demand.tolerance + Surface::blur(one))
    }

    /// The exits of a patch, if its series begins at the entry's root and ends at roots.
    fn exits(&self, site: Site, estimate: &Estimate, entry: Entry) -> Option<[f64; 2]> {
        let predicted = |parameter: f64, given: f64| {
            let offsets = [site.parameter.share(parameter), site.angle.share(given)];
            let offsets = &offsets[2 - self.surface.variables()..];
            let values = self.monomials.values(1.0, offsets, self.monomials.degree());
            estimate.root + values.iter().zip(&estimate.series).map(|(x, c)| x * c).sum::<f64>()
        };
        let exit = |parameter: f64, given: f64| {
            let near = predicted(parameter, given);
            self.surface.root(parameter, given, near).filter(|&root| self.agree(root, near))
        };
        let Place { parameter, given } = entry.place;
        self.agree(entry.root, predicted(parameter, given)).then_some(())?;
        Some([
            exit(parameter, site.angle.span.high)?,
            exit(site.parameter.opposite(parameter), given)?,
        ])
    }
}
