//! How the cells of each column become values, and what the user is told of that.
//!
//! A known unit of angle becomes radians, and a date a Julian date. Times become days where they
//! meet a date or another unit of time. What the equation converts itself is left as it is.

use std::ops::Range;

use itertools::{Itertools, izip};

use super::header::Header;
use super::labels::{Column, Convention, Source};
use super::measure::{Measure, Span, Turn};
use super::number::{Fault, Numbers, text};
use super::request::Request;
use crate::base::suggest::excerpt;
use crate::solve::{Date, Kind, Notation, Quantity, Unit};

/// A value for all rows in this range is taken for a Julian date, from about 1300 to 2400.
const RECENT: Range<f64> = 2.2e6..2.6e6;

#[derive(Clone, Copy)]
pub(super) enum Reading {
    /// A bare number, times `scale`, is in `unit`.
    Number {
        unit: Option<Unit>,
        scale: f64,
    },
    Date(Notation),
}

impl Reading {
    pub const AS_IT_IS: Self = Self::Number { unit: None, scale: 1.0 };

    /// The value of a cell, and its plain spelling if that differs.
    pub fn read(self, cell: &[u8], numbers: &Numbers) -> Result<(Quantity, Option<String>), Fault> {
        match (self, numbers.read(cell)) {
            (Self::Number { unit, scale }, Ok((bare @ Quantity { unit: None, .. }, plain))) => {
                Ok((Quantity::new(bare.value * scale, unit), plain))
            }
            (Self::Number { .. }, read) | (_, read @ Err(Fault::Empty)) => read,
            (Self::Date(notation), read) => {
                let (text, plain) = (text(cell), read.ok().and_then(|(_, plain)| plain));
                let date = Date::read(plain.as_deref().unwrap_or(&text), notation);
                Ok((date.ok_or_else(|| Fault::NotADate(Date::fault(&text)))?.into(), plain))
            }
        }
    }
}

/// What all the columns of a table decide together.
struct Basis {
    is_in_days: bool,
    has_julian_date: bool,
}

impl Basis {
    fn of(header: &Header, request: &Request) -> Self {
        let counts_days = header.matched.calculation.counts_days();
        let measures = header.columns().filter_map(Column::measure).collect_vec();
        let mut constants = request.constants.iter().map(|(_, constant)| constant);
        let dates = constants.clone().filter(|constant| constant.tail.is_some());
        let mut spans =
            measures.iter().filter_map(|own| own.span()).chain(dates.map(|_| Span::DAY));
        let is_julian =
            |own: &Measure| matches!(own, Measure::Date(own) if *own != Notation::Modified);
        Self {
            is_in_days: counts_days || !spans.all_equal() && !request.converts_times(),
            has_julian_date: counts_days
                || measures.iter().any(is_julian)
                || constants.any(|constant| RECENT.contains(&constant.value)),
        }
    }

    /// The reading of a column in `measure`, and the measure that its values are then in. Its
    /// angles stay in their own unit unless `to_radians`.
    fn reading(&self, measure: Measure, to_radians: bool) -> (Reading, Measure) {
        let turn = measure.turn().filter(|_| to_radians);
        let (unit, size) = (turn.map(|turn| turn.unit), turn.map_or(1.0, |turn| turn.size));
        let day = Span::DAY.seconds;
        let (scale, converted) = match measure {
            Measure::Date(Notation::Modified) if !self.has_julian_date => (1.0, measure),
            Measure::Date(notation) => {
                return (Reading::Date(notation), Measure::Date(Notation::Julian));
            }
            Measure::Length(unit) => {
                return (Reading::Number { unit: Some(unit), scale: 1.0 }, measure);
            }
            Measure::Rate(turn, span) if self.is_in_days => {
                (day / span.seconds, Measure::Rate(turn, Span::DAY))
            }
            Measure::Time(span) if self.is_in_days => {
                (span.seconds / day, Measure::Time(Span::DAY))
            }
            _ => (1.0, measure),
        };
        (Reading::Number { unit, scale: size * scale }, converted)
    }
}

/// How a table's inputs are read.
pub(super) struct Readings {
    /// One for each input.
    pub each: Vec<Reading>,
    pub writes_degrees: bool,
    /// Whether the user has been told that degrees are read as radians.
    pub has_warned: bool,
    pub notes: Vec<String>,
}

impl Readings {
    /// Takes up a catalogue's units, once the table has had its own say.
    pub fn settle(header: &Header, request: &Request) -> Self {
        let (matched, basis) = (&header.matched, Basis::of(header, request));
        let (inputs, catalogue) = (matched.calculation.inputs(), matched.catalogue);
        let given = inputs.iter().position(|input| input.kind == Kind::Angle);
        let mut this = Self {
            each: vec![Reading::AS_IT_IS; inputs.len()],
            writes_degrees: request.units.degrees
                || catalogue.is_some() && matched.calculation.counts_days(),
            has_warned: false,
            notes: Vec::from_iter(matched.calculation.note()),
        };
        let mut assumed = Vec::new();
        for (place, input, source) in izip!(0.., inputs, &matched.sources) {
            let Source::Column(column) = source else { continue };
            let (name, label) = (excerpt(input.name), excerpt(&text(&header.cells[column.index])));
            let is_angle = input.kind == Kind::Angle;
            let is_stated = column.stated.is_some_and(Measure::is_of_a_cell);
            let unstated = (input.kind == Kind::Date).then_some(Measure::Date(Notation::Unstated));
            let mut said = String::new();
            if let Some(measure) = column.measure().or(unstated) {
                let to_radians = is_stated || !request.converts_angle(input.name);
                let (reading, converted) = basis.reading(measure, to_radians);
                this.each[place] = reading;
                let is_assumed = column.stated.is_none() && column.measure().is_some();
                this.writes_degrees |= is_assumed && given == Some(place) && to_radians;
                said = match measure.turn() {
                    _ if is_stated || column.measure().is_none() => said,
                    Some(_) if !to_radians => {
                        format!(" in {converted} (which the equation converts)")
                    }
                    _ if converted != measure => format!(" in {measure} (turned into {converted})"),
                    Some(_) => format!(" in {measure}"),
                    None if measure.span() == Some(Span::DAY) && !is_modified(measure) => said,
                    None => format!(" in {measure}"),
                };
            } else if let (Convention::Overruled(measure), Some(catalogue)) =
                (column.convention, catalogue)
                && !(is_angle && request.units.degrees)
            {
                this.has_warned = true;
                let remedy = match measure {
                    Measure::Angle(_) if is_angle => "--degrees reads it as degrees".into(),
                    Measure::Rate(Turn::REVOLUTION, _) => "2*pi times it is in radians".into(),
                    _ => format!("the header `{label} (deg)` reads it as degrees"),
                };
                this.notes.push(format!(
                    "{} has `{label}` in {measure}, but it is read as radians; {remedy}",
                    catalogue.name
                ));
                continue;
            }
            if !said.is_empty() || column.is_alias && catalogue.is_some() {
                assumed.push(format!("{name} from `{label}`{said}"));
            }
        }
        if !assumed.is_empty() {
            let whose = catalogue.map(|own| format!("taken for those of {}", own.name));
            this.notes.push(format!(
                "the columns are {}: {}; angles are written in {}",
                whose.as_deref().unwrap_or("read in their own units"),
                assumed.iter().join(", "),
                if this.writes_degrees { "degrees" } else { "radians" }
            ));
        }
        this
    }
}

fn is_modified(measure: Measure) -> bool {
    measure == Measure::Date(Notation::Modified)
}
