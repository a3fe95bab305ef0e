//! The arithmetic that an expression can be evaluated in.

use std::fmt;

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::to_f64;

/// A function of one argument. A square root is a power.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Function {
    /// Sine.
    Sin,
    /// Cosine.
    Cos,
    /// Hyperbolic sine.
    Sinh,
    /// Hyperbolic cosine.
    Cosh,
    /// Exponential.
    Exp,
    /// Natural logarithm.
    Log,
    /// Arc tangent.
    Atan,
}

impl Function {
    /// Whether this is a circular or hyperbolic sine or cosine.
    pub fn is_trigonometric(self) -> bool {
        matches!(self, Self::Sin | Self::Cos | Self::Sinh | Self::Cosh)
    }
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Sinh => "sinh",
            Self::Cosh => "cosh",
            Self::Exp => "exp",
            Self::Log => "log",
            Self::Atan => "atan",
        })
    }
}

/// A number-like value. No operation fails: an undefined result is that type's NaN.
pub(crate) trait Scalar: Clone {
    /// `value`, with the precision or other setting of `self`.
    fn constant(&self, value: &BigRational) -> Self;
    /// π, with the precision or other setting of `self`.
    fn constant_pi(&self) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    fn power(&self, exponent: &BigRational) -> Self;
    fn apply(&self, function: Function) -> Self;
}

impl Scalar for f64 {
    fn constant(&self, value: &BigRational) -> Self {
        to_f64(value)
    }

    fn constant_pi(&self) -> Self {
        std::f64::consts::PI
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn over(&self, other: &Self) -> Self {
        self / other
    }

    fn negated(&self) -> Self {
        -self
    }

    fn power(&self, exponent: &BigRational) -> Self {
        match exponent.numer().to_i32() {
            Some(power) if exponent.is_integer() => self.powi(power),
            _ => self.powf(to_f64(exponent)),
        }
    }

    fn apply(&self, function: Function) -> Self {
        match function {
            Function::Sin => self.sin(),
            Function::Cos => self.cos(),
            Function::Sinh => self.sinh(),
            Function::Cosh => self.cosh(),
            Function::Exp => self.exp(),
            Function::Log => self.ln(),
            Function::Atan => self.atan(),
        }
    }
}
