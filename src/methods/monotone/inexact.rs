//! The arithmetic of the proof: an interval that holds the exact value, and a bound on how far the
//! emitted code's value is from it.
//!
//! A multiply-add counts as two roundings, so the bound holds on every path. It is infinite or NaN
//! where a value may be undefined or overflow. A function's own error is a model, which the test
//! below holds the emitted polynomials to.

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use crate::compiler::functions::ReducedAngle;
use crate::math::calculus::model::inflated;
use crate::number::image::{Image, Regularity};
use crate::number::{Float, Function, Interval, Libm, Scalar, integer, pi, to_f64};

/// The float type of a step, and the relative error of its functions' polynomials.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Working {
    pub float: Float,
    pub tolerance: f64,
}

impl Working {
    pub const SINGLE: Self = Self { float: Float::F32, tolerance: 1.2e-7 };
    pub const SHORT: Self = Self { float: Float::F64, tolerance: 1e-9 };
    pub const FULL: Self = Self { float: Float::F64, tolerance: 2e-17 };

    pub fn exact(self, range: Interval) -> Inexact {
        Inexact { range, error: 0.0, working: self }
    }

    /// A number that is rounded to this type.
    pub fn rounded(self, range: Interval) -> Inexact {
        self.exact(range).then(range, 0.0)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Inexact {
    pub range: Interval,
    pub error: f64,
    working: Working,
}

impl Inexact {
    pub fn is_defined(self) -> bool {
        self.error.is_finite()
    }

    /// The result of an operation that is off by `error` before it is rounded.
    fn then(self, range: Interval, error: f64) -> Self {
        let (float, size) = (self.working.float, range.magnitude() + error);
        let least = if float == Float::F64 { f64::MIN_POSITIVE } else { f32::MIN_POSITIVE.into() };
        let rounding = if size < float.largest() / 4.0 { size } else { f64::INFINITY };
        Self { range, error: inflated(error + rounding * float.unit_roundoff() + least), ..self }
    }

    /// Holds the computed value as well as the exact one.
    fn computed(self) -> Interval {
        self.range + Interval::within(self.error)
    }

    /// The relative error of a function that is a few roundings and one polynomial.
    fn slack(self) -> f64 {
        4.0 * (self.working.tolerance + self.working.float.unit_roundoff())
    }

    /// The result of `function`. `error` takes a bound on its size.
    fn through(self, function: impl Fn(&Image) -> Image, error: impl Fn(f64) -> f64) -> Self {
        let image = function(&Image::of(self.computed()));
        match image.regularity {
            Regularity::Continuous => self.then(image.values, error(image.values.magnitude())),
            _ => self.then(Interval::WHOLE, f64::INFINITY),
        }
    }

    /// The relative error of this value; infinite if it may be zero or subnormal.
    fn relative_error(self) -> f64 {
        let least = self.computed().least_magnitude();
        if least * self.working.float.largest() > 4.0 { self.error / least } else { f64::INFINITY }
    }
}

impl Scalar for Inexact {
    fn constant(&self, value: &BigRational) -> Self {
        let like = Working { tolerance: 0.0, ..self.working };
        let is_exact = value.is_integer() && value.abs() < integer(1 << 24);
        if is_exact { like.exact(value.into()) } else { like.rounded(value.into()) }
    }

    fn constant_pi(&self) -> Self {
        self.constant(&pi())
    }

    fn plus(&self, other: &Self) -> Self {
        let rougher = if self.working.tolerance < other.working.tolerance { other } else { self };
        rougher.then(self.range + other.range, self.error + other.error)
    }

    fn times(&self, other: &Self) -> Self {
        let rougher = if self.working.tolerance < other.working.tolerance { other } else { self };
        let (own, others) = (self.range.magnitude(), other.range.magnitude() + other.error);
        rougher.then(self.range * other.range, own * other.error + others * self.error)
    }

    fn squared(&self) -> Self {
        Self { range: self.range.powi(2).abs(), ..self.times(self) }
    }

    fn over(&self, other: &Self) -> Self {
        let inverse = Interval::ONE / other.range;
        self.times(&other.then(inverse, inverse.magnitude() * other.relative_error()))
    }

    fn negated(&self) -> Self {
        Self { range: -self.range, ..*self }
    }

    fn power(&self, exponent: &BigRational) -> Self {
        let power = to_f64(exponent).abs();
        let own = match exponent.denom().to_u32() {
            Some(1 | 2) => (power + 3.0) * self.working.float.unit_roundoff(),
            _ => self.logarithm_error(power),
        };
        self.through(|x| x.power(exponent), |size| size * (own + power * self.relative_error()))
    }

    fn apply(&self, function: Function) -> Self {
        let (float, slack, argument) = (self.working.float, self.slack(), self.computed());
        let reach = argument.magnitude();
        let within = |limit: f64| if reach < limit { 0.0 } else { f64::INFINITY };
        // A reduction moves the argument by a rounding or two.
        let moved = self.error + 2.0 * float.unit_roundoff() * reach;
        let error = |size: f64| match function {
            Function::Sin => slack * reach.min(1.0) + moved + within(ReducedAngle::limit(float)),
            Function::Cos => slack + moved + within(ReducedAngle::limit(float)),
            Function::Exp => (slack + moved) * size + saturation(float, size),
            Function::Sinh | Function::Cosh => {
                2.0 * slack * size + moved * (size + 1.0) + saturation(float, size)
            }
            Function::Log => slack * size + self.relative_error(),
            Function::Cbrt => size * (self.logarithm_error(0.34) + self.relative_error()),
            _ => {
                let rate = function.inverse_rate().expect("only inverse functions are left");
                let rate = rate.quadratic.at(&Image::of(argument)).power(&rate.exponent);
                let squares = if function == Function::Atan { 1.0 } else { 0.5 };
                let inherited = rate.values.magnitude().min(f64::MAX) * self.error;
                2.0 * slack * size + inherited + within(float.largest().libm_powf(squares) / 4.0)
            }
        };
        self.through(|x| x.apply(function), error)
    }
}

impl Inexact {
    /// The relative error of a power that is taken through the logarithm.
    fn logarithm_error(self, power: f64) -> f64 {
        let logarithm = Image::of(self.computed().abs()).apply(Function::Log).values;
        2.0 * self.slack() * (1.0 + power * logarithm.magnitude())
    }
}

/// What an exponential loses by keeping clear of overflow and underflow.
fn saturation(float: Float, size: f64) -> f64 {
    if size < float.largest() / 16.0 { 8.0 / float.largest() } else { f64::INFINITY }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Expr;
    use crate::compiler::functions::Precision;
    use crate::compiler::ir::{Program, Signature};
    use crate::compiler::run::{Arithmetic, Interpreter};
    use crate::number::{Random, Real};

    const FUNCTIONS: &str = "sin(x) cos(x) sinh(x) cosh(x) exp(x) log(x) atan(x) asin(x) acos(x) \
        asinh(x) acosh(x) atanh(x) cbrt(x) sqrt(x) x^(-3/2) x^(2/5)";

    /// Calls `check` with each argument, true value and error of a function.
    fn errors(text: &str, float: Float, precision: Precision, check: impl Fn(f64, f64, f64)) {
        let (expr, mut random) = (text.parse::<Expr>().unwrap(), Random::default());
        let program = Program::new(Signature::new(float, &["x".to_owned()], &[]));
        let x = precision.of(program.input(0));
        let pair = expr.evaluate(&x, &|_| x).pair;
        let paths = [Arithmetic::Fused, Arithmetic::Portable].map(|arithmetic| {
            Interpreter::of_values(&program.graph(), &[pair.high.id(), pair.low.id()], arithmetic)
        });
        for turn in 0..240 {
            let x = float.narrow(match turn % 4 {
                0 => random.sign() * random.decades(-12.0, 1.9),
                1 => 1.0 + random.sign() * random.decades(-6.0, 0.0),
                _ => random.between(-4.0, 4.0),
            });
            let exact = Real::from_f64(x, 160);
            let truth = expr.evaluate(&exact, &|_| exact.clone());
            for path in paths.iter().filter(|_| !truth.is_nan()) {
                let parts = path.at(&[[x]]).remove(0);
                check(x, truth.to_f64(), (&truth - parts[0] - parts[1]).abs().to_f64());
            }
        }
    }

    #[test]
    fn the_emitted_functions_keep_to_the_model() {
        for working in [Working::SINGLE, Working::SHORT, Working::FULL] {
            for text in FUNCTIONS.split(' ') {
                let expr: Expr = text.parse().unwrap();
                errors(text, working.float, Precision::plain(working.tolerance), |x, _, error| {
                    let x = working.exact(x.into());
                    let bound = expr.evaluate(&x, &|_| x).error;
                    assert!(error <= bound && bound.is_finite(), "{text}: {error:e} at {x:?}");
                });
            }
        }
    }

    #[test]
    fn in_pairs_they_have_twice_the_digits() {
        for text in FUNCTIONS.split(' ') {
            errors(text, Float::F64, Precision::paired(1e-30), |x, truth, error| {
                assert!(error <= 1e-28 * truth.abs().max(x.abs()), "{text}: {error:e} at {x}");
            });
        }
    }
}
