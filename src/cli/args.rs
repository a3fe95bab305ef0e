//! Arguments that several commands share.

use keplergen::Equation;

use super::output::Failure;

#[derive(clap::Args)]
pub struct EquationArgs {
    /// A preset (kepler, hyperbolic, gke, equinoctial), an equation as text, or @FILE
    #[arg(value_name = "EQUATION")]
    pub source: String,
    /// The unknown [default: the symbol inside the sines and cosines]
    #[arg(long = "for", value_name = "SYMBOL")]
    pub unknown: Option<String>,
}

impl EquationArgs {
    pub fn read(&self) -> Result<Equation, Failure> {
        Ok(Equation::read(&self.source, self.unknown.as_deref())?)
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
