//! The mean, eccentric and true anomalies of any conic, each from any other or from the time.
//!
//! Past e = 1 the eccentric anomaly is the hyperbolic one, with M = e sinh E - E. At e = 1 it is
//! D = tan(f/2), with M = D + D³/3. On an ellipse all three are on the same revolution.
//!
//! ```
//! use keplergen::solve::anomaly::{Anomalies, Position};
//!
//! let place = Anomalies::from_mean(1.0, 0.5)?;
//! assert!((place.true_anomaly - 2.030806214849156).abs() < 1e-15);
//! assert!(Anomalies::from_true(2.2, 2.0).is_err());
//!
//! let comet = Position::at(100.0, 0.586, 0.967, 2.959122082855911e-4)?;
//! assert!((comet.radius - 1.87).abs() < 0.1);
//! # Ok::<(), keplergen::Error>(())
//! ```

mod conics;
mod conversion;
mod dated;
mod orbit;
mod report;

pub(super) use conics::Conic;
use orbit::Anomaly;
pub use report::Report;
#[cfg(feature = "table")]
pub(crate) use {
    conversion::Conversion,
    dated::{Centre, Dated},
};

use super::error::SolveError;

/// One place on an orbit, in radians.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Anomalies {
    /// M.
    pub mean: f64,
    /// E, which is the hyperbolic anomaly past e = 1, and tan(f/2) at e = 1.
    pub eccentric: f64,
    /// f.
    pub true_anomaly: f64,
}

impl Anomalies {
    /// From the mean anomaly.
    ///
    /// # Errors
    /// If an input is not finite, or `e` is negative.
    pub fn from_mean(mean: f64, e: f64) -> Result<Self, SolveError> {
        Self::convert(Anomaly::Mean, mean, e)
    }

    /// From the eccentric anomaly.
    ///
    /// # Errors
    /// As [`from_mean`](Self::from_mean), and if the mean anomaly overflows.
    pub fn from_eccentric(eccentric: f64, e: f64) -> Result<Self, SolveError> {
        Self::convert(Anomaly::Eccentric, eccentric, e)
    }

    /// From the true anomaly.
    ///
    /// # Errors
    /// As [`from_eccentric`](Self::from_eccentric), and if it is on or beyond an asymptote.
    pub fn from_true(true_anomaly: f64, e: f64) -> Result<Self, SolveError> {
        Self::convert(Anomaly::True, true_anomaly, e)
    }

    fn convert(given: Anomaly, angle: f64, e: f64) -> Result<Self, SolveError> {
        let [mean, eccentric, true_anomaly] = given.convert(angle.into(), e)?.map(|x| x.high);
        Ok(Self { mean, eccentric, true_anomaly })
    }
}

/// Where a body is in the plane of its orbit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Position {
    /// f in radians, which on an ellipse counts the revolutions since periapsis.
    pub true_anomaly: f64,
    /// The distance from the focus, in the unit of `q`.
    pub radius: f64,
}

impl Position {
    /// At the time `t` since periapsis, where the distance was `q`. The gravitational parameter
    /// `mu` is in the units of those two. The result is smooth through e = 1.
    ///
    /// # Errors
    /// If an input is not finite, `e` is negative, `q` or `mu` is not positive, or `t` is so large
    /// that the distance overflows or the place in the revolution is lost.
    pub fn at(t: f64, q: f64, e: f64, mu: f64) -> Result<Self, SolveError> {
        let [true_anomaly, radius] = orbit::position(t, q, e, mu)?.map(|x| x.high);
        Ok(Self { true_anomaly, radius })
    }
}
