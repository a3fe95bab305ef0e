//! The size of an expression when its parameters and its unknown range over complex discs.
//!
//! A finite radius also shows that the expression is analytic there: a pole or a branch point
//! inside a disc makes the radius infinite.

use std::f64::consts::PI;

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use crate::number::{Function, Interval, Scalar, integer, ratio};

/// The numbers within `radius` of some real number in `center`. That number does not depend on
/// where in their discs the inputs are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Disc {
    pub center: Interval,
    pub radius: f64,
}

impl Disc {
    const ZERO: Self = Self { center: Interval::ZERO, radius: 0.0 };
    pub const ONE: Self = Self { center: Interval::ONE, radius: 0.0 };
    const PI: Self = Self { center: Interval { low: PI, high: PI.next_up() }, radius: 0.0 };
    const UNBOUNDED: Self = Self { center: Interval::WHOLE, radius: f64::INFINITY };

    fn new(center: Interval, radius: Interval) -> Self {
        Self { center, radius: radius.high }
    }

    pub fn magnitude(self) -> f64 {
        (self.center.abs() + self.radius).high
    }

    pub fn plus(self, other: Self) -> Self {
        Self::new(self.center + other.center, Interval::from(self.radius) + other.radius)
    }

    pub fn negated(self) -> Self {
        Self { center: -self.center, ..self }
    }

    pub fn times(self, other: Self) -> Self {
        let radius = Interval::from(self.magnitude()) * other.radius
            + Interval::from(other.center.magnitude()) * self.radius;
        Self::new(self.center * other.center, radius)
    }

    /// Bounds (c + w)^a - c^a by the binomial series with every term made positive.
    pub fn power(self, exponent: &BigRational) -> Self {
        let (Some(top), Some(degree)) =
            (exponent.numer().abs().to_u32(), exponent.denom().to_u32())
        else {
            return Self::UNBOUNDED;
        };
        let raise = |x: Interval| if degree == 1 { x.powi(top) } else { x.root(degree).powi(top) };
        if degree == 1 && !exponent.is_negative() {
            let size = Interval::from(self.center.magnitude());
            let growth = raise(size + self.radius) - raise(size);
            let radius = if self.radius == 0.0 { Interval::ZERO } else { growth };
            return Self::new(raise(self.center), radius);
        }
        let room = Interval::ONE - Interval::from(self.radius) / self.center.least_magnitude();
        if room.low <= 0.0 || (degree > 1 && self.center.low <= 0.0) {
            return Self::UNBOUNDED;
        }
        let center = raise(self.center);
        let center = if exponent.is_negative() { Interval::ONE / center } else { center };
        let is_root = exponent.is_positive() && top < degree;
        let growth =
            if is_root { Interval::ONE - raise(room) } else { Interval::ONE / raise(room) - 1.0 };
        Self::new(center, center.abs() * growth)
    }

    /// Bounds the change by the radius times the largest derivative on the disc.
    fn apply(self, function: Function) -> Self {
        let (center, radius) = (self.center, Interval::from(self.radius));
        let half = Self { center: 0.5.into(), radius: 0.0 };
        let falling = || self.negated().apply(Function::Exp);
        match function {
            Function::Cos if center == Interval::ZERO => {
                Self::new(Interval::ONE, radius.cosh() - 1.0)
            }
            Function::Cos => Self::new(Interval::within(1.0), radius * radius.cosh()),
            Function::Sin => {
                Self::new(Interval::within(center.magnitude().min(1.0)), radius * radius.cosh())
            }
            Function::Exp => Self::new(center.exp(), center.exp() * (radius.exp() - 1.0)),
            Function::Sinh => self.apply(Function::Exp).plus(falling().negated()).times(half),
            Function::Cosh => self.apply(Function::Exp).plus(falling()).times(half),
            Function::Log if center.low > self.radius => {
                let logarithm = (Interval::ONE - Interval::ONE / center).hull(center - 1.0);
                Self::new(logarithm, radius / (center - radius))
            }
            Function::Atan if self.radius < 1.0 => Self::new(
                Interval::within(center.magnitude().min(1.6)),
                radius / (Interval::ONE - radius * radius),
            ),
            // |1 + z²| = |z - i|·|z + i|, and |1 - z²| is at least the distance of |z|² from 1.
            Function::Asinh if self.radius < 1.0 => {
                let flattest = (center.powi(2).abs() + 1.0).root(2);
                self.odd_image(flattest, (Interval::ONE - radius * radius).root(2))
            }
            Function::Asin | Function::Atanh if self.magnitude() < 1.0 => {
                let room = |size: f64| Interval::ONE - Interval::from(size).powi(2);
                let run =
                    |size| if function == Function::Asin { room(size).root(2) } else { room(size) };
                self.odd_image(run(center.magnitude()), run(self.magnitude()))
            }
            Function::Acos => Self::PI.times(half).plus(self.apply(Function::Asin).negated()),
            Function::Acosh if (center - radius).low > 1.0 => {
                // y = acosh x lies between tanh y and sinh y.
                let sinh = |x: Interval| ((x - 1.0) * (x + 1.0)).root(2);
                let image = sinh(center).hull(sinh(center) / center);
                Self::new(image, radius / sinh(center - radius))
            }
            Function::Cbrt if center.high < 0.0 => self.negated().apply(function).negated(),
            Function::Cbrt => self.power(&ratio(1, 3)),
            _ => Self::UNBOUNDED,
        }
    }

