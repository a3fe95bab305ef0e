//! An expression evaluated with its huge and tiny factors set apart, so that they cancel before
//! they can overflow.
//!
//! tanh u is sinh u / cosh u, which is ∞/∞ from u = 711 on. Here a value is a sum of at most two
//! terms, each a factor of ordinary size times exp(Σ weight·log). The logarithms are known by the
//! text that they come from, so those of sinh and cosh cancel exactly, even over a wide interval.
//! The second term keeps what the first would drown, as in tanh u - 1. Every step is an identity,
//! so the result holds in any arithmetic.

use itertools::{Itertools, chain, iproduct};
use num_rational::BigRational;
use num_traits::Zero;

use super::gauge::Gauge;
use crate::Expr;
use crate::equation::ExprKind;
use crate::number::{Function, Libm, integer, ratio, to_f64, two_to};

/// The logarithm of a size from which it is set apart.
const LARGE: f64 = 32.0;
/// The logarithm of a size that a double barely holds.
const HUGE: f64 = 700.0;

/// What a logarithm is of.
#[derive(Clone, PartialEq)]
enum Source<'e> {
    /// The exponential of this product.
    Exponent(Vec<&'e Expr>),
    /// The size of this expression's factor.
    Size(&'e Expr),
}

#[derive(Clone)]
struct Scale<'e, T> {
    source: Source<'e>,
    weight: BigRational,
    log: T,
}

/// `factor` times exp(Σ weight·log).
#[derive(Clone)]
pub(super) struct Term<'e, T> {
    pub factor: T,
    scales: Vec<Scale<'e, T>>,
}

impl<'e, T: Gauge> Term<'e, T> {
    fn plain(factor: T) -> Self {
        Self { factor, scales: Vec::new() }
    }

    fn number(&self, value: i32) -> T {
        self.factor.constant(&integer(value))
    }

    /// The logarithm of what is set apart.
    pub fn log(&self) -> T {
        let weighted = |scale: &Scale<T>| scale.log.times(&scale.log.constant(&scale.weight));
        self.scales.iter().map(weighted).reduce(|a, b| a.plus(&b)).unwrap_or_else(|| self.number(0))
    }

    /// The term as one number, which may overflow.
    pub fn value(&self) -> T {
        if self.scales.is_empty() {
            return self.factor.clone();
        }
        let half = self.log().over(&self.number(2)).apply(Function::Exp);
        self.factor.times(&half).times(&half)
    }

    /// With `factor`, and these scales times those of `other` to the power `weight`.
    fn joined(&self, factor: T, other: &Self, weight: &BigRational) -> Self {
        let mut scales = self.scales.clone();
        for scale in &other.scales {
            let weight = &scale.weight * weight;
            match scales.iter_mut().find(|own| own.source == scale.source) {
                Some(own) => own.weight += weight,
                None => scales.push(Scale { weight, ..scale.clone() }),
            }
        }
        scales.retain(|scale| !scale.weight.is_zero());
        Self { factor, scales }
    }

    fn times(&self, other: &Self) -> Self {
        self.joined(self.factor.times(&other.factor), other, &integer(1))
    }

    fn over(&self, other: &Self) -> Self {
        self.joined(self.factor.over(&other.factor), other, &integer(-1))
    }

    /// With `factor`, and the scales to the power `weight`.
    fn raised(&self, factor: T, weight: &BigRational) -> Self {
        Self::plain(factor.clone()).joined(factor, self, weight)
    }

    /// This term's factor, if it had the scales of `other`.
    fn in_units_of(&self, other: &Self) -> Self {
        self.joined(self.factor.clone(), other, &integer(-1))
    }

    /// Sets the size of the factor apart, as that of `source`, if its `power` is far from 1.
    fn parted(mut self, source: &'e Expr, power: f64) -> Self {
        let span = self.factor.span();
        let reach = span.magnitude().libm_ln().max(-span.least_magnitude().libm_ln());
        if !span.contains(0.0) && reach * power.abs() > LARGE {
            let sign = self.number(span.low.signum() as i32);
            let log = self.factor.times(&sign).apply(Function::Log);
            self.scales.push(Scale { source: Source::Size(source), weight: integer(1), log });
            self.factor = sign.plus(&vanished(&self.factor));
        }
        self
    }

    /// The sign, if the term is surely larger than exp(`log`).
    fn sign_beyond(&self, log: f64) -> Option<T> {
        let span = self.factor.span();
        let is_beyond = self.log().span().low + span.least_magnitude().libm_ln() > log;
        is_beyond.then(|| self.number(span.low.signum() as i32))
    }

