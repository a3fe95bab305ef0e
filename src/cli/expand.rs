//! `keplergen expand`.

use clap::{Arg, ArgAction, ArgMatches, Command};
use keplergen::Context;
use keplergen::series::Expand;

use super::args::Format;
use super::output::{Failure, Outcome, print};
use super::series::{LayoutArgs, OrderArgs};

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
    operations: OperationArgs,
}

/// The angles of an expression, and what is done with its series.
#[derive(clap::Args)]
pub struct OperationArgs {
    /// The angles [default: the symbols without an order inside sines and cosines]
    #[arg(long, value_name = "NAMES")]
    angles: Vec<String>,
    #[command(flatten)]
    steps: Steps,
    /// The conjugate pairs of --bracket, each coordinate:momentum
    #[arg(long, value_name = "q:p,...", requires = "bracket", help_heading = "Operations")]
    pairs: Vec<String>,
}

impl OperationArgs {
    /// Each option's name and value, as [`Expand::read`] takes them.
    pub fn options(&self) -> Vec<(&'static str, &str)> {
        let angles = self.angles.iter().map(|list| ("angles", list.as_str()));
        let pairs = self.pairs.iter().map(|list| ("pairs", list.as_str()));
        let steps = self.steps.0.iter().map(|(option, value)| (*option, value.as_str()));
        angles.chain(pairs).chain(steps).collect()
    }
}

/// Each operation's option, the name of its value, and its help.
const STEPS: [(&str, &str, &str); 8] = [
    ("differentiate", "SYMBOL", "Take the derivative by a symbol"),
    ("integrate", "SYMBOL", "Integrate over a symbol, keeping secular terms"),
    ("substitute", "NAME=EXPR,...", "Replace symbols, all at once; a value may be @FILE"),
    ("multiply", "EXPR", "Multiply by an expression or @FILE"),
    ("average", "ANGLE", "Take the mean over an angle"),
    ("coefficient", "TERM", "Take the factor of a term such as e^2, sin(3*M) or e*cos(0)"),
    ("factor", "TERM", "As --coefficient, but keep the angles that the term does not name"),
    ("bracket", "EXPR", "Take the Poisson bracket with an expression or @FILE; needs --pairs"),
];

/// The operations' options and values, in the order typed, which clap's derive would lose.
struct Steps(Vec<(&'static str, String)>);

impl clap::Args for Steps {
    fn augment_args(command: Command) -> Command {
        command.args(STEPS.map(|(option, value, help)| {
            let arg = Arg::new(option).long(option).value_name(value).help(help);
            arg.action(ArgAction::Append).allow_hyphen_values(true).help_heading("Operations")
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Steps {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut steps = Vec::new();
        for (option, ..) in STEPS {
            let places = matches.indices_of(option).into_iter().flatten();
            let values = matches.get_many::<String>(option).into_iter().flatten();
            steps.extend(places.zip(values).map(|(place, value)| (place, (option, value.clone()))));
        }
        steps.sort();
        Ok(Self(steps.into_iter().map(|(_, step)| step).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

pub fn run(args: Args, context: &Context) -> Result<Outcome, Failure> {
    let (orders, options) = (args.orders.orders(), args.operations.options());
    let series = Expand::read(&args.source, orders, &options, context)?.run(context)?;
    print(match args.layout.format {
        Format::Text => series.to_text(args.layout.group),
        Format::Latex => series.to_latex(args.layout.group),
        Format::Json => series.to_json(),
    })
}
