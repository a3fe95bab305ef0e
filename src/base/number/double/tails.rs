//! What is left of sine-like functions once their leading terms are gone.
//!
//! Near e = 1 Kepler-type equations are the difference of nearly equal numbers. Written with these tails
//! they are sums of terms of one sign. Each tail is its Taylor series: the leading terms in
//! double-double and the rest in `f64`, which gives 62 right bits or more for |x| ≤ 4.

use std::sync::LazyLock;

use super::Double;

const TERMS: usize = 24;
const WIDE_TERMS: usize = 8;

/// 1/3!, 1/5!, 1/7!, ...
static SINE: LazyLock<[Double; TERMS]> = LazyLock::new(|| {
    let mut term = Double::from(1.0);
    std::array::from_fn(|index| {
        term = term / ((2 * index + 2) * (2 * index + 3)) as f64;
        term
    })
});

/// (2^(2n-1) - 2) / (2n+1)! for n = 2, 3, ...
static SQUARED_VERSINE: LazyLock<[Double; TERMS - 1]> = LazyLock::new(|| {
    std::array::from_fn(|index| SINE[index + 1] * ((1u64 << (2 * index + 3)) - 2) as f64)
});

fn horner(coefficients: &[Double], x: Double) -> Double {
    let (wide, narrow) = coefficients.split_at(WIDE_TERMS);
    let rest = narrow.iter().rfold(0.0, |sum, c| sum * x.high + c.high);
    wide.iter().rfold(Double::from(rest), |sum, &c| sum * x + c)
}

/// x - sin x.
pub(crate) fn sine_tail(x: f64) -> Double {
    let square = Double::from(x) * x;
    horner(&SINE[..18], -square) * square * x
}

/// sinh x - x.
pub(crate) fn sinh_tail(x: f64) -> Double {
    let square = Double::from(x) * x;
    horner(&SINE[..18], square) * square * x
}

/// The integral of (1 - cos t)² from 0 to x, which is 3x/2 - 2 sin x + (sin 2x)/4.
pub(crate) fn squared_versine_integral(x: f64) -> Double {
    let square = Double::from(x) * x;
    horner(&*SQUARED_VERSINE, -square) * square * square * x
}
