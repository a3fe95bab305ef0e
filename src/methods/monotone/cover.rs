//! Proving a statement on a region, by halving it until intervals show the statement on each part.
//!
//! A proof that has begun to take long is forecast by Knuth's method: a path of random halves that
//! ends after `d` halvings stands for `2^d` parts. So one that cannot end in time ends early.

use itertools::Itertools;

use super::curve::{Curve, Place, Region, middle, width};
use super::inexact::Working;
use super::scale::{BINADE, Scale};
use crate::number::{Interval, Libm, Random};

/// What a side's width counts for by itself, so that none is left out for good.
const WIDTH_WEIGHT: f64 = 1.0 / 128.0;

/// The forecast comes after this share of the work, and this many regions: about as many as it takes.
const FORECAST_SHARE: u64 = 32;
const FORECAST_REGIONS: u64 = 512;
/// Paths are drawn in batches, until their mean is this many standard errors from what is affordable.
const PATHS: u32 = 32;
const MOST_BATCHES: u32 = 6;
const CONFIDENCE: f64 = 3.0;
/// No path counts for more than this many times what is affordable, so a few deep ones decide nothing.
const MOST_WEIGHT: f64 = 8.0;
/// Regions differ in their work, so this many times more than seem affordable may be.
const DOUBT: f64 = 1.15;

/// Where a proof stopped.
pub(super) enum Gap {
    /// The statement does not hold here, with room to spare.
    False(Place),
    /// The limit on work came here, or would have.
    Exhausted(Place),
}

pub(super) struct Cover<'a> {
    pub curve: &'a Curve,
    /// The scale in which a range of the unknown is halved.
    pub scale: Scale,
    /// The derivative whose enclosure tells which side to halve.
    pub order: usize,
    /// The meter's reading at which to give up.
    pub limit: u64,
}

/// The most work for [`stays_past`].
const BRIEF_WORK: u64 = 200_000;

/// Whether at `root` the curve is past `given` on the side `outward`, whatever the parameters. If
/// that takes long to prove, it is enough that no exception was seen.
pub(super) fn stays_past(curve: &Curve, root: f64, given: f64, outward: f64) -> bool {
    let holds = |region: &Region, _| {
        ((curve.enclose(region, Working::FULL, 1.0, 0)[0].range - given) * outward).low > 0.0
    };
    let is_seen = |p: &Vec<f64>| (curve.floats.value(p, &root) - given) * outward > 0.0;
    let limit = curve.meter.read() + BRIEF_WORK;
    let cover = Cover { curve, scale: Scale::Linear, order: 0, limit };
    let proof = || curve.meter.unmetered(|| cover.prove(&curve.over(root.into()), holds));
    curve.samples.iter().all(is_seen) && !matches!(proof(), Err(Gap::False(_)))
}

