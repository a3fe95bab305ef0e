//! The reference's arithmetic: pairs of doubles to judge `f64`, and doubles to judge `f32`.

use std::ops::{Add, Div, Mul, Neg, Sub};

pub trait Number:
    Copy
    + From<f64>
    + From<Double>
    + Into<Double>
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    /// The terms that a Taylor series of the reference needs.
    const TERMS: usize;
    /// After a relative step this small, Newton's method has 16 bits more than what is judged.
    const LAST_STEP: f64;

    fn rough(self) -> f64 {
        self.into().0
    }

    fn sqrt(self) -> Self {
        let root = Self::from(self.rough().sqrt());
        if root.rough() == 0.0 { root } else { root + (self - root * root) / (root + root) }
    }
}

impl Number for f64 {
    const TERMS: usize = 11;
    const LAST_STEP: f64 = 1e-7;
}

impl Number for Double {
    const TERMS: usize = 23;
    const LAST_STEP: f64 = 1e-12;
}

/// A double and what it leaves over: about 105 bits.
#[derive(Clone, Copy)]
pub struct Double(pub f64, pub f64);

impl Double {
    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self(high, (a - (high - from_b)) + (b - from_b))
    }

    fn tidied(high: f64, low: f64) -> Self {
        let sum = high + low;
        Self(sum, low - (sum - high))
    }
}

impl From<f64> for Double {
    fn from(x: f64) -> Self {
        Self(x, 0.0)
    }
}

impl From<Double> for f64 {
    fn from(x: Double) -> Self {
        x.0
    }
}

impl Neg for Double {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }
}

impl Add for Double {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let Self(high, low) = Self::sum(self.0, other.0);
        Self::sum(high, low + (self.1 + other.1))
    }
}

impl Sub for Double {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Double {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let high = self.0 * other.0;
        Self::tidied(high, self.0.mul_add(other.0, -high) + (self.0 * other.1 + self.1 * other.0))
    }
}

impl Div for Double {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let high = self.0 / other.0;
        Self::tidied(high, (self - other * high.into()).0 / other.0)
    }
}
