//! `keplergen taylor`.

use keplergen::equation::Assignments;
use keplergen::taylor::Expansion;
use keplergen::{Context, Expr};

use super::args::{EquationArgs, Format};
use super::output::{Failure, Outcome, print};

/// Print the Taylor polynomial of the solution about a point
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keplergen taylor kepler --at e=1/2,E=pi/2 --degree 5
  keplergen taylor gke --at e=0.01,eps=2e-4,M=30deg --degree 3 --format json
  keplergen taylor kepler --at e=0,E=0 --degree 5 --errors-at e=0.5,M=pi/2")]
pub struct Args {
    #[command(flatten)]
    equation: EquationArgs,
    /// The base point: each parameter, and either the unknown or the given angle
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
    let expansion =
        Expansion::new(&args.equation.read_as_one_angle()?, &args.at, args.degree, context)?;
    match (args.errors_at, args.format) {
        (Some(point), _) => print(expansion.survey(&point)?),
        (None, Format::Text) => print(expansion),
        (None, Format::Latex) => print(expansion.to_latex()),
        (None, Format::Json) => print(expansion.to_json()),
    }
}
