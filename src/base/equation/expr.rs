//! The expression tree.
//!
//! Sums and products are flat lists, so that a long equation is a shallow tree. A quotient is a
//! product with a power of -1.

use std::ops::{Add, Div, Mul, Neg, Sub};

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::span::{Span, TextError};
use crate::base::suggest::excerpt;
use crate::limits::{LimitError, MAX_EXPONENT, MAX_INTEGER_BITS};
use crate::number::{Function, Real, Scalar, bits, integer, rational_power};

/// The most operations on machine words in one exact value: two steps on the longest integers.
const MAX_EXACT_WORK: u64 = 600_000_000;

/// A parsed expression with exact numbers. Equality ignores how it was spelled.
#[derive(Clone, Debug)]
pub struct Expr {
    kind: ExprKind,
    span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ExprKind {
    Number(BigRational),
    Pi,
    Symbol(String),
    Negation(Box<Expr>),
    Sum(Vec<Expr>),
    Product(Vec<Expr>),
    /// The exponent's numerator and denominator are within `MAX_EXPONENT`.
    Power(Box<Expr>, BigRational),
    Call(Function, Box<Expr>),
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl From<ExprKind> for Expr {
    fn from(kind: ExprKind) -> Self {
        Self { kind, span: Span::default() }
    }
}

impl Expr {
    pub(super) fn at(kind: ExprKind, span: Span) -> Self {
        Self { kind, span }
    }

    pub(crate) fn kind(&self) -> &ExprKind {
        &self.kind
    }

    /// An error that points at this expression in the user's text.
    pub(crate) fn error(&self, message: impl std::fmt::Display) -> TextError {
        self.span.error(message)
    }

    pub(crate) fn number(value: BigRational) -> Self {
        ExprKind::Number(value).into()
    }

    pub(crate) fn symbol(name: &str) -> Self {
        ExprKind::Symbol(name.to_owned()).into()
    }

    pub(crate) fn call(function: Function, argument: Self) -> Self {
        ExprKind::Call(function, Box::new(argument)).into()
    }

    /// A sum without its zeros.
    pub(crate) fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        let terms = terms.into_iter().filter(|term| !term.is_zero()).collect();
        Self::list(terms, 0, ExprKind::Sum)
    }

    /// A product without its ones; zero if a factor is.
    pub(crate) fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        let factors = factors.into_iter().filter(|factor| !factor.is_one()).collect_vec();
        if factors.iter().any(Self::is_zero) {
            return Self::number(integer(0));
        }
        Self::list(factors, 1, ExprKind::Product)
    }

    fn list(mut items: Vec<Self>, empty: i32, join: fn(Vec<Self>) -> ExprKind) -> Self {
        match items.len() {
            0 | 1 => items.pop().unwrap_or_else(|| Self::number(integer(empty))),
            _ => join(items).into(),
        }
    }

    pub(crate) fn pow(self, exponent: BigRational) -> Self {
        if exponent.is_zero() || self.is_one() {
            Self::number(integer(1))
        } else if exponent.is_one() {
            self
        } else {
            ExprKind::Power(Box::new(self), exponent).into()
        }
    }

    /// Whether this is the literal 0.
    pub(crate) fn is_zero(&self) -> bool {
        matches!(&self.kind, ExprKind::Number(value) if value.is_zero())
    }

    /// Whether this is the literal 1.
    pub(crate) fn is_one(&self) -> bool {
        matches!(&self.kind, ExprKind::Number(value) if value.is_one())
    }

    /// `x`, if this is `1/x`.
    pub(crate) fn divisor(&self) -> Option<&Self> {
        match &self.kind {
            ExprKind::Power(base, power) if power.is_negative() && power.abs().is_one() => {
                Some(base)
            }
            _ => None,
        }
    }

    pub(crate) fn children(&self) -> &[Self] {
        match &self.kind {
            ExprKind::Number(_) | ExprKind::Pi | ExprKind::Symbol(_) => &[],
            ExprKind::Negation(inner) | ExprKind::Power(inner, _) | ExprKind::Call(_, inner) => {
                std::slice::from_ref(inner)
            }
            ExprKind::Sum(items) | ExprKind::Product(items) => items,
        }
    }

