//! Intervals of doubles, rounded outward: the true result always lies inside.
//!
//! Only IEEE 754's correctly rounded operations are used, so bounds are the same on every platform.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::libm::Libm;
use super::{excess, to_f64};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ZERO: Self = Self { low: 0.0, high: 0.0 };
    pub const ONE: Self = Self { low: 1.0, high: 1.0 };
    /// What is known of an undefined or unbounded result.
    pub const WHOLE: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    pub fn new(low: f64, high: f64) -> Self {
        if low <= high { Self { low, high } } else { Self::WHOLE }
    }

    /// From `-radius` to `radius`.
    pub fn within(radius: f64) -> Self {
        Self::new(-radius, radius)
    }

    /// Encloses a result that was rounded to nearest.
    fn rounded(value: f64) -> Self {
        Self::new(value.next_down(), value.next_up())
    }

    /// The largest absolute value.
    pub fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    /// The smallest absolute value.
    pub fn least_magnitude(self) -> f64 {
        self.low.max(-self.high).max(0.0)
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn abs(self) -> Self {
        Self::new(self.least_magnitude(), self.magnitude())
    }

    pub fn powi(self, power: u32) -> Self {
        match power {
            0 => Self::ONE,
            1 => self,
            _ if power % 2 == 1 => self * self.powi(power - 1),
            _ => {
                let half = self.powi(power / 2).abs();
                half * half
            }
        }
    }

    /// The `degree`-th root of an interval that is not negative.
    pub fn root(self, degree: u32) -> Self {
        if self.low < 0.0 {
            return Self::WHOLE;
        }
        let of = |x: f64| {
            if x == 0.0 || x == 1.0 {
                return Self::from(x);
            } else if degree == 2 {
                return Self::rounded(x.sqrt());
            }
            // The library's guess is trusted only once its powers are seen to enclose `x`.
            let guess = x.libm_powf(1.0 / f64::from(degree));
            let (low, high) = (guess * (1.0 - 1e-13), guess * (1.0 + 1e-13));
            let power = |end: f64| Self::from(end).powi(degree);
            let holds = power(low).high <= x && x <= power(high).low;
            if holds { Self::new(low, high) } else { Self::WHOLE }
        };
        of(self.low).hull(of(self.high))
    }

    pub fn exp(self) -> Self {
        let of = |x: f64| {
            if x.abs() > 512.0 {
                return Self::new(0.0, if x < 0.0 { 1e-200 } else { f64::INFINITY });
            }
            // With |t| ≤ 1/128, the terms after t⁵/5! sum to less than t⁶/700.
            let t = Self::from(x) / 65536.0;
            let head = (1..=5).rev().fold(Self::ONE, |sum, k| sum * t / f64::from(k) + 1.0);
            (head + Self::within((t.powi(6) / 700.0).high)).powi(65536)
        };
        let low = of(self.low);
        if self.low == self.high { low } else { low.hull(of(self.high)) }
    }

    pub fn cosh(self) -> Self {
        let growth = self.abs().exp();
        (growth + Self::ONE / growth) / 2.0
    }

    /// The hull of `operation` at the four pairs of ends.
    fn corners(self, other: Self, operation: impl Fn(f64, f64) -> Self) -> Self {
        let first = operation(self.low, other.low);
        if self.low == self.high && other.low == other.high {
            return first;
        }
        first
            .hull(operation(self.low, other.high))
            .hull(operation(self.high, other.low))
            .hull(operation(self.high, other.high))
    }
}

impl From<f64> for Interval {
    fn from(value: f64) -> Self {
        Self::new(value, value)
    }
}

impl From<&BigRational> for Interval {
    fn from(value: &BigRational) -> Self {
        let small = |n: &BigInt| n.to_i32().map(f64::from);
        if let (Some(top), Some(bottom)) = (small(value.numer()), small(value.denom())) {
            let is_exact = (bottom as u32).is_power_of_two();
            return if is_exact { (top / bottom).into() } else { Self::rounded(top / bottom) };
        }
        let nearest = to_f64(value);
        let is_exact = nearest.is_finite() && excess(value, nearest).is_zero();
        if is_exact { nearest.into() } else { Self::rounded(nearest) }
    }
}

