//! How far a Taylor polynomial is from the root on a box: measured first, then proven.
//!
//! The measurement says what bound is worth aiming for. The box is then cut into cells, the worst
//! one first, until the residual's bound (see `proof`) is near that or the effort is spent.
//!
//! Each cell's proof finds a tube about the polynomial that holds one root, a continuous one. All
//! tubes hold the polynomial, so those of neighbouring cells overlap and share their root. It is the
//! base point's own root if the cells reach that point, so they are made to.

use itertools::Itertools;

use super::Expansion;
use super::branch::Chooser;
use crate::Context;
use crate::math::calculus::monomials::{self, Monomials};
use crate::math::calculus::proof::Prover;
use crate::math::calculus::recursion;
use crate::number::{Interval, Libm, Real, Scalar, integer};
use crate::solve::SolveError;

/// The most points at which the error is measured.
const SAMPLES: usize = 300;
/// A long equation has fewer points, and fewer cells: about this many values of functions in all.
const MOST_FUNCTIONS: usize = 12_000;
/// The most cells, and the most products of doubles in all of them.
const MOST_CELLS: f64 = 400.0;
const MOST_PRODUCTS: f64 = 2e8;
/// A bound within this factor of the measured error is not improved.
const SHARP_ENOUGH: f64 = 1.3;

/// The distance of the exact polynomial from the root.
pub(crate) struct Accuracy {
    /// The largest at the sampled points.
    pub measured: f64,
    /// A bound on the whole box, for the root through the base point, if one was found.
    pub proven: Option<f64>,
    /// Why a sampled point has no single root, if one has none.
    pub doubt: Option<SolveError>,
}

impl Expansion {
    /// A distance from the base point that is well inside the region of convergence, judging by
    /// the growth of the first coefficients.
    pub(crate) fn comfortable_radius(&self) -> f64 {
        let center = self.center().map(|(_, value)| value.to_f64()).collect_vec();
        let count = self.tape.parameters();
        let base = self.tape.replay(&0.0).run(&center[..count], &center[count + 1]);
        let monomials = Monomials::new(count + 1, if count < 8 { 5 } else { 2 });
        let series =
            recursion::expand(&self.tape, &monomials, &base, &vec![1.0; count + 1], &|_| ());
        let size = |n| series[monomials.of_degree(n)].iter().map(|c| c.abs()).sum::<f64>();
        let growth = |n: usize| (size(n) / size(1)).libm_powf(1.0 / (n - 1) as f64);
        0.04 / (2..=monomials.degree()).map(growth).fold(1.0, f64::max)
    }

    /// `ranges` are the parameters' and the given angle's, and `branch` is the unknown's. An error
    /// below `negligible` is not worth a sharper bound.
    pub(crate) fn accuracy(
        &self,
        ranges: &[Interval],
        branch: Option<Interval>,
        negligible: f64,
        context: &Context,
    ) -> Accuracy {
        let (measured, doubt) = self.measure(ranges, branch);
        let goal = SHARP_ENOUGH * measured + negligible;
        let with_base = |(range, (_, center)): (&Interval, (_, &super::Value))| {
            range.hull((&center.to_rational()).into())
        };
        let joined = ranges.iter().zip(self.center()).map(with_base).collect_vec();
        let is_joined =
            || joined == ranges || self.prove(&joined, goal, f64::MAX, context).is_finite();
        let bound = self.prove(ranges, goal, goal, context);
        Accuracy { measured, proven: (bound.is_finite() && is_joined()).then_some(bound), doubt }
    }

    /// How often the equation may be evaluated in high precision.
    fn affordable(&self) -> usize {
        (MOST_FUNCTIONS / self.tape.functions().max(1)).max(9)
    }