    /// This expression and all its parts, in reading order.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Self> {
        self.parts_outside(|_| false)
    }

    /// As [`parts`](Self::parts), without what is inside a part that `is_closed`.
    fn parts_outside(&self, is_closed: impl Fn(&Self) -> bool) -> impl Iterator<Item = &Self> {
        let (mut own, mut outer) = (std::slice::from_ref(self).iter(), Vec::new());
        std::iter::from_fn(move || {
            while own.len() == 0 {
                own = outer.pop()?;
            }
            let next = own.next()?;
            if !next.children().is_empty() && !is_closed(next) {
                outer.push(std::mem::replace(&mut own, next.children().iter()));
            }
            Some(next)
        })
    }

    pub(crate) fn as_symbol(&self) -> Option<&str> {
        match &self.kind {
            ExprKind::Symbol(name) => Some(name),
            _ => None,
        }
    }

    /// The symbols, in the order they first appear.
    pub fn symbols(&self) -> Vec<&str> {
        self.parts().filter_map(Self::as_symbol).dedup().unique().collect()
    }

    fn is_trigonometric(&self) -> bool {
        matches!(self.kind, ExprKind::Call(function, _) if function.is_trigonometric())
    }

    /// The symbols inside the innermost sines and cosines, in the order they first appear there.
    /// In `sin(E + e*sin(E))` that is `E` alone.
    pub(crate) fn innermost_angles(&self) -> Vec<&str> {
        let is_innermost = |call: &&Self| !call.parts().skip(1).any(Self::is_trigonometric);
        let calls = self.parts().filter(|part| part.is_trigonometric());
        let parts = calls.filter(is_innermost).flat_map(Self::parts);
        parts.filter_map(Self::as_symbol).dedup().unique().collect()
    }

    /// The symbols inside sines and cosines, in the order they first appear there.
    pub(crate) fn angle_symbols(&self) -> Vec<&str> {
        let calls =
            self.parts_outside(Self::is_trigonometric).filter(|part| part.is_trigonometric());
        calls.flat_map(Self::parts).filter_map(Self::as_symbol).unique().collect()
    }

    /// Whether the symbol `name` appears.
    pub fn contains(&self, name: &str) -> bool {
        self.parts().any(|part| part.as_symbol() == Some(name))
    }

    /// This expression with each symbol that `replacement` knows replaced.
    pub(crate) fn substitute(&self, replacement: &dyn Fn(&str) -> Option<Self>) -> Self {
        self.rewrite(&|part| replacement(part.as_symbol()?))
    }

    /// This expression with each outermost part that `replacement` knows replaced.
    pub(crate) fn rewrite(&self, replacement: &dyn Fn(&Self) -> Option<Self>) -> Self {
        if let Some(new) = replacement(self) {
            return Self::at(new.kind, self.span.clone());
        }
        let boxed = |inner: &Self| Box::new(inner.rewrite(replacement));
        let each = |items: &[Self]| items.iter().map(|x| x.rewrite(replacement)).collect();
        let kind = match &self.kind {
            ExprKind::Symbol(_) | ExprKind::Number(_) | ExprKind::Pi => self.kind.clone(),
            ExprKind::Negation(inner) => ExprKind::Negation(boxed(inner)),
            ExprKind::Sum(terms) => ExprKind::Sum(each(terms)),
            ExprKind::Product(factors) => ExprKind::Product(each(factors)),
            ExprKind::Power(base, exponent) => ExprKind::Power(boxed(base), exponent.clone()),
            ExprKind::Call(function, argument) => ExprKind::Call(*function, boxed(argument)),
        };
        Self::at(kind, self.span.clone())
    }

    /// The exact value, if arithmetic on rationals alone gives it.
    ///
    /// # Errors
    /// On a division by zero, or if the integers are too long.
    pub fn to_rational(&self) -> Result<Option<BigRational>, TextError> {
        self.to_rational_counting(&mut 0)
    }

    /// As [`to_rational`](Self::to_rational), adding to the `work` that has been done so far.
    fn to_rational_counting(&self, work: &mut u64) -> Result<Option<BigRational>, TextError> {
        let remedy = "use shorter numbers";
        // Lowest terms take a pass over the words for each bit, and a root takes about as long.
        let spend = |work: &mut u64, bits: u64| {
            *work += bits * (bits / 64);
            LimitError::check("the work of exact arithmetic", *work, MAX_EXACT_WORK, remedy)
                .map_err(|limit| self.error(limit))
        };
        let mut fold = |items: &[Self], join: fn(BigRational, BigRational) -> BigRational| {
            let Some(mut total) = items[0].to_rational_counting(work)? else { return Ok(None) };
            for item in &items[1..] {
                let Some(value) = item.to_rational_counting(work)? else { return Ok(None) };
                spend(work, bits(&total).max(bits(&value)))?;
                total = join(total, value);
                LimitError::check(
                    "the integer size in bits",
                    bits(&total),
                    MAX_INTEGER_BITS,
                    remedy,
                )
                .map_err(|limit| self.error(limit))?;
            }
            Ok(Some(total))
        };
        match &self.kind {
            ExprKind::Number(value) => Ok(Some(value.clone())),
            ExprKind::Pi | ExprKind::Symbol(_) | ExprKind::Call(..) => Ok(None),
            ExprKind::Negation(inner) => Ok(inner.to_rational_counting(work)?.map(Neg::neg)),
            ExprKind::Sum(terms) => fold(terms, Add::add),
            ExprKind::Product(factors) => fold(factors, Mul::mul),
            ExprKind::Power(base, exponent) => match base.to_rational_counting(work)? {
                Some(zero) if zero.is_zero() && exponent.is_negative() => {
                    Err(base.error("division by zero; check this divisor"))
                }
                Some(base) => {
                    spend(work, if exponent.is_integer() { 0 } else { bits(&base) })?;
                    let power =
                        rational_power(&base, exponent).map_err(|limit| self.error(limit))?;
                    spend(work, power.as_ref().map_or(0, bits) / 8).map(|()| power)
                }
                None => Ok(None),
            },
        }
    }

    /// The value, which must be a rational number within the limit on exponents. All the exponents
    /// of a text share one count of `work`.
    pub(super) fn to_exponent(&self, work: &mut u64) -> Result<BigRational, TextError> {
        let exponent = self.to_rational_counting(work)?.ok_or_else(|| {
            self.error("an exponent must be a rational number; for e^x write exp(x)")
        })?;
        let size = exponent.numer().abs().max(exponent.denom().clone());
        if size.to_u64().is_none_or(|size| size > MAX_EXPONENT) {
            let found = excerpt(&exponent.to_string());
            let limit = LimitError::new("the exponent", found, MAX_EXPONENT, "use a smaller power");
            return Err(self.error(limit));
        }
        Ok(exponent)
    }

    /// The value to about `precision` bits; NaN if it is undefined or has a symbol.
    pub fn to_real(&self, precision: usize) -> Real {
        let nan = Real::from_f64(f64::NAN, precision + 32);
        self.evaluate(&nan, &|_| nan.clone()).with_precision(precision)
    }

    /// The value in the arithmetic of `like`, with `value_of` giving each symbol's.
    pub(crate) fn evaluate<T: Scalar>(&self, like: &T, value_of: &dyn Fn(&str) -> T) -> T {
        let value = |part: &Self| part.evaluate(like, value_of);
        match &self.kind {
            ExprKind::Number(number) => like.constant(number),
            ExprKind::Pi => like.constant_pi(),
            ExprKind::Symbol(name) => value_of(name),
            ExprKind::Negation(inner) => value(inner).negated(),
            ExprKind::Sum(terms) => {
                terms[1..].iter().fold(value(&terms[0]), |total, term| total.plus(&value(term)))
            }
            ExprKind::Product(factors) => {
                factors[1..].iter().fold(value(&factors[0]), |total, factor| {
                    match factor.divisor() {
                        Some(divisor) => total.over(&value(divisor)),
                        None => total.times(&value(factor)),
                    }
                })
            }
            ExprKind::Power(base, exponent) => value(base).power(exponent),
            ExprKind::Call(function, argument) => value(argument).apply(*function),
        }
    }
}

impl Neg for Expr {
    type Output = Self;
    fn neg(self) -> Self {
        match self.kind {
            _ if self.is_zero() => self,
            ExprKind::Negation(inner) => *inner,
            _ => ExprKind::Negation(Box::new(self)).into(),
        }
    }
}

impl Add for Expr {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::sum([self, other])
    }
}

impl Sub for Expr {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::sum([self, other.neg()])
    }
}

impl Mul for Expr {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::product([self, other])
    }
}

impl Div for Expr {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        Self::product([self, other.pow(integer(-1))])
    }
}
