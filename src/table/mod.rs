//! Solves a CSV or TSV table row by row, in flat memory.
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

mod fields;
mod header;
mod lines;
mod number;
mod writer;

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use csv::ByteRecord;

pub use writer::Format;

use crate::equation::{Assignments, canonical_name};
use crate::file::FileError;
use crate::limits::LimitError;
use crate::solve::{Inputs, Point, Quantity, Solution, SolveError, Solver, Units};
use crate::suggest::excerpt;
use header::{Header, Source};
use lines::{Line, Lines};
use number::Numbers;
use writer::Writer;

const NOT_UNICODE: &str =
    "the text is not UTF-8, so its bytes are copied as they are, or replaced in JSON";

/// A table cannot be solved at all. A bad row is a [`Notice`] instead.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TableError {
    /// The file cannot be opened.
    #[error(transparent)]
    File(#[from] FileError),
    /// The input failed part of the way through.
    #[error("cannot read the table: {0}; check the path")]
    Read(#[source] io::Error),
    /// The output failed.
    #[error("cannot write the result: {0}")]
    Write(#[source] io::Error),
    /// A line is too long.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// A value that is given for all rows is at fault.
    #[error(transparent)]
    Constant(#[from] SolveError),
    /// The input is a workbook or other binary file.
    #[error("the input is not text; save it as CSV")]
    Binary,
    /// No line names the columns that are needed, or it names them unclearly.
    #[error("{0}")]
    Header(String),
}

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
    /// Rows with a root.
    pub solved: u64,
    /// Rows whose cell for the unknown is empty.
    pub failed: u64,
}

/// A request to solve a table.
#[derive(Clone, Debug)]
#[must_use]
pub struct Table<'a> {
    solver: &'a Solver,
    constants: Assignments<Quantity>,
    /// An input's name, and the header of its column.
    renamed: Vec<(String, String)>,
    units: Units,
    format: Format,
}

impl<'a> Table<'a> {
    /// Every input from the column of its name, in radians, written as CSV.
    pub fn new(solver: &'a Solver) -> Self {
        Self {
            solver,
            constants: Assignments::default(),
            renamed: Vec::new(),
            units: Units::default(),
            format: Format::default(),
        }
    }

    /// Gives values for all rows to inputs that have no column.
    pub fn at(self, constants: Assignments<Quantity>) -> Self {
        Self { constants, ..self }
    }

    /// Reads the input `name` from the column headed `header`.
    pub fn column(mut self, name: &str, header: &str) -> Self {
        self.renamed.push((canonical_name(name), header.trim().to_owned()));
        self
    }

    /// Sets the units and the planet.
    pub fn units(self, units: Units) -> Self {
        Self { units, ..self }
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

    /// Copies `input` to `output` with a column added for the unknown. A row that cannot be solved
    /// has that cell empty and is passed to `notify`.
    ///
    /// # Errors
    /// If the header is missing or unclear, in which case nothing is written, or if either stream fails.
    pub fn solve(
        &self,
        input: impl Read,
        output: impl Write,
        mut notify: impl FnMut(Notice),
    ) -> Result<Summary, TableError> {
        Inputs::check_names(self.solver, &self.constants)?;
        let mut lines = Lines::new(input)?;
        let header = Header::find(self, &mut lines)?;
        let mut writer =
            Writer::new(self.format, output, &header.cells, self.solver.equation().unknown())?;
        let mut rows = Rows {
            numbers: Numbers::new(header.delimiter),
            solver: self.solver,
            header,
            values: Vec::new(),
            respelled: Vec::new(),
            point: Point::default(),
        };
        let (mut line, mut cells) = (Line::default(), ByteRecord::new());
        let mut summary = Summary::default();
        let mut warnings = [Some(Solution::PAST_LIMIT), Some(NOT_UNICODE)];
        while lines.read(&mut line)? {
            if line.is_comment() {
                continue;
            }
            let closed = fields::read_row(&mut lines, &line, rows.header.delimiter, &mut cells)?;
            let is_first = summary == Summary::default();
            if closed && rows.header.absorbs(&cells, is_first) {
                continue;
            }
            let outcome = rows.solve(&cells, closed);
            let mut tell = |failed, message| notify(Notice { line: line.number, failed, message });
            let past_limit = outcome.as_ref().is_ok_and(|solution| solution.past_limit);
            for (warning, applies) in
                warnings.iter_mut().zip([past_limit, str::from_utf8(&line.text).is_err()])
            {
                if let Some(warning) = warning.take_if(|_| applies) {
                    tell(false, format!("{warning} (not said again for later rows)"));
                }
            }
            if let Err(message) = &outcome {
                tell(true, message.clone());
            }
            *(if outcome.is_ok() { &mut summary.solved } else { &mut summary.failed }) += 1;
            let root = outcome.ok().map(|solution| self.units.written(solution.root));
            writer
                .row((0..rows.header.cells.len()).map(|column| rows.cell(&cells, column)), root)?;
        }
        writer.finish()?;
        Ok(summary)
    }
}

/// The state that is carried from row to row.
struct Rows<'a> {
    solver: &'a Solver,
    header: Header<'a>,
    numbers: Numbers,
    values: Vec<Quantity>,
    /// The columns of this row whose numbers were not written plainly, with the plain form.
    respelled: Vec<(usize, String)>,
    point: Point,
}

impl Rows<'_> {
    fn solve(&mut self, cells: &ByteRecord, closed: bool) -> Result<Solution, String> {
        self.values.clear();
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
        for (name, source) in self.header.inputs.names().iter().zip(&self.header.sources) {
            self.values.push(match *source {
                Source::Constant(quantity) => quantity,
                Source::Column(column, unit) => {
                    let read = self.numbers.read(cell(column));
                    let (quantity, plain) =
                        read.map_err(|fault| format!("{} {fault}", excerpt(name)))?;
                    self.respelled.extend(plain.map(|plain| (column, plain)));
                    Quantity { unit: quantity.unit.or(unit), ..quantity }
                }
            });
        }
        let point = &mut self.point;
        let filled = self.header.inputs.fill(&self.values, point);
        filled
            .and_then(|()| self.solver.solve(point.given, &point.parameters))
            .map_err(|error| error.to_string())
    }

    fn cell<'c>(&'c self, cells: &'c ByteRecord, column: usize) -> &'c [u8] {
        match self.respelled.iter().find(|(own, _)| *own == column) {
            Some((_, plain)) => plain.as_bytes(),
            None => cells.get(column).unwrap_or_default(),
        }
    }
}
