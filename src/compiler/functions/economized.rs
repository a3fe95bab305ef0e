//! The elementary functions that any program can call, as economized Taylor series.
//!
//! Near e = 1 and E = 0, both `E - sin E` and `1 - cos E` are what is left of a cancellation, so
//! each has a polynomial of its own, with its leading power factored out.

use std::iter::successors;

use num_rational::BigRational;
use num_traits::Signed;

use super::economize::economize;
use crate::compiler::ir::Value;
use crate::number::{Real, exact, factorial, integer, pi, ratio, to_f64};

/// Just above tan(π/8), the largest slope that is left after turning by a multiple of π/4.
pub(super) const ATAN_SLOPE: f64 = 107.0 / 256.0;

pub(crate) fn ln(x: f64) -> BigRational {
    Real::from_f64(x, 256).ln().to_rational().expect("a positive argument")
}

/// The first coefficients of (1 + x)^`exponent`.
pub(crate) fn binomial_series(exponent: &BigRational, terms: usize) -> Vec<BigRational> {
    let next = |(k, term): &(u32, BigRational)| {
        Some((k + 1, term * (exponent - integer(*k)) / integer(k + 1)))
    };
    successors(Some((0, integer(1))), next).map(|(_, term)| term).take(terms).collect()
}

/// An even function of x that is not zero at x = 0.
#[derive(Clone, Copy)]
pub(crate) enum Even {
    /// (x - sin x) / x³
    SineDeficit,
    /// (1 - cos x) / x²
    Versine,
    /// The integral of (1 - cos x)², over x⁵.
    VersineSquared,
    /// (sinh x - x) / x³
    SinhExcess,
    /// (cosh x - 1) / x²
    CoshExcess,
    /// asinh(x) / x
    Asinh,
    /// (x - atan x) / x³
    AtanDeficit,
    /// (atanh x - x) / x³
    AtanhExcess,
}

impl Even {
    /// The Taylor coefficient of x^2k.
    fn coefficient(self, k: u32) -> BigRational {
        let sign = integer(-1).pow(k as i32);
        let odd = integer(2 * k + 1);
        match self {
            Self::SineDeficit => sign / factorial(2 * k + 3),
            Self::Versine => sign / factorial(2 * k + 2),
            // (1 - cos x)² = 3/2 - 2 cos x + cos(2x) / 2
            Self::VersineSquared => {
                sign * (integer(4).pow(k as i32) * integer(8) - integer(2)) / factorial(2 * k + 5)
            }
            Self::SinhExcess => Self::SineDeficit.coefficient(k).abs(),
            Self::CoshExcess => Self::Versine.coefficient(k).abs(),
            Self::Asinh => &binomial_series(&ratio(-1, 2), k as usize + 1)[k as usize] / odd,
            Self::AtanDeficit => sign / (odd + integer(2)),
            Self::AtanhExcess => Self::AtanDeficit.coefficient(k).abs(),
        }
    }

    /// The shortest polynomial in x² that is within `tolerance` for |x| up to `radius`.
    pub fn fit(self, radius: f64, tolerance: f64) -> Vec<BigRational> {
        let matters = |(k, term): &(u32, BigRational)| {
            to_f64(term).abs() * (0..2 * k).map(|_| radius).product::<f64>() > tolerance / 64.0
        };
        let terms = (0..).map(|k| (k, self.coefficient(k))).take_while(matters);
        let taylor = terms.flat_map(|(_, term)| [term, integer(0)]).collect();
        economize(taylor, &exact(radius), tolerance).0.into_iter().step_by(2).collect()
    }
}

/// A polynomial in `x`. The high terms go in pairs, which halves the chain of dependent
/// operations; the two lowest, which set the rounding error, go by Horner's rule.
pub(crate) fn polynomial<'p>(x: Value<'p>, coefficients: &[BigRational]) -> Value<'p> {
    if coefficients.len() < 7 {
        return x.horner(coefficients);
    }
    let (low, high) = coefficients.split_at(2);
    let pairs: Vec<Value<'p>> = high.chunks(2).map(|pair| x.horner(pair)).collect();
    (x * x).horner(pairs).mul_add(x, &low[1]).mul_add(x, &low[0])
}

/// The logarithm of an `x` in `1..2`, within `tolerance`.
pub(crate) fn ln_of_mantissa(x: Value<'_>, tolerance: f64) -> Value<'_> {
    let term = |k: i32| -ratio(-2, 3).pow(k) / integer(k);
    let constant = exact(to_f64(&ln(1.5)));
    let taylor = [constant].into_iter().chain((1..16).map(term)).collect();
    (x - 1.5).named("offset").horner(&economize(taylor, &ratio(1, 2), tolerance).0)
}

/// The angle of the point (`x`, `y`), for `x` > 0, with one division.
pub(crate) fn atan2<'p>(y: Value<'p>, x: Value<'p>) -> Value<'p> {
    let size = y.abs().named("height");
    let (flat, steep) =
        (size.le(x * ATAN_SLOPE).named("flat"), x.le(size * ATAN_SLOPE).named("steep"));
    let choose = |if_flat, if_steep, between| flat.select(if_flat, steep.select(if_steep, between));
    let run = choose(x, size, size + x);
    let slope = (choose(size, -x, size - x) / run).named("tangent");
    let eighths = choose(x.constant(0.0), x.constant(2.0), x.constant(1.0)).named("eighths");
    let square = slope * slope;
    let fit = Even::AtanDeficit.fit(ATAN_SLOPE, x.float().unit_roundoff());
    let rest = (slope * square).mul_add(-polynomial(square, &fit), slope);
    eighths.mul_add(&(pi() / integer(4)), rest).copysign(y)
}
