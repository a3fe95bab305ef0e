//! Sparse polynomials in several variables, lowered by nested Horner's rule.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::Zero;

use crate::compiler::ir::{Operand, Program, Value};
use crate::number::{exact, integer};

/// The power of each variable.
pub(crate) type Monomial = Vec<u32>;

/// Exact coefficients by monomial; none is zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Polynomial(BTreeMap<Monomial, BigRational>);

impl Polynomial {
    pub fn add_term(&mut self, monomial: &[u32], coefficient: &BigRational) {
        let sum = self.0.remove(monomial).map_or(coefficient.clone(), |old| old + coefficient);
        if !sum.is_zero() {
            self.0.insert(monomial.to_vec(), sum);
        }
    }

    pub fn terms(&self) -> impl Iterator<Item = (&Monomial, &BigRational)> {
        self.0.iter()
    }

    /// This polynomial over `monomial`, which must divide every term.
    pub fn divided(&self, monomial: &[u32]) -> Self {
        let reduced = |own: &Monomial| own.iter().zip(monomial).map(|(a, b)| a - b).collect();
        Self(self.terms().map(|(own, coefficient)| (reduced(own), coefficient.clone())).collect())
    }
}

impl Program {
    pub fn monomial<'p>(&'p self, powers: &[u32], variables: &[Value<'p>]) -> Value<'p> {
        let factors = variables.iter().zip(powers).map(|(variable, &power)| variable.powi(power));
        factors.fold(self.constant(&integer(1)), |product, factor| product * factor)
    }

    /// Horner's rule in the first variable, whose coefficients are polynomials in the others.
    pub fn polynomial<'p>(&'p self, polynomial: &Polynomial, variables: &[Value<'p>]) -> Value<'p> {
        let zero =
            variables.first().map_or(self.constant(&integer(0)), |first| first.constant(0.0));
        nested(&polynomial.terms().collect_vec(), variables, zero)
    }
}

/// `terms` are sorted, and agree in the variables before the remaining `variables`.
fn nested<'p>(
    terms: &[(&Monomial, &BigRational)],
    variables: &[Value<'p>],
    zero: Value<'p>,
) -> Value<'p> {
    let Some((&x, others)) = variables.split_first() else {
        return terms.first().map_or(zero, |&(_, coefficient)| zero.constant(coefficient));
    };
    let power_of = |(monomial, _): &(&Monomial, _)| monomial[monomial.len() - variables.len()];
    let (mut sum, mut pending) = (zero, None);
    for group in terms.chunk_by(|a, b| power_of(a) == power_of(b)).rev() {
        let power = power_of(&group[0]);
        let step = x.powi(pending.unwrap_or(power) - power);
        sum = sum.mul_add(step, nested(group, others, zero));
        pending = Some(power);
    }
    sum * x.powi(pending.unwrap_or(0))
}

impl<'p> Value<'p> {
    /// This less `centre`, which the float type must hold. Taking it in two parts keeps a small
    /// offset right to its last bits.
    pub fn offset(self, centre: &BigRational) -> Self {
        let leading = exact(self.float().round(centre));
        let trailing = Some(centre - &leading).filter(|rest| !self.float().round(rest).is_zero());
        self - &leading - &trailing.unwrap_or_default()
    }

    /// The polynomial in this value with these coefficients, the constant one first.
    pub fn horner<T: Operand<'p>>(
        self,
        coefficients: impl IntoIterator<Item = T, IntoIter: DoubleEndedIterator>,
    ) -> Self {
        coefficients.into_iter().rev().fold(self.constant(0.0), |sum, c| sum.mul_add(self, c))
    }
}
