//! A typed equation with every input fixed, and what counts as a root of it.
//!
//! A root is a point where the residual vanishes. A change of sign shows one only if the residual
//! is continuous across it, so a pole or a jump is never taken for a root.

use itertools::Itertools;

use crate::Equation;
use crate::number::{Double, Float, Interval, Noisy, Real, Scalar, power_of_two};
use crate::solve::edge;
use crate::solve::enclosure::{Enclosure, Regularity};
use crate::solve::jet::Jet;
use crate::solve::safeguard::{Bracket, Estimate, Frame, Search};

/// A search that takes more has fallen back on bisection.
const FEW_STEPS: u32 = 12;

#[derive(Clone, Copy)]
pub(in crate::solve) struct Problem<'a> {
    pub equation: &'a Equation,
    pub parameters: &'a [f64],
    pub given: f64,
}

/// A value of the unknown, and the residual there.
pub(super) type Probe = (f64, f64);

/// A root, and how it was reached.
pub(super) struct Found {
    pub estimate: Estimate,
    /// The stretch that it was sought in.
    pub bracket: Interval,
    pub trail: Vec<f64>,
}

impl Found {
    /// A root that needed no search.
    pub fn direct(estimate: Estimate) -> Self {
        let root = estimate.root.high;
        Self { estimate, bracket: root.into(), trail: vec![root] }
    }

    pub fn root(&self) -> f64 {
        self.estimate.root.high
    }

    /// Whether this is another root than the one within `slack` of `root`.
    pub fn differs_from(&self, root: f64, slack: f64) -> bool {
        !(self.bracket + Interval::within(slack + 4.0 * Float::F64.ulp(root))).contains(root)
    }
}

