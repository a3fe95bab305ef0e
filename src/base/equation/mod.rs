//! Equations and expressions as text, parsed exactly.

mod ambiguity;
mod arrange;
mod assignments;
mod budget;
mod error;
mod expr;
mod functions;
mod latex;
mod lexer;
mod names;
mod numeral;
mod parser;
mod preset;
mod print;
mod recognise;
mod settle;
mod span;
mod text;
mod token;

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use itertools::{Itertools, chain};

use arrange::{Arrangement, Sides};
pub(crate) use assignments::decimal;
pub use assignments::{Assigned, AssignmentError, Assignments};
pub use error::EquationError;
pub use expr::Expr;
pub(crate) use expr::ExprKind;
pub(crate) use functions::FIRST_FUNCTIONS;
pub use names::canonical_name;
pub(crate) use names::{PRIME, unused};
pub use preset::Preset;
use recognise::Recognised;
pub use span::TextError;

use crate::file::{self, FileError};
use crate::limits::{LimitError, MAX_PARAMETERS};
use crate::number::Scalar;

/// An equation, arranged as `given = f(unknown, parameters)`.
///
/// ```
/// use keplergen::Equation;
///
/// let gke: Equation = "gke".parse()?;
/// assert_eq!((gke.given(), gke.unknown()), ("M", "E"));
/// assert_eq!(gke.parameters(), ["e", "eps"]);
///
/// let timed: Equation = "E = n*(t - T) + e sin E".parse()?;
/// assert_eq!(timed.to_string(), "n*(t - T) = E - e*sin(E)");
/// assert_eq!(timed.given_quantity().unwrap().symbols(), ["n", "t", "T"]);
/// # Ok::<(), keplergen::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Equation {
    given: String,
    /// What `given` stands for, if it is not a symbol of the text.
    quantity: Option<Expr>,
    unknown: String,
    parameters: Vec<String>,
    right_side: Expr,
    recognised: Option<Recognised>,
}

impl Equation {
    /// Reads a preset's name, any `left = right` as text, or `@FILE` holding either.
    ///
    /// Without `unknown`, the unknown is the symbol inside the sines and cosines. The given
    /// quantity is a symbol that is alone on its side, or else the terms without the unknown.
    ///
    /// # Errors
    /// If the file or the text cannot be read, or the unknown is unclear.
    pub fn read(source: &str, unknown: Option<&str>) -> Result<Self, EquationError> {
        Self::read_with(source, unknown, None)
    }

    /// As [`read`](Self::read), with the equation solved for the symbol `given`. If sums and
    /// products alone cannot do that, the terms that hold `given` are the given quantity.
    ///
    /// # Errors
    /// As [`read`](Self::read), and if `given` cannot be parted from the unknown.
    pub fn read_with(
        source: &str,
        unknown: Option<&str>,
        given: Option<&str>,
    ) -> Result<Self, EquationError> {
        Self::read_naming(source, unknown, given, &[])
    }

