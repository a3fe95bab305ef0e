//! Binary floats of any precision that never panic: an undefined result is NaN.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_float::FBig;
use dashu_float::round::mode::HalfEven;
use dashu_int::IBig;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Function, Scalar, by_operators, integer};

type Big = FBig<HalfEven>;

/// Values past 2^±this count as NaN and zero, so that no later step exhausts the memory.
const EXPONENT_RANGE: isize = 1 << 18;
/// The largest binary exponent of an angle; reducing it takes as many bits of π.
const ANGLE_RANGE: isize = 1 << 13;
/// The largest binary exponent of an argument whose exponential is still in range.
pub(super) const EXP_RANGE: isize = 17;

/// A real number to a chosen number of bits. A result has the larger precision of its operands.
#[derive(Clone, Debug)]
pub struct Real {
    /// `None` is NaN.
    value: Option<Big>,
    precision: usize,
}

impl Real {
    fn new(value: Option<Big>, precision: usize) -> Self {
        let precision = precision.max(2);
        let value = value.filter(|x| !x.repr().is_infinite()).and_then(|x| match magnitude(&x) {
            Some(exponent) if exponent > EXPONENT_RANGE => None,
            Some(exponent) if exponent >= -EXPONENT_RANGE => Some(x),
            _ => Some(Big::ZERO),
        });
        Self { value: value.map(|x| x.with_precision(precision).value()), precision }
    }

    /// `value` to `precision` bits, so exactly from 53 bits on. An infinity becomes NaN.
    pub fn from_f64(value: f64, precision: usize) -> Self {
        Self::new(Big::try_from(value).ok(), precision)
    }

    /// `value` to `precision` bits.
    pub fn from_rational(value: &BigRational, precision: usize) -> Self {
        let part = |n: &BigInt| {
            let whole = Big::from(IBig::from_le_bytes(&n.to_signed_bytes_le()));
            whole.with_precision(precision + 64).value()
        };
        Self::new(Some(part(value.numer()) / part(value.denom())), precision)
    }

    /// π to `precision` bits.
    pub fn pi(precision: usize) -> Self {
        Self::new(Some(Big::pi(precision.max(2))), precision)
    }

    /// The number of significant bits.
    pub fn precision(&self) -> usize {
        self.precision
    }

    /// The same number, rounded or padded to `precision` bits.
    #[must_use]
    pub fn with_precision(&self, precision: usize) -> Self {
        Self::new(self.value.clone(), precision)
    }

    /// Whether this came from an undefined operation or an overflow.
    pub fn is_nan(&self) -> bool {
        self.value.is_none()
    }

    /// Whether this is exactly zero.
    pub fn is_zero(&self) -> bool {
        !self.is_nan() && self.exponent().is_none()
    }

    /// Whether this is less than zero.
    pub fn is_negative(&self) -> bool {
        self.value.as_ref().is_some_and(|x| *x.repr().significand() < IBig::ZERO)
    }

    /// The `k` with 2^(k-1) ≤ |self| < 2^k; `None` for zero and NaN.
    pub fn exponent(&self) -> Option<isize> {
        self.value.as_ref().and_then(magnitude)
    }

    /// The number of bits from the first 1 to the last; 0 for zero and NaN.
    pub(super) fn width(&self) -> usize {
        self.value.as_ref().map_or(0, |x| x.repr().digits())
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        match self.exponent() {
            // The float crate's own conversion overflows and underflows too early.
            Some(1024 | -1075..=-1021) => {
                self.to_rational().as_ref().map_or(f64::NAN, super::to_f64)
            }
            _ => self.value.as_ref().map_or(f64::NAN, |x| x.to_f64().value()),
        }
    }

    /// The exact value; `None` for NaN.
    pub fn to_rational(&self) -> Option<BigRational> {
        let repr = self.value.as_ref()?.repr();
        let significand = BigInt::from_signed_bytes_le(&repr.significand().to_le_bytes());
        if significand.is_zero() {
            return Some(BigRational::zero());
        }
        // The significand is odd, so the fraction is in lowest terms.
        let (up, down) = (repr.exponent().max(0), (-repr.exponent()).max(0));
        Some(BigRational::new_raw(significand << up, BigInt::from(1) << down))
    }

