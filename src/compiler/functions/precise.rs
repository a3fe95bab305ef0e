//! Program values that carry the precision to which they are computed.
//!
//! One formula serves a rough step in single precision, a last step in double, and a residual in
//! pairs of doubles. Sums fuse with the products before them, and constants fold.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::economized::polynomial;
use super::pair::Pair;
use crate::compiler::ir::{Op, Value};
use crate::number::{Real, exact, integer, to_f64};

/// A folded constant is cut to this many bits, once it is longer than a few times that.
const FOLDED_BITS: usize = 320;

/// How well values are computed, in whatever float type they have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Precision {
    /// The relative error of each function's polynomial.
    pub tolerance: f64,
    pub pairs: Pairs,
}

/// Which results are kept as the sum of two floats.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pairs {
    None,
    /// Sums with a constant, and square roots: enough for `1 - cos x`, `exp x - 1` and `ln(1 + x)`.
    Offsets,
    All,
}

#[derive(Clone, Copy)]
pub(crate) struct Precise<'p> {
    /// The low part is zero unless it is kept.
    pub pair: Pair<'p>,
    pub precision: Precision,
    /// What it is the product of, for a sum to fuse with.
    factors: Option<[Value<'p>; 2]>,
}

impl Precision {
    pub const fn plain(tolerance: f64) -> Self {
        Self { tolerance, pairs: Pairs::None }
    }

    pub const fn paired(tolerance: f64) -> Self {
        Self { tolerance, pairs: Pairs::All }
    }

    pub fn is_paired(self) -> bool {
        self.pairs == Pairs::All
    }

    /// `value`, taken as exact.
    pub fn of(self, value: Value<'_>) -> Precise<'_> {
        Precise { pair: value.into(), precision: self, factors: None }
    }
}

impl<'p> Precise<'p> {
    /// The value in one float.
    pub fn rounded(self) -> Value<'p> {
        self.known().map_or_else(|| self.pair.rounded(), |value| self.pair.high.constant(&value))
    }

    pub fn named(self, name: &str) -> Self {
        self.pair.high.named(name);
        if !self.pair.low.is_zero() {
            self.pair.named(name);
        }
        self
    }

    /// The same number, to be computed with in another precision.
    pub fn to(self, precision: Precision) -> Self {
        if precision.pairs == Pairs::None {
            precision.of(self.rounded())
        } else {
            Self { precision, ..self }
        }
    }

    pub(super) fn with(self, pair: impl Into<Pair<'p>>) -> Self {
        Self { pair: pair.into(), precision: self.precision, factors: None }
    }

    /// A constant of the same type and precision.
    pub fn number(self, value: &BigRational) -> Self {
        let (like, is_long) = (self.pair.high, value.denom().bits() > 4 * FOLDED_BITS as u64);
        let cut = is_long.then(|| Real::from_rational(value, FOLDED_BITS).to_rational()).flatten();
        let value = cut.as_ref().unwrap_or(value);
        if self.precision.is_paired() && like.float().round(value).is_finite() {
            self.with(Pair::constant(like, value))
        } else {
            self.with(like.constant(value))
        }
    }

    /// Its value, if it is a constant.
    pub fn known(self) -> Option<BigRational> {
        let graph = self.pair.high.program().graph();
        match (&graph[self.pair.high.id()].op, &graph[self.pair.low.id()].op) {
            (Op::Constant(high), Op::Constant(low)) => Some(high + low),
            _ => None,
        }
    }

    /// The constant that `function` makes of this one, if it is one and that is defined.
    pub(super) fn folded(self, function: impl Fn(Real) -> Real) -> Option<Self> {
        let value = function(Real::from_rational(&self.known()?, FOLDED_BITS));
        value.to_f64().is_finite().then(|| Some(self.number(&value.to_rational()?)))?
    }

