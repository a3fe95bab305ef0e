//! Why a table could not be built, as data from which advice is sought.

use crate::number::Interval;
use crate::solve::SolveError;

/// A value of the table's parameter and one of the given angle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Place {
    pub parameter: f64,
    pub given: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Cause {
    /// There is no root here, or several.
    NoSingleRoot(Place, SolveError),
    /// The equation's slope is zero here.
    Singular(Place),
    /// No patch is small enough here, where the root is nearly this.
    Stalled(Place, f64),
    /// The patches that meet here are not proven to hold the same root.
    Parted(Place),
    /// The root takes these values, which leave the range that was given for it.
    Strayed(Interval),
    /// Every angle is too large for its place in the turn to be found.
    Unreduced,
    TooLarge,
}

impl Cause {
    pub fn place(&self) -> Option<Place> {
        match *self {
            Self::NoSingleRoot(place, _)
            | Self::Singular(place)
            | Self::Stalled(place, _)
            | Self::Parted(place) => Some(place),
            Self::Strayed(_) | Self::Unreduced | Self::TooLarge => None,
        }
    }
}

pub(super) struct Failure {
    pub cause: Cause,
    /// The values of the parameter that were reached, from the first on, each with the number of
    /// patches until there.
    pub reached: Vec<(f64, usize)>,
}

impl From<Cause> for Failure {
    fn from(cause: Cause) -> Self {
        Self { cause, reached: Vec::new() }
    }
}
