//! Why a map cannot be made.

use std::path::PathBuf;

use crate::file::FileError;
use crate::lie::InversionError;
use crate::limits::LimitError;
use crate::solve::SolveError;

/// A map cannot be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MapError {
    /// A value, name or option of the solver is at fault.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// The series cannot be made.
    #[error(transparent)]
    Inversion(#[from] InversionError),
    /// The grid is too large.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// The picture cannot be written.
    #[error(transparent)]
    File(#[from] FileError),
    /// The plane or its grid makes no sense.
    #[error("{0}")]
    Plane(String),
    /// The criteria of convergence need more terms.
    #[error(
        "the criteria of convergence compare degrees 1 to 5, but the degree is {0}; use 5 or more"
    )]
    Degree(u32),
    /// The file's name shows no format.
    #[error("cannot tell the format of {0}; end the name with .png or .svg")]
    Extension(PathBuf),
    /// The drawing library failed.
    #[error("cannot draw the map: {0}")]
    Drawing(String),
}
