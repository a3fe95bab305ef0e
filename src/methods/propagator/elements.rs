//! Osculating orbital elements, as another way to give a state.

use std::f64::consts::PI;
use std::str::FromStr;

use crate::UnknownName;
use crate::equation::{AssignmentError, Assignments};
use crate::number::{Libm, Shortest};
use crate::solve::anomaly::Anomalies;
use crate::solve::{Quantity, Unit, Units, slip};

const NAMES: [&str; 7] = ["a", "e", "i", "raan", "argp", "M", "f"];

/// Orbital elements describe no ellipse.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ElementsError {
    /// The text is no list of `name=value`.
    #[error(transparent)]
    Assignment(#[from] AssignmentError),
    /// A name is not that of an element.
    #[error(transparent)]
    Name(#[from] UnknownName),
    /// The semi-major axis is not given.
    #[error(
        "the elements lack `a`; write them as a=7200,e=0.001,i=98.7deg,raan=30deg,argp=40deg,M=0"
    )]
    NoAxis,
    /// Both anomalies are given.
    #[error("the elements have both `M` and `f`; give one of them")]
    TwoAnomalies,
    /// An element has a unit of another kind.
    #[error(
        "`{0}` cannot have this unit; `a` is in km or m, `e` has none, and an angle is in rad or deg"
    )]
    Unit(&'static str),
    /// The orbit is no ellipse.
    #[error("a={}, e={} is an unbound orbit, or none; an ellipse has a > 0 and 0 <= e < 1", Shortest(*.0), Shortest(*.1))]
    Unbound(f64, f64),
    /// The inclination is outside 0 to π.
    #[error("the inclination is {} rad, but must be from 0 to pi; for degrees, write as in i=98.7deg or add --degrees", Shortest(*.0))]
    Inclination(f64),
    /// An angle is NaN or infinite.
    #[error("an angle of the elements is not finite; give each in radians")]
    NotFinite,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Anomaly {
    Mean(f64),
    True(f64),
}

/// The osculating elements of an ellipse, in km and radians.
///
/// As text they are `a=7200,e=0.001,i=98.7deg,raan=30deg,argp=40deg,M=0`, with `f` for a true
/// anomaly. All but `a` are 0 by default.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Elements {
    pub(crate) a: f64,
    pub(crate) e: f64,
    pub(super) inclination: f64,
    node: f64,
    perigee: f64,
    anomaly: Anomaly,
}

impl Elements {
    /// With this semi-major axis, eccentricity and inclination, and the other angles 0.
    pub fn new(a: f64, e: f64, inclination: f64) -> Self {
        Self { a, e, inclination, node: 0.0, perigee: 0.0, anomaly: Anomaly::True(0.0) }
    }

    /// Sets the right ascension of the ascending node.
    pub fn node(self, node: f64) -> Self {
        Self { node, ..self }
    }

    /// Sets the argument of the perigee.
    pub fn perigee(self, perigee: f64) -> Self {
        Self { perigee, ..self }
    }

    /// Gives the place on the orbit by its mean anomaly.
    pub fn mean_anomaly(self, anomaly: f64) -> Self {
        Self { anomaly: Anomaly::Mean(anomaly), ..self }
    }

    /// Gives the place on the orbit by its true anomaly.
    pub fn true_anomaly(self, anomaly: f64) -> Self {
        Self { anomaly: Anomaly::True(anomaly), ..self }
    }

