//! Cauchy's estimate of all the terms of a series past given orders.
//!
//! Write the equation as x = y + φ(x). Where |φ| < u for |x - y| ≤ u and for parameters in a
//! complex polydisc, Rouché's theorem gives one root there, analytic in the parameters. If the
//! expanded function stays within K of a constant, its coefficient of p^α is at most K/ρ^α.
//! An explicit expression needs that last step alone.
//! A search collects such polydiscs; each estimate then uses the one that suits it best.

mod majorant;

use itertools::Itertools;

use crate::equation::{Equation, Expr};
use crate::number::{Interval, Libm, integer};
use majorant::{Disc, Form};

/// A series solution whose tail is to be bounded.
pub(crate) struct OfRoot<'a> {
    pub equation: &'a Equation,
    /// What the equation was divided by.
    pub slope: Option<&'a Expr>,
    /// What the series is of, in the unknown and the parameters.
    pub function: &'a Expr,
    /// The range of the given angle.
    pub angle: Interval,
    /// The range of each parameter.
    pub ranges: &'a [Interval],
    /// The places, among the parameters, of those that the series is expanded in.
    pub small: &'a [usize],
}

/// The highest power of each small parameter, and of all together.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Truncation {
    pub each: Vec<u32>,
    pub total: Option<u32>,
}

#[derive(Clone)]
struct Polydisc {
    /// Each small parameter's radius, over its largest value in the domain.
    scales: Vec<f64>,
    /// K.
    size: f64,
    /// Bounds the sum of all the terms.
    whole: f64,
}

impl Polydisc {
    fn new(scales: Vec<f64>, size: f64) -> Self {
        let mut disc = Self { scales, size, whole: f64::INFINITY };
        disc.whole = disc.sum(1.0).high;
        disc
    }

    /// Bounds the sum of all the terms, with each small parameter `lambda` times as large.
    fn sum(&self, lambda: f64) -> Interval {
        let geometric = |sum: Interval, &scale: &f64| {
            let room = Interval::ONE - Interval::from(lambda) / scale;
            if room.low > 0.0 { sum / room } else { Interval::WHOLE }
        };
        self.scales.iter().fold(self.size.into(), geometric)
    }

    fn least_scale(&self) -> f64 {
        self.scales.iter().copied().fold(f64::INFINITY, f64::min)
    }
}

#[derive(Clone)]
pub(crate) struct Cauchy {
    polydiscs: Vec<Polydisc>,
    dimension: usize,
}

/// Scales are sought between this and its reciprocal.
const LEAST_SCALE: f64 = 1e-12;

/// Real numbers in `ranges`; but at the places `small`, complex ones `scales` times as large.
fn discs(x: &Form, ranges: &[Interval], small: &[usize], scales: &[f64]) -> Vec<Form> {
    let mut discs = ranges.iter().map(|&center| Disc { center, radius: 0.0 }).collect_vec();
    for (&place, &scale) in small.iter().zip(scales) {
        let radius = (Interval::from(ranges[place].magnitude().max(1e-280)) * scale).high;
        discs[place] = Disc { center: Interval::ZERO, radius };
    }
    discs.into_iter().map(|disc| x.parameter(disc)).collect()
}

impl OfRoot<'_> {
    /// K, if the root is analytic for these scales and stays within `u` of y, which is in `angle`.
    fn size(&self, scales: &[f64], u: f64, angle: Interval) -> Option<f64> {
        let x = Form::unknown(Disc { center: angle, radius: u });
        let parameters = discs(&x, self.ranges, self.small, scales);
        let form = |expr| self.equation.evaluate(expr, &x, &parameters);
        let forward = form(self.equation.right_side());
        let shrink = self.slope.map_or(Disc::ONE, |s| form(s).value().power(&integer(-1)));
        // A steady factor of x beside a rest that is bounded for every x is the slope itself.
        let drift = if self.slope.is_some() && forward.is_steady && angle == Interval::WHOLE {
            None
        } else {
            Some(forward.linear.times(shrink).plus(Disc::ONE.negated()).times(x.value()))
        };
        let phi = drift.into_iter().fold(forward.rest.times(shrink), Disc::plus);
        let size = || form(self.function).value().radius;
        (phi.magnitude() < u).then(size).filter(|size| size.is_finite())
    }

    /// The range of y, the given angle over the slope.
    fn scaled_angle(&self) -> Interval {
        let x = Form::unknown(Disc::ONE);
        let parameters = discs(&x, self.ranges, &[], &[]);
        let slope = |slope| self.equation.evaluate(slope, &x, &parameters).value().center;
        self.angle / self.slope.map_or(Interval::ONE, slope)
    }
}

