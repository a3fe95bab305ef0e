//! Any equation, evaluated from its text in ball arithmetic, so that a sign can be believed.

use super::certify::{Residual, Sample, size};
use super::gauge::Gauge;
use super::jet::Jet;
use super::scaled::Term;
use super::sides::{Sides, Symbols};
use crate::Equation;
use crate::number::{Ball, Function, Real, Scalar};

/// The least precision that a sign is sought in. The most, 24 times as much, tells the fourth power
/// of a subnormal from terms of ordinary size.
const LEAST_PRECISION: usize = 192;
/// The logarithm of a size past which a residual is given in order, but not to scale.
const FARTHEST_LOG: f64 = 32768.0;

pub(super) struct Written<'a> {
    pub equation: &'a Equation,
    pub given: Real,
    pub parameters: Vec<Real>,
    pub symbols: Option<Symbols<'a>>,
}

impl<'a> Written<'a> {
    /// The leading zero bits of the given value: a residual must be followed that much further to
    /// tell that value from zero.
    pub fn smallness(&self) -> usize {
        const MOST: isize = 1100;
        self.given.exponent().map_or(0, |exponent| (-exponent).clamp(0, MOST) as usize)
    }

    fn sides<T: Gauge>(&self, like: &Real, lift: impl Fn(Real) -> T) -> Sides<'a, T> {
        let fitted = |x: &Real| lift(x.with_precision(like.precision()));
        let parameters = self.parameters.iter().map(fitted).collect();
        let given = lift(self.given.clone());
        Sides::new(self.equation, parameters, given, self.symbols, |x| fitted(&real(x)))
    }

    fn balls(&self, like: &Ball) -> Sides<'a, Ball> {
        self.sides(like.middle(), Ball::exact)
    }

    /// The given side, computed with `precision` bits.
    fn enclose_given(&self, precision: usize) -> Ball {
        let like = Ball::from_f64(0.0, precision);
        let sides = self.balls(&like);
        defined_or(sides.given(&like), || sides.scaled_given(&like).whole().value())
    }

    /// The given side with `bits` right bits, however its terms cancel. It is zero if no precision
    /// shows a sign.
    pub fn given_to(&self, bits: usize) -> Real {
        let least = LEAST_PRECISION + bits;
        let is_clear = |value: &Ball| value.has_bits(bits as u32) || value.is_exact();
        let value = Some(self.enclose_given(least)).filter(is_clear);
        let value = value.unwrap_or_else(|| self.enclose_given(least + 23 * LEAST_PRECISION));
        value.sure_middle().with_precision(bits + 8)
    }

    pub fn enclose(&self, x: &Ball) -> Ball {
        let sides = self.balls(x);
        defined_or(sides.residual(x), || sides.scaled_residual(x).value())
    }

    pub fn jet(&self, x: &Real) -> Jet<Real> {
        let sides = self.sides(x, |value| value);
        Some(sides.jet(x)).filter(|jet| !jet.value.is_nan()).unwrap_or_else(|| sides.scaled_jet(x))
    }

    /// The residual, with its sign right. It is zero if no precision shows one.
    pub fn residual(&self, x: &Real) -> Real {
        signed(x, |x| self.balls(x).residual(x), |x| in_range(&self.balls(x).scaled_residual(x)))
    }

    /// As [`residual`](Self::residual), for its derivative.
    pub fn slope(&self, x: &Real) -> Real {
        let scaled = |x: &Ball| {
            let term = self.balls(x).scaled_rates(x);
            let (factor, log) = (term.factor.clone().jet(), term.log().jet());
            grown(&factor.slope.plus(&factor.value.times(&log.slope)), log.value)
        };
        signed(x, |x| self.balls(x).jet(x).slope, scaled)
    }
}

/// `value`, or what `otherwise` gives if that may only have overflowed.
pub(super) fn defined_or(value: Ball, otherwise: impl FnOnce() -> Ball) -> Ball {
    if value.is_defined() {
        return value;
    }
    Some(otherwise()).filter(Ball::is_defined).unwrap_or(value)
}

fn in_range(term: &Term<Ball>) -> Ball {
    grown(&term.factor, term.log())
}

/// `factor` times exp(`log`). Where no `Real` is so large or small, the sign and the order are kept.
fn grown(factor: &Ball, mut log: Ball) -> Ball {
    let span = log.span();
    if span.least_magnitude() > FARTHEST_LOG {
        let past = (log.middle().abs() / FARTHEST_LOG).ln().to_f64().min(750.0);
        let squeezed = (FARTHEST_LOG + 128.0 * past).copysign(span.low);
        log = Ball::from_f64(squeezed, LEAST_PRECISION);
    }
    factor.times(&log.apply(Function::Exp))
}

/// The exact value of a double.
pub(super) fn real(x: f64) -> Real {
    Real::from_f64(x, f64::MANTISSA_DIGITS as usize)
}

/// Raises the precision until the leading bits of a function at `x` are right. It is computed as it
/// is `written`, or `scaled` where that overflows or underflows.
fn signed(x: &Real, written: impl Fn(&Ball) -> Ball, scaled: impl Fn(&Ball) -> Ball) -> Real {
    let least = x.precision().max(LEAST_PRECISION);
    let is_clear = |value: &Ball| value.has_bits(16) || value.is_exact() && value.is_defined();
    let at = |precision| {
        let x = Ball::exact(x.with_precision(precision));
        match written(&x) {
            value if is_clear(&value) => value,
            value if precision > least && value.is_defined() => value,
            value if value.is_defined() => Some(scaled(&x)).filter(is_clear).unwrap_or(value),
            value => defined_or(value, || scaled(&x)),
        }
    };
    let is_settled = |value: &Ball| is_clear(value) || value.is_exact();
    let value = [least, 4 * least].into_iter().map(at).find(is_settled);
    value.unwrap_or_else(|| at(24 * least)).sure_middle()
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
