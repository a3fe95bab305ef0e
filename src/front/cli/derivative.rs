//! `keplergen derivative`.

use keplergen::Context;
use keplergen::equation::Assignments;
use keplergen::taylor::Derivative;

use super::args::{EquationArgs, Format};
use super::output::{Failure, Outcome, print};

/// Print a partial derivative of the solution in closed form
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keplergen derivative kepler --by e=2,M=1
  keplergen derivative hyperbolic --by M=3 --lambda --format latex
  keplergen derivative gke --by eps=1")]
pub struct Args {
    #[command(flatten)]
    equation: EquationArgs,
    /// How often to differentiate by each parameter and by the given angle
    #[arg(long, value_name = "NAME=N,...")]
    by: Assignments<u32>,
    /// Write one form for the ellipse (lambda = 1) and the hyperbola (lambda = -1)
    #[arg(long)]
    lambda: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(args: Args, context: &Context) -> Result<Outcome, Failure> {
    let derive = if args.lambda { Derivative::with_lambda } else { Derivative::new };
    let derivative =
        derive(&args.equation.read_as_one_angle(&args.by.names())?, &args.by, context)?;
    match args.format {
        Format::Text => print(derivative),
        Format::Latex => print(derivative.to_latex()),
        Format::Json => print(derivative.to_json()),
    }
}
