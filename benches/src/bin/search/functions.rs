//! The reference's elementary functions, from plain Taylor series, and its reduction of angles.

use std::sync::LazyLock;

use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive, Zero};

use crate::number::{Double, Number};

/// The bits after the point of a constant: enough to reduce the largest double.
const BITS: usize = 1400;
/// The bits after the point of a reduced angle.
const KEPT: usize = 256;

/// 2^BITS times atan(1/n) if `sign` is -1, and times atanh(1/n) if it is 1.
fn inverse_tangent(n: i32, sign: i32) -> BigInt {
    let (mut power, mut sum, mut odd) = ((BigInt::from(1) << BITS) / n, BigInt::ZERO, 1);
    while !BigInt::is_zero(&power) {
        sum += &power / odd;
        (power, odd) = (power / (sign * n * n), odd + 2);
    }
    sum
}

/// `fixed` over 2^KEPT.
fn from_fixed(fixed: BigInt) -> Double {
    let nearest = |x: &BigInt| x.to_f64().expect("every integer has a nearest double");
    let high = nearest(&fixed);
    let low = nearest(&(fixed - BigInt::from_f64(high).expect("it is finite")));
    Double(high, low) * 0.5_f64.powi(KEPT as i32).into()
}

static LONG_PI: LazyLock<BigInt> =
    LazyLock::new(|| inverse_tangent(5, -1) * 16 - inverse_tangent(239, -1) * 4);
pub static PI: LazyLock<Double> = LazyLock::new(|| from_fixed(&*LONG_PI >> (BITS - KEPT)));
static LN_2: LazyLock<Double> =
    LazyLock::new(|| from_fixed((inverse_tangent(3, 1) * 2) >> (BITS - KEPT)));
/// Item n is 1/n!.
static RECIPROCALS: LazyLock<Vec<Double>> = LazyLock::new(|| {
    let next = |last: &mut Double, n: u8| {
        *last = *last / f64::from(n.max(1)).into();
        Some(*last)
    };
    (0..64).scan(Double::from(1.0), next).collect()
});

/// A positive `angle` less the nearest multiple of π, and whether that multiple is odd.
pub fn reduce(angle: f64) -> (Double, bool) {
    if angle < 1.5 {
        return (angle.into(), false);
    }
    let extra = angle.log2() as usize;
    let (mantissa, exponent, _) = num_traits::Float::integer_decode(angle);
    let fixed = BigInt::from(mantissa) << (KEPT + extra).saturating_add_signed(exponent.into());
    let pi = &*LONG_PI >> (BITS - KEPT - extra);
    let multiple: BigInt = (&fixed + (&pi >> 1)) / &pi;
    (from_fixed((fixed - pi * &multiple) >> extra), multiple.bit(0))
}

/// The sum over k of `weight(k)`·x^k/(2k + `first`)!.
fn series<T: Number>(x: T, first: usize, weight: impl Fn(usize) -> f64) -> T {
    let reciprocals = &RECIPROCALS[first..];
    let term = |k: usize| T::from(reciprocals[2 * k]) * weight(k).into();
    (0..T::TERMS).rev().fold(0.0.into(), |sum, k| sum * x + term(k))
}

/// y - sin y and 1 - cos y.
pub fn circular<T: Number>(y: T) -> (T, T) {
    let square = y * y;
    (square * y * series(-square, 3, |_| 1.0), square * series(-square, 2, |_| 1.0))
}

/// The integral of (1 - cos y)² from zero.
pub fn quintic<T: Number>(y: T) -> T {
    let square = y * y;
    square * square * y * series(-square, 5, |k| ((8_u64 << (2 * k)) - 2) as f64)
}

/// sinh x - x and cosh x - 1, for a positive x.
pub fn hyperbolic<T: Number>(x: T) -> (T, T) {
    if x.rough() < 2.0 {
        let square = x * x;
        return (square * x * series(square, 3, |_| 1.0), square * series(square, 2, |_| 1.0));
    }
    let (one, half) = (T::from(1.0), T::from(0.5));
    let doublings = (x.rough() / LN_2.0).floor();
    let rest = x - T::from(*LN_2) * doublings.into();
    let (odd, even) = hyperbolic(rest);
    let exp = (one + rest + odd + even) * doublings.exp2().into();
    ((exp - one / exp) * half - x, (exp + one / exp) * half - one)
}

/// The angle of (`x`, `y`) for `x` ≥ 0: the library's, and the small turn that is left.
pub fn atan2<T: Number>(y: T, x: T) -> T {
    let angle = T::from(y.rough().atan2(x.rough()));
    let (deficit, versine) = circular(angle);
    let (sin, cos) = (angle - deficit, T::from(1.0) - versine);
    angle + (y * cos - x * sin) / (x * cos + y * sin)
}
