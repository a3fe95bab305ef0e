//! `keplergen map`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use keplergen::equation::Assignments;
use keplergen::map::{self, Format, Iterations, Map, Plane};
use keplergen::solve::{Method, Quantity, Starter};
use keplergen::taylor::Expansion;
use keplergen::{Context, Expr};

use super::args::EquationArgs;
use super::output::{Failure, Outcome, print};
use super::series::InversionArgs;
use super::solve::{PlanetArgs, StoppingArgs};

/// Draw steps, error or convergence over the e-M plane, as PNG or SVG
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keplergen map iterations gke --at a=7200,i=0deg --start M,danby,kepler -o steps.png
  keplergen map error kepler --order e=10 -o error.svg
  keplergen map convergence kepler --at e=1/2,E=pi/2 -o convergence.png")]
pub struct Args {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(clap::Subcommand)]
enum Kind {
    Iterations(IterationsArgs),
    Error(ErrorArgs),
    Convergence(ConvergenceArgs),
}

/// The steps that a method takes, with their percentages
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keplergen map iterations kepler --method newton --start vallado,hybrid -o newton.png
  keplergen map iterations gke --at a=7200,i=0deg --at a=7200,i=90deg --start kepler -o gke.svg")]
struct IterationsArgs {
    #[command(flatten)]
    equation: EquationArgs,
    /// The other parameters, as eps=2e-4 or a=7200,i=53deg; repeat it for more rows of panels
    #[arg(long, value_name = "NAME=VALUE,...")]
    at: Vec<Assignments<Quantity>>,
    #[command(flatten)]
    picture: PictureArgs,
    /// safeguarded, newton, halley, danby or secant
    #[arg(long, default_value_t = Method::Danby, help_heading = "Method")]
    method: Method,
    /// Starters as for `solve`, with a column of panels for each
    #[arg(
        long,
        value_name = "STARTER,...",
        value_delimiter = ',',
        allow_hyphen_values = true,
        help_heading = "Method"
    )]
    start: Vec<Starter>,
    /// Steps after which a point has failed
    #[arg(long, value_name = "N", default_value_t = 20, help_heading = "Method")]
    max_steps: u32,
    #[command(flatten)]
    stopping: StoppingArgs,
    #[command(flatten)]
    planet: PlanetArgs,
}

/// The true error of a series (--order) or a Taylor polynomial (--degree)
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keplergen map error gke --order e=6,eps=3 --at a=7200,i=98.7deg --domain e=0..0.1,M=0..2*pi -o gke.png
  keplergen map error kepler --at e=1/2,E=pi/2 --degree 5 -o taylor.svg")]
#[command(group = clap::ArgGroup::new("approximation").required(true).multiple(true).args(["order", "total", "degree"]))]
struct ErrorArgs {
    #[command(flatten)]
    equation: EquationArgs,
    #[command(flatten)]
    series: InversionArgs,
    /// The degree of the Taylor polynomial
    #[arg(long, value_name = "N", requires = "at", conflicts_with_all = ["order", "total", "of", "secular"])]
    degree: Option<u32>,
    /// A series' other parameters, or a polynomial's base point
    #[arg(long, value_name = "NAME=VALUE,...")]
    at: Option<String>,
    #[command(flatten)]
    picture: PictureArgs,
    #[command(flatten)]
    planet: PlanetArgs,
}

/// A Taylor polynomial's self-consistent error, and where its series converges
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keplergen map convergence kepler --at e=0,E=0 --log -o origin.png
  keplergen map convergence hyperbolic --at e=2,E=0 -o hyperbolic.svg")]
struct ConvergenceArgs {
    #[command(flatten)]
    equation: EquationArgs,
    /// The base point: each parameter, and either the unknown or the given angle
    #[arg(long, value_name = "NAME=VALUE,...")]
    at: Assignments<Expr>,
    /// The degree whose error is coloured; at least 5
    #[arg(long, value_name = "N", default_value_t = 5)]
    degree: u32,
    #[command(flatten)]
    picture: PictureArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Picture")]
struct PictureArgs {
    /// The file to write, ending in .png or .svg
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Ranges of the given angle and one parameter [default: e=0..0.999,M=0..pi; hyperbolic e=1.001..4,M=0..2]
    #[arg(long, value_name = "NAME=LOW..HIGH,...")]
    domain: Option<Assignments<RangeInclusive<f64>>>,
    /// Make both axes logarithmic
    #[arg(long)]
    log: bool,
    /// Points along each axis [default: 500]
    #[arg(long, value_name = "N")]
    samples: Option<u32>,
    /// The grid's spacing instead [default for iterations on the default ellipse domain: 0.001]
    #[arg(long, conflicts_with = "samples", allow_hyphen_values = true)]
    step: Option<f64>,
}

impl PictureArgs {
    /// The symbols that `--domain` names, and `others`.
    fn named<'a>(&'a self, others: Vec<&'a str>) -> Vec<&'a str> {
        self.domain.iter().flat_map(Assignments::names).chain(others).collect()
    }

    /// Makes the map, having first seen that the file's name will do.
    fn draw(&self, make: impl FnOnce(&Plane) -> Result<Map, Failure>) -> Result<Outcome, Failure> {
        Format::of(&self.output)?;
        let ranges = self.domain.iter().flat_map(Assignments::iter);
        let plane =
            ranges.fold(Plane::default(), |plane, (name, range)| plane.range(name, range.clone()));
        let plane = match (self.samples, self.step) {
            (Some(samples), _) => plane.samples(samples),
            (_, Some(step)) => plane.step(step),
            _ => plane,
        };
        let map = make(&plane.logarithmic(self.log))?;
        map.save(&self.output)?;
        print(map)
    }
}

pub fn run(args: Args, context: &Context) -> Result<Outcome, Failure> {
    match args.kind {
        Kind::Iterations(args) => {
            let options = args.stopping.options(args.method, args.max_steps);
            let named = args.picture.named(args.at.iter().flat_map(Assignments::names).collect());
            let request = Iterations::new(args.equation.read_as_one_angle(&named)?)
                .options(options)
                .units(args.planet.units()?);
            let request = args.start.into_iter().fold(request, Iterations::starter);
            let request = args.at.into_iter().fold(request, Iterations::case);
            args.picture.draw(|plane| Ok(request.run(plane, context)?.0))
        }
        Kind::Error(args) => args.picture.draw(|plane| error(&args, plane, context)),
        Kind::Convergence(args) => args.picture.draw(|plane| {
            let expansion = Expansion::new(
                &args.equation.read_as_one_angle(&args.picture.named(args.at.names()))?,
                &args.at,
                args.degree,
                context,
            )?;
            Ok(map::convergence(&expansion, plane, context)?)
        }),
    }
}

fn error(args: &ErrorArgs, plane: &Plane, context: &Context) -> Result<Map, Failure> {
    if let (Some(degree), Some(at)) = (args.degree, &args.at) {
        let at: Assignments<Expr> = at.parse()?;
        let equation = args.equation.read_as_one_angle(&args.picture.named(at.names()))?;
        let expansion = Expansion::new(&equation, &at, degree, context)?;
        return Ok(map::taylor_error(&expansion, plane, context)?);
    }
    let at: Assignments<Quantity> =
        args.at.as_deref().map(str::parse).transpose()?.unwrap_or_default();
    let named = args.picture.named(at.names());
    // Both routes give the same series, and this one is quicker.
    let request = args.series.request(&args.equation, &named, keplergen::lie::Method::Lagrange)?;
    Ok(map::series_error(&request, &at, args.planet.units()?, plane, context)?)
}
