//! From an expression to a series, and back.

use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::forecast::Pace;
use super::{Ring, Series, SeriesError, Trig};
use crate::equation::{Expr, ExprKind};
use crate::number::{Function, integer, ratio};

impl Ring {
    /// The series of an expression given as text; see [`Self::expand`].
    pub fn parse(&self, text: &str) -> Result<Series, SeriesError> {
        let named: Vec<_> = self.symbols().iter().map(String::as_str).collect();
        self.expand(&Expr::parse_naming(text, &named)?)
    }

    /// The series of an expression in this ring's symbols. An error points at the part that has none.
    pub fn expand(&self, expr: &Expr) -> Result<Series, SeriesError> {
        self.request(self.reach(expr), 0.0, |ring| ring.series_of(expr))
    }

    /// [`Self::expand`] within a request.
    pub(crate) fn series_of(&self, expr: &Expr) -> Result<Series, SeriesError> {
        self.node(expr).map_err(|error| error.at(expr))
    }

    fn node(&self, expr: &Expr) -> Result<Series, SeriesError> {
        match expr.kind() {
            ExprKind::Number(value) => self.number(value),
            ExprKind::Pi => Err(SeriesError::Irrational("pi".into())),
            ExprKind::Symbol(name) => self.symbol(name),
            ExprKind::Negation(inner) => Ok(-self.series_of(inner)?),
            ExprKind::Sum(terms) => self.sum_as_made(terms.iter().map(|term| self.series_of(term))),
            ExprKind::Product(factors) => self.product_of(factors),
            ExprKind::Power(base, exponent) => self.series_of(base)?.pow_rational(exponent),
            ExprKind::Call(function, argument) => match function {
                Function::Sin => self.turned_sine(argument, 0),
                Function::Cos => self.turned_sine(argument, 1),
                Function::Sinh => self.series_of(argument)?.sinh(),
                Function::Cosh => self.series_of(argument)?.cosh(),
                Function::Exp => self.series_of(argument)?.exp(),
                Function::Log => self.series_of(argument)?.log(),
                Function::Atan => self.series_of(argument)?.atan(),
                Function::Asin => self.series_of(argument)?.asin(),
                Function::Asinh => self.series_of(argument)?.asinh(),
                Function::Atanh => self.series_of(argument)?.atanh(),
                Function::Cbrt => self.series_of(argument)?.cbrt(),
                // These are rational only at 1, where they have no series.
                Function::Acos | Function::Acosh => {
                    Err(SeriesError::Irrational(format!("the constant term of {function}")))
                }
            },
        }
    }

    /// A divisor with no reciprocal waits until the end, when it may divide the product exactly.
    fn product_of(&self, factors: &[Expr]) -> Result<Series, SeriesError> {
        let (mut product, mut waiting) = (None::<Series>, Vec::new());
        let mut pace = Pace::new(self, factors.len());
        for (factor, done) in factors.iter().zip(1..) {
            let next = match factor.kind() {
                ExprKind::Power(base, power) if power.is_integer() && power.is_negative() => {
                    let base = self.series_of(base)?;
                    match base.pow_rational(power) {
                        Err(error @ SeriesError::VariableBase(_)) => {
                            waiting.push((base, -power, error.at(factor)));
                            continue;
                        }
                        result => result.map_err(|error| error.at(factor))?,
                    }
                }
                _ => self.series_of(factor)?,
            };
            let so_far = match &product {
                Some(product) => product.try_mul(&next)?,
                None => next,
            };
            pace.note(done, product.insert(so_far))?;
        }
        let mut product = product.unwrap_or_else(|| self.integer(1));
        for (base, power, no_reciprocal) in waiting {
            for _ in 0..power.to_u32().unwrap_or(u32::MAX) {
                let Some(quotient) = product.exact_quotient(&base)? else {
                    return Err(no_reciprocal);
                };
                product = quotient;
            }
        }
        Ok(product)
    }

    /// sin(argument + quarters·π/2). The argument may hold more quarter turns.
    fn turned_sine(&self, argument: &Expr, quarters: u8) -> Result<Series, SeriesError> {
        let turned = quarter_turns(argument);
        let (more, rest) = match &turned {
            Some((more, rest)) if more.is_integer() => (more.to_integer(), rest),
            _ => (0.into(), argument),
        };
        let (sin, cos) = self.series_of(rest)?.sin_cos()?;
        Ok(match (more + quarters).mod_floor(&4.into()).to_u8() {
            Some(0) => sin,
            Some(1) => cos,
            Some(2) => -sin,
            _ => -cos,
        })
    }
}

/// The rational n and the rest, free of π, for which `expr` is n·π/2 + rest; none if it has no π.
pub(super) fn quarter_turns(expr: &Expr) -> Option<(BigRational, Expr)> {
    let (n, rest) = has_pi(expr).then(|| split_pi(expr))??;
    Some((n * integer(2), rest))
}

fn has_pi(expr: &Expr) -> bool {
    expr.parts().any(|part| matches!(part.kind(), ExprKind::Pi | ExprKind::Call(Function::Acos, _)))
}

/// The rational n and the rest, free of π, for which `expr` is n·π + rest.
fn split_pi(expr: &Expr) -> Option<(BigRational, Expr)> {
    match expr.kind() {
        _ if !has_pi(expr) => Some((BigRational::zero(), expr.clone())),
        ExprKind::Pi => Some((integer(1), Expr::number(integer(0)))),
        ExprKind::Call(Function::Acos, x) => {
            Some((ratio(1, 2), -Expr::call(Function::Asin, Expr::clone(x))))
        }
        ExprKind::Negation(inner) => split_pi(inner).map(|(n, rest)| (-n, -rest)),
        ExprKind::Sum(terms) => {
            let (multiples, rests): (Vec<_>, Vec<_>) =
                terms.iter().map(split_pi).collect::<Option<_>>()?;
            Some((multiples.into_iter().sum(), Expr::sum(rests)))
        }
        ExprKind::Product(factors) => {
            let mut others = factors.clone();
            let (n, rest) = split_pi(&others.remove(factors.iter().position(has_pi)?))?;
            let factor = Expr::product(others).to_rational().ok()??;
            Some((n * &factor, Expr::number(factor) * rest))
        }
        _ => None,
    }
}

impl SeriesError {
    /// Points at `expr`, unless the error has a place already or is about the whole request.
    pub(super) fn at(self, expr: &Expr) -> Self {
        match self {
            Self::At { .. } | Self::Limit(_) => self,
            _ => Self::At { place: expr.error(&self), reason: Box::new(self) },
        }
    }
}

impl Series {
    /// The sum of the terms as an expression.
    pub fn to_expr(&self) -> Expr {
        let signed = |negative: bool, size: Expr| if negative { -size } else { size };
        Expr::sum(self.terms().map(|term| {
            let coefficient = term.coefficient();
            let powers = term
                .signed_powers()
                .map(|(name, n)| Expr::symbol(name).pow(integer(n.abs())).pow(integer(n.signum())));
            let angle = Expr::sum(term.multipliers().map(|(name, k)| {
                signed(k < 0, Expr::number(integer(k.abs())) * Expr::symbol(name))
            }));
            let function = if term.trig() == Trig::Sin { Function::Sin } else { Function::Cos };
            let harmonic = (!angle.is_zero()).then(|| Expr::call(function, angle));
            let factors =
                [Expr::number(coefficient.abs())].into_iter().chain(powers).chain(harmonic);
            signed(coefficient.is_negative(), Expr::product(factors))
        }))
    }
}
