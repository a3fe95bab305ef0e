//! Why an equation has no series.

use crate::UnknownName;
use crate::base::refusal::{Message, message};
use crate::series::SeriesError;

/// An equation cannot be inverted as a series.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[error("{}", self.message().text())]
pub enum InversionError {
    /// The request has no order; here is an example for its parameters.
    NoOrder(String),
    /// An order or a function names a symbol that the equation does not have.
    #[error(transparent)]
    Name(#[from] UnknownName),
    /// A function uses `r` or `f`, and the equation is not Kepler's.
    #[error(
        "`{0}` is known only for Kepler's equation; write it out in the unknown, as in 1 - e*cos(E)"
    )]
    NotKepler(String),
    /// The right side is no Poisson series in the unknown.
    NotASeries(SeriesError),
    /// The equation is not the identity when its small parameters vanish.
    #[error(
        "when its small parameters vanish the equation must be {given} = {unknown}, but it is \
         {given} = {found}; give more parameters an order, or expand about a point with `taylor`"
    )]
    NotIdentity {
        /// The given angle.
        given: String,
        /// The unknown.
        unknown: String,
        /// What is left of the right side.
        found: String,
    },
    /// The function has no series, or a limit is passed.
    #[error(transparent)]
    Series(#[from] SeriesError),
}

impl InversionError {
    /// The variants that name an option or a kind have their words here.
    pub(crate) fn message(&self) -> Message {
        match self {
            Self::NoOrder(example) => {
                message!("no order is given; say how far to expand, as in --order {}", example)
            }
            Self::NotASeries(error) => message!(
                "the equation has no series to invert (`taylor` and `solve` need none): {}",
                error.message()
            ),
            Self::Series(error) => error.message(),
            _ => self.to_string().into(),
        }
    }
}
