//! The languages that have a back end.

use std::path::Path;

use crate::base::words::words;

/// The language of an evaluator's source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// One module with no dependencies.
    #[default]
    Rust,
    /// One header for C99 and C++, whose scalar functions are also CUDA and OpenCL C.
    C,
}

impl Language {
    /// The language whose files are named like this one.
    pub(crate) fn of_file(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()? {
            "rs" => Some(Self::Rust),
            "h" => Some(Self::C),
            _ => None,
        }
    }
}

words!(Language, "language", to_ascii_lowercase: Rust = "rust", C = "c");
