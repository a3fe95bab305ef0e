//! Why there is no derivative, Taylor polynomial or spline to give.

use crate::UnknownName;
use crate::base::refusal::{Message, message};
use crate::limits::LimitError;
use crate::series::SeriesError;
use crate::solve::SolveError;

/// A derivative, Taylor polynomial or spline cannot be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[error("{}", self.message().text())]
pub enum TaylorError {
    /// A symbol is mistyped.
    #[error(transparent)]
    Name(#[from] UnknownName),
    /// The request is past a limit.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// A closed form cannot be built.
    #[error(transparent)]
    Series(#[from] SeriesError),
    /// The equation has no single root at a point.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// A point lacks the value of this symbol.
    #[error("`{0}` has no value; add {0}=... to the point")]
    MissingValue(String),
    /// This parameter has no value, and stands under a root or a function.
    NotRational(String),
    /// No root at the given angle is the same for all values of the parameters that have none.
    #[error(
        "no root at {at} was found that is free of {parameters}; \
         give every parameter a value, or give the base point by {unknown}=..."
    )]
    #[non_exhaustive]
    MovingRoot {
        /// The base point.
        at: String,
        /// The parameters that have no value.
        parameters: String,
        /// The unknown's name.
        unknown: String,
    },
    /// A base point has both angles, or neither.
    #[error("give the base point by one angle, either {unknown}=... or {given}=...")]
    OneAngle {
        /// The given angle's name.
        given: String,
        /// The unknown's name.
        unknown: String,
    },
    /// The given angle does not change with the unknown at the base point.
    #[error(
        "the base point {at} is singular: {slope} = 0 there, so the solution has no Taylor series; \
         choose another base point"
    )]
    Singular {
        /// The base point.
        at: String,
        /// The name of the derivative that vanishes, such as `dM/dE`.
        slope: String,
    },
    /// The equation or a derivative of it has no value at this base point.
    #[error(
        "the equation or its derivative is undefined or out of range at {0}; \
         choose another base point"
    )]
    Undefined(String),
    /// The unknown, which is named, cancels out of the equation.
    NoUnknown(String),
    /// The form with λ was asked of another equation.
    #[error("only the elliptic and hyperbolic Kepler equations have a form with lambda")]
    NoLambda,
    /// A spline was asked of an equation in which these parameters vary.
    SplineParameters(String),
    /// A spline needs the range of this symbol.
    MissingRange(String),
    /// No table within the limits meets the tolerance.
    #[error("{reason}; {remedy}")]
    SplineOutOfReach {
        /// What stands in the way.
        reason: String,
        /// A range or a tolerance that was found to fit, and other ways out.
        remedy: String,
    },
}

impl TaylorError {
    /// The variants that name an option or a kind have their words here.
    pub(crate) fn message(&self) -> Message {
        match self {
            Self::NotRational(name) => message!(
                "`{}` has no value, and the coefficients are not rational in it; add {}=... to --at",
                name,
                name
            ),
            Self::NoUnknown(name) => message!(
                "the equation does not depend on `{}`; check it, or name the unknown with --for",
                name
            ),
            Self::SplineParameters(names) => message!(
                "a spline has one parameter, but {} all vary; \
                 give the others one value each in --domain, or use `emit series` or `emit solver`",
                names
            ),
            Self::MissingRange(name) => message!(
                "the spline needs a finite range of `{}`; add {}=LOW..HIGH to --domain",
                name,
                name
            ),
            Self::Limit(error) => error.message.clone(),
            Self::Series(error) => error.message(),
            Self::Solve(error) => error.message(),
            _ => self.to_string().into(),
        }
    }
}
