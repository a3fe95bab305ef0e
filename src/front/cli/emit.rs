//! `keplergen emit`: a subcommand for each kind, with the options that the library lists for it.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, Subcommand};
use itertools::Itertools;
use keplergen::frontend::{Kind, SETTINGS, Setting, Subject};
use keplergen::verify::DEFAULT_POINTS;
use keplergen::{Context, Evaluator, file};

use super::args::EQUATION_HELP;
use super::output::{Failure, Outcome, print, say, warn};
use super::settings::{argument_for, as_typed};

pub const ABOUT: &str = "Write an evaluator as one Rust module or C header, with no dependencies";
pub const EXAMPLE: &str = "\
Examples:
  keplergen emit series kepler --tolerance 1e-15 --domain e=0..0.01 --verify -o kepler.rs
  keplergen emit solver kepler -o kepler.h";
const EXPRESSIONS_HELP: &str =
    "Expressions, or @FILE holding one or the JSON of a series; several give a tuple";

pub struct Request {
    kind: Kind,
    subjects: Vec<String>,
    /// Each one's name and value, in the order typed.
    options: Vec<(&'static str, String)>,
    checks: Checks,
}

// What becomes of the source. A doc comment would replace each kind's own help.
#[derive(Args)]
struct Checks {
    /// The file to write; NAME.h is C, with the prefix NAME [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Compile the code and check it against high-precision values before writing it
    #[arg(long)]
    verify: bool,
    /// How many points --verify takes, besides the edges and other hard ones
    #[arg(long, value_name = "N", requires = "verify", default_value_t = DEFAULT_POINTS as u32)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=20_000_000))]
    points: u32,
}

fn settings(kind: Kind) -> impl Iterator<Item = &'static Setting> {
    SETTINGS.iter().filter(move |setting| setting.applies_to(kind))
}

fn command(kind: Kind) -> Command {
    let description = kind.description();
    let subject = Arg::new("subjects").required(true);
    let subject = match description.subject {
        Subject::Equation => Some(subject.value_name("EQUATION").help(EQUATION_HELP)),
        Subject::Expressions => Some(
            subject
                .value_name("EXPR")
                .num_args(1..)
                .action(ArgAction::Append)
                .help(EXPRESSIONS_HELP),
        ),
        _ => None,
    };
    let examples =
        description.examples.iter().map(|words| format!("  keplergen emit {kind} {words}"));
    let command = Command::new(kind.name())
        .args(subject)
        .args(settings(kind).map(|setting| argument_for(kind, setting)));
    Checks::augment_args(command)
        .about(description.about)
        .after_help(format!("Examples:\n{}", { examples }.join("\n")))
}

impl Subcommand for Request {
    fn augment_subcommands(emit: Command) -> Command {
        emit.subcommands(Kind::ALL.iter().copied().map(command))
    }

    fn augment_subcommands_for_update(emit: Command) -> Command {
        Self::augment_subcommands(emit)
    }

    fn has_subcommand(name: &str) -> bool {
        name.parse::<Kind>().is_ok()
    }
}

impl FromArgMatches for Request {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let chosen = matches.subcommand().and_then(|(name, own)| Some((name.parse().ok()?, own)));
        let (kind, matches) =
            chosen.ok_or(clap::Error::new(clap::error::ErrorKind::MissingSubcommand))?;
        let subjects = matches.try_get_many("subjects").ok().flatten().into_iter().flatten();
        Ok(Self {
            kind,
            subjects: subjects.cloned().collect(),
            options: as_typed(matches, settings(kind)),
            checks: Checks::from_arg_matches(matches)?,
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

pub fn run(request: Request, context: &Context) -> Result<Outcome, Failure> {
    let Request { kind, subjects, options, checks } = request;
    let options = options.iter().map(|(name, value)| (*name, value.as_str()));
    let mut request = Evaluator::new(kind, subjects).context(context).options(options)?;
    let output = checks.output.filter(|path| path.as_os_str() != "-");
    if let Some(path) = &output {
        request = request.for_file(path)?;
    }
    let generated = request.generate()?;
    generated.warnings().iter().for_each(warn);
    let report =
        checks.verify.then(|| generated.verify_source(generated.source(), checks.points as usize));
    let report = report.transpose()?;
    if let Some(failed) = report.as_ref().filter(|report| !report.passed()) {
        say(format_args!("{failed}\nnothing was written"));
        return Ok(Outcome::CheckFailed);
    }
    let Some(path) = output else {
        report.into_iter().for_each(say);
        return print(generated.source().trim_end());
    };
    let changed = file::write_if_changed(&path, generated.source().as_bytes())?;
    report.map(print).transpose()?;
    say(format_args!("{} {}", if changed { "wrote" } else { "unchanged:" }, path.display()));
    Ok(Outcome::Done)
}
