//! `keplergen solve`.

use std::ops::RangeInclusive;

use itertools::Itertools;
use keplergen::Equation;
use keplergen::equation::Assignments;
use keplergen::solve::gke::Planet;
use keplergen::solve::{Method, Options, Quantity, Report, Solver, Starter, Stop, Units};
use keplergen::table::Table;

use super::args::EquationArgs;
use super::output::{Failure, Outcome, print, say, warn};
use super::rows::{Format, RowArgs};
use crate::solve::slip;

/// Solve an equation by iteration, at one point or for each row of a table
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keplergen solve kepler --at M=30deg,e=0.1
  keplergen solve kepler --at M=30deg,e=1 --method secant --trace
  keplergen solve kepler --at M=1,e=0.5 --of f --of '1 - e*cos(E)'
  keplergen solve 'y = tan(x) - x' --at y=0.0149 --domain x=0..1.5
  keplergen solve gke --at M=1,e=0.01,a=7200,i=98.7deg
  keplergen solve kepler --input orbits.csv --degrees")]
pub struct Args {
    #[command(flatten)]
    equation: EquationArgs,
    #[command(flatten)]
    rows: RowArgs,
    /// A range for the unknown, as x=0..1.5, which chooses among several roots
    #[arg(long, value_name = "UNKNOWN=LOW..HIGH")]
    domain: Option<Assignments<RangeInclusive<Quantity>>>,
    /// A further result, in the unknown and the inputs; Kepler's equation also has r and f. May be repeated
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    of: Vec<String>,
    /// Print every step
    #[arg(long, conflicts_with = "input")]
    trace: bool,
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
        if self.j2.is_none() && slip::is_another_body(radius, self.planet.radius(), 1e3) {
            warn(format!(
                "radius = {radius} is not the planet's, but J2 still is; give the body's own with --j2"
            ));
        }
        Ok(units)
    }
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    let options = args.stopping.options(args.method, args.max_steps).starter(args.start);
    let units = args.rows.units(args.planet.units()?);
    let solver = Solver::with_options(&equation(&args)?, options)?;
    let solver = solver.domain(&args.domain.unwrap_or_default(), units)?;
    let solver = args.of.iter().try_fold(solver, |solver, of| solver.of(of))?;
    match &args.rows.input {
        Some(path) => args.rows.run_table(Table::new(&solver).units(units), path),
        None => point(&Report::new(&solver, &args.rows.at(), units, args.trace)?, args.rows.format),
    }
}

/// The equation. Where its text leaves the unknown open, that is the one symbol without a value.
fn equation(Args { equation: args, rows, domain, .. }: &Args) -> Result<Equation, Failure> {
    let (at, columns) = (rows.at(), rows.column_names());
    let mut named = at.names();
    named.extend(columns.iter().map(String::as_str));
    named.extend(domain.iter().flat_map(Assignments::names));
    let solved_for = |name: &str| {
        Equation::read_naming(&args.source, Some(name), args.given.as_deref(), &named).ok()
    };
    let by_values = || {
        let any = solved_for(at.iter().next().filter(|_| args.unknown.is_none())?.0)?;
        let given = any.given_quantity().map_or(vec![any.given()], |given| given.symbols());
        let symbols = given.into_iter().chain(any.parameters().iter().map(String::as_str));
        let open = symbols.filter(|name| at.get(name).is_none()).all_equal_value().ok()?;
        solved_for(open)
    };
    args.read(&named).or_else(|unclear| by_values().ok_or(unclear))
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
    report.warnings().iter().for_each(warn);
    let Some(failure) = report.failure() else { return Ok(Outcome::Done) };
    say(format_args!("error: {failure}"));
    Ok(Outcome::CheckFailed)
}
