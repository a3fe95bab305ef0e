//! `keplergen emit`.

use std::path::PathBuf;

use keplergen::verify::DEFAULT_POINTS;
use keplergen::{Context, Evaluator, file};

use super::args::EquationArgs;
use super::output::{Failure, Outcome, print, say};

/// Write an evaluator as one Rust module with no dependencies
#[derive(clap::Subcommand)]
#[command(after_help = "\
Example:
  keplergen emit series kepler --tolerance 1e-15 --domain e=0..0.01 --verify -o kepler.rs")]
pub enum Kind {
    /// A series in the small parameters: the fastest, where they are small
    #[command(after_help = "\
Examples:
  keplergen emit series gke --order e=6,eps=3 --domain e=0..0.01,eps=-6e-4..3e-4 --verify -o gke.rs
  keplergen emit series kepler --of \"f - M\" --tolerance 1e-12 --domain e=0..0.1")]
    Series {
        /// The highest power kept of each small parameter (e=6,eps=1), or one total order (6)
        #[arg(long, value_name = "ORDERS", allow_negative_numbers = true)]
        order: Option<String>,
        /// Also cap the sum of the small parameters' powers
        #[arg(long, value_name = "N", allow_negative_numbers = true)]
        total: Option<String>,
        #[command(flatten)]
        tolerance: Tolerance,
        #[command(flatten)]
        domain: Domain,
        /// A function of the solution to evaluate in its place; kepler also knows r (r/a) and f
        #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
        of: Option<String>,
        /// `rescale` (the default) holds for all time; `expand` needs the angle in --domain
        #[arg(long, value_name = "rescale|expand")]
        secular: Option<String>,
        /// The route to a series of given order; both give the same [default: lie, up to order 40]
        #[arg(long, value_name = "lie|lagrange")]
        method: Option<String>,
        #[command(flatten)]
        common: Common,
    },
    /// A Taylor polynomial about one point
    #[command(after_help = "\
Example:
  keplergen emit taylor kepler --at e=1/2,E=pi/2 --degree 5 --domain e=0.4..0.6,M=1..1.2 --verify")]
    Taylor {
        /// The base point: every parameter, and the unknown or the given angle
        #[arg(long, value_name = "POINT")]
        at: Option<String>,
        /// The total degree
        #[arg(long, value_name = "N", allow_negative_numbers = true)]
        degree: Option<String>,
        #[command(flatten)]
        domain: Domain,
        #[command(flatten)]
        common: Common,
    },
    /// A table of Taylor polynomials that covers a range of e, with no sine or cosine
    #[command(after_help = "\
Example:
  keplergen emit spline kepler --domain e=0..0.9 --tolerance 1e-12 --verify -o spline.rs")]
    Spline {
        #[command(flatten)]
        domain: Domain,
        #[command(flatten)]
        tolerance: Tolerance,
        /// The degree of each patch: a higher one makes a smaller table [default: 10 or less]
        #[arg(long, value_name = "N", allow_negative_numbers = true)]
        degree: Option<String>,
        #[command(flatten)]
        common: Common,
    },
    /// A solver for the whole domain of kepler, hyperbolic or gke, to the last bits
    #[command(after_help = "\
Example:
  keplergen emit solver kepler --verify -o kepler.rs")]
    Solver(Common),
}

#[derive(clap::Args)]
pub struct Tolerance {
    /// The largest error, besides 2 ulp of the result, anywhere in the domain
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tolerance: Option<String>,
}

#[derive(clap::Args)]
pub struct Domain {
    /// The inputs' ranges, ends included (e=0..0.01,eps=-6e-4..3e-4); outside, the result is NaN
    #[arg(long, value_name = "RANGES")]
    domain: Option<String>,
}

#[derive(clap::Args)]
pub struct Common {
    #[command(flatten)]
    equation: EquationArgs,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Compile the code with rustc and check it against high-precision roots before writing it
    #[arg(long)]
    verify: bool,
    /// How many points --verify takes, besides the edges and other hard ones
    #[arg(long, value_name = "N", requires = "verify", default_value_t = DEFAULT_POINTS as u32)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=20_000_000))]
    points: u32,
    /// The type of the inputs and results [default: f64]
    #[arg(long, value_name = "f64|f32")]
    float: Option<String>,
    /// Use `core` alone; the code then has the portable path only
    #[arg(long)]
    no_std: bool,
    /// Use `std` only where the including crate has this Cargo feature on
    #[arg(long, value_name = "FEATURE", conflicts_with = "no_std")]
    std_feature: Option<String>,
}

pub fn run(kind: Kind, context: &Context) -> Result<Outcome, Failure> {
    let (start, common, mut options): (fn(String) -> Evaluator, _, _) = match kind {
        Kind::Series { order, total, tolerance, domain, of, secular, method, common } => {
            let options = vec![
                ("order", order),
                ("total", total),
                ("tolerance", tolerance.tolerance),
                ("domain", domain.domain),
                ("of", of),
                ("secular", secular),
                ("method", method),
            ];
            (Evaluator::series, common, options)
        }
        Kind::Taylor { at, degree, domain, common } => {
            let options = vec![("at", at), ("degree", degree), ("domain", domain.domain)];
            (Evaluator::taylor, common, options)
        }
        Kind::Spline { tolerance, degree, domain, common } => {
            let options = vec![
                ("tolerance", tolerance.tolerance),
                ("degree", degree),
                ("domain", domain.domain),
            ];
            (Evaluator::spline, common, options)
        }
        Kind::Solver(common) => (Evaluator::solver, common, Vec::new()),
    };
    options.extend([
        ("for", common.equation.unknown),
        ("float", common.float),
        ("no-std", Some(common.no_std.to_string())),
        ("std-feature", common.std_feature),
    ]);
    let mut request = start(common.equation.source).context(context);
    for (name, value) in options {
        if let Some(value) = value {
            request = request.option(name, &value)?;
        }
    }

    let generated = request.generate()?;
    generated.warnings().iter().for_each(|warning| say(format_args!("warning: {warning}")));
    let report =
        common.verify.then(|| generated.verify_source(generated.source(), common.points as usize));
    let report = report.transpose()?;
    if let Some(failed) = report.as_ref().filter(|report| !report.passed()) {
        say(format_args!("{failed}\nnothing was written"));
        return Ok(Outcome::CheckFailed);
    }
    let Some(path) = common.output.filter(|path| path.as_os_str() != "-") else {
        report.into_iter().for_each(say);
        return print(generated.source().trim_end());
    };
    let changed = file::write_if_changed(&path, generated.source().as_bytes())?;
    report.map(print).transpose()?;
    say(format_args!("{} {}", if changed { "wrote" } else { "unchanged:" }, path.display()));
    Ok(Outcome::Done)
}