struct Search<'a> {
    /// K for some scales and u, if they give a polydisc.
    size: &'a dyn Fn(&[f64], f64) -> Option<f64>,
    /// Whether there is a root, and so a u to choose.
    is_implicit: bool,
    found: Vec<Polydisc>,
}

impl Search<'_> {
    /// The largest scale t for which `scales(t)` and `u` give a polydisc, by bisection.
    fn widest_for(&mut self, u: f64, scales: &dyn Fn(f64) -> Vec<f64>) -> f64 {
        let (mut good, mut bad) = (LEAST_SCALE, LEAST_SCALE.recip());
        let mut holds = |scale: f64| {
            let scales = scales(scale);
            let size = (self.size)(&scales, u);
            self.found.extend(size.map(|size| Polydisc::new(scales, size)));
            size.is_some()
        };
        if !holds(good) {
            return 0.0;
        }
        // Only a scale near 1, where convergence is in doubt, is worth many digits.
        while bad / good > if (0.5..1.2).contains(&good) { 1.000_002 } else { 1.01 } {
            let middle = (good * bad).sqrt();
            *(if holds(middle) { &mut good } else { &mut bad }) = middle;
        }
        good
    }

    /// As [`Self::widest_for`] with the best `u`, by a grid that is refined about its best point.
    fn widest(&mut self, scales: &dyn Fn(f64) -> Vec<f64>) -> f64 {
        if !self.is_implicit {
            // Bisection leaves few polydiscs far inside the widest, where a low order's best one is.
            let widest = self.widest_for(0.0, scales);
            let ladder = std::iter::successors(Some(1.1), |scale: &f64| Some(scale.libm_powf(1.2)));
            for scales in ladder.take_while(|&scale| scale < widest).map(scales) {
                self.found
                    .extend((self.size)(&scales, 0.0).map(|size| Polydisc::new(scales, size)));
            }
            return widest;
        }
        let mut best = (0.0, 1.0);
        let mut try_u = |u: f64, best: &mut (f64, f64)| {
            let scale = self.widest_for(u, scales);
            if scale > best.0 {
                *best = (scale, u);
            }
        };
        [1.0, 0.25, 4.0, 0.0625, 16.0, 0.004].into_iter().for_each(|u| try_u(u, &mut best));
        let mut step = 2.0_f64;
        for _ in 0..if (0.5..1.2).contains(&best.0) { 9 } else { 3 } {
            let u = best.1;
            try_u(u * step, &mut best);
            try_u(u / step, &mut best);
            step = step.sqrt();
        }
        best.0
    }
}

impl Cauchy {
    pub fn new(problem: &OfRoot<'_>) -> Self {
        let dimension = problem.small.len();
        let is_periodic = problem.size(&vec![LEAST_SCALE; dimension], 0.25, Interval::WHOLE);
        let angle = if is_periodic.is_some() { Interval::WHOLE } else { problem.scaled_angle() };
        let size = |scales: &[f64], u| problem.size(scales, u, angle);
        Self::search(Search { size: &size, is_implicit: true, found: Vec::new() }, dimension)
    }

    /// For the series of an expression in `symbols`, which lie in `ranges`. `small` are places there.
    pub fn of_expression(
        expr: &Expr,
        symbols: &[&str],
        ranges: &[Interval],
        small: &[usize],
    ) -> Self {
        let x = Form::unknown(Disc::ONE);
        let size = |scales: &[f64], _| {
            let discs = discs(&x, ranges, small, scales);
            let disc =
                |name: &str| symbols.iter().position(|own| *own == name).map_or(x, |i| discs[i]);
            Some(expr.evaluate(&x, &disc).value().radius).filter(|size| size.is_finite())
        };
        Self::search(Search { size: &size, is_implicit: false, found: Vec::new() }, small.len())
    }

    fn search(mut search: Search<'_>, dimension: usize) -> Self {
        let reach = search.widest(&|scale| vec![scale; dimension]);
        if dimension > 1 && reach > 1.0 {
            // One parameter's tail is least when the others keep close to their real size.
            let near = reach.sqrt().min(1.5);
            for focus in 0..dimension {
                search.widest(&|t| {
                    (0..dimension).map(|i| if i == focus { t } else { near }).collect()
                });
            }
        }
        Self { polydiscs: search.found, dimension }
    }

