//! `keplergen expand`.

use clap::{ArgMatches, Command};
use keplergen::Context;
use keplergen::catalog::{SETTINGS, Setting};
use keplergen::series::Expand;

use super::args::Format;
use super::output::{Failure, Outcome, print};
use super::series::{LayoutArgs, OrderArgs};
use super::settings::{argument, as_typed};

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
    steps: Steps,
}

/// The angles of an expression and what is done with its series, as `emit expression` has them too.
struct Steps(Vec<(&'static str, String)>);

impl clap::Args for Steps {
    fn augment_args(command: Command) -> Command {
        command.args(settings().map(argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Steps {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(as_typed(matches, settings())))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

fn settings() -> impl Iterator<Item = &'static Setting> {
    SETTINGS.iter().filter(|setting| setting.is_step() || setting.name == "angles")
}

pub fn run(args: Args, context: &Context) -> Result<Outcome, Failure> {
    let options: Vec<_> =
        args.steps.0.iter().map(|(name, value)| (*name, value.as_str())).collect();
    let orders = args.orders.orders();
    let series = Expand::read(&args.source, orders, &options, context)?.run(context)?;
    print(match args.layout.format {
        Format::Text => series.to_text(args.layout.group),
        Format::Latex => series.to_latex(args.layout.group),
        Format::Json => series.to_json(),
    })
}
