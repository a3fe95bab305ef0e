//! Between the public rationals and the engine's integers, which are inline up to two words.

use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::Signed;

/// The numerator and the denominator.
pub(super) fn split(value: &BigRational) -> (IBig, UBig) {
    let numerator = IBig::from_le_bytes(&value.numer().to_signed_bytes_le());
    let denominator = UBig::from_le_bytes(&value.denom().magnitude().to_bytes_le());
    (if value.denom().is_negative() { -numerator } else { numerator }, denominator)
}

/// A fraction in lowest terms.
pub(super) fn cancel(numerator: &IBig, denominator: &UBig) -> (IBig, UBig) {
    let common = numerator.gcd(denominator);
    (numerator / &common, denominator / &common)
}

/// The rational for a fraction that is in lowest terms.
pub(super) fn join((numerator, denominator): &(IBig, UBig)) -> BigRational {
    BigRational::new_raw(
        BigInt::from_signed_bytes_le(&numerator.to_le_bytes()),
        BigUint::from_bytes_le(&denominator.to_le_bytes()).into(),
    )
}
