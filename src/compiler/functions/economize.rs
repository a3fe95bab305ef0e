//! Chebyshev economization: a shorter polynomial, nearly the best there is, with a proven error.
//!
//! Subtracting a multiple of the Chebyshev polynomial T_n removes the term of degree n and changes
//! no value on the interval by more than that multiple. Parity is kept.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use crate::number::{Interval, integer};

/// The coefficients of T_n (`second_kind`: of U_n), the constant one first.
pub(crate) fn chebyshev(degree: usize, second_kind: bool) -> Vec<BigInt> {
    // T_-1 = x and U_-1 = 0 start the recurrence P_n+1 = 2x P_n - P_n-1.
    let mut earlier = vec![BigInt::ZERO, BigInt::from(u8::from(!second_kind))];
    let mut current = vec![BigInt::from(1)];
    for _ in 0..degree {
        let mut next = vec![BigInt::ZERO];
        next.extend(current.iter().map(|c| c * 2));
        next.iter_mut().zip(&earlier).for_each(|(c, earlier)| *c -= earlier);
        earlier = std::mem::replace(&mut current, next);
    }
    current
}

/// Shortens a polynomial (constant coefficient first) as far as an error of `tolerance` on
/// `-radius..radius` allows. Returns it with a bound on the change.
pub(crate) fn economize(
    mut coefficients: Vec<BigRational>,
    radius: &BigRational,
    tolerance: f64,
) -> (Vec<BigRational>, f64) {
    let mut error = Interval::ZERO;
    while let Some((leading, lower)) = coefficients.split_last_mut() {
        let degree = lower.len();
        if !leading.is_zero() {
            let shape = chebyshev(degree, false);
            let multiple = &*leading * radius.pow(degree as i32) / &shape[degree];
            let larger = error + Interval::from(&multiple).abs();
            if larger.high > tolerance {
                break;
            }
            error = larger;
            for (power, weight) in shape.into_iter().enumerate().rev().skip(2).step_by(2) {
                lower[power] -= &multiple * integer(weight) / radius.pow(power as i32);
            }
        }
        coefficients.pop();
    }
    (coefficients, error.high)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::ratio;

    #[test]
    fn chebyshev_polynomials_are_the_textbook_ones() {
        assert_eq!(chebyshev(4, false), [1, 0, -8, 0, 8].map(BigInt::from));
        assert_eq!(chebyshev(3, true), [0, -4, 0, 8].map(BigInt::from));
    }

    #[test]
    fn a_cube_becomes_its_best_line() {
        // On -2..2 the best line to x³ is 3x, with an error of 2.
        let cube = [0, 0, 0, 1].map(integer).to_vec();
        assert_eq!(economize(cube, &ratio(2, 1), 2.5), ([0, 3].map(integer).to_vec(), 2.0));
    }
}
