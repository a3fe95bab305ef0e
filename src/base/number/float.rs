//! The two floating-point formats of emitted code, and correct rounding to them.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::base::words::words;

/// An IEEE 754 binary format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Float {
    /// Double precision.
    #[default]
    F64,
    /// Single precision.
    F32,
}

impl Float {
    /// Significant bits, the hidden one included.
    pub fn bits(self) -> u32 {
        match self {
            Self::F64 => f64::MANTISSA_DIGITS,
            Self::F32 => f32::MANTISSA_DIGITS,
        }
    }

    /// The largest finite value.
    pub fn largest(self) -> f64 {
        match self {
            Self::F64 => f64::MAX,
            Self::F32 => f64::from(f32::MAX),
        }
    }

    /// The largest relative error of one rounding, underflow aside.
    pub fn unit_roundoff(self) -> f64 {
        power_of_two(-i64::from(self.bits()))
    }

    /// The exponent of the smallest subnormal.
    fn least_exponent(self) -> i64 {
        match self {
            Self::F64 => -1074,
            Self::F32 => -149,
        }
    }

    /// The gap from `x.abs()` to the next larger value of this format.
    pub fn ulp(self, x: f64) -> f64 {
        let exponent = ((x.to_bits() >> 52) & 0x7ff) as i64 - 1023;
        power_of_two((exponent + 1 - i64::from(self.bits())).max(self.least_exponent()))
    }

    /// The value of this format nearest to `x`, widened again.
    pub fn narrow(self, x: f64) -> f64 {
        match self {
            Self::F64 => x,
            Self::F32 => f64::from(x as f32),
        }
    }

    /// The value of this format nearest to `x`, ties to even, in a single rounding.
    pub fn round(self, x: &BigRational) -> f64 {
        if x.is_zero() {
            return 0.0;
        }
        let (numerator, denominator) = (x.numer().abs(), x.denom());
        let scaled = |exponent: i64| -> (BigInt, BigInt) {
            (&numerator << (-exponent).max(0), denominator << exponent.max(0))
        };
        let estimate = numerator.bits() as i64 - denominator.bits() as i64;
        let (top, bottom) = scaled(estimate);
        let leading = if top >= bottom { estimate } else { estimate - 1 };
        let sign = if x.is_negative() { -1.0 } else { 1.0 };
        if leading > 1023 {
            return sign * f64::INFINITY;
        }
        let last_place = (leading + 1 - i64::from(self.bits())).max(self.least_exponent());
        let (top, bottom) = scaled(last_place);
        let (mut significand, rest) = top.div_rem(&bottom);
        let twice: BigInt = rest << 1;
        if twice > bottom || (twice == bottom && significand.is_odd()) {
            significand += 1;
        }
        let significand = significand.to_f64().unwrap_or(f64::INFINITY);
        self.narrow(sign * significand * power_of_two(last_place))
    }
}

/// Exact for exponents from -1074 to 1023, which `powi` is not on every platform.
pub(crate) const fn power_of_two(exponent: i64) -> f64 {
    if exponent >= -1022 {
        f64::from_bits(((exponent + 1023) as u64) << 52)
    } else {
        f64::from_bits(1 << (exponent + 1074))
    }
}

/// The last float on the way from `good` to `bad` at which `holds`, and the one after it.
pub(crate) fn boundary(good: f64, bad: f64, holds: impl Fn(f64) -> bool) -> (f64, f64) {
    let rank = |x: f64| x.abs().to_bits() as i64 * if x < 0.0 { -1 } else { 1 };
    let float = |rank: i64| f64::from_bits(rank.unsigned_abs()).copysign(rank as f64);
    let (mut good, mut bad) = (rank(good), rank(bad));
    while good.abs_diff(bad) > 1 {
        let between = good.midpoint(bad);
        *(if holds(float(between)) { &mut good } else { &mut bad }) = between;
    }
    (float(good), float(bad))
}

words!(Float, "float type": F64 = "f64", F32 = "f32");

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::{exact, ratio};

    #[test]
    fn rounding_agrees_with_the_standard_decimal_parser() {
        let mut digits = 0x9e37_79b9_7f4a_7c15_u64;
        for exponent in -345..310 {
            digits = digits.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let x = BigRational::from_integer(digits.into()) * ratio(10, 1).pow(exponent);
            let text = format!("{digits}e{exponent}");
            assert_eq!(Float::F64.round(&x), text.parse::<f64>().unwrap(), "{text}");
            assert_eq!(Float::F32.round(&-x), -f64::from(text.parse::<f32>().unwrap()), "{text}");
        }
    }

    #[test]
    fn single_precision_is_not_rounded_twice() {
        let tie = exact(1.0 + Float::F32.unit_roundoff());
        assert_eq!(Float::F32.round(&tie), 1.0);
        let above = tie + ratio(1, 2).pow(80);
        assert_eq!(Float::F32.round(&above), f64::from(1.0 + f32::EPSILON));
    }

    #[test]
    fn ulp_is_the_gap_to_the_next_value() {
        for x in [0.0, 5e-324, 1e-310, 0.75, 1.0, 3.0, 1e300_f64] {
            assert_eq!(Float::F64.ulp(-x), x.next_up() - x);
        }
        for x in [0.0, 1e-40, 1.0, 1e30_f32] {
            assert_eq!(Float::F32.ulp(x.into()), f64::from(x.next_up() - x));
        }
    }
}
