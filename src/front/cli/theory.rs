//! `keplergen theory`.

use keplergen::Context;
use keplergen::theory::{Perigee, Zonal};

use super::args::Format;
use super::output::{Failure, Outcome, print};

/// Derive a satellite's Hamiltonian and generator for a zonal field, in closed form in e
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keplergen theory --zonal 2 --order 1
  keplergen theory --zonal 4 --perigee remove --format latex
  keplergen theory --corrections --format json")]
pub struct Args {
    /// The highest harmonic, from 2 (J2 alone) to 10
    #[arg(long, value_name = "N", default_value_t = 6, allow_negative_numbers = true)]
    zonal: u32,
    /// The generator's order in J2, from 1 to 3; the Hamiltonian goes one further
    #[arg(long, value_name = "N", default_value_t = 2, allow_negative_numbers = true)]
    order: u32,
    /// `remove` also averages over the perigee, and so divides by 5 sin^2 i - 4
    #[arg(long, value_name = "keep|remove", default_value_t)]
    perigee: Perigee,
    /// Also print the corrections that give the osculating position and velocity
    #[arg(long)]
    corrections: bool,
    /// How to print the series
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(args: &Args, context: &Context) -> Result<Outcome, Failure> {
    let request = Zonal::default().degree(args.zonal).order(args.order).perigee(args.perigee);
    let theory = request.corrections(args.corrections).run(context)?;
    print(match args.format {
        Format::Text => theory.to_string(),
        Format::Latex => theory.to_latex(),
        Format::Json => theory.to_json(),
    })
}
