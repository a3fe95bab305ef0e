//! Every root of a typed equation in a window, by subdivision.
//!
//! A cell is dropped once the residual cannot vanish in it, and kept once it is monotonic there, or
//! lost in rounding, or too small to split. The rest are halved, widest first, so a scan that runs
//! out of effort is still an even one. Roots are then read from the signs along each run of kept
//! cells. A scan also tells whether it left any stretch undecided.

use std::collections::VecDeque;

use itertools::Itertools;

use super::found::{Found, root_at, root_between, roots_beside, roots_in_dip};
use super::problem::{Probe, RootProblem};
use crate::number::image::Regularity;
use crate::number::{Float, Interval, power_of_two};
use crate::solve::safeguard::{Bracket, Search};

/// The most cells times parts of the equation in one scan, which keeps it within a few seconds.
const MOST_WORK: usize = 1 << 20;
/// About the most edges of one run whose signs are sought in high precision.
const MOST_FINE_EDGES: usize = 16;
/// The total width of cells without a known shape, up to which the signs at their edges decide.
const MOST_BLURRED: f64 = 0.1;

pub(super) struct Scan<'a> {
    pub problem: RootProblem<'a>,
    pub window: Interval,
    /// The most cells to examine.
    pub effort: usize,
}

/// What a scan has found.
pub(super) struct Survey {
    /// In increasing order.
    pub roots: Vec<Found>,
    /// Whether the rest of the window was shown to hold none.
    pub is_complete: bool,
}

enum Verdict {
    Drop,
    Keep,
    /// Kept, since rounding hides whatever happens inside.
    Blurred,
    Split,
}

impl Scan<'_> {
    pub fn survey(&self, wishes: &Search) -> Survey {
        let (kept, singular, is_complete) = self.kept_cells();
        let mut survey = Survey { roots: Vec::new(), is_complete };
        let adjoin = |left: &Interval, right: &Interval| left.high == right.low;
        for run in kept.chunk_by(adjoin) {
            let edges = run.iter().map(|cell| cell.low).chain(run.last().map(|cell| cell.high));
            self.follow(edges.map(|x| self.problem.probe(x)).collect(), wishes, &mut survey);
        }
        let roots = &mut survey.roots;
        for run in singular.chunk_by(adjoin) {
            let beside = roots_beside(self.problem, run[0].hull(run[run.len() - 1]));
            roots.extend(beside.filter(|found| self.window.contains(found.root())));
        }
        roots.sort_by(|a, b| a.root().total_cmp(&b.root()));
        roots.dedup_by(|a, b| a.root() - b.root() <= 4.0 * Float::F64.ulp(a.root()));
        survey
    }

    /// The cells that may hold a root, and those of them that are too small to split and may hold a
    /// pole, a jump or an edge. Each list is in order. Last, whether every cell was decided.
    fn kept_cells(&self) -> (Vec<Interval>, Vec<Interval>, bool) {
        let parts = self.problem.equation.right_side().parts().count();
        let (mut kept, mut smallest) = (Vec::new(), Vec::new());
        let mut pending = VecDeque::from([self.window]);
        let mut blurred = 0.0;
        for _ in 0..self.effort.min(MOST_WORK / parts) {
            let Some(cell) = pending.pop_front() else { break };
            match self.judge(cell) {
                Verdict::Drop => {}
                Verdict::Keep => kept.push(cell),
                Verdict::Blurred => {
                    blurred += cell.high - cell.low;
                    kept.push(cell);
                }
                Verdict::Split => match self.cut(cell) {
                    Some(cut) => pending
                        .extend([Interval::new(cell.low, cut), Interval::new(cut, cell.high)]),
                    None => smallest.push(cell),
                },
            }
        }
        kept.extend(pending.iter().chain(&smallest));
        blurred += smallest.iter().map(|cell| cell.high - cell.low).sum::<f64>();
        smallest.retain(|&cell| self.problem.regularity(cell) != Regularity::Continuous);
        for cells in [&mut kept, &mut smallest] {
            cells.sort_by(|a, b| a.low.total_cmp(&b.low));
        }
        (kept, smallest, pending.is_empty() && blurred <= MOST_BLURRED)
    }

    fn judge(&self, cell: Interval) -> Verdict {
        let residual = self.problem.enclose(cell);
        if !residual.can_vanish() {
            return Verdict::Drop;
        } else if residual.regularity != Regularity::Continuous {
            return Verdict::Split;
        }
        let jet = |x: Interval| self.problem.enclose_jet(x);
        // A search is quick only between edges where the residual does not overflow.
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
            // What has only underflowed still has a sign, which clears the parts without a root.
            let is_wide = cell.high - cell.low > 0.1 * MOST_BLURRED;
            let has_underflowed = residual.values.magnitude() < 1e-300;
            if is_wide && has_underflowed { Verdict::Split } else { Verdict::Blurred }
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

    /// Adds the roots along the edges of one run of cells.
    fn follow(&self, edges: Vec<Probe>, wishes: &Search, survey: &mut Survey) {
        let problem = self.problem;
        let (sure, is_complete) = self.sure_edges(&edges);
        survey.is_complete &= is_complete;
        let (zeros, signed): (Vec<_>, Vec<_>) =
            sure.into_iter().partition(|(probe, _)| probe.1 == 0.0);
        for ((x, _), _) in zeros {
            let root = root_at(problem, x);
            // A residual that has faded past all precision may hide a root.
            survey.is_complete &= root.is_some();
            survey.roots.extend(root);
        }
        for ((a, is_a_plain), (b, is_b_plain)) in signed.into_iter().tuple_windows() {
            if (a.1 > 0.0) == (b.1 > 0.0) {
                survey.roots.extend(roots_in_dip(
                    problem,
                    [a, b],
                    is_a_plain && is_b_plain,
                    wishes,
                ));
            } else if let Some(root) = root_between(problem, a, b, wishes) {
                survey.roots.push(root);
            } else {
                let between = Interval::new(a.0, b.0);
                survey.is_complete &= problem.regularity(between) != Regularity::Continuous;
            }
        }
    }

    /// The edges whose signs are known, and for each whether hardware arithmetic showed it. Of those
    /// that are lost in rounding, the first, the last, zero and an even sample are looked at closely.
    /// With them comes whether a sign could be computed wherever the equation is continuous.
    fn sure_edges(&self, edges: &[Probe]) -> (Vec<(Probe, bool)>, bool) {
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
                // A pole within rounding of the edge; its roots are sought apart.
                Regularity::Broken if residual.is_finite() => {}
                _ if at.values.least_magnitude() > 0.0 && at.values.contains(residual) => {
                    sure.push(((x, residual), true));
                }
                // An overflow of double-double alone, as of exp(exp(x)).
                Regularity::Continuous if residual.is_nan() && !at.can_vanish() => {
                    sure.push(((x, at.values.least_magnitude().copysign(at.values.low)), true));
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
        let is_unread = |&((x, residual), _): &(Probe, bool)| {
            residual.is_nan() && problem.regularity(x.into()) == Regularity::Continuous
        };
        let is_complete = !sure.iter().any(is_unread);
        sure.retain(|(probe, _)| !probe.1.is_nan());
        sure.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0));
        sure.dedup_by_key(|(probe, _)| probe.0);
        (sure, is_complete)
    }
}
