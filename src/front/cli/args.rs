//! Arguments that several commands share.

use keplergen::Equation;

use super::output::{Failure, say};

pub const EQUATION_HELP: &str = "A preset (kepler, hyperbolic, gke, equinoctial, difference), any left = right as text, or @FILE";

#[derive(clap::Args)]
pub struct EquationArgs {
    #[arg(value_name = "EQUATION", help = EQUATION_HELP)]
    pub source: String,
    /// The unknown [default: the symbol inside the sines and cosines]
    #[arg(long = "for", value_name = "SYMBOL")]
    pub unknown: Option<String>,
    /// The given symbol [default: the terms without the unknown]
    #[arg(long, value_name = "SYMBOL")]
    pub given: Option<String>,
}

impl EquationArgs {
    /// `named` are the symbols that the command's other options name.
    pub fn read(&self, named: &[&str]) -> Result<Equation, Failure> {
        let (unknown, given) = (self.unknown.as_deref(), self.given.as_deref());
        Ok(Equation::read_naming(&self.source, unknown, given, named)?)
    }

    /// Reads the equation for a command that takes the given quantity as one angle, and says so.
    pub fn read_as_one_angle(&self, named: &[&str]) -> Result<Equation, Failure> {
        let equation = self.read(named)?;
        equation.given_note().into_iter().for_each(|note| say(format_args!("note: {note}")));
        Ok(equation)
    }
}

/// How an exact result is printed.
#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Latex,
    Json,
}
