//! A value with its first three derivatives, and the steps that are made from them.

use num_rational::BigRational;
use num_traits::Zero;

use super::gauge::Gauge;
use crate::Equation;
use crate::number::{Function, Interval, Real, Scalar, integer, ratio};

/// A floating-point type that the methods can run in.
pub(super) trait Rounded: Scalar + PartialEq {
    /// `value`, with the precision of `self`.
    fn number(&self, value: f64) -> Self;
}

impl Rounded for f64 {
    fn number(&self, value: f64) -> Self {
        value
    }
}

impl Rounded for Real {
    fn number(&self, value: f64) -> Self {
        Self::from_f64(value, self.precision())
    }
}

/// F, F′, F″ and F‴ at one point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Jet<T> {
    pub value: T,
    pub slope: T,
    pub curvature: T,
    pub third: T,
}

/// Each step is Newton's with the slope replaced by the mean slope over the step before it.
impl<T: Rounded> Jet<T> {
    pub fn newton_step(&self) -> T {
        self.step_along(&self.slope)
    }

    pub fn halley_step(&self) -> T {
        let half = self.newton_step().times(&self.value.number(0.5));
        self.step_along(&self.slope.plus(&half.times(&self.curvature)))
    }

    pub fn danby_step(&self) -> T {
        let step = self.halley_step();
        let bend = self.curvature.plus(&step.times(&self.third).over(&step.number(3.0)));
        self.step_along(&self.slope.plus(&step.times(&step.number(0.5)).times(&bend)))
    }

    fn step_along(&self, slope: &T) -> T {
        self.value.over(slope).negated()
    }
}

impl<T: Scalar> Jet<T> {
    /// The jet of an equation's right side less `given`, by forward differentiation.
    pub fn of(equation: &Equation, given: &T, parameters: &[T], x: &T) -> Self {
        let parameters: Vec<_> = parameters.iter().cloned().map(Dual::fixed).collect();
        let unknown = Dual::varying(x.clone());
        let side = equation.evaluate(equation.right_side(), &unknown, &parameters).jet();
        Self { value: side.value.plus(&given.negated()), ..side }
    }
}

/// A part of an expression. `rates` are its derivatives, if it depends on the unknown at all.
#[derive(Clone)]
pub(super) struct Dual<T> {
    value: T,
    rates: Option<[T; 3]>,
}

fn twice<T: Scalar>(x: &T) -> T {
    x.plus(x)
}

fn thrice<T: Scalar>(x: &T) -> T {
    twice(x).plus(x)
}

impl<T: Scalar> Dual<T> {
    pub fn fixed(value: T) -> Self {
        Self { value, rates: None }
    }

    /// The unknown itself.
    pub fn varying(value: T) -> Self {
        let (zero, one) = (value.constant(&integer(0)), value.constant(&integer(1)));
        Self { value, rates: Some([one, zero.clone(), zero]) }
    }

    pub fn jet(self) -> Jet<T> {
        let zero = |_| self.value.constant(&integer(0));
        let [slope, curvature, third] = self.rates.unwrap_or_else(|| std::array::from_fn(zero));
        Jet { value: self.value, slope, curvature, third }
    }

    fn map_rates(&self, map: impl Fn(&T) -> T) -> Option<[T; 3]> {
        self.rates.as_ref().map(|rates| rates.each_ref().map(map))
    }

    /// The chain rule, for a function with this `value` and these `outer` derivatives.
    fn through(&self, value: T, outer: impl FnOnce(&T) -> [T; 3]) -> Self {
        let rates = self.rates.as_ref().map(|[a, b, c]| {
            let ([f, g, h], square) = (outer(&value), a.times(a));
            let third =
                f.times(c).plus(&thrice(&g.times(a).times(b))).plus(&h.times(&square).times(a));
            [f.times(a), f.times(b).plus(&g.times(&square)), third]
        });
        Self { value, rates }
    }
}

impl<T: Gauge> Gauge for Dual<T> {
    fn span(&self) -> Interval {
        self.value.span()
    }

    fn is_nil(&self) -> bool {
        self.value.is_nil() && self.rates.iter().flatten().all(T::is_nil)
    }
}

impl<T: Scalar> Scalar for Dual<T> {
    fn constant(&self, value: &BigRational) -> Self {
        Self::fixed(self.value.constant(value))
    }

    fn constant_pi(&self) -> Self {
        Self::fixed(self.value.constant_pi())
    }

    fn plus(&self, other: &Self) -> Self {
        let rates = match (&self.rates, &other.rates) {
            (Some(a), Some(b)) => Some(std::array::from_fn(|n| a[n].plus(&b[n]))),
            (only, None) | (None, only) => only.clone(),
        };
        Self { value: self.value.plus(&other.value), rates }
    }

