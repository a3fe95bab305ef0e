//! Sizes the patches.
//!
//! The parameter's range is cut into strips, and each strip into patches along the given angle.
//! Each is made as long as the first two omitted degrees of its own series allow, so the patches
//! crowd where dM/dE is small.

use std::ops::ControlFlow;

use super::Problem;
use crate::analysis::monomials::Monomials;
use crate::analysis::recursion;
use crate::number::{Float, Interval};

/// The part of the tolerance that an estimate may take. The rest is room for the proof.
const ESTIMATE_SHARE: f64 = 0.75;
/// A strip's width, as a part of the width that would leave its hardest patch no length.
const STRIP_SHARE: f64 = 0.72;
/// A patch or a strip that is this near to the largest possible is not tried again.
const NEAR_ENOUGH: f64 = 0.88;
/// After this many tries without a fit, there is taken to be none.
const MOST_TRIES: usize = 60;

/// An interval, and the point about which its polynomial is expanded.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Side {
    pub span: Interval,
    pub center: f64,
}

impl Side {
    /// The side that reaches `2 radius` from `start` toward `end`, with bounds in `float`.
    fn from(start: f64, end: f64, radius: f64, float: Float) -> Self {
        let far = match end - start {
            rest if rest.abs() <= 2.0 * radius => end,
            rest => float.narrow(start + (2.0 * radius).copysign(rest)),
        };
        let span = Interval { low: start.min(far), high: start.max(far) };
        Self { span, center: float.narrow(0.5 * start + 0.5 * far) }
    }

    /// At least the distance from the centre to either end.
    pub fn radius(self) -> f64 {
        (self.center - self.span.low).max(self.span.high - self.center) * (1.0 + f64::EPSILON)
    }

    /// A power of two near the radius: the unit of the polynomial's variable.
    pub fn unit(self) -> f64 {
        const EXPONENT: u64 = 0x7ff << 52;
        let radius = if self.radius() > 0.0 { self.radius().max(1e-30) } else { 1.0 };
        f64::from_bits(radius.to_bits() & EXPONENT)
    }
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

/// Why the strips do not cover the range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stop {
    TooMany,
    /// No patch is small enough at this parameter and angle.
    Stalled(f64, f64),
}

/// The strips, from the easier end of the parameter's range on.
pub(super) struct Layout<P> {
    pub strips: Vec<Strip<P>>,
    pub stop: Option<Stop>,
}

impl<P> Layout<P> {
    pub fn patches(&self) -> usize {
        self.strips.iter().map(|strip| strip.patches.len()).sum()
    }
}

/// The estimated error of a patch as a function of its size.
struct Estimate {
    root: f64,
    /// The size of each contribution, and its powers of the strip's and the patch's radius.
    terms: Vec<(f64, usize, usize)>,
}

impl Estimate {
    /// The error if the strip's and the patch's radius were multiplied by these factors.
    fn error(&self, across: f64, along: f64) -> f64 {
        let power = |x: f64, n: usize| (0..n).fold(1.0, |power, _| power * x);
        self.terms.iter().map(|&(size, k, q)| size * power(across, k) * power(along, q)).sum()
    }
}

/// The largest factor from 1/64 to 64 that `fits`, to one per cent; 1/64 if none does.
fn largest_factor(fits: impl Fn(f64) -> bool) -> f64 {
    let (mut factor, mut step) = (1.0 / 64.0, 64.0_f64);
    for _ in 0..10 {
        factor *= if fits(factor * step) { step } else { 1.0 };
        step = step.sqrt();
    }
    factor
}

/// Why a strip was given up.
enum Setback {
    /// It must be narrowed by this factor, because of the patch at this angle.
    Narrow(f64, f64),
    TooMany,
}

pub(super) struct Planner<'a, P> {
    problem: &'a Problem<'a>,
    degree: usize,
    allowed: f64,
    /// Up to two degrees more than a patch has.
    monomials: Monomials,
    /// Makes the patch for a site, or turns the site down.
    build: &'a dyn Fn(Site) -> Option<P>,
}

impl<'a, P> Planner<'a, P> {
    pub fn new(
        problem: &'a Problem<'a>,
        degree: usize,
        tolerance: f64,
        build: &'a dyn Fn(Site) -> Option<P>,
    ) -> Self {
        let monomials = Monomials::new(problem.variables(), degree + 2);
        Self { problem, degree, allowed: ESTIMATE_SHARE * tolerance, monomials, build }
    }

    /// Covers the domain with at most `most` patches. `placed` hears the count after each strip.
    pub fn cover(&self, most: usize, placed: &dyn Fn(usize)) -> Layout<P> {
        let mut layout = Layout { strips: Vec::new(), stop: None };
        let (mut start, end, mut root) = self.problem.sweep;
        let mut radius = 0.5 * (end - start).abs();
        let mut tries = 0;
        loop {
            let side = Side::from(start, end, radius, self.problem.float);
            let is_stuck = side.radius() == 0.0 && start != end;
            match self.strip(side, &mut root, most - layout.patches()) {
                _ if is_stuck => {
                    layout.stop = Some(Stop::Stalled(start, self.problem.table.low));
                }
                ControlFlow::Continue((patches, room)) => {
                    layout.strips.push(Strip { side, patches });
                    placed(layout.patches());
                    if side.span.contains(end) {
                        return layout;
                    }
                    start = if start < end { side.span.high } else { side.span.low };
                    (radius, tries) = (side.radius() * room.min(4.0) * NEAR_ENOUGH, 0);
                }
                ControlFlow::Break(Setback::TooMany) => layout.stop = Some(Stop::TooMany),
                ControlFlow::Break(Setback::Narrow(factor, angle)) => {
                    (radius, tries) = (side.radius() * factor, tries + 1);
                    if tries > MOST_TRIES || radius == 0.0 {
                        layout.stop = Some(Stop::Stalled(start, angle));
                    }
                }
            }
            if layout.stop.is_some() {
                return layout;
            }
        }
    }

