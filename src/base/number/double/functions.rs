//! The elementary functions in double-double, good to 62 bits.

use std::f64::consts;

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::Double;
use super::tails::{sine_tail, sinh_tail};
use crate::number::{
    Function, Libm, Quadratic, Scalar, by_operators, excess, power_of_two, to_f64,
};

impl Double {
    /// Past this, a sine or cosine is that of the high part, to a double's precision.
    pub(super) const LARGEST_ANGLE: f64 = power_of_two(50);
    const LN_2: Self = Self { high: consts::LN_2, low: 2.319_046_813_846_299_6e-17 };

    /// The sine of `self` plus `quarters` right angles.
    fn shifted_sin(self, quarters: f64) -> Self {
        let half_turn = Self::TAU * 0.5;
        let turns = (self.high / consts::PI + 0.5 * quarters).round();
        let rest = self - half_turn * (turns - 0.5 * quarters);
        let sin = -sine_tail(rest.high) + rest.high + rest.low * rest.high.libm_cos();
        if turns % 2.0 == 0.0 { sin } else { -sin }
    }

    /// sinh and cosh, for a magnitude below 4.
    fn small_sinh_cosh(self) -> (Self, Self) {
        let sinh = |x: Self| sinh_tail(x.high) + x.high + x.low * x.high.libm_cosh();
        let half = sinh(self * 0.5);
        (sinh(self), half * half * 2.0 + 1.0)
    }

    /// e to this power, times 2 to the power `shift`.
    fn shifted_exp(self, shift: i64) -> Self {
        let doublings = (self.high / consts::LN_2).round();
        let (sinh, cosh) = (self - Self::LN_2 * doublings).small_sinh_cosh();
        let power = doublings as i64 + shift;
        (sinh + cosh) * power_of_two(power / 2) * power_of_two(power - power / 2)
    }

    /// The angle, from -π/2 to π/2, whose tangent is `self` over `run`.
    fn angle_over(self, run: Self) -> Self {
        if run.high == 0.0 {
            return Self::TAU * 0.25f64.copysign(self.high);
        }
        (self / run).apply(Function::Atan)
    }
}

impl Scalar for Double {
    fn constant(&self, value: &BigRational) -> Self {
        match (value.numer().to_i32(), value.denom().to_i32()) {
            (Some(numerator), Some(denominator)) => {
                Self::from(f64::from(numerator)) / f64::from(denominator)
            }
            _ => match to_f64(value) {
                high if high.is_finite() => Self { high, low: to_f64(&excess(value, high)) },
                overflow => overflow.into(),
            },
        }
    }

    fn constant_pi(&self) -> Self {
        Self::TAU * 0.5
    }

    by_operators!(*);

    fn power(&self, exponent: &BigRational) -> Self {
        let Some(power) = exponent.numer().to_i32().filter(|_| exponent.is_integer()) else {
            if self.high == 0.0 {
                return self.high.power(exponent).into();
            } else if self.high > 1e-200 && to_f64(exponent) == 0.5 {
                return self.sqrt();
            }
            return (self.apply(Function::Log) * self.constant(exponent)).apply(Function::Exp);
        };
        let product = self.powi(power.unsigned_abs());
        if power < 0 { Self::from(1.0) / product } else { product }
    }

    fn apply(&self, function: Function) -> Self {
        let (x, size) = (*self, self.high.abs());
        let rough = x.high.apply(function);
        let cosine = || Quadratic::OneLessSquare.at(&x).sqrt();
        match function {
            // These come first, since the low part may decide on which side of ±1 they are.
            Function::Asin => x.angle_over(cosine()),
            Function::Acos => (-x + 1.0).sqrt().angle_over((x + 1.0).sqrt()) * 2.0,
            Function::Atanh if cosine().high > 0.0 => (x / cosine()).apply(Function::Asinh),
            Function::Atanh => (rough + 0.0 * cosine().high).into(),
            _ if !rough.is_finite() => rough.into(),
            Function::Sin | Function::Cos if size > Self::LARGEST_ANGLE => rough.into(),
            Function::Exp if rough == 0.0 => rough.into(),
            Function::Sin => x.shifted_sin(0.0),
            Function::Cos => x.shifted_sin(1.0),
            Function::Exp => x.shifted_exp(0),
            Function::Sinh if size < 2.0 => x.small_sinh_cosh().0,
            Function::Sinh => x.shifted_exp(-1) - (-x).shifted_exp(-1),
            Function::Cosh => x.shifted_exp(-1) + (-x).shifted_exp(-1),
            // The inverse functions take one Newton step from the `f64` value.
            Function::Log => {
                let power = Self::from(rough).shifted_exp(0);
                (x - power) / power + rough
            }
            Function::Atan => {
                let [sin, cos] = [0.0, 1.0].map(|quarters| Self::from(rough).shifted_sin(quarters));
                (x * cos - sin) / (cos + x * sin) + rough
            }
            Function::Asinh | Function::Acosh if size > 1e17 => {
                ((x * rough.signum() * 0.5).apply(Function::Log) + Self::LN_2 * 2.0)
                    * rough.signum()
            }
            Function::Asinh => {
                (x - Self::from(rough).apply(Function::Sinh)) / rough.libm_cosh() + rough
            }
            Function::Acosh => Quadratic::SquareLessOne.at(&x).sqrt().apply(Function::Asinh),
            Function::Cbrt if rough == 0.0 => x,
            Function::Cbrt if size > 1e308 => (x * 0.125).apply(function) * 2.0,
            Function::Cbrt => (x / rough / rough - rough) / 3.0 + rough,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inverse_functions_are_right_to_their_edges() {
        use Function::{Acos, Acosh, Asin, Asinh, Atanh, Cbrt};
        let real = |x: Double| crate::number::Real::from_f64(x.high, 300) + x.low;
        let near_one =
            [-1e-25, -1e-16, -1e-9, 0.0, 1e-25, 3e-16, 1e-9].map(|x| Double::from(1.0) + x);
        let others = [0.0, 1e-280, 1e-9, 0.3, 0.8, 7.0, 1e16, 2e17, f64::MAX].map(Double::from);
        let sizes = near_one.into_iter().chain(others);
        for (function, x) in itertools::iproduct!(
            [Asin, Acos, Asinh, Acosh, Atanh, Cbrt],
            sizes.flat_map(|x| [x, -x])
        ) {
            let narrow = (x.high.into(), x.high.apply(function).into(), -51);
            for (x, found, bits) in [(x, x.apply(function), -61), narrow] {
                let (expected, found) = (real(x).apply(function), real(found));
                let is_close = (&found - &expected).abs() <= expected.abs() * power_of_two(bits);
                assert!(is_close || (found.is_nan() && expected.is_nan()), "{function} of {x:?}");
            }
        }
    }

    #[test]
    fn functions_have_sixty_two_bits() {
        use Function::{Atan, Cos, Cosh, Exp, Log, Sin, Sinh};
        let real = |x: Double| crate::number::Real::from_f64(x.high, 200) + x.low;
        for function in [Sin, Cos, Sinh, Cosh, Exp, Log, Atan] {
            for numerator in [1e-9, 0.4, 3.0001, 4.7, 5.9, 9.42, 100.0, 2000.0] {
                let x = Double::from(numerator) / 3.0;
                let expected = real(x).apply(function);
                let error = ((real(x.apply(function)) - &expected) / &expected).to_f64();
                assert!(
                    error.abs() < power_of_two(-62),
                    "{function} of {numerator}/3 is off by {error}"
                );
            }
        }
    }
}
