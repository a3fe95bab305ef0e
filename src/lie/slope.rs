//! The slope of an equation: the coefficient of its bare unknown, in closed form.

use itertools::Itertools;

use crate::equation::{Equation, Expr, ExprKind};
use crate::number::integer;
use crate::series::{Series, SeriesError, Trig};

/// The slope to the orders of a series.
pub(super) fn of_series(forward: &Series, unknown: &str) -> Result<Series, SeriesError> {
    forward.coefficient(unknown, 1)?.harmonic(Trig::Cos, &[])
}

/// The slope of an equation whose right side has the series `forward`.
///
/// It is read off the text, so it holds to all orders. What the text does not show, as in
/// `a*E*cos(E)^2`, is added from the series, as a polynomial to the orders of its ring.
pub(super) fn closed_form(equation: &Equation, forward: &Series) -> Result<Expr, SeriesError> {
    let unknown = equation.unknown();
    let written = written_factor(equation.right_side(), unknown);
    let hidden = of_series(forward, unknown)?.try_sub(&forward.ring().series_of(&written)?)?;
    Ok(written + hidden.to_expr())
}

/// The factor of `unknown` in those terms of `expr` that are plainly a multiple of it.
fn written_factor(expr: &Expr, unknown: &str) -> Expr {
    match expr.kind() {
        ExprKind::Symbol(name) if name == unknown => Expr::number(integer(1)),
        ExprKind::Negation(inner) => -written_factor(inner, unknown),
        ExprKind::Sum(terms) => Expr::sum(terms.iter().map(|term| written_factor(term, unknown))),
        ExprKind::Product(factors)
            if factors.iter().filter(|x| x.contains(unknown)).count() == 1 =>
        {
            let reduced =
                |x: &Expr| if x.contains(unknown) { written_factor(x, unknown) } else { x.clone() };
            tidy_product(factors.iter().map(reduced))
        }
        _ => Expr::number(integer(0)),
    }
}

/// One flat product, with the numbers first and the divisors last.
fn tidy_product(factors: impl Iterator<Item = Expr>) -> Expr {
    let flat = factors.flat_map(|factor| match factor.kind() {
        ExprKind::Product(inner) => inner.clone(),
        _ => vec![factor],
    });
    let place =
        |factor: &Expr| (factor.divisor().is_some(), !matches!(factor.kind(), ExprKind::Number(_)));
    Expr::product(flat.sorted_by_key(place))
}
