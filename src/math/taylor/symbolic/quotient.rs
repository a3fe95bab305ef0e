//! Rational functions whose denominators stay in factors.
//!
//! The recursion divides only by dM/dE and by the equation's own divisors. So every coefficient is
//! a polynomial times whole powers of a few fixed ones, and no greatest common divisor is needed.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use crate::math::calculus::recursion::Coefficient;
use crate::number::integer;
use crate::series::{Ring, Series, SeriesError};

/// The power of each divisor, by its place in the list.
type Powers = BTreeMap<usize, i32>;

/// The polynomials that have been divided by, shared by all quotients of one expansion.
#[derive(Clone)]
pub(super) struct Divisors(Rc<RefCell<Vec<Series>>>);

impl Divisors {
    /// Starts with 1 - x and 1 + x for each of `symbols`, so that 1 - e² cancels against 1 - e.
    pub fn new(ring: &Ring, symbols: &[&str]) -> Result<Self, SeriesError> {
        let mut list = Vec::new();
        for name in symbols {
            let (one, symbol) = (ring.integer(1), ring.symbol(name)?);
            list.extend([one.try_sub(&symbol)?, one.try_add(&symbol)?]);
        }
        Ok(Self(Rc::new(RefCell::new(list))))
    }

    pub fn quotient(&self, top: Series) -> Quotient {
        Quotient { top, powers: Powers::new(), divisors: self.clone() }
    }

    fn get(&self, place: usize) -> Series {
        self.0.borrow()[place].clone()
    }
}

/// `top` times powers of the divisors. A symbol's own negative powers are in `top`.
#[derive(Clone)]
pub(super) struct Quotient {
    pub top: Series,
    powers: Powers,
    divisors: Divisors,
}

impl Quotient {
    pub fn scaled(&self, factor: &BigRational) -> Result<Self, SeriesError> {
        Ok(self.with(self.top.scale(factor)?, self.powers.clone()))
    }

    pub fn times(&self, other: &Self) -> Result<Self, SeriesError> {
        let mut powers = self.powers.clone();
        for (&place, &power) in &other.powers {
            let own = powers.entry(place).or_default();
            *own = own.saturating_add(power);
        }
        Ok(self.with(self.top.try_mul(&other.top)?, powers))
    }

    /// The sum of this and `others`, over their common denominator.
    pub fn plus(&self, others: &[Self]) -> Result<Self, SeriesError> {
        let (ring, mut alike) = (self.top.ring(), BTreeMap::<_, Vec<_>>::new());
        for term in others.iter().chain([self]).filter(|term| !term.top.is_zero()) {
            alike.entry(&term.powers).or_default().push(&term.top);
        }
        let power = |powers: &Powers, place| powers.get(&place).copied().unwrap_or(0);
        let places = alike.keys().flat_map(|powers| powers.keys().copied());
        let lowest = |place| Some((place, alike.keys().map(|own| power(own, place)).min()?));
        let common: Powers = places.filter_map(lowest).collect();
        let mut tops = Vec::new();
        for (powers, terms) in &alike {
            let mut top = ring.sum(terms.iter().copied())?;
            for (&place, &low) in common.iter().filter(|&(&place, &low)| power(powers, place) > low)
            {
                let excess = power(powers, place).saturating_sub(low);
                top = top.try_mul(&self.divisors.get(place).pow(excess)?)?;
            }
            tops.push(top);
        }
        Ok(self.with(ring.sum(&tops)?, common))
    }

    /// The reciprocal of a quotient that is not zero. A new factor of `top` becomes a divisor.
    pub fn reciprocal(&self) -> Result<Self, SeriesError> {
        let Factors { monomial, rest, mut powers } = self.factored()?;
        if rest.len() > 1 {
            let mut list = self.divisors.0.borrow_mut();
            powers.insert(list.len(), 1);
            list.push(rest);
        }
        powers.values_mut().for_each(|power| *power = power.saturating_neg());
        Ok(self.with(monomial.pow(-1)?, powers))
    }

    /// `top`, if that is all.
    pub fn to_polynomial(&self) -> Option<&Series> {
        self.powers.values().all(|&power| power == 0).then_some(&self.top)
    }

    /// One term, and the sums that it is multiplied by, each with its power.
    pub fn to_product(&self) -> Result<(Series, Vec<(Series, i32)>), SeriesError> {
        let Factors { monomial, rest, powers } = self.factored()?;
        let known = powers.into_iter().map(|(place, power)| (self.divisors.get(place), power));
        let sums = known.chain([(rest, 1)]).filter(|(sum, power)| sum.len() > 1 && *power != 0);
        Ok((monomial, sums.collect()))
    }

