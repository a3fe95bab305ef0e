//! What counts as a root of a typed equation, and how each kind is pinned to the nearest doubles.
//!
//! A root is a point where the residual vanishes. A change of sign shows one only if the residual
//! is continuous across it, so a pole or a jump is never taken for a root. Where the equation is
//! flat, its terms cancel and rounding makes signs of its own. So double-double only proposes, and
//! whatever it leaves in doubt is decided in high precision.

use super::problem::{Probe, RootProblem, floats_about};
use crate::number::image::Regularity;
use crate::number::{Double, Float, Interval, Real};
use crate::solve::certify::Residual;
use crate::solve::edge;
use crate::solve::jet::Jet;
use crate::solve::safeguard::{Bracket, Estimate, Frame, Search};
use crate::solve::written::real;

/// A search that takes more has fallen back on bisection.
const FEW_STEPS: u32 = 12;
/// The steps of Newton's that are tried in high precision before bisection.
const FINE_STEPS: usize = 4;
/// Nearer to zero, what looks like a pole may be a divisor that has underflowed.
const UNDERFLOWING: f64 = 1e-30;
/// The share by which the slope changes over a step, up to which nothing singular is near.
const STRAIGHT: f64 = 1e-3;
/// Farther out, it is the size of the unknown that drowns a sine, and there are dips without end.
const FARTHEST_FINE_DIP: f64 = 1e12;
/// How many bits past a double's the bottom of a dip is followed, to see whether it is zero.
const DIP_BITS: usize = 128;

/// A root, and how it was reached.
pub(super) struct Found {
    pub estimate: Estimate,
    /// The stretch that it was sought in.
    bracket: Interval,
    pub trail: Vec<f64>,
}

impl Found {
    /// A root that took no steps.
    fn direct(problem: RootProblem, root: f64) -> Self {
        let estimate = Estimate::direct(root, problem.jet(root).slope >= 0.0);
        Self { estimate, bracket: root.into(), trail: vec![root] }
    }

    pub fn root(&self) -> f64 {
        self.estimate.root.high
    }

    /// Whether this is another root than the one within `slack` of `root`.
    pub fn differs_from(&self, root: f64, slack: f64) -> bool {
        !(self.bracket + Interval::within(slack + 4.0 * Float::F64.ulp(root))).contains(root)
    }
}

/// The root at `x`, where a probe is zero, unless the residual has only cancelled or faded there.
pub(super) fn root_at(problem: RootProblem, x: f64) -> Option<Found> {
    let (noise, slope) = (problem.noise(x), problem.jet(x).slope);
    let is_simple = slope.is_finite() && (noise / slope).abs() <= Float::F64.ulp(x);
    let is_zero = |x: f64| problem.fine_residual(x).is_zero();
    // 1 - tanh(x) is lost far out, but unlike an identity it shows nearer to zero.
    let shows = |size: f64| problem.fine_residual(size.copysign(x)).exponent().is_some();
    let step = 1e-3 * x.abs().max(1e-10);
    let is_faded = || (is_zero(x - step) || is_zero(x + step)) && (shows(0.7) || shows(1e-300));
    (is_simple || is_zero(x) && (x == 0.0 || !is_faded())).then(|| Found::direct(problem, x))
}

