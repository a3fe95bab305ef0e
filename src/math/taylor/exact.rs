//! Exact arithmetic on numbers `a + bπ` with rational `a` and `b`.
//!
//! That is enough to know where a sine or cosine is rational: by Niven's theorem, only at
//! multiples of π/6.

use std::ops::RangeInclusive;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::equation::{Expr, ExprKind};
use crate::number::{Function, Scalar, bits, integer, ratio, rational_power};

/// A longer fraction, of some 10,000 digits, is left to the decimals.
const MAX_BITS: u64 = 1 << 15;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Exact {
    /// `a + bπ`.
    Known(BigRational, BigRational),
    /// Any other number, or none.
    Other,
}

impl Exact {
    fn new(plain: BigRational, turns: BigRational) -> Self {
        if bits(&plain).max(bits(&turns)) > MAX_BITS {
            return Self::Other;
        }
        Self::Known(plain, turns)
    }

    pub fn rational(value: BigRational) -> Self {
        Self::new(value, integer(0))
    }

    pub fn multiple_of_pi(factor: BigRational) -> Self {
        Self::new(integer(0), factor)
    }

    pub fn of(constant: &Expr) -> Self {
        constant.evaluate(&Self::Other, &|_| Self::Other)
    }

    pub fn as_rational(&self) -> Option<&BigRational> {
        match self {
            Self::Known(plain, turns) if turns.is_zero() => Some(plain),
            _ => None,
        }
    }

    pub fn as_multiple_of_pi(&self) -> Option<&BigRational> {
        match self {
            Self::Known(plain, turns) if plain.is_zero() => Some(turns),
            _ => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.as_rational().is_some_and(Zero::is_zero)
    }

    /// The number as one would write it, such as `3*pi/4 - 1/2`.
    pub fn to_expr(&self) -> Option<Expr> {
        let Self::Known(plain, turns) = self else { return None };
        let whole = |n: &BigInt| Expr::number(integer(n.abs()));
        let signed = |term: Expr, like: &BigRational| if like.is_negative() { -term } else { term };
        let pi = whole(turns.numer()) * ExprKind::Pi.into() / whole(turns.denom());
        Some(signed(pi, turns) + signed(Expr::number(plain.abs()), plain))
    }

    fn scaled(&self, factor: &BigRational) -> Self {
        match self {
            _ if factor.is_zero() => Self::rational(integer(0)),
            Self::Known(plain, turns) => Self::new(product(plain, factor), product(turns, factor)),
            Self::Other => Self::Other,
        }
    }

    /// The sine of this angle advanced by `sixths` times π/6.
    fn sine(&self, sixths: u8) -> Option<BigRational> {
        let steps = Some(self.as_multiple_of_pi()? * integer(6)).filter(BigRational::is_integer)?;
        let step = (steps.numer() + sixths).mod_floor(&12.into()).to_u8()?;
        let halves = match step % 6 {
            0 => 0,
            1 | 5 => 1,
            3 => 2,
            _ => return None,
        };
        Some(ratio(if step < 6 { halves } else { -halves }, 2))
    }

    /// The one of these multiples of π/6 whose sine is `value` once it is advanced by `sixths`.
    fn angle_of(value: &BigRational, multiples: RangeInclusive<i64>, sixths: u8) -> Self {
        let mut angles = multiples.map(|multiple| Self::multiple_of_pi(ratio(multiple, 6)));
        angles.find(|angle| angle.sine(sixths).as_ref() == Some(value)).unwrap_or(Self::Other)
    }
}

/// `BigRational`'s own operators are quadratic in the longer operand, even if the other is short.
fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (short, long) = if a.bits() < b.bits() { (a, b) } else { (b, a) };
    if short.is_zero() { long.abs() } else { short.gcd(&(long % short)) }
}

fn sum(a: &BigRational, b: &BigRational) -> BigRational {
    let shared = gcd(a.denom(), b.denom());
    let (left, right) = (a.denom() / &shared, b.denom() / &shared);
    let top = a.numer() * right + b.numer() * &left;
    let common = gcd(&top, &shared);
    BigRational::new_raw(top / &common, left * (b.denom() / common))
}

fn product(a: &BigRational, b: &BigRational) -> BigRational {
    let (one, other) = (gcd(a.numer(), b.denom()), gcd(b.numer(), a.denom()));
    BigRational::new_raw(
        a.numer() / &one * (b.numer() / &other),
        a.denom() / other * (b.denom() / one),
    )
}

impl Scalar for Exact {
    fn constant(&self, value: &BigRational) -> Self {
        Self::rational(value.clone())
    }

    fn constant_pi(&self) -> Self {
        Self::multiple_of_pi(integer(1))
    }

    fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Known(a, b), Self::Known(c, d)) => Self::new(sum(a, c), sum(b, d)),
            _ => Self::Other,
        }
    }

    fn times(&self, other: &Self) -> Self {
        match (self.as_rational(), other.as_rational()) {
            (Some(factor), _) => other.scaled(factor),
            (_, Some(factor)) => self.scaled(factor),
            _ => Self::Other,
        }
    }

    fn over(&self, other: &Self) -> Self {
        match (other.as_rational(), self.as_multiple_of_pi(), other.as_multiple_of_pi()) {
            _ if other.is_zero() => Self::Other,
            (Some(divisor), ..) => self.scaled(&divisor.recip()),
            (_, Some(top), Some(bottom)) => Self::rational(top / bottom),
            _ => Self::Other,
        }
    }

    fn negated(&self) -> Self {
        self.scaled(&integer(-1))
    }

    fn power(&self, exponent: &BigRational) -> Self {
        let power = self.as_rational().and_then(|base| rational_power(base, exponent).ok()?);
        power.map_or(Self::Other, Self::rational)
    }

    fn apply(&self, function: Function) -> Self {
        let value = match (function, self.as_rational()) {
            (Function::Sin, _) => self.sine(0),
            (Function::Cos, _) => self.sine(3),
            (_, Some(x)) if x.is_zero() && function.is_odd() => Some(integer(0)),
            (Function::Cosh | Function::Exp, Some(x)) if x.is_zero() => Some(integer(1)),
            (Function::Log | Function::Acosh, Some(x)) if x.is_one() => Some(integer(0)),
            (Function::Atan, Some(x)) if x.abs().is_one() => {
                return Self::multiple_of_pi(x / integer(4));
            }
            (Function::Asin, Some(x)) => return Self::angle_of(x, -3..=3, 0),
            (Function::Acos, Some(x)) => return Self::angle_of(x, 0..=6, 3),
            (Function::Cbrt, Some(x)) => {
                let size = rational_power(&x.abs(), &ratio(1, 3)).ok().flatten();
                size.map(|size| size * x.signum())
            }
            _ => None,
        };
        value.map_or(Self::Other, Self::rational)
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn sums_and_products_are_in_lowest_terms() {
        let fractions = (-6..=6).cartesian_product(1..=12).map(|(n, d)| ratio(n, d)).collect_vec();
        for (a, b) in fractions.iter().cartesian_product(&fractions) {
            assert_eq!(sum(a, b).into_raw(), (a + b).into_raw());
            assert_eq!(product(a, b).into_raw(), (a * b).into_raw());
        }
    }
}
