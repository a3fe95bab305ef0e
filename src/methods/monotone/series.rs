//! Bounds on Tommasini's series about a base point: its remainder, and its rounding.
//!
//! By Lagrange, the remainder is the next term, with the derivatives taken somewhere between the
//! base point and the root. Each term is bounded by the sum of its parts' sizes.

use std::sync::LazyLock;

use itertools::Itertools;

use super::inexact::Inexact;
use crate::math::calculus::model::inflated;
use crate::number::{Float, to_f64};
use crate::taylor::inverse_coefficient;

pub(super) const HIGHEST_DEGREE: usize = 6;
/// Larger ratios of derivatives could overflow in single precision.
const LARGEST_BEND: f64 = 1e30;

/// The size of a coefficient, and the powers of f″/f′, f‴/f′ and so on that it multiplies.
type Part = (f64, Vec<u32>);

/// The parts of each term, from the first.
static TERMS: LazyLock<Vec<Vec<Part>>> = LazyLock::new(|| {
    let parts = |degree| {
        let parts = inverse_coefficient(degree).into_iter();
        parts.map(|part| (to_f64(&part.coefficient).abs(), part.derivative_powers)).collect()
    };
    (1..=HIGHEST_DEGREE as u32 + 1).map(parts).collect()
});

/// Bounds on Newton's step, and on each of its powers times a bend.
struct Sizes {
    newton: f64,
    bends: Vec<f64>,
}

impl Sizes {
    /// With `residual` more in the residual, and each derivative off by its `error`.
    fn new(
        rates: &[Inexact],
        distance: f64,
        residual: f64,
        error: fn(&Inexact) -> f64,
    ) -> Option<Self> {
        let least = (rates[1].range - error(&rates[1])).low;
        let newton = (distance * rates[1].range.high + residual) / least;
        let bends = rates[2..].iter().map(|rate| (rate.range.magnitude() + error(rate)) / least);
        let is_moderate = least > 0.0 && bends.clone().all(|bend| bend < LARGEST_BEND);
        let bends = (1..).zip(bends).map(|(n, bend)| bend * power(newton, n)).collect_vec();
        (is_moderate && rates.iter().all(|rate| rate.is_defined()))
            .then_some(Self { newton, bends })
    }

    fn term(&self, degree: usize) -> f64 {
        let part = |(size, powers): &Part| {
            self.bends.iter().zip(powers).fold(*size, |part, (&bend, &n)| part * power(bend, n))
        };
        self.newton * TERMS[degree - 1].iter().map(part).sum::<f64>()
    }

    fn sum(&self, degree: usize) -> f64 {
        (1..=degree).map(|n| self.term(n)).sum()
    }
}

/// Unlike `powi`, the same on every platform.
fn power(x: f64, exponent: u32) -> f64 {
    (0..exponent).map(|_| x).product()
}

/// How far from the root the series leaves a base point that was within `distance` of it. `rates`
/// enclose the derivatives between the two, up to one past the series' degree.
pub(super) fn remainder(rates: &[Inexact], distance: f64) -> Option<f64> {
    Some(inflated(Sizes::new(rates, distance, 0.0, |_| 0.0)?.term(rates.len() - 1)))
}

/// How far rounding moves that series, where the residual is off by `noise`.
pub(super) fn rounding(rates: &[Inexact], distance: f64, noise: f64, float: Float) -> Option<f64> {
    let (rates, degree) = (&rates[..rates.len() - 1], rates.len() - 2);
    let exact = Sizes::new(rates, distance, 0.0, |_| 0.0)?.sum(degree);
    let moved = Sizes::new(rates, distance, noise, |rate| rate.error)?.sum(degree);
    // The series itself takes a few roundings a degree, and so has this bound on it.
    Some(inflated(moved - exact + moved * 16.0 * degree as f64 * float.unit_roundoff()))
}
