//! Coefficients that stay exact fractions for as long as nothing irrational enters them.

use std::cell::OnceCell;

use dashu_int::IBig;
use dashu_int::ops::{DivRem, Gcd};
use num_bigint::BigInt;
use num_rational::BigRational;

use crate::math::calculus::recursion::Coefficient;
use crate::number::{Ball, Scalar};

/// A fraction on `dashu` integers, whose greatest common divisor is many times faster than
/// `BigRational`'s. The denominator is positive.
#[derive(Clone, Debug)]
pub(super) struct Fraction {
    numerator: IBig,
    denominator: IBig,
}

impl Fraction {
    /// Adds `other`. Most terms of a sum fit the denominator so far, so it is left unreduced.
    fn add(&mut self, other: Self) {
        let (quotient, rest) = (&self.denominator).div_rem(&other.denominator);
        if rest.is_zero() {
            self.numerator += other.numerator * quotient;
            return;
        }
        let common = IBig::from((&other.denominator).gcd(&rest));
        let widening = &other.denominator / &common;
        self.numerator =
            &self.numerator * &widening + other.numerator * (&self.denominator / common);
        self.denominator *= widening;
    }

    fn reduced(self) -> Self {
        let common = IBig::from((&self.numerator).gcd(&self.denominator));
        Self { numerator: self.numerator / &common, denominator: self.denominator / common }
    }

    /// The value of a reduced fraction.
    pub fn to_rational(&self) -> BigRational {
        let convert = |n: &IBig| BigInt::from_signed_bytes_le(&n.to_le_bytes());
        BigRational::new_raw(convert(&self.numerator), convert(&self.denominator))
    }
}

#[derive(Clone, Debug)]
pub(super) enum Mixed {
    /// A fraction, with its ball once a product with a ball has asked for that.
    Exact(Fraction, OnceCell<Box<Ball>>),
    Near(Ball),
}

impl From<Fraction> for Mixed {
    fn from(fraction: Fraction) -> Self {
        Self::Exact(fraction, OnceCell::new())
    }
}

impl From<&BigRational> for Mixed {
    fn from(value: &BigRational) -> Self {
        let convert = |n: &BigInt| IBig::from_le_bytes(&n.to_signed_bytes_le());
        Fraction { numerator: convert(value.numer()), denominator: convert(value.denom()) }.into()
    }
}

impl Mixed {
    fn ball(&self, like: &Ball) -> &Ball {
        match self {
            Self::Exact(x, ball) => ball.get_or_init(|| Box::new(like.constant(&x.to_rational()))),
            Self::Near(ball) => ball,
        }
    }
}

#[derive(Default)]
pub(super) struct Sum {
    exact: Option<Fraction>,
    near: Option<Ball>,
}

impl Coefficient for Mixed {
    type Sum = Sum;

    fn integer(value: i32) -> Self {
        Fraction { numerator: value.into(), denominator: IBig::ONE }.into()
    }

    fn is_zero(&self) -> bool {
        matches!(self, Self::Exact(fraction, _) if fraction.numerator.is_zero())
    }

    fn reciprocal(&self) -> Self {
        match self {
            Self::Exact(fraction, _) => (&fraction.to_rational().recip()).into(),
            Self::Near(ball) => Self::Near(Self::integer(1).ball(ball).over(ball)),
        }
    }

    fn add_product(sum: &mut Sum, a: &Self, b: &Self) {
        match (a, b) {
            (Self::Exact(a, _), Self::Exact(b, _)) => {
                let product = Fraction {
                    numerator: &a.numerator * &b.numerator,
                    denominator: &a.denominator * &b.denominator,
                };
                match &mut sum.exact {
                    Some(total) => total.add(product),
                    empty => *empty = Some(product),
                }
            }
            (Self::Near(ball), other) | (other, Self::Near(ball)) => {
                // The recursion writes its sums as products with ±1.
                let product = match other {
                    Self::Exact(x, _) if x.numerator == x.denominator => ball.clone(),
                    Self::Exact(x, _) if x.numerator == -&x.denominator => ball.negated(),
                    _ => ball.times(other.ball(ball)),
                };
                sum.near = Some(match &sum.near {
                    Some(total) => total.plus(&product),
                    None => product,
                });
            }
        }
    }

    fn total(sum: Sum) -> Self {
        match (sum.exact, sum.near) {
            (None, None) => Self::integer(0),
            (Some(fraction), None) => fraction.reduced().into(),
            (None, Some(ball)) => Self::Near(ball),
            (Some(fraction), Some(ball)) => Self::Near(ball.plus(Self::from(fraction).ball(&ball))),
        }
    }
}
