//! `keplergen propagate`.

use std::io;
use std::path::PathBuf;

use clap::Arg;
use keplergen::frontend::{Kind, Setting};
use keplergen::satellite::{Elements, Model, Times};
use keplergen::solve::Units;
use keplergen::{Context, Evaluator, map, table};

use super::output::{Failure, Outcome, say, warn};
use super::settings::{Group, Options, argument_for};

/// Print a satellite's ephemeris by the analytical theory, in km and s
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keplergen propagate --state 7000,1000,2000,-1.5,6,4.5 --times 0..86400 --step 60
  keplergen propagate --elements a=7200,e=0.001,i=98.7deg --times 60,3600 --zonal 2 --verify
  keplergen propagate --elements a=26560,e=0.72,i=63.4deg --times 0..2592000 --step 600 -o error.png")]
pub struct Args {
    /// The osculating position and velocity at t = 0
    #[arg(long, value_name = "x,y,z,vx,vy,vz", allow_hyphen_values = true, value_parser = state)]
    #[arg(required_unless_present = "elements", conflicts_with = "elements")]
    state: Option<[f64; 6]>,
    /// Osculating elements in its place: a, e, i, raan, argp, and M or f. An angle is in radians, or as 98.7deg
    #[arg(long, value_name = "NAME=VALUE,...")]
    elements: Option<String>,
    /// Read the bare angles of --elements as degrees
    #[arg(long)]
    degrees: bool,
    /// A range such as 0..86400, or a list such as 60,3600. A time may be negative
    #[arg(long, value_name = "TIMES", allow_hyphen_values = true)]
    times: String,
    /// The seconds from one time of a range to the next
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    step: Option<f64>,
    /// The form of the table
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Also report the distance from a numerical integration of the same field, on standard error
    #[arg(long)]
    verify: bool,
    /// As --verify, and plot that distance against time in this .png or .svg file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    model: Options<OfModel>,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Csv,
    Tsv,
    Json,
}

fn state(text: &str) -> Result<[f64; 6], &'static str> {
    let numbers: Result<Vec<f64>, _> =
        text.split(',').map(|number| number.trim().parse()).collect();
    let state = numbers.ok().and_then(|numbers| numbers.try_into().ok());
    state.ok_or("write six numbers, in km and km/s, as in 7000,1000,2000,-1.5,6,4.5")
}

/// The options of `emit propagator` that say nothing of the code.
struct OfModel;

impl Group for OfModel {
    fn has(setting: &Setting) -> bool {
        setting.applies_to(Kind::Propagator) && !setting.applies_to(Kind::Solver)
    }

    fn argument(setting: &Setting) -> Arg {
        argument_for(Kind::Propagator, setting).help_heading("Model")
    }
}

pub fn run(args: &Args, context: &Context) -> Result<Outcome, Failure> {
    let times = Times::read(&args.times, args.step)?;
    let units = Units { degrees: args.degrees, ..Units::default() };
    let read = args.elements.as_deref().map(|text| Elements::read(text, units)).transpose()?;
    let (elements, slips) = read.unzip();
    if args.output.as_ref().is_some_and(|path| map::Format::of(path).is_err()) {
        let message =
            "-o names the plot, so end it with .png or .svg; to save the table, add > FILE";
        return Err(Failure::Usage(message.to_owned()));
    }
    let request = Evaluator::propagator().context(context).options(args.model.iter())?;
    // A high order may take a minute to derive, and the first refuses the same orbits and times.
    let draft = Model::new(&request.clone().theory_order(1))?;
    draft.warnings().iter().for_each(warn);
    let from_elements = elements.map(|elements| elements.state(draft.mu())).transpose()?;
    slips.iter().flatten().for_each(warn);
    let start = from_elements.or(args.state).expect("clap requires one");
    let (orbit, is_compared) = (draft.propagator(start)?, args.verify || args.output.is_some());
    if is_compared {
        orbit.check_comparison(&times)?;
    }
    drop(orbit.ephemeris(&times)?);

    let orbit = Model::new(&request)?.propagator(start)?;
    orbit.warnings().iter().for_each(warn);
    let comparison = is_compared.then(|| orbit.compare(&times)).transpose()?;
    if let Some((comparison, path)) = comparison.as_ref().zip(args.output.as_ref()) {
        map::distance(comparison).save(path)?;
    }
    let format = match args.format {
        Format::Csv => table::Format::Csv,
        Format::Tsv => table::Format::Tsv,
        Format::Json => table::Format::Json,
    };
    let written = orbit.write(&times, format, io::stdout().lock());
    // The report is owed even to a reader that took only the first rows.
    comparison.into_iter().for_each(say);
    args.output.iter().for_each(|path| say(format_args!("wrote {}", path.display())));
    written?;
    Ok(Outcome::Done)
}
