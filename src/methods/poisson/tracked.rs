//! A value of a program together with what is known of it.

use std::ops::Neg;

use crate::compiler::ir::Value;
use crate::compiler::rounding::{Enclosure, Rounding};
use crate::number::Interval;

#[derive(Clone, Copy)]
pub(super) struct Tracked<'p> {
    pub value: Value<'p>,
    pub known: Enclosure,
}

impl<'p> Tracked<'p> {
    pub fn new(value: Value<'p>, rounding: &mut Rounding) -> Self {
        Self { value, known: rounding.of(value) }
    }

    /// A value that is within `error` of a sine or cosine.
    pub fn wave(value: Value<'p>, error: f64) -> Self {
        Self { value, known: Enclosure::exact(Interval::within(1.0), value.float()).widened(error) }
    }

    pub fn plus(self, other: Self) -> Self {
        Self { value: self.value + other.value, known: self.known + other.known }
    }

    pub fn times(self, other: Self) -> Self {
        Self { value: self.value * other.value, known: self.known * other.known }
    }

    pub fn mul_add(self, factor: Self, addend: Self) -> Self {
        let value = self.value.mul_add(factor.value, addend.value);
        Self { value, known: self.known * factor.known + addend.known }
    }
}

impl Neg for Tracked<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        Self { value: -self.value, known: -self.known }
    }
}

/// The cosine and the sine of an angle, or the two parts of any complex number.
#[derive(Clone, Copy)]
pub(super) struct Complex<'p> {
    pub cos: Tracked<'p>,
    pub sin: Tracked<'p>,
}

impl Complex<'_> {
    /// `self * factor + addend`.
    pub fn mul_add(self, factor: Self, addend: Self) -> Self {
        Self {
            cos: self.cos.mul_add(factor.cos, (-self.sin).mul_add(factor.sin, addend.cos)),
            sin: self.cos.mul_add(factor.sin, self.sin.mul_add(factor.cos, addend.sin)),
        }
    }
}
