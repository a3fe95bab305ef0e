//! Taylor models: a polynomial and a remainder that together enclose a function on a box.
//!
//! Each variable runs over [-1, 1]. What a product or a function cuts off, and every rounding
//! error, goes into the remainder. The constant term is a [`Ball`] of its own, since a residual is
//! what is left when the constants have cancelled.

use std::rc::Rc;

use num_rational::BigRational;

use super::monomials::Monomials;
use crate::number::{Ball, Float, Function, InverseRate, Scalar, integer, ratio};

/// Bits of the constant terms.
pub(crate) const PRECISION: usize = 96;

/// Raises a computed bound past the rounding and underflow in computing it.
pub(crate) fn inflated(bound: f64) -> f64 {
    bound * (1.0 + 1e-9) + f64::MIN_POSITIVE
}

/// The functions within `remainder` of a polynomial.
#[derive(Clone)]
struct Band {
    monomials: Rc<Monomials>,
    /// Products are cut off above this degree.
    order: usize,
    /// Whole degrees; the missing ones are zero.
    terms: Vec<f64>,
    remainder: f64,
}

impl Band {
    fn with(&self, terms: Vec<f64>, remainder: f64) -> Self {
        Self { monomials: Rc::clone(&self.monomials), order: self.order, terms, remainder }
    }

    fn constant(&self, value: &Ball) -> Self {
        let (near, error) = value.split();
        self.with(vec![near], error)
    }

    /// The sum of the coefficients' sizes in each degree.
    fn norms(&self) -> Vec<f64> {
        let degrees = (0..=self.monomials.degree()).map(|n| self.monomials.of_degree(n));
        let parts = degrees.map_while(|range| self.terms.get(range));
        parts.map(|part| part.iter().map(|c| c.abs()).sum()).collect()
    }

    fn bound(&self) -> f64 {
        inflated(self.terms.iter().map(|c| c.abs()).sum::<f64>() + self.remainder)
    }

    fn plus(&self, other: &Self) -> Self {
        let (long, short) =
            if self.terms.len() < other.terms.len() { (other, self) } else { (self, other) };
        let mut sum = long.clone();
        let mut rounded = 0.0;
        for (total, term) in sum.terms.iter_mut().zip(&short.terms) {
            let is_exact = *total == 0.0 || *term == 0.0;
            *total += term;
            rounded += if is_exact { 0.0 } else { total.abs() };
        }
        sum.order = self.order.min(other.order);
        sum.remainder =
            inflated(self.remainder + other.remainder + rounded * Float::F64.unit_roundoff());
        sum
    }

    fn times(&self, other: &Self) -> Self {
        let (monomials, order) = (&*self.monomials, self.order.min(other.order));
        let (left, right) = (self.norms(), other.norms());
        let top = order.min((left.len() + right.len()).saturating_sub(2));
        let mut terms = vec![0.0; monomials.of_degree(top).end];
        let mut remainder =
            self.remainder * other.bound() + left.iter().sum::<f64>() * other.remainder;
        for (i, left_norm) in left.iter().enumerate().filter(|(_, norm)| **norm != 0.0) {
            for (j, right_norm) in right.iter().enumerate() {
                let lost = if i + j > order {
                    1.0
                } else {
                    // A coefficient is a sum of at most this many products.
                    let shorter = self.terms.len().min(other.terms.len());
                    shorter.min(monomials.of_degree(i + j).end) as f64 * Float::F64.unit_roundoff()
                };
                remainder += left_norm * right_norm * lost;
            }
            let room = order.checked_sub(i).map_or(0, |j| monomials.of_degree(j).end);
            for a in monomials.of_degree(i) {
                for (b, factor) in other.terms.iter().enumerate().take(room) {
                    terms[monomials.product(a, b)] += self.terms[a] * factor;
                }
            }
        }
        Self { order, ..self.with(terms, inflated(remainder)) }
    }
}

/// A constant in `center` plus a function in `rest`.
#[derive(Clone)]
pub(crate) struct Model {
    center: Ball,
    rest: Band,
}

impl Model {
    /// Zero, among the models in `variables` variables that keep the degrees up to `order`.
    pub fn zero(variables: usize, order: usize) -> Self {
        let monomials = Rc::new(Monomials::new(variables, order));
        let rest = Band { monomials, order, terms: Vec::new(), remainder: 0.0 };
        Self { center: Ball::from_f64(0.0, PRECISION), rest }
    }

