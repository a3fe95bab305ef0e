//! `keplergen completions`.

use clap::Command;
use clap_complete::Shell;

use super::output::{self, Failure, Outcome};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  keplergen completions bash > ~/.local/share/bash-completion/completions/keplergen")]
pub struct Args {
    shell: Shell,
}

pub fn run(args: &Args, mut command: Command) -> Result<Outcome, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "keplergen", &mut script);
    output::print(String::from_utf8_lossy(&script).trim_end())
}
