//! A scheme of steps, and the proof that it converges wherever the root lies in a region.
//!
//! The proof follows a bound on the distance from the root through the steps, and encloses the
//! derivatives within that distance. It counts every rounding but those of the last step.

use super::bracket::{Bracket, UNIT_SHARE};
use super::curve::{Region, overlap};
use super::flat::{Approach, Flat};
use super::inexact::{Inexact, Working};
use super::problem::BranchProblem;
use super::scale::{BINADE, Scale};
use super::series;
use crate::math::calculus::model::inflated;
use crate::number::Interval;

/// Rounding may turn a bisection the wrong way within this share of the last bracket.
const NOISE_SHARE: f64 = 1.0 / 8.0;

#[derive(Clone, Debug)]
pub(super) struct Scheme {
    /// The arithmetic of all but the last step.
    pub working: Working,
    pub bisections: u32,
    /// The degree of each step's series.
    pub steps: Vec<usize>,
    /// That of the last, in full precision.
    pub degree: usize,
    /// The last step starts from 0 in place of anything smaller than this, so that a tiny root
    /// keeps its relative accuracy.
    pub snap: f64,
}

pub(super) struct Certificate<'a> {
    pub problem: &'a BranchProblem,
    pub bracket: &'a Bracket,
    pub scheme: &'a Scheme,
    /// The relative error that the last series may leave.
    pub tolerance: f64,
    /// Each bound is raised by this factor, which is 1 in the proof itself.
    pub margin: f64,
}

fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}

