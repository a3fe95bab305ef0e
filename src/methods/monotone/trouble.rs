//! Why there is no solver on a domain, and where.

use super::curve::Place;
use crate::number::Interval;

#[derive(Clone, Debug)]
pub(super) enum Trouble {
    /// No value of the unknown was found at which the right side is defined and has a slope.
    Nowhere,
    /// The slope is zero or changes sign.
    Turn(Place),
    /// The right side or its slope is undefined, has a pole, or overflows.
    Break(Place),
    /// The branch ends here, with this given value, short of the range that was asked for.
    Unreached(Place, f64),
    /// The given values that the branch has, all of which lie outside those that were asked for.
    Rootless(Interval),
    /// No steps converge here.
    Unproven(Place),
    /// The limit on work came here, or would have.
    Exhausted(Place),
    /// The result is off by this many units.
    Inaccurate(Place, f64),
}

impl Trouble {
    pub fn place(&self) -> Option<&Place> {
        match self {
            Self::Nowhere | Self::Rootless(_) => None,
            Self::Turn(place)
            | Self::Break(place)
            | Self::Unreached(place, _)
            | Self::Unproven(place)
            | Self::Exhausted(place)
            | Self::Inaccurate(place, _) => Some(place),
        }
    }
}