    /// The polynomial with this constant and these further coefficients, which fill whole degrees.
    #[must_use]
    pub fn polynomial(&self, center: Ball, further: &[f64]) -> Self {
        let terms = std::iter::once(&0.0).chain(further).copied().collect();
        Self { center, rest: self.rest.with(terms, 0.0) }
    }

    /// `center + radius · variable`.
    #[must_use]
    pub fn coordinate(&self, variable: usize, center: f64, radius: f64) -> Self {
        let mut linear = vec![0.0; self.rest.monomials.variables()];
        linear[variable] = radius;
        self.polynomial(Ball::from_f64(center, PRECISION), &linear)
    }

    /// A cheaper model of the functions within `margin` of these.
    #[must_use]
    pub fn coarsened(&self, order: usize, margin: f64) -> Self {
        let mut rest = self.rest.clone();
        rest.order = order.min(rest.order);
        let kept = rest.terms.len().min(rest.monomials.of_degree(rest.order).end);
        let dropped: f64 = rest.terms.drain(kept..).map(f64::abs).sum();
        rest.remainder = inflated(rest.remainder + dropped + margin);
        Self { center: self.center.clone(), rest }
    }

    /// A bound of every value's distance from the constant term.
    pub fn variation(&self) -> f64 {
        self.rest.bound()
    }

    /// Bounds of the size of every value; NaN or infinite where the function may be undefined.
    pub fn sizes(&self) -> (f64, f64) {
        let (center, error) = self.center.split();
        let spread = inflated(error + self.rest.bound());
        ((center.abs() - spread) * (1.0 - f64::EPSILON), inflated(center.abs() + spread))
    }

    /// `g` of this, where `series(x, n)` gives the first `n + 1` Taylor coefficients of `g` at `x`.
    fn compose(&self, series: impl Fn(&Ball, usize) -> Vec<Ball>) -> Self {
        let is_constant = self.rest.terms.len() <= 1 && self.rest.remainder < 1e-300;
        let order = if is_constant { 0 } else { self.rest.order };
        let mut at_center = series(&self.center, order);
        // Lagrange's remainder: the next coefficient is taken somewhere in the range.
        let range = self.center.widened(self.rest.bound());
        let last = &series(&range, order + 1)[order + 1];
        let mut rest = self.rest.constant(last).times(&self.rest);
        for coefficient in at_center[1..].iter().rev() {
            rest = rest.plus(&rest.constant(coefficient)).times(&self.rest);
        }
        Self { center: at_center.swap_remove(0), rest }
    }
}

/// The Taylor coefficients of `x^exponent`, whose value is `value`.
fn power_series(x: &Ball, value: Ball, exponent: &BigRational, order: usize) -> Vec<Ball> {
    let reciprocal = x.power(&integer(-1));
    let mut series = vec![value];
    for k in 0..order {
        let factor = x.constant(&((exponent - integer(k)) / integer(k + 1)));
        series.push(series[k].times(&reciprocal).times(&factor));
    }
    series
}

/// The Taylor coefficients r of ±q^p, for q = q₀ + 2cx·t + c·t². From q·r′ = p·q′·r,
///
/// ```text
/// (k + 1) q₀ r_(k+1) = c (2x (p - k) r_k + (2p - k + 1) r_(k-1))
/// ```
fn inverse_rates(x: &Ball, rate: &InverseRate, order: usize) -> Vec<Ball> {
    let (p, q) = (&rate.exponent, rate.quadratic.at(x));
    let (size, reciprocal) = (q.power(p), q.power(&integer(-1)));
    let mut rates =
        vec![x.constant(&integer(0)), if rate.is_negative { size.negated() } else { size }];
    for k in 0..order.saturating_sub(1) {
        let weight = |w: BigRational| x.constant(&(w * rate.quadratic.leading() / integer(k + 1)));
        let near = x.plus(x).times(&weight(p - integer(k))).times(&rates[k + 1]);
        let far = weight(p + p - integer(k) + integer(1)).times(&rates[k]);
        rates.push(near.plus(&far).times(&reciprocal));
    }
    rates.split_off(1)
}

