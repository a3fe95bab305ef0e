//! The sines and cosines of an angle's multiples, from its own by the addition theorem.
//!
//! With z = exp(ix), z^k is the product of two powers near k/2. So a multiple costs one complex
//! product if its halves are there, and a lone high one only a few.

use std::collections::BTreeMap;

use super::tracked::{Complex, Tracked};
use crate::compiler::ir::Value;
use crate::number::Interval;

/// Each part of a product of complex numbers of size 1 has two products, whose sizes sum to at most
/// 1, and their sum: two roundoffs in all. So the distance is 2√2 roundoffs, to first order.
const PRODUCT_ROUNDOFFS: f64 = 2.83;

pub(super) struct Harmonics<'p> {
    /// What the angle is called.
    name: String,
    /// Each with a bound on its distance from the true one. A bound on each part alone would grow
    /// by √2 at every step.
    known: BTreeMap<u32, (Complex<'p>, Interval)>,
}

impl<'p> Harmonics<'p> {
    pub fn new(name: &str, first: Complex<'p>) -> Self {
        let errors = [first.cos, first.sin].map(|part| Interval::from(part.known.error).powi(2));
        let distance = Interval::from((errors[0] + errors[1]).high).root(2);
        Self { name: name.to_owned(), known: [(1, (first, distance))].into() }
    }

    pub fn first(&self) -> Complex<'p> {
        self.known[&1].0
    }

    /// The cosine and sine of `multiple` times the angle, for any multiple but 0.
    pub fn of(&mut self, multiple: i32) -> Complex<'p> {
        let Complex { cos, sin } = self.power(multiple.unsigned_abs()).0;
        Complex { cos, sin: if multiple < 0 { -sin } else { sin } }
    }

    fn power(&mut self, k: u32) -> (Complex<'p>, Interval) {
        if let Some(&known) = self.known.get(&k) {
            return known;
        }
        let ((a, a_error), (b, b_error)) = (self.power(k / 2), self.power(k - k / 2));
        let (cos, sin) = (a.cos.value, a.sin.value);
        let inherited = a_error + b_error + a_error * b_error;
        let error = inherited + (inherited + 1.0) * cos.float().unit_roundoff() * PRODUCT_ROUNDOFFS;
        let part = |value: Value<'p>, trig: &str| {
            Tracked::wave(value.named(format!("{trig}_{k}{}", self.name)), error.high)
        };
        let product = Complex {
            cos: part(cos.mul_add(b.cos.value, -(sin * b.sin.value)), "cos"),
            sin: part(cos.mul_add(b.sin.value, sin * b.cos.value), "sin"),
        };
        self.known.insert(k, (product, error));
        (product, error)
    }
}
