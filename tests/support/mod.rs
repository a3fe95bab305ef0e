//! What the test binaries share: running the command, and compiling emitted files as a user would,
//! apart from the library's own verifier.
#![allow(dead_code, reason = "each binary uses a part")]

pub mod command;
pub mod folder;

use std::process::Command;
use std::{env, thread};

use keplergen::Evaluator;

/// `start` with options as the command line gives them: `"order e=6; domain e=0..0.1"`.
pub fn with(start: Evaluator, options: &str) -> Evaluator {
    start.options(options.split("; ").filter_map(|option| option.split_once(' '))).unwrap()
}

/// Runs the calling test in a process whose verifier does not optimise Rust, and says whether it
/// did. In that process, or where there is no `sh`, it does nothing and the caller goes on.
///
/// Optimising is up to nine tenths of a check, and changes no bit. So a test of accuracy, or of the
/// verifier, may do without it, so long as another test compiles that kind of file with it.
#[must_use]
pub fn passed_unoptimised() -> bool {
    // The last level counts. A process is needed because only unsafe code can set a variable.
    const RUSTC: &str = r#"sh -c 'exec rustc "$@" -Copt-level=0' sh"#;
    let thread = thread::current();
    let test = thread.name().filter(|&name| name != "main");
    let Some(test) = test.filter(|_| cfg!(unix) && env::var("RUSTC").is_err()) else {
        return false;
    };
    let mut again = Command::new(env::current_exe().unwrap());
    let printed = command::output_of(again.args(["--exact", test]).env("RUSTC", RUSTC));
    assert!(printed.contains("ok. 1 passed"), "{printed}");
    true
}
