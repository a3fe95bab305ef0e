//! Named inputs to named results: what one point and each row of a table have in common.

use itertools::Itertools;

use super::date::Date;
use super::error::SolveError;
use super::quantity::{Quantity, Unit, Units, radians};
use super::slip;
use crate::base::suggest::excerpt;
use crate::equation::Assignments;
use crate::number::{Double, Shortest};

/// What a value measures, and so which units suit it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// In radians, or bare in degrees if the caller says so.
    Angle,
    /// In kilometres, to which metres are converted.
    Length,
    /// In the caller's own unit of length, which may be called the kilometre.
    Distance,
    /// Taken as it is, unless it says that it is in degrees.
    Number,
    /// A Julian date.
    Date,
}

/// An input or a result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable<'a> {
    pub name: &'a str,
    pub kind: Kind,
}

impl Variable<'_> {
    /// The value that `quantity` stands for.
    pub fn read(self, quantity: Quantity, units: Units) -> Result<Double, SolveError> {
        let implied = (self.kind == Kind::Angle && units.degrees).then_some(Unit::Degree);
        match (quantity.unit.or(implied), self.kind) {
            (None, Kind::Date) if quantity.tail.is_none() && !Date::is_julian(quantity.value) => {
                let fault = Date::fault(&quantity.to_string());
                Err(SolveError::Input(format!("{} {fault}", self.name)))
            }
            (None, Kind::Date) => Ok(Double::from(quantity.value) + quantity.tail.unwrap_or(0.0)),
            (None, _)
            | (Some(Unit::Radian), Kind::Angle | Kind::Number | Kind::Distance)
            | (Some(Unit::Kilometre), Kind::Length | Kind::Distance) => Ok(quantity.value.into()),
            (Some(Unit::Degree), Kind::Angle | Kind::Number | Kind::Distance) => {
                Ok(radians(quantity.value))
            }
            (Some(Unit::Metre), Kind::Length) => Ok((quantity.value / 1000.0).into()),
            _ => Err(SolveError::Input(format!(
                "the unit of `{}` does not suit it; leave it out",
                excerpt(self.name)
            ))),
        }
    }

    /// A value as a bare number, which would be read back the same.
    pub fn written(self, value: Double, units: Units) -> f64 {
        if self.kind == Kind::Angle { units.written(value) } else { value.high }
    }

    /// The message for a result that is not finite.
    pub fn undefined(self) -> String {
        format!("`{}` has no finite value at the root", excerpt(self.name))
    }

    /// The line `name = value`, for a value that is already [`written`](Self::written).
    pub(super) fn line(self, value: f64, units: Units) -> String {
        let suffix = if self.kind == Kind::Angle { units.suffix() } else { "" };
        format!("{} = {}{suffix}", self.name, Shortest(value))
    }
}

/// How firmly a caller offers an input, where there is a choice of inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Offer {
    Absent,
    /// A table happens to have the column.
    Column,
    /// The caller has named its column.
    Named,
    Constant,
}

impl Offer {
    pub fn among(constants: &Assignments<Quantity>, name: &str) -> Self {
        if constants.get(name).is_some() { Self::Constant } else { Self::Absent }
    }
}