/// The root between two probes, unless they agree in sign or stand about a pole or a jump.
pub(super) fn root_between(
    problem: RootProblem,
    a: Probe,
    b: Probe,
    wishes: &Search,
) -> Option<Found> {
    let (low, high) = if a.0 <= b.0 { (a, b) } else { (b, a) };
    if !(low.1 <= 0.0 && high.1 >= 0.0 || low.1 >= 0.0 && high.1 <= 0.0) {
        return None;
    }
    let bracket = Interval::new(low.0, high.0);
    let continuous = problem.regularity(bracket) == Regularity::Continuous;
    // Only a search that runs to the end can tell a root from a jump.
    let tolerance = if continuous { wishes.tolerance } else { 0.0 };
    let mut trail = Vec::new();
    let mut estimate = Search { start: wishes.start, tolerance, trail: Some(&mut trail) }.run(
        Frame::scaled(1.0),
        Bracket { low: low.0, high: high.0, rising: low.1 < high.1 },
        if a.1.abs() <= b.1.abs() { a.0 } else { b.0 },
        |x| (Jet { value: problem.probe(x).1, ..problem.jet(x) }, problem.noise(x)),
    );
    let rough = estimate.root.high;
    let regularity = match continuous {
        true => Regularity::Continuous,
        false => problem.regularity(floats_about(rough)),
    };
    if regularity == Regularity::Broken && rough.abs() > UNDERFLOWING {
        return None;
    }
    // Where the slope is infinite, as asin's at 1, the next float may be far the better.
    let is_steep =
        estimate.steps > FEW_STEPS && !is_straight(problem.jet(rough), Float::F64.ulp(rough));
    let is_sure = estimate.doubt <= Float::F64.ulp(rough).max(tolerance);
    if !is_sure || is_steep || regularity != Regularity::Continuous {
        let (low, high) = (problem.sure_probe(low.0), problem.sure_probe(high.0));
        if let Some(end) = [low, high].into_iter().find(|end| end.1 == 0.0) {
            return root_at(problem, end.0);
        }
        let (root, doubt) = settle(problem, low, high, rough)?;
        estimate = Estimate { root, steps: estimate.steps + 1, rising: low.1 < 0.0, doubt };
        trail.push(root.high);
    }
    let root = estimate.root.high;
    // An enclosure sees a pole wherever a divisor underflows, and a ball does not.
    let is_unbroken =
        || problem.written().is_continuous(&real(root.next_down()), &real(root.next_up()));
    let is_root = continuous || problem.may_hold_root(root, 0.0) || is_unbroken();
    is_root.then_some(Found { estimate, bracket, trail })
}

/// Whether the slope hardly changes over `step`.
fn is_straight(jet: Jet<f64>, step: f64) -> bool {
    (jet.curvature * step).abs() < STRAIGHT * jet.slope.abs()
}

/// The change of sign between two sure probes, sought in high precision from `x` on, and the doubt
/// that is left.
fn settle(problem: RootProblem, low: Probe, high: Probe, mut x: f64) -> Option<(Double, f64)> {
    if low.1.signum() != -high.1.signum() {
        return None;
    }
    let written = problem.written();
    let mut bracket = Bracket { low: low.0, high: high.0, rising: low.1 < 0.0 };
    let (mut at_low, mut at_high) = (None, None);
    for step in 0.. {
        let value = written.residual(&real(x));
        if value.is_nan() {
            return None;
        } else if value.is_zero() {
            // No precision may show a sign over a whole stretch, as in (x - 1)^99999.
            let is_lost = x != 0.0 && written.residual(&real(x.next_up())).is_zero();
            return Some((x.into(), if is_lost { f64::INFINITY } else { 0.0 }));
        }
        let newton = x - (&value / problem.jet(x).slope).to_f64();
        let beside = if value.is_negative() == bracket.rising {
            (bracket.low, at_low) = (x, Some(value));
            x.next_up()
        } else {
            (bracket.high, at_high) = (x, Some(value));
            x.next_down()
        };
        x = if newton == x { beside } else { newton };
        if step >= FINE_STEPS || !bracket.holds(x) {
            x = bracket.middle(true);
        }
        if !bracket.holds(x) {
            break;
        }
    }
    let [at_low, at_high] = [(at_low, bracket.low), (at_high, bracket.high)]
        .map(|(known, x)| known.unwrap_or_else(|| written.residual(&real(x))));
    let share = (&at_low / (&at_low - at_high)).to_f64();
    Some((Double::from(bracket.low) + share * (bracket.high - bracket.low), 0.0))
}

/// The roots between probes of one sign: two if the residual dips through zero, and one if it only
/// touches it. Unless the probes are `plain`, they needed high precision, and so will the slope.
pub(super) fn roots_in_dip(
    problem: RootProblem,
    [a, b]: [Probe; 2],
    plain: bool,
    wishes: &Search,
) -> Vec<Found> {
    let side = a.1.signum();
    let is_far = a.0.abs().min(b.0.abs()) > FARTHEST_FINE_DIP;
    let about = |depth: Probe| {
        [a, b].into_iter().filter_map(|end| root_between(problem, end, depth, wishes)).collect()
    };
    if plain {
        match rough_depth(problem, a.0, b.0, side) {
            None => return Vec::new(),
            Some(depth) if depth.1 * side < 0.0 && problem.is_sure(depth) => return about(depth),
            Some(_) => {}
        }
    } else if is_far {
        return Vec::new();
    }
    let written = problem.written();
    // The sign of the slope, which may be too small for a double.
    let rise = |x: f64| {
        let slope = if is_far { real(problem.jet(x).slope) } else { written.slope(&real(x)) };
        if slope.is_zero() { 0.0 } else { side * (&slope / slope.abs()).to_f64() }
    };
    if !(rise(a.0) < 0.0 && rise(b.0) > 0.0) {
        return Vec::new();
    }
    let bottom = bottom(a.0, b.0, rise);
    let depth = problem.sure_probe(bottom.low);
    if depth.1 * side < 0.0 {
        return about(depth);
    }
    let touching = match depth.1 {
        0.0 => root_at(problem, depth.0),
        _ => touching_point(problem, bottom, side).map(|x| Found::direct(problem, x)),
    };
    let bracket = Interval::new(a.0, b.0);
    touching.map(|found| Found { bracket, ..found }).into_iter().collect()
}

