//! The right side of an equation over a box of parameters, turned so that it rises.

use std::iter::once;

use itertools::{Itertools, chain};

use super::inexact::{Inexact, Working};
use crate::base::work::Meter;
use crate::equation::Expr;
use crate::math::calculus::leibniz::Leibniz;
use crate::math::calculus::tape::Tape;
use crate::number::{Float, Interval, Random, power_of_two};

/// The highest derivative that any part of the proof takes.
const HIGHEST_ORDER: usize = 14;
/// Corners of the box that are sampled, at most, and points inside it.
const CORNERS: usize = 16;
const SCATTERED: usize = 6;

/// A value of the unknown, and one of each parameter.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Place {
    pub root: f64,
    pub parameters: Vec<f64>,
}

/// A range of the unknown, and one of each parameter.
#[derive(Clone, Debug)]
pub(super) struct Region {
    pub roots: Interval,
    pub parameters: Vec<Interval>,
}

pub(super) fn middle(range: Interval) -> f64 {
    range.low.midpoint(range.high)
}

pub(super) fn width(range: Interval) -> f64 {
    range.high - range.low
}

/// The part of `range` inside `limits`, if there is one.
pub(super) fn overlap(range: Interval, limits: Interval) -> Option<Interval> {
    let (low, high) = (range.low.max(limits.low), range.high.min(limits.high));
    (low <= high).then(|| Interval::new(low, high))
}

impl From<&Place> for Region {
    fn from(place: &Place) -> Self {
        let parameters = place.parameters.iter().map(|&value| value.into()).collect();
        Self { roots: place.root.into(), parameters }
    }
}

impl Place {
    /// The unknown is side 0, and the parameters follow.
    pub fn side(&self, side: usize) -> f64 {
        if side == 0 { self.root } else { self.parameters[side - 1] }
    }
}

impl Region {
    /// The unknown is side 0, and the parameters follow.
    pub fn side(&self, side: usize) -> Interval {
        if side == 0 { self.roots } else { self.parameters[side - 1] }
    }

    pub fn with_side(&self, side: usize, range: Interval) -> Self {
        let mut region = self.clone();
        *(if side == 0 { &mut region.roots } else { &mut region.parameters[side - 1] }) = range;
        region
    }

    pub fn over(&self, roots: Interval) -> Self {
        Self { roots, parameters: self.parameters.clone() }
    }
}

pub(super) struct Curve {
    pub expr: Expr,
    pub tape: Tape,
    pub parameters: Vec<Interval>,
    /// Values of the parameters: the centre of their box, its corners, and a few more.
    pub samples: Vec<Vec<f64>>,
    pub floats: Leibniz<f64>,
    single: Leibniz<Inexact>,
    double: Leibniz<Inexact>,
    /// Roughly the interval operations that have been done, on all the curves of one request.
    pub meter: Meter,
}

impl Curve {
    pub fn new(expr: Expr, names: &[String], parameters: &[Interval], meter: &Meter) -> Self {
        let tape = Tape::of(&expr, names);
        let mut random = Random::default();
        let centre = parameters.iter().copied().map(middle).collect_vec();
        let ends = parameters.iter().map(|range| [range.low, range.high]);
        let mut corners = ends.clone().multi_cartesian_product().take(CORNERS + 1).collect_vec();
        if corners.len() > CORNERS {
            let mut corner =
                || ends.clone().map(|ends| ends[usize::from(random.sign() > 0.0)]).collect();
            corners.fill_with(&mut corner);
        }
        let inside = |_| parameters.iter().map(|r| random.between(r.low, r.high)).collect_vec();
        let samples = chain!(once(centre), corners, (0..SCATTERED).map(inside));
        let inexact =
            |working: Working| Leibniz::new(&tape, &working.exact(Interval::ZERO), HIGHEST_ORDER);
        Self {
            samples: samples.unique_by(|p| p.iter().map(|x| x.to_bits()).collect_vec()).collect(),
            parameters: parameters.to_vec(),
            floats: Leibniz::new(&tape, &0.0, HIGHEST_ORDER),
            single: inexact(Working::SINGLE),
            double: inexact(Working::FULL),
            meter: meter.clone(),
            expr,
            tape,
        }
    }

