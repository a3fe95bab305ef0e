//! From named values with units to the arguments of a solver.
//!
//! The generalized equation takes an orbit's `a` and `i` in place of `eps`.

use std::fmt::{self, Display};

use super::error::SolveError;
use super::gke::Planet;
use super::solver::Solver;
use crate::UnknownName;
use crate::equation::{Assigned, Assignments, Preset};
use crate::number::{Double, Shortest};
use crate::suggest::excerpt;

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

/// A value as it was typed: `0.1`, `pi/2`, `30deg`, `1rad`, `7200km`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quantity {
    pub(crate) value: f64,
    pub(crate) unit: Option<Unit>,
}

impl From<f64> for Quantity {
    fn from(value: f64) -> Self {
        Self { value, unit: None }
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
        let (number, unit) = Unit::split(text.trim());
        match (number.parse::<f64>(), unit) {
            (Ok(value), Some(_)) if value.is_finite() => Ok(Self { value, unit }),
            // An expression with π or a degree sign in it has come out in radians.
            _ => f64::read(text).map_err(|reason| reason.to_string()).map(|value| {
                let is_angle = ["pi", "π", "deg", "°"].iter().any(|mark| text.contains(mark));
                Self { value, unit: is_angle.then_some(Unit::Radian) }
            }),
        }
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
    pub(crate) fn written(self, angle: f64) -> f64 {
        if self.degrees { rescale(angle, Double::from(360.0) / Double::TAU) } else { angle }
    }
}

pub(super) fn radians(degrees: f64) -> f64 {
    rescale(degrees, Double::TAU / 360.0)
}

/// A product rounded once, so that 30° is the `f64` nearest to π/6.
fn rescale(angle: f64, factor: Double) -> f64 {
    Some((factor * angle).high).filter(|x| x.is_normal()).unwrap_or(angle * factor.high)
}

/// The arguments of one solve.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The given angle in radians.
    pub given: f64,
    /// The parameters, in the equation's order.
    pub parameters: Vec<f64>,
}

impl Point {
    /// Reads a list such as `M=1,e=0.01,a=7200,i=98.7deg`.
    ///
    /// # Errors
    /// If a name is unknown or missing, or `a` or `i` is out of range.
    pub fn read(
        solver: &Solver,
        at: &Assignments<Quantity>,
        units: Units,
    ) -> Result<Self, SolveError> {
        Inputs::check_names(solver, at)?;
        let inputs = Inputs::new(solver, units, |name| at.get(name).is_some());
        let value = |name: &&str| {
            let also = if inputs.could_use_orbit(name) { ", or the orbit's a and i" } else { "" };
            let missing =
                || format!("`{0}` has no value; add {0}=... to --at{also}", excerpt(name));
            at.get(name).copied().ok_or_else(|| SolveError::Input(missing()))
        };
        let values = inputs.names().iter().map(value).collect::<Result<Vec<_>, _>>()?;
        let mut point = Self::default();
        inputs.fill(&values, &mut point)?;
        Ok(point)
    }
}

/// The named values that a point is made from, in order.
pub(crate) struct Inputs<'a> {
    names: Vec<&'a str>,
    units: Units,
    /// The generalized equation's name for eps, and whether `a` and `i` stand in for it.
    orbit: Option<(&'a str, bool)>,
    /// The place of eps among the parameters.
    eps_place: usize,
}

impl<'a> Inputs<'a> {
    /// Chooses the inputs by what is `offered`; eps itself is preferred to an orbit.
    pub fn new(solver: &'a Solver, units: Units, offered: impl Fn(&str) -> bool) -> Self {
        let mut names = Self::own_names(solver);
        let orbit = Self::eps_name(solver)
            .map(|eps| (eps, !offered(eps) && (offered("a") || offered("i"))));
        let eps_place = solver.equation().preset_place(1);
        if let Some((_, true)) = orbit {
            names.remove(1 + eps_place);
            names.extend(["a", "i"]);
        }
        Self { names, units, orbit, eps_place }
    }

    fn own_names(solver: &Solver) -> Vec<&str> {
        let equation = solver.equation();
        std::iter::once(equation.given())
            .chain(equation.parameters().iter().map(String::as_str))
            .collect()
    }

    fn eps_name(solver: &Solver) -> Option<&str> {
        let names = Self::own_names(solver);
        let free = !names.contains(&"a") && !names.contains(&"i");
        (solver.preset() == Some(Preset::Gke) && free)
            .then(|| names[1 + solver.equation().preset_place(1)])
    }

    /// Every name that can be an input.
    pub fn known_names(solver: &Solver) -> Vec<&str> {
        let mut names = Self::own_names(solver);
        names.extend(Self::eps_name(solver).map(|_| ["a", "i"]).into_iter().flatten());
        names
    }

    /// Fails if `at` has a name that is no input, or both eps and an orbit.
    pub fn check_names<T>(solver: &Solver, at: &Assignments<T>) -> Result<(), SolveError> {
        let known = Self::known_names(solver);
        if let Some((name, _)) = at.iter().find(|(name, _)| !known.contains(name)) {
            return Err(UnknownName::new("input", name, known).into());
        }
        match Self::eps_name(solver) {
            Some(eps) if at.get(eps).is_some() && at.get("a").or(at.get("i")).is_some() => Err(
                SolveError::Input(format!("give either {eps} or the orbit's a and i, not both")),
            ),
            _ => Ok(()),
        }
    }

    pub fn names(&self) -> &[&'a str] {
        &self.names
    }

    /// Whether `a` and `i` would do in place of the input `name`.
    pub fn could_use_orbit(&self, name: &str) -> bool {
        self.orbit.is_some_and(|(eps, _)| eps == name)
    }

    /// Makes `point` from one value for each of the names.
    pub fn fill(&self, values: &[Quantity], point: &mut Point) -> Result<(), SolveError> {
        let from_orbit = matches!(self.orbit, Some((_, true)));
        point.parameters.clear();
        for (index, (name, quantity)) in self.names.iter().zip(values).enumerate() {
            let (is_angle, is_length) =
                (index == 0 || from_orbit && index == 3, from_orbit && index == 2);
            let implied = (is_angle && self.units.degrees).then_some(Unit::Degree);
            let value = match (quantity.unit.or(implied), is_length) {
                (None, _) | (Some(Unit::Radian), false) | (Some(Unit::Kilometre), true) => {
                    quantity.value
                }
                (Some(Unit::Degree), false) => radians(quantity.value),
                (Some(Unit::Metre), true) => quantity.value / 1000.0,
                _ => {
                    return Err(SolveError::Input(format!(
                        "the unit of `{}` does not suit it; leave it out",
                        excerpt(name)
                    )));
                }
            };
            if index == 0 {
                point.given = value;
            } else {
                point.parameters.push(value);
            }
        }
        if let (true, &[e, a, i]) = (from_orbit, &point.parameters[..]) {
            point.parameters.splice(.., [e]);
            point.parameters.insert(self.eps_place, self.units.planet.eps(a, i)?);
        }
        Ok(())
    }
}
