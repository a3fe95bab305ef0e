//! `keplergen derivative`.

use keplergen::Context;

use super::output::{Failure, Outcome};

/// The derivative command
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args, _: &Context) -> Result<Outcome, Failure> {
    Err(Failure::Usage("this command is not available yet".to_owned()))
}
