//! Numbers of twice the precision, as the unevaluated sum of two floats (Dekker, 1971).

use std::ops::{Add, Mul, Neg};

use num_rational::BigRational;

use crate::compiler::ir::Value;
use crate::number::exact;

/// `high + low`, where `low` is within a few ulps of `high` or of what cancelled to give it.
#[derive(Clone, Copy)]
pub(crate) struct Pair<'p> {
    pub high: Value<'p>,
    pub low: Value<'p>,
}

impl<'p> Pair<'p> {
    /// A constant of the type of `like`.
    pub fn constant(like: Value<'p>, value: &BigRational) -> Self {
        let high = exact(like.float().round(value));
        Self { high: like.constant(&high), low: like.constant(&(value - high)) }
    }

    /// `a + b` exactly.
    pub fn sum(a: Value<'p>, b: Value<'p>) -> Self {
        let high = a + b;
        let taken = high - a;
        Self { high, low: (a - (high - taken)) + (b - taken) }
    }

    /// `large + small` exactly, if `large` is zero or not the smaller.
    pub fn ordered_sum(large: Value<'p>, small: Value<'p>) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }

    /// `a * b` exactly.
    pub fn product(a: Value<'p>, b: Value<'p>) -> Self {
        let high = a * b;
        Self { high, low: a.exact_mul_add(b, -high) }
    }

    /// The product with a power of two, which needs no correction.
    pub fn scaled(self, factor: Value<'p>) -> Self {
        Self { high: self.high * factor, low: self.low * factor }
    }

    /// `then` where `condition` holds, else `otherwise`.
    pub fn select(condition: Value<'p>, then: Self, otherwise: Self) -> Self {
        Self {
            high: condition.select(then.high, otherwise.high),
            low: condition.select(then.low, otherwise.low),
        }
    }

    pub fn rounded(self) -> Value<'p> {
        self.high + self.low
    }

    pub fn named(self, name: &str) -> Self {
        Self { high: self.high.named(name), low: self.low.named(format!("{name}_low")) }
    }
}

impl<'p> From<Value<'p>> for Pair<'p> {
    fn from(high: Value<'p>) -> Self {
        Self { high, low: high.constant(0.0) }
    }
}

impl Neg for Pair<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl Add for Pair<'_> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let leading = Self::sum(self.high, other.high);
        Self::ordered_sum(leading.high, leading.low + (self.low + other.low))
    }
}

impl Mul for Pair<'_> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let Self { high, low } = Self::product(self.high, other.high);
        Self { high, low: self.high.mul_add(other.low, self.low.mul_add(other.high, low)) }
    }
}