    /// The polynomial in the arithmetic of `like`, as a function of a point.
    fn function<T: Scalar>(&self, like: &T) -> impl Fn(&[T]) -> T + use<'_, T> {
        let convert = |value: &super::Value| like.constant(&value.to_rational());
        let center = self.center().map(|(_, value)| convert(value).negated()).collect_vec();
        let terms = self.coefficients.iter().enumerate().filter(|(_, value)| !value.is_zero());
        let terms = terms.map(|(monomial, value)| (monomial, convert(value))).collect_vec();
        let [zero, one] = [0, 1].map(|n| like.constant(&integer(n)));
        move |point| {
            let offsets = point.iter().zip(&center).map(|(x, less)| x.plus(less)).collect_vec();
            let values = self.monomials.values(one.clone(), &offsets, self.monomials.degree());
            terms.iter().rev().fold(zero.clone(), |sum, (i, c)| sum.plus(&c.times(&values[*i])))
        }
    }

    fn measure(&self, ranges: &[Interval], branch: Option<Interval>) -> (f64, Option<SolveError>) {
        let samples = self.affordable().min(SAMPLES);
        let fits = |side: &usize| (*side as f64).libm_powi(ranges.len() as i32) <= samples as f64;
        let side = (2..=33).rfind(fits).unwrap_or(2);
        let line = |range: &Interval| {
            let shares = (0..side).map(|i| i as f64 / (side - 1) as f64);
            let at = |share: f64| range.low * (1.0 - share) + range.high * share;
            shares.map(|share| at(share).clamp(range.low, range.high)).dedup().collect_vec()
        };
        let real = |x: &f64| Real::from_f64(*x, 128);
        let center = self.center().map(|(_, value)| value.to_f64()).collect_vec();
        let (parameters, home) = (&center[..ranges.len() - 1], center[ranges.len()]);
        let chooser = Chooser::new(&self.equation, branch, parameters, home);
        let polynomial = self.function(&real(&0.0));
        let (mut worst, mut doubt) = (0.0_f64, None);
        for point in ranges.iter().map(line).multi_cartesian_product().take(samples) {
            let value = polynomial(&point.iter().map(real).collect_vec());
            let miss = |root: &Real| (root - &value).abs().to_f64();
            let (given, parameters) = (point[point.len() - 1], &point[..point.len() - 1]);
            match chooser.precisely(|reference| reference.root(given, parameters)) {
                Ok(root) => worst = worst.max(miss(&root)),
                Err(error) => {
                    if let SolveError::NotUnique(roots) = &error {
                        let misses = roots.listed.iter().map(|root| miss(&real(root)));
                        worst = worst.max(misses.reduce(f64::min).unwrap_or(0.0));
                    }
                    doubt.get_or_insert(error);
                }
            }
        }
        (worst, doubt)
    }

    /// A bound that is at most `enough` if the effort allows; infinite if none is found. The first
    /// tube that is tried on each cell reaches to `goal`.
    fn prove(&self, ranges: &[Interval], goal: f64, enough: f64, context: &Context) -> f64 {
        let variables = ranges.len();
        let pairs = |order: usize| monomials::count(2 * variables, order);
        let highest = (self.monomials.degree() + 3).clamp(4, 14);
        let order = (2..=highest).rfind(|&order| pairs(order) < 2e4).unwrap_or(2);
        let products = self.monomials.len() as f64
            * (50.0 * monomials::count(variables, order) + 2e3)
            + (self.tape.ops.len() + self.tape.functions() * order) as f64 * pairs(order);
        let most = (MOST_PRODUCTS / products).min(MOST_CELLS) as usize;
        let most = most.min(self.affordable());

        let prover = Prover::new(&self.tape, order);
        let polynomial = self.function(&prover.zero);
        let with_bound = |cell: Vec<Interval>| {
            let coordinate = |(i, &range): (usize, &Interval)| {
                let center = 0.5 * range.low + 0.5 * range.high;
                prover.zero.coordinate(i, center, (range - center).magnitude())
            };
            let point = cell.iter().enumerate().map(coordinate).collect_vec();
            let unknown = polynomial(&point);
            let within = |reach: f64| (prover.distance(&point, &unknown, reach), reach);
            let (bound, reach) = match within(goal) {
                (bound, _) if bound > goal && bound.is_finite() => within(1.5 * bound),
                first => first,
            };
            (if bound <= reach { bound } else { f64::INFINITY }, cell)
        };

        let mut cells = vec![with_bound(ranges.to_vec())];
        let bound = loop {
            let worst = cells.iter().position_max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or(0);
            if cells[worst].0 <= enough || 2 * cells.len() > most {
                break cells[worst].0;
            }
            context.report("error bound", 2 * cells.len() as u64, most as u64 + 1);
            let (_, cell) = cells.swap_remove(worst);
            let share = |i: usize| (cell[i].high - cell[i].low) / (ranges[i].high - ranges[i].low);
            let open = (0..variables).filter(|&i| ranges[i].low < ranges[i].high);
            let side = open.max_by(|&a, &b| share(a).total_cmp(&share(b))).unwrap_or(0);
            let Interval { low, high } = cell[side];
            let middle = (0.5 * low + 0.5 * high).clamp(low, high);
            for half in [Interval::new(low, middle), Interval::new(middle, high)] {
                cells.push(with_bound([&cell[..side], &[half], &cell[side + 1..]].concat()));
            }
        };
        context.report("error bound", 1, 1);
        bound
    }
}
