//! Every root of a typed equation in a window, by subdivision.
//!
//! A cell is dropped once the residual cannot vanish in it, and kept once it is monotonic there, or
//! lost in rounding, or too small to split. The rest are halved, widest first, so a scan that runs
//! out of effort is still an even one. Roots are then read from the signs along each run of kept
//! cells.

use std::collections::VecDeque;

use itertools::Itertools;

use super::found::{Found, root_at, root_between, roots_beside, roots_in_dip};
use super::problem::{Probe, Problem};
use crate::number::{Float, Interval, power_of_two};
use crate::solve::image::{Image, Regularity};
use crate::solve::safeguard::{Bracket, Search};

/// The most cells times parts of the equation in one scan, which keeps it within a few seconds.
const MOST_WORK: usize = 1 << 20;
/// About the most edges of one run whose signs are sought in high precision.
const MOST_FINE_EDGES: usize = 16;

pub(super) struct Scan<'a> {
    pub problem: Problem<'a>,
    pub window: Interval,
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
        let (kept, singular) = self.kept_cells();
        let adjoin = |left: &Interval, right: &Interval| left.high == right.low;
        let mut roots = Vec::new();
        for run in kept.chunk_by(adjoin) {
            let edges = run.iter().map(|cell| cell.low).chain(run.last().map(|cell| cell.high));
            roots.extend(self.roots_along(edges.map(|x| self.problem.probe(x)).collect(), wishes));
        }
        for run in singular.chunk_by(adjoin) {
            let beside = roots_beside(self.problem, run[0].hull(run[run.len() - 1]));
            roots.extend(beside.filter(|found| self.window.contains(found.root())));
        }
        roots.sort_by(|a, b| a.root().total_cmp(&b.root()));
        roots.dedup_by(|a, b| a.root() - b.root() <= 4.0 * Float::F64.ulp(a.root()));
        roots
    }

    /// The cells that may hold a root, and those of them that are too small to split and may hold a
    /// pole, a jump or an edge. Each list is in order.
    fn kept_cells(&self) -> (Vec<Interval>, Vec<Interval>) {
        let parts = self.problem.equation.right_side().parts().count();
        let (mut kept, mut smallest) = (Vec::new(), Vec::new());
        let mut pending = VecDeque::from([self.window]);
        for _ in 0..self.effort.min(MOST_WORK / parts) {
            let Some(cell) = pending.pop_front() else { break };
            match self.judge(cell) {
                Verdict::Drop => {}
                Verdict::Keep => kept.push(cell),
                Verdict::Split => match self.cut(cell) {
                    Some(cut) => pending
                        .extend([Interval::new(cell.low, cut), Interval::new(cut, cell.high)]),
                    None => smallest.push(cell),
                },
            }
        }
        kept.extend(pending.iter().chain(&smallest));
        smallest.retain(|&cell| self.problem.enclose(cell).regularity != Regularity::Continuous);
        for cells in [&mut kept, &mut smallest] {
            cells.sort_by(|a, b| a.low.total_cmp(&b.low));
        }
        (kept, smallest)
    }

    fn judge(&self, cell: Interval) -> Verdict {
        let residual = self.problem.enclose(cell);
        if !residual.can_vanish() {
            return Verdict::Drop;
        } else if residual.regularity != Regularity::Continuous {
            return Verdict::Split;
        }
        let jet = |x: Interval| self.problem.jet_in(Image::of(x), Image::of);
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
        let (zeros, signed): (Vec<_>, Vec<_>) =
            self.sure_edges(&edges).into_iter().partition(|(probe, _)| probe.1 == 0.0);
        let mut roots = zeros.iter().filter_map(|&((x, _), _)| root_at(problem, x)).collect_vec();
        for ((a, is_a_plain), (b, is_b_plain)) in signed.into_iter().tuple_windows() {
            if (a.1 > 0.0) == (b.1 > 0.0) {
                roots.extend(roots_in_dip(problem, [a, b], is_a_plain && is_b_plain, wishes));
            } else {
                roots.extend(root_between(problem, a, b, wishes));
            }
        }
        roots
    }

    /// The edges whose signs are known, and for each whether hardware arithmetic showed it. Of those
    /// that are lost in rounding, the first, the last, zero and an even sample are looked at closely.
    fn sure_edges(&self, edges: &[Probe]) -> Vec<(Probe, bool)> {
        let problem = self.problem;
        let (mut sure, mut lost) = (Vec::new(), Vec::new());
        for &(x, residual) in edges {
            if x == 0.0 && residual.is_nan() {
                // It may be 0/0, with a root of any size beside it.
                let run = Interval::new(edges[0].0, edges[edges.len() - 1].0);
                lost.extend([x.next_down(), x.next_up()].into_iter().filter(|&x| run.contains(x)));
            }
            if problem.is_sure((x, residual)) {
                sure.push(((x, residual), true));
                continue;
            }
            let at = problem.enclose(x.into());
            match at.regularity {
                Regularity::Undefined => {}
                // An overflow, which may go on to the end of the floats.
                _ if !residual.is_finite() && x.abs() > 1.0 => {}
                // A pole within rounding of the edge; its roots are sought apart.
                Regularity::Broken if residual.is_finite() => {}
                _ if at.values.least_magnitude() > 0.0 && at.values.contains(residual) => {
                    sure.push(((x, residual), true));
                }
                _ => lost.push(x),
            }
        }
        let stride = lost.len().div_ceil(MOST_FINE_EDGES);
        for (index, &x) in lost.iter().enumerate() {
            if index % stride == 0 || index + 1 == lost.len() || !x.is_normal() {
                sure.push((problem.sure_probe(x), false));
            }
        }
        sure.retain(|(probe, _)| !probe.1.is_nan());
        sure.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0));
        sure.dedup_by_key(|(probe, _)| probe.0);
        sure
    }
}
