//! Intervals that also know whether the function was continuous on the way to them.
//!
//! A change of sign shows a root only where the residual is continuous. Evaluating an equation over
//! a stretch of the unknown in this arithmetic tells both what values it can take there, and
//! whether a pole, a jump or the edge of its domain may lie inside.

use std::f64::consts::PI;

use num_rational::BigRational;
use num_traits::ToPrimitive;

use crate::number::{Function, Interval, Libm, Scalar, to_f64};

/// What is known of a function over a stretch, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Regularity {
    Continuous,
    /// Continuous where it is defined, which may not be everywhere.
    Partial,
    /// It may have a pole or a jump.
    Broken,
    /// It is defined nowhere.
    Undefined,
}

use Regularity::{Broken, Continuous, Partial, Undefined};

/// Holds every value that a function takes where it is defined.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Image {
    pub values: Interval,
    pub regularity: Regularity,
}

impl Image {
    pub fn of(values: impl Into<Interval>) -> Self {
        Self { values: values.into(), regularity: Continuous }
    }

    pub fn can_vanish(self) -> bool {
        self.regularity != Undefined && self.values.contains(0.0)
    }

    /// What this and another enclosure of the same function show together.
    pub fn meet(self, other: Self) -> Self {
        let (a, b) = (self.values, other.values);
        let regularity = match self.regularity.max(other.regularity) {
            Undefined => Undefined,
            _ => self.regularity.min(other.regularity),
        };
        Self { values: Interval::new(a.low.max(b.low), a.high.min(b.high)), regularity }
    }

    /// This image of a function that is not zero on `argument`, but may have underflowed.
    fn past_underflow(self, argument: Interval) -> Self {
        let has_underflowed = self.values == Interval::ZERO && argument != Interval::ZERO;
        let values = if has_underflowed { Interval::new(0.0, 0f64.next_up()) } else { self.values };
        Self { values, ..self }
    }

    fn then(self, values: Interval, regularity: Regularity) -> Self {
        Self { values, regularity: self.regularity.max(regularity) }
    }

    /// The part from `low` to `high`, outside which the next function is undefined.
    fn clipped(self, low: f64, high: f64) -> Self {
        let kept = Interval::new(self.values.low.max(low), self.values.high.min(high));
        match self.values {
            values if values.high < low || values.low > high => self.then(values, Undefined),
            values => self.then(kept, if kept == values { Continuous } else { Partial }),
        }
    }

    /// The image under a library function that only rises or only falls.
    fn monotonic(self, function: impl Fn(f64) -> f64) -> Self {
        let Interval { low, high } = self.values;
        self.then(around(function(low), 4.0).hull(around(function(high), 4.0)), Continuous)
    }

    fn magnitude(self) -> Self {
        self.then(self.values.abs(), Continuous)
    }

    fn reciprocal(self) -> Self {
        let inverse = |end: f64| Interval::ONE / end;
        match (self.values.low, self.values.high) {
            _ if !self.values.contains(0.0) => self.then(Interval::ONE / self.values, Continuous),
            (0.0, 0.0) => self.then(Interval::WHOLE, Undefined),
            (0.0, high) => self.then(Interval::new(inverse(high).low, f64::INFINITY), Broken),
            (low, 0.0) => self.then(Interval::new(f64::NEG_INFINITY, inverse(low).high), Broken),
            _ => self.then(Interval::WHOLE, Broken),
        }
    }
}

/// Holds the true value of a library function that is within `ulps` of `value`. A zero stays a point,
/// so that sin 0 is known to be zero.
fn around(value: f64, ulps: f64) -> Interval {
    if value == 0.0 {
        return Interval::ZERO;
    }
    let slack = value.abs().min(f64::MAX) * (ulps * f64::EPSILON);
    Interval::new((value - slack).next_down(), (value + slack).next_up())
}

/// The image under a sine or cosine, which `wave` gives with its derivative.
fn oscillating(Interval { low, high }: Interval, wave: fn(f64) -> (f64, f64)) -> Interval {
    let middle = low.midpoint(high);
    if high - low < 3.0 {
        // In less than half a period there is at most one turn.
        let ((first, rise), (last, fall)) = (wave(low), wave(high));
        let ends = around(first, 4.0).hull(around(last, 4.0));
        Interval::new(
            if rise < 0.0 && fall > 0.0 { -1.0 } else { ends.low.max(-1.0) },
            if rise > 0.0 && fall < 0.0 { 1.0 } else { ends.high.min(1.0) },
        )
    } else if high - low < 2.0 * PI && low < middle && middle < high {
        let [left, right] = [(low, middle), (middle, high)].map(|(a, b)| Interval::new(a, b));
        oscillating(left, wave).hull(oscillating(right, wave))
    } else {
        Interval::within(1.0)
    }
}