    fn factored(&self) -> Result<Factors, SeriesError> {
        if self.top.is_zero() {
            let (monomial, rest) = (self.top.clone(), self.top.clone());
            return Ok(Factors { monomial, rest, powers: Powers::new() });
        }
        let (mut top, mut powers) = (self.top.clone(), self.powers.clone());
        for (place, divisor) in self.divisors.0.borrow().iter().enumerate() {
            while let Some(quotient) = top.exact_quotient(divisor)? {
                top = quotient;
                let power = powers.entry(place).or_default();
                *power = power.saturating_add(1);
            }
        }
        let monomial = common_factor(&top)?;
        Ok(Factors { rest: top.try_div(&monomial)?, monomial, powers })
    }

    fn with(&self, top: Series, powers: Powers) -> Self {
        Self { top, powers, divisors: self.divisors.clone() }
    }
}

/// `monomial` times `rest` times powers of the divisors, none of which divides `rest`.
struct Factors {
    monomial: Series,
    rest: Series,
    powers: Powers,
}

/// The term that leaves whole coefficients with no common factor, the first of them positive.
fn common_factor(sum: &Series) -> Result<Series, SeriesError> {
    let number = sum.terms().map(|term| term.coefficient()).reduce(|a, b| {
        BigRational::new(a.numer().gcd(b.numer()) * a.numer().signum(), a.denom().lcm(b.denom()))
    });
    let ring = sum.ring();
    ring.symbols().iter().try_fold(ring.number(&number.unwrap_or_default())?, |factor, name| {
        let lowest = sum.terms().map(|term| term.signed_power(name)).min().unwrap_or(0);
        factor.try_mul(&ring.symbol(name)?.pow(lowest)?)
    })
}

/// A coefficient of the recursion, which knows no ring and cannot stop for an error.
#[derive(Clone)]
pub(super) enum Entry {
    Number(BigRational),
    Quotient(Quotient),
    Failed(Rc<SeriesError>),
}

impl From<Result<Quotient, SeriesError>> for Entry {
    fn from(result: Result<Quotient, SeriesError>) -> Self {
        result.map_or_else(|error| Self::Failed(Rc::new(error)), Self::Quotient)
    }
}

impl Coefficient for Entry {
    type Sum = Vec<Self>;

    fn integer(value: i32) -> Self {
        Self::Number(integer(value))
    }

    fn is_zero(&self) -> bool {
        match self {
            Self::Number(number) => number.is_zero(),
            Self::Quotient(quotient) => quotient.top.is_zero(),
            Self::Failed(_) => false,
        }
    }

    fn reciprocal(&self) -> Self {
        match self {
            Self::Number(number) => Self::Number(number.recip()),
            Self::Quotient(quotient) => quotient.reciprocal().into(),
            Self::Failed(_) => self.clone(),
        }
    }

    fn add_product(sum: &mut Vec<Self>, a: &Self, b: &Self) {
        sum.push(match (a, b) {
            (failed @ Self::Failed(_), _) | (_, failed @ Self::Failed(_)) => failed.clone(),
            (Self::Number(a), Self::Number(b)) => Self::Number(a * b),
            (Self::Number(a), Self::Quotient(b)) | (Self::Quotient(b), Self::Number(a)) => {
                b.scaled(a).into()
            }
            (Self::Quotient(a), Self::Quotient(b)) => a.times(b).into(),
        });
    }

    fn total(sum: Vec<Self>) -> Self {
        let (mut number, mut quotients) = (integer(0), Vec::new());
        for term in sum {
            match term {
                Self::Number(more) => number += more,
                Self::Quotient(quotient) => quotients.push(quotient),
                Self::Failed(_) => return term,
            }
        }
        let Some(first) = quotients.first() else { return Self::Number(number) };
        let constant = first.top.ring().number(&number).map(|top| first.divisors.quotient(top));
        constant.and_then(|constant| constant.plus(&quotients)).into()
    }
}

/// The entries as quotients in the ring of `like`, or the first failure among them.
pub(super) fn checked(entries: Vec<Entry>, like: &Quotient) -> Result<Vec<Quotient>, SeriesError> {
    let quotients: Result<_, _> = entries
        .into_iter()
        .map(|entry| match entry {
            Entry::Number(number) => like
                .top
                .ring()
                .number(&number)
                .map(|top| like.divisors.quotient(top))
                .map_err(Rc::new),
            Entry::Quotient(quotient) => Ok(quotient),
            Entry::Failed(error) => Err(error),
        })
        .try_collect();
    quotients.map_err(|error| Rc::into_inner(error).expect("the other entries have been dropped"))
}