    /// Does the same to each part: a change of sign, or a product with a power of two.
    pub(super) fn each(self, change: impl Fn(Value<'p>) -> Value<'p>) -> Self {
        let Pair { high, low } = self.pair;
        self.with(Pair { high: change(high), low: if low.is_zero() { low } else { change(low) } })
    }

    /// This with its sign changed where that of `other` is negative.
    pub(super) fn signed_by(self, other: Self) -> Self {
        let sign = other.pair.high.constant(1.0).copysign(other.pair.high);
        self.each(|part| part * sign)
    }

    pub fn abs(self) -> Self {
        if self.pair.low.is_zero() { self.each(Value::abs) } else { self.signed_by(self) }
    }

    /// `then` where `condition` holds, else `otherwise`.
    pub fn select(condition: Value<'p>, then: Self, otherwise: Self) -> Self {
        if then.pair.low.is_zero() && otherwise.pair.low.is_zero() {
            then.with(condition.select(then.pair.high, otherwise.pair.high))
        } else {
            then.with(Pair::select(condition, then.pair, otherwise.pair))
        }
    }

    pub fn sqrt(self) -> Self {
        let (Pair { high, low }, root) = (self.pair, self.pair.high.sqrt());
        if self.precision.pairs == Pairs::None {
            return self.with(root);
        }
        let twice = (root + root).max(1.0 / root.float().largest());
        self.with(Pair { high: root, low: ((-root).exact_mul_add(root, high) + low) / twice })
    }

    pub fn powi(self, power: u32) -> Self {
        match power {
            0 => self.number(&integer(1)),
            _ if power % 2 == 1 => self.powi(power - 1) * self,
            _ => {
                let half = self.powi(power / 2);
                half * half
            }
        }
    }

    /// A polynomial in this value, which is at most `radius` in size. Only those terms are summed
    /// in pairs whose rounding would show beside the first.
    pub(super) fn polynomial(self, coefficients: &[BigRational], radius: f64) -> Self {
        let (tolerance, is_paired) = (self.precision.tolerance, self.precision.is_paired());
        let least = tolerance / self.pair.high.float().unit_roundoff();
        let shows = |&(k, term): &(i32, &BigRational)| {
            is_paired && to_f64(&(term * exact(radius).pow(k) / &coefficients[0])).abs() > least
        };
        let (head, tail) = coefficients.split_at((0..).zip(coefficients).take_while(shows).count());
        let tail = self.with(polynomial(self.pair.high, tail));
        head.iter().rev().fold(tail, |sum, term| {
            // Each term of these series outweighs all that follow it.
            let (term, rest) = (self.number(term).pair, (sum * self).pair);
            let leading = Pair::ordered_sum(term.high, rest.high);
            self.with(Pair { low: leading.low + (term.low + rest.low), ..leading })
        })
    }
}

impl Neg for Precise<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        Self { factors: self.factors.map(|[a, b]| [-a, b]), ..self.each(Neg::neg) }
    }
}

impl Add for Precise<'_> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let (own, others) = (self.known(), other.known());
        let is_offset =
            self.precision.pairs == Pairs::Offsets && (own.is_some() || others.is_some());
        match (own, others, self.factors, other.factors) {
            (Some(a), Some(b), ..) => self.number(&(a + b)),
            (Some(a), ..) if a.is_zero() => other,
            (_, Some(b), ..) if b.is_zero() => self,
            _ if self.precision.is_paired() || is_offset => {
                let is_single = self.pair.low.is_zero() && other.pair.low.is_zero();
                self.with(if is_single {
                    Pair::sum(self.pair.high, other.pair.high)
                } else {
                    self.pair + other.pair
                })
            }
            (.., Some([a, b])) => self.with(a.mul_add(b, self.rounded())),
            (.., Some([a, b]), None) => self.with(a.mul_add(b, other.rounded())),
            _ => self.with(self.rounded() + other.rounded()),
        }
    }
}

impl Sub for Precise<'_> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.add(other.neg())
    }
}

impl Mul for Precise<'_> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let is_binary = |x: &BigRational| {
            x.is_zero() || [x.numer(), x.denom()].iter().all(|n| n.magnitude().count_ones() == 1)
        };
        match (self.known(), other.known()) {
            (Some(a), Some(b)) => self.number(&(a * b)),
            (Some(_), None) => other * self,
            (_, Some(b)) if b.abs().is_one() => {
                if b.is_one() {
                    self
                } else {
                    self.neg()
                }
            }
            (_, Some(b))
                if (self.precision.is_paired() || !self.pair.low.is_zero()) && is_binary(&b) =>
            {
                self.each(|x| x * &b)
            }
            _ if self.precision.is_paired() => self.with(self.pair * other.pair),
            _ => {
                let (a, b) = (self.rounded(), other.rounded());
                Self { factors: Some([a, b]), ..self.with(a * b) }
            }
        }
    }
}

impl Div for Precise<'_> {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        if let Some(divisor) = other.known().filter(|divisor| !divisor.is_zero()) {
            return self.mul(self.number(&divisor.recip()));
        }
        let (top, bottom) = (self.pair, other.pair);
        if !self.precision.is_paired() {
            return self.with(self.rounded() / other.rounded());
        }
        let inverse = 1.0 / bottom.high;
        let high = top.high * inverse;
        let rest = (-high).mul_add(bottom.low, (-high).exact_mul_add(bottom.high, top.high));
        self.with(Pair { high, low: (rest + top.low) * inverse })
    }
}

macro_rules! with_literals {
    ($($trait:ident $method:ident)*) => {$(
        impl $trait<f64> for Precise<'_> {
            type Output = Self;
            fn $method(self, other: f64) -> Self {
                self.$method(self.number(&exact(other)))
            }
        }
    )*};
}

with_literals!(Add add Sub sub Mul mul);