impl Scalar for Image {
    fn constant(&self, value: &BigRational) -> Self {
        Self::of(value)
    }

    fn constant_pi(&self) -> Self {
        Self::of(Interval::new(PI, PI.next_up()))
    }

    fn plus(&self, other: &Self) -> Self {
        self.then(self.values + other.values, other.regularity)
    }

    fn times(&self, other: &Self) -> Self {
        self.then(self.values * other.values, other.regularity)
    }

    fn over(&self, other: &Self) -> Self {
        if other.values.contains(0.0) {
            self.times(&other.reciprocal())
        } else {
            self.then(self.values / other.values, other.regularity)
        }
    }

    fn negated(&self) -> Self {
        self.then(-self.values, Continuous)
    }

    fn power(&self, exponent: &BigRational) -> Self {
        let size = to_f64(exponent).abs();
        let raised = match size.to_u32().filter(|_| exponent.is_integer()) {
            Some(even) if even % 2 == 0 => self.then(self.values.powi(even).abs(), Continuous),
            Some(odd) => {
                let [low, high] = [self.values.low, self.values.high].map(Interval::from);
                self.then(low.powi(odd).hull(high.powi(odd)), Continuous)
            }
            None => {
                let base = self.clipped(0.0, f64::INFINITY);
                // The rounding of the exponent is magnified by the logarithm of the result.
                let of =
                    |x: f64| around(x.libm_powf(size), 4.0 + (size * x.libm_ln()).abs().min(750.0));
                let values = of(base.values.low).hull(of(base.values.high)).abs();
                base.then(values, Continuous).past_underflow(base.values)
            }
        };
        if to_f64(exponent) < 0.0 { raised.reciprocal() } else { raised }
    }

    fn apply(&self, function: Function) -> Self {
        let library = |x: f64| x.apply(function);
        match function {
            Function::Sin => self.then(oscillating(self.values, f64::libm_sin_cos), Continuous),
            Function::Cos => {
                self.then(oscillating(self.values, |x| (x.libm_cos(), -x.libm_sin())), Continuous)
            }
            Function::Sinh | Function::Atan | Function::Asinh | Function::Cbrt => {
                self.monotonic(library)
            }
            Function::Asin | Function::Acos => self.clipped(-1.0, 1.0).monotonic(library),
            Function::Acosh => self.clipped(1.0, f64::INFINITY).monotonic(library),
            Function::Atanh => {
                let image = self.clipped(-1.0, 1.0).monotonic(library);
                image.then(
                    image.values,
                    if self.values.magnitude() >= 1.0 { Broken } else { Continuous },
                )
            }
            Function::Cosh => self.magnitude().monotonic(library),
            Function::Exp => self.monotonic(library).magnitude().past_underflow(self.values),
            Function::Log => {
                let argument = self.clipped(0.0, f64::INFINITY);
                let image = argument.monotonic(library);
                image.then(image.values, if argument.can_vanish() { Broken } else { Continuous })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Expr;
    use crate::number::Real;

    fn over(text: &str, low: f64, high: f64) -> (Expr, Image) {
        let (expr, x) = (text.parse::<Expr>().unwrap(), Image::of(Interval::new(low, high)));
        let enclosure = expr.evaluate(&x, &|_| x);
        (expr, enclosure)
    }

    #[test]
    fn holds_the_high_precision_values() {
        let texts = "sin(x) cos(3*x) tan(x) cosh(x) sinh(x) exp(-x) log(x) atan(1/x) x^(-2/3) x^3 \
            asin(x) acos(x/2) asinh(x) acosh(x) atanh(x/3) cbrt(x)";
        for (text, step) in itertools::iproduct!(texts.split(' '), 0..40) {
            let (low, width) = (f64::from(step) / 3.0 - 6.0, 1.3f64.powi(step % 13 - 5));
            let (expr, Image { values, regularity }) = over(text, low, low + width);
            for eighths in 0..=8 {
                let x = Real::from_f64(low + width * f64::from(eighths) / 8.0, 100);
                let value = expr.evaluate(&x, &|_| x.clone()).to_f64();
                let held = values.contains(value) && regularity != Undefined;
                assert!(if value.is_finite() { held } else { regularity != Continuous }, "{text}");
            }
        }
    }

    #[test]
    fn knows_poles_jumps_and_edges() {
        let cases = [
            ("tan(x)", 0.0, 1.5, Continuous),
            ("tan(x)", 0.0, 1.6, Broken),
            ("atan(1/x)", -1.0, 1.0, Broken),
            ("sqrt(x)", -1.0, 1.0, Partial),
            ("log(x)", -2.0, -1.0, Undefined),
        ];
        for (text, low, high, expected) in cases {
            assert_eq!(over(text, low, high).1.regularity, expected, "{text}");
        }
    }
}
