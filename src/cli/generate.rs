//! `keplergen generate`.

use std::path::PathBuf;

use keplergen::Context;
use keplergen::manifest::Manifest;
use keplergen::verify::VerifyError;

use super::output::{Failure, Outcome, say};

/// Write every evaluator that a TOML manifest lists
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keplergen generate evaluators.toml --verify
  keplergen generate --check

A manifest; the other keys are the options of `emit`, and paths are relative to it:
  format = 1

  [[evaluator]]
  output = \"src/gke.rs\"
  kind = \"series\"
  equation = \"gke\"
  order = \"e=6,eps=3\"
  domain = \"e=0..0.01,eps=-6e-4..3e-4\"")]
pub struct Args {
    /// The manifest
    #[arg(default_value = "generated/keplergen.toml")]
    manifest: PathBuf,
    /// Write nothing, and fail if a file is missing or stale
    #[arg(long)]
    check: bool,
    /// Compile and check every evaluator; if one fails, none is written
    #[arg(long)]
    verify: bool,
}

pub fn run(args: &Args, context: &Context) -> Result<Outcome, Failure> {
    let batch = Manifest::read(&args.manifest)?.generate(context)?;
    let mut passed = true;
    for (path, generated) in batch.iter() {
        for warning in generated.warnings() {
            say(format_args!("warning: {}: {warning}", path.display()));
        }
        if args.verify {
            let report = match generated.verify() {
                Err(VerifyError::NothingToCheck) => continue,
                report => report?,
            };
            say(format_args!("{}: {report}", path.display()));
            passed &= report.passed();
        }
    }
    if args.check {
        for path in batch.stale() {
            say(format_args!("stale: {}; run `keplergen generate` to renew it", path.display()));
            passed = false;
        }
    } else if passed {
        batch.write()?.iter().for_each(|path| say(format_args!("wrote {}", path.display())));
    } else {
        say("nothing was written");
    }
    Ok(if passed { Outcome::Done } else { Outcome::CheckFailed })
}
