//! Proving a statement on a region, by halving it until intervals show the statement on each part.

use itertools::Itertools;

use super::curve::{Curve, Place, Region, middle, width};
use super::scale::{BINADE, Scale};
use super::tracked::Working;
use crate::number::Interval;

/// What a side's width counts for by itself, so that none is left out for good.
const WIDTH_WEIGHT: f64 = 1.0 / 128.0;

/// Where a proof stopped.
pub(super) enum Gap {
    /// The statement does not hold here, with room to spare.
    False(Place),
    /// The limit on work came here.
    Exhausted(Place),
}

pub(super) struct Cover<'a> {
    pub curve: &'a Curve,
    /// The scale in which a range of the unknown is halved.
    pub scale: Scale,
    /// The derivative whose enclosure tells which side to halve.
    pub order: usize,
    /// The curve's work at which to give up.
    pub limit: u64,
}

impl Cover<'_> {
    /// The number of parts on which `holds` was shown. Where it fails on a part, it is asked of
    /// its middle too, with `true`: there it should leave room, or the parts become tiny.
    pub fn prove(
        &self,
        whole: &Region,
        mut holds: impl FnMut(&Region, bool) -> bool,
    ) -> Result<usize, Gap> {
        let (mut pending, mut parts) = (vec![whole.clone()], 0);
        while let Some(region) = pending.pop() {
            if holds(&region, false) {
                parts += 1;
                continue;
            }
            let centre = self.centre(&region);
            let is_thin_enough = self.order > 0 && holds(&region.over(centre.root.into()), true);
            if !is_thin_enough && !holds(&(&centre).into(), true) {
                return Err(Gap::False(centre));
            } else if self.curve.work() > self.limit {
                return Err(Gap::Exhausted(centre));
            }
            let Some(side) = self.side(&region, whole, &centre, is_thin_enough) else {
                return Err(Gap::False(centre));
            };
            let (range, cut) = (*side_of(&mut region.clone(), side), coordinate(&centre, side));
            for half in [Interval::new(cut, range.high), Interval::new(range.low, cut)] {
                let mut part = region.clone();
                *side_of(&mut part, side) = half;
                pending.push(part);
            }
        }
        Ok(parts)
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
            let (range, cut) = (*side_of(&mut region.clone(), side), coordinate(centre, side));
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
            let mut thin = region.clone();
            *side_of(&mut thin, side) = coordinate(centre, side).into();
            let left = width(enclose(&thin));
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

/// The unknown is side 0, and the parameters follow.
fn side_of(region: &mut Region, side: usize) -> &mut Interval {
    if side == 0 { &mut region.roots } else { &mut region.parameters[side - 1] }
}

fn coordinate(place: &Place, side: usize) -> f64 {
    if side == 0 { place.root } else { place.parameters[side - 1] }
}
