//! The arithmetic that an expression can be evaluated in.

use std::fmt;

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::libm::Libm;
use super::{integer, ratio, to_f64};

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
    /// Arc sine.
    Asin,
    /// Arc cosine.
    Acos,
    /// Inverse hyperbolic sine.
    Asinh,
    /// Inverse hyperbolic cosine.
    Acosh,
    /// Inverse hyperbolic tangent.
    Atanh,
    /// The real cube root, which unlike the power 1/3 is defined below zero.
    Cbrt,
}

/// The derivative of an inverse circular or hyperbolic function: ±q^`exponent`, for a quadratic q.
pub(crate) struct InverseRate {
    pub is_negative: bool,
    /// -1 or -1/2.
    pub exponent: BigRational,
    pub quadratic: Quadratic,
}

#[derive(Clone, Copy)]
pub(crate) enum Quadratic {
    OnePlusSquare,
    OneLessSquare,
    SquareLessOne,
}

impl Quadratic {
    /// The value at `x`. A difference of squares is taken in factors, which do not cancel.
    pub fn at<T: Scalar>(self, x: &T) -> T {
        let one = x.constant(&integer(1));
        match self {
            Self::OnePlusSquare => one.plus(&x.times(x)),
            Self::OneLessSquare => one.plus(&x.negated()).times(&one.plus(x)),
            Self::SquareLessOne => x.plus(&one.negated()).times(&one.plus(x)),
        }
    }

    /// The coefficient of x².
    pub fn leading(self) -> BigRational {
        integer(if matches!(self, Self::OneLessSquare) { -1 } else { 1 })
    }
}

impl Function {
    /// Whether this is a circular or hyperbolic sine or cosine.
    pub fn is_trigonometric(self) -> bool {
        matches!(self, Self::Sin | Self::Cos | Self::Sinh | Self::Cosh)
    }

    /// Whether f(-x) = -f(x).
    pub fn is_odd(self) -> bool {
        use Function::{Asin, Asinh, Atan, Atanh, Cbrt, Sin, Sinh};
        matches!(self, Sin | Sinh | Asin | Asinh | Atan | Atanh | Cbrt)
    }

    /// The derivative, if this is an inverse circular or hyperbolic function.
    pub fn inverse_rate(self) -> Option<InverseRate> {
        let (quadratic, halves) = match self {
            Self::Atan => (Quadratic::OnePlusSquare, -2),
            Self::Atanh => (Quadratic::OneLessSquare, -2),
            Self::Asin | Self::Acos => (Quadratic::OneLessSquare, -1),
            Self::Asinh => (Quadratic::OnePlusSquare, -1),
            Self::Acosh => (Quadratic::SquareLessOne, -1),
            _ => return None,
        };
        Some(InverseRate { is_negative: self == Self::Acos, exponent: ratio(halves, 2), quadratic })
    }
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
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

    /// Unlike a product, an interval's square is known not to be negative.
    fn squared(&self) -> Self {
        self.times(self)
    }
}

/// The arithmetic of [`Scalar`] for a type that has the operators: on references, or with `*` on copies.
macro_rules! by_operators {
    ($($copy:tt)?) => {
        fn plus(&self, other: &Self) -> Self {
            $($copy)? self + $($copy)? other
        }

        fn times(&self, other: &Self) -> Self {
            $($copy)? self * $($copy)? other
        }

        fn over(&self, other: &Self) -> Self {
            $($copy)? self / $($copy)? other
        }

        fn negated(&self) -> Self {
            -$($copy)? self
        }
    };
}
pub(crate) use by_operators;

impl Scalar for f64 {
    fn constant(&self, value: &BigRational) -> Self {
        to_f64(value)
    }

    fn constant_pi(&self) -> Self {
        std::f64::consts::PI
    }

    by_operators!();

    fn power(&self, exponent: &BigRational) -> Self {
        match exponent.numer().to_i32() {
            Some(power) if exponent.is_integer() => self.libm_powi(power),
            _ => self.libm_powf(to_f64(exponent)),
        }
    }

    fn apply(&self, function: Function) -> Self {
        match function {
            Function::Sin => self.libm_sin(),
            Function::Cos => self.libm_cos(),
            Function::Sinh => self.libm_sinh(),
            Function::Cosh => self.libm_cosh(),
            Function::Exp => self.libm_exp(),
            Function::Log => self.libm_ln(),
            Function::Atan => self.libm_atan(),
            Function::Asin => self.libm_asin(),
            Function::Acos => self.libm_acos(),
            Function::Cbrt => self.libm_cbrt(),
            // The standard library's forms of these three cancel near ±1, or overflow.
            Function::Asinh => {
                let size = self.abs();
                log_of_sum(size, size * (size / (1.0 + size.libm_hypot(1.0)))).copysign(*self)
            }
            Function::Acosh => log_of_sum(self - 1.0, (self - 1.0).sqrt() * (self + 1.0).sqrt()),
            Function::Atanh => {
                let size = self.abs();
                (0.5 * (2.0 * size / (1.0 - size)).libm_ln_1p()).copysign(*self)
            }
        }
    }
}

/// ln(1 + a + b), where b is a itself to within rounding once a is huge.
fn log_of_sum(a: f64, b: f64) -> f64 {
    if a > 1e17 { a.libm_ln() + std::f64::consts::LN_2 } else { (a + b).libm_ln_1p() }
}