impl Problem<'_> {
    pub fn jet(self, x: f64) -> Jet<f64> {
        Jet::of(self.equation, &self.given, self.parameters, &x)
    }

    pub(super) fn jet_in<T: Scalar>(self, x: T, lift: impl Fn(f64) -> T) -> Jet<T> {
        let parameters = self.parameters.iter().copied().map(&lift).collect_vec();
        Jet::of(self.equation, &lift(self.given), &parameters, &x)
    }

    fn residual_in<T: Scalar>(self, x: T, lift: impl Fn(f64) -> T) -> T {
        let parameters = self.parameters.iter().copied().map(&lift).collect_vec();
        self.equation.evaluate(self.equation.right_side(), &x, &parameters).plus(&lift(-self.given))
    }

    pub fn probe(self, x: f64) -> Probe {
        (x, self.residual_in(x.into(), Double::from).high)
    }

    pub fn newton_step(self, x: f64) -> f64 {
        -self.probe(x).1 / self.jet(x).slope
    }

    /// The residual in high precision, which neither cancels nor overflows on the way.
    pub fn fine_residual(self, x: f64) -> Real {
        let real = |x: f64| Real::from_f64(x, 256);
        self.residual_in(real(x), real)
    }

    /// The rounding in a probe: the bound for `f64`, less the bits that double-double is sure to add.
    pub(super) fn noise(self, x: f64) -> f64 {
        self.residual_in(Noisy::exact(x), Noisy::exact).radius * power_of_two(-8)
    }

    pub(super) fn enclose(self, stretch: Interval) -> Enclosure {
        self.residual_in(Enclosure::of(stretch), Enclosure::of)
    }

    /// Whether a pole or a jump may lie in `stretch`.
    pub(super) fn may_break(self, stretch: Interval) -> bool {
        self.enclose(stretch).regularity >= Regularity::Broken
    }

    /// Whether the residual may vanish within `reach` of `x`, where no pole or jump lies.
    pub fn may_hold_root(self, x: f64, reach: f64) -> bool {
        let near = self.enclose(Interval::within(reach + 2.0 * Float::F64.ulp(x)) + x);
        // Beside a pole or a jump the enclosure holds zero whatever the residual is.
        near.regularity < Regularity::Broken && near.can_vanish()
    }

    /// Whether the residual is zero at `x`, to within rounding.
    pub(super) fn vanishes(self, x: f64) -> bool {
        let residual = self.probe(x).1;
        residual.abs() <= 4.0 * f64::EPSILON * self.given.abs()
            || residual.is_finite() && self.may_hold_root(x, 0.0) && self.tends_to_zero(x)
    }

    /// Whether the equation may be undefined a few floats from `x`, with no pole or jump there.
    pub(super) fn is_at_edge(self, x: f64) -> bool {
        self.enclose(Interval::within(4.0 * Float::F64.ulp(x)) + x).regularity
            == Regularity::Partial
    }

    /// At the edge of the domain, a square root magnifies the rounding in an enclosure until it
    /// holds zero. High precision has the last word there.
    fn tends_to_zero(self, x: f64) -> bool {
        let (real, step) = (|x: f64| Real::from_f64(x, 256), Float::F64.ulp(x));
        !self.is_at_edge(x)
            || edge::tends_to_zero(|x| self.residual_in(x.clone(), real), &real(x), &real(step))
    }

    /// Whether `x` is a root though no change of sign shows it. The residual must be nothing beside
    /// its own change nearby: exp(-x) only fades far out, and a large x drowns a sine in rounding.
    pub(super) fn touches_zero(self, x: f64) -> bool {
        let is_dwarfed = || {
            let (here, step) = (self.fine_residual(x), 1e-3 * x.abs().max(1e-10));
            let change = |x: f64| (self.fine_residual(x) - &here).abs();
            [x - step, x + step].into_iter().any(|x| here.abs() * 1e6 <= change(x))
        };
        self.vanishes(x) && is_dwarfed()
    }

    /// The root at a point where the residual is as good as zero.
    pub(super) fn root_at(self, x: f64) -> Found {
        let (residual, Jet { slope, curvature, .. }) = (self.probe(x).1, self.jet(x));
        let ulp = Float::F64.ulp(x);
        let is_double = || {
            let grazing = curvature.abs() * ulp * ulp;
            ulp < 1e-6
                && slope.abs() * ulp <= 2.0 * grazing
                && self.fine_residual(x).to_f64().abs() <= grazing
        };
        // Zero is where a residual is exactly zero, and where no doubt is small enough.
        let doubt = match (x, residual) {
            (0.0, 0.0) => 0.0,
            _ if is_double() => 0.0,
            _ => ((self.noise(x) + residual.abs()) / slope).abs(),
        };
        Found::direct(Estimate { doubt, ..Estimate::direct(x, slope >= 0.0) })
    }

    /// The root between `x` and the edge of the domain, which is less than a few floats away.
    pub(super) fn root_at_edge(self, x: f64) -> Option<Found> {
        let residual = |x: &Real| self.residual_in(x.clone(), |y| Real::from_f64(y, x.precision()));
        edge::root_beside(residual, x, 2 * f64::MANTISSA_DIGITS as usize)?;
        Some(Found::direct(Estimate::direct(x, self.jet(x).slope >= 0.0)))
    }

    /// The root between two probes, unless they agree in sign or stand about a pole or a jump.
    pub(super) fn root_between(self, a: Probe, b: Probe, wishes: &Search) -> Option<Found> {
        let (low, high) = if a.0 <= b.0 { (a, b) } else { (b, a) };
        if !(low.1 <= 0.0 && high.1 >= 0.0 || low.1 >= 0.0 && high.1 <= 0.0) {
            return None;
        }
        let bracket = Interval::new(low.0, high.0);
        let continuous = self.enclose(bracket).regularity == Regularity::Continuous;
        // Only a search that runs to the end can tell a root from a jump.
        let tolerance = if continuous { wishes.tolerance } else { 0.0 };
        let mut trail = Vec::new();
        let mut estimate = Search { start: wishes.start, tolerance, trail: Some(&mut trail) }.run(
            Frame::scaled(1.0),
            Bracket { low: low.0, high: high.0, rising: low.1 < high.1 },
            if a.1.abs() <= b.1.abs() { a.0 } else { b.0 },
            |x| (Jet { value: self.probe(x).1, ..self.jet(x) }, self.noise(x)),
        );
        if estimate.steps > FEW_STEPS {
            // Where the slope is infinite, as asin's at 1, the next float may be far the better.
            let root = estimate.root.high;
            let is_better = |&x: &f64| 4.0 * self.probe(x).1.abs() < self.probe(root).1.abs();
            let better = [root.next_down(), root.next_up()].into_iter().find(is_better);
            estimate.root = better.map_or(estimate.root, Double::from);
        }
        let found = Found { estimate, bracket, trail };
        (continuous || self.vanishes(found.root())).then_some(found)
    }
}
