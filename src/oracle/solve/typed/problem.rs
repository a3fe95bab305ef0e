//! A typed equation with every input fixed, in each arithmetic that the search uses.

use crate::equation::ExprKind;
use crate::number::image::{Image, Regularity};
use crate::number::{
    Bounded, Double, Float, Function, Interval, Noisy, Real, power_of_two, to_f64,
};
use crate::solve::gauge::Gauge;
use crate::solve::jet::Jet;
use crate::solve::safeguard::Estimate;
use crate::solve::sides::{Sides, Symbols};
use crate::solve::written::{Written, real};
use crate::{Equation, Expr};

/// Between these sizes a low power neither overflows nor underflows.
const ORDINARY: std::ops::Range<f64> = 1e-30..1e30;
const LOW_POWER: f64 = 8.0;

#[derive(Clone, Copy)]
pub(in crate::oracle::solve) struct RootProblem<'a> {
    pub equation: &'a Equation,
    pub parameters: &'a [f64],
    /// With `symbols`, only the nearest double to the given quantity.
    pub given: f64,
    pub symbols: Option<Symbols<'a>>,
}

/// A value of the unknown, and the residual there.
pub(super) type Probe = (f64, f64);

impl<'a> RootProblem<'a> {
    pub(super) fn sides<T: Gauge>(self, lift: impl Fn(f64) -> T) -> Sides<'a, T> {
        let parameters = self.parameters.iter().copied().map(&lift).collect();
        Sides::new(self.equation, parameters, lift(self.given), self.symbols, lift)
    }

    pub fn jet(self, x: f64) -> Jet<f64> {
        let finite_parts = |jet: &Jet<f64>| {
            let parts = [jet.value, jet.slope, jet.curvature, jet.third];
            parts.iter().take_while(|part| part.is_finite()).count()
        };
        let written = Jet::of(self.equation, &self.given, self.parameters, &x);
        if finite_parts(&written) == 4 {
            return written;
        }
        let scaled = self.sides(|value| value).scaled_jet(&x);
        if finite_parts(&scaled) > finite_parts(&written) { scaled } else { written }
    }

    /// The residual in double-double. Where terms cancel or underflow, its sign may be wrong. It is
    /// infinite only if it overflows itself, and not if a part of it does.
    pub(super) fn probe(self, x: f64) -> Probe {
        let sides = self.sides(Double::from);
        let written = sides.residual(&x.into()).high;
        if written.is_finite() {
            return (x, written);
        }
        let scaled = sides.scaled_residual(&x.into());
        let overflows = || scaled.factor.high.is_finite() && scaled.log().high > 0.0;
        match scaled.value().high {
            value if value.is_nan() && overflows() => (x, scaled.factor.high * f64::INFINITY),
            value => (x, value),
        }
    }

    /// The rounding in a probe: the bound for `f64`, less the bits that double-double is sure to add.
    pub(super) fn noise(self, x: f64) -> f64 {
        let sides = self.sides(Noisy::exact);
        let mut radius = sides.residual(&Noisy::exact(x)).radius;
        if !radius.is_finite() && !self.sides(Double::from).residual(&x.into()).high.is_finite() {
            radius = sides.scaled_residual(&Noisy::exact(x)).value().radius;
        }
        radius * power_of_two(-8)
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

    /// A `root` that is right to the last place, with one more step in double-double.
    pub fn sharpened(self, root: f64) -> Estimate {
        let Jet { slope, curvature, .. } = self.sides(Noisy::exact).jet(&Noisy::exact(root));
        let residual = self.sides(Bounded::exact).residual(&Bounded::exact(root));
        let step = -residual.value.high / slope.middle;
        let slope_error = slope.radius + (curvature.middle * step).abs();
        let doubt = (residual.radius + slope_error * step.abs()) / slope.middle.abs();
        let ulp = Float::F64.ulp(root);
        let (step, doubt) = if step.abs().max(doubt) <= ulp && !doubt.is_nan() {
            (step, doubt)
        } else {
            (0.0, ulp)
        };
        let rising = Some(slope.middle)
            .filter(|slope| slope.is_finite())
            .unwrap_or_else(|| self.jet(root).slope)
            >= 0.0;
        Estimate { root: Double::from(root) + step, doubt, ..Estimate::direct(root, rising) }
    }

    /// The given side in double-double, however its terms cancel or overflow. It is right to well
    /// past a double's last place.
    pub fn wide_given(self) -> Bounded {
        let given = self.sides(Bounded::exact).given(&Bounded::exact(0.0));
        if given.radius <= Float::F64.ulp(given.value.high) / 16.0 {
            return given;
        }
        let value = Double::from(&self.written().given_to(106));
        Bounded { value, radius: value.high.abs() * power_of_two(-104) }
    }

    pub fn written(self) -> Written<'a> {
        let Self { equation, parameters, given, symbols } = self;
        let parameters = parameters.iter().copied().map(real).collect();
        Written { equation, given: real(given), parameters, symbols }
    }

    /// The residual in high precision, which neither cancels nor overflows on the way.
    pub fn fine_residual(self, x: f64) -> Real {
        self.written().residual(&real(x))
    }

    /// Whether huge or tiny parts may have made `written` a poor enclosure over `stretch`.
    fn is_extreme(self, stretch: Interval, written: Image) -> bool {
        let is_steep = |part: &Expr| match part.kind() {
            ExprKind::Call(Function::Exp | Function::Sinh | Function::Cosh, _) => true,
            ExprKind::Power(_, exponent) => to_f64(exponent).abs() > LOW_POWER,
            _ => false,
        };
        let is_far = stretch.magnitude() > ORDINARY.end;
        // Beside a pole the values are infinite however they are computed.
        let has_pole = written.regularity >= Regularity::Broken;
        is_far
            || !has_pole && !ORDINARY.contains(&written.values.magnitude())
            || self.equation.right_side().parts().any(is_steep)
    }

    /// The residual's values over `stretch`. Those that underflow are given as the least double.
    pub(super) fn enclose(self, stretch: Interval) -> Image {
        let (sides, x) = (self.sides(Image::of), Image::of(stretch));
        let written = sides.residual(&x);
        let is_clear = !written.can_vanish() && written.regularity != Regularity::Broken;
        if is_clear || !self.is_extreme(stretch, written) {
            return written;
        }
        let scaled = sides.scaled_residual(&x);
        let mut image = written.meet(scaled.value());
        let Interval { low, high } = &mut image.values;
        if scaled.factor.values.low > 0.0 {
            *low = low.max(0f64.next_up());
        } else if scaled.factor.values.high < 0.0 {
            *high = high.min(0f64.next_down());
        }
        image
    }

    /// The values of the residual and its derivatives over `stretch`.
    pub(super) fn enclose_jet(self, stretch: Interval) -> Jet<Image> {
        let (sides, x) = (self.sides(Image::of), Image::of(stretch));
        let written = sides.jet(&x);
        if !self.is_extreme(stretch, written.value) {
            return written;
        }
        let scaled = sides.scaled_jet(&x);
        Jet {
            value: written.value.meet(scaled.value),
            slope: written.slope.meet(scaled.slope),
            curvature: written.curvature.meet(scaled.curvature),
            third: written.third.meet(scaled.third),
        }
    }

    pub(super) fn regularity(self, stretch: Interval) -> Regularity {
        match self.sides(Image::of).residual(&Image::of(stretch)).regularity {
            Regularity::Continuous => Regularity::Continuous,
            _ => self.enclose(stretch).regularity,
        }
    }

    /// Whether a pole or a jump may lie in `stretch`.
    pub fn may_break(self, stretch: Interval) -> bool {
        self.regularity(stretch) >= Regularity::Broken
    }

    /// Whether the residual may vanish within `reach` of `x`, where no pole or jump lies.
    pub fn may_hold_root(self, x: f64, reach: f64) -> bool {
        let near = self.enclose(floats_about(x) + Interval::within(reach));
        // Beside a pole or a jump the enclosure holds zero whatever the residual is.
        near.regularity < Regularity::Broken && near.can_vanish()
    }
}

/// `x` and two floats to each side.
pub(in crate::oracle::solve) fn floats_about(x: f64) -> Interval {
    Interval::within(2.0 * Float::F64.ulp(x)) + x
}