    fn times(&self, other: &Self) -> Self {
        let (u, v) = (&self.value, &other.value);
        let rates = match (&self.rates, &other.rates) {
            (Some([u1, u2, u3]), Some([v1, v2, v3])) => Some([
                u1.times(v).plus(&u.times(v1)),
                u2.times(v).plus(&twice(&u1.times(v1))).plus(&u.times(v2)),
                u3.times(v).plus(&thrice(&u2.times(v1).plus(&u1.times(v2)))).plus(&u.times(v3)),
            ]),
            (_, None) => self.map_rates(|rate| rate.times(v)),
            (None, _) => other.map_rates(|rate| rate.times(u)),
        };
        Self { value: u.times(v), rates }
    }

    fn over(&self, other: &Self) -> Self {
        let rates = match other.rates {
            Some(_) => self.times(&other.power(&integer(-1))).rates,
            None => self.map_rates(|rate| rate.over(&other.value)),
        };
        Self { value: self.value.over(&other.value), rates }
    }

    fn negated(&self) -> Self {
        Self { value: self.value.negated(), rates: self.map_rates(T::negated) }
    }

    fn power(&self, exponent: &BigRational) -> Self {
        let x = &self.value;
        self.through(x.power(exponent), |_| {
            // Reducing these fractions would take longer than all the rest.
            let (mut top, bottom) = exponent.clone().into_raw();
            let mut factor = integer(1);
            std::array::from_fn(|_| {
                factor = BigRational::new_raw(factor.numer() * &top, factor.denom() * &bottom);
                top -= &bottom;
                // A derivative that vanishes must not become 0·∞ at x = 0.
                if factor.is_zero() {
                    return x.constant(&factor);
                }
                x.constant(&factor)
                    .times(&x.power(&BigRational::new_raw(top.clone(), bottom.clone())))
            })
        })
    }

    fn apply(&self, function: Function) -> Self {
        let x = &self.value;
        let one = || x.constant(&integer(1));
        self.through(x.apply(function), |value| match function {
            Function::Sin | Function::Cos => {
                let first = match function {
                    Function::Sin => x.apply(Function::Cos),
                    _ => x.apply(Function::Sin).negated(),
                };
                [first.clone(), value.negated(), first.negated()]
            }
            Function::Sinh | Function::Cosh => {
                let first = x.apply(if function == Function::Sinh {
                    Function::Cosh
                } else {
                    Function::Sinh
                });
                [first.clone(), value.clone(), first]
            }
            Function::Exp => [value.clone(), value.clone(), value.clone()],
            Function::Log => {
                let first = one().over(x);
                let square = first.times(&first);
                [first.clone(), square.negated(), twice(&square.times(&first))]
            }
            Function::Cbrt => {
                let lowered = |rate: &T, thirds| rate.over(x).times(&x.constant(&ratio(thirds, 3)));
                let first = one().over(&thrice(&value.times(value)));
                let second = lowered(&first, -2);
                [first, second.clone(), lowered(&second, -5)]
            }
            _ => {
                // With q′/q = 2·lean, the derivative q^p has the derivative 2p·lean·q^p.
                let rate = function.inverse_rate().expect("only inverse functions are left");
                let (p, q) = (&rate.exponent, rate.quadratic.at(x));
                let bend = x.constant(&rate.quadratic.leading()).over(&q);
                let (size, lean) = (q.power(p), bend.times(x));
                let first = if rate.is_negative { size.negated() } else { size };
                let scaled = twice(&first.times(&x.constant(p)));
                let turn = twice(&lean.times(&lean).times(&x.constant(&(p - integer(1)))));
                [first, scaled.times(&lean), scaled.times(&turn.plus(&bend))]
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_symbolic_derivatives() {
        let text = "M = sin(x)*cos(a*x)/(2+x^2) + atan(x*x) - log(x+a)*exp(x) \
            + sinh(x)^3*sqrt(cosh(x))/a + asin(x/2) - acos(x/a) + asinh(a*x) + acosh(x+a) \
            + atanh(-x/3) + cbrt(x-a)";
        let equation = Equation::read(text, Some("x")).unwrap();
        let jet = Jet::of(&equation, &0.0, &[1.3], &0.7);
        let mut derivative = equation.right_side().clone();
        for found in [jet.value, jet.slope, jet.curvature, jet.third] {
            let expected = equation.evaluate(&derivative, &0.7, &[1.3]);
            assert!((found - expected).abs() < 1e-12, "{found} against {expected}");
            derivative = derivative.derivative("x");
        }
    }
}
