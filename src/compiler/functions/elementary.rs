//! Every function that an equation can hold, without a branch and at any [`Precise`] precision.
//!
//! Each reduces its argument, and is then its first Taylor term plus a small economized rest. So a
//! function keeps its relative accuracy at its zero, and in pairs so does its distance from that
//! term: `x - sin x`, `1 - cos x` and `exp x - 1` can be taken as they are written.

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::bits::{cube_root, exponent_near, two_to_the, width};
use super::economize::economize;
use super::economized::{ATAN_SLOPE, Even, ln};
use super::pair::Pair;
use super::precise::{Precise, Precision};
use crate::compiler::ir::Value;
use crate::number::{
    Float, Function, Scalar, by_operators, exact, factorial, integer, pi, ratio, two_to,
};

/// Just above π/2, ln(2)/2 and (√2 - 1)/(√2 + 1).
const QUARTER_TURN: f64 = 101.0 / 64.0;
const HALF_OCTAVE: f64 = 45.0 / 128.0;
const LOG_RADIUS: f64 = 11.0 / 64.0;

impl<'p> Precise<'p> {
    fn float(self) -> Float {
        self.pair.high.float()
    }

    /// `x²` times an even series in `x`, which is this value and at most `radius` in size.
    fn even(self, series: Even, radius: f64) -> Self {
        let square = self * self;
        square.pair.high.named("square");
        let fit = series.fit(radius, self.precision.tolerance / (radius * radius).max(0.5));
        square * square.polynomial(&fit, radius * radius)
    }

    /// This value less the nearest multiple of `period`, and that multiple as a float and as bits.
    fn reduced(self, period: &BigRational) -> (Self, Value<'p>, Value<'p>) {
        let (high, float) = (self.pair.high, self.float());
        let (count, bits) = high.nearest_integer(&period.recip());
        let (count, leading) = (count.named("count"), exact(float.round(period)));
        let near = match self.precision.tolerance < float.unit_roundoff() {
            true => count.exact_mul_add(&-&leading, high),
            false => count.mul_add(&-&leading, high),
        };
        let (trailing, low) = (leading - period, self.pair.low);
        let rest = match self.precision.is_paired() {
            true => self.with(Pair::sum(near, count.mul_add(&trailing, low))),
            false => self.with(count.mul_add(&trailing, near + low)),
        };
        rest.pair.high.named("reduced");
        (rest, count, bits)
    }

    /// For an angle below 2^(bits - 10) in size.
    fn sin_cos(self) -> (Self, Self) {
        let (rest, _, half_turns) = self.reduced(&pi());
        let sign = (half_turns << (width(self.float()) - 1)).named("sign");
        let signed = |x: Self| x.each(|part| (part.bits() ^ sign).as_float());
        let sin = rest - rest * rest.even(Even::SineDeficit, QUARTER_TURN);
        (signed(sin), signed(-rest.even(Even::Versine, QUARTER_TURN) + 1.0))
    }

    /// This value as k·ln 2 + r: r, and the bits of k. It saturates where 2^k would not be normal.
    fn octaves(self) -> (Self, Value<'p>) {
        let limit = if self.float() == Float::F64 { 708.0 } else { 87.0 };
        let high = self.pair.high.min(limit).max(-limit);
        let (rest, _, octaves) = self.with(Pair { high, ..self.pair }).reduced(&ln(2.0));
        (rest, octaves)
    }

    fn exp(self) -> Self {
        let ((rest, octaves), tolerance) = (self.octaves(), self.precision.tolerance);
        let terms = (2..28).map(|k| integer(factorial(k)).recip());
        let (fit, _) = economize(terms.collect(), &exact(HALF_OCTAVE), 2.0 * tolerance);
        let growth = rest + rest * rest * rest.polynomial(&fit, HALF_OCTAVE);
        let scale = two_to_the(octaves).named("scale");
        (growth + 1.0).each(|part| part * scale)
    }

    /// By the addition theorems, from those of k·ln 2 and of r.
    fn sinh_cosh(self) -> (Self, Self) {
        let (rest, octaves) = self.octaves();
        let half = |octaves| self.with(two_to_the(octaves) * 0.5);
        let (up, down) = (half(octaves), half(octaves.constant(0_u64) - octaves));
        let (sinh, cosh) = (up - down, up + down);
        let odd = rest + rest * rest.even(Even::SinhExcess, HALF_OCTAVE);
        let even = rest.even(Even::CoshExcess, HALF_OCTAVE);
        (sinh + (sinh * even + cosh * odd), cosh + (cosh * even + sinh * odd))
    }