    /// The factor on the domain up to which the series is shown to converge.
    pub fn reach(&self) -> f64 {
        self.polydiscs.iter().map(Polydisc::least_scale).fold(0.0, f64::max)
    }

    /// The estimates for the domain times `factor`.
    pub fn scaled(&self, factor: f64) -> Self {
        let scaled = |disc: &Polydisc| {
            let scales = disc.scales.iter().map(|&scale| (Interval::from(scale) / factor).low);
            Polydisc::new(scales.collect(), disc.size)
        };
        Self { polydiscs: self.polydiscs.iter().map(scaled).collect(), ..*self }
    }

    /// Bounds the terms past `order`: in one parameter, or with `None` in all together.
    fn past(&self, parameter: Option<usize>, order: u32) -> f64 {
        let next = f64::from(order + 1);
        let decay = |disc: &Polydisc| match parameter {
            Some(index) => disc.scales[index],
            // Σ θ^α over |α| > n is at most λ^-(n+1) Σ (λθ)^α for any λ ≥ 1.
            None => {
                (disc.least_scale().min(f64::MAX) * next / (next + self.dimension as f64)).max(1.0)
            }
        };
        let sum =
            |disc: &Polydisc| parameter.map_or_else(|| disc.sum(decay(disc)).high, |_| disc.whole);
        // Any polydisc gives a bound, so the choice among thousands needs no intervals.
        let rough = |disc: &Polydisc| sum(disc).libm_ln() - next * decay(disc).libm_ln();
        let enclosing = self.polydiscs.iter().filter(|disc| disc.whole.is_finite());
        let best = enclosing.map(|disc| (rough(disc), disc)).min_by(|a, b| a.0.total_cmp(&b.0));
        best.map_or(f64::INFINITY, |(_, disc)| {
            ((Interval::ONE / decay(disc)).powi(order + 1) * sum(disc)).high
        })
    }

    /// Bounds the sum of all the terms that `truncation` leaves out; infinite if nothing is shown.
    pub fn tail(&self, truncation: &Truncation) -> f64 {
        let each = truncation.each.iter().enumerate().map(|(index, &order)| (Some(index), order));
        let cuts = each.chain(truncation.total.map(|total| (None, total)));
        cuts.map(|(parameter, order)| Interval::from(self.past(parameter, order)))
            .sum::<Interval>()
            .high
    }

    /// The lowest orders, none past `highest`, whose tail is at most `target`.
    pub fn truncation_for(&self, target: f64, highest: u32) -> Option<Truncation> {
        // With few parameters a cap on the total saves too little to spend a share on.
        let capped = self.dimension > 2;
        let share = target / (self.dimension + usize::from(capped)) as f64;
        let orders = (0..=highest).collect_vec();
        let least = |parameter| {
            orders
                .get(orders.partition_point(|&order| self.past(parameter, order) > share))
                .copied()
        };
        let each = (0..self.dimension).map(|index| least(Some(index))).collect::<Option<_>>()?;
        Some(Truncation { each, total: if capped { least(None) } else { None } })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kepler(function: &str, e: f64) -> Cauchy {
        Cauchy::new(&OfRoot {
            equation: &"kepler".parse().unwrap(),
            slope: None,
            function: &function.parse().unwrap(),
            angle: Interval::WHOLE,
            ranges: &[Interval::new(0.0, e)],
            small: &[0],
        })
    }

    #[test]
    fn convergence_ends_at_the_laplace_limit() {
        let limit = kepler("E", 0.7).reach() * 0.7;
        assert!((0.66274..0.662_743_419_35).contains(&limit), "{limit}");
    }

    #[test]
    fn a_pole_of_the_function_shrinks_the_reach() {
        assert!((0.24..0.25).contains(&(kepler("1/(1 - 4*e)", 0.1).reach() * 0.1)));
    }

    #[test]
    fn the_tail_bounds_a_geometric_series() {
        for order in [0, 3, 20] {
            let truth = 0.4_f64.powi(order as i32 + 1) / 0.6;
            let tail =
                kepler("1/(1 - 4*e)", 0.1).tail(&Truncation { each: vec![order], total: None });
            assert!(truth <= tail && tail <= 200.0 * truth, "{order}: {tail} for {truth}");
        }
    }
}
