//! A typed equation with every input fixed, in each arithmetic that the search uses.

use itertools::Itertools;

use crate::Equation;
use crate::number::{Double, Float, Interval, Noisy, Real, Scalar, power_of_two};
use crate::solve::image::{Image, Regularity};
use crate::solve::jet::Jet;
use crate::solve::written::{Written, real};

#[derive(Clone, Copy)]
pub(in crate::solve) struct Problem<'a> {
    pub equation: &'a Equation,
    pub parameters: &'a [f64],
    pub given: f64,
}

/// A value of the unknown, and the residual there.
pub(super) type Probe = (f64, f64);

impl<'a> Problem<'a> {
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

    /// The residual in double-double. Where terms cancel or underflow, its sign may be wrong.
    pub(super) fn probe(self, x: f64) -> Probe {
        (x, self.residual_in(x.into(), Double::from).high)
    }

    /// The rounding in a probe: the bound for `f64`, less the bits that double-double is sure to add.
    pub(super) fn noise(self, x: f64) -> f64 {
        self.residual_in(Noisy::exact(x), Noisy::exact).radius * power_of_two(-8)
    }

    /// Whether rounding cannot have made the sign of a probe.
    pub(super) fn is_sure(self, (x, residual): Probe) -> bool {
        residual.abs() > self.noise(x)
    }

    /// A probe with the right sign, if need be from high precision, however small the residual is.
    pub(super) fn sure_probe(self, x: f64) -> Probe {
        let probe = self.probe(x);
        if self.is_sure(probe) {
            return probe;
        }
        let residual = self.fine_residual(x);
        let least = if residual.is_zero() { 0.0 } else { Float::F64.ulp(0.0) };
        let size = residual.to_f64().abs().clamp(least, f64::MAX);
        (x, if residual.is_negative() { -size } else { size })
    }

    pub fn newton_step(self, x: f64) -> f64 {
        -self.probe(x).1 / self.jet(x).slope
    }

    pub fn written(self) -> Written<'a> {
        Written::from_f64(self.equation, self.given, self.parameters)
    }

    /// The residual in high precision, which neither cancels nor overflows on the way.
    pub fn fine_residual(self, x: f64) -> Real {
        self.written().residual(&real(x))
    }

    pub(super) fn enclose(self, stretch: Interval) -> Image {
        self.residual_in(Image::of(stretch), Image::of)
    }

    /// Whether a pole or a jump may lie in `stretch`.
    pub fn may_break(self, stretch: Interval) -> bool {
        self.enclose(stretch).regularity >= Regularity::Broken
    }

    /// Whether the residual may vanish within `reach` of `x`, where no pole or jump lies.
    pub fn may_hold_root(self, x: f64, reach: f64) -> bool {
        let near = self.enclose(floats_about(x) + Interval::within(reach));
        // Beside a pole or a jump the enclosure holds zero whatever the residual is.
        near.regularity < Regularity::Broken && near.can_vanish()
    }
}

/// `x` and two floats to each side.
pub(in crate::solve) fn floats_about(x: f64) -> Interval {
    Interval::within(2.0 * Float::F64.ulp(x)) + x
}
