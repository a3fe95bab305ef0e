//! The Taylor polynomial of the solution, with some parameters left as symbols.
//!
//! It is the recursion of [`Expansion`] over rational functions of those
//! parameters, whose own offsets are zero.

mod factored;
mod job;
mod point;
mod quotient;

use std::fmt;

use itertools::{Itertools, chain};

use self::factored::Factored;
use self::job::Job;
use super::base::{check_names, point_text};
use super::exact::Exact;
use super::print::{addends, json_header, monomial, offsets};
use super::{Expansion, TaylorError};
use crate::Context;
use crate::equation::{Assignments, Equation, Expr};
use crate::math::calculus::tape::Tape;
use crate::math::notation::Notation;
use crate::math::notation::layout::Layout;
use crate::series::Trig;
use crate::series::json::{Quoted, object};

/// A Taylor polynomial whose coefficients are rational functions of the parameters that have no
/// value at the base point.
///
/// It prints as text; see also [`to_latex`](Self::to_latex) and [`to_json`](Self::to_json).
///
/// ```
/// use keplergen::{Context, taylor::SymbolicExpansion};
///
/// let cubic = SymbolicExpansion::new(&"kepler".parse()?, &"M=0".parse()?, 3, &Context::default())?;
/// assert_eq!(cubic.to_string(), "E = M/(1 - e) - e*M^3/(6*(1 - e)^4)");
/// # Ok::<(), keplergen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SymbolicExpansion {
    equation: Equation,
    degree: u32,
    symbolic: Vec<String>,
    /// The parameters that have a value, the given angle and the unknown.
    center: Vec<(String, Expr)>,
    /// The terms that are neither constant nor zero, by rising degree.
    terms: Vec<(Vec<u32>, Factored)>,
}

impl SymbolicExpansion {
    /// Expands the solution to total degree `degree` about the point `at`, which gives either the
    /// unknown or the given angle, and any of the parameters.
    ///
    /// # Errors
    /// If the coefficients are not rational in a parameter without a value, as when the root at
    /// the given angle depends on it; otherwise as [`Expansion::new`].
    pub fn new(
        equation: &Equation,
        at: &Assignments<Expr>,
        degree: u32,
        context: &Context,
    ) -> Result<Self, TaylorError> {
        Expansion::most_terms(equation, degree)?;
        check_names(equation, at, &[equation.given(), equation.unknown()])?;
        let tape = Tape::new(equation)?;
        let (symbolic, valued): (Vec<_>, Vec<_>) = equation
            .parameters()
            .iter()
            .map(String::as_str)
            .partition(|name| at.get(name).is_none());
        let place = point_text(at);
        let job = Job { equation, at, tape: &tape, symbolic: &symbolic, place: &place, context };

        let (point, root) = job.base_point()?;
        let given = point.to_expr(&point.nodes[tape.value])?;
        let values = valued.iter().filter_map(|&name| Some((name, at.get(name)?.clone())));
        let center = chain(values, [(equation.given(), given), (equation.unknown(), root)]);
        let tidy = |value: Expr| Exact::of(&value).to_expr().unwrap_or(value);
        let terms = job.terms(&point, degree as usize)?;
        let terms = terms.into_iter().map(|(powers, value)| Ok((powers, point.factored(&value)?)));
        Ok(Self {
            equation: equation.clone(),
            degree,
            center: center.map(|(name, value)| (name.to_owned(), tidy(value))).collect(),
            terms: terms.collect::<Result<_, TaylorError>>()?,
            symbolic: symbolic.iter().map(|&name| name.to_owned()).collect(),
        })
    }

    /// The base point: each parameter that has a value, the given angle, and the unknown.
    pub fn center(&self) -> impl Iterator<Item = (&str, &Expr)> {
        self.center.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// Each term that is neither constant nor zero, by rising degree: the powers of the offsets,
    /// in the order of [`center`](Self::center), and the coefficient.
    pub fn terms(&self) -> impl Iterator<Item = (&[u32], Expr)> {
        self.terms.iter().map(|(powers, coefficient)| (&powers[..], coefficient.to_expr()))
    }

    /// The polynomial as LaTeX, for a display.
    pub fn to_latex(&self) -> String {
        self.formula(Notation::Latex)
    }

    /// The polynomial as JSON, laid out as an [`Expansion`]'s. The center and the
    /// coefficients are expressions in the parameters that the field `symbolic` lists.
    pub fn to_json(&self) -> String {
        let mut writer = json_header(&self.equation);
        writer.field("degree", self.degree);
        writer.field(
            "symbolic",
            format!("[{}]", self.symbolic.iter().map(|name| Quoted(name)).join(", ")),
        );
        let quoted = |value: &Expr| Quoted(&value.to_string()).to_string();
        writer.field("center", object(self.center().map(|(name, value)| (name, quoted(value)))));
        for (powers, coefficient) in self.terms() {
            let powers = self.center().map(|(name, _)| name).zip(powers).filter(|&(_, &n)| n > 0);
            writer.term(coefficient.to_string().escape_default(), powers, Trig::Cos, []);
        }
        writer.finish()
    }

    fn formula(&self, notation: Notation) -> String {
        let mut center = self.center().map(|(name, x)| (name, addends(x, notation))).collect_vec();
        let (unknown, constant) = center.pop().expect("the unknown is in the center");
        let (names, definitions) = offsets(&self.equation, center, notation);
        let terms = self.terms.iter().map(|(powers, coefficient)| {
            vec![coefficient.times(monomial(&names, powers, notation), notation)]
        });
        let lines = chain([constant], terms).collect_vec();
        let formula = Layout::new(notation).compact_formula(&notation.symbol(unknown), &lines);
        formula.definitions(&definitions).finish()
    }
}

impl fmt::Display for SymbolicExpansion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.formula(Notation::Text))
    }
}
