//! Whether a preset's own solver answers all of a request: at every point, with the root that is meant.

use itertools::Itertools;

use super::scope::least_eps;
use super::truth::real;
use crate::equation::Preset;
use crate::methods::parsed::Parsed;
use crate::number::image::{Image, Regularity};
use crate::number::{Float, Interval};

/// A given value may pass that of a branch's end by this many ulps, as `M=0..pi,E=0..pi` does.
const END_ULPS: f64 = 2.0;

/// For each input, the least range that holds the preset's own domain.
pub(super) fn own_ranges(preset: Preset, float: Float) -> Vec<Interval> {
    let (below_one, above_one) = (1.0 - float.unit_roundoff(), 1.0 + float.ulp(1.0));
    let parameters: &[_] = match preset {
        Preset::Kepler => &[Interval::new(0.0, 1.0)],
        Preset::Hyperbolic => &[Interval::new(above_one, f64::INFINITY)],
        // At e = 0, M increases with E as long as 4·eps is at least -1.
        Preset::Gke => &[Interval::new(0.0, below_one), Interval::new(-0.25, f64::INFINITY)],
        Preset::Equinoctial | Preset::Difference => &[Interval::within(1.0); 2],
    };
    [&[Interval::WHOLE], parameters].concat()
}

/// The part of each of those ranges that is asked for. It is reversed if there is none.
pub(super) fn common_ranges(preset: Preset, request: &Parsed<'_>) -> Vec<Interval> {
    let common = |(own, asked): (Interval, &Interval)| Interval {
        low: own.low.max(asked.low),
        high: own.high.min(asked.high),
    };
    own_ranges(preset, request.problem.float).into_iter().zip(&request.domain).map(common).collect()
}

/// Whether a point is on the unit disc, both exactly and as a solver rounds it.
pub(super) fn is_on_disc(k: f64, h: f64) -> bool {
    real(k).powi(2) + real(h).powi(2) <= real(1.0) && k * k + h * h <= 1.0
}

/// Whether this is `gke` with no range for E. Such a request is cut down to the preset's domain.
pub(super) fn is_cut_to_fit(request: &Parsed<'_>) -> bool {
    request.equation.preset() == Some(Preset::Gke) && request.branch.is_none()
}

pub(super) fn is_made_for(request: &Parsed<'_>) -> bool {
    let Some(preset) = request.equation.preset() else { return false };
    let ranges = common_ranges(preset, request);
    let is_open = |place: usize| request.domain[place] == Interval::WHOLE;
    let is_whole = (0..ranges.len()).all(|i| is_open(i) || ranges[i] == request.domain[i]);
    let has_corners = || match preset {
        Preset::Kepler | Preset::Hyperbolic => true,
        _ if is_open(1) || is_open(2) => true,
        Preset::Gke => ranges[2].low >= least_eps(ranges[1].high, request.problem.float),
        _ => is_on_disc(ranges[1].magnitude(), ranges[2].magnitude()),
    };
    is_cut_to_fit(request) || (is_whole && has_corners() && keeps_every_root(request, &ranges))
}

/// Whether the range of the unknown holds all the roots for `ranges`, on which the equation rises.
fn keeps_every_root(request: &Parsed<'_>, ranges: &[Interval]) -> bool {
    let (equation, branch) = (&request.equation, request.branch.unwrap_or(Interval::WHOLE));
    let parameters = ranges[1..].iter().copied().map(Image::of).collect_vec();
    let ends = [(branch.low, ranges[0].low, -1.0), (branch.high, ranges[0].high, 1.0)];
    ends.into_iter().filter(|(end, ..)| end.is_finite()).all(|(end, given, outward)| {
        let reached = equation.evaluate(equation.right_side(), &Image::of(end), &parameters);
        let least = if outward > 0.0 { reached.values.low } else { -reached.values.high };
        given.is_finite()
            && reached.regularity == Regularity::Continuous
            && given * outward - least <= END_ULPS * request.problem.float.ulp(given)
    })
}
