//! Equations and expressions as text, parsed exactly.

mod assignments;
mod expr;
mod lexer;
mod names;
mod parser;
mod preset;
mod print;
mod span;

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use itertools::Itertools;

pub use assignments::{Assigned, AssignmentError, Assignments};
pub use expr::Expr;
pub(crate) use expr::ExprKind;
pub use names::canonical_name;
pub use preset::Preset;
pub use span::TextError;

use crate::file::{self, FileError};
use crate::limits::{LimitError, MAX_PARAMETERS};
use crate::number::Scalar;
use crate::suggest::{UnknownName, excerpt};

/// Text is not an equation that can be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum EquationError {
    /// The text is malformed at a place.
    #[error(transparent)]
    Text(#[from] TextError),
    /// The `@FILE` cannot be read.
    #[error(transparent)]
    File(#[from] FileError),
    /// A preset or a symbol is mistyped.
    #[error(transparent)]
    Name(#[from] UnknownName),
    /// The sines and cosines hold no symbol, or several; the candidates are listed.
    #[error("cannot tell which symbol is the unknown; name it with --for (one of {0})")]
    UnclearUnknown(String),
}

/// An equation `given = f(unknown, parameters)`.
///
/// ```
/// let gke: keplergen::Equation = "gke".parse()?;
/// assert_eq!((gke.given(), gke.unknown()), ("M", "E"));
/// assert_eq!(gke.parameters(), ["e", "eps"]);
/// # Ok::<(), keplergen::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Equation {
    given: String,
    unknown: String,
    parameters: Vec<String>,
    right_side: Expr,
}

impl Equation {
    /// Reads a preset's name, an equation as text, or `@FILE` holding either.
    ///
    /// Without `unknown`, the unknown is the symbol inside the sines and cosines.
    ///
    /// # Errors
    /// If the file or the text cannot be read, or the unknown is unclear.
    pub fn read(source: &str, unknown: Option<&str>) -> Result<Self, EquationError> {
        let text = read_source(source)?;
        let word = text.trim();
        let is_word = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '_');
        let text = if is_word { word.parse::<Preset>()?.text() } else { &text };
        let (left, right) = match parser::parse_sides(text)? {
            (left, right) if left.as_symbol().is_none() && right.as_symbol().is_some() => {
                (right, left)
            }
            sides => sides,
        };
        let given = left.as_symbol().ok_or_else(|| {
            left.error("the left side must be the given angle alone, as in M = E - e*sin(E)")
        })?;
        if let Some(again) = right.parts().find(|part| part.as_symbol() == Some(given)) {
            return Err(again.error("the given angle must stand on one side only").into());
        }
        let symbols = right.symbols();
        let unknown =
            match (unknown.map(canonical_name), &right.innermost_angles()[..], &symbols[..]) {
                (_, _, []) => {
                    return Err(right.error("this side has no unknown to solve for").into());
                }
                (Some(name), ..) if symbols.contains(&name.as_str()) => name,
                (Some(name), ..) => return Err(UnknownName::new("symbol", &name, symbols).into()),
                (None, [only], _) | (None, [], [only]) => (*only).to_owned(),
                (None, [], candidates) | (None, candidates, _) => {
                    return Err(EquationError::UnclearUnknown(excerpt(&candidates.join(", "))));
                }
            };
        let parameters = symbols.into_iter().filter(|&name| name != unknown).map_into().collect();
        Ok(Self { given: given.to_owned(), unknown, parameters, right_side: right })
    }

    /// The given angle, such as `M`.
    pub fn given(&self) -> &str {
        &self.given
    }

    /// The symbol to solve for, such as `E`.
    pub fn unknown(&self) -> &str {
        &self.unknown
    }

    /// Every other symbol, in the order of first appearance.
    pub fn parameters(&self) -> &[String] {
        &self.parameters
    }

    /// The given angle as a function of the unknown and the parameters.
    pub fn right_side(&self) -> &Expr {
        &self.right_side
    }

    /// The preset that this equation is, up to spelling and the names of its symbols.
    pub fn preset(&self) -> Option<Preset> {
        Preset::ALL.into_iter().find(|&preset| {
            let model = Self::from(preset);
            let rename = |name: &str| match model.parameter_index(name) {
                Ok(index) => Some(Expr::symbol(&self.parameters[index])),
                Err(_) => Some(Expr::symbol(&self.unknown)),
            };
            model.parameters.len() == self.parameters.len()
                && model.right_side.substitute(&rename) == self.right_side
        })
    }

    /// Refuses more parameters than an evaluator or a Taylor expansion can have.
    pub(crate) fn check_parameter_count(&self) -> Result<(), LimitError> {
        let (count, remedy) = (self.parameters.len() as u64, "write numbers in place of some");
        LimitError::check("the number of parameters", count, MAX_PARAMETERS, remedy)
    }

    /// The place of `name` among the parameters.
    pub(crate) fn parameter_index(&self, name: &str) -> Result<usize, UnknownName> {
        let found = self.parameters.iter().position(|parameter| parameter == name);
        found.ok_or_else(|| UnknownName::new("parameter", name, &self.parameters))
    }

    /// The value of `expr`, an expression in this equation's unknown and parameters.
    pub(crate) fn evaluate<T: Scalar>(&self, expr: &Expr, unknown: &T, parameters: &[T]) -> T {
        expr.evaluate(unknown, &|name| {
            let index = self.parameters.iter().position(|parameter| parameter == name);
            index.map_or(unknown, |index| &parameters[index]).clone()
        })
    }
}

/// `source` itself, or the content of the file if it is `@FILE`.
///
/// # Errors
/// If the file cannot be read.
pub fn read_source(source: &str) -> Result<String, FileError> {
    match source.strip_prefix('@') {
        Some(path) => file::read_text(Path::new(path)),
        None => Ok(source.to_owned()),
    }
}

impl From<Preset> for Equation {
    fn from(preset: Preset) -> Self {
        preset.text().parse().expect("every preset is a valid equation")
    }
}

impl FromStr for Equation {
    type Err = EquationError;

    fn from_str(source: &str) -> Result<Self, EquationError> {
        Self::read(source, None)
    }
}

impl fmt::Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.given, self.right_side)
    }
}
