//! One row after another: its values, its results, and what the user should be told.

use std::f64::consts::TAU;

use csv::ByteRecord;
use itertools::Itertools;

use super::header::Header;
use super::labels::{Convention, Source};
use super::number::{Numbers, text};
use crate::number::{Double, Shortest};
use crate::solve::{Kind, Quantity, Unit, Units, Variable};
use crate::suggest::excerpt;

/// A bare angle in this range is more likely in degrees than in radians.
const LIKELY_DEGREES: std::ops::RangeInclusive<f64> = 1.001 * TAU..=720.0;

/// The state that is carried from row to row.
pub(super) struct Rows<'a> {
    pub header: Header<'a>,
    numbers: Numbers,
    /// How bare angles are read, and how angles are written.
    read: Units,
    written: Units,
    variables: Vec<Variable<'a>>,
    values: Vec<Quantity>,
    results: Vec<Double>,
    /// The columns of this row whose numbers were not written plainly, with the plain form.
    respelled: Vec<(usize, String)>,
    /// Whether a large bare angle is still worth a warning.
    suspicious: bool,
}

impl<'a> Rows<'a> {
    pub fn new(header: Header<'a>, units: Units) -> Self {
        Self {
            numbers: Numbers::new(header.delimiter),
            read: units,
            written: units,
            variables: header.matched.calculation.results(),
            suspicious: !units.degrees,
            header,
            values: Vec::new(),
            results: Vec::new(),
            respelled: Vec::new(),
        }
    }

    /// The names of the results.
    pub fn names(&self) -> Vec<&'a str> {
        self.variables.iter().map(|result| result.name).collect()
    }

    /// Takes up a catalogue's units, once the table has had its own say, and tells what is assumed.
    pub fn assume_units(&mut self) -> Vec<String> {
        let matched = &mut self.header.matched;
        let mut notes = Vec::from_iter(matched.calculation.note());
        let Some(catalogue) = matched.catalogue else { return notes };
        let inputs = matched.calculation.inputs();
        let given = inputs.iter().position(|input| input.kind == Kind::Angle);
        let mut assumed = Vec::new();
        for (place, (input, source)) in inputs.iter().zip(&mut matched.sources).enumerate() {
            let Source::Column(column) = source else { continue };
            let (name, label) =
                (excerpt(input.name), excerpt(&text(&self.header.cells[column.index])));
            let is_angle = input.kind == Kind::Angle;
            match (column.convention, column.unit) {
                (Convention::Degrees, None) => {
                    column.unit = Some(Unit::Degree);
                    self.written.degrees |= given == Some(place);
                    assumed.push(format!("{name} from `{label}` in degrees"));
                }
                (Convention::Overruled, None) if !(is_angle && self.read.degrees) => {
                    self.suspicious = false;
                    let remedy = if is_angle {
                        "--degrees".into()
                    } else {
                        format!("the header `{label} (deg)`")
                    };
                    notes.push(format!(
                        "{} has `{label}` in degrees, but it is read as radians; {remedy} reads it as degrees",
                        catalogue.name
                    ));
                }
                _ if column.is_alias => assumed.push(format!("{name} from `{label}`")),
                _ => {}
            }
        }
        if !assumed.is_empty() {
            notes.push(format!(
                "the columns are taken for those of {}: {}; angles are written in {}",
                catalogue.name,
                assumed.iter().join(", "),
                if self.written.degrees { "degrees" } else { "radians" }
            ));
        }
        notes
    }

    /// Finds the results of a row; `closed` is whether its quotation marks are.
    pub fn run(&mut self, cells: &ByteRecord, closed: bool) -> Result<(), String> {
        self.values.clear();
        self.results.clear();
        self.respelled.clear();
        if !closed {
            return Err("a quotation mark is never closed; close it or remove it".to_owned());
        }
        let width = self.header.cells.len();
        if cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            let found = cells.len();
            return Err(format!(
                "the row has {found} cells but the header {width}; quote any cell that holds the separator"
            ));
        }
        let cell = |column| cells.get(column).unwrap_or_default();
        self.numbers.learn(self.header.columns().map(cell));
        let matched = &mut self.header.matched;
        for (input, source) in matched.calculation.inputs().iter().zip(&matched.sources) {
            self.values.push(match *source {
                Source::Constant(quantity) => quantity,
                Source::Column(column) => {
                    let read = self.numbers.read(cell(column.index));
                    let (quantity, plain) =
                        read.map_err(|fault| format!("{} {fault}", excerpt(input.name)))?;
                    self.respelled.extend(plain.map(|plain| (column.index, plain)));
                    quantity.or(column.unit)
                }
            });
        }
        let calculation = &mut matched.calculation;
        calculation
            .run(&self.values, &mut self.results)
            .map_err(|error| calculation.explain(&error))?;
        match self.results.iter().position(|result| !result.high.is_finite()) {
            Some(index) => Err(self.variables[index].undefined()),
            None => Ok(()),
        }
    }

    /// The warning that goes with the row's results.
    pub fn caveat(&self) -> Option<String> {
        self.results.first().and_then(|_| self.header.matched.calculation.caveat())
    }

    /// The angles that this row has in columns, with their names.
    fn angles(&self) -> impl Iterator<Item = (&str, Quantity)> {
        let matched = &self.header.matched;
        let all = itertools::izip!(matched.calculation.inputs(), &matched.sources, &self.values);
        all.filter(|(input, source, _)| {
            input.kind == Kind::Angle && matches!(source, Source::Column(_))
        })
        .map(|(input, _, &quantity)| (input.name, quantity))
    }

    /// The warning for a row whose bare angle looks like degrees.
    pub fn bare_degrees(&self) -> Option<String> {
        let is_likely = |(_, angle): &(_, Quantity)| {
            angle.unit.is_none() && LIKELY_DEGREES.contains(&angle.value.abs())
        };
        let (name, angle) = self.angles().find(is_likely).filter(|_| self.suspicious)?;
        self.header.matched.calculation.is_periodic().then(|| {
            format!(
                "{} = {} is read as radians, more than a revolution; if it is in degrees, add --degrees",
                excerpt(name),
                Shortest(angle.value)
            )
        })
    }

    /// The warning for a row that has degrees going in and radians coming out.
    pub fn mixed_units(&self) -> Option<String> {
        let (name, angle) = self.angles().next()?;
        (angle.unit == Some(Unit::Degree) && !self.written.degrees).then(|| {
            let name = excerpt(name);
            format!(
                "{name} is in degrees, but angles are written in radians; --degrees writes degrees"
            )
        })
    }

    /// The row's own cells, one for each column of the header.
    pub fn cells<'c>(&'c self, cells: &'c ByteRecord) -> impl Iterator<Item = &'c [u8]> {
        (0..self.header.cells.len()).map(|column| {
            match self.respelled.iter().find(|(own, _)| *own == column) {
                Some((_, plain)) => plain.as_bytes(),
                None => cells.get(column).unwrap_or_default(),
            }
        })
    }

    /// One number for each result that the row has.
    pub fn results(&self) -> impl Iterator<Item = Option<f64>> {
        self.variables.iter().enumerate().map(|(index, result)| {
            Some(result.written(*self.results.get(index)?, self.written)).filter(|x| x.is_finite())
        })
    }
}
