//! The sine and cosine of any angle, from two polynomials on a quarter turn each way.
//!
//! An angle is k·π + r. The parity of k is a sign, and r has an exact product taken from it, so
//! that it is right to a few roundings of r however large the angle is.

use super::revolutions;
use super::small::SmallAngle;
use crate::compiler::functions::bits::width;
use crate::compiler::ir::{Type, Value};
use crate::number::{Float, Interval, exact, integer, pi, ratio};

/// The largest |r|: π/2, and room for a k that rounding has put one off.
const RADIUS: (i64, i64) = (63, 40);
/// What r is clamped to: above π/2, below the radius, and exact in single precision.
const EDGE: f64 = 403.0 / 256.0;

/// An angle as k·π + r.
#[derive(Clone, Copy)]
pub(crate) struct ReducedAngle<'p> {
    /// r, within [`Self::radius`].
    pub rest: Value<'p>,
    /// The sign bit, set if k is odd.
    sign: Value<'p>,
}

/// A polynomial's value, and how far the exact polynomial is from its function.
#[derive(Clone, Copy)]
pub(crate) struct Approximation<'p> {
    /// For the reduced angle r.
    pub unsigned: Value<'p>,
    /// For the whole angle.
    pub value: Value<'p>,
    pub error: f64,
}

/// Which angles a reduction takes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reduced {
    /// Those within [`ReducedAngle::limit`].
    WithinLimit,
    /// All. Past the limit r is clamped, which moves the angle by a few of its own ulps.
    Everywhere,
    /// All, as accurately as a small one with a shift. It takes no shift, and does not vectorise.
    Exactly,
}

impl<'p> ReducedAngle<'p> {
    pub fn radius() -> Interval {
        Interval::from(&ratio(RADIUS.0, RADIUS.1))
    }

    /// Up to this angle, three roundings of it keep r within the radius: they are 3·2^-10, and the
    /// radius is past π/2 by more than 4·2^-10.
    pub fn limit(float: Float) -> f64 {
        (1_u64 << (float.bits() - 10)) as f64
    }

    /// Reduces `multiple·(angle + shift)` without rounding that sum. `multiple` is a power of two,
    /// and for an exact reduction `multiple`·π must be within [`Self::limit`].
    pub fn new(angle: Value<'p>, shift: Value<'p>, multiple: f64, reach: Reduced) -> Self {
        match reach {
            Reduced::Exactly => Self::of_huge(angle, multiple),
            _ => Self::of_sum(angle * multiple, shift * multiple, reach),
        }
    }

    fn of_sum(angle: Value<'p>, shift: Value<'p>, reach: Reduced) -> Self {
        let float = angle.float();
        angle.program().section("Reduce the angle by the nearest multiple of pi.");
        let pi = pi();
        let leading = exact(float.round(&pi));
        let (turns, bits) = (angle + shift).nearest_integer(&pi.recip());
        let turns = turns.named("half_turns");
        let near = turns.exact_mul_add(&-&leading, angle) + shift;
        let mut rest = turns.mul_add(&(leading - pi), near);
        if reach == Reduced::Everywhere {
            rest = rest.min(EDGE).max(-EDGE);
        }
        Self {
            rest: rest.named("reduced"),
            sign: (bits.named("half_turn_bits") << (width(float) - 1)).named("sign"),
        }
    }

    fn of_huge(angle: Value<'p>, multiple: f64) -> Self {
        let (own, wide) = (Type::Float(angle.float()), Type::Float(Float::F64));
        let angle = angle.cast(wide);
        let factor = angle.constant(multiple).copysign(angle);
        let rest = revolutions::long(angle.abs()).angle.scaled(factor);
        let high = rest.high.cast(own);
        let low = if own == wide { rest.low } else { (rest.high - high.cast(wide)) + rest.low };
        Self::of_sum(high, low.cast(own), Reduced::WithinLimit)
    }

    /// The relative error of the 1/π that chooses k, in units of the roundoff.
    pub fn reciprocal_error(float: Float) -> f64 {
        let error = exact(float.round(&pi().recip())) * pi() - integer(1);
        (Interval::from(&error) / float.unit_roundoff()).magnitude()
    }

    /// The shortest odd polynomial within `tolerance` of the sine.
    pub fn sin(self, tolerance: f64) -> Approximation<'p> {
        self.approximate("sin", |rest| rest.sin(tolerance))
    }

    /// The shortest even polynomial within `tolerance` of the cosine.
    pub fn cos(self, tolerance: f64) -> Approximation<'p> {
        self.approximate("cos", |rest| rest.cos(tolerance))
    }

    fn approximate(
        self,
        name: &str,
        of: impl Fn(SmallAngle<'p>) -> (Value<'p>, f64),
    ) -> Approximation<'p> {
        self.rest.program().section("One polynomial each for its sine and cosine.");
        let (unsigned, error) =
            of(SmallAngle { angle: self.rest, radius: ratio(RADIUS.0, RADIUS.1) });
        Approximation {
            unsigned,
            value: (unsigned.bits() ^ self.sign).as_float().named(name),
            error,
        }
    }
}
