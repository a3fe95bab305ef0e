//! The recursion in the given angle alone, for an equation that is left open.
//!
//! With `D = 1/f′`, a step is `d/dM = D d/dE`, where `D′ = -D² f″`.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::number::factorial;

/// `coefficient · (1/f′)^slope_power · f″^derivative_powers[0] · f‴^derivative_powers[1] ···`
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct InverseTerm {
    pub coefficient: BigRational,
    pub slope_power: u32,
    pub derivative_powers: Vec<u32>,
}

/// The terms of `(1/n!) dⁿE/dMⁿ` where `M = f(E)`, for `n ≥ 1`. Each lists `n - 1` derivatives.
pub(crate) fn inverse_coefficient(n: u32) -> Vec<InverseTerm> {
    // A key is the power of D, then those of f″, f‴ and so on.
    let mut first = vec![0; n as usize];
    first[0] = 1;
    let mut terms = BTreeMap::from([(first, BigInt::from(1))]);
    for _ in 1..n {
        let mut next = BTreeMap::<_, BigInt>::new();
        for (powers, coefficient) in &terms {
            for (factor, &power) in powers.iter().enumerate().filter(|(_, power)| **power > 0) {
                let mut key = powers.clone();
                let (sign, slopes) = if factor == 0 { (-1, 3) } else { (1, 1) };
                key[0] += slopes;
                key[factor] -= 1;
                key[factor + 1] += 1;
                *next.entry(key).or_default() += coefficient * power * sign;
            }
        }
        terms = next;
    }
    let term = |(powers, coefficient): (Vec<u32>, BigInt)| InverseTerm {
        coefficient: BigRational::new(coefficient, factorial(n)),
        slope_power: powers[0],
        derivative_powers: powers[1..].to_vec(),
    };
    terms.into_iter().map(term).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::{integer, ratio};

    /// `M = 2 E exp(E)` has `f⁽ᵏ⁾(0) = 2k`, and its inverse is Lambert's `W(M/2)`.
    #[test]
    fn lamberts_series_comes_out() {
        for n in 1..=10 {
            let value = |term: InverseTerm| {
                let powers = (2..).zip(term.derivative_powers);
                let factors = powers.map(|(k, power)| integer(2 * k).pow(power as i32));
                term.coefficient
                    * ratio(1, 2).pow(term.slope_power as i32)
                    * factors.product::<BigRational>()
            };
            let sum: BigRational = inverse_coefficient(n).into_iter().map(value).sum();
            let lambert = integer(-(n as i32)).pow(n as i32 - 1) / factorial(n);
            assert_eq!(sum, lambert * ratio(1, 2).pow(n as i32));
        }
    }
}
