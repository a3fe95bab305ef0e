//! Tommasini's series about a moving base point: from a nearby angle to the root in one step.
//!
//! For any angle E₀ the value M₀ = f(E₀) is explicit, so the root is the Taylor series of the
//! inverse function in M - M₀. With Newton's step u = (M - M₀)/f′, the recursion's terms regroup as
//! u times a polynomial in the small numbers uʲ⁻¹·f⁽ʲ⁾/f′, which neither overflow nor cancel.

use super::{Monomial, Polynomial};
use crate::compiler::ir::Value;
use crate::number::integer;
use crate::taylor::inverse_coefficient;

/// The distance from the base point to the root, as a product that can be fused into a sum.
#[derive(Clone, Copy)]
pub(crate) struct Correction<'p> {
    newton: Value<'p>,
    factor: Value<'p>,
}

impl<'p> Correction<'p> {
    /// `bends` are f″/f′, f‴/f′ and so on. The series has one term more than there are bends.
    pub fn new(newton: Value<'p>, bends: &[Value<'p>]) -> Self {
        let degree = bends.len() as u32 + 1;
        let series = series(newton, degree, |powers| (powers.to_vec(), 1));
        let small = |(power, &bend): (u32, &Value<'p>)| {
            (bend * newton.powi(power)).named(format!("bend{}", power + 1))
        };
        Self::of(newton, &series, &(1..).zip(bends).map(small).collect::<Vec<_>>())
    }

    /// The same to degree 3 or 4 where f⁗ = -f″, as it is for a sine. That takes fewer operations.
    pub fn circular(newton: Value<'p>, [second, third]: [Value<'p>; 2], degree: u32) -> Self {
        let series = series(newton, degree, |powers| {
            let fourth = powers.get(2).copied().unwrap_or(0);
            (vec![powers[0] + fourth, powers[1] + fourth, powers[1]], (-1_i32).pow(fourth))
        });
        Self::of(newton, &series, &[(second * newton).named("bend2"), newton * newton, third])
    }

    fn of(newton: Value<'p>, series: &Polynomial, variables: &[Value<'p>]) -> Self {
        Self { newton, factor: newton.program().polynomial(series, variables).named("factor") }
    }

    pub fn plus(self, addend: Value<'p>) -> Value<'p> {
        self.newton.mul_add(self.factor, addend)
    }
}

/// The factor of Newton's step. `rewrite` turns the powers of the bends into a monomial and a sign.
fn series(
    newton: Value<'_>,
    degree: u32,
    rewrite: impl Fn(&[u32]) -> (Monomial, i32),
) -> Polynomial {
    newton.program().section(&format!("Tommasini's series about that point, to degree {degree}."));
    let mut series = Polynomial::default();
    for mut term in (1..=degree).flat_map(inverse_coefficient) {
        term.derivative_powers.resize(degree as usize - 1, 0);
        let (monomial, sign) = rewrite(&term.derivative_powers);
        series.add_term(&monomial, &(term.coefficient * integer(sign)));
    }
    series
}
