//! `keplergen generate`.

use std::path::{Path, PathBuf};

use keplergen::Context;
use keplergen::frontend::Caller;
use keplergen::manifest::Manifest;
use keplergen::verify::VerifyError;

use super::output::{Failure, Outcome, say, warn};

/// Where a manifest is looked for, in order.
const PLACES: [&str; 2] = ["generated/keplergen.toml", "keplergen.toml"];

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
    /// The manifest [default: generated/keplergen.toml, or else keplergen.toml]
    manifest: Option<PathBuf>,
    /// Write nothing, and fail if a file is missing or stale
    #[arg(long)]
    check: bool,
    /// Compile and check every evaluator; if one fails, none is written
    #[arg(long)]
    verify: bool,
}

fn find() -> Result<&'static Path, Failure> {
    let mut found = PLACES.into_iter().filter(|place| Path::new(place).exists());
    let Some(first) = found.next() else {
        let [one, other] = PLACES;
        return Err(Failure::Usage(format!(
            "there is no {one} or {other} here; name a manifest, or write one as `keplergen generate --help` shows"
        )));
    };
    if let Some(other) = found.next() {
        say(format_args!("note: using {first}; for the other, run `keplergen generate {other}`"));
    }
    Ok(Path::new(first))
}

pub fn run(args: &Args, context: &Context) -> Result<Outcome, Failure> {
    let manifest = args.manifest.as_deref().map_or_else(|| find(), Ok)?;
    let batch = Manifest::try_read(manifest).and_then(|manifest| manifest.try_generate(context));
    let batch = batch.map_err(|refusal| Failure::Usage(refusal.message_for(Caller::Manifest)))?;
    let mut passed = true;
    for (path, generated) in batch.iter() {
        for warning in generated.warnings_for(Caller::Manifest) {
            warn(format_args!("{}: {warning}", path.display()));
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
