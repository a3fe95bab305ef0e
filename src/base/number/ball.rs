//! Real numbers with a bound on their error, so that it is known how many digits are right.

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::libm::Libm;
use super::real::EXP_RANGE;
use super::{Function, Quadratic, Real, Scalar, integer, to_f64};

/// The binary logarithm of a size, which no range of sizes overflows.
type Log2 = f64;

/// More than the rounding error of one step in logarithms.
const SLACK: Log2 = 1e-9;
/// A library function is taken to be right to this many bits less than the precision.
const FUNCTION_LOSS: Log2 = 4.0;
/// No result that a `Real` flushes to zero is as large as this.
const UNDERFLOW: Log2 = -((1 << EXP_RANGE) as Log2);

fn log_sum(a: Log2, b: Log2) -> Log2 {
    let (low, high) = if a < b { (a, b) } else { (b, a) };
    if low == Log2::NEG_INFINITY {
        high
    } else {
        high + (1.0 + (low - high).libm_exp2()).libm_log2() + SLACK
    }
}

/// All numbers within `2^radius` of `middle`. It is undefined if either is NaN.
#[derive(Clone, Debug)]
pub(crate) struct Ball {
    middle: Real,
    radius: Log2,
}

/// An upper bound of `x`, at most twice too large.
fn size(x: &Real) -> Log2 {
    x.exponent().map_or(Log2::NEG_INFINITY, |exponent| exponent as f64)
}

impl Ball {
    /// `value`, without error. The precision must be at least a double's.
    pub fn from_f64(value: f64, precision: usize) -> Self {
        Self::exact(Real::from_f64(value, precision))
    }

    pub fn exact(value: Real) -> Self {
        Self::around(value, Log2::NEG_INFINITY)
    }

    pub fn around(middle: Real, radius: Log2) -> Self {
        Self { middle, radius }
    }

    /// A computed `middle`: its own rounding is added to the error that it inherits.
    fn rounded(middle: Real, inherited: Log2, loss: Log2) -> Self {
        let own = size(&middle) - middle.precision() as f64 + loss;
        Self { radius: log_sum(inherited, own), middle }
    }

    pub fn is_exact(&self) -> bool {
        self.radius == Log2::NEG_INFINITY
    }

    /// As [`Self::rounded`], for a result of exact operands that has at most `width` bits. If they
    /// fit it is exact too, so that 1 - 1² is known to have a square root.
    fn of_exact(middle: Real, width: Log2) -> Self {
        if width <= middle.precision() as f64 {
            Self::exact(middle)
        } else {
            Self::rounded(middle, Log2::NEG_INFINITY, 0.0)
        }
    }

    /// This result of operands that are not zero. If it is zero itself, it has underflowed.
    fn of_nonzero(self, operands: &[&Self]) -> Self {
        if self.middle.is_zero() && operands.iter().all(|x| !x.middle.is_zero()) {
            return Self::around(self.middle, log_sum(self.radius, UNDERFLOW));
        }
        self
    }

    pub fn middle(&self) -> &Real {
        &self.middle
    }

    /// The middle, or zero if its sign is in doubt.
    pub fn sure_middle(&self) -> Real {
        let is_lost = self.is_defined() && !self.excludes_zero();
        if is_lost { Real::from_f64(0.0, 53) } else { self.middle.clone() }
    }

    pub fn radius(&self) -> Log2 {
        self.radius
    }

    #[must_use]
    pub fn widened(&self, by: f64) -> Self {
        Self::around(self.middle.clone(), log_sum(self.radius, by.libm_log2() + SLACK))
    }

    pub fn is_defined(&self) -> bool {
        !self.middle.is_nan() && self.radius < Log2::INFINITY
    }

    /// Bounds of the middle's size: sharp ones, since any slack compounds in a chain of products.
    fn sizes(&self) -> (Log2, Log2) {
        let coarse = size(&self.middle);
        if coarse.abs() > 1000.0 {
            return (coarse - 1.0, coarse);
        }
        let sharp = self.middle.to_f64().abs().libm_log2();
        (sharp - SLACK, sharp + SLACK)
    }

    /// An upper bound of every member's size.
    pub fn largest(&self) -> Log2 {
        log_sum(self.sizes().1, self.radius)
    }

