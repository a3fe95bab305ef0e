//! A series as a plain list of terms: their sizes on a domain, and a change of basis.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::equation::Equation;
use crate::number::{Interval, integer};
use crate::program::{Monomial, chebyshev};
use crate::series::{Series, Trig};

/// What the `index` n of a term means. Either way the wave is a trigonometric polynomial of degree
/// n and size at most 1, so by Bernstein's inequality its slope is at most n.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Basis {
    /// sin ny and cos ny, summed by Clenshaw's recurrence: stable at any order.
    Harmonics,
    /// sin y·cos^(n-1) y and cos^n y, summed by Horner's rule: half the work, but coefficients
    /// that grow and cancel.
    Powers,
}

/// All of a term but its coefficient.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shape {
    /// The power of the bare angle.
    pub secular: u32,
    pub trig: Trig,
    /// In units of [`Terms::frequency`].
    pub index: u32,
    pub powers: Monomial,
}

#[derive(Clone, Debug)]
pub(super) struct Term {
    pub shape: Shape,
    pub coefficient: BigRational,
    /// Bounds the term on the domain.
    pub size: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Terms {
    pub basis: Basis,
    /// Whether the series starts with the bare angle, which is then not among `items`.
    pub has_lead: bool,
    /// A power of two that divides every multiplier; the angle times it is exact.
    pub frequency: u32,
    pub items: Vec<Term>,
    /// The largest size of the angle over the slope, then of each parameter.
    extents: Vec<f64>,
}

pub(super) fn total_size<'a>(terms: impl IntoIterator<Item = &'a Term>) -> f64 {
    terms.into_iter().map(|term| Interval::from(term.size)).sum::<Interval>().high
}

impl Terms {
    pub fn new(series: &Series, equation: &Equation, extents: Vec<f64>) -> Self {
        let multiplier =
            |term: &crate::series::Term| term.multiplier(equation.given()).unsigned_abs();
        let all = series.terms().fold(0, |all, term| all | multiplier(&term));
        let frequency = if all == 0 { 1 } else { 1 << all.trailing_zeros() };
        let mut terms = Self {
            basis: Basis::Harmonics,
            has_lead: false,
            frequency,
            items: Vec::new(),
            extents,
        };
        for term in series.terms() {
            let shape = Shape {
                secular: term.power(equation.given()),
                trig: term.trig(),
                index: multiplier(&term) / frequency,
                powers: equation.parameters().iter().map(|name| term.power(name)).collect(),
            };
            let is_bare = (shape.secular, shape.index) == (1, 0) && term.powers().count() == 1;
            if is_bare && term.coefficient().is_one() {
                terms.has_lead = true;
            } else {
                terms.push(shape, term.coefficient());
            }
        }
        terms
    }

    fn push(&mut self, shape: Shape, coefficient: BigRational) {
        let powers = [&shape.secular].into_iter().chain(&shape.powers).zip(&self.extents);
        let size = powers.fold(Interval::from(&coefficient).abs(), |size, (&power, &extent)| {
            size * Interval::new(0.0, extent).powi(power)
        });
        self.items.push(Term { shape, coefficient, size: size.high });
    }

    pub fn is_secular(&self) -> bool {
        self.items.iter().any(|term| term.shape.secular > 0)
    }

    pub fn highest_index(&self) -> u32 {
        self.items.iter().map(|term| term.shape.index).max().unwrap_or(0)
    }

    /// The sum of the terms' sizes, each times its `weight`.
    pub fn weighted_size(&self, weight: impl Fn(&Shape) -> f64) -> f64 {
        let weighted = |term: &Term| Interval::from(term.size) * weight(&term.shape);
        self.items.iter().map(weighted).sum::<Interval>().high
    }

    fn with_items(&self, items: Vec<Term>) -> Self {
        Self { items, extents: self.extents.clone(), ..*self }
    }

    /// The same sum in [`Basis::Powers`]: cos ny = T_n(cos y), and sin ny = sin y·U_(n-1)(cos y).
    pub fn to_powers(&self) -> Self {
        let mut sums: BTreeMap<Shape, BigRational> = BTreeMap::new();
        for Term { shape, coefficient, .. } in &self.items {
            let sine = u32::from(shape.trig == Trig::Sin);
            let weights = chebyshev((shape.index - sine) as usize, sine == 1);
            for (index, weight) in (sine..).zip(weights).filter(|(_, weight)| !weight.is_zero()) {
                let sum = sums.entry(Shape { index, ..shape.clone() }).or_default();
                *sum += coefficient * integer(weight);
            }
        }
        let mut terms = Self { basis: Basis::Powers, ..self.with_items(Vec::new()) };
        let nonzero = sums.into_iter().filter(|(_, coefficient)| !coefficient.is_zero());
        nonzero.for_each(|(shape, coefficient)| terms.push(shape, coefficient));
        terms
    }

    /// Drops the smallest groups of terms while their sizes sum to at most `budget`. Returns what
    /// is left, and that sum.
    pub fn without_smallest<K: Ord>(
        &self,
        budget: f64,
        group: impl Fn(&Shape) -> K,
    ) -> (Self, f64) {
        let mut groups: BTreeMap<K, Vec<&Term>> = BTreeMap::new();
        self.items.iter().for_each(|term| groups.entry(group(&term.shape)).or_default().push(term));
        let sized = groups.into_values().map(|terms| (total_size(terms.iter().copied()), terms));
        let (mut dropped, mut kept) = (0.0, Vec::new());
        for (size, terms) in sized.sorted_by(|a, b| a.0.total_cmp(&b.0)) {
            match (Interval::from(dropped) + size).high {
                more if more <= budget => dropped = more,
                _ => kept.extend(terms.into_iter().cloned()),
            }
        }
        (self.with_items(kept), dropped)
    }
}
