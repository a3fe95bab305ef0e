//! Which symbols and results are angles, as far as an equation's text shows. Only those are read
//! and written in degrees.

use std::collections::HashSet;

use itertools::{Itertools, chain};
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::calculation::{Kind, Variable};
use super::quantity::Units;
use crate::equation::ExprKind;
use crate::number::{Function, Libm};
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

/// A warning for each angle of an exact point that is a bare number, and looks like degrees.
#[cfg(feature = "cli")]
pub(crate) fn slips(equation: &Equation, at: &crate::equation::Assignments<Expr>) -> Vec<String> {
    let (angles, is_periodic) = (Angles::of(equation), is_periodic(equation));
    let mut names = angles.given();
    names.extend(angles.is_unknown_angle.then_some(equation.unknown()));
    let slip = |name| super::slip::radians(name, at.get(name)?.to_rational().ok()??.to_f64()?);
    names.into_iter().filter(|_| is_periodic).filter_map(slip).collect()
}

/// A number of revolutions of `name` after which `expr` repeats, if its text shows a small one.
pub(super) fn revolutions(expr: &Expr, name: &str) -> Option<u32> {
    const MOST: u32 = 64;
    match expr.kind() {
        ExprKind::Symbol(own) if own == name => return None,
        ExprKind::Call(Function::Sin | Function::Cos, phase) if phase.parts().nth(64).is_none() => {
            if let Ok(Some(rate)) = phase.derivative(name).to_rational() {
                return rate.denom().to_u32().filter(|&turns| turns <= MOST);
            }
        }
        _ => {}
    }
    let common = |turns: u32, part| Some(turns.lcm(&revolutions(part, name)?));
    expr.children().iter().try_fold(1, |turns, part| common(turns, part).filter(|&all| all <= MOST))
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

/// The one factor of `term` that holds `name`.
fn varying_factor<'a>(term: &'a Expr, name: &str) -> Option<&'a Expr> {
    match term.kind() {
        ExprKind::Product(factors) => {
            factors.iter().filter(|factor| factor.contains(name)).exactly_one().ok()
        }
        _ => Some(term),
    }
}

/// Whether this is the hyperbolic equation with any coefficients: a sum of multiples of the unknown
/// and of its sinh.
fn is_hyperbolic(equation: &Equation) -> bool {
    let unknown = Expr::symbol(equation.unknown());
    let sinh = Expr::call(Function::Sinh, unknown.clone());
    let terms = bare_terms(equation.right_side()).into_iter();
    let varying = terms.filter(|term| term.contains(equation.unknown()));
    let factors = varying.map(|term| varying_factor(term, equation.unknown())).collect_vec();
    factors.len() == 2 && factors.contains(&Some(&unknown)) && factors.contains(&Some(&sinh))
}

/// Whether this is Barker's equation: a multiple of D + D³/3 in D = tan(f/2). In D itself it is a
/// cubic like any other, so there a name must be that of the anomalies too.
fn is_barker(equation: &Equation) -> bool {
    let ratios = |tangent: fn(f64) -> f64| {
        let side = |x: f64| equation.evaluate(equation.right_side(), &x, &[]);
        [0.3, -1.1, 2.3].map(|x| side(x) / (tangent(x) + tangent(x).libm_powi(3) / 3.0))
    };
    let is_multiple = |ratios: [f64; 3]| ratios.iter().all(|x| (x / ratios[0] - 1.0).abs() < 1e-12);
    let is_named =
        equation.unknown() == "D" || equation.given_quantity().is_none() && equation.given() == "M";
    equation.parameters().is_empty()
        && (is_multiple(ratios(|f| (0.5 * f).libm_tan())) || is_named && is_multiple(ratios(|d| d)))
}

/// What is an angle in one equation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Angles<'a> {
    equation: &'a Equation,
    is_unknown_angle: bool,
    /// Whether each side, as a whole, is one.
    pub is_side_angle: bool,
}

impl<'a> Angles<'a> {
    pub fn of(equation: &'a Equation) -> Self {
        if equation.preset().is_some() || is_barker(equation) {
            return Self { equation, is_unknown_angle: true, is_side_angle: true };
        }
        let (unknown, side) = (equation.unknown(), equation.right_side());
        let quantity = equation.given_quantity();
        // What is added to an angle, or equal to one, is an angle.
        let phases = chain([side], quantity).flat_map(phase_symbols).collect_vec();
        let has_angle_term = chain([side], quantity).any(|side| is_angle(side, &phases));
        let is_unknown_angle = phases.contains(&unknown)
            || has_angle_term && term_symbols(side).contains(&unknown)
            || is_hyperbolic(equation);
        // A parameter may give the term a unit, as a stiffness does, but not in a mean anomaly.
        let is_multiple = |term: &&Expr| {
            varying_factor(term, unknown).is_some_and(|own| own.as_symbol() == Some(unknown))
                && (term.symbols().len() == 1 || equation.given() == "M")
        };
        let has_multiple = is_unknown_angle && bare_terms(side).iter().any(is_multiple);
        let is_side_angle = has_angle_term || has_multiple && !is_scaled(equation);
        Self { equation, is_unknown_angle, is_side_angle }
    }

    pub fn unknown(self) -> Variable<'a> {
        let kind = if self.is_unknown_angle { Kind::Angle } else { Kind::Number };
        Variable { name: self.equation.unknown(), kind }
    }

    /// The symbols of the given side that are angles, and its own name if it is one.
    pub fn given(self) -> Vec<&'a str> {
        let quantity = self.equation.given_quantity().into_iter();
        let terms = chain([self.equation.given()], quantity.clone().flat_map(term_symbols));
        terms.filter(|_| self.is_side_angle).chain(quantity.flat_map(phase_symbols)).collect()
    }

    /// `units`, as they apply to the unknown.
    pub fn root_units(self, units: Units) -> Units {
        Units { degrees: units.degrees && self.is_unknown_angle, ..units }
    }

    /// `units`, as they apply to a residual.
    pub fn side_units(self, units: Units) -> Units {
        Units { degrees: units.degrees && self.is_side_angle, ..units }
    }
}