    /// A lower bound of every member's size; NaN or -∞ if zero may be a member.
    fn smallest(&self) -> Log2 {
        let middle = self.sizes().0;
        middle + (1.0 - (self.radius - middle + SLACK).libm_exp2()).libm_log2() - SLACK
    }

    pub fn excludes_zero(&self) -> bool {
        self.smallest().is_finite()
    }

    /// Whether the leading `bits` bits of the middle are right.
    pub fn has_bits(&self, bits: u32) -> bool {
        self.radius < size(&self.middle) - f64::from(bits + 1)
    }

    /// The nearest double, and a bound of its distance from every member.
    pub fn split(&self) -> (f64, f64) {
        let near = self.middle.to_f64();
        (
            near,
            near.abs() * (f64::EPSILON / 2.0)
                + (self.radius + SLACK).libm_exp2()
                + f64::MIN_POSITIVE,
        )
    }

    #[must_use]
    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }
}

impl Scalar for Ball {
    fn constant(&self, value: &BigRational) -> Self {
        let middle = self.middle.constant(value);
        let is_dyadic = value.denom().magnitude().count_ones() == 1;
        if is_dyadic && value.numer().bits() <= middle.precision() as u64 {
            return Self::exact(middle);
        }
        Self::rounded(middle, Log2::NEG_INFINITY, 1.0)
    }

    fn constant_pi(&self) -> Self {
        Self::rounded(self.middle.constant_pi(), Log2::NEG_INFINITY, FUNCTION_LOSS)
    }

    fn plus(&self, other: &Self) -> Self {
        let sum = &self.middle + &other.middle;
        if self.is_exact() && other.is_exact() {
            let terms = [&self.middle, &other.middle].into_iter().filter(|x| !x.is_zero());
            let last = terms.map(|x| size(x) - x.width() as f64).fold(Log2::INFINITY, Log2::min);
            return Self::of_exact(sum, size(&self.middle).max(size(&other.middle)) + 1.0 - last);
        }
        Self::rounded(sum, log_sum(self.radius, other.radius), 0.0)
    }

    fn times(&self, other: &Self) -> Self {
        let product = &self.middle * &other.middle;
        if self.is_exact() && other.is_exact() {
            let width = (self.middle.width() + other.middle.width()) as f64;
            return Self::of_exact(product, width).of_nonzero(&[self, other]);
        }
        let inherited = log_sum(self.largest() + other.radius, other.sizes().1 + self.radius);
        Self::rounded(product, inherited, 0.0).of_nonzero(&[self, other])
    }

    fn over(&self, other: &Self) -> Self {
        let quotient = &self.middle / &other.middle;
        if self.is_exact() && other.is_exact() {
            let undone = Self::exact(quotient.clone()).times(other);
            if undone.is_exact() && undone.middle == self.middle {
                return Self::exact(quotient);
            }
        }
        let spread = log_sum(self.radius, self.sizes().1 - other.sizes().0 + other.radius);
        Self::rounded(quotient, spread - other.smallest(), 0.0).of_nonzero(&[self, other])
    }

    fn negated(&self) -> Self {
        Self::around(-&self.middle, self.radius)
    }

    fn power(&self, exponent: &BigRational) -> Self {
        if exponent.is_zero() && self.is_defined() {
            return self.constant(&integer(1));
        }
        let middle = self.middle.power(exponent);
        let lowered = to_f64(&(exponent - integer(1)));
        if self.largest() == Log2::NEG_INFINITY && exponent.is_positive() {
            return self.clone();
        }
        // Every partial product is as narrow as the whole, so none was rounded.
        let width = self.middle.width() as f64 * (lowered + 1.0);
        let is_natural = exponent.is_integer() && lowered >= 0.0;
        if is_natural && self.is_exact() && width <= middle.precision() as f64 {
            return Self::exact(middle).of_nonzero(&[self]);
        }
        if is_natural && !self.excludes_zero() {
            let reach = self.largest() * (lowered + 1.0) + 1.0;
            return Self::rounded(middle, reach, FUNCTION_LOSS);
        }
        // The mean value theorem. A root goes through a logarithm, which magnifies its rounding.
        let (low, high) = (self.smallest(), self.largest());
        let order = exponent.to_f64().map_or(Log2::NAN, |power| power.abs().libm_log2());
        let steepest = order + lowered * if lowered < 0.0 { low } else { high } + SLACK;
        let loss = FUNCTION_LOSS + (2.0 + size(&middle).abs().min(Log2::MAX)).libm_log2();
        let inherited = if self.excludes_zero() { steepest + self.radius } else { Log2::NAN };
        Self::rounded(middle, inherited, loss).of_nonzero(&[self])
    }