    pub fn over(&self, roots: Interval) -> Region {
        Region { roots, parameters: self.parameters.clone() }
    }

    /// The value and the derivatives up to `order` on a region, each times a power of `scale`.
    pub fn enclose(
        &self,
        region: &Region,
        working: Working,
        scale: f64,
        order: usize,
    ) -> Vec<Inexact> {
        self.meter.add((self.tape.value * (order + 1) * (order + 4) / 4) as u64);
        let (leibniz, input): (_, fn(_, _) -> _) = match working.float {
            Float::F32 => (&self.single, Working::rounded),
            Float::F64 => (&self.double, Working::exact),
        };
        let parameters = region.parameters.iter().map(|&range| input(working, range)).collect_vec();
        if order == 0 {
            return vec![leibniz.value(&parameters, &working.exact(region.roots))];
        }
        let nodes = leibniz.nodes(&parameters, &working.exact(region.roots));
        leibniz.derivatives(&nodes, &working.exact(scale.into()), order)
    }

    /// The value and the derivatives up to `order` at one point, in full precision.
    pub fn enclose_at(&self, root: f64, parameters: &[f64], order: usize) -> Vec<Inexact> {
        let parameters = parameters.iter().map(|&value| value.into()).collect();
        self.enclose(&Region { roots: root.into(), parameters }, Working::FULL, 1.0, order)
    }

    /// The enclosure `wide`, narrowed by the mean value theorem where terms may cancel in the slope.
    pub fn tightened(
        &self,
        region: &Region,
        working: Working,
        scale: f64,
        mut wide: Vec<Inexact>,
    ) -> Vec<Inexact> {
        let (slope, centre, order) = (wide[1].range, middle(region.roots), wide.len() - 1);
        let offset = (region.roots - centre) / scale;
        if order > 1 && slope.high > 1.25 * slope.low && wide.iter().all(|value| value.is_defined())
        {
            let central = self.enclose(&region.over(centre.into()), working, scale, order - 1);
            for n in (0..order).rev() {
                let range = central[n].range + wide[n + 1].range * offset;
                wide[n].range = overlap(wide[n].range, range).unwrap_or(wide[n].range);
            }
        }
        wide
    }

    /// About how far from a place its Taylor series is nearly a line.
    pub fn length(&self, root: f64, parameters: &[f64]) -> f64 {
        let scale = if root == 0.0 { 1.0 } else { root.abs() / 64.0 };
        let rates = self.floats.derivatives(&self.floats.nodes(parameters, &root), &scale, 3);
        let lengths = [2.0 * rates[1] / rates[2].abs(), (6.0 * rates[1] / rates[3].abs()).sqrt()];
        (scale * lengths[0].min(lengths[1])).min(root.abs().max(1.0))
    }
}

/// Points of a finite range, in order: evenly spaced, crowded at its ends, and at every size.
pub(super) fn grid(range: Interval) -> Vec<f64> {
    let share = |part: f64| range.low * (1.0 - part) + range.high * part;
    let even = (0..=192).map(|step| share(f64::from(step) / 192.0));
    let ends = (8..20).map(|halvings| power_of_two(-halvings)).flat_map(|part| [part, 1.0 - part]);
    // The mantissas differ, so that the points fall all over the binades.
    let size = |exponent: i64, fifths: i64| power_of_two(exponent) * (1.0 + fifths as f64 / 5.0);
    let moderate =
        (-10..10).cartesian_product(0..5).map(|(exponent, fifths)| size(exponent, fifths));
    let least = if range.least_magnitude() > 0.0 { -1000 } else { -40 };
    let others = (least..1010).filter(|e: &i64| e.abs() < 40 || e % 4 == 0);
    let sizes = moderate.chain(others.map(|exponent| size(exponent, exponent.rem_euclid(5))));
    let points = chain!(even, ends.map(share), sizes.flat_map(|x| [x, -x]), [0.0]);
    points.filter(|&x| range.contains(x)).sorted_by(f64::total_cmp).dedup().collect()
}
