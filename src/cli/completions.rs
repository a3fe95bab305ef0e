//! `keplergen completions`.

use clap::CommandFactory;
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

pub fn run(args: &Args) -> Result<Outcome, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut super::Cli::command(), "keplergen", &mut script);
    output::print(String::from_utf8_lossy(&script).trim_end())
}