impl Cover<'_> {
    /// The number of parts on which `holds` was shown. Where it fails on a part, it is asked of
    /// its middle too, with `true`: there it should leave room, or the parts become tiny.
    pub fn prove(
        &self,
        whole: &Region,
        mut holds: impl FnMut(&Region, bool) -> bool,
    ) -> Result<usize, Gap> {
        let (meter, mut pending, mut parts) = (&self.curve.meter, vec![whole.clone()], 0);
        let (begun, mut regions, mut is_forecast) = (meter.read(), 0, false);
        while let Some(region) = pending.pop() {
            match self.halves(&region, whole, &mut holds)? {
                Some(halves) => pending.extend(halves),
                None => parts += 1,
            }
            regions += 1;
            let (spent, left) = (meter.read() - begun, self.limit.saturating_sub(meter.read()));
            if !is_forecast && regions >= FORECAST_REGIONS && spent > left / FORECAST_SHARE {
                is_forecast = true;
                let affordable = DOUBT * regions as f64 * (1.0 + left as f64 / spent as f64);
                meter.unmetered(|| self.forecast(whole, affordable, &mut holds))?;
            }
        }
        Ok(parts)
    }

    /// The two halves of a region, unless the statement is shown on it.
    fn halves(
        &self,
        region: &Region,
        whole: &Region,
        holds: &mut impl FnMut(&Region, bool) -> bool,
    ) -> Result<Option<[Region; 2]>, Gap> {
        if holds(region, false) {
            return Ok(None);
        }
        let centre = self.centre(region);
        let is_thin_enough = self.order > 0 && holds(&region.over(centre.root.into()), true);
        if !is_thin_enough && !holds(&(&centre).into(), true) {
            return Err(Gap::False(centre));
        } else if self.curve.meter.read() > self.limit {
            return Err(Gap::Exhausted(centre));
        }
        let Some(side) = self.side(region, whole, &centre, is_thin_enough) else {
            return Err(Gap::False(centre));
        };
        let (Interval { low, high }, cut) = (region.side(side), centre.side(side));
        let halves = [Interval::new(cut, high), Interval::new(low, cut)];
        Ok(Some(halves.map(|half| region.with_side(side, half))))
    }

    /// Fails if the proof would take more regions than are `affordable`.
    fn forecast(
        &self,
        whole: &Region,
        affordable: f64,
        holds: &mut impl FnMut(&Region, bool) -> bool,
    ) -> Result<(), Gap> {
        let (mut random, most) = (Random::default(), MOST_WEIGHT * affordable);
        let (mut sum, mut squares, mut deepest) = (0.0, 0.0, (0.0, whole.clone()));
        // The paths take about a tenth of what is affordable, at most.
        let batches = affordable / 10.0 / (f64::from(PATHS) * most.libm_log2());
        for path in 1..=MOST_BATCHES.min(batches as u32) * PATHS {
            let (mut region, mut regions) = (whole.clone(), 1.0);
            while regions < most {
                let Some([upper, lower]) = self.halves(&region, whole, holds)? else { break };
                region = if random.sign() > 0.0 { upper } else { lower };
                regions = most.min(2.0 * regions + 1.0);
            }
            (sum, squares) = (sum + regions, squares + regions * regions);
            if regions > deepest.0 {
                deepest = (regions, region);
            }
            let (count, mean) = (f64::from(path), sum / f64::from(path));
            let error = ((squares / count - mean * mean).max(0.0) / count).sqrt();
            if path % PATHS == 0 && mean - CONFIDENCE * error > affordable {
                return Err(Gap::Exhausted(self.centre(&deepest.1)));
            } else if path % PATHS == 0 && mean + CONFIDENCE * error < affordable {
                break;
            }
        }
        Ok(())
    }

    fn centre(&self, Region { roots, parameters }: &Region) -> Place {
        let root = self.scale.back(middle(self.scale.image(*roots)));
        let root = if roots.low < root && root < roots.high { root } else { middle(*roots) };
        Place { root, parameters: parameters.iter().copied().map(middle).collect() }
    }

    /// The side whose halving should help most; none if all are too short. If the parameters' box
    /// `is_thin_enough`, that is the unknown's.
    fn side(
        &self,
        region: &Region,
        whole: &Region,
        centre: &Place,
        is_thin_enough: bool,
    ) -> Option<usize> {
        let share = |side: usize| match (side, self.scale) {
            (0, Scale::Linear) => 4.0 * width(region.roots) / width(whole.roots),
            (0, scale) => width(scale.image(region.roots)) / BINADE,
            _ => width(region.parameters[side - 1]) / width(whole.parameters[side - 1]),
        };
        let sides = (0..=region.parameters.len()).filter(|&side| {
            let (range, cut) = (region.side(side), centre.side(side));
            range.low < cut && cut < range.high && share(side) > 1e-15
        });
        let sides = sides.collect_vec();
        if sides.len() == 1 || (is_thin_enough && sides.contains(&0)) {
            return Some(sides[0]);
        }
        let enclose = |region: &Region| {
            self.curve.enclose(region, Working::FULL, 1.0, self.order)[self.order].range
        };
        let range = enclose(region);
        // How much of the enclosure's width is due to that side.
        let gain = |side: usize| {
            let left = width(enclose(&region.with_side(side, centre.side(side).into())));
            match range.magnitude() {
                f64::INFINITY => f64::from(u8::from(left.is_finite())),
                size => (width(range) - left) / if self.order > 0 { size } else { width(range) },
            }
        };
        let scores =
            sides.into_iter().map(|side| (gain(side).max(0.0) + WIDTH_WEIGHT * share(side), side));
        scores.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }
}
