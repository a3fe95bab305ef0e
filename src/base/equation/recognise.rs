//! Whether a function is a preset's, however it is arranged.
//!
//! With z = exp(ix/2) and w = exp(x/2), every preset is a quotient of polynomials in the unknown x,
//! its parameters, i, and the whole powers of z and w. The function is multiplied out to that form
//! in exact arithmetic, so a match is an identity. One that has no such form, or only a very long
//! one, is no preset.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use itertools::{Itertools, chain};
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::expr::{Expr, ExprKind};
use super::preset::Preset;
use crate::number::{Function, bits, integer, ratio};

/// The most operations on terms. The generalized equation, multiplied out, takes a tenth.
const BUDGET: usize = 20_000;
/// The longest coefficient.
const MOST_BITS: u64 = 256;

/// A preset, and the place of each of its parameters among those of the function.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Recognised {
    pub preset: Preset,
    pub places: Vec<usize>,
}

/// The preset whose right side `function` is.
pub(super) fn recognise(function: &Expr, unknown: &str) -> Option<Recognised> {
    static FORMS: LazyLock<[(usize, Quotient); Preset::ALL.len()]> = LazyLock::new(|| {
        Preset::ALL.map(|preset| {
            let (model, symbols) = preset.model();
            (symbols.len(), Algebra::new(symbols).quotient(&model).expect("a preset has the form"))
        })
    });
    if function.parts().nth(BUDGET).is_some() {
        return None;
    }
    let parameters = function.symbols().into_iter().filter(|&name| name != unknown).collect_vec();
    if !(1..=2).contains(&parameters.len()) {
        return None;
    }
    for places in (0..parameters.len()).permutations(parameters.len()) {
        let symbols = chain([unknown], places.iter().map(|&place| parameters[place])).collect_vec();
        let mut algebra = Algebra::new(&symbols);
        let form = algebra.quotient(function)?;
        for (preset, (count, model)) in Preset::ALL.into_iter().zip(&*FORMS) {
            if *count == symbols.len() && algebra.are_equal(&form, model)? {
                return Some(Recognised { preset, places });
            }
        }
    }
    None
}

/// The powers of the unknown, two parameters, π, z, w and i.
type Powers = [i16; 7];
const UNKNOWN: usize = 0;
const PI: usize = 3;
const Z: usize = 4;
const W: usize = 5;
const I: usize = 6;

/// No coefficient is zero, and the power of i is 0 or 1.
type Polynomial = BTreeMap<Powers, BigRational>;

struct Quotient {
    top: Polynomial,
    bottom: Polynomial,
}

impl From<Polynomial> for Quotient {
    fn from(top: Polynomial) -> Self {
        Self { top, bottom: Polynomial::from([(powers(&[]), integer(1))]) }
    }
}

fn powers(listed: &[(usize, i16)]) -> Powers {
    let mut all = Powers::default();
    listed.iter().for_each(|&(variable, power)| all[variable] = power);
    all
}

/// Exact arithmetic that gives `None` when its budget is spent.
struct Algebra<'a> {
    /// The unknown, then the parameters.
    symbols: &'a [&'a str],
    budget: usize,
}