    /// The position and the velocity, about a planet with the gravitational parameter `mu`.
    ///
    /// # Errors
    /// If the elements describe no ellipse.
    pub fn state(&self, mu: f64) -> Result<[f64; 6], ElementsError> {
        let Self { a, e, inclination, node, perigee, anomaly } = *self;
        if !(a > 0.0 && a.is_finite() && (0.0..1.0).contains(&e)) {
            return Err(ElementsError::Unbound(a, e));
        } else if !(0.0..=PI).contains(&inclination) {
            return Err(ElementsError::Inclination(inclination));
        }
        let f = match anomaly {
            Anomaly::Mean(mean) => {
                Anomalies::from_mean(mean, e).map_or(f64::NAN, |all| all.true_anomaly)
            }
            Anomaly::True(f) => f,
        };
        if !(f + node + perigee).is_finite() {
            return Err(ElementsError::NotFinite);
        }
        let (p, q) = (a * (1.0 - e) * (1.0 + e), 1.0 + e * f.libm_cos());
        let turn = |angle: f64, (x, y): (f64, f64)| {
            (
                x * angle.libm_cos() - y * angle.libm_sin(),
                x * angle.libm_sin() + y * angle.libm_cos(),
            )
        };
        let speed = (mu / p).sqrt();
        let vectors = [(p / q, 0.0), (speed * e * f.libm_sin(), speed * q)].map(|in_plane| {
            let (x, y) = turn(perigee + f, in_plane);
            let (y, z) = turn(inclination, (y, 0.0));
            let (x, y) = turn(node, (x, y));
            [x, y, z]
        });
        Ok(std::array::from_fn(|i| vectors[i / 3][i % 3]))
    }

    /// The size, the shape and the inclination of a bound state's orbit.
    pub(crate) fn outline([x, y, z, u, v, w]: [f64; 6], mu: f64) -> Self {
        let (r, square) = (x.libm_hypot(y).libm_hypot(z), u * u + v * v + w * w);
        let a = 1.0 / (2.0 / r - square / mu);
        let e = (1.0 - r / a).libm_hypot((x * u + y * v + z * w) / (mu * a).sqrt());
        Self::new(a, e, (y * w - z * v).libm_hypot(z * u - x * w).libm_atan2(x * v - y * u))
    }
}

impl FromStr for Elements {
    type Err = ElementsError;

    fn from_str(text: &str) -> Result<Self, ElementsError> {
        Ok(Self::read(text, Units::default())?.0)
    }
}

impl Elements {
    /// Reads the text, with bare angles as `units` says. With the elements comes a warning for each
    /// angle that is read as radians but looks like degrees.
    ///
    /// # Errors
    /// If a name is unknown, `a` is missing, both anomalies are given, or a unit does not suit.
    pub fn read(text: &str, units: Units) -> Result<(Self, Vec<String>), ElementsError> {
        let given: Assignments<Quantity> = text.parse()?;
        for (name, _) in given.iter() {
            UnknownName::find("element", name, &NAMES)?;
        }
        let is_angle = |name: &str| !matches!(name, "a" | "e");
        let read = |name: &'static str| {
            let value = |&Quantity { value, unit, .. }| match (name, unit) {
                (_, None) if units.degrees && is_angle(name) => Ok(value.to_radians()),
                (_, None) | ("a", Some(Unit::Kilometre)) => Ok(value),
                ("a", Some(Unit::Metre)) => Ok(value / 1e3),
                ("a" | "e", _) | (_, Some(Unit::Kilometre | Unit::Metre)) => {
                    Err(ElementsError::Unit(name))
                }
                (_, Some(Unit::Degree)) => Ok(value.to_radians()),
                (_, Some(Unit::Radian)) => Ok(value),
            };
            given.get(name).map(value).transpose()
        };
        let or_zero = |name| read(name).map(Option::unwrap_or_default);
        let elements =
            Self::new(read("a")?.ok_or(ElementsError::NoAxis)?, or_zero("e")?, or_zero("i")?);
        let elements = elements.node(or_zero("raan")?).perigee(or_zero("argp")?);
        let elements = match (read("M")?, read("f")?) {
            (Some(_), Some(_)) => return Err(ElementsError::TwoAnomalies),
            (Some(mean), None) => elements.mean_anomaly(mean),
            (None, f) => elements.true_anomaly(f.unwrap_or_default()),
        };
        let angles = given.iter().filter(|(name, _)| is_angle(name));
        Ok((elements, angles.filter_map(|(name, &x)| slip::degrees(name, x, units)).collect()))
    }
}
