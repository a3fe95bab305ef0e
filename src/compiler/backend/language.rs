//! The languages that have a back end.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::UnknownName;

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

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Rust => "rust",
            Self::C => "c",
        })
    }
}

impl FromStr for Language {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        UnknownName::find("language", &name.to_ascii_lowercase(), &[Self::Rust, Self::C])
    }
}
