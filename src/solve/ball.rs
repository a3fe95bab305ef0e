//! Ball arithmetic: a value with a bound on its error.
//!
//! A typed equation may cancel anywhere. Evaluating it on balls says how many bits of the residual
//! are real, and so whether its sign can be believed.

use num_rational::BigRational;
use num_traits::One;

use crate::number::{Function, Real, Scalar};

/// A floating-point type.
pub(super) trait Rounded: Scalar + PartialOrd {
    /// `value`, with the precision of `self`.
    fn number(&self, value: f64) -> Self;
    fn magnitude(&self) -> Self;
    /// A bound on the error of the one rounding that gave `self`.
    fn roundoff(&self) -> Self;
}

impl Rounded for f64 {
    fn number(&self, value: f64) -> Self {
        value
    }

    fn magnitude(&self) -> Self {
        self.abs()
    }

    fn roundoff(&self) -> Self {
        // The floor stands for underflow.
        (self.abs() * (0.5 * Self::EPSILON)).max(Self::MIN_POSITIVE)
    }
}

impl Rounded for Real {
    fn number(&self, value: f64) -> Self {
        Self::from_f64(value, self.precision())
    }

    fn magnitude(&self) -> Self {
        self.abs()
    }

    fn roundoff(&self) -> Self {
        self.abs() * self.number(2.0).powi(1 - self.precision() as i32)
    }
}

/// The numbers within `radius` of `middle`. A radius of NaN means that no bound is known.
#[derive(Clone, Debug)]
pub(super) struct Ball<T> {
    pub middle: T,
    pub radius: T,
}

impl<T: Rounded> Ball<T> {
    pub fn exact(middle: T) -> Self {
        Self { radius: middle.number(0.0), middle }
    }

    /// Whether every number inside has the sign of the middle. The margin covers the rounding of
    /// the radius itself.
    pub fn excludes_zero(&self) -> bool {
        self.middle.magnitude() > self.radius.times(&self.radius.number(1.001))
    }

    /// A result that carries the error `spread` from its operands and `roundings` of its own.
    fn rounded(middle: T, spread: &T, roundings: f64) -> Self {
        let radius = spread.plus(&middle.roundoff().times(&middle.number(roundings)));
        Self { middle, radius }
    }

    /// The least magnitude inside; NaN if zero is inside.
    fn least(&self) -> T {
        let least = self.middle.magnitude().plus(&self.radius.negated());
        if self.excludes_zero() { least } else { least.number(f64::NAN) }
    }

    fn is_exact(&self) -> bool {
        self.radius == self.radius.number(0.0)
    }
}

impl<T: Rounded> Scalar for Ball<T> {
    fn constant(&self, value: &BigRational) -> Self {
        let middle = self.middle.constant(value);
        if value.is_integer() && value.numer().bits() <= 53 {
            return Self::exact(middle);
        }
        Self::rounded(middle, &self.middle.number(0.0), 2.0)
    }

    fn constant_pi(&self) -> Self {
        Self::rounded(self.middle.constant_pi(), &self.middle.number(0.0), 2.0)
    }

    fn plus(&self, other: &Self) -> Self {
        Self::rounded(self.middle.plus(&other.middle), &self.radius.plus(&other.radius), 1.0)
    }

    fn times(&self, other: &Self) -> Self {
        let largest = other.middle.magnitude().plus(&other.radius);
        let spread =
            self.radius.times(&largest).plus(&other.radius.times(&self.middle.magnitude()));
        Self::rounded(self.middle.times(&other.middle), &spread, 1.0)
    }

    fn over(&self, other: &Self) -> Self {
        let middle = self.middle.over(&other.middle);
        let spread =
            self.radius.plus(&other.radius.times(&middle.magnitude())).over(&other.least());
        Self::rounded(middle, &spread, 1.0)
    }

    fn negated(&self) -> Self {
        Self { middle: self.middle.negated(), radius: self.radius.clone() }
    }

    fn power(&self, exponent: &BigRational) -> Self {
        let middle = self.middle.power(exponent);
        let factor = middle.constant(exponent).magnitude();
        let largest = self.middle.magnitude().plus(&self.radius);
        let spread = if self.is_exact() {
            self.radius.clone()
        } else {
            // The derivative is monotonic in the magnitude, so it is largest at one end.
            let end = if *exponent >= BigRational::one() { largest } else { self.least() };
            factor.times(&end.power(exponent)).times(&self.radius.over(&end))
        };
        // Repeated squaring rounds in proportion to the exponent, and exp(q ln x) to q ln x.
        let mut roundings = factor.plus(&factor.number(2.0));
        if !exponent.is_integer() && middle.magnitude() > middle.number(0.0) {
            let logarithm = middle.magnitude().apply(Function::Log).magnitude();
            roundings = roundings.plus(&logarithm.times(&factor.number(4.0)));
        }
        Self { radius: spread.plus(&middle.roundoff().times(&roundings)), middle }
    }

    fn apply(&self, function: Function) -> Self {
        let (radius, one) = (&self.radius, self.middle.number(1.0));
        if matches!(function, Function::Sin | Function::Cos) && *radius >= one {
            return Self { middle: one.number(0.0), radius: one };
        }
        let middle = self.middle.apply(function);
        let growth = || radius.times(&radius.apply(Function::Exp));
        let spread = match function {
            _ if self.is_exact() => radius.clone(),
            Function::Sin | Function::Cos | Function::Atan => radius.clone(),
            Function::Exp => middle.times(&growth()),
            Function::Sinh | Function::Cosh => middle.magnitude().plus(&one).times(&growth()),
            Function::Log => radius.over(&self.least()),
        };
        Self::rounded(middle, &spread, 4.0)
    }
}
