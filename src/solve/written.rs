//! Any equation, evaluated from its text in ball arithmetic, so that a sign can be believed.

use itertools::Itertools;

use super::certify::{Residual, Sample, size};
use super::jet::Jet;
use crate::Equation;
use crate::number::{Ball, Real, Scalar};

/// The least precision that a sign is sought in. The most, 24 times as much, tells the fourth power
/// of a subnormal from terms of ordinary size.
const LEAST_PRECISION: usize = 192;

pub(super) struct Written<'a> {
    pub equation: &'a Equation,
    pub given: Real,
    pub parameters: Vec<Real>,
}

impl<'a> Written<'a> {
    /// Takes the inputs as exact.
    pub fn from_f64(equation: &'a Equation, given: f64, parameters: &[f64]) -> Self {
        let parameters = parameters.iter().copied().map(real).collect();
        Self { equation, given: real(given), parameters }
    }

    /// The leading zero bits of the given value: a residual must be followed that much further to
    /// tell that value from zero.
    pub fn smallness(&self) -> usize {
        const MOST: isize = 1100;
        self.given.exponent().map_or(0, |exponent| (-exponent).clamp(0, MOST) as usize)
    }

    fn parameters_like(&self, x: &Real) -> impl Iterator<Item = Real> {
        self.parameters.iter().map(|parameter| parameter.with_precision(x.precision()))
    }

    pub fn enclose(&self, x: &Ball) -> Ball {
        let parameters = self.parameters_like(x.middle()).map(Ball::exact).collect_vec();
        let side = self.equation.evaluate(self.equation.right_side(), x, &parameters);
        side.plus(&Ball::exact(-&self.given))
    }

    pub fn jet(&self, x: &Real) -> Jet<Real> {
        Jet::of(self.equation, &self.given, &self.parameters_like(x).collect_vec(), x)
    }

    /// The residual, with its sign right. It is zero if no precision shows one.
    pub fn residual(&self, x: &Real) -> Real {
        signed(x, |x| self.enclose(x))
    }

    /// As [`residual`](Self::residual), for its derivative.
    pub fn slope(&self, x: &Real) -> Real {
        signed(x, |x| {
            let parameters = self.parameters_like(x.middle()).map(Ball::exact).collect_vec();
            Jet::of(self.equation, &Ball::exact(self.given.clone()), &parameters, x).slope
        })
    }
}

/// The exact value of a double.
pub(super) fn real(x: f64) -> Real {
    Real::from_f64(x, f64::MANTISSA_DIGITS as usize)
}

/// Raises the precision until the leading bits of `function` at `x` are right.
fn signed(x: &Real, function: impl Fn(&Ball) -> Ball) -> Real {
    let least = x.precision().max(LEAST_PRECISION);
    let at = |precision| function(&Ball::exact(x.with_precision(precision)));
    let is_clear = |value: &Ball| value.has_bits(16) || value.is_exact();
    let value = [least, 4 * least].into_iter().map(at).find(is_clear);
    match value.unwrap_or_else(|| at(24 * least)) {
        lost if lost.is_defined() && !lost.excludes_zero() => real(0.0),
        value => value.middle().clone(),
    }
}

impl Residual for Written<'_> {
    fn sample(&self, x: &Real) -> Sample {
        let residual = self.enclose(&Ball::exact(x.clone()));
        Sample {
            jet: Jet { value: residual.middle().clone(), ..self.jet(x) },
            noise: if residual.is_defined() { residual.radius() } else { f64::INFINITY },
            derivative_bound: None,
        }
    }

    fn changes_sign(&self, low: &Real, high: &Real) -> bool {
        let [low, high] = [low, high].map(|x| self.enclose(&Ball::exact(x.clone())));
        low.excludes_zero()
            && high.excludes_zero()
            && low.middle().is_negative() != high.middle().is_negative()
    }

    fn is_continuous(&self, low: &Real, high: &Real) -> bool {
        self.enclose(&Ball::around(low.clone(), size(&(high - low)))).is_defined()
    }
}
