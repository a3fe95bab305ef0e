//! `keplergen taylor`.

use keplergen::equation::Assignments;
use keplergen::taylor::{Expansion, SymbolicExpansion};
use keplergen::{Context, Expr};

use super::args::{EquationArgs, Format};
use super::output::{Failure, Outcome, print, warn};
use crate::solve::slips;

/// Print the Taylor polynomial of the solution about a point
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keplergen taylor kepler --at e=1/2,E=pi/2 --degree 5
  keplergen taylor kepler --at M=0 --degree 7
  keplergen taylor gke --at e=0.01,eps=2e-4,M=30deg --degree 3 --format json
  keplergen taylor kepler --at e=0,E=0 --degree 5 --errors-at e=0.5,M=pi/2")]
pub struct Args {
    #[command(flatten)]
    equation: EquationArgs,
    /// The base point: the unknown or the given angle, and each parameter that is not to stay a symbol
    #[arg(long, value_name = "NAME=VALUE,...")]
    at: Assignments<Expr>,
    /// The highest total degree
    #[arg(long, value_name = "N")]
    degree: u32,
    /// Print each degree's errors and the convergence criteria at this point instead
    #[arg(long, value_name = "NAME=VALUE,...", conflicts_with = "format")]
    errors_at: Option<Assignments<f64>>,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(args: Args, context: &Context) -> Result<Outcome, Failure> {
    let mut named = args.at.names();
    named.extend(args.errors_at.iter().flat_map(Assignments::names));
    let equation = args.equation.read_as_one_angle(&named)?;
    slips(&equation, &args.at).iter().for_each(warn);
    let is_symbolic = equation.parameters().iter().any(|name| args.at.get(name).is_none());
    if is_symbolic && args.errors_at.is_none() {
        let expansion = SymbolicExpansion::new(&equation, &args.at, args.degree, context)?;
        return match args.format {
            Format::Text => print(expansion),
            Format::Latex => print(expansion.to_latex()),
            Format::Json => print(expansion.to_json()),
        };
    }
    let expansion = Expansion::new(&equation, &args.at, args.degree, context)?;
    match (args.errors_at, args.format) {
        (Some(point), _) => print(expansion.survey(&point)?),
        (None, Format::Text) => print(expansion),
        (None, Format::Latex) => print(expansion.to_latex()),
        (None, Format::Json) => print(expansion.to_json()),
    }
}
