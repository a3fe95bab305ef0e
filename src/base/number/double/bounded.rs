//! A double-double with a running bound on its error.
//!
//! Errors spread as they do in `Noisy`, but the roundings are double-double's own: a sum keeps far
//! more bits than a function. So the sine of an angle many revolutions out is known to be right.

use num_rational::BigRational;

use super::Double;
use crate::number::noisy::Spreading;
use crate::number::{Function, Libm, Scalar, power_of_two, to_f64};

const ARITHMETIC_ROUNDING: f64 = power_of_two(-102);
const FUNCTION_ROUNDING: f64 = power_of_two(-61);

/// The numbers within `radius` of `value`. A radius of NaN means that no bound is known.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounded {
    pub value: Double,
    pub radius: f64,
}

impl Bounded {
    pub fn exact(value: f64) -> Self {
        Self { value: value.into(), radius: 0.0 }
    }

    fn spreading(self) -> Spreading<false> {
        Spreading { middle: self.value.high, radius: self.radius }
    }

    /// A result with the error `spread` from its operands, and the relative `rounding` of its own.
    fn rounded(value: Double, spread: f64, rounding: f64) -> Self {
        // The floor stands for underflow.
        Self { value, radius: spread + (value.high.abs() * rounding).max(f64::MIN_POSITIVE) }
    }
}

impl Scalar for Bounded {
    fn constant(&self, value: &BigRational) -> Self {
        let is_exact = value.is_integer() && value.numer().bits() <= 53;
        let value = self.value.constant(value);
        if is_exact {
            Self::exact(value.high)
        } else {
            Self::rounded(value, 0.0, ARITHMETIC_ROUNDING)
        }
    }

    fn constant_pi(&self) -> Self {
        Self::rounded(self.value.constant_pi(), 0.0, ARITHMETIC_ROUNDING)
    }

    fn plus(&self, other: &Self) -> Self {
        Self::rounded(self.value + other.value, self.radius + other.radius, ARITHMETIC_ROUNDING)
    }

    fn times(&self, other: &Self) -> Self {
        let spread = self.spreading().times(&other.spreading()).radius;
        Self::rounded(self.value * other.value, spread, ARITHMETIC_ROUNDING)
    }

    fn over(&self, other: &Self) -> Self {
        let spread = self.spreading().over(&other.spreading()).radius;
        Self::rounded(self.value / other.value, spread, 2.0 * ARITHMETIC_ROUNDING)
    }

    fn negated(&self) -> Self {
        Self { value: -self.value, ..*self }
    }

    fn power(&self, exponent: &BigRational) -> Self {
        let (value, factor) = (self.value.power(exponent), to_f64(exponent).abs());
        // Repeated squaring rounds in proportion to the exponent, and exp(q ln x) to q ln x.
        let rounding = match exponent.is_integer() {
            true => (factor + 2.0) * ARITHMETIC_ROUNDING,
            false => (1.0 + value.high.libm_ln().abs().min(750.0)) * FUNCTION_ROUNDING,
        };
        Self::rounded(value, self.spreading().power(exponent).radius, rounding)
    }

    fn apply(&self, function: Function) -> Self {
        let Double { high, low } = self.value;
        let mut argument = self.spreading();
        // Taking whole turns from an angle rounds it, and a huge one loses its low part.
        argument.radius += high.abs() * ARITHMETIC_ROUNDING;
        let is_huge = high.abs() > Double::LARGEST_ANGLE;
        if is_huge && matches!(function, Function::Sin | Function::Cos) {
            argument.radius += low.abs() + f64::EPSILON;
        }
        Self::rounded(
            self.value.apply(function),
            argument.apply(function).radius,
            FUNCTION_ROUNDING,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Expr;
    use crate::number::Real;

    #[test]
    fn the_bound_holds_and_is_near_double_doubles_precision() {
        let texts = "sin(x*1000/3) cos(x+pi) (x+1e20-1e20)^2 log(1+x/1e9) exp(x/3)/(1+x)^3 \
            sqrt(x/3)*(x/7)^(2/3) atan(x)-asinh(x) tan(x*1e17/3)";
        for (text, x) in itertools::iproduct!(texts.split(' '), [1e-9, 0.3, 1.5, 3.1, 600.0]) {
            let (expr, fine) = (text.parse::<Expr>().unwrap(), Real::from_f64(x, 400));
            let Bounded { value, radius } =
                expr.evaluate(&Bounded::exact(x), &|_| Bounded::exact(x));
            let miss = expr.evaluate(&fine, &|_| fine.clone()) - value.high - value.low;
            assert!(miss.abs().to_f64() <= radius || radius.is_nan(), "{text} at {x}");
            assert!(!text.starts_with("sin") || radius < 1e-18, "{text} at {x}");
        }
    }
}
