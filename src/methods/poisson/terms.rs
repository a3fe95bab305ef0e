//! A series as a plain list of terms: their sizes on a domain, and a change of basis.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashSet};

use itertools::{Itertools, chain};
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::Expr;
use crate::compiler::functions::{Monomial, chebyshev};
use crate::compiler::ir::{Role, Signature};
use crate::compiler::rounding::Scaling;
use crate::number::{Float, Interval, integer};
use crate::series::{self, Series, Trig};

/// What the multipliers of a term mean. In each case the wave has size at most 1 and, in an angle
/// whose multiplier is n, degree |n|; so by Bernstein's inequality its slope there is at most |n|.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Basis {
    /// sin ny and cos ny of one angle, summed by Clenshaw's recurrence: stable at any order.
    Harmonics,
    /// sin y·cos^(n-1) y and cos^n y, summed by Horner's rule: half the work, but coefficients
    /// that grow and cancel.
    Powers,
    /// The sine or cosine of a sum of angles, from their multiples: for several angles, and for
    /// sums with wide gaps or very many terms.
    Products,
}

/// All of a term but its coefficient.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shape {
    /// The power of each bare angle.
    pub secular: Monomial,
    pub trig: Trig,
    /// Each angle's, in units of its [`Terms::frequencies`].
    pub multipliers: Vec<i32>,
    /// The power of each parameter, then of each of [`Terms::divisors`]' reciprocals.
    pub powers: Monomial,
}

impl Shape {
    /// The power of each variable: the bare angles, the parameters and the reciprocals.
    pub fn exponents(&self) -> impl Iterator<Item = u32> + Clone {
        chain(&self.secular, &self.powers).copied()
    }

