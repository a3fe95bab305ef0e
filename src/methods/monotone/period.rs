//! An equation that is a line plus a periodic part: one period of it serves every given value.

use std::f64::consts::PI;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::One;

use super::curve::{Curve, grid};
use crate::equation::{Equation, Expr, ExprKind};
use crate::math::calculus::replay::CONSTANT_BITS;
use crate::math::calculus::tape::Tape;
use crate::number::{Function, Interval, Real, integer, to_f64};

/// Holds a reduced angle, and what the rounding of its quotient adds to that.
const REDUCED: f64 = PI + 0.26;
/// The bracket is this much wider than the samples show, and within these angles.
const MARGIN: f64 = 1.1;
const LEAST_REACH: f64 = 1.0 / 256.0;
const LARGEST_REACH: f64 = 64.0;
/// The common period may be this many periods of the first sine or cosine.
const MOST_PERIODS: u32 = 24;

/// `f(x) = rate·(x + wobble(x))`, where the wobble repeats when `frequency·x` gains 2π.
pub(super) struct Period {
    pub rate: Tape,
    pub frequency: BigRational,
    /// Whether the rate and the frequency are both 1, so that the given value is the angle.
    pub is_plain: bool,
    pub wobble: Curve,
    /// Is to bound the wobble, and so the distance of a root from its start.
    pub reach: f64,
}

impl Period {
    /// None if the curve has no period, or `givens` are less than one: the rest of it may then
    /// not be solvable.
    pub fn of(curve: &Curve, equation: &Equation, givens: f64) -> Option<Self> {
        let (names, mut frequencies) = (equation.parameters(), Vec::new());
        let (rate, rest) = split(&curve.expr, equation.unknown(), &mut frequencies)?;
        let frequency = common(&frequencies)?;
        let is_plain =
            frequency.is_integer() && rate.to_rational().ok()?.is_some_and(|x| x.is_one());
        let frequency = if is_plain { integer(1) } else { frequency };
        let radian = to_f64(&frequency.recip());
        let span = 2.0 * PI * radian * equation.evaluate(&rate, &0.0, &curve.samples[0]);
        if span <= 0.0 || givens < 0.95 * span {
            return None;
        }
        let wobble = Curve::new(rest / rate.clone(), names, &curve.parameters, &curve.meter);
        let places =
            grid(Interval::within(PI * radian)).into_iter().cartesian_product(&wobble.samples);
        let largest = places.map(|(x, p)| wobble.floats.value(p, &x).abs()).fold(0.0, f64::max);
        let reach = (MARGIN * largest).max(LEAST_REACH * radian);
        // A wider bracket means a pole, or a rate that vanishes.
        let is_bounded = reach < LARGEST_REACH * radian;
        is_bounded.then(|| Self {
            rate: Tape::of(&rate, names),
            frequency,
            is_plain,
            wobble,
            reach,
        })
    }

    /// Holds one period, and every start.
    pub fn starts(&self) -> Interval {
        Interval::within(REDUCED) / &self.frequency
    }

    pub fn roots(&self) -> Interval {
        self.starts() + Interval::within(self.reach)
    }
}

/// The factor of `unknown` and the rest, if the rest is periodic at the `frequencies` that it adds.
fn split(expr: &Expr, unknown: &str, frequencies: &mut Vec<Expr>) -> Option<(Expr, Expr)> {
    let periodic = || (Expr::number(integer(0)), expr.clone());
    if !expr.contains(unknown) {
        return Some(periodic());
    }
    let parts = expr.children().iter().map(|part| split(part, unknown, frequencies));
    let (mut rates, mut rests): (Vec<_>, Vec<_>) = parts.collect::<Option<_>>()?;
    match expr.kind() {
        ExprKind::Symbol(_) => Some((Expr::number(integer(1)), Expr::number(integer(0)))),
        _ if rates.iter().all(Expr::is_zero) => Some(periodic()),
        ExprKind::Negation(_) => Some((-rates.pop()?, -rests.pop()?)),
        ExprKind::Sum(_) => Some((Expr::sum(rates), Expr::sum(rests))),
        ExprKind::Product(factors) => {
            let varying =
                factors.iter().positions(|factor| factor.contains(unknown)).exactly_one().ok()?;
            let (rate, rest) = (rates.remove(varying), rests.remove(varying));
            let factor = Expr::product(rests);
            Some((factor.clone() * rate, factor * rest))
        }
        ExprKind::Call(Function::Sin | Function::Cos, _) => {
            frequencies.append(&mut rates);
            Some(periodic())
        }
        _ => None,
    }
}

/// The largest number of which each of these constants is a multiple, to 70 digits.
fn common(frequencies: &[Expr]) -> Option<BigRational> {
    let sizes =
        frequencies.iter().map(|frequency| frequency.to_real(CONSTANT_BITS).abs()).collect_vec();
    let first = sizes.first().filter(|first| (1e-100..1e100).contains(&first.to_f64()))?;
    let mut parts = (1..=MOST_PERIODS).map(|count| first / f64::from(count));
    let divides = |part: &Real| {
        sizes.iter().map(|size| size / part).all(|n| (n.round() - n).abs().to_f64() < 1e-70)
    };
    parts.find(divides)?.to_rational()
}
