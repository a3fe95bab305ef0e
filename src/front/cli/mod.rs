//! The command line: one file a command, each a thin layer over the library's public API.
//!
//! The binary and the Python package both call [`main`]. It is no promised part of the library.

mod anomaly;
mod args;
mod completions;
mod derivative;
mod emit;
mod expand;
mod generate;
mod map;
mod output;
mod progress;
mod propagate;
mod rows;
mod series;
mod settings;
mod solve;
mod taylor;
mod theory;

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};
use keplergen::Context;
use keplergen::limits::Limits;

use output::{Failure, Outcome};

/// Derives exact series for Kepler-type equations and writes fast, verified evaluators in Rust or C.
#[derive(Parser)]
#[command(
    version,
    after_help = "\
Examples:
  keplergen series kepler --order e=4
  keplergen emit series gke --order e=6,eps=3 --domain e=0..0.01,eps=-6e-4..3e-4 --verify -o gke.rs
  keplergen solve kepler --at M=30deg,e=0.1

Exit status: 0 done, 1 a check failed or a row had no solution, 2 the request was refused."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Raise the limit on the estimated number of terms
    #[arg(long, global = true, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = Limits::default().terms)]
    max_terms: u64,
    /// Raise the limit on the estimated work, in products of machine words
    #[arg(long, global = true, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = Limits::default().work)]
    max_work: u64,
    /// Raise the limit on the size of an emitted file
    #[arg(long, global = true, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = Limits::default().source_bytes)]
    max_source_bytes: u64,
}

#[derive(Subcommand)]
enum Command {
    Series(series::Args),
    Expand(expand::Args),
    Derivative(derivative::Args),
    Taylor(taylor::Args),
    Theory(theory::Args),
    Propagate(propagate::Args),
    #[command(subcommand, about = emit::ABOUT, after_help = emit::EXAMPLE)]
    Emit(emit::Request),
    Generate(generate::Args),
    Solve(solve::Args),
    Anomaly(anomaly::Args),
    Map(map::Args),
    Completions(completions::Args),
}

/// Runs a command line, whose first word is the program, and returns the exit status. For help or a
/// malformed line it ends the process.
pub fn main(words: Vec<OsString>) -> u8 {
    let cli = Cli::parse_from(settings::arguments(words));
    let limits =
        Limits { terms: cli.max_terms, work: cli.max_work, source_bytes: cli.max_source_bytes };
    let context = Context::default().with_limits(limits).with_progress(progress::Bar::default());
    let result = run(cli.command, &context);
    // Dropping the context clears an unfinished progress bar before any message.
    drop(context);
    output::exit_code(result)
}

fn run(command: Command, context: &Context) -> Result<Outcome, Failure> {
    match command {
        Command::Series(args) => series::run(args, context),
        Command::Expand(args) => expand::run(args, context),
        Command::Derivative(args) => derivative::run(args, context),
        Command::Taylor(args) => taylor::run(args, context),
        Command::Theory(args) => theory::run(&args, context),
        Command::Propagate(args) => propagate::run(&args, context),
        Command::Emit(request) => emit::run(request, context),
        Command::Generate(args) => generate::run(&args, context),
        Command::Solve(args) => solve::run(args),
        Command::Anomaly(args) => anomaly::run(args),
        Command::Map(args) => map::run(args, context),
        Command::Completions(args) => completions::run(&args, Cli::command()),
    }
}
