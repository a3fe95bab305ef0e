//! Writes the rows as they come.

use std::collections::HashSet;
use std::io::{BufWriter, Write};
use std::mem::take;

use csv::ByteRecord;

use super::error::TableError;
use super::fields::push_cell;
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
        output: BufWriter<W>,
        delimiter: u8,
        line: Vec<u8>,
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
        let mut writer =
            Self::Delimited { output: BufWriter::new(output), delimiter, line: Vec::new() };
        writer.row(names.collect::<Vec<_>>().iter().map(Vec::as_slice), std::iter::empty())?;
        Ok(writer)
    }

    pub fn row<'a>(
        &mut self,
        cells: impl Iterator<Item = &'a [u8]>,
        results: impl Iterator<Item = Option<f64>>,
    ) -> Result<(), TableError> {
        match self {
            Self::Delimited { output, delimiter, line } => {
                line.clear();
                let mut is_first = true;
                cells.for_each(|cell| push_cell(line, cell, *delimiter, take(&mut is_first)));
                for result in results {
                    push_cell(line, b"", *delimiter, take(&mut is_first));
                    if let Some(value) = result {
                        write!(line, "{}", Shortest(value)).map_err(TableError::Write)?;
                    }
                }
                line.push(b'\n');
                output.write_all(line).map_err(TableError::Write)
            }
            Self::Json { output, keys, is_empty } => {
                let values = cells
                    .map(json_value)
                    .chain(results.map(|x| serde_json::Value::from(x).to_string()));
                let mut opening = if take(is_empty) { "[\n  {" } else { "},\n  {" };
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
