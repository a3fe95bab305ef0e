//! Why a table cannot be solved at all.

use std::io;

use crate::file::FileError;
use crate::limits::LimitError;
use crate::solve::SolveError;

/// A table cannot be solved at all. A bad row is a [`Notice`](super::Notice) instead.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TableError {
    /// The file cannot be opened.
    #[error(transparent)]
    File(#[from] FileError),
    /// The input failed part of the way through.
    #[error("cannot read the table: {0}; check the path")]
    Read(#[source] io::Error),
    /// The output failed.
    #[error("cannot write the result: {0}")]
    Write(#[source] io::Error),
    /// A line is too long.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// A value that is given for all rows is at fault.
    #[error(transparent)]
    Constant(#[from] SolveError),
    /// The input is a workbook or other binary file.
    #[error("the input is not text; unpack it if it is compressed, or else save it as CSV")]
    Binary,
    /// The input is in a known format that is not read.
    #[error("the input is {format}, which is not read; {remedy}")]
    #[non_exhaustive]
    Format {
        /// The format's name.
        format: &'static str,
        /// A way to a table that is read.
        remedy: &'static str,
    },
    /// No line names the columns that are needed, or it names them unclearly.
    #[error("{0}")]
    Header(String),
}
