//! One row after another: its values, its results, and what the user should be told.

use csv::ByteRecord;
use itertools::izip;

use super::catalogue::NAMED_CENTRE;
use super::fields::SPACES;
use super::header::Header;
use super::labels::Source;
use super::lines::Line;
use super::number::{Fault, Numbers, text};
use super::reading::{Reading, Readings};
use super::request::Request;
use super::spaced;
use crate::base::suggest::excerpt;
use crate::number::Double;
use crate::solve::{Kind, Quantity, Unit, Units, Variable};

/// The state that is carried from row to row.
pub(super) struct Rows<'a> {
    pub header: Header<'a>,
    numbers: Numbers,
    /// How bare angles are read, and how angles are written.
    read: Units,
    written: Units,
    readings: Vec<Reading>,
    variables: Vec<Variable<'a>>,
    values: Vec<Quantity>,
    results: Vec<Double>,
    /// The columns of this row whose numbers were not written plainly, with the plain form.
    respelled: Vec<(usize, String)>,
    /// Whether a large bare angle is still worth a warning.
    suspicious: bool,
    /// The column that names each orbit's centre, if one centre's μ is assumed.
    centres: Option<usize>,
}

impl<'a> Rows<'a> {
    pub fn new(header: Header<'a>, units: Units) -> Self {
        let centres = header.cells.iter().position(|label| label == NAMED_CENTRE.0.as_bytes());
        Self {
            numbers: Numbers::new(header.delimiter),
            read: units,
            written: units,
            readings: Vec::new(),
            variables: header.matched.calculation.results(),
            suspicious: true,
            centres: centres.filter(|_| header.matched.calculation.assumes_centre()),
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

    /// Settles how each column is read, before the first row, and tells what is assumed.
    pub fn assume_units(&mut self, request: &Request) -> Vec<String> {
        let Readings { each, writes_degrees, has_warned, notes } =
            Readings::settle(&self.header, request);
        (self.readings, self.written.degrees, self.suspicious) =
            (each, writes_degrees, !has_warned);
        notes
    }

    /// Fails if the cells of `line` may not be those that the header names.
    fn check(&mut self, line: &Line, cells: &ByteRecord) -> Result<(), String> {
        let (found, width) = (cells.len(), self.header.cells.len());
        if let Some(fault) = &line.fault {
            return Err(fault.clone());
        } else if cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            return Err(format!(
                "the row has {found} cells but the header {width}; quote any cell that holds the separator"
            ));
        } else if self.header.delimiter == SPACES {
            let labels = self.header.words.get_or_insert_with(|| spaced::words(&line.text));
            if found < width || spaced::is_shifted(labels, &line.text) {
                return Err(format!(
                    "the row does not line up with the table's {width} columns; write an empty cell as \"\", and quote a cell that holds a space"
                ));
            }
        }
        match self.centres.and_then(|column| cells.get(column)).map(text) {
            Some(centre) if !centre.eq_ignore_ascii_case(NAMED_CENTRE.1) => Err(format!(
                "its centre is `{}`, not the Earth; give that body's mu in km^3/s^2 with --at mu=...",
                excerpt(&centre)
            )),
            _ => Ok(()),
        }
    }

    /// Finds the results of a row, which `line` begins.
    pub fn run(&mut self, line: &Line, cells: &ByteRecord) -> Result<(), String> {
        self.values.clear();
        self.results.clear();
        self.respelled.clear();
        self.check(line, cells)?;
        let cell = |column| cells.get(column).unwrap_or_default();
        self.numbers.learn(self.header.columns().map(|column| cell(column.index)));
        let matched = &mut self.header.matched;
        let calculation = &mut matched.calculation;
        // The fault of a cell that only some of the results need.
        let mut lack = None;
        for (input, source, reading) in
            izip!(calculation.inputs(), &matched.sources, &self.readings)
        {
            let told = |fault: Fault| format!("{} {fault}", excerpt(input.name));
            self.values.push(match *source {
                Source::Constant(quantity) => quantity,
                Source::Column(column) => match reading.read(cell(column.index), &self.numbers) {
                    Ok((quantity, plain)) => {
                        self.respelled.extend(plain.map(|plain| (column.index, plain)));
                        quantity
                    }
                    Err(fault) if calculation.may_lack(input.name) => {
                        lack.get_or_insert(told(fault));
                        f64::NAN.into()
                    }
                    Err(fault) => return Err(told(fault)),
                },
            });
        }
        calculation
            .run(&self.values, &mut self.results)
            .map_err(|error| calculation.explain(&error))?;
        let undefined = self.results.iter().position(|result| !result.high.is_finite());
        lack.or(undefined.map(|index| self.variables[index].undefined())).map_or(Ok(()), Err)
    }

    /// The warning that goes with the row's results.
    pub fn caveat(&self) -> Option<String> {
        self.results.first().and_then(|_| self.header.matched.calculation.caveat())
    }

    /// The warning for a row whose bare angle looks like degrees.
    pub fn bare_degrees(&self) -> Option<String> {
        let calculation = &self.header.matched.calculation;
        self.suspicious.then(|| calculation.angle_slip(&self.values, self.read)).flatten()
    }

    /// The warning for a row whose length looks like one in another unit.
    pub fn odd_length(&self) -> Option<String> {
        self.results.first()?;
        self.header.matched.calculation.length_slip(&self.values, self.read)
    }

    /// The warning for a row that has degrees going in and radians coming out.
    pub fn mixed_units(&self) -> Option<String> {
        let matched = &self.header.matched;
        let mut all = izip!(matched.calculation.inputs(), &matched.sources, &self.values);
        let (input, _, angle) = all.find(|(input, source, _)| {
            input.kind == Kind::Angle && matches!(source, Source::Column(_))
        })?;
        (angle.unit == Some(Unit::Degree) && !self.written.degrees).then(|| {
            let name = excerpt(input.name);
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
