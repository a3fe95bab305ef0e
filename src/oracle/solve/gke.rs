//! The generalized Kepler equation as engineers meet it: eps from an orbit, and where the root
//! stops being unique.
//!
//! ```
//! use keplergen::solve::gke::{self, Planet};
//!
//! let eps = Planet::EARTH.eps(7200.0, 0.0)?;
//! assert!((gke::uniqueness_limit(eps).unwrap() - 0.922830).abs() < 1e-6);
//! assert!((gke::periodic_eccentricity(eps).unwrap() - 0.930310).abs() < 1e-6);
//! # Ok::<(), keplergen::solve::SolveError>(())
//! ```

use std::f64::consts::PI;
use std::str::FromStr;

use super::error::{SolveError, check_finite, check_positive};
use super::periodic::{Periodic, Shape};
use crate::UnknownName;
use crate::number::{Double, Libm, boundary};

/// The oblate body that is orbited.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Planet {
    j2: f64,
    radius: f64,
}

impl Planet {
    /// The Earth, with the J2 that López uses. Lengths are in kilometres.
    pub const EARTH: Self = Self { j2: 0.001_082_626_836_196, radius: 6378.137 };
    /// Mars. Lengths are in kilometres.
    pub const MARS: Self = Self { j2: 0.001_960_45, radius: 3396.2 };

    /// Any other body, by its second zonal harmonic and its equatorial radius.
    pub fn new(j2: f64, radius: f64) -> Result<Self, SolveError> {
        check_finite("J2", j2)?;
        check_positive("the radius", radius)?;
        Ok(Self { j2, radius })
    }

    /// The second zonal harmonic.
    pub fn j2(self) -> f64 {
        self.j2
    }

    /// The equatorial radius.
    pub fn radius(self) -> f64 {
        self.radius
    }

    /// eps = J2 (R / 2a)² (3 sin²i - 2), for a semi-major axis in the radius's unit and an
    /// inclination in radians.
    ///
    /// An axis inside the body or an inclination beyond π is refused: either is a mistaken unit.
    pub fn eps(self, a: f64, i: f64) -> Result<f64, SolveError> {
        if !(a >= self.radius && a.is_finite()) {
            let rule = format!(
                "it is measured from the centre, so it is at least the radius, {}",
                self.radius
            );
            return Err(SolveError::out_of_range("a", a, rule));
        }
        if !(-PI..=PI).contains(&i) {
            let advice = if i.abs() <= 180.0 {
                format!("; for degrees write {i}deg")
            } else {
                String::new()
            };
            return Err(SolveError::out_of_range(
                "i",
                i,
                format!("it is at most π radians{advice}"),
            ));
        }
        Ok(self.j2 * (0.5 * self.radius / a).libm_powi(2) * (3.0 * i.libm_sin().libm_powi(2) - 2.0))
    }
}

impl Default for Planet {
    fn default() -> Self {
        Self::EARTH
    }
}

impl FromStr for Planet {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        match name.trim().to_lowercase().as_str() {
            "earth" => Ok(Self::EARTH),
            "mars" => Ok(Self::MARS),
            _ => Err(UnknownName::new("planet", name, ["earth", "mars"])),
        }
    }
}

/// κ = 4 eps / (1 - e²)³, the weight of the perturbation.
pub fn kappa(e: f64, eps: f64) -> f64 {
    Periodic::new(e, eps).kappa
}

/// s = 1 + κ(1 + e²/2). M gains 2πs in each revolution of E.
pub fn slope(e: f64, eps: f64) -> f64 {
    Periodic::new(e, eps).slope()
}

/// Whether every M has exactly one root: κ(1 + e) ≥ -1, or κ(1 - e) ≤ -1 with M decreasing.
pub fn is_unique(e: f64, eps: f64) -> bool {
    Shape::of(e, eps) != Shape::Folded
}

/// The largest `f64` e up to which M increases with E, so that κ(1 + e) ≥ -1.
///
/// `None` if eps ≥ 0, when that holds for every e, or eps ≤ -1/4, when it holds for none.
pub fn uniqueness_limit(eps: f64) -> Option<f64> {
    (-0.25 < eps && eps < 0.0).then(|| {
        // (1 - e)³(1 + e)² only falls on [0, 1], so the condition changes once.
        boundary(0.0, 1.0, |e| Shape::of(e, eps) == Shape::Rising).0
    })
}

/// López's e_p, at which the slope is zero and M is periodic in E. It lies past
/// [`uniqueness_limit`], and exists when that does.
pub fn periodic_eccentricity(eps: f64) -> Option<f64> {
    (-0.25 < eps && eps < 0.0).then(|| {
        // López's closed form cancels badly; this is the equation that it solves.
        let is_rising = |e: f64| {
            let square = Double::from(e) * e;
            let rest = -square + 1.0;
            (rest * rest * rest + (square + 2.0) * (2.0 * eps)).high >= 0.0
        };
        boundary(0.0, 1.0, is_rising).0
    })
}
