//! Values as they are typed, with their units.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;

use super::date::Date;
use super::gke::Planet;
use crate::equation::{Assigned, decimal};
use crate::number::{Double, Shortest};

/// A unit that a value may carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Radian,
    Degree,
    Kilometre,
    Metre,
}

impl Unit {
    /// Longer spellings stand before their own endings.
    const SPELLINGS: [(&str, Self); 10] = [
        ("degrees", Self::Degree),
        ("degree", Self::Degree),
        ("deg", Self::Degree),
        ("°", Self::Degree),
        ("º", Self::Degree),
        ("radians", Self::Radian),
        ("radian", Self::Radian),
        ("rad", Self::Radian),
        ("km", Self::Kilometre),
        ("m", Self::Metre),
    ];

    /// `text` without the unit that ends it, and that unit.
    pub(crate) fn split(text: &str) -> (&str, Option<Self>) {
        let ending = Self::SPELLINGS.iter().find_map(|&(spelling, unit)| {
            let (rest, end) = text.split_at_checked(text.len().checked_sub(spelling.len())?)?;
            end.eq_ignore_ascii_case(spelling).then(|| (rest.trim_end(), Some(unit)))
        });
        ending.unwrap_or((text, None))
    }
}

/// A value as it was typed: `0.1`, `pi/2`, `30deg`, `1rad`, `7200km`. A calendar date such as
/// `2026-12-26` is its Julian date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quantity {
    pub(crate) value: f64,
    pub(crate) unit: Option<Unit>,
    /// For what is known to be a date, the part that `value` is too coarse for.
    pub(crate) tail: Option<f64>,
}

impl Quantity {
    pub(crate) fn new(value: f64, unit: Option<Unit>) -> Self {
        Self { value, unit, tail: None }
    }

    /// With `unit`, unless it has one of its own.
    pub(crate) fn or(self, unit: Option<Unit>) -> Self {
        Self { unit: self.unit.or(unit), ..self }
    }
}

impl From<f64> for Quantity {
    fn from(value: f64) -> Self {
        Self::new(value, None)
    }
}

impl From<Date> for Quantity {
    fn from(Date(day): Date) -> Self {
        Self { value: day.high, unit: None, tail: Some(day.low) }
    }
}

impl Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = self.unit.map_or("", |unit| match unit {
            Unit::Radian => "rad",
            Unit::Degree => "deg",
            Unit::Kilometre => "km",
            Unit::Metre => "m",
        });
        write!(f, "{}{unit}", Shortest(self.value))
    }
}

impl Assigned for Quantity {
    fn read(text: &str) -> Result<Self, impl Display> {
        if let Some(date) = Date::in_full(text.trim()) {
            return Ok(date.into());
        }
        let (number, unit) = Unit::split(text.trim());
        match (decimal(number), unit) {
            (Some(value), Some(_)) if value.is_finite() => Ok(Self::new(value, unit)),
            // An expression with π or a degree sign in it has come out in radians.
            _ => f64::read(text).map_err(|reason| reason.to_string()).map(|value| {
                let is_angle = ["pi", "π", "deg", "°"].iter().any(|mark| text.contains(mark));
                Self::new(value, is_angle.then_some(Unit::Radian))
            }),
        }
    }
}

/// `low..high`, where an end may be `inf`. An end without a unit has the other's.
impl Assigned for RangeInclusive<Quantity> {
    fn read(text: &str) -> Result<Self, impl Display> {
        let ends = text.split_once("..").filter(|(_, high)| !high.starts_with('.'));
        let (low, high) = ends.ok_or("a range has two ends and two dots, as in 0..1.5")?;
        let end = |text: &str| match text.trim().parse::<f64>() {
            Ok(endless) if endless.is_infinite() => Ok(endless.into()),
            _ => Quantity::read(text).map_err(|reason| reason.to_string()),
        };
        let (low, high) = (end(low)?, end(high.trim_start_matches('='))?);
        Ok::<_, String>(low.or(high.unit)..=high.or(low.unit))
    }
}

/// How bare numbers are read, and roots written.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Units {
    /// The given angle and the inclination are in degrees unless they say otherwise, and the root
    /// is written in degrees.
    pub degrees: bool,
    /// The body whose J2 and radius turn `a` and `i` into `eps`.
    pub planet: Planet,
}

impl Units {
    /// An angle in radians, in the unit for output.
    pub(crate) fn written(self, angle: impl Into<Double>) -> f64 {
        let angle = angle.into();
        if self.degrees {
            rescale(angle, Double::from(360.0) / Double::TAU).high
        } else {
            angle.high
        }
    }

    /// What follows an angle in text.
    pub(super) fn suffix(self) -> &'static str {
        if self.degrees { " deg" } else { "" }
    }

    /// The name of the unit of angles in JSON.
    pub(super) fn name(self) -> &'static str {
        if self.degrees { "deg" } else { "rad" }
    }
}

/// Whole revolutions stay whole, and 30° rounds to the `f64` nearest to π/6.
pub(super) fn radians(degrees: f64) -> Double {
    if degrees % 180.0 == 0.0 && degrees != 0.0 {
        Double::TAU * (Double::from(degrees) / 360.0)
    } else {
        rescale(degrees.into(), Double::TAU / 360.0)
    }
}

/// A product that keeps the sign of zero, and survives the ends of the range.
fn rescale(angle: Double, factor: Double) -> Double {
    Some(factor * angle).filter(|x| x.high.is_normal()).unwrap_or((angle.high * factor.high).into())
}
