//! Why a text is not an equation.

use super::span::TextError;
use crate::base::refusal::{Message, message};
use crate::base::suggest::UnknownName;
use crate::file::FileError;

/// Text is not an equation that can be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[error("{}", self.message().text())]
pub enum EquationError {
    /// The text is malformed at a place.
    #[error(transparent)]
    Text(#[from] TextError),
    /// The `@FILE` cannot be read.
    #[error(transparent)]
    File(#[from] FileError),
    /// A preset or a symbol is mistyped.
    #[error(transparent)]
    Name(#[from] UnknownName),
    /// The sines and cosines hold no symbol, or several; the candidates are listed.
    UnclearUnknown(String),
    /// The symbol that was named as the given one cannot be brought to a side of its own.
    InseparableGiven(String),
}

impl EquationError {
    /// The variants that name an option or a kind have their words here.
    pub(crate) fn message(&self) -> Message {
        match self {
            Self::UnclearUnknown(names) => message!(
                "cannot tell which symbol is the unknown; name it with --for (one of {})",
                names
            ),
            Self::InseparableGiven(name) => message!(
                "`{}` cannot be parted from the unknown, so it cannot be the given quantity; \
                 name another symbol with --given, or none",
                name
            ),
            _ => self.to_string().into(),
        }
    }
}