impl Certificate<'_> {
    /// Whether the curve rises on the region, and each root in it is found.
    pub fn holds(&self, region: &Region) -> bool {
        self.check(region).is_some()
    }

    fn check(&self, region: &Region) -> Option<()> {
        let BranchProblem { curve, flats, givens, .. } = self.problem;
        let mut near = None;
        for flat in flats {
            let approach = flat.approach(curve, region)?;
            if approach.radii.low <= flat.start_radius {
                require(
                    approach.radii.high.is_finite() && near.replace((flat, approach)).is_none(),
                )?;
            }
        }
        let values = self.check_bisection(region, near.as_ref())?;
        if overlap(values, *givens).is_none() {
            return Some(());
        }
        let Some((flat, Approach { radii, .. })) = near else {
            return self.check_steps(region, self.bracketed(region));
        };
        let distance = flat.offsets(region).magnitude();
        let error = self.margin * flat.error(curve, region)?;
        if radii.low <= flat.final_radius {
            require(error <= self.tolerance * flat.size(distance) + f64::MIN_POSITIVE * 4.0)?;
        }
        if radii.high < flat.final_radius {
            return Some(());
        }
        // Far more than the rounding of the series.
        let error = error + 1e-12 * distance + 4.0 * self.roundoff() * region.roots.magnitude();
        let bracketed = if radii.high < flat.start_radius { 0.0 } else { self.bracketed(region) };
        self.check_steps(region, error.max(bracketed))
    }

    fn roundoff(&self) -> f64 {
        self.scheme.working.float.unit_roundoff()
    }

    /// The half-width of the bracket after the bisections, in its scale.
    fn last_reach(&self) -> f64 {
        self.bracket.reach / (1_u64 << self.scheme.bisections) as f64
    }

    /// The most that a given value, rounded to the working type, is off from a computed `value`
    /// that it is close to.
    fn noise(&self, value: Inexact) -> f64 {
        value.error + 2.0 * self.roundoff() * value.range.magnitude()
    }

    /// Shows that the curve rises on the region, and that a bisection at any point of it goes the
    /// wrong way only if the root is close. Gives the curve's values there.
    fn check_bisection(
        &self,
        region: &Region,
        near: Option<&(&Flat, Approach)>,
    ) -> Option<Interval> {
        let (curve, scale, working) =
            (&self.problem.curve, self.bracket.scale, self.scheme.working);
        let bisects = self.scheme.bisections > 0;
        if let Some((flat, approach)) =
            near.filter(|(flat, near)| !bisects || near.radii.high < flat.start_radius / 2.0)
        {
            // A root that is close to such a point has its start from the flat point's series.
            let value = curve.enclose(region, working, 1.0, 0)[0];
            let rise = Interval::from(flat.start_radius).powi(flat.power as u32) * approach.leading;
            return (!bisects || self.margin * self.noise(value) < rise.low / 2.0)
                .then_some(value.range);
        }
        let limit = if scale == Scale::Linear { f64::INFINITY } else { BINADE / 8.0 };
        let close = if bisects { (NOISE_SHARE * self.last_reach()).min(limit) } else { 0.0 };
        let wider = scale.preimage(scale.image(region.roots) + Interval::within(close));
        let around = overlap(wider, self.problem.roots.hull(region.roots))?;
        let (rates, unit) = self.rates(&region.over(around), working, 1)?;
        let slope = rates[1].range / unit;
        require(slope.low > 0.0 && rates[1].is_defined())?;
        let noise = self.noise(rates[0]) + slope.high * self.roundoff() * around.magnitude();
        let rise = slope * close * scale.least_rate(around.least_magnitude());
        (!bisects || self.margin * inflated(noise) <= rise.low).then_some(rates[0].range)
    }

    /// Bounds the distance from the root after the bisections.
    fn bracketed(&self, region: &Region) -> f64 {
        let (scale, count) = (self.bracket.scale, f64::from(self.scheme.bisections));
        let noise = if count > 0.0 { NOISE_SHARE } else { 0.0 };
        let coordinates = scale.image(self.problem.roots).magnitude();
        let roundoff = if scale == Scale::Linear {
            self.roundoff()
        } else {
            Working::FULL.float.unit_roundoff()
        };
        let reach =
            inflated(self.last_reach() * (1.0 + noise) + (count + 1.0) * roundoff * coordinates);
        // The scale is coarsest furthest from 0.
        let size = region.roots.magnitude();
        let furthest = scale.preimage(scale.image(size.into()) + reach).high;
        self.margin * inflated(furthest - size + self.roundoff() * furthest)
    }

    /// Encloses the derivatives up to `order`, and gives the length that they are taken per.
    fn rates(
        &self,
        region: &Region,
        working: Working,
        order: usize,
    ) -> Option<(Vec<Inexact>, f64)> {
        let unit = match self.bracket.knee(self.problem) {
            None => 1.0,
            Some(knee) => {
                // Each point has its own unit. That matters only to overflow and underflow.
                let sizes = region.roots.abs() + knee;
                (sizes.high < 4.0 * sizes.low).then_some(sizes.high * UNIT_SHARE)?
            }
        };
        let curve = &self.problem.curve;
        let mut rates = curve.enclose(region, working, unit, order);
        if order == 1 && rates[1].range.low <= 0.0 {
            // Only higher derivatives can narrow the slope.
            rates = curve.enclose(region, working, unit, 4);
        }
        Some((curve.tightened(region, working, unit, rates), unit))
    }

    /// Shows that the steps find the root from anywhere within `distance` of it.
    fn check_steps(&self, region: &Region, mut distance: f64) -> Option<()> {
        let Scheme { working, ref steps, degree, snap, .. } = *self.scheme;
        let around = |distance| region.roots + Interval::within(distance);
        for &degree in steps {
            let (rates, unit) = self.rates(&region.over(around(distance)), working, degree + 1)?;
            let remainder = series::remainder(&rates, distance / unit)?;
            let rounding =
                series::rounding(&rates, distance / unit, self.noise(rates[0]), working.float)?;
            let left = (remainder + rounding) * unit;
            let last = self.roundoff() * (region.roots.magnitude() + left + 2.0 * distance);
            distance = self.margin * inflated(left + last);
        }

        let least = region.roots.least_magnitude();
        let may_snap = snap > 0.0 && least <= inflated(snap + distance);
        let bases = if may_snap { around(distance).hull(Interval::ZERO) } else { around(distance) };
        let (rates, unit) = self.rates(&region.over(bases), Working::FULL, degree + 1)?;
        let is_within = |distance: f64, size: f64| {
            let left = series::remainder(&rates, distance / unit)? * unit;
            require(self.margin * left <= self.tolerance * size)
        };
        if may_snap {
            is_within(inflated(snap + distance), snap + distance)?;
        }
        // A step much longer than the root would cancel.
        let size = least.max((Interval::from(snap) - distance).low);
        require(distance <= size)?;
        is_within(distance, size)
    }
}
