//! A coefficient as it is shown: a number times whole powers of symbols and sums.

use itertools::{Itertools, chain};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;

use crate::equation::{Expr, ExprKind};
use crate::math::notation::{Addend, Notation};
use crate::number::integer;

#[derive(Clone, Debug, Default)]
pub(super) struct Factored {
    pub number: BigRational,
    pub factors: Vec<(Expr, i32)>,
}

impl Factored {
    pub fn to_expr(&self) -> Expr {
        let side = |number: &BigInt, sign| {
            let powers = self.side(sign).map(|(base, power)| base.clone().pow(integer(power)));
            Expr::product(chain([Expr::number(integer(number.abs()))], powers))
        };
        let size = side(self.number.numer(), 1) / side(self.number.denom(), -1);
        if self.number.is_negative() { -size } else { size }
    }

    /// This times `monomial`, as one fraction.
    pub fn times(&self, monomial: String, notation: Notation) -> Addend {
        let written = |(base, power): (&Expr, u32)| {
            let text = notation.expression(base);
            let is_whole =
                matches!(base.kind(), ExprKind::Symbol(_) | ExprKind::Pi | ExprKind::Call(..));
            notation.power(&if is_whole { text } else { notation.bracketed(&text) }, power)
        };
        let side = |number: &BigInt, sign| {
            chain([number.abs().to_string()], self.side(sign).map(written)).collect::<Vec<_>>()
        };
        let above = [side(self.number.numer(), 1), vec![monomial]].concat();
        let below = match self.side(-1).exactly_one() {
            // A fraction's bar is bracket enough.
            Ok((base, 1)) if notation == Notation::Latex && self.number.is_integer() => {
                vec![notation.expression(base)]
            }
            _ => side(self.number.denom(), -1),
        };
        (self.number.is_negative(), notation.quotient(&above, &below))
    }

    /// The factors whose powers have this `sign`, and the sizes of those powers.
    fn side(&self, sign: i32) -> impl Iterator<Item = (&Expr, u32)> {
        let factors = self.factors.iter().filter(move |(_, power)| power.signum() == sign);
        factors.map(|(base, power)| (base, power.unsigned_abs()))
    }
}
