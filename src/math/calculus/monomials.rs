//! The monomials in a few variables up to a total degree, numbered without gaps.
//!
//! They run by degree, and within a degree from the first variable's highest power down. A monomial
//! is stored as the sums of its last exponents; those add under a product, and give its number.

use std::ops::Range;

use crate::number::Scalar;

#[derive(Clone, Debug)]
pub(crate) struct Monomials {
    variables: usize,
    degree: usize,
    /// For each monomial and variable, the total degree in that variable and the later ones.
    tails: Vec<u16>,
    /// For each variable and degree, how many monomials in it and the later ones are lower.
    lower: Vec<usize>,
}

/// The number of monomials in `variables` variables up to `degree`.
pub(crate) fn count(variables: usize, degree: usize) -> f64 {
    (1..=variables).fold(1.0, |count, i| count * (degree + i) as f64 / i as f64)
}

impl Monomials {
    pub fn new(variables: usize, degree: usize) -> Self {
        let lower = (0..variables).flat_map(|variable| {
            let up_to = (0..=degree).map(move |n| count(variables - variable, n) as usize);
            std::iter::once(0).chain(up_to)
        });
        let mut tails = Vec::new();
        let mut next = vec![0; variables];
        while usize::from(next[0]) <= degree {
            tails.extend(&next);
            let raised = (1..variables).rfind(|&i| next[i] < next[i - 1]).unwrap_or(0);
            next[raised] += 1;
            next[raised + 1..].fill(0);
        }
        Self { variables, degree, tails, lower: lower.collect() }
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    pub fn degree(&self) -> usize {
        self.degree
    }

    pub fn len(&self) -> usize {
        self.lower[self.degree + 1]
    }

    /// The numbers of the monomials of exactly this degree.
    pub fn of_degree(&self, degree: usize) -> Range<usize> {
        self.lower[degree]..self.lower[degree + 1]
    }

    /// The number of the monomial that is `variable` alone.
    pub fn linear(variable: usize) -> usize {
        1 + variable
    }

    fn tail(&self, monomial: usize) -> &[u16] {
        &self.tails[monomial * self.variables..][..self.variables]
    }

    pub fn degree_of(&self, monomial: usize) -> usize {
        self.tails[monomial * self.variables].into()
    }

    pub fn exponents(&self, monomial: usize) -> impl Iterator<Item = u32> + Clone {
        let tail = self.tail(monomial);
        (0..tail.len()).map(|i| u32::from(tail[i] - tail.get(i + 1).unwrap_or(&0)))
    }

    /// The number of the monomial with these exponents, if it is within the degree.
    pub fn find(&self, exponents: &[u32]) -> Option<usize> {
        let tail = |i: usize| exponents[i..].iter().map(|&power| power as usize).sum::<usize>();
        (exponents.len() == self.variables && tail(0) <= self.degree)
            .then(|| (0..self.variables).map(|i| self.lower[i * (self.degree + 2) + tail(i)]).sum())
    }

    /// By how much a product's number exceeds the sum of its factors'. In one or two variables that
    /// depends on their degrees alone, and in more it is not given.
    #[inline]
    pub fn excess(&self, a: usize, b: usize) -> Option<usize> {
        (self.variables <= 2).then(|| (self.variables - 1) * self.degree_of(a) * self.degree_of(b))
    }

    /// The number of a product, which must be within the degree.
    #[inline]
    pub fn product(&self, a: usize, b: usize) -> usize {
        if let Some(excess) = self.excess(a, b) {
            return a + b + excess;
        }
        let (a, b) = (self.tail(a), self.tail(b));
        let mut number = 0;
        for i in 0..self.variables {
            number += self.lower[i * (self.degree + 2) + usize::from(a[i] + b[i])];
        }
        number
    }

    /// The value at `point` of every monomial up to the degree `top`.
    pub fn values<T: Scalar>(&self, one: T, point: &[T], top: usize) -> Vec<T> {
        let mut values = Vec::with_capacity(self.lower[top + 1]);
        values.push(one);
        for degree in 1..=top {
            // The monomials free of the first i variables end each degree, in the same order.
            let end = self.lower[degree];
            for (i, x) in point.iter().enumerate() {
                let row = &self.lower[i * (self.degree + 2)..];
                for earlier in end - (row[degree] - row[degree - 1])..end {
                    values.push(values[earlier].times(x));
                }
            }
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn numbers_products_and_values_agree_with_the_exponents() {
        let primes = [2.0_f64, 3.0, 5.0, 7.0];
        for variables in 1..=4 {
            let all = Monomials::new(variables, 6);
            let values = all.values(1.0, &primes[..variables], 6);
            assert_eq!(values.len(), all.len());
            for a in 0..all.len() {
                let exponents = all.exponents(a).collect_vec();
                assert_eq!(all.find(&exponents), Some(a));
                let powers = exponents.iter().zip(primes).map(|(&n, x)| x.powi(n as i32));
                assert_eq!(values[a], powers.product::<f64>());
                for b in 0..all.of_degree(6 - all.degree_of(a)).end {
                    assert_eq!(values[all.product(a, b)], values[a] * values[b]);
                }
            }
        }
    }
}
