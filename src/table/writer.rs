//! Writes the rows as they come.

use std::collections::HashSet;
use std::fmt::Write as _;
use std::io::{self, BufWriter, Write};

use csv::ByteRecord;

use super::error::TableError;
use crate::number::Shortest;

/// How a solved table is written. Numbers have a decimal point and digits that round-trip.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Separated by commas.
    #[default]
    Csv,
    /// Separated by tabs.
    Tsv,
    /// An array with an object for each row. An unsolved row has `null` for each result.
    Json,
}

pub(crate) enum Writer<W: Write> {
    Delimited {
        output: Box<csv::Writer<W>>,
        number: String,
    },
    /// The keys are already quoted.
    Json {
        output: BufWriter<W>,
        keys: Vec<String>,
        is_empty: bool,
    },
}

impl<W: Write> Writer<W> {
    /// Begins the table. An input column with a result's name gets `_input` added to it.
    pub fn new(
        format: Format,
        output: W,
        header: &ByteRecord,
        results: &[&str],
    ) -> Result<Self, TableError> {
        let taken: HashSet<&[u8]> = header.iter().collect();
        let rename = |name: &[u8]| {
            let mut name = name.to_vec();
            if results.iter().any(|result| name == result.as_bytes()) {
                while taken.contains(&name[..]) {
                    name.extend(b"_input");
                }
            }
            name
        };
        let names = header.iter().map(rename).chain(results.iter().map(|&name| name.into()));
        if format == Format::Json {
            return Ok(Self::Json {
                output: BufWriter::new(output),
                keys: names.map(|name| quoted(&name)).collect(),
                is_empty: true,
            });
        }
        let delimiter = if format == Format::Tsv { b'\t' } else { b',' };
        // Naming the comment mark has cells that hold it quoted, so that the output reads back.
        let mut output =
            csv::WriterBuilder::new().delimiter(delimiter).comment(Some(b'#')).from_writer(output);
        output.write_record(names).map_err(from_csv)?;
        Ok(Self::Delimited { output: Box::new(output), number: String::new() })
    }

    pub fn row<'a>(
        &mut self,
        mut cells: impl Iterator<Item = &'a [u8]>,
        results: impl Iterator<Item = Option<f64>>,
    ) -> Result<(), TableError> {
        match self {
            Self::Delimited { output, number } => {
                cells.try_for_each(|cell| output.write_field(cell)).map_err(from_csv)?;
                for result in results {
                    number.clear();
                    if let Some(value) = result {
                        write!(number, "{}", Shortest(value)).expect("a string takes any text");
                    }
                    output.write_field(&number).map_err(from_csv)?;
                }
                output.write_record(None::<&[u8]>).map_err(from_csv)
            }
            Self::Json { output, keys, is_empty } => {
                let values = cells
                    .map(json_value)
                    .chain(results.map(|x| serde_json::Value::from(x).to_string()));
                let mut opening = if std::mem::take(is_empty) { "[\n  {" } else { "},\n  {" };
                for (key, value) in keys.iter().zip(values) {
                    write!(output, "{opening}{key}: {value}").map_err(TableError::Write)?;
                    opening = ", ";
                }
                Ok(())
            }
        }
    }

    pub fn finish(self) -> Result<(), TableError> {
        let flushed = match self {
            Self::Delimited { mut output, .. } => output.flush(),
            Self::Json { mut output, is_empty, .. } => output
                .write_all(if is_empty { b"[]\n" } else { b"}\n]\n" })
                .and_then(|()| output.flush()),
        };
        flushed.map_err(TableError::Write)
    }
}

fn quoted(text: &[u8]) -> String {
    serde_json::Value::from(String::from_utf8_lossy(text)).to_string()
}

/// A cell that is a JSON number stays one, digit for digit; any other is a string.
fn json_value(cell: &[u8]) -> String {
    match serde_json::from_slice::<serde_json::Number>(cell) {
        Ok(_) => String::from_utf8_lossy(cell.trim_ascii()).into_owned(),
        Err(_) => quoted(cell),
    }
}

/// Keeps the kind of the system's error, by which a closed pipe is known.
fn from_csv(error: csv::Error) -> TableError {
    let kind = if let csv::ErrorKind::Io(inner) = error.kind() {
        inner.kind()
    } else {
        io::ErrorKind::Other
    };
    TableError::Write(io::Error::new(kind, error))
}