    /// The logarithm of a positive normal number, which is 1 + `excess` if that is known better.
    fn ln(self, excess: Option<Self>) -> Self {
        let (octaves, scale) = exponent_near(self.pair.high);
        let mantissa = self.each(|part| part * scale);
        let top = excess.map_or(mantissa - 1.0, |excess| {
            Self::select(octaves.equals(0.0), excess, mantissa - 1.0)
        });
        // With s = t/(2 + t), ln(1 + t) is 2 atanh s, and 2s is t - s·t.
        let s = top / (top + 2.0);
        let rest = top - s * (top - s.even(Even::AtanhExcess, LOG_RADIUS) * 2.0);
        rest + self.with(octaves) * self.number(&ln(2.0))
    }

    fn ln_1p(self) -> Self {
        (self + 1.0).ln(Some(self))
    }

    /// The angle of the point (`x`, `self`), neither of them negative, with one division.
    fn angle(self, x: Self) -> Self {
        let (height, width) = (self.pair.high, x.pair.high);
        let (flat, steep) = (height.le(width * ATAN_SLOPE), width.le(height * ATAN_SLOPE));
        let choose = |if_flat, if_steep, between| {
            Self::select(flat.named("flat"), if_flat, Self::select(steep, if_steep, between))
        };
        let slope = choose(self, -x, self - x) / choose(x, self, self + x);
        let [none, quarter, eighth] = [0, 2, 1].map(|n| self.number(&(pi() * ratio(n, 4))));
        choose(none, quarter, eighth) + (slope - slope * slope.even(Even::AtanDeficit, ATAN_SLOPE))
    }

    /// The `degree`-th root of `self/divisor`, which is not negative, to about one rounding.
    /// `self` may be subnormal or zero.
    pub fn root_of_quotient(self, divisor: Self, degree: u32) -> Self {
        let is_tiny = self.pair.high.abs().lt(&two_to(-500)).named("is_tiny");
        let scale = |exponent| is_tiny.select(self.pair.high.constant(&two_to(exponent)), 1.0);
        let x = (self.each(|part| part * scale(60 * degree as i32)) / divisor).abs();
        let root = match degree {
            2 => x.sqrt(),
            3 => x.with(cube_root(x.rounded())),
            _ => {
                let rough = x.to(Precision::plain(1e-10)).power(&ratio(1, degree.into()));
                let guess = rough.to(self.precision);
                let lower = guess.powi(degree - 1);
                let step = (x - lower * guess) / (lower * f64::from(degree));
                Self::select(x.pair.high.gt(0.0), guess + step, x)
            }
        };
        root.each(|part| part * scale(-60))
    }
}

impl Scalar for Precise<'_> {
    fn constant(&self, value: &BigRational) -> Self {
        self.number(value)
    }

    fn constant_pi(&self) -> Self {
        self.number(&pi())
    }

    by_operators!(*);

    fn power(&self, exponent: &BigRational) -> Self {
        if let Some(folded) = self.folded(|x| x.power(exponent)) {
            return folded;
        }
        let size = match (exponent.numer().abs().to_u32(), exponent.denom().to_u32()) {
            (Some(power), Some(1)) => self.powi(power),
            (Some(power), Some(2)) => self.sqrt() * self.powi(power / 2),
            _ => return (self.ln(None) * self.number(exponent)).exp(),
        };
        if exponent.is_negative() { self.powi(0) / size } else { size }
    }

    fn apply(&self, function: Function) -> Self {
        if let Some(folded) = self.folded(|x| x.apply(function)) {
            return folded;
        }
        let (x, one) = (*self, self.powi(0));
        let odd = |of_size: &dyn Fn(Self) -> Self| of_size(x.abs()).signed_by(x);
        let value = match function {
            Function::Sin => x.sin_cos().0,
            Function::Cos => x.sin_cos().1,
            Function::Sinh => x.sinh_cosh().0,
            Function::Cosh => x.sinh_cosh().1,
            Function::Exp => x.exp(),
            Function::Log => x.ln(None),
            Function::Atan => odd(&|x| x.angle(one)),
            Function::Asin => odd(&|x| x.angle(((one - x) * (one + x)).sqrt())),
            Function::Acos => (one - x).sqrt().angle((one + x).sqrt()) * 2.0,
            Function::Asinh => odd(&|x| (x + x * x / ((x * x + one).sqrt() + one)).ln_1p()),
            Function::Acosh => (x - one + ((x - one) * (x + one)).sqrt()).ln_1p(),
            Function::Atanh => odd(&|x| (x * 2.0 / (one - x)).ln_1p() * 0.5),
            Function::Cbrt => odd(&|x| x.power(&ratio(1, 3))),
        };
        value.pair.high.named(function.to_string());
        value
    }
}
