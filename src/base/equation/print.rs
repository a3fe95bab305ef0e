//! An expression as one line of plain ASCII that parses back to the same value.

use std::fmt::{self, Display, Formatter};

use num_traits::Signed;

use super::expr::{Expr, ExprKind};
use crate::number::ratio;

/// How tightly an expression holds together; a looser one than its place needs is bracketed.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

fn binding(expr: &Expr) -> Binding {
    match expr.kind() {
        ExprKind::Sum(_) | ExprKind::Negation(_) => Binding::Sum,
        ExprKind::Number(value) if value.is_negative() => Binding::Sum,
        ExprKind::Number(value) if !value.is_integer() => Binding::Product,
        ExprKind::Product(_) => Binding::Product,
        ExprKind::Power(..) if expr.divisor().is_some() => Binding::Product,
        ExprKind::Power(..) => Binding::Power,
        _ => Binding::Atom,
    }
}

fn write(f: &mut Formatter<'_>, prefix: &str, expr: &Expr, needed: Binding) -> fmt::Result {
    if binding(expr) < needed { write!(f, "{prefix}({expr})") } else { write!(f, "{prefix}{expr}") }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(divisor) = self.divisor() {
            return write(f, "1/", divisor, Binding::Power);
        }
        match self.kind() {
            ExprKind::Number(value) => write!(f, "{value}"),
            ExprKind::Pi => f.write_str("pi"),
            // A bare `Pi` is Mathematica's π, and `\Pi` would make the whole text LaTeX.
            ExprKind::Symbol(name) if name == "Pi" => f.write_str("\\[CapitalPi]"),
            ExprKind::Symbol(name) => f.write_str(name),
            ExprKind::Negation(inner) => write(f, "-", inner, Binding::Product),
            ExprKind::Sum(terms) => {
                write(f, "", &terms[0], Binding::Sum)?;
                terms[1..].iter().try_for_each(|term| match term.kind() {
                    ExprKind::Negation(inner) => write(f, " - ", inner, Binding::Product),
                    _ => write(f, " + ", term, Binding::Product),
                })
            }
            ExprKind::Product(factors) => {
                write(f, "", &factors[0], Binding::Product)?;
                factors[1..].iter().try_for_each(|factor| match factor.divisor() {
                    Some(divisor) => write(f, "/", divisor, Binding::Power),
                    None => write(f, "*", factor, Binding::Product),
                })
            }
            ExprKind::Power(base, exponent) if *exponent == ratio(1, 2) => {
                write!(f, "sqrt({base})")
            }
            ExprKind::Power(base, exponent) => {
                write(f, "", base, Binding::Atom)?;
                write(f, "^", &Self::number(exponent.clone()), Binding::Atom)
            }
            ExprKind::Call(function, argument) => write!(f, "{function}({argument})"),
        }
    }
}