/// The bottom of a dip between ends whose sign is `side`, unless it stays clear of zero.
fn rough_depth(problem: RootProblem, low: f64, high: f64, side: f64) -> Option<Probe> {
    let rise = |x: f64| side * problem.jet(x).slope;
    if !(rise(low) <= 0.0 && rise(high) >= 0.0) {
        return None;
    }
    let x = bottom(low, high, rise).low;
    // What the residual may be a few floats from a double root, or from a corner.
    let (jet, shift) = (problem.jet(x), 4.0 * Float::F64.ulp(x));
    let grazing = (jet.slope.abs() + jet.curvature.abs() * shift) * shift;
    let depth = problem.probe(x);
    let is_clear = side * depth.1 > problem.noise(x) + grazing;
    // Across a pole the sign may change, with a root on either side; a pole alone is no dip.
    let is_pole = || side * depth.1 >= 0.0 && problem.may_break(floats_about(x));
    (!is_clear && !is_pole()).then_some(depth)
}

/// The float at which `rise` is zero, or the two between which it turns positive.
fn bottom(low: f64, high: f64, rise: impl Fn(f64) -> f64) -> Interval {
    let mut bracket = Bracket { low, high, rising: true };
    loop {
        let middle = bracket.middle(true);
        if !bracket.holds(middle) {
            return Interval::new(bracket.low, bracket.high);
        }
        match rise(middle) {
            0.0 => return middle.into(),
            ..0.0 => bracket.low = middle,
            _ => bracket.high = middle,
        }
    }
}

/// The float nearest to where the residual touches zero, if it does so between two floats. However
/// closely the bottom is known, the residual must then be less than its own change nearby.
fn touching_point(problem: RootProblem, bottom: Interval, side: f64) -> Option<f64> {
    if bottom.low == bottom.high || !problem.may_hold_root(bottom.low, 0.0) {
        return None;
    }
    let written = problem.written();
    let bits = DIP_BITS + written.smallness() / 2;
    let [mut low, mut high] = [bottom.low, bottom.high].map(|x| Real::from_f64(x, bits + 128));
    for bit in 0..=bits {
        if bit % 32 == 0 || bit == bits {
            let back = &low - (&high - &low) * 8.0;
            let [near, far] = [&low, &back].map(|x| written.residual(x) * side);
            if !(near.is_negative() || near * 2.0 <= far) {
                return None;
            }
        }
        let middle = (&low + &high) * 0.5;
        let is_falling = (written.slope(&middle) * side).is_negative();
        *(if is_falling { &mut low } else { &mut high }) = middle;
    }
    Some(low.to_f64())
}

/// The roots on either side of a pole, a jump or an edge that lies in `spot`, a few floats wide.
pub(super) fn roots_beside(problem: RootProblem, spot: Interval) -> impl Iterator<Item = Found> {
    let width = spot.high - spot.low;
    [(spot.low, width), (spot.high, -width)].into_iter().filter_map(move |(start, step)| {
        let before = start - 8.0 * step;
        let jet = problem.jet(before);
        let nears_zero = jet.value.signum() * jet.slope.signum() == -step.signum();
        // Beside a jump the residual runs on straight, though rounding may hide that.
        let is_finely_straight = || {
            let Jet { slope, curvature, .. } = problem.written().jet(&Real::from_f64(before, 192));
            (curvature / slope * step).to_f64().abs() < STRAIGHT
        };
        let is_jump =
            || problem.may_break(spot) && (is_straight(jet, step) || is_finely_straight());
        if !nears_zero || is_jump() {
            return None;
        }
        let bits = f64::MANTISSA_DIGITS as usize + 8;
        let nearest = edge::root_ahead(&problem.written(), &real(start), step, bits)?.to_f64();
        let inside = if step > 0.0 { nearest.next_down() } else { nearest.next_up() };
        let is_defined = !problem.fine_residual(nearest).is_nan();
        Some(Found::direct(problem, if is_defined { nearest } else { inside }))
    })
}
