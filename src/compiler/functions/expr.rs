//! A closed form, such as the slope of an equation, as operations.

use num_traits::{Signed, ToPrimitive};

use crate::compiler::ir::{Program, Value};
use crate::equation::{Expr, ExprKind, TextError};
use crate::number::integer;

impl Program {
    /// Lowers `expr`, with `value_of` giving each symbol's value.
    pub fn expr<'p>(
        &'p self,
        expr: &Expr,
        value_of: &dyn Fn(&str) -> Value<'p>,
    ) -> Result<Value<'p>, TextError> {
        if let Some(number) = expr.to_rational()? {
            return Ok(self.constant(&number));
        }
        let lower = |part: &Expr| self.expr(part, value_of);
        let one = self.constant(&integer(1));
        match expr.kind() {
            ExprKind::Symbol(name) => Ok(value_of(name)),
            ExprKind::Negation(inner) => Ok(-lower(inner)?),
            ExprKind::Sum(terms) => {
                terms[1..].iter().try_fold(lower(&terms[0])?, |sum, term| match term.kind() {
                    ExprKind::Negation(inner) => Ok(sum - lower(inner)?),
                    _ => Ok(sum + lower(term)?),
                })
            }
            ExprKind::Product(factors) => {
                let (mut top, mut bottom) = (one, one);
                for factor in factors {
                    match factor.divisor() {
                        Some(divisor) if factor.to_rational()?.is_none() => {
                            bottom = bottom * lower(divisor)?;
                        }
                        _ => top = top * lower(factor)?,
                    }
                }
                Ok(top / bottom)
            }
            ExprKind::Power(base, exponent) if *exponent.denom() <= 2.into() => {
                let base = if exponent.is_integer() { lower(base)? } else { lower(base)?.sqrt() };
                let power = base.powi(exponent.numer().abs().to_u32().unwrap_or(u32::MAX));
                Ok(if exponent.is_negative() { one / power } else { power })
            }
            _ => Err(expr.error(
                "emitted code computes the slope by + - * / and sqrt alone; \
                 write this factor as a polynomial, or use --secular expand",
            )),
        }
    }
}