impl<'a> Algebra<'a> {
    fn new(symbols: &'a [&'a str]) -> Self {
        Self { symbols, budget: BUDGET }
    }

    fn quotient(&mut self, expr: &Expr) -> Option<Quotient> {
        match expr.kind() {
            ExprKind::Number(value) => self.monomial(value.clone(), &[]),
            ExprKind::Pi => self.monomial(integer(1), &[(PI, 1)]),
            ExprKind::Symbol(name) => {
                let variable = self.symbols.iter().position(|symbol| symbol == name)?;
                self.monomial(integer(1), &[(variable, 1)])
            }
            ExprKind::Negation(inner) => {
                let mut value = self.quotient(inner)?;
                value.top.values_mut().for_each(|coefficient| *coefficient = -&*coefficient);
                Some(value)
            }
            ExprKind::Sum(terms) => self.fold(terms, Self::plus),
            ExprKind::Product(factors) => self.fold(factors, Self::times),
            ExprKind::Power(base, exponent) => {
                let mut base = self.quotient(base).filter(|_| exponent.is_integer())?;
                if exponent.is_negative() {
                    std::mem::swap(&mut base.top, &mut base.bottom);
                }
                let one = self.monomial(integer(1), &[]).filter(|_| !base.bottom.is_empty())?;
                (0..exponent.abs().to_u32()?).try_fold(one, |power, _| self.times(&power, &base))
            }
            ExprKind::Call(function, argument) => self.call(*function, argument),
        }
    }

    fn fold(
        &mut self,
        items: &[Expr],
        join: fn(&mut Self, &Quotient, &Quotient) -> Option<Quotient>,
    ) -> Option<Quotient> {
        items[1..].iter().try_fold(self.quotient(&items[0])?, |total, item| {
            let item = self.quotient(item)?;
            join(self, &total, &item)
        })
    }

    /// By Euler's formulas, if the argument is whole halves of the unknown and of π.
    fn call(&mut self, function: Function, argument: &Expr) -> Option<Quotient> {
        let Quotient { mut top, bottom } = self.quotient(argument)?;
        let divisor = bottom.get(&powers(&[])).filter(|_| bottom.len() == 1)?;
        let mut halves = |variable| {
            let halves = top.remove(&powers(&[(variable, 1)])).unwrap_or_default() * integer(2);
            Some(halves / divisor).filter(BigRational::is_integer)?.to_i8().map(i16::from)
        };
        let (rate, quarters) = (halves(UNKNOWN)?, halves(PI)?);
        let circular = |quarters: i16| {
            [1, -1].map(|sign| (powers(&[(Z, sign * rate), (I, sign * quarters)]), ratio(1, 2)))
        };
        let hyperbolic = |rising, falling| {
            [(1, rising), (-1, falling)].map(|(sign, n)| (powers(&[(W, sign * rate)]), ratio(n, 2)))
        };
        let terms = match (function, quarters) {
            _ if !top.is_empty() => return None,
            (Function::Cos, _) => circular(quarters),
            (Function::Sin, _) => circular(quarters - 1),
            (Function::Cosh, 0) => hyperbolic(1, 1),
            (Function::Sinh, 0) => hyperbolic(1, -1),
            (Function::Exp, 0) => hyperbolic(2, 0),
            _ => return None,
        };
        self.collect(terms.map(Some)).map(Quotient::from)
    }

    fn monomial(&mut self, coefficient: BigRational, listed: &[(usize, i16)]) -> Option<Quotient> {
        self.collect([Some((powers(listed), coefficient))]).map(Quotient::from)
    }

    fn plus(&mut self, a: &Quotient, b: &Quotient) -> Option<Quotient> {
        let (left, right, bottom) = if a.bottom == b.bottom {
            (a.top.clone(), b.top.clone(), a.bottom.clone())
        } else {
            let bottom = self.product(&a.bottom, &b.bottom)?;
            (self.product(&a.top, &b.bottom)?, self.product(&b.top, &a.bottom)?, bottom)
        };
        Some(Quotient { top: self.collect(chain(left, right).map(Some))?, bottom })
    }

    fn times(&mut self, a: &Quotient, b: &Quotient) -> Option<Quotient> {
        let top = self.product(&a.top, &b.top)?;
        Some(Quotient { top, bottom: self.product(&a.bottom, &b.bottom)? })
    }

    fn are_equal(&mut self, a: &Quotient, b: &Quotient) -> Option<bool> {
        Some(self.product(&a.top, &b.bottom)? == self.product(&b.top, &a.bottom)?)
    }

    fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        self.collect(a.iter().cartesian_product(b).map(|((left, a), (right, b))| {
            let mut powers = *left;
            for (power, more) in powers.iter_mut().zip(right) {
                *power = power.checked_add(*more)?;
            }
            Some((powers, a * b))
        }))
    }

    /// Adds like terms.
    fn collect(
        &mut self,
        terms: impl IntoIterator<Item = Option<(Powers, BigRational)>>,
    ) -> Option<Polynomial> {
        let mut sum = Polynomial::new();
        for term in terms {
            let (mut powers, coefficient) = term?;
            self.budget = self.budget.checked_sub(1)?;
            if bits(&coefficient) > MOST_BITS {
                return None;
            }
            let negative = powers[I].rem_euclid(4) >= 2;
            powers[I] = powers[I].rem_euclid(2);
            *sum.entry(powers).or_default() += if negative { -coefficient } else { coefficient };
        }
        sum.retain(|_, coefficient| !coefficient.is_zero());
        Some(sum)
    }
}
