//! `keplergen solve`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use keplergen::Context;
use keplergen::equation::Assignments;
use keplergen::solve::gke::Planet;
use keplergen::solve::{Method, Options, Quantity, Report, Solution, Solver, Starter, Stop, Units};
use keplergen::table::{self, Table, TableError};

use super::args::EquationArgs;
use super::output::{Failure, Outcome, print, say};

/// Solve an equation by iteration, at one point or for each row of a table
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keplergen solve kepler --at M=30deg,e=0.1
  keplergen solve kepler --at M=30deg,e=1 --method secant --trace
  keplergen solve gke --at M=1,e=0.01,a=7200,i=98.7deg
  keplergen solve kepler --input orbits.csv --degrees")]
pub struct Args {
    #[command(flatten)]
    equation: EquationArgs,
    /// The point, as M=30deg,e=0.1; gke takes a (km) and i in place of eps. With --input, values for all rows
    #[arg(long, value_name = "NAME=VALUE,...", required_unless_present = "input")]
    at: Option<Assignments<Quantity>>,
    /// A CSV or TSV file with a column for each input, or - for standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Read an input from a column of another name; may be repeated
    #[arg(long, value_name = "NAME=HEADER", requires = "input", value_parser = column)]
    column: Vec<(String, String)>,
    /// Read bare angles as degrees, and write degrees
    #[arg(long)]
    degrees: bool,
    /// Print every step
    #[arg(long, conflicts_with = "input")]
    trace: bool,
    /// The form of the result [default: text for a point, csv for a table]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// safeguarded, newton, halley, danby or secant
    #[arg(long, default_value_t, help_heading = "Method")]
    method: Method,
    /// M (s1), danby (s2), kepler (s3), vallado, polynomial, cubic, hybrid, table, bessel:N, or a value
    #[arg(long, value_name = "STARTER", allow_hyphen_values = true, help_heading = "Method")]
    start: Option<Starter>,
    /// Steps after which a method other than the safeguarded one has failed
    #[arg(long, value_name = "N", default_value_t = 50, help_heading = "Method")]
    max_steps: u32,
    #[command(flatten)]
    stopping: StoppingArgs,
    #[command(flatten)]
    planet: PlanetArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Csv,
    Tsv,
    Json,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Method")]
pub struct StoppingArgs {
    /// In radians [default: 1e-12; full precision for the safeguarded method]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// What is held to the tolerance, step or residual [default: residual for the secant, else step]
    #[arg(long, value_name = "RULE")]
    stop: Option<Stop>,
    /// The secant's perturbation
    #[arg(long, default_value_t = 0.001, allow_hyphen_values = true)]
    alpha: f64,
}

impl StoppingArgs {
    pub fn options(&self, method: Method, max_steps: u32) -> Options {
        let options = Options::default().method(method).max_steps(max_steps);
        options.tolerance(self.tolerance).stop(self.stop).alpha(self.alpha)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Planet, for gke with a and i")]
pub struct PlanetArgs {
    /// earth or mars
    #[arg(long, default_value = "earth")]
    planet: Planet,
    /// Another second zonal harmonic
    #[arg(long, allow_hyphen_values = true)]
    j2: Option<f64>,
    /// Another equatorial radius, in km
    #[arg(long, allow_hyphen_values = true)]
    radius: Option<f64>,
}

impl PlanetArgs {
    pub fn units(&self) -> Result<Units, Failure> {
        let mut units = Units::default();
        let radius = self.radius.unwrap_or(self.planet.radius());
        units.planet = Planet::new(self.j2.unwrap_or(self.planet.j2()), radius)?;
        Ok(units)
    }
}

fn column(text: &str) -> Result<(String, String), &'static str> {
    let (name, header) = text.split_once('=').ok_or("write NAME=HEADER, as in M=mean_anomaly")?;
    Ok((name.to_owned(), header.to_owned()))
}

pub fn run(args: Args, _: &Context) -> Result<Outcome, Failure> {
    let options = args.stopping.options(args.method, args.max_steps).starter(args.start);
    let solver = Solver::with_options(&args.equation.read()?, options)?;
    let mut units = args.planet.units()?;
    units.degrees = args.degrees;
    let at = args.at.unwrap_or_default();
    let Some(path) = args.input else {
        return point(&Report::new(&solver, &at, units, args.trace)?, args.format);
    };
    let table = Table::new(&solver).at(at).units(units).format(match args.format {
        None | Some(Format::Csv) => table::Format::Csv,
        Some(Format::Text | Format::Tsv) => table::Format::Tsv,
        Some(Format::Json) => table::Format::Json,
    });
    let table = args.column.iter().fold(table, |table, (name, header)| table.column(name, header));
    let mut messages = BufWriter::new(io::stderr());
    let notify = |notice| drop(writeln!(messages, "{notice}"));
    let solved = match path.to_str() {
        Some("-") => table.solve(io::stdin().lock(), io::stdout().lock(), notify),
        _ => table.solve_file(&path, io::stdout().lock(), notify),
    };
    drop(messages);
    match solved {
        Ok(summary) if summary.failed == 0 => Ok(Outcome::Done),
        Ok(summary) => {
            say(format_args!(
                "{} of {} rows had no solution",
                summary.failed,
                summary.failed + summary.solved
            ));
            Ok(Outcome::CheckFailed)
        }
        Err(TableError::Write(error)) => Err(Failure::Output(error)),
        Err(error) => Err(error.into()),
    }
}

fn point(report: &Report, format: Option<Format>) -> Result<Outcome, Failure> {
    let text = match format.unwrap_or(Format::Text) {
        Format::Text => report.to_string(),
        Format::Csv => report.to_delimited(','),
        Format::Tsv => report.to_delimited('\t'),
        Format::Json => report.to_json(),
    };
    if !text.is_empty() {
        print(text.trim_end())?;
    }
    match report.outcome() {
        Ok(solution) if solution.past_limit => {
            say(format_args!("warning: {}", Solution::PAST_LIMIT))
        }
        Ok(_) => {}
        Err(error) => {
            say(format_args!("error: {error}"));
            return Ok(Outcome::CheckFailed);
        }
    }
    Ok(Outcome::Done)
}