    /// The patches of one strip, and by what factor it could have been wider. `first_root` is the
    /// unknown at the start of the last strip, and becomes this one's.
    fn strip(
        &self,
        parameter: Side,
        first_root: &mut f64,
        most: usize,
    ) -> ControlFlow<Setback, (Vec<P>, f64)> {
        let Interval { low: mut start, high: end } = self.problem.table;
        let Some(own_root) = self.problem.root(parameter.center, start, *first_root) else {
            return ControlFlow::Break(Setback::Narrow(0.5, start));
        };
        let (mut root, mut radius) = (own_root, 0.05 * start.abs().max(1.0));
        let (mut patches, mut room) = (Vec::new(), f64::INFINITY);
        while patches.is_empty() || start < end {
            if patches.len() >= most {
                return ControlFlow::Break(Setback::TooMany);
            }
            let (patch, site, spare) = self.patch(parameter, start, radius, root)?;
            patches.push(patch);
            (start, root) = (site.angle.span.high, site.root);
            (radius, room) = (site.angle.radius() * spare[1].min(2.0), room.min(spare[0]));
        }
        *first_root = own_root;
        ControlFlow::Continue((patches, room))
    }

    /// The longest patch from `start` on, and by what factors it could be wider and longer.
    fn patch(
        &self,
        parameter: Side,
        start: f64,
        mut radius: f64,
        near_root: f64,
    ) -> ControlFlow<Setback, (P, Site, [f64; 2])> {
        let (end, float) = (self.problem.table.high, self.problem.float);
        let (mut may_grow, mut rejections) = (true, 0);
        for tries in 0..MOST_TRIES {
            // About 0 an odd function's series is odd too, so it is right in relative terms there.
            let angle = match start == 0.0 && self.problem.odd {
                true => Side { center: 0.0, ..Side::from(start, end, 0.5 * radius, float) },
                false => Side::from(start, end, radius, float),
            };
            radius = angle.radius();
            if (radius == 0.0 && start < end) || rejections > 6 {
                break;
            }
            let Some(estimate) = self.estimate(parameter, angle, near_root) else {
                (radius, may_grow) = (0.25 * radius, false);
                continue;
            };
            let wider = STRIP_SHARE * largest_factor(|x| estimate.error(x, 0.0) <= self.allowed);
            let longer = largest_factor(|x| estimate.error(1.0, x) <= self.allowed);
            if wider < 1.0 {
                return ControlFlow::Break(Setback::Narrow(0.95 * wider, start));
            }
            if estimate.error(1.0, 1.0) > self.allowed {
                (radius, may_grow) = (0.96 * radius * longer, may_grow && tries < 6);
            } else if may_grow && NEAR_ENOUGH * longer > 1.0 && angle.span.high < end && tries < 6 {
                radius *= 0.96 * longer.min(8.0);
            } else {
                let site = Site { parameter, angle, root: estimate.root };
                if let Some(patch) = (self.build)(site) {
                    return ControlFlow::Continue((patch, site, [wider, 0.96 * longer]));
                }
                rejections += 1;
                (radius, may_grow) = (radius * (1.0 - 0.1 * f64::from(rejections)), false);
            }
        }
        ControlFlow::Break(Setback::Narrow(0.5, start))
    }

    fn estimate(&self, parameter: Side, angle: Side, near_root: f64) -> Option<Estimate> {
        let problem = self.problem;
        let root = problem.root(parameter.center, angle.center, near_root)?;
        let base = problem.plain.run(&[parameter.center][..problem.variables() - 1], &root);
        let radii = problem.each_variable(parameter.radius(), angle.radius());
        let series = recursion::expand(&problem.tape, &self.monomials, &base, &radii, &|_| ());

        // The linear terms stand for the rounding, in the emitted code and in the proof.
        let magnified = base[problem.tape.slope()].abs().recip().max(1.0);
        let rounding = 8.0 * problem.float.unit_roundoff() + 6.0 * f64::EPSILON * magnified;
        let weights = [(1, rounding), (self.degree + 1, 1.0), (self.degree + 2, 1.5)];
        let terms = weights.into_iter().flat_map(|(degree, weight)| {
            self.monomials.of_degree(degree).map(move |monomial| (degree, weight, monomial))
        });
        let terms = terms.map(|(degree, weight, monomial)| {
            let along = self.monomials.exponents(monomial).last().unwrap_or(0) as usize;
            (weight * series[monomial].abs(), degree - along, along)
        });
        let estimate = Estimate { root, terms: terms.collect() };
        estimate.error(1.0, 1.0).is_finite().then_some(estimate)
    }
}
