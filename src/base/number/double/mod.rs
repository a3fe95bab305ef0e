//! Double-double arithmetic: about 104 bits at a few times the cost of `f64`.
//!
//! These are the usual error-free transformations of Dekker and Knuth.

mod bounded;
mod functions;
pub(crate) mod tails;

use std::f64::consts;
use std::ops::{Add, Div, Mul, Neg, Sub};

pub(crate) use bounded::Bounded;

use super::Real;

/// The unevaluated sum `high + low`, where `high` is the sum rounded to `f64`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Double {
    pub high: f64,
    pub low: f64,
}

impl Double {
    pub const TAU: Self = Self { high: consts::TAU, low: 2.449_293_598_294_706_4e-16 };

    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let b_part = high - a;
        Self { high, low: (a - (high - b_part)) + (b - b_part) }
    }

    /// As `sum`, when `a` is the larger.
    fn ordered_sum(a: f64, b: f64) -> Self {
        let high = a + b;
        Self { high, low: b - (high - a) }
    }

    /// The nearest integer.
    pub fn round(self) -> Self {
        let coarse = self.high.round();
        Self::sum(coarse, (self - coarse).high.round())
    }

    pub fn sqrt(self) -> Self {
        let rough = self.high.sqrt();
        if rough == 0.0 {
            return self;
        }
        Self::ordered_sum(rough, (self - Self::from(rough) * rough).high / (2.0 * rough))
    }

    pub fn powi(self, power: u32) -> Self {
        let bits = (0..u32::BITS - power.leading_zeros()).rev();
        bits.fold(1.0.into(), |product: Self, bit| {
            if power >> bit & 1 == 1 { product * product * self } else { product * product }
        })
    }
}

impl From<f64> for Double {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl From<&Real> for Double {
    fn from(value: &Real) -> Self {
        let high = value.to_f64();
        Self { high, low: if high.is_finite() { (value - high).to_f64() } else { 0.0 } }
    }
}

impl Neg for Double {
    type Output = Self;
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl<T: Into<Double>> Add<T> for Double {
    type Output = Self;
    fn add(self, other: T) -> Self {
        let other = other.into();
        let high = Self::sum(self.high, other.high);
        let low = Self::sum(self.low, other.low);
        let partial = Self::ordered_sum(high.high, high.low + low.high);
        Self::ordered_sum(partial.high, partial.low + low.low)
    }
}

impl<T: Into<Double>> Sub<T> for Double {
    type Output = Self;
    fn sub(self, other: T) -> Self {
        self.add(other.into().neg())
    }
}

impl<T: Into<Double>> Mul<T> for Double {
    type Output = Self;
    fn mul(self, other: T) -> Self {
        let other = other.into();
        let high = self.high * other.high;
        let cross = self.high * other.low + self.low * other.high;
        Self::ordered_sum(high, self.high.mul_add(other.high, -high) + cross)
    }
}

impl<T: Into<Double>> Div<T> for Double {
    type Output = Self;
    fn div(self, other: T) -> Self {
        let other = other.into();
        let first = self.high / other.high;
        Self::ordered_sum(first, (self - other * first).high / other.high)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::power_of_two;

    #[test]
    fn keeps_what_f64_rounds_away() {
        let wide = Double::from(1.0) + power_of_two(-80);
        assert_eq!((wide * wide - 1.0).high, power_of_two(-79));
        let third = Double::from(1.0) / 3.0;
        assert!((third * 3.0 - 1.0).high.abs() < power_of_two(-104));
        assert_eq!((Double::from(power_of_two(60)) + 2.7).round().low, 3.0);
    }
}