    /// A decimal with `digits` significant digits: positional near 1, otherwise with an exponent.
    pub fn to_decimal(&self, digits: usize) -> String {
        let (Some(value), Some(binary)) = (self.to_rational(), self.exponent()) else {
            return if self.is_nan() { "NaN" } else { "0" }.to_owned();
        };
        let digits = digits.max(1);
        let mut exponent = ((binary - 1) as f64 * std::f64::consts::LOG10_2).floor() as i32;
        let figures = loop {
            let scaled = value.abs() * integer(10).pow(digits as i32 - 1 - exponent);
            let figures = scaled.round().to_integer().to_string();
            if figures.len() <= digits {
                break figures;
            }
            exponent += 1;
        };
        let sign = if value.is_negative() { "-" } else { "" };
        match usize::try_from(exponent) {
            Ok(whole) if whole + 1 < digits => {
                format!("{sign}{}.{}", &figures[..=whole], &figures[whole + 1..])
            }
            Err(_) if exponent >= -6 => {
                format!("{sign}0.{}{figures}", "0".repeat((-1 - exponent) as usize))
            }
            _ if digits == 1 => format!("{sign}{figures}e{exponent}"),
            _ => format!("{sign}{}.{}e{exponent}", &figures[..1], &figures[1..]),
        }
    }

    fn map_if(&self, defined: bool, operation: impl FnOnce(&Big) -> Big) -> Self {
        Self::new(self.value.as_ref().filter(|_| defined).map(operation), self.precision)
    }

    fn pair_if(&self, defined: bool, operation: impl FnOnce(&Big) -> (Big, Big)) -> (Self, Self) {
        let (first, second) = self.value.as_ref().filter(|_| defined).map(operation).unzip();
        (Self::new(first, self.precision), Self::new(second, self.precision))
    }

    fn is_below(&self, exponent: isize) -> bool {
        self.exponent().is_none_or(|own| own <= exponent)
    }

    /// The absolute value.
    #[must_use]
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The nearest integer.
    #[must_use]
    pub fn round(&self) -> Self {
        self.map_if(true, Big::round)
    }

    /// The square root.
    #[must_use]
    pub fn sqrt(&self) -> Self {
        self.map_if(!self.is_negative(), |x| x.sqrt())
    }

    /// An integer power.
    #[must_use]
    pub fn powi(&self, power: i32) -> Self {
        self.map_if(power >= 0 || !self.is_zero(), |x| x.powi(power.into()))
    }

    /// The sine and the cosine.
    pub fn sin_cos(&self) -> (Self, Self) {
        self.pair_if(self.is_below(ANGLE_RANGE), Big::sin_cos)
    }

    /// The hyperbolic sine and cosine.
    pub fn sinh_cosh(&self) -> (Self, Self) {
        self.pair_if(self.is_below(EXP_RANGE), Big::sinh_cosh)
    }

    /// The exponential.
    #[must_use]
    pub fn exp(&self) -> Self {
        if self.is_negative() && !self.is_below(EXP_RANGE) {
            return Self::new(Some(Big::ZERO), self.precision);
        }
        self.map_if(self.is_below(EXP_RANGE), Big::exp)
    }

    /// The natural logarithm.
    #[must_use]
    pub fn ln(&self) -> Self {
        self.map_if(!self.is_negative() && !self.is_zero(), Big::ln)
    }

    /// The arc tangent.
    #[must_use]
    pub fn atan(&self) -> Self {
        self.map_if(true, Big::atan)
    }
}

/// π to 256 bits, ample for a constant in three parts.
pub(crate) fn pi() -> BigRational {
    Real::pi(256).to_rational().expect("pi is a number")
}

fn magnitude(x: &Big) -> Option<isize> {
    let repr = x.repr();
    (*repr.significand() != IBig::ZERO).then(|| repr.exponent() + repr.digits() as isize)
}

/// Implements an operator for every mix of values, references and a right-hand `f64`.
macro_rules! operator {
    ($trait:ident, $method:ident, $defined:expr) => {
        impl $trait<&Real> for &Real {
            type Output = Real;
            fn $method(self, other: &Real) -> Real {
                let defined: fn(&Real) -> bool = $defined;
                let operands = self.value.as_ref().zip(other.value.as_ref());
                let value = operands.filter(|_| defined(other)).map(|(a, b)| a.$method(b));
                Real::new(value, self.precision.max(other.precision))
            }
        }
        impl $trait<f64> for &Real {
            type Output = Real;
            fn $method(self, other: f64) -> Real {
                self.$method(&Real::from_f64(other, self.precision.max(53)))
            }
        }
        impl $trait<Real> for &Real {
            type Output = Real;
            fn $method(self, other: Real) -> Real {
                self.$method(&other)
            }
        }
        impl<T> $trait<T> for Real
        where
            for<'a> &'a Real: $trait<T, Output = Real>,
        {
            type Output = Real;
            fn $method(self, other: T) -> Real {
                (&self).$method(other)
            }
        }
    };
}

operator!(Add, add, |_| true);
operator!(Sub, sub, |_| true);
operator!(Mul, mul, |_| true);
operator!(Div, div, |divisor| !divisor.is_zero());