    /// The highest multiple of any angle.
    pub fn index(&self) -> u32 {
        self.multipliers.iter().map(|k| k.unsigned_abs()).max().unwrap_or(0)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Term {
    pub shape: Shape,
    pub coefficient: BigRational,
    /// Bounds the term on the domain.
    pub size: f64,
}

/// An expression with a symbol for each of its waves, and the range of each.
#[derive(Clone, Debug)]
pub(super) struct Text {
    pub expr: Expr,
    pub waves: Vec<Interval>,
}

#[derive(Clone, Debug)]
pub(super) struct Terms {
    pub basis: Basis,
    /// Whether the series has one angle and starts with it bare. That term is not among `items`.
    pub has_lead: bool,
    /// For each angle, a power of two that divides its multipliers; the angle times it is exact.
    pub frequencies: Vec<u32>,
    /// The places, among the parameters, of those that have negative powers.
    pub divisors: Vec<usize>,
    pub items: Vec<Term>,
    /// The range of each variable: the bare angles, the parameters and the reciprocals.
    pub ranges: Vec<Interval>,
    /// What is taken from each input to make its variable; 0 for a reciprocal.
    pub origins: Vec<BigRational>,
    /// The units of the variables in the coefficients, unless all are 1.
    pub scaling: Option<Scaling>,
    /// What is computed in place of the sum. Each item is then one of its waves, and has for its
    /// size a bound on the slope by that wave.
    pub text: Option<Text>,
}

/// Bounds a term whose variables are in `ranges`.
pub(super) fn size(shape: &Shape, coefficient: &BigRational, ranges: &[Interval]) -> f64 {
    let product = |first: &BigRational, ranges: &[Interval]| {
        shape.exponents().zip(ranges).fold(Interval::from(first).abs(), |size, (power, range)| {
            size * Interval::new(0.0, range.magnitude()).powi(power)
        })
    };
    let scaling = Scaling::new(ranges, Float::F64);
    if !scaling.suits([(shape.exponents(), coefficient)]) {
        return product(coefficient, ranges).high;
    }
    let scaled = |(place, &range): (usize, &Interval)| range * &scaling.factor(place);
    let ranges = ranges.iter().enumerate().map(scaled).collect_vec();
    product(&scaling.coefficient(shape.exponents(), coefficient), &ranges).high
}

pub(super) fn total_size<'a>(terms: impl IntoIterator<Item = &'a Term>) -> f64 {
    terms.into_iter().map(|term| Interval::from(term.size)).sum::<Interval>().high
}

/// Whether `term` is `angle` itself.
pub(super) fn is_lead(term: &series::Term<'_>, angle: &str) -> bool {
    let is_bare = term.signed_powers().eq([(angle, 1)]) && term.multipliers().next().is_none();
    is_bare && term.coefficient().is_one()
}

impl Terms {
    /// The varying inputs are the angles. `ranges` has one for each input, as the series sees it.
    pub fn new(series: &Series, signature: &Signature, ranges: &[Interval]) -> Self {
        let [angles, parameters] = [Role::Varying, Role::Fixed].map(|role| {
            let named = |place: usize| (signature.inputs[place].symbol.as_str(), ranges[place]);
            signature.places(role).map(named).collect_vec()
        });
        let frequency = |&(angle, _): &(&str, Interval)| {
            let all =
                series.terms().fold(0, |all, term| all | term.multiplier(angle).unsigned_abs());
            if all == 0 { 1 } else { 1 << all.trailing_zeros() }
        };
        let below = series.terms().flat_map(|term| term.signed_powers()).filter(|own| own.1 < 0);
        let below: HashSet<&str> = below.map(|(name, _)| name).collect();
        let divisors = parameters.iter().positions(|(name, _)| below.contains(name)).collect_vec();
        let reciprocals = divisors.iter().map(|&place| Interval::ONE / parameters[place].1);
        let inputs = chain(&angles, &parameters).map(|input| input.1);
        let ranges = inputs.chain(reciprocals).collect_vec();
        let mut terms = Self {
            basis: if angles.len() == 1 { Basis::Harmonics } else { Basis::Products },
            has_lead: false,
            frequencies: angles.iter().map(frequency).collect(),
            origins: vec![integer(0); ranges.len()],
            ranges,
            scaling: None,
            text: None,
            divisors,
            items: Vec::new(),
        };
        for term in series.terms() {
            // Of dozens of parameters a term has few.
            let own = term.signed_powers().collect_vec();
            let power = |name: &str| own.iter().find(|own| own.0 == name).map_or(0, |own| own.1);
            let powers = |inputs: &[(&str, _)]| {
                inputs.iter().map(|input| power(input.0).max(0).unsigned_abs()).collect_vec()
            };
            let below = |&place: &usize| power(parameters[place].0).min(0).unsigned_abs();
            let units = angles.iter().zip(&terms.frequencies);
            let shape = Shape {
                secular: powers(&angles),
                trig: term.trig(),
                multipliers: units.map(|(angle, &f)| term.multiplier(angle.0) / f as i32).collect(),
                powers: chain(powers(&parameters), terms.divisors.iter().map(below)).collect(),
            };
            if matches!(angles[..], [(angle, _)] if is_lead(&term, angle)) {
                terms.has_lead = true;
            } else {
                terms.push(shape, term.coefficient());
            }
        }
        terms
    }

    /// Gives `all` the same frequencies, so that they can share their sines and cosines.
    pub fn align<'a>(all: impl IntoIterator<Item = &'a mut Self>) {
        let mut all = all.into_iter().collect_vec();
        for angle in 0..all.first().map_or(0, |terms| terms.frequencies.len()) {
            let turning = all.iter().filter(|terms| terms.turns_with(angle));
            let common = turning.map(|terms| terms.frequencies[angle]).min().unwrap_or(1);
            for terms in &mut all {
                let factor =
                    (std::mem::replace(&mut terms.frequencies[angle], common) / common) as i32;
                terms.items.iter_mut().for_each(|term| term.shape.multipliers[angle] *= factor);
            }
        }
    }

    pub fn push(&mut self, shape: Shape, coefficient: BigRational) {
        let size = size(&shape, &coefficient, &self.ranges);
        self.items.push(Term { shape, coefficient, size });
    }

    /// Whether this angle stands bare in a term, the leading one aside.
    pub fn grows_with(&self, angle: usize) -> bool {
        self.items.iter().any(|term| term.shape.secular[angle] > 0)
    }