/// The Taylor coefficients of `function`, as the integral of its derivative's.
fn function_series(x: &Ball, function: Function, order: usize) -> Vec<Ball> {
    let mut series = vec![x.apply(function)];
    let mut rates = match function {
        Function::Sin => vec![x.apply(Function::Cos)],
        Function::Cos => vec![x.apply(Function::Sin).negated()],
        Function::Sinh => vec![x.apply(Function::Cosh)],
        Function::Cosh => vec![x.apply(Function::Sinh)],
        Function::Exp => series.clone(),
        Function::Log => power_series(x, x.power(&integer(-1)), &integer(-1), order),
        Function::Cbrt => return power_series(x, series.remove(0), &ratio(1, 3), order),
        _ => inverse_rates(
            x,
            &function.inverse_rate().expect("only inverse functions are left"),
            order,
        ),
    };
    // The sines, the cosines and exp are their own second derivatives, up to the sign.
    let sign = if matches!(function, Function::Sin | Function::Cos) { -1 } else { 1 };
    for k in 0..order {
        if k == rates.len() {
            rates.push(series[k - 1].times(&x.constant(&ratio(sign, k as i64))));
        }
        series.push(rates[k].over(&x.constant(&integer(k + 1))));
    }
    series
}

impl Scalar for Model {
    fn constant(&self, value: &BigRational) -> Self {
        self.polynomial(self.center.constant(value), &[])
    }

    fn constant_pi(&self) -> Self {
        self.polynomial(self.center.constant_pi(), &[])
    }

    fn plus(&self, other: &Self) -> Self {
        Self { center: self.center.plus(&other.center), rest: self.rest.plus(&other.rest) }
    }

    fn times(&self, other: &Self) -> Self {
        let scaled = |a: &Self, b: &Self| a.rest.constant(&a.center).times(&b.rest);
        let rest = scaled(self, other).plus(&scaled(other, self));
        let rest = rest.plus(&self.rest.times(&other.rest));
        Self { center: self.center.times(&other.center), rest }
    }

    fn over(&self, other: &Self) -> Self {
        self.times(&other.power(&integer(-1)))
    }

    fn negated(&self) -> Self {
        let terms = self.rest.terms.iter().map(|c| -c).collect();
        Self { center: self.center.negated(), rest: self.rest.with(terms, self.rest.remainder) }
    }

    fn power(&self, exponent: &BigRational) -> Self {
        self.compose(|x, order| power_series(x, x.power(exponent), exponent, order))
    }

    fn apply(&self, function: Function) -> Self {
        self.compose(|x, order| function_series(x, function, order))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Expr;

    #[test]
    fn a_model_encloses_its_function_and_tightens_with_the_order() {
        let texts = [
            "sin(x*y) - cos(x + y^2)",
            "sinh(x)*cosh(y)/exp(x - y)",
            "log(x + y) + atan(x*y) + (x + y)^(-2/3)",
            "asin(x/2) - acos(y/3)*atanh(-x/2)",
            "asinh(x*y) + acosh(x + y) + cbrt(-x - y)",
        ];
        for text in texts {
            let expr: Expr = text.parse().unwrap();
            let mut remainders = Vec::new();
            for order in [1, 4, 9] {
                let zero = Model::zero(2, order);
                let (x, y) = (zero.coordinate(0, 0.7, 0.05), zero.coordinate(1, 1.3, 0.1));
                let model = expr.evaluate(&zero, &|name| if name == "x" { &x } else { &y }.clone());
                for [u, v] in [[-1.0, -1.0], [1.0, 1.0], [1.0, -1.0], [0.3, -0.8]] {
                    let value_of =
                        |name: &str| if name == "x" { 0.7 + 0.05 * u } else { 1.3 + 0.1 * v };
                    let values = model.rest.monomials.values(1.0, &[u, v], order);
                    let rest: f64 = model.rest.terms.iter().zip(values).map(|(c, x)| c * x).sum();
                    let miss = model.center.split().0 + rest - expr.evaluate(&0.0, &value_of);
                    assert!(miss.abs() <= model.rest.remainder + 4e-15, "{text} to order {order}");
                }
                remainders.push(model.rest.remainder);
            }
            assert!(remainders[2] < 1e-5 * remainders[0], "{text}: {remainders:?}");
        }
    }
}