impl Neg for &Real {
    type Output = Real;
    fn neg(self) -> Real {
        self.map_if(true, |x| -x)
    }
}

impl Neg for Real {
    type Output = Real;
    fn neg(self) -> Real {
        -&self
    }
}

impl PartialEq for Real {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Real {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.value.as_ref()?.partial_cmp(other.value.as_ref()?)
    }
}

/// Prints the digits that the precision carries, or as many as the format asks for.
impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_decimal(f.precision().unwrap_or(self.precision * 3 / 10)))
    }
}

impl Scalar for Real {
    fn constant(&self, value: &BigRational) -> Self {
        Self::from_rational(value, self.precision)
    }

    fn constant_pi(&self) -> Self {
        Self::pi(self.precision)
    }

    by_operators!();

    fn power(&self, exponent: &BigRational) -> Self {
        match (exponent.numer().to_i32(), exponent.denom().to_u32()) {
            (Some(power), Some(1)) => self.powi(power),
            (Some(power), Some(2)) => self.sqrt().powi(power),
            _ if self.is_zero() && exponent.is_positive() => self.clone(),
            _ => (self.ln() * self.constant(exponent)).exp(),
        }
    }

    fn apply(&self, function: Function) -> Self {
        let one = || self.constant(&integer(1));
        match function {
            Function::Sin => self.map_if(self.is_below(ANGLE_RANGE), Big::sin),
            Function::Cos => self.map_if(self.is_below(ANGLE_RANGE), Big::cos),
            Function::Sinh => self.sinh_cosh().0,
            Function::Cosh => self.sinh_cosh().1,
            Function::Exp => self.exp(),
            Function::Log => self.ln(),
            Function::Atan => self.atan(),
            Function::Asin => self.map_if(self.abs() <= one(), Big::asin),
            Function::Acos => self.map_if(self.abs() <= one(), Big::acos),
            Function::Asinh => self.map_if(true, Big::asinh),
            Function::Acosh => self.map_if(*self >= one(), Big::acosh),
            Function::Atanh => self.map_if(self.abs() < one(), Big::atanh),
            Function::Cbrt => self.map_if(true, |x| x.nth_root(3)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::{exact, ratio};

    #[test]
    fn decimals_are_rounded_to_nearest() {
        assert_eq!(Real::pi(200).to_decimal(31), "3.141592653589793238462643383280");
        assert_eq!(Real::from_rational(&ratio(-2, 300), 90).to_decimal(4), "-0.006667");
        assert_eq!(Real::from_f64(9.9996e20, 60).to_decimal(4), "1.000e21");
    }

    #[test]
    fn doubles_round_trip() {
        for x in [0.0, 5e-324, -1e-310, 0.1, -128.0, 255.0, f64::MAX] {
            let real = Real::from_f64(x, 80);
            assert_eq!(real.to_f64(), x);
            assert_eq!(real.to_rational(), Some(exact(x)));
            assert_eq!(Real::from_rational(&exact(x), 80), real);
        }
    }

    #[test]
    fn rounding_is_right_at_both_ends_of_the_range() {
        for end in [f64::MAX, -f64::MAX, f64::MIN_POSITIVE, 5e-324, -1.5e-323] {
            for ulps in [-0.6, -0.5, -0.4, 1e-30, 0.4, 0.5, 0.6] {
                let ulp = Real::from_f64(crate::Float::F64.ulp(end), 200);
                let x = ulp * ulps + end;
                assert_eq!(x.to_f64(), crate::number::to_f64(&x.to_rational().unwrap()), "{x}");
            }
        }
    }

    #[test]
    fn adding_a_negative_zero_changes_nothing() {
        for x in [1.0, -0.1, 1e-300, 3e200] {
            let real = |x| Real::from_f64(x, 100);
            for zero in [real(-0.0), -real(0.0), real(-1.0) * 0.0, real(0.0) / -2.0] {
                let sums = [real(x) + &zero, &zero + real(x), real(x) - &zero, -(&zero - real(x))];
                assert_eq!(sums.map(|sum| sum.to_f64()), [x; 4]);
            }
        }
    }

    #[test]
    fn undefined_results_are_nan() {
        let real = |x| Real::from_f64(x, 64);
        let results = [
            real(1.0) / 0.0,
            real(-1.0).sqrt(),
            real(0.0).ln(),
            real(0.0).powi(-1),
            real(1e300).exp(),
            real(1e300).powi(100_000),
            real(f64::INFINITY) + 1.0,
            real(f64::NAN).atan(),
        ];
        assert!(results.iter().all(Real::is_nan));
    }
}
