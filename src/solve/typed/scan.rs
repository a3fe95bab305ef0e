//! Every root of a typed equation in a window, by subdivision.
//!
//! A cell is dropped once the residual cannot vanish in it, and kept once it is monotonic there, or
//! lost in rounding, or too small to split. The rest are halved, widest first, so a scan that runs
//! out of effort is still an even one. Roots are then read from the signs along each run of kept
//! cells.

use std::collections::VecDeque;

use itertools::Itertools;

use super::problem::{Found, Probe, Problem};
use crate::number::{Float, Interval, power_of_two};
use crate::solve::enclosure::{Enclosure, Regularity};
use crate::solve::safeguard::{Bracket, Estimate, Search};

/// The most cells times parts of the equation in one scan, which keeps it within a second or so.
const MOST_WORK: usize = 1 << 20;
/// Over so short a distance, one step of Newton's reaches a simple root.
const UNDERFLOWING: f64 = 1e-280;

pub(super) struct Scan<'a> {
    pub problem: Problem<'a>,
    pub window: Interval,
    /// Whether a root at an end of the window counts.
    pub closed: bool,
    /// The most cells to examine.
    pub effort: usize,
}

enum Verdict {
    Drop,
    Keep,
    Split,
}

impl Scan<'_> {
    /// The roots, in increasing order.
    pub fn roots(&self, wishes: &Search) -> Vec<Found> {
        let mut roots = Vec::new();
        for run in self.kept_cells().chunk_by(|left, right| left.high == right.low) {
            let edges = run.iter().map(|cell| cell.low).chain(run.last().map(|cell| cell.high));
            roots.extend(self.roots_along(edges.map(|x| self.problem.probe(x)).collect(), wishes));
        }
        if self.closed {
            // A root that rounding has put just outside belongs to the window.
            let is_near = |&end: &f64| {
                let step = self.problem.newton_step(end);
                step.abs() <= 2.0 * Float::F64.ulp(end) && self.problem.touches_zero(end)
            };
            let ends = [self.window.low, self.window.high].into_iter().filter(is_near);
            roots.extend(ends.map(|end| self.problem.root_at(end)));
            // So near an end, the residual there may be lost in underflow, and have no sure sign.
            let beside = |end: f64| {
                let step = self.problem.newton_step(end);
                let is_inside = step.abs() < UNDERFLOWING && self.window.contains(end + step);
                Some(end + step).filter(|&x| is_inside && x != end && self.problem.vanishes(x))
            };
            let tiny = [self.window.low, self.window.high].into_iter().filter_map(beside);
            roots.extend(tiny.map(|x| self.problem.root_at(x)));
        }
        roots.sort_by(|a, b| a.root().total_cmp(&b.root()));
        roots.dedup_by(|a, b| a.root() - b.root() <= 4.0 * Float::F64.ulp(a.root()));
        roots
    }

    /// The cells that may hold a root, in order.
    fn kept_cells(&self) -> Vec<Interval> {
        let parts = self.problem.equation.right_side().parts().count();
        let (mut kept, mut pending) = (Vec::new(), VecDeque::from([self.window]));
        for _ in 0..self.effort.min(MOST_WORK / parts) {
            let Some(cell) = pending.pop_front() else { break };
            match self.judge(cell) {
                Verdict::Drop => {}
                Verdict::Keep => kept.push(cell),
                Verdict::Split => match self.cut(cell) {
                    Some(cut) => pending
                        .extend([Interval::new(cell.low, cut), Interval::new(cut, cell.high)]),
                    None => kept.push(cell),
                },
            }
        }
        kept.extend(pending);
        kept.sort_by(|a, b| a.low.total_cmp(&b.low));
        kept
    }

    fn judge(&self, cell: Interval) -> Verdict {
        let residual = self.problem.enclose(cell);
        if !residual.can_vanish() {
            return Verdict::Drop;
        } else if residual.regularity != Regularity::Continuous {
            return Verdict::Split;
        }
        let jet = |x: Interval| self.problem.jet_in(Enclosure::of(x), Enclosure::of);
        // Signs can be read only at edges where nothing overflows.
        let monotonic =
            if residual.values.magnitude() < 1e300 { Verdict::Keep } else { Verdict::Split };
        let whole = jet(cell);
        let mut slope = whole.slope.values;
        if !slope.contains(0.0) {
            return monotonic;
        }
        // Taylor's theorem about the middle is sharper where terms cancel.
        let middle = cell.low.midpoint(cell.high);
        let (at, offset) = (jet(middle.into()), cell - middle);
        if whole.third.regularity == Regularity::Continuous {
            let bend = at.curvature.values * offset + whole.third.values * offset.powi(2) / 2.0;
            let sharper = at.slope.values + bend;
            slope = Interval::new(slope.low.max(sharper.low), slope.high.min(sharper.high));
        }
        let (value, change) = (at.value.values, slope * offset);
        if !(value + change).contains(0.0) {
            Verdict::Drop
        } else if !slope.contains(0.0) {
            monotonic
        } else if change.magnitude() <= value.high - value.low && change.magnitude().is_finite() {
            Verdict::Keep
        } else {
            Verdict::Split
        }
    }

    /// Where to split a cell, unless it is too small.
    fn cut(&self, Interval { low, high }: Interval) -> Option<f64> {
        let (near, far) = (low.abs().min(high.abs()).max(1.0), low.abs().max(high.abs()));
        let least_width = power_of_two(-60) * (self.window.high - self.window.low).min(1.0);
        let is_defined = |x| self.problem.probe(x).1.is_finite();
        let cut = if low < 0.0 && high > 0.0 {
            0.0
        } else if far > 16.0 * near {
            (near.sqrt() * far.sqrt()).copysign(low + high)
        } else if high - low > least_width {
            low.midpoint(high)
        } else if is_defined(low) != is_defined(high) {
            // Beside a pole at zero, a root may be of any size.
            Bracket { low, high, rising: true }.middle(true)
        } else {
            return None;
        };
        (low < cut && cut < high).then_some(cut)
    }

    /// The roots along the edges of one run of cells.
    fn roots_along(&self, edges: Vec<Probe>, wishes: &Search) -> Vec<Found> {
        let problem = self.problem;
        // A sign that rounding could have made is passed over.
        let sure = edges.iter().positions(|&(x, value)| value.abs() > problem.noise(x));
        let sure = sure.collect_vec();
        let mut roots = Vec::new();
        for (a, b) in sure.iter().map(|&index| edges[index]).tuple_windows() {
            if (a.1 > 0.0) == (b.1 > 0.0) {
                roots.extend(roots_in_dip(problem, a, b, wishes));
            } else {
                roots.extend(problem.root_between(a, b, wishes));
            }
        }
        for (&a, &b) in edges.iter().tuple_windows().filter(|(a, b)| a.1.is_nan() != b.1.is_nan()) {
            let last = if a.1.is_nan() { b.0 } else { a.0 };
            roots.extend(problem.is_at_edge(last).then(|| problem.root_at_edge(last)).flatten());
        }
        // A run that ends with no sure sign may end in a root, as sqrt(x) does.
        let loose = match sure[..] {
            [] => [&edges[..], &[]],
            [first, .., last] | [first @ last] => [&edges[..first], &edges[last + 1..]],
        };
        for edges in loose {
            let is_end = |probe: &Probe| [self.window.low, self.window.high].contains(&probe.0);
            if self.closed || !edges.iter().any(is_end) {
                let least = edges.iter().min_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
                let root = least.map(|probe| probe.0).filter(|&x| problem.touches_zero(x));
                roots.extend(root.map(|x| problem.root_at(x)));
            }
        }
        roots
    }
}

