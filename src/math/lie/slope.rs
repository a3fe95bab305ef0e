//! The slope of an equation: the coefficient of its bare unknown, in closed form.

use std::borrow::Cow;

use itertools::Itertools;

use crate::equation::{Equation, Expr, ExprKind};
use crate::number::integer;
use crate::series::{Series, SeriesError, Trig};

/// The slope to the orders of a series.
fn of_series(forward: &Series, unknown: &str) -> Result<Series, SeriesError> {
    forward.coefficient(unknown, 1)?.harmonic(Trig::Cos, &[])
}

/// What `invert` gives for the equation with the right side `forward`.
///
/// A multiple of the unknown in the perturbation would fill every step with its powers. So the
/// equation over its slope s is inverted, and y/s is put for the given angle y afterwards.
pub(super) fn divided_out(
    variable: &str,
    forward: &Series,
    invert: impl FnOnce(Series) -> Result<Series, SeriesError>,
) -> Result<Series, SeriesError> {
    let (y, slope) = (forward.ring().symbol(variable)?, of_series(forward, variable)?);
    shifted(variable, invert(forward.try_div(&slope)?)?, &y.try_div(&slope)?.try_sub(&y)?)
}

/// Taylor's series of f(y + step), for a small step.
fn shifted(variable: &str, f: Series, step: &Series) -> Result<Series, SeriesError> {
    let (mut sum, mut derivative, mut weight) = (f.clone(), f, step.clone());
    for n in 2.. {
        if weight.is_zero() {
            break;
        }
        derivative = derivative.kept_beside(&weight).derivative(variable)?;
        let term = derivative.try_mul(&weight)?;
        sum = step.ring().sum_over(vec![Cow::Owned(sum), Cow::Owned(term)], 1)?;
        weight = weight.try_mul(step)?.over(n)?;
    }
    Ok(sum)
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