    fn apply(&self, function: Function) -> Self {
        let middle = self.middle.apply(function);
        let growth = self.radius.libm_exp2() * std::f64::consts::LOG2_E + SLACK;
        let room = || Quadratic::OneLessSquare.at(self).smallest();
        let steepest = match function {
            Function::Sin | Function::Cos | Function::Atan => 0.0,
            Function::Sinh | Function::Cosh => log_sum(size(&middle), 0.0) + growth,
            // An exponential is never zero, so a zero has underflowed. No member is more than
            // halfway to zero, unless the ball is too wide to tell.
            Function::Exp if middle.is_zero() => {
                let radius = if self.has_bits(2) { 0.5 * UNDERFLOW } else { Log2::NAN };
                return Self::around(middle, radius);
            }
            Function::Exp => size(&middle) + growth,
            Function::Log => -self.smallest(),
            // An exact argument may lie where the slope is infinite.
            _ if self.is_exact() => 0.0,
            Function::Asin | Function::Acos | Function::Acosh => -0.5 * room(),
            Function::Atanh => -room(),
            Function::Asinh => (-self.smallest()).min(0.0),
            // Across zero, a cube root changes by less than twice the root of the change.
            Function::Cbrt => (-2.0 / 3.0 * self.smallest()).min(1.0 - 2.0 / 3.0 * self.radius),
        };
        Self::rounded(middle, steepest + self.radius, FUNCTION_LOSS)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Expr;

    #[test]
    fn a_ball_is_exact_only_where_nothing_was_rounded() {
        let texts = ["x + y", "x - y", "x*y", "x/y", "x^2 - y^3", "x^37/4", "x/3 + y/8"];
        let values = [0.0, 1.0, -3.0, 0.375, 0.1, 4_294_967_297.0, 2_f64.powi(63), 1e-300];
        let mut exact = 0;
        for (text, x, y) in itertools::iproduct!(texts, values, values) {
            let (expr, value) = (text.parse::<Expr>().unwrap(), |name| if name { x } else { y });
            let ball = expr
                .evaluate(&Ball::from_f64(0.0, 64), &|name| Ball::from_f64(value(name == "x"), 64));
            if ball.is_exact() && ball.is_defined() {
                let number =
                    |name: &str| Some(Expr::number(crate::number::exact(value(name == "x"))));
                let truth = expr.substitute(&number).to_rational().unwrap();
                assert_eq!(ball.middle().to_rational(), truth, "{text} at {x}, {y}");
                exact += 1;
            }
        }
        assert!(exact > 150, "{exact}");
    }

    #[test]
    fn a_ball_holds_the_values_at_its_members() {
        let texts = [
            "(1 - cos(x))/x^2 - 1/2",
            "exp(3*x)*sinh(x) - cosh(5*x)",
            "log(x)*atan(x)/(x + 1)",
            "x^(-7/3) + sqrt(x)^5 - (x - 1)^3 + (x - 1)^0",
            "asin(x/41) - acos(x/50)*atanh(-x/42)",
            "asinh(9*x)*acosh(2 + x) + cbrt(x - 1) + cbrt(-x)",
        ];
        for text in texts {
            let expr: Expr = text.parse().unwrap();
            for (x, width) in [(1e-9, 0.0), (0.3, 1e-12), (1.0, 0.2), (2.5, 0.4), (40.0, 1e-3)] {
                let input = Ball::from_f64(x, 64).widened(width);
                let ball = expr.evaluate(&input, &|_| input.clone());
                assert!(ball.is_defined(), "{text} at {x}");
                for shift in [-width, 0.0, width] {
                    let member = Real::from_f64(x, 400) + shift;
                    let miss = expr.evaluate(&member, &|_| member.clone()) - ball.middle();
                    assert!(miss.abs().to_f64() <= ball.radius().exp2(), "{text} at {x}");
                }
            }
        }
    }
}
