//! Short ways to make and convert exact rationals.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::Float;
use crate::limits::{LimitError, MAX_INTEGER_BITS};

pub(crate) fn integer(value: impl Into<BigInt>) -> BigRational {
    BigRational::from_integer(value.into())
}

pub(crate) fn ratio(numerator: i64, denominator: i64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

/// 2^`exponent`.
pub(crate) fn two_to(exponent: i32) -> BigRational {
    integer(2).pow(exponent)
}

pub(crate) fn factorial(n: u32) -> BigInt {
    (2..=n).map(BigInt::from).product()
}

/// The exact value of a float, which must be finite.
pub(crate) fn exact(value: f64) -> BigRational {
    BigRational::from_float(value).expect("a finite float")
}

/// `value` less a finite float. It is not in lowest terms: for a long number that would take a
/// thousand times as long, and typed equations convert their constants at every step.
pub(crate) fn excess(value: &BigRational, float: f64) -> BigRational {
    let (top, bottom) = exact(float).into_raw();
    BigRational::new_raw(value.numer() * &bottom - top * value.denom(), bottom * value.denom())
}

/// The length of the longer of the numerator and the denominator.
pub(crate) fn bits(value: &BigRational) -> u64 {
    value.numer().bits().max(value.denom().bits())
}

/// The nearest double.
pub(crate) fn to_f64(value: &BigRational) -> f64 {
    match (value.numer().to_i32(), value.denom().to_i32()) {
        // A division rounds correctly, and is far quicker.
        (Some(numerator), Some(denominator)) => f64::from(numerator) / f64::from(denominator),
        _ => Float::F64.round(value),
    }
}

/// `base^exponent` where that is a rational; `None` where it is irrational or undefined.
pub(crate) fn rational_power(
    base: &BigRational,
    exponent: &BigRational,
) -> Result<Option<BigRational>, LimitError> {
    let (Some(power), Some(degree)) = (exponent.numer().to_i32(), exponent.denom().to_u32()) else {
        return Ok(None);
    };
    if (base.is_zero() && power < 0) || (base.is_negative() && degree > 1) {
        return Ok(None);
    }
    let root = |n: &BigInt| Some(n.nth_root(degree)).filter(|root| root.pow(degree) == *n);
    let (Some(top), Some(bottom)) = (root(base.numer()), root(base.denom())) else {
        return Ok(None);
    };
    let bits = (top.bits().max(bottom.bits()) - 1) * u64::from(power.unsigned_abs());
    LimitError::check("the integer size in bits", bits, MAX_INTEGER_BITS, "use a smaller power")?;
    Ok(Some(BigRational::new_raw(top, bottom).pow(power)))
}
