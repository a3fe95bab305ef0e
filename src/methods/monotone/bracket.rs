//! Where every root is known to lie: within a proven distance of the start.

use super::cover::{Cover, Gap};
use super::curve::{Curve, Place, Region, grid, width};
use super::inexact::Working;
use super::problem::BranchProblem;
use super::scale::Scale;
use super::start::Line;
use super::trouble::Trouble;
use crate::number::Interval;

/// The distance is this much more than any point has shown, which keeps the proof short.
const MARGIN: f64 = 1.3;
pub(super) const UNIT_SHARE: f64 = 1.0 / 64.0;

pub(super) struct Bracket {
    /// None where the start is the reduced angle, or the flat points' series serve every root.
    pub line: Option<Line>,
    pub scale: Scale,
    /// In that scale.
    pub reach: f64,
}

impl Bracket {
    /// `work` is the most that the proof may take.
    pub fn prove(problem: &BranchProblem, work: u64) -> Result<Self, Trouble> {
        let limit = problem.curve.meter.read() + work;
        let trouble = |gap| match gap {
            Gap::False(place) => diagnosis(&problem.curve, place),
            Gap::Exhausted(place) => Trouble::Exhausted(place),
        };
        let value = |curve: &Curve, region: &Region| {
            Some(curve.enclose(region, Working::FULL, 1.0, 0)[0]).filter(|value| value.is_defined())
        };
        if let Some(period) = &problem.period {
            let (curve, scale, reach) = (&period.wobble, Scale::Linear, period.reach);
            let holds = |region: &Region, _| {
                value(curve, region).is_some_and(|wobble| wobble.range.magnitude() <= reach)
            };
            let cover = Cover { curve, scale, order: 0, limit };
            cover.prove(&curve.over(period.starts()), holds).map_err(trouble)?;
            return Ok(Self { line: None, scale, reach });
        }

        let (curve, line) = (&problem.curve, Line::fit(problem));
        let scale = line.as_ref().map_or(Scale::Linear, |line| line.root_scale);
        let cover = Cover { curve, scale, order: 0, limit };
        let ends = [
            (problem.roots.low, problem.givens.low, -1.0),
            (problem.roots.high, problem.givens.high, 1.0),
        ];
        for ((root, given, outward), _) in
            ends.into_iter().zip(problem.is_closed).filter(|end| !end.1)
        {
            let holds = |region: &Region, _| {
                value(curve, region)
                    .is_some_and(|value| ((value.range - given) * outward).low >= 0.0)
            };
            cover.prove(&curve.over(root.into()), holds).map_err(trouble)?;
        }

        let miss = |region: &Region| {
            let is_served = problem.flats.iter().any(|flat| {
                flat.approach(curve, region).is_some_and(|near| near.radii.high < flat.start_radius)
            });
            if is_served {
                return Some(0.0);
            }
            // With a rising curve, which the certificate shows, the values lie between the ends'.
            let at = |root: f64| value(curve, &region.over(root.into())).map(|value| value.range);
            let givens = at(region.roots.low)?.hull(at(region.roots.high)?);
            let misses = line.as_ref()?.misses(problem, region.roots, givens);
            Some(misses.map_or(0.0, Interval::magnitude)).filter(|miss| miss.is_finite())
        };
        // A line that is exact would leave no room for the width of a part.
        let mut reach = width(scale.image(problem.roots)) / 16384.0;
        for root in grid(problem.roots) {
            for parameters in &curve.samples {
                let place = Place { root, parameters: parameters.clone() };
                reach = reach.max(MARGIN * miss(&(&place).into()).unwrap_or(0.0));
            }
        }
        let holds = |region: &Region, is_centre: bool| {
            miss(region).is_some_and(|miss| {
                reach = if is_centre { reach.max(MARGIN * miss) } else { reach };
                miss <= reach
            })
        };
        cover.prove(&curve.over(problem.roots), holds).map_err(trouble)?;
        Ok(Self { line, scale, reach })
    }

    /// Where the roots are of very different sizes, derivatives are taken per [`UNIT_SHARE`] of the
    /// root's size plus this knee. That keeps them from overflow and underflow.
    pub fn knee(&self, problem: &BranchProblem) -> Option<f64> {
        match self.scale {
            Scale::Bits(knee) if knee < 1e-9 || problem.roots.magnitude() > 1e9 => Some(knee),
            _ => None,
        }
    }
}

/// What is wrong at a place where a proof has stopped.
pub(super) fn diagnosis(curve: &Curve, place: Place) -> Trouble {
    let rates = curve.floats.at(&place.parameters, &place.root, 1);
    let typical = curve.floats.at(&curve.samples[0], &(place.root + 0.25), 1)[1].abs();
    match rates[1] {
        slope if !(slope.is_finite() && rates[0].is_finite()) => Trouble::Break(place),
        slope if slope <= 1e-9 * typical.min(1.0) => Trouble::Turn(place),
        _ => Trouble::Unproven(place),
    }
}
