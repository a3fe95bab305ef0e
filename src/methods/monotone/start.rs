//! The first estimate of a root: a broken line through the curve, in the scales that suit it best.
//!
//! It does not depend on the parameters. Bisection takes up what they add to its error.

use itertools::{Itertools, iproduct};

use super::curve::{grid, overlap};
use super::problem::BranchProblem;
use super::scale::{BINADE, Scale};
use crate::number::{Float, Interval};

const MOST_PIECES: usize = 24;
/// In operations: a piece, a scale that is not linear, and the halving of an error.
const PIECE_COST: f64 = 3.0;
const SCALE_COST: f64 = 5.0;
const HALVING_COST: f64 = 16.0;
/// Below this share of the curve's own length, a better start saves nothing.
const GOOD_ENOUGH: f64 = 1.0 / 256.0;

/// `slope·u + intercept`, from `from` on.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub from: f64,
    pub slope: f64,
    pub intercept: f64,
}

pub(super) struct Line {
    pub given_scale: Scale,
    pub root_scale: Scale,
    /// The first and the last go on for ever.
    pub pieces: Vec<Piece>,
}

/// A root, the given values that have it, and the curve's length there.
struct Station {
    root: f64,
    givens: Interval,
    length: f64,
    slope: f64,
}

impl Line {
    /// None if no root needs a start.
    pub fn fit(problem: &BranchProblem) -> Option<Self> {
        let curve = &problem.curve;
        let station = |root: f64| {
            let values = curve.samples.iter().map(|p| Interval::from(curve.floats.value(p, &root)));
            let lengths = curve.samples.iter().map(|p| curve.length(root, p));
            let is_served = problem
                .flats
                .iter()
                .any(|flat| (root - flat.position()).abs() < 0.9 * flat.start_radius);
            Some(Station {
                root,
                givens: values.reduce(Interval::hull).filter(|_| !is_served)?,
                length: lengths.fold(f64::INFINITY, f64::min),
                slope: curve.floats.at(&curve.samples[0], &root, 1)[1],
            })
        };
        let stations = grid(problem.roots).into_iter().filter_map(station).collect_vec();
        let scales = |size: f64, length: f64| {
            let knees =
                [1.0, 8.0].map(|part| Scale::bent_at((size / 16.0).max(length / 2.0 / part)));
            [Scale::Linear, knees[0], knees[1]].into_iter().dedup().collect_vec()
        };
        let nearest =
            |size: fn(&Station) -> f64| stations.iter().min_by(|a, b| size(a).total_cmp(&size(b)));
        let (x, y) = (nearest(|at| at.root.abs())?, nearest(|at| at.givens.magnitude())?);
        let given_scales = scales(y.givens.least_magnitude(), y.slope * y.length);
        let fits = iproduct!(given_scales, scales(x.root.abs(), x.length));
        let fits = fits.filter_map(|(given, root)| Self::through(&stations, problem, given, root));
        fits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, line)| line)
    }

    /// The best line in these scales, and about what it costs together with the steps after it.
    fn through(
        stations: &[Station],
        problem: &BranchProblem,
        given_scale: Scale,
        root_scale: Scale,
    ) -> Option<(f64, Self)> {
        let mut points: Vec<(f64, f64)> = Vec::new();
        for station in stations {
            let u =
                given_scale.of(station.givens.low).midpoint(given_scale.of(station.givens.high));
            if points.last().is_none_or(|last| u - last.0 > 1e-9 * u.abs().max(1e-290)) {
                points.push((u, root_scale.of(station.root)));
            }
        }
        let steepness = |at: &Station| 1.5 * root_scale.least_rate(at.root.abs()) / at.length;
        let steepness = stations.iter().map(steepness).fold(0.0, f64::max);
        let bent =
            [given_scale, root_scale].iter().filter(|scale| **scale != Scale::Linear).count();
        let mut knots = vec![0, points.len().checked_sub(1).filter(|last| *last > 0)?];
        let mut best: Option<(f64, Self)> = None;
        while knots.len() <= MOST_PIECES + 1 {
            let piece = |(&a, &b): (&usize, &usize)| {
                let slope = (points[b].1 - points[a].1) / (points[b].0 - points[a].0);
                Piece { from: points[a].0, slope, intercept: points[a].1 - slope * points[a].0 }
            };
            let pieces = knots.iter().tuple_windows().map(piece).collect();
            let mut line = Self { given_scale, root_scale, pieces };
            let miss = |&place: &usize| (line.at(points[place].0) - points[place].1).abs();
            let worst = (0..points.len()).max_by(|a, b| miss(a).total_cmp(&miss(b)))?;

            let misses =
                stations.iter().filter_map(|at| line.misses(problem, at.root.into(), at.givens));
            let misses = misses.reduce(Interval::hull).unwrap_or(Interval::ZERO);
            let shift = misses.low.midpoint(misses.high);
            line.pieces.iter_mut().for_each(|piece| piece.intercept -= shift);
            let error = ((misses.high - shift) * steepness).max(GOOD_ENOUGH);
            let cost = PIECE_COST * knots.len() as f64
                + SCALE_COST * bent as f64
                + HALVING_COST * Scale::Bits(f64::MIN_POSITIVE).of(error) / BINADE;
            if shift.is_finite() && best.as_ref().is_none_or(|best| cost < best.0) {
                best = Some((cost, line));
            }
            let Err(place) = knots.binary_search(&worst) else { break };
            knots.insert(place, worst);
        }
        best
    }

    fn piece(&self, u: f64) -> Piece {
        self.pieces[self.pieces.partition_point(|piece| piece.from < u).max(1) - 1]
    }

    fn at(&self, u: f64) -> f64 {
        let piece = self.piece(u);
        piece.slope * u + piece.intercept
    }

    /// Holds the start less the root, in the root's scale. None if no such given value is served.
    pub fn misses(
        &self,
        problem: &BranchProblem,
        roots: Interval,
        givens: Interval,
    ) -> Option<Interval> {
        let u = self.given_scale.image(overlap(givens, problem.givens)?);
        let limits = self.root_scale.image(problem.roots);
        // The line rises, but for the rounding of its pieces and of its value.
        let start = |u: f64| {
            let (piece, v) = (self.piece(u), self.at(u));
            let size = (piece.slope * u).abs() + piece.intercept.abs();
            let v = Interval::from(v) + Interval::within(16.0 * Float::F64.unit_roundoff() * size);
            Interval::new(
                v.low.clamp(limits.low, limits.high),
                v.high.clamp(limits.low, limits.high),
            )
        };
        Some(start(u.low).hull(start(u.high)) - self.root_scale.image(roots))
    }
}
