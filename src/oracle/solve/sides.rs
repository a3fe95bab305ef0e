//! The two sides of an equation with its inputs fixed, in any arithmetic.

use super::gauge::Gauge;
use super::jet::{Dual, Jet};
use super::scaled::{Scaled, Term};
use crate::number::{Double, Scalar};
use crate::{Equation, Expr};

/// The values of the symbols of a given quantity. With them the quantity is evaluated afresh in each
/// arithmetic, so that it is as exact as the other side.
pub(super) type Symbols<'a> = &'a [(&'a str, Double)];

pub(super) struct Sides<'a, T> {
    equation: &'a Equation,
    parameters: Vec<T>,
    given: Given<'a, T>,
}

enum Given<'a, T> {
    Value(T),
    Quantity(&'a Expr, Vec<(&'a str, T)>),
}

/// `x` in the arithmetic of `lift`.
pub(super) fn lifted<T: Scalar>(x: Double, lift: &impl Fn(f64) -> T) -> T {
    if x.low == 0.0 { lift(x.high) } else { lift(x.high).plus(&lift(x.low)) }
}

fn look_up<'a, T: Clone>(symbols: &'a [(&str, T)]) -> impl Fn(&str) -> T + 'a {
    |name| symbols.iter().find(|(own, _)| *own == name).expect("each symbol is an input").1.clone()
}

impl<'a, T: Gauge> Sides<'a, T> {
    /// The value `given` counts only where there are no `symbols`.
    pub fn new(
        equation: &'a Equation,
        parameters: Vec<T>,
        given: T,
        symbols: Option<Symbols<'a>>,
        lift: impl Fn(f64) -> T,
    ) -> Self {
        let given = match equation.given_quantity().zip(symbols) {
            Some((quantity, symbols)) => {
                let values = symbols.iter().map(|&(name, value)| (name, lifted(value, &lift)));
                Given::Quantity(quantity, values.collect())
            }
            None => Given::Value(given),
        };
        Self { equation, parameters, given }
    }

    /// The given side, in the arithmetic of `like`.
    pub fn given(&self, like: &T) -> T {
        match &self.given {
            Given::Value(value) => value.clone(),
            Given::Quantity(quantity, symbols) => quantity.evaluate(like, &look_up(symbols)),
        }
    }

    /// As [`given`](Self::given), with no overflow on the way.
    pub fn scaled_given(&self, like: &T) -> Scaled<'a, T> {
        match &self.given {
            Given::Value(value) => Scaled::plain(value.clone()),
            Given::Quantity(quantity, symbols) => Scaled::of(quantity, like, &look_up(symbols)),
        }
    }

    /// The right side less the given one, as they are written.
    pub fn residual(&self, x: &T) -> T {
        let side = self.equation.evaluate(self.equation.right_side(), x, &self.parameters);
        side.plus(&self.given(x).negated())
    }

    /// As [`residual`](Self::residual), with no overflow on the way, but several times slower.
    pub fn scaled_residual(&self, x: &T) -> Term<'a, T> {
        let value_of = |name: &str| {
            let index = self.equation.parameters().iter().position(|own| own == name);
            index.map_or(x, |index| &self.parameters[index]).clone()
        };
        let side = Scaled::of(self.equation.right_side(), x, &value_of);
        side.plus(self.scaled_given(x).negated()).whole()
    }

    pub fn jet(&self, x: &T) -> Jet<T> {
        Jet::of(self.equation, &self.given(x), &self.parameters, x)
    }

    /// As [`jet`](Self::jet), with no overflow on the way.
    pub fn scaled_jet(&self, x: &T) -> Jet<T> {
        self.scaled_rates(x).value().jet()
    }

    /// The scaled residual, with derivatives.
    pub fn scaled_rates(&self, x: &T) -> Term<'a, Dual<T>> {
        let fixed = |value: &T| Dual::fixed(value.clone());
        let given = match &self.given {
            Given::Value(value) => Given::Value(fixed(value)),
            Given::Quantity(quantity, symbols) => Given::Quantity(
                quantity,
                symbols.iter().map(|(name, value)| (*name, fixed(value))).collect(),
            ),
        };
        let parameters = self.parameters.iter().map(fixed).collect();
        let unknown = Dual::varying(x.clone());
        Sides { equation: self.equation, parameters, given }.scaled_residual(&unknown)
    }
}