    /// Whether this angle stands in a sine or cosine.
    pub fn turns_with(&self, angle: usize) -> bool {
        self.items.iter().any(|term| term.shape.multipliers[angle] != 0)
    }

    pub fn highest_index(&self) -> u32 {
        self.items.iter().map(|term| term.shape.index()).max().unwrap_or(0)
    }

    /// The sum of the terms' sizes, each times its `weight`.
    pub fn weighted_size(&self, weight: impl Fn(&Shape) -> f64) -> f64 {
        let weighted = |term: &Term| Interval::from(term.size) * weight(&term.shape);
        self.items.iter().map(weighted).sum::<Interval>().high
    }

    /// Bounds the slope of the waves, by this angle times its frequency.
    pub fn steepness(&self, angle: usize) -> f64 {
        self.weighted_size(|shape| shape.multipliers[angle].unsigned_abs().into())
    }

    pub fn with_items(&self, items: Vec<Term>) -> Self {
        Self {
            items,
            frequencies: self.frequencies.clone(),
            divisors: self.divisors.clone(),
            ranges: self.ranges.clone(),
            origins: self.origins.clone(),
            scaling: self.scaling.clone(),
            text: self.text.clone(),
            ..*self
        }
    }

    /// The same sum in variables near to 1, if it may overflow or underflow as it is.
    pub fn scaled(&self, float: Float) -> Option<Self> {
        let scaling = Scaling::new(&self.ranges, float);
        let factors = self.items.iter().map(|term| (term.shape.exponents(), &term.coefficient));
        let scaled = |term: &Term| Term {
            coefficient: scaling.coefficient(term.shape.exponents(), &term.coefficient),
            ..term.clone()
        };
        let suits = self.text.is_none() && scaling.suits(factors);
        let terms = suits.then(|| self.with_items(self.items.iter().map(scaled).collect()))?;
        Some(Self { scaling: Some(scaling), ..terms })
    }

    /// A sum of [`Basis::Harmonics`] in [`Basis::Powers`]: cos ny = T_n(cos y), and
    /// sin ny = sin y·U_(n-1)(cos y).
    pub fn to_powers(&self) -> Self {
        let mut sums: BTreeMap<Shape, BigRational> = BTreeMap::new();
        for Term { shape, coefficient, .. } in &self.items {
            let sine = i32::from(shape.trig == Trig::Sin);
            let weights = chebyshev((shape.multipliers[0] - sine) as usize, sine == 1);
            for (index, weight) in (sine..).zip(weights).filter(|(_, weight)| !weight.is_zero()) {
                let sum =
                    sums.entry(Shape { multipliers: vec![index], ..shape.clone() }).or_default();
                *sum += coefficient * integer(weight);
            }
        }
        let mut terms = Self { basis: Basis::Powers, ..self.with_items(Vec::new()) };
        let nonzero = sums.into_iter().filter(|(_, coefficient)| !coefficient.is_zero());
        nonzero.for_each(|(shape, coefficient)| terms.push(shape, coefficient));
        terms
    }

    /// Drops the smallest groups of terms while their sizes sum to at most `budget`. Returns what
    /// is left, and that sum. A group is the terms that `order` holds equal.
    pub fn without_smallest(
        &self,
        budget: f64,
        order: impl Fn(&Shape, &Shape) -> Ordering,
    ) -> (Self, f64) {
        let sorted = self.items.iter().sorted_by(|a, b| order(&a.shape, &b.shape)).collect_vec();
        let groups = sorted.chunk_by(|a, b| order(&a.shape, &b.shape).is_eq());
        let sized = groups.map(|terms| (total_size(terms.iter().copied()), terms));
        let (mut dropped, mut kept) = (0.0, Vec::new());
        for (size, terms) in sized.sorted_by(|a, b| a.0.total_cmp(&b.0)) {
            match (Interval::from(dropped) + size).high {
                more if more <= budget => dropped = more,
                _ => kept.extend(terms.iter().copied().cloned()),
            }
        }
        (self.with_items(kept), dropped)
    }
}