    fn apply(&self, function: Function) -> Self {
        use Function::{Acosh, Asinh, Atan, Cbrt, Log};
        let log_times = |by: &T| self.factor.times(by).apply(Log).plus(&self.log());
        let inverse = || Self::plain(self.number(1)).over(self).value();
        Self::plain(match (function, self.sign_beyond(LARGE)) {
            _ if self.scales.is_empty() => self.factor.apply(function),
            (Cbrt, _) => return self.raised(self.factor.apply(Cbrt), &ratio(1, 3)),
            (Log, _) => log_times(&self.number(1)),
            (Atan, Some(sign)) => {
                let right_angle = sign.constant_pi().over(&self.number(2));
                sign.times(&right_angle).plus(&inverse().apply(Atan).negated())
            }
            (Asinh | Acosh, Some(sign)) => {
                let (one, square) = (self.number(1), inverse().squared());
                let (sign, square) = if function == Asinh {
                    (sign, square)
                } else {
                    (one.clone(), square.negated())
                };
                let stretch = one.plus(&square).power(&ratio(1, 2)).plus(&one);
                sign.times(&log_times(&stretch.times(&sign)))
            }
            _ => self.value().apply(function),
        })
    }
}

/// Zero, but undefined or broken wherever `x` is. A logarithm that cancels leaves this behind.
fn vanished<T: Gauge>(x: &T) -> T {
    x.constant(&integer(0)).times(x)
}

/// A value: its largest term, and the sum of the others.
#[derive(Clone)]
pub(super) struct Scaled<'e, T> {
    lead: Term<'e, T>,
    rest: Option<Term<'e, T>>,
}

impl<'e, T> From<Term<'e, T>> for Scaled<'e, T> {
    fn from(lead: Term<'e, T>) -> Self {
        Self { lead, rest: None }
    }
}

impl<'e, T: Gauge> Scaled<'e, T> {
    pub fn plain(value: T) -> Self {
        Term::plain(value).into()
    }

    /// As [`Expr::evaluate`].
    pub fn of(expr: &'e Expr, like: &T, value_of: &dyn Fn(&str) -> T) -> Self {
        let of = |part| Self::of(part, like, value_of);
        match expr.kind() {
            ExprKind::Number(value) if !(value.is_zero() || to_f64(value).is_normal()) => {
                let doublings = value.numer().bits() as i32 - value.denom().bits() as i32;
                let log = like.constant(&integer(2)).apply(Function::Log);
                let scale = Scale { source: Source::Size(expr), weight: integer(doublings), log };
                let (top, bottom) = two_to(doublings).into_raw();
                let factor = BigRational::new_raw(value.numer() * bottom, value.denom() * top);
                Term { factor: like.constant(&factor), scales: vec![scale] }.into()
            }
            ExprKind::Number(_) | ExprKind::Pi | ExprKind::Symbol(_) => {
                Term::plain(expr.evaluate(like, value_of)).parted(expr, 1.0).into()
            }
            ExprKind::Negation(inner) => of(inner).negated(),
            ExprKind::Sum(terms) => terms[1..].iter().fold(of(&terms[0]), |a, b| a.plus(of(b))),
            ExprKind::Product(all) => all[1..].iter().fold(of(&all[0]), |a, b| match b.divisor() {
                Some(divisor) => a.over(&of(divisor)),
                None => a.times(&of(b)),
            }),
            ExprKind::Power(base, _) if expr.divisor().is_some() => {
                Self::plain(like.constant(&integer(1))).over(&of(base))
            }
            ExprKind::Power(base, exponent) => {
                let base = of(base).whole().parted(base, to_f64(exponent));
                base.raised(base.factor.power(exponent), exponent).into()
            }
            ExprKind::Call(function @ (Function::Exp | Function::Sinh | Function::Cosh), power) => {
                Self::exponential(*function, power, like, value_of)
            }
            ExprKind::Call(function, argument) => of(argument).whole().apply(*function).into(),
        }
    }

    /// exp, sinh or cosh of `power`, each of whose terms becomes a logarithm.
    fn exponential(
        function: Function,
        power: &'e Expr,
        like: &T,
        value_of: &dyn Fn(&str) -> T,
    ) -> Self {
        let number = |value: &BigRational| Self::plain(like.constant(value));
        let (mut total, mut growth) = (number(&integer(0)), number(&integer(1)).lead);
        for (weight, factors) in weighted_products(vec![power], integer(1)) {
            let values = factors.iter().map(|factor| Self::of(factor, like, value_of));
            let product = values.reduce(|a, b| a.times(&b)).unwrap_or_else(|| number(&integer(1)));
            total = total.plus(product.times(&number(&weight)));
            let log = product.whole().value();
            let factor = growth.number(1).plus(&vanished(&log));
            let scales = vec![Scale { source: Source::Exponent(factors), weight, log }];
            growth = growth.times(&Term { factor, scales });
        }
        let total = total.whole();
        let is_negative = |sign: T| sign.span().low < 0.0;
        if function == Function::Exp && total.sign_beyond(HUGE).is_some_and(is_negative) {
            // The power itself overflows, and any so large gives what is known: almost zero.
            let least = like.constant(&-two_to(1000)).apply(function);
            return Self::plain(least.plus(&vanished(&total.factor)));
        }
        let total = total.value();
        if total.span().magnitude() <= 1.0 {
            return Self::plain(total.apply(function));
        } else if function == Function::Exp {
            return growth.into();
        }
        let half = growth.factor.times(&like.constant(&ratio(1, 2)));
        let other = if function == Function::Sinh { half.negated() } else { half.clone() };
        Self::sum([growth.raised(half, &integer(1)), growth.raised(other, &integer(-1))])
    }

