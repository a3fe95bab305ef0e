//! Tommasini's series about a moving base point: from a nearby angle to the root in one step.
//!
//! For any angle E₀ the value M₀ = f(E₀) is explicit, so the root is the Taylor series of the
//! inverse function in M - M₀. With Newton's step u = (M - M₀)/f′, the recursion's terms regroup as
//! u times a polynomial in the small numbers uʲ⁻¹·f⁽ʲ⁾/f′, which neither overflow nor cancel.

use crate::program::{Polynomial, Value};
use crate::taylor::inverse_coefficient;

/// The distance from the base point to the root, as a product that can be fused into a sum.
#[derive(Clone, Copy)]
pub(super) struct Correction<'p> {
    newton: Value<'p>,
    factor: Value<'p>,
}

impl<'p> Correction<'p> {
    /// `bends` are f″/f′, f‴/f′ and so on. The series has one term more than there are bends.
    pub fn new(newton: Value<'p>, bends: &[Value<'p>]) -> Self {
        let degree = bends.len() as u32 + 1;
        let program = newton.program();
        program.section(&format!("Tommasini's series about that point, to degree {degree}."));
        let mut series = Polynomial::default();
        for mut term in (1..=degree).flat_map(inverse_coefficient) {
            term.derivative_powers.resize(bends.len(), 0);
            series.add_term(&term.derivative_powers, &term.coefficient);
        }
        let small = |(power, &bend): (u32, &Value<'p>)| {
            (bend * newton.powi(power)).named(format!("bend{}", power + 1))
        };
        let variables: Vec<Value<'p>> = (1..).zip(bends).map(small).collect();
        Self { newton, factor: program.polynomial(&series, &variables).named("factor") }
    }

    pub fn plus(self, addend: Value<'p>) -> Value<'p> {
        self.newton.mul_add(self.factor, addend)
    }
}
