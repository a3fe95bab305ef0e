//! Why an evaluator cannot be checked, or fails its check.

use std::io;

use super::report::Report;
use crate::limits::LimitError;
use crate::solve::SolveError;

/// An evaluator cannot be checked, or fails its check.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// The compiler cannot be started.
    #[error("cannot run `{0}` to verify: {1}; install Rust, or set RUSTC to the compiler's path")]
    NoCompiler(String, #[source] io::Error),
    /// The compiler rejected the source; its first messages are given.
    #[error("the evaluator does not compile (it needs Rust {rust} or later):\n{0}", rust = env!("CARGO_PKG_RUST_VERSION"))]
    Compile(String),
    /// The C compiler cannot be started.
    #[error("cannot run `{0}` to verify: {1}; install a C compiler, or set CC to one")]
    NoCCompiler(String, #[source] io::Error),
    /// This C compiler rejected the header; its first messages are given.
    #[error("the header does not compile with `{0}` (CC names the compiler and its flags):\n{1}")]
    CompileC(String, String),
    /// This compiler, which this variable names, makes programs that cannot run here.
    #[error(
        "`{0}` builds for another machine, so its program cannot run here; to verify, set {1} to a compiler for this one"
    )]
    OtherMachine(String, &'static str),
    /// This compiler, which this variable names, reported success and wrote no program.
    #[error("`{0}` made no program; set {1} to a compiler that takes `-o FILE`")]
    NoProgram(String, &'static str),
    /// The compiled evaluator did not run to its end.
    #[error("the compiled evaluator failed: {0}")]
    Crash(String),
    /// The temporary folder cannot be used.
    #[error("cannot work in the temporary folder: {0}; set TMPDIR to one that is writable")]
    Scratch(#[from] io::Error),
    /// The equation has no single root to compare with, at a point of the domain.
    #[error("no reference root at {0}: {1}\nnarrow the domain to where the root is unique")]
    NoReference(String, #[source] Box<SolveError>),
    /// The file is the shared dispatch, which is no evaluator.
    #[error("the dispatch has no results of its own to check; verify an evaluator that uses it")]
    NothingToCheck,
    /// Too many points were asked for.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// An error is beyond what the evaluator's documentation allows.
    #[error("{0}")]
    Failed(Box<Report>),
}
