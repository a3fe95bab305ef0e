//! An equation of which nothing is known but its text.
//!
//! The search widens about the start until the residual changes sign, solves there, and then looks
//! one revolution to each side for other roots.

use std::f64::consts::TAU;

use itertools::Itertools;

use super::error::{Roots, SolveError};
use super::jet::Jet;
use super::safeguard::{Bracket, Estimate, Frame, Search};
use crate::Equation;
use crate::number::{Double, Float, Noisy, Scalar, power_of_two};

#[derive(Clone, Copy)]
pub(super) struct Typed<'a> {
    pub equation: &'a Equation,
    pub parameters: &'a [f64],
}

/// A value of the unknown, and the residual there.
type Probe = (f64, f64);

impl Typed<'_> {
    pub fn jet(self, given: f64, x: f64) -> Jet<f64> {
        Jet::of(self.equation, &given, self.parameters, &x)
    }

    fn residual_in<T: Scalar>(self, given: f64, x: f64, lift: impl Fn(f64) -> T) -> T {
        let parameters = self.parameters.iter().copied().map(&lift).collect_vec();
        self.equation
            .evaluate(self.equation.right_side(), &lift(x), &parameters)
            .plus(&lift(-given))
    }

    fn probe(self, given: f64, x: f64) -> Probe {
        (x, self.residual_in(given, x, Double::from).high)
    }

    /// The bound for `f64`, less the bits that the double-double functions are sure to add.
    fn noise(self, given: f64, x: f64) -> f64 {
        self.residual_in(given, x, Noisy::exact).radius * power_of_two(-8)
    }

    /// The root between two probes, unless they agree in sign or stand about a pole.
    fn root_between(self, given: f64, a: Probe, b: Probe, search: &mut Search) -> Option<Estimate> {
        let (low, high) = if a.0 <= b.0 { (a, b) } else { (b, a) };
        if !(low.1 <= 0.0 && high.1 >= 0.0 || low.1 >= 0.0 && high.1 <= 0.0) {
            return None;
        }
        let bracket = Bracket { low: low.0, high: high.0, rising: low.1 < high.1 };
        let sample =
            |x| (Jet { value: self.probe(given, x).1, ..self.jet(given, x) }, self.noise(given, x));
        let guess = if a.1.abs() <= b.1.abs() { a.0 } else { b.0 };
        let estimate = search.run(Frame::scaled(1.0), bracket, guess, sample);
        (self.probe(given, estimate.root.high).1.abs() <= a.1.abs().max(b.1.abs()))
            .then_some(estimate)
    }

    /// As `root_between`, but a residual that sets out toward zero and ends farther from it has a
    /// dip or a pole on the way, and if `follow` it is followed there.
    fn root_ahead(
        self,
        given: f64,
        mut from: Probe,
        mut to: Probe,
        follow: bool,
        search: &mut Search,
    ) -> Option<Estimate> {
        for _ in 0..40 {
            if from.1.signum() != to.1.signum() || to.1 == 0.0 {
                return self.root_between(given, from, to, search);
            }
            let toward_zero = || self.jet(given, from.0).newton_step() * (to.0 - from.0) > 0.0;
            if !(follow && to.1.abs() > from.1.abs() && toward_zero()) {
                break;
            }
            // Off centre, so as not to land on a pole at a round number.
            let middle = self.probe(given, 0.52 * from.0 + 0.48 * to.0);
            *(if (0.0..1.0).contains(&(middle.1 / from.1)) && middle.1 != 0.0 {
                &mut from
            } else {
                &mut to
            }) = middle;
        }
        None
    }

    /// The first root met in widening about the start.
    pub fn root(self, given: f64, search: &mut Search) -> Result<Estimate, SolveError> {
        let anchors =
            [search.start.unwrap_or(given), 0.0, 1.0, -1.0, 0.5, -0.5, 10.0, -10.0, 1e4, -1e4];
        let mut probes = anchors.into_iter().map(|x| self.probe(given, x));
        let anchor = probes.find(|probe| probe.1.is_finite()).ok_or(SolveError::Undefined)?;
        let jet = self.jet(given, anchor.0);
        if anchor.1 == 0.0 {
            search.record(Frame::scaled(1.0), anchor.0.into());
            // Zero is where a residual is exactly zero, and where no doubt is small enough.
            let doubt =
                if anchor.0 == 0.0 { 0.0 } else { (self.noise(given, anchor.0) / jet.slope).abs() };
            return Ok(Estimate { doubt, ..Estimate::direct(anchor.0, jet.slope >= 0.0) });
        }
        let downhill = if (anchor.1 > 0.0) == (jet.slope > 0.0) { -1.0 } else { 1.0 };
        let mut sides =
            [downhill, -downhill].map(|direction| Side { direction, last: anchor, wall: None });
        let mut reach = (anchor.0.abs() * f64::EPSILON).max(0.5);
        for round in 0..200 {
            for side in &mut sides {
                let Some(x) = side.next(anchor.0 + side.direction * reach) else { continue };
                let (from, mut to) = (side.last, self.probe(given, x));
                if !to.1.is_finite() && side.wall.is_none() {
                    // One undefined point may be a pole, with more of the equation behind it.
                    let behind = self.probe(given, x + 0.1 * side.direction * reach);
                    to = if behind.1.is_finite() { behind } else { to };
                }
                if !to.1.is_finite() {
                    side.wall = Some(x);
                } else if let Some(estimate) = self.root_ahead(given, from, to, round < 12, search)
                {
                    return Ok(estimate);
                } else {
                    side.last = to;
                }
            }
            reach *= power_of_two([1, 4, 16][(round / 16).min(2)]);
        }
        Err(SolveError::NoRoot)
    }

    /// Fails if a sign change shows another root within a revolution of `root`.
    pub fn check_alone(self, given: f64, root: f64) -> Result<(), SolveError> {
        const CELLS: i32 = 128;
        let parameters = self.parameters.iter().copied().map(Noisy::exact).collect_vec();
        let around = Noisy { middle: root, radius: TAU };
        if Jet::of(self.equation, &Noisy::exact(given), &parameters, &around).slope.excludes_zero()
        {
            return Ok(());
        }
        // An equation that turns between neighbouring floats has roots that no scan can part.
        let (jet, spacing) = (self.jet(given, root), Float::F64.ulp(root));
        if spacing < 1e-3
            && jet.slope.abs() > 1.0
            && (jet.third / jet.slope).abs() * spacing * spacing > 1.0
        {
            return Err(SolveError::Unconfirmed(root));
        }
        if spacing < 1e-3
            && [-1.0, -0.3, 0.7].iter().all(|offset| self.probe(given, root + offset).1 == 0.0)
        {
            return Err(SolveError::NotUnique(Roots {
                listed: Vec::new(),
                count: Some(f64::INFINITY),
                limit: None,
            }));
        }
        // The root is the middle of a cell, and a sign that rounding could have made is passed over.
        let edges = (-CELLS..CELLS).map(|n| root + TAU * (f64::from(n) + 0.5) / f64::from(CELLS));
        let signed = edges.map(|x| (x, self.residual_in(given, x, Noisy::exact)));
        let mut listed = signed
            .filter(|(_, residual)| residual.excludes_zero())
            .map(|(x, residual)| (x, residual.middle))
            .tuple_windows()
            .filter(|(a, b): &(Probe, Probe)| !(a.0..=b.0).contains(&root))
            .filter_map(|(a, b)| self.root_between(given, a, b, &mut Search::default()))
            .map(|estimate| estimate.root.high)
            .collect_vec();
        if listed.is_empty() {
            return Ok(());
        }
        listed.push(root);
        listed.sort_by(f64::total_cmp);
        Err(SolveError::NotUnique(Roots { listed, count: None, limit: None }))
    }
}

/// One direction of the widening search.
struct Side {
    direction: f64,
    /// The farthest probe with a finite residual.
    last: Probe,
    /// The nearest point where the equation overflows or is undefined.
    wall: Option<f64>,
}

impl Side {
    /// The next point to try: `wanted`, or once a wall is met, a point closer to the wall.
    fn next(&self, wanted: f64) -> Option<f64> {
        let last = self.last.0;
        let next = match self.wall {
            None => wanted.clamp(f64::MIN, f64::MAX),
            Some(wall) => {
                Bracket { low: last.min(wall), high: last.max(wall), rising: true }.middle(true)
            }
        };
        (next != last && Some(next) != self.wall).then_some(next)
    }
}
