//! Which symbols and results are angles, as far as an equation's text shows. Only those are read
//! and written in degrees.

use std::collections::HashSet;

use itertools::Itertools;

use crate::equation::ExprKind;
use crate::number::Function;
use crate::{Equation, Expr};

/// The terms of a sum, without their signs and rational factors.
fn bare_terms(expr: &Expr) -> Vec<&Expr> {
    let is_rational = |factor: &&Expr| matches!(factor.to_rational(), Ok(Some(_)));
    match expr.kind() {
        ExprKind::Sum(_) | ExprKind::Negation(_) => {
            expr.children().iter().flat_map(bare_terms).collect()
        }
        ExprKind::Product(factors) => {
            let mut others = factors.iter().filter(|factor| !is_rational(factor));
            match (others.next(), others.next()) {
                (Some(only), None) => bare_terms(only),
                _ => vec![expr],
            }
        }
        _ => vec![expr],
    }
}

/// The arguments of the sines and cosines.
fn phases(expr: &Expr) -> impl Iterator<Item = &Expr> {
    expr.parts().filter_map(|part| match part.kind() {
        ExprKind::Call(Function::Sin | Function::Cos, phase) => Some(&**phase),
        _ => None,
    })
}

/// The symbols that are terms of a phase: w in sin(2w + nt), but neither n nor t.
pub(super) fn phase_symbols(expr: &Expr) -> impl Iterator<Item = &str> {
    phases(expr).flat_map(term_symbols)
}

/// The symbols that are terms of `expr` itself.
pub(super) fn term_symbols(expr: &Expr) -> impl Iterator<Item = &str> {
    bare_terms(expr).into_iter().filter_map(Expr::as_symbol)
}

/// Whether the unknown stands in a sine or cosine.
pub(super) fn is_periodic(equation: &Equation) -> bool {
    phases(equation.right_side()).any(|phase| phase.contains(equation.unknown()))
}

/// Whether a term of `expr` is one of `angles`, or an inverse circular function.
pub(super) fn is_angle(expr: &Expr, angles: &[&str]) -> bool {
    bare_terms(expr).iter().any(|term| match term.kind() {
        ExprKind::Symbol(name) => angles.contains(&name.as_str()),
        ExprKind::Call(function, _) => {
            matches!(function, Function::Asin | Function::Acos | Function::Atan)
        }
        _ => false,
    })
}

/// Whether one parameter scales every term that holds the unknown, as n does in (E - e sin E)/n.
fn is_scaled<'a>(equation: &'a Equation) -> bool {
    let unknown = equation.unknown();
    let scales = |term: &'a Expr| -> HashSet<&'a str> {
        let factors =
            if matches!(term.kind(), ExprKind::Product(_)) { term.children() } else { &[] };
        factors.iter().filter(|factor| !factor.contains(unknown)).flat_map(Expr::symbols).collect()
    };
    let varying =
        bare_terms(equation.right_side()).into_iter().filter(|term| term.contains(unknown));
    varying
        .map(scales)
        .reduce(|common, own| &common & &own)
        .is_some_and(|common| !common.is_empty())
}

/// The symbols of the given quantity that are angles. A symbol that is given alone is one, unless
/// both its name and the equation say that it is a time.
pub(super) fn given_angles(equation: &Equation) -> Vec<&str> {
    let Some(quantity) = equation.given_quantity() else {
        let name = equation.given().to_lowercase();
        let is_time = (name.starts_with('t') || name.ends_with('t')) && !name.starts_with("th");
        return if is_time && is_scaled(equation) { Vec::new() } else { vec![equation.given()] };
    };
    let is_angle = !is_scaled(equation);
    term_symbols(quantity).filter(|_| is_angle).chain(phase_symbols(quantity)).unique().collect()
}