    /// The sum of one term or more.
    fn sum(terms: impl IntoIterator<Item = Term<'e, T>>) -> Self {
        let mut unlike: Vec<Term<T>> = Vec::new();
        for term in terms {
            match unlike.iter_mut().find(|own| term.in_units_of(own).scales.is_empty()) {
                Some(own) => own.factor = own.factor.plus(&term.factor),
                None => unlike.push(term),
            }
        }
        let zero = Term::plain(unlike[0].number(0));
        unlike.retain(|term| !term.factor.is_nil());
        let mut take_largest = || {
            let exceeds = |a: usize, b: usize| {
                let span = unlike[a].in_units_of(&unlike[b]).log().span();
                span.high > -span.low
            };
            let largest = (0..unlike.len()).reduce(|a, b| if exceeds(b, a) { b } else { a })?;
            Some(unlike.swap_remove(largest))
        };
        let (lead, second) = (take_largest().unwrap_or(zero), take_largest());
        Self { lead, rest: second.map(|second| unlike.iter().fold(second, absorb)) }
    }

    /// The value as one term.
    pub fn whole(&self) -> Term<'e, T> {
        self.rest.iter().fold(self.lead.clone(), absorb)
    }

    fn terms(&self) -> impl Iterator<Item = &Term<'e, T>> + Clone {
        chain([&self.lead], &self.rest)
    }

    pub fn plus(self, other: Self) -> Self {
        Self::sum(chain!([self.lead], self.rest, [other.lead], other.rest))
    }

    pub fn negated(self) -> Self {
        let negated = |term: Term<'e, T>| Term { factor: term.factor.negated(), ..term };
        Self { lead: negated(self.lead), rest: self.rest.map(negated) }
    }

    fn times(&self, other: &Self) -> Self {
        Self::sum(iproduct!(self.terms(), other.terms()).map(|(a, b)| a.times(b)))
    }

    fn over(&self, other: &Self) -> Self {
        let whole = other.whole();
        let each_over = |divisor| Self::sum(self.terms().map(|term| term.over(divisor)));
        match other.rest.as_ref().map(|rest| rest.over(&other.lead)) {
            // 1/(a + b) = 1/a - (b/a)/(a + b)
            Some(share) if share.value().span().magnitude() < 0.5 => {
                each_over(&other.lead).plus(self.times(&share.over(&whole).into()).negated())
            }
            _ => each_over(&whole),
        }
    }
}

/// The sum of two terms, with the scales of the `larger`.
fn absorb<'e, T: Gauge>(larger: Term<'e, T>, smaller: &Term<'e, T>) -> Term<'e, T> {
    Term { factor: larger.factor.plus(&smaller.in_units_of(&larger).value()), ..larger }
}

/// `weight` times the product of `pending`, as a sum of products with short rational weights. So
/// the powers (a - x)/T and 2x/T are seen to share x/T.
fn weighted_products(
    mut pending: Vec<&Expr>,
    mut weight: BigRational,
) -> Vec<(BigRational, Vec<&Expr>)> {
    let short = |expr: &Expr| match expr.kind() {
        ExprKind::Number(value) if !value.is_zero() => {
            (value.numer().bits() + value.denom().bits() < 64).then(|| value.clone())
        }
        _ => None,
    };
    let mut factors = Vec::new();
    while let Some(factor) = pending.pop() {
        let number = short(factor).or_else(|| Some(short(factor.divisor()?)?.recip()));
        match (number, factor.kind()) {
            (Some(number), _) => weight *= number,
            (_, ExprKind::Product(inner)) => pending.extend(inner),
            (_, ExprKind::Negation(inner)) => {
                weight = -weight;
                pending.push(inner);
            }
            _ => factors.push(factor),
        }
    }
    factors.reverse();
    // The other factors are evaluated anew for each term, so they must be cheap.
    let is_cheap = |factor: &&Expr| {
        factor.parts().all(|part| !matches!(part.kind(), ExprKind::Sum(_) | ExprKind::Call(..)))
    };
    match factors.iter().positions(|factor| !is_cheap(factor)).exactly_one() {
        Ok(place) if matches!(factors[place].kind(), ExprKind::Sum(_)) => {
            let spread = |term| {
                let mut own = factors.clone();
                own[place] = term;
                weighted_products(own, weight.clone())
            };
            factors[place].children().iter().flat_map(spread).collect()
        }
        _ => vec![(weight, factors)],
    }
}
