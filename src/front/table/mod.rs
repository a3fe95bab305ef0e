//! Solves a table or a catalogue row by row, in flat memory.
//!
//! Columns are found by name, and the others pass through. Files are read as people save them,
//! and always written plainly, so a spreadsheet's export gives the same result as a clean file.
//!
//! ```
//! use keplergen::{solve::Solver, table::Table};
//!
//! let solver = Solver::new(&"kepler".parse()?);
//! let mut output = Vec::new();
//! Table::new(&solver).solve("name;M;e\r\nHalley;0,991;0,1\r\n".as_bytes(), &mut output, |_| {})?;
//! assert_eq!(output, b"name,M,e,E\nHalley,0.991,0.1,1.079155967639099\n");
//! # Ok::<(), keplergen::Error>(())
//! ```

mod catalogue;
mod error;
mod fields;
mod header;
mod labels;
mod layout;
mod lines;
mod measure;
mod number;
mod numbered;
mod objects;
mod reading;
mod request;
mod rows;
mod spaced;
mod writer;

use std::fmt;
use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use csv::ByteRecord;

pub use error::TableError;
pub use writer::Format;

use crate::equation::{Assignments, canonical_name};
use crate::file::FileError;
use crate::solve::{Date, Quantity, Solver, Units};
use header::Header;
use layout::Outline;
use lines::{Line, Lines};
use request::{Job, Request};
use rows::Rows;
pub(crate) use writer::Writer;

const NOT_UNICODE: &str =
    "the text is not UTF-8, so its bytes are copied as they are, or replaced in JSON";

/// What is said only of the first row that it is true of.
type Warning = fn(&Rows, &Line) -> Option<String>;

const WARNINGS: [Warning; 5] = [
    |rows, _| rows.caveat(),
    |_, line| str::from_utf8(&line.text).err().map(|_| NOT_UNICODE.to_owned()),
    |rows, _| rows.bare_degrees(),
    |rows, _| rows.odd_length(),
    |rows, _| rows.mixed_units(),
];

/// News of one row.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Notice {
    /// The line of the input, counted from 1.
    pub line: u64,
    /// Whether the row went unsolved. Otherwise this is a warning.
    pub failed: bool,
    /// What is the matter.
    pub message: String,
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.failed { "error" } else { "warning" };
        write!(f, "{kind}: line {}: {}", self.line, self.message)
    }
}

/// How many rows were solved, and how many not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Rows with every result.
    pub solved: u64,
    /// Rows that lack a result.
    pub failed: u64,
}

/// A request to solve a table.
#[derive(Clone, Debug)]
#[must_use]
pub struct Table<'a> {
    request: Request<'a>,
    format: Format,
}

impl<'a> Table<'a> {
    /// Every input from the column of its name, in radians, written as CSV. The columns of
    /// CelesTrak, JPL and the Minor Planet Center are known, and are in degrees both ways.
    pub fn new(solver: &'a Solver) -> Self {
        Self::of(Job::Solve(solver))
    }

    /// As [`new`](Self::new), to convert [anomalies](crate::solve::anomaly): `e` and one of `M`,
    /// `E` and `f` give the other two, and `t`, `q`, `e` and `mu` give `f` and `r`.
    pub fn anomalies() -> Self {
        Self::of(Job::Anomalies)
    }

    /// As [`new`](Self::new), to add `f` and `r` at `date`, from the elements that
    /// [`Report::at_date`](crate::solve::anomaly::Report::at_date) takes. A catalogue's own are known,
    /// and so is the μ of its centre, which a warning names.
    pub fn at_date(date: Date) -> Self {
        Self::of(Job::Dated(date))
    }

    fn of(job: Job<'a>) -> Self {
        let (constants, renamed, units, measures) = Default::default();
        let request = Request { job, constants, renamed, units, measures };
        Self { request, format: Format::default() }
    }

    /// Gives values for all rows to inputs that have no column.
    pub fn at(mut self, constants: Assignments<Quantity>) -> Self {
        self.request.constants = constants;
        self
    }

    /// Reads the input `name` from the column headed `header`, or else from the column of that
    /// number, counted from 1. A table whose inputs are all numbered needs no header.
    pub fn column(mut self, name: &str, header: &str) -> Self {
        self.request.renamed.push((canonical_name(name), header.trim().to_owned()));
        self
    }

    /// Sets the units and the planet.
    pub fn units(mut self, units: Units) -> Self {
        self.request.units = units;
        self
    }

    /// Sets the format of the output.
    pub fn format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// As [`solve`](Self::solve), from the file at `path`.
    ///
    /// # Errors
    /// As [`solve`](Self::solve), and if the file cannot be opened.
    pub fn solve_file(
        &self,
        path: &Path,
        output: impl Write,
        notify: impl FnMut(Notice),
    ) -> Result<Summary, TableError> {
        let file = File::open(path).map_err(|error| FileError::Read(path.into(), error))?;
        self.solve(file, output, notify)
    }

    /// Copies `input` to `output` with a column added for each result. A row that cannot be solved
    /// has those cells empty and is passed to `notify`.
    ///
    /// # Errors
    /// If the header is missing or unclear, in which case nothing is written, or if either stream fails.
    pub fn solve(
        &self,
        input: impl Read,
        output: impl Write,
        mut notify: impl FnMut(Notice),
    ) -> Result<Summary, TableError> {
        self.request.check_names()?;
        let mut lines = Lines::new(input)?;
        let Outline { header, measures } = layout::recognise(&mut lines)?;
        let request = Request { measures, ..self.request.clone() };
        let mut rows = Rows::new(Header::find(&request, header, &mut lines)?, request.units);
        let mut writer = Writer::new(self.format, output, &rows.header.cells, &rows.names())?;
        let (mut line, mut cells) = (Line::default(), ByteRecord::new());
        let (mut summary, mut warnings) = (Summary::default(), WARNINGS.to_vec());
        // The first comment that could be a row, and the number of them.
        let mut hidden = None;
        while lines.read(&mut line)? {
            if line.is_comment() {
                if rows.header.could_be_row(&line) {
                    hidden.get_or_insert((line.number, 0)).1 += 1;
                }
                continue;
            }
            fields::read_row(&mut lines, &mut line, rows.header.delimiter, &mut cells)?;
            let is_first = summary == Summary::default();
            if line.fault.is_none() && rows.header.absorbs(&cells, is_first) {
                continue;
            }
            let mut tell = |failed, message| notify(Notice { line: line.number, failed, message });
            if is_first {
                rows.assume_units(&request).into_iter().for_each(|note| tell(false, note));
            }
            let outcome = rows.run(&line, &cells);
            warnings.retain(|warning| {
                let said = warning(&rows, &line);
                said.map(|text| tell(false, format!("{text} (not said again for later rows)")))
                    .is_none()
            });
            *(if outcome.is_ok() { &mut summary.solved } else { &mut summary.failed }) += 1;
            outcome.unwrap_or_else(|message| tell(true, message));
            writer.row(rows.cells(&cells), rows.results())?;
        }
        writer.finish()?;
        if let Some((line, count)) = hidden {
            let message = format!(
                "a row that begins like a comment is skipped ({count} in all); to keep it, put its first cell in double quotes"
            );
            notify(Notice { line, failed: false, message });
        }
        Ok(summary)
    }
}
