//! A plan, spelled in one language. Code prints the expressions; templates hold the layout.

mod c;
mod language;
mod rust;
mod text;
mod view;

pub(crate) use c::C;
pub use language::Language;
pub(crate) use rust::{Runtime, Rust};

use super::ir::Module;

/// A language, with the options that it was given.
pub(crate) trait Backend {
    /// The evaluator as one file. `command` reproduces it.
    fn source(&self, module: &Module, command: &str) -> String;

    /// A program that calls every form of every routine of that file, for the verifier.
    ///
    /// Its argument is the number of points. It reads the file `points` and writes the file
    /// `results`, both of doubles in the host's byte order. The first has each input's column in
    /// turn. The second has a column for each path, routine, form and output, nested in that order.
    /// The forms are scalar, slice, `Fixed` scalar and `Fixed` slice. It prints the name of each
    /// path on a line of its own.
    /// A holder has only the last two forms, and gives each twice.
    fn driver(&self, module: &Module) -> String;
}
