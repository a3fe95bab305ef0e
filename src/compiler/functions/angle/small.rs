//! The sine and cosine of an angle that needs no reduction, each as one polynomial.

use num_rational::BigRational;

use crate::compiler::functions::economize::economize;
use crate::compiler::ir::Value;
use crate::number::{Interval, factorial, integer};

/// Taylor's remainder after this many terms is below 1e-21 on a quarter turn.
const TERMS: u32 = 26;

#[derive(Clone)]
pub(crate) struct SmallAngle<'p> {
    pub angle: Value<'p>,
    /// Bounds its size, and is about a quarter turn at most.
    pub radius: BigRational,
}

impl<'p> SmallAngle<'p> {
    /// The shortest odd polynomial within `tolerance` of the sine, and how far from it that is.
    pub fn sin(&self, tolerance: f64) -> (Value<'p>, f64) {
        self.approximate(1, tolerance)
    }

    /// The same for the cosine, with an even polynomial.
    pub fn cos(&self, tolerance: f64) -> (Value<'p>, f64) {
        self.approximate(0, tolerance)
    }

    fn approximate(&self, parity: u32, tolerance: f64) -> (Value<'p>, f64) {
        let coefficient = |n: u32| match (n + 4 - parity) % 4 {
            0 => integer(factorial(n)).recip(),
            2 => -integer(factorial(n)).recip(),
            _ => integer(0),
        };
        let remainder = Interval::from(&self.radius).powi(TERMS) / &integer(factorial(TERMS));
        let tolerance = tolerance.clamp(self.angle.float().unit_roundoff() / 2.0, 1e-3);
        let (short, error) =
            economize((0..TERMS).map(coefficient).collect(), &self.radius, tolerance);
        let square = (self.angle * self.angle).named("square");
        let even = square.horner(short.iter().skip(parity as usize).step_by(2));
        (even * self.angle.powi(parity), (remainder + error).high)
    }
}