/// A calculation whose inputs are chosen. It may remember its last run.
#[cfg_attr(not(feature = "table"), expect(dead_code, reason = "only tables ask all of this"))]
pub(crate) trait Calculation<'a> {
    fn inputs(&self) -> &[Variable<'a>];

    fn results(&self) -> Vec<Variable<'a>>;

    /// What would do in place of the input `name`.
    fn alternative(&self, name: &str) -> Option<&'static str>;

    /// Whether some result can do without the input `name`, which is then given as NaN.
    fn may_lack(&self, _name: &str) -> bool {
        false
    }

    /// Whether a time, or the time of a rate, must be in days.
    fn counts_days(&self) -> bool {
        false
    }

    /// Whether the results rest on the μ of a catalogue's usual centre.
    fn assumes_centre(&self) -> bool {
        false
    }

    /// Adds to `results`, from one value for each input. Angles are in radians.
    fn run(&mut self, values: &[Quantity], results: &mut Vec<Double>) -> Result<(), SolveError>;

    /// Whether an angle of the last run comes round after a revolution.
    fn is_periodic(&self) -> bool;

    /// The warning for a bare angle among the last run's `values` that looks like degrees.
    fn angle_slip(&self, values: &[Quantity], units: Units) -> Option<String> {
        let mut angles =
            self.inputs().iter().zip(values).filter(|(own, _)| own.kind == Kind::Angle);
        let slip = angles.find_map(|(input, &angle)| slip::degrees(input.name, angle, units));
        slip.filter(|_| self.is_periodic())
    }

    /// The warning for a length among them that looks like one in another unit.
    fn length_slip(&self, values: &[Quantity], units: Units) -> Option<String> {
        let is_bare = |(input, length): &(&Variable, &Quantity)| {
            input.kind == Kind::Length && length.unit.is_none()
        };
        let (input, length) = self.inputs().iter().zip(values).find(is_bare)?;
        slip::metres(&format!("{} = {length}", input.name), length.value, units.planet.radius())
    }

    /// Both of those, for the point `at`.
    fn slips(&self, at: &Assignments<Quantity>, units: Units) -> Vec<String> {
        let values = self.gather(at).unwrap_or_default();
        itertools::chain(self.angle_slip(&values, units), self.length_slip(&values, units))
            .collect()
    }

    /// What the user should know of how the inputs are read.
    fn note(&self) -> Option<String> {
        None
    }

    /// What the user should know of the last run's results.
    fn caveat(&self) -> Option<String> {
        None
    }

    /// A remedy for the last run's `error`, which has been tried.
    fn advice(&self, _error: &SolveError) -> Option<String> {
        None
    }

    /// The message for the last run's `error`, with any such remedy.
    fn explain(&self, error: &SolveError) -> String {
        self.advice(error).map_or(error.to_string(), |advice| format!("{error}; {advice}"))
    }

    /// One value for each input.
    fn gather(&self, at: &Assignments<Quantity>) -> Result<Vec<Quantity>, SolveError> {
        let value = |&Variable { name, .. }: &Variable| {
            at.get(name).copied().ok_or_else(|| {
                let also = self.alternative(name).map(|other| format!(", or {other}"));
                let (name, also) = (excerpt(name), also.unwrap_or_default());
                SolveError::Input(format!("`{name}` has no value; add {name}=... to --at{also}"))
            })
        };
        self.inputs().iter().map(value).collect()
    }

    /// The values of `at` as bare numbers that would be read back the same.
    fn echo<'b>(&self, at: &'b Assignments<Quantity>, units: Units) -> Vec<(&'b str, f64)> {
        let bare = |(name, &quantity): (&'b str, &Quantity)| {
            let input = self.inputs().iter().find(|input| input.name == name)?;
            let in_degrees = input.kind == Kind::Angle && units.degrees;
            if quantity.unit.is_none_or(|unit| unit == Unit::Degree && in_degrees) {
                return Some((name, quantity.value));
            }
            Some((name, input.written(input.read(quantity, units).ok()?, units)))
        };
        at.iter().filter_map(bare).collect()
    }
}

/// A header and rows of numbers as CSV or the like. A number that is not finite is left out.
pub(super) fn delimited<S: AsRef<str>>(header: &[S], rows: &[Vec<f64>], delimiter: char) -> String {
    let quoted = |name: &S| match name.as_ref() {
        name if name.contains([delimiter, '"', '#']) => {
            format!("\"{}\"", name.replace('"', "\"\""))
        }
        name => name.to_owned(),
    };
    let cell = |&x: &f64| if x.is_finite() { Shortest(x).to_string() } else { String::new() };
    let delimiter = delimiter.to_string();
    let lines = rows.iter().map(|row| row.iter().map(cell).join(&delimiter));
    std::iter::once(header.iter().map(quoted).join(&delimiter)).chain(lines).join("\n")
}