/// The roots between probes of one sign: two if the residual dips through zero, and one if it only
/// touches it.
fn roots_in_dip(problem: Problem, a: Probe, b: Probe, wishes: &Search) -> Vec<Found> {
    let approach = |x: f64| -a.1.signum() * problem.jet(x).slope;
    if !(approach(a.0) >= 0.0 && approach(b.0) <= 0.0) {
        return Vec::new();
    }
    let mut bracket = Bracket { low: a.0, high: b.0, rising: true };
    let bottom = loop {
        let middle = bracket.middle(true);
        match approach(middle) {
            _ if !bracket.holds(middle) => break middle,
            0.0 => break middle,
            0.0.. => bracket.low = middle,
            _ => bracket.high = middle,
        }
    };
    // What the residual may be a few floats from a double root, or from a corner.
    let (jet, shift) = (problem.jet(bottom), 4.0 * Float::F64.ulp(bottom));
    let grazing = (jet.slope.abs() + jet.curvature.abs() * shift) * shift;
    if problem.probe(bottom).1 * a.1.signum() > problem.noise(bottom) + grazing {
        return Vec::new();
    }
    let depth = problem.fine_residual(bottom).to_f64();
    if depth.abs() <= grazing || depth == 0.0 {
        let touching = Found::direct(Estimate::direct(bottom, true));
        let bracket = Interval::new(a.0, b.0);
        return problem
            .touches_zero(bottom)
            .then_some(Found { bracket, ..touching })
            .into_iter()
            .collect();
    }
    [a, b]
        .into_iter()
        .filter_map(|end| problem.root_between(end, (bottom, depth), wishes))
        .collect()
}
