//! Rounding error, propagated forward through a straight-line program.
//!
//! Each value carries a range that holds its exact result, and a bound on how far the computed one
//! is from that. A multiply-add counts as two roundings, so the bound holds on every path.

use std::collections::BTreeMap;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_rational::BigRational;

use crate::compiler::ir::{Array, Binary, Id, Semantics, TableId, Type, Unary, Value};
use crate::number::{Float, Interval, excess};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Enclosure {
    /// Holds the exact value.
    pub range: Interval,
    /// Bounds the distance of the computed value from the exact one.
    pub error: f64,
    float: Float,
}

impl Enclosure {
    pub fn exact(range: Interval, float: Float) -> Self {
        Self { range, error: 0.0, float }
    }

    pub fn constant(value: &BigRational, float: Float) -> Self {
        let nearest = float.round(value);
        let error =
            if nearest.is_finite() { (&excess(value, nearest)).into() } else { Interval::WHOLE };
        Self { range: value.into(), error: error.magnitude(), float }
    }

    /// The same value with `error` more.
    pub fn widened(self, error: f64) -> Self {
        Self { error: (Interval::from(self.error) + error).high, ..self }
    }

    /// Holds the computed value.
    pub fn computed(self) -> Interval {
        self.range + Interval::within(self.error)
    }

    /// The error of rounding a number of at most this size.
    pub fn one_rounding(size: f64, float: Float) -> f64 {
        if size <= float.largest() {
            (Interval::from(float.ulp(size)) / 2.0).high
        } else {
            f64::INFINITY
        }
    }

    /// The result of an operation whose operands' errors move it by `inherited`, once rounded.
    fn rounded(self, range: Interval, inherited: Interval) -> Self {
        let rounding = Self::one_rounding((range.abs() + inherited.high).high, self.float);
        Self { range, error: (inherited + rounding).high, ..self }
    }

    fn sqrt(self) -> Self {
        let (range, computed) = (self.range.root(2), self.computed().root(2));
        let once = self.rounded(range, Interval::from(self.error) / (range + computed));
        // Without `std` the root is within an ulp, not half of one.
        self.rounded(range, once.error.into())
    }
}

impl Neg for Enclosure {
    type Output = Self;
    fn neg(self) -> Self {
        Self { range: -self.range, ..self }
    }
}

impl Add for Enclosure {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let is_zero = |x: Self| x.computed() == Interval::ZERO;
        match (is_zero(self), is_zero(other)) {
            (true, _) => other,
            (_, true) => self,
            _ => self.rounded(self.range + other.range, Interval::from(self.error) + other.error),
        }
    }
}

impl Sub for Enclosure {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.add(other.neg())
    }
}

impl Mul for Enclosure {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        for (factor, rest) in [(self, other), (other, self)] {
            match factor.computed() {
                Interval::ZERO => return factor,
                Interval::ONE => return rest,
                _ => {}
            }
        }
        let inherited = self.range.abs() * other.error + other.computed().abs() * self.error;
        self.rounded(self.range * other.range, inherited)
    }
}

impl Div for Enclosure {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let range = self.range / other.range;
        self.rounded(range, (range.abs() * other.error + self.error) / other.computed().abs())
    }
}

/// The enclosures of a program's values, given those that they are computed from.
#[derive(Default)]
pub(crate) struct Rounding {
    known: BTreeMap<Id, Enclosure>,
}

impl Rounding {
    /// Takes `value` as an exact input in `range`.
    pub fn given(&mut self, value: Value<'_>, range: Interval) {
        self.assume(value, Enclosure::exact(range, value.float()));
    }

    /// Takes `known` of a value that has been bounded in another way.
    pub fn assume(&mut self, value: Value<'_>, known: Enclosure) {
        self.known.insert(value.id(), known);
    }

    /// Unbounded if `value` comes from anything but arithmetic on the given values.
    pub fn of(&mut self, value: Value<'_>) -> Enclosure {
        value.program().graph().walk(&[value.id()], &mut self.known, &mut Enclosing(value.float()))
            [0]
    }
}

/// Encloses each operation in this float type.
struct Enclosing(Float);

impl Enclosing {
    fn unbounded(&self) -> Enclosure {
        Enclosure::exact(Interval::WHOLE, self.0).widened(f64::INFINITY)
    }
}

impl Semantics for Enclosing {
    type Value = Enclosure;

    fn leaf(&mut self, _: Type, _: usize) -> Enclosure {
        self.unbounded()
    }

    fn literal(&mut self, _: Type, value: Option<&BigRational>) -> Enclosure {
        value.map_or(self.unbounded(), |value| Enclosure::constant(value, self.0))
    }

    fn unary(&mut self, _: Type, op: Unary, x: Enclosure) -> Enclosure {
        match op {
            Unary::Neg => -x,
            Unary::Sqrt => x.sqrt(),
            _ => self.unbounded(),
        }
    }

    fn binary(&mut self, _: Type, op: Binary, [a, b]: [Enclosure; 2]) -> Enclosure {
        match op {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div => a / b,
            _ => self.unbounded(),
        }
    }

    fn mul_add(&mut self, _: Type, is_exact: bool, [a, b, c]: [Enclosure; 3]) -> Enclosure {
        if is_exact { self.unbounded() } else { a * b + c }
    }

    fn nearest(&mut self, _: Type, _: [Enclosure; 2]) -> Enclosure {
        self.unbounded()
    }

    fn select(&mut self, _: Type, _: [Enclosure; 3]) -> Enclosure {
        self.unbounded()
    }

    fn load(&mut self, _: Type, _: TableId, _: usize, _: Enclosure) -> Enclosure {
        self.unbounded()
    }

    fn element(&mut self, _: Type, _: usize, _: Enclosure) -> Enclosure {
        self.unbounded()
    }

    fn array(&mut self, _: Type, _: Array, _: &[Enclosure]) -> Enclosure {
        self.unbounded()
    }
}
