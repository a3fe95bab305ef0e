//! Runs a program, most often `keplergen`, and reads what it prints.

use std::io::Write;
use std::process::{Command, Output, Stdio};
use std::thread;

#[cfg(feature = "cli")]
pub const BINARY: &str = env!("CARGO_BIN_EXE_keplergen");

/// The exit status, standard output and standard error.
pub type Outcome = (i32, String, String);

/// `keplergen` with the words of `line`.
#[cfg(feature = "cli")]
pub fn keplergen(line: &str) -> Command {
    let mut command = Command::new(BINARY);
    command.args(line.split(' '));
    command
}

#[cfg(feature = "cli")]
pub fn keplergen_in(folder: &std::path::Path, line: &str) -> Command {
    let mut command = keplergen(line);
    command.current_dir(folder);
    command
}

/// A shell script, in which `"$0"` is `keplergen`.
#[cfg(feature = "cli")]
pub fn shell(script: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", script, BINARY]);
    command
}

fn outcome(Output { status, stdout, stderr }: Output) -> Outcome {
    let [out, err] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (status.code().unwrap_or_else(|| panic!("{status}\n{err}")), out, err)
}

pub fn run(command: &mut Command) -> Outcome {
    outcome(command.output().unwrap())
}

/// Runs it with `input` in a pipe.
pub fn feed(command: &mut Command, input: &str) -> Outcome {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    thread::scope(|scope| {
        // A program that refuses its options reads nothing, so the write may fail.
        scope.spawn(move || pipe.write_all(input.as_bytes()));
        outcome(child.wait_with_output().unwrap())
    })
}

/// The output and the messages of a command that must end with `status`.
pub fn exits(command: &mut Command, status: i32) -> (String, String) {
    let (found, out, err) = run(command);
    assert_eq!(found, status, "{command:?}\n{out}\n{err}");
    (out, err)
}

/// The output of a command that must succeed.
pub fn output_of(command: &mut Command) -> String {
    exits(command, 0).0
}