    /// The image under an odd function whose slope is 1 at zero, goes steadily to 1/`run` at the
    /// center, and is at most 1/`least_run` in size on the disc.
    fn odd_image(self, run: Interval, least_run: Interval) -> Self {
        Self::new(self.center.hull(self.center / run), Interval::from(self.radius) / least_run)
    }
}

/// A value as `linear`·x + `rest`, so that the unknown x can be of any size and still cancel.
#[derive(Clone, Copy, Debug)]
pub(super) struct Form {
    pub linear: Disc,
    pub rest: Disc,
    /// Whether `linear` is free of x.
    pub is_steady: bool,
    /// Whether the whole value is free of x.
    is_free: bool,
    /// A tighter disc for 1/value than the value's own would give.
    reciprocal: Option<Disc>,
    x: Disc,
}

impl Form {
    /// The unknown, ranging over `x`.
    pub fn unknown(x: Disc) -> Self {
        let (linear, rest) = (Disc::ONE, Disc::ZERO);
        Self { linear, rest, is_steady: true, is_free: false, reciprocal: None, x }
    }

    pub fn parameter(&self, disc: Disc) -> Self {
        Self { is_free: true, ..self.with_value(disc) }
    }

    fn with_value(&self, rest: Disc) -> Self {
        Self { linear: Disc::ZERO, rest, is_steady: true, reciprocal: None, ..*self }
    }

    pub fn value(&self) -> Disc {
        self.linear.times(self.x).plus(self.rest)
    }
}

impl Scalar for Form {
    fn constant(&self, value: &BigRational) -> Self {
        self.parameter(Disc { center: value.into(), radius: 0.0 })
    }

    fn constant_pi(&self) -> Self {
        self.parameter(Disc::PI)
    }

    fn plus(&self, other: &Self) -> Self {
        Self {
            linear: self.linear.plus(other.linear),
            is_steady: self.is_steady && other.is_steady,
            is_free: self.is_free && other.is_free,
            ..self.with_value(self.rest.plus(other.rest))
        }
    }

    fn times(&self, other: &Self) -> Self {
        let linear = self.linear.times(other.value()).plus(self.rest.times(other.linear));
        let is_scaled = (self.is_free && other.is_steady) || (other.is_free && self.is_steady);
        Self {
            linear,
            is_steady: is_scaled || linear == Disc::ZERO,
            is_free: self.is_free && other.is_free,
            ..self.with_value(self.rest.times(other.rest))
        }
    }

    fn over(&self, other: &Self) -> Self {
        let reciprocal = other.reciprocal.unwrap_or_else(|| other.value().power(&integer(-1)));
        self.times(&other.with_value(reciprocal))
    }

    fn negated(&self) -> Self {
        Self { linear: self.linear.negated(), rest: self.rest.negated(), reciprocal: None, ..*self }
    }

    fn power(&self, exponent: &BigRational) -> Self {
        let base = self.value();
        Self { reciprocal: Some(base.power(&-exponent)), ..self.with_value(base.power(exponent)) }
    }

    fn apply(&self, function: Function) -> Self {
        let argument = self.value();
        let turns = matches!(function, Function::Sin | Function::Cos)
            && self.linear.center != Interval::ZERO;
        // Within r of the real axis, a sine or cosine is at most cosh r.
        let wave = || Disc::new(Interval::ZERO, Interval::from(argument.radius).cosh());
        self.with_value(if turns { wave() } else { argument.apply(function) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Expr;
    use crate::number::factorial;

    /// On a disc about a real point, the change is the sum of the Taylor terms there. One of these
    /// alone is below the radius by Cauchy's estimate, and a change along the real axis is too.
    #[test]
    fn a_disc_holds_the_image_under_an_inverse_function() {
        let cases = [
            ("asin(x)", -0.6, 0.35),
            ("acos(x)", 0.2, 0.7),
            ("atanh(x)", 0.5, 0.45),
            ("asinh(x)", 0.1, 0.95),
            ("asinh(x)", -7.0, 0.5),
            ("acosh(x)", 1.5, 0.45),
            ("cbrt(x)", -2.0, 1.9),
        ];
        for (text, center, radius) in cases {
            let mut expr: Expr = text.parse().unwrap();
            let over = |radius| {
                let x = Form::unknown(Disc { center: f64::into(center), radius });
                expr.evaluate(&x, &|_| x).value()
            };
            let (image, at) = (over(radius), |expr: &Expr, x: f64| expr.evaluate(&x, &|_| x));
            assert!(image.center.contains(at(&expr, center)) && image.radius < 10.0, "{text}");
            assert_eq!(over(radius + 0.51).radius, f64::INFINITY, "{text}");
            for end in [center - radius, center + radius] {
                assert!((at(&expr, end) - at(&expr, center)).abs() <= image.radius, "{text}");
            }
            for order in 1..=4 {
                expr = expr.derivative("x");
                let term = at(&expr, center) / factorial(order).to_f64().unwrap();
                assert!(term.abs() * radius.powi(order as i32) <= image.radius, "{text}");
            }
        }
    }
}