impl Neg for Interval {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(-self.high, -self.low)
    }
}

impl<T: Into<Self>> Add<T> for Interval {
    type Output = Self;
    fn add(self, other: T) -> Self {
        // An exact sum stays a point, so that 1 - 1 is known to be zero.
        let sum = |a: f64, b: f64| {
            let sum = a + b;
            if sum - a == b && sum - b == a { sum.into() } else { Self::rounded(sum) }
        };
        let other = other.into();
        Self::new(sum(self.low, other.low).low, sum(self.high, other.high).high)
    }
}

impl<T: Into<Self>> Sub<T> for Interval {
    type Output = Self;
    fn sub(self, other: T) -> Self {
        self.add(other.into().neg())
    }
}

impl<T: Into<Self>> Mul<T> for Interval {
    type Output = Self;
    fn mul(self, other: T) -> Self {
        let other = other.into();
        // Proofs spend most of their time here. With no exact corner, one rounding serves all four.
        let is_plain = |end: f64| end != 0.0 && end.abs() != 1.0;
        if [self.low, self.high, other.low, other.high].into_iter().all(is_plain) {
            let ordered = |a: f64, b: f64| if a < b { (a, b) } else { (b, a) };
            let (a, b) = ordered(self.low * other.low, self.low * other.high);
            let (c, d) = ordered(self.high * other.low, self.high * other.high);
            return Self::new(ordered(a, c).0.next_down(), ordered(b, d).1.next_up());
        } else if other == Self::ONE {
            return self;
        }
        self.corners(other, |a, b| match (a.abs(), b.abs()) {
            (0.0, _) | (_, 0.0) => Self::ZERO,
            (1.0, _) | (_, 1.0) => (a * b).into(),
            _ => Self::rounded(a * b),
        })
    }
}

impl<T: Into<Self>> Div<T> for Interval {
    type Output = Self;
    fn div(self, other: T) -> Self {
        let other = other.into();
        if other.contains(0.0) {
            return Self::WHOLE;
        }
        self.corners(other, |a, b| match (a, b.abs()) {
            (0.0, _) | (_, 1.0) => (a / b).into(),
            _ if a == b && a.is_finite() => Self::ONE,
            _ => Self::rounded(a / b),
        })
    }
}

impl std::iter::Sum for Interval {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::{Real, ratio};

    #[test]
    fn results_enclose_high_precision_values_tightly() {
        for step in 1..200 {
            let (x, y) = (f64::from(step) / 7.0, 0.3 - f64::from(step) / 11.0);
            let (a, b) = (Interval::from(x), Interval::from(y));
            let (p, q) = (Real::from_f64(x, 200), Real::from_f64(y, 200));
            let pairs = [
                (a + b, &p + &q),
                (a * b, &p * &q),
                (a / b, &p / &q),
                (b.powi(7), q.powi(7)),
                (a.root(2), p.sqrt()),
                (a.root(3), (p.ln() / 3.0).exp()),
                (b.exp(), q.exp()),
                (b.cosh(), q.sinh_cosh().1),
                ((&ratio(step.into(), 3)).into(), Real::from_f64(step.into(), 200) / 3.0),
            ];
            for (interval, truth) in pairs {
                let end = |value| Real::from_f64(value, 200);
                assert!(end(interval.low) <= truth && truth <= end(interval.high), "{interval:?}");
                assert!(interval.high - interval.low <= 1e-9 * interval.magnitude());
            }
        }
    }

    #[test]
    fn undefined_results_are_unbounded() {
        assert_eq!(Interval::ONE / Interval::new(-1.0, 1.0), Interval::WHOLE);
        assert_eq!(Interval::from(-1.0).root(2), Interval::WHOLE);
        assert_eq!(Interval::WHOLE - Interval::WHOLE, Interval::WHOLE);
    }
}
