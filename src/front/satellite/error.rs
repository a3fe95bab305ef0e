//! Why an orbit cannot be propagated.

use crate::limits::LimitError;
use crate::number::Shortest;

/// An orbit cannot be propagated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SatelliteError {
    /// A coordinate is NaN or infinite.
    #[error("the state is not finite; give six numbers, in km and km/s")]
    NotFinite,
    /// The state is no orbit, but would be one if these vectors were divided by 1000.
    #[error(
        "the {0} to be in metres, which makes the orbit unbound; the units are km and km/s, so divide by 1000"
    )]
    Metres(&'static str),
    /// The energy is not negative.
    #[error(
        "the orbit is unbound: its speed is {speed:.4} km/s, and that of escape there is {escape:.4} km/s; \
         the theory takes ellipses alone"
    )]
    Unbound {
        /// The satellite's speed.
        speed: f64,
        /// The speed of escape from a point mass.
        escape: f64,
    },
    /// The orbit meets the planet.
    #[error(
        "the perigee is inside the planet: it is no more than {perigee:.3} km from the centre, and the radius \
         is {} km; give distances from the centre, in km, and speeds in km/s", Shortest(*radius)
    )]
    Inside {
        /// The perigee's distance from the centre, or the satellite's if that is inside.
        perigee: f64,
        /// The planet's radius.
        radius: f64,
    },
    /// The state has no mean orbit.
    #[error(
        "the theory finds no mean ellipse for this state: it is too near escape, or the field is too strong; integrate it numerically"
    )]
    NoMeanOrbit,
    /// A numerical integration ends before this time.
    #[error(
        "in a numerical integration the satellite falls into the planet before t = {} s, so the theory fails here; check --j, or take a higher orbit",
        Shortest(*.0)
    )]
    Falls(f64),
    /// A comparison would take too much work.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// The times make no sense.
    #[error("bad times: {0}")]
    Times(String),
}
