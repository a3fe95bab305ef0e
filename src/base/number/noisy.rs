//! A double with a running bound on its error.
//!
//! A typed equation may cancel anywhere. Evaluating it this way says how many bits of the residual
//! are real, and so whether its sign can be believed. It steers the search for each row of a table,
//! for which a high-precision `Ball` would be a thousand times too slow.

use num_rational::BigRational;
use num_traits::One;

use super::libm::Libm;
use super::{Function, Scalar, to_f64};

pub(crate) type Noisy = Spreading<true>;

/// The numbers within `radius` of `middle`. A radius of NaN means that no bound is known. Unless it
/// `ROUNDS`, an operation adds no error to that of its operands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spreading<const ROUNDS: bool> {
    pub middle: f64,
    pub radius: f64,
}

impl<const ROUNDS: bool> Spreading<ROUNDS> {
    pub fn exact(middle: f64) -> Self {
        Self { middle, radius: 0.0 }
    }

    /// Whether every number inside has the sign of the middle. The margin covers the rounding of
    /// the radius itself.
    pub fn excludes_zero(self) -> bool {
        self.middle.abs() > self.radius * 1.001
    }

    /// A result that carries the error `spread` from its operands and `roundings` of its own.
    fn rounded(middle: f64, spread: f64, roundings: f64) -> Self {
        // The floor stands for underflow.
        let roundoff = (middle.abs() * (0.5 * f64::EPSILON)).max(f64::MIN_POSITIVE);
        Self { middle, radius: if ROUNDS { spread + roundoff * roundings } else { spread } }
    }

    fn largest(self) -> f64 {
        self.middle.abs() + self.radius
    }

    /// The least magnitude inside; NaN if zero is inside.
    fn least(self) -> f64 {
        if self.excludes_zero() { self.middle.abs() - self.radius } else { f64::NAN }
    }
}

impl<const ROUNDS: bool> Scalar for Spreading<ROUNDS> {
    fn constant(&self, value: &BigRational) -> Self {
        let is_exact = value.is_integer() && value.numer().bits() <= 53;
        Self::rounded(to_f64(value), 0.0, if is_exact { 0.0 } else { 2.0 })
    }

    fn constant_pi(&self) -> Self {
        Self::rounded(std::f64::consts::PI, 0.0, 2.0)
    }

    fn plus(&self, other: &Self) -> Self {
        Self::rounded(self.middle + other.middle, self.radius + other.radius, 1.0)
    }

    fn times(&self, other: &Self) -> Self {
        let spread = self.radius * other.largest() + other.radius * self.middle.abs();
        Self::rounded(self.middle * other.middle, spread, 1.0)
    }

    fn over(&self, other: &Self) -> Self {
        let middle = self.middle / other.middle;
        Self::rounded(middle, (self.radius + other.radius * middle.abs()) / other.least(), 1.0)
    }

    fn negated(&self) -> Self {
        Self { middle: -self.middle, ..*self }
    }

    fn power(&self, exponent: &BigRational) -> Self {
        let (middle, factor) = (self.middle.power(exponent), to_f64(exponent).abs());
        let spread = if self.radius == 0.0 {
            0.0
        } else {
            // The derivative is monotonic in the magnitude, so it is largest at one end.
            let end = if *exponent >= BigRational::one() { self.largest() } else { self.least() };
            factor * end.power(exponent) * (self.radius / end)
        };
        // Repeated squaring rounds in proportion to the exponent, and exp(q ln x) to q ln x.
        let mut roundings = factor + 2.0;
        if !exponent.is_integer() && middle.abs() > 0.0 {
            roundings += 4.0 * middle.abs().libm_ln().abs();
        }
        Self::rounded(middle, spread, roundings)
    }

    fn apply(&self, function: Function) -> Self {
        let radius = self.radius;
        if matches!(function, Function::Sin | Function::Cos) && radius >= 1.0 {
            return Self { middle: 0.0, radius: 1.0 };
        }
        let middle = self.middle.apply(function);
        // The distance from ±1, where the slopes of these inverse functions are infinite.
        let room = || Self { middle: 1.0 - self.middle.abs(), radius }.least();
        let spread = match function {
            _ if radius == 0.0 => 0.0,
            Function::Sin | Function::Cos | Function::Atan => radius,
            Function::Exp => (self.middle + radius).libm_exp() * radius,
            Function::Sinh | Function::Cosh => (middle.abs() + 1.0) * radius * radius.libm_exp(),
            Function::Log => radius / self.least(),
            Function::Asin | Function::Acos => radius / room().sqrt(),
            Function::Acosh => radius / room().sqrt().max(room()),
            Function::Atanh => radius / room(),
            Function::Asinh => radius / self.least().max(1.0),
            Function::Cbrt => (radius * middle.abs() / self.least()).min(2.0 * radius.libm_cbrt()),
        };
        let is_composed = matches!(function, Function::Asinh | Function::Acosh | Function::Atanh);
        Self::rounded(middle, spread, if is_composed { 8.0 } else { 4.0 })
    }
}
