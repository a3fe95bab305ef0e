//! One error type that `?` converts every other into.
//!
//! `front/request/wording.rs` has its `Debug` and its remedies.

use crate::base::refusal::{Message, Refusal, message};
use crate::taylor::TaylorError;

/// Declares [`Error`] with a transparent variant, for each error type, which converts into it and
/// into a [`Refusal`].
macro_rules! errors {
    ($($(#[$meta:meta])* $variant:ident($inner:ty),)*) => {
        /// Any error of this library. Its message names the cause and the remedy.
        #[derive(thiserror::Error)]
        #[non_exhaustive]
        pub enum Error {
            $($(#[$meta])* #[error(transparent)] $variant(#[from] $inner),)*
        }

        $($(#[$meta])* impl From<$inner> for Refusal {
            fn from(error: $inner) -> Self {
                Error::from(error).into()
            }
        })*
    };
}

errors! {
    /// An expression is malformed.
    Text(crate::equation::TextError),
    /// An equation cannot be read.
    Equation(crate::equation::EquationError),
    /// A list of `name=value` is malformed.
    Assignment(crate::equation::AssignmentError),
    /// A name is mistyped.
    Name(crate::UnknownName),
    /// A request is past a limit.
    Limit(crate::limits::LimitError),
    /// A file cannot be read or written.
    File(crate::file::FileError),
    /// An operation has no Poisson series as its result.
    Series(crate::series::SeriesError),
    /// An equation cannot be inverted as a series.
    Inversion(crate::lie::InversionError),
    /// A derivative, Taylor polynomial or spline cannot be made.
    Taylor(crate::taylor::TaylorError),
    /// A satellite theory cannot be derived.
    Theory(crate::theory::TheoryError),
    /// Orbital elements describe no ellipse.
    Elements(crate::satellite::ElementsError),
    /// An orbit cannot be propagated.
    Satellite(crate::satellite::SatelliteError),
    /// An equation has no root to give.
    Solve(crate::solve::SolveError),
    /// An evaluator cannot be made as it was asked for.
    Evaluator(crate::EvaluatorError),
    /// An evaluator cannot be checked, or fails its check.
    Verify(crate::verify::VerifyError),
    /// A manifest is invalid.
    #[cfg(feature = "manifest")]
    Manifest(crate::manifest::ManifestError),
    /// A table cannot be read.
    #[cfg(feature = "table")]
    Table(crate::table::TableError),
    /// A map cannot be drawn.
    #[cfg(feature = "map")]
    Map(crate::map::MapError),
}

impl Error {
    /// `detail` is as for [`EvaluatorError::message`](crate::EvaluatorError::message). The other
    /// types name no option of an evaluator.
    pub(crate) fn message(&self, detail: &dyn Fn(&str) -> Message) -> Message {
        match self {
            Self::Equation(error) => error.message(),
            Self::Limit(error) => error.message.clone(),
            Self::Series(error) => error.message(),
            Self::Inversion(error) => error.message(),
            Self::Taylor(TaylorError::SplineOutOfReach { reason, remedy }) => {
                message!("{}; {}", detail(reason), detail(remedy))
            }
            Self::Taylor(error) => error.message(),
            Self::Theory(error) => error.message(),
            Self::Evaluator(error) => error.message(detail),
            _ => self.to_string().into(),
        }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let message = error.message(&|text| text.to_owned().into());
        Self::new(error, message)
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        *refusal.cause
    }
}
