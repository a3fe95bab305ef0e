//! `keplergen expand`.

use keplergen::Context;
use keplergen::frontend::Setting;
use keplergen::series::Expand;

use super::args::Format;
use super::output::{Failure, Outcome, print};
use super::series::{LayoutArgs, OrderArgs};
use super::settings::{Group, Options};

/// Expand an expression as an exact Poisson series, and operate on it
#[derive(clap::Args)]
#[command(after_help = "\
Operations may be repeated, and are applied in the order given.

Examples:
  keplergen expand \"(1 + x*cos(a))^3\" --angles a
  keplergen expand \"1/(1 - e*cos(E))\" --order e=6 --average E
  keplergen expand \"J*cos(q)\" --bracket \"J^2\" --pairs q:J
  keplergen expand @series.json --coefficient \"sin(2*M)\"")]
pub struct Args {
    /// An expression, or @FILE holding one or the JSON of a series
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    source: String,
    #[command(flatten)]
    orders: OrderArgs,
    #[command(flatten)]
    layout: LayoutArgs,
    #[command(flatten)]
    steps: Options<OfSeries>,
}

/// The angles of an expression and what is done with its series, as `emit expression` has them too.
struct OfSeries;

impl Group for OfSeries {
    fn has(setting: &Setting) -> bool {
        setting.is_step() || setting.name == "angles"
    }
}

pub fn run(args: Args, context: &Context) -> Result<Outcome, Failure> {
    let options: Vec<_> = args.steps.iter().collect();
    let orders = args.orders.orders();
    let series = Expand::read(&args.source, orders, &options, context)?.run(context)?;
    print(match args.layout.format {
        Format::Text => series.to_text(args.layout.group),
        Format::Latex => series.to_latex(args.layout.group),
        Format::Json => series.to_json(),
    })
}
