//! Results to standard output, messages to standard error, and the exit status.

use std::fmt::Display;
use std::io::{self, Write};

use keplergen::table::TableError;

/// How a command that ran to its end came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Done,
    /// A check failed or a row had no solution; the command has said which.
    CheckFailed,
}

/// Why a command stopped.
#[derive(Debug)]
pub enum Failure {
    Library(keplergen::Error),
    /// The options do not go together, or a manifest is refused; the message names the remedy.
    Usage(String),
    /// Standard output failed.
    Output(io::Error),
}

impl<E: Into<keplergen::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        match error.into() {
            keplergen::Error::Table(TableError::Write(error)) => Self::Output(error),
            error => Self::Library(error),
        }
    }
}

/// Writes a result and a newline.
pub fn print(result: impl Display) -> Result<Outcome, Failure> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    writeln!(out, "{result}").and_then(|()| out.flush()).map_err(Failure::Output)?;
    Ok(Outcome::Done)
}

/// Writes a message. Unlike `eprintln!`, it does not panic if standard error is closed.
pub fn say(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}

pub fn exit_code(result: Result<Outcome, Failure>) -> u8 {
    let message = match result {
        Ok(Outcome::Done) => return 0,
        Ok(Outcome::CheckFailed) => return 1,
        // The reader has what it wanted, as with `| head`.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => return 0,
        Err(Failure::Output(error)) => format!("cannot write the result: {error}"),
        Err(Failure::Library(error)) => error.to_string(),
        Err(Failure::Usage(message)) => message,
    };
    say(format_args!("error: {message}"));
    2
}