    /// As [`read_with`](Self::read_with), where other options name the symbols `named`.
    #[doc(hidden)]
    pub fn read_naming(
        source: &str,
        unknown: Option<&str>,
        given: Option<&str>,
        named: &[&str],
    ) -> Result<Self, EquationError> {
        let text = read_source(source)?;
        let word = text.trim();
        let is_word = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '_');
        let text = if is_word { word.parse::<Preset>()?.text() } else { &text };
        let (unknown, given) = (unknown.map(canonical_name), given.map(canonical_name));
        let named = chain!(unknown.as_deref(), given.as_deref(), named.iter().copied());
        let [left, right] = text::parse_sides(text, &named.collect_vec())?;
        let Arrangement { given, function, unknown, preset } =
            Sides(left, right).arrange(unknown.as_deref(), given.as_deref())?;
        let symbols = function.symbols();
        let (given, quantity) = match given.as_symbol() {
            Some(name) if !symbols.contains(&name) => (name.to_owned(), None),
            _ => {
                let own = given.parts().filter_map(Expr::as_symbol);
                (unused("M", &chain(own, symbols.iter().copied()).collect_vec()), Some(given))
            }
        };
        let parameters = symbols.into_iter().filter(|&name| name != unknown).map_into().collect();
        Ok(Self { given, quantity, unknown, parameters, right_side: function, recognised: preset })
    }

    /// The given angle, such as `M`. For a [`given_quantity`](Self::given_quantity) it is a name
    /// that the text does not use.
    pub fn given(&self) -> &str {
        &self.given
    }

    /// The expression that the given angle stands for, such as `n*(t - T)`; `None` if the given
    /// angle is a symbol of the text. It may hold parameters too, or no symbol at all.
    pub fn given_quantity(&self) -> Option<&Expr> {
        self.quantity.as_ref()
    }

    /// The sentence that tells what the given angle stands for, if it is no symbol of the text.
    pub fn given_note(&self) -> Option<String> {
        let (given, quantity) = (&self.given, self.quantity.as_ref()?);
        Some(format!("`{given}` stands for `{quantity}`, which is taken whole as one angle"))
    }

    /// The symbol to solve for, such as `E`.
    pub fn unknown(&self) -> &str {
        &self.unknown
    }

    /// The other symbols of the right side, in the order of first appearance.
    pub fn parameters(&self) -> &[String] {
        &self.parameters
    }

    /// Every symbol of the text but the unknown: the given quantity's, then the other parameters.
    pub(crate) fn inputs(&self) -> Vec<&str> {
        let given = self.quantity.as_ref().map_or_else(|| vec![self.given()], Expr::symbols);
        chain(given, self.parameters.iter().map(String::as_str)).unique().collect()
    }

    /// The given angle as a function of the unknown and the parameters.
    pub fn right_side(&self) -> &Expr {
        &self.right_side
    }

    /// The preset that this equation is, whatever its arrangement and the names of its symbols.
    /// Its parameters may then stand in another order than the preset's.
    pub fn preset(&self) -> Option<Preset> {
        self.recognised.as_ref().map(|recognised| recognised.preset)
    }

    /// Where the preset's parameter number `index` stands among this equation's: in the generalized
    /// equation, `preset_place(0)` is e's place. It is `index` itself if there is no preset.
    pub(crate) fn preset_place(&self, index: usize) -> usize {
        self.recognised.as_ref().and_then(|found| found.places.get(index).copied()).unwrap_or(index)
    }

    /// Of one value for each parameter, the preset's first and second: e and eps.
    pub(crate) fn preset_values<'a, T>(&self, values: &'a [T]) -> [Option<&'a T>; 2] {
        [0, 1].map(|index| values.get(self.preset_place(index)))
    }

    /// This equation with its own names, but the terms and the order of parameters of its preset.
    /// It is unchanged if there is no preset.
    #[must_use]
    pub(crate) fn in_preset_form(&self) -> Self {
        let Some(Recognised { preset, places }) = &self.recognised else { return self.clone() };
        let parameters = places.iter().map(|&place| self.parameters[place].clone()).collect_vec();
        let (model, symbols) = preset.model();
        let names = chain([&self.unknown], &parameters).collect_vec();
        let rename =
            |name: &str| Some(Expr::symbol(names[symbols.iter().position(|&own| own == name)?]));
        let right_side = model.substitute(&rename);
        let recognised = Some(Recognised { preset: *preset, places: (0..places.len()).collect() });
        Self { parameters, right_side, recognised, ..self.clone() }
    }

    /// Refuses more parameters than an evaluator or a Taylor expansion can have.
    pub(crate) fn check_parameter_count(&self) -> Result<(), LimitError> {
        let (count, remedy) = (self.parameters.len() as u64, "write numbers in place of some");
        LimitError::check("the number of parameters", count, MAX_PARAMETERS, remedy)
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
        match &self.quantity {
            Some(quantity) => write!(f, "{quantity} = {}", self.right_side),
            None => write!(f, "{} = {}", self.given, self.right_side),
        }
    }
}
