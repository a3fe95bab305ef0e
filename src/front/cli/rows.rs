//! One point or a table of them, as `solve` and `anomaly` take it.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use keplergen::equation::{Assignments, canonical_name};
use keplergen::solve::{Quantity, Units};
use keplergen::table::{self, Summary, Table};

use super::output::{Failure, Outcome, say};

#[derive(clap::Args)]
pub struct RowArgs {
    /// The point, as M=30deg,e=0.1. With --input, values for all rows
    #[arg(long, value_name = "NAME=VALUE,...")]
    at: Option<Assignments<Quantity>>,
    /// A table with a column for each input, or - for standard input: CSV, TSV, JSON, an IPAC table, TLEs, or as saved from CelesTrak, JPL or the Minor Planet Center
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// Read inputs from columns by header or by number, as M=mean_anomaly,e=3; may be repeated
    #[arg(long, value_name = "NAME=HEADER,...", requires = "input", value_parser = columns)]
    column: Vec<Columns>,
    /// Read bare angles as degrees, and write degrees
    #[arg(long)]
    degrees: bool,
    /// The form of the result [default: text for a point, csv for a table]
    #[arg(long, value_enum)]
    pub format: Option<Format>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Text,
    Csv,
    Tsv,
    Json,
}

/// Names of inputs, each with a header.
#[derive(Clone)]
struct Columns(Vec<(String, String)>);

/// A header may hold commas, so only a comma before `NAME=` begins another item.
fn columns(text: &str) -> Result<Columns, &'static str> {
    let is_name = |name: &str| !name.trim().is_empty() && !name.trim().contains([' ', '(', '[']);
    let mut items = Vec::<(String, String)>::new();
    for piece in text.trim_end_matches(',').split(',') {
        match (piece.split_once('=').filter(|(name, _)| is_name(name)), items.last_mut()) {
            (Some((name, header)), _) => items.push((name.to_owned(), header.to_owned())),
            (None, Some((_, header))) => header.extend([",", piece]),
            (None, None) => return Err("write NAME=HEADER, as in M=mean_anomaly or M=5"),
        }
    }
    Ok(Columns(items))
}

impl RowArgs {
    pub fn at(&self) -> Assignments<Quantity> {
        self.at.clone().unwrap_or_default()
    }

    /// The inputs that `--column` names.
    pub fn column_names(&self) -> Vec<String> {
        self.column
            .iter()
            .flat_map(|columns| &columns.0)
            .map(|(name, _)| canonical_name(name))
            .collect()
    }

    pub fn units(&self, mut units: Units) -> Units {
        units.degrees = self.degrees;
        units
    }

    pub fn run_table(&self, table: Table, path: &Path) -> Result<Outcome, Failure> {
        let table = table.at(self.at()).format(match self.format {
            None | Some(Format::Csv) => table::Format::Csv,
            Some(Format::Text | Format::Tsv) => table::Format::Tsv,
            Some(Format::Json) => table::Format::Json,
        });
        let columns = self.column.iter().flat_map(|columns| &columns.0);
        let table = columns.fold(table, |table, (name, header)| table.column(name, header));
        let mut messages = BufWriter::new(io::stderr());
        let notify = |notice| drop(writeln!(messages, "{notice}"));
        let summary = match path.to_str() {
            Some("-") => table.solve(io::stdin().lock(), io::stdout().lock(), notify),
            _ => table.solve_file(path, io::stdout().lock(), notify),
        };
        drop(messages);
        let Summary { solved, failed, .. } = summary?;
        if failed == 0 {
            return Ok(Outcome::Done);
        }
        say(format_args!("{failed} of {} rows had no solution", failed + solved));
        Ok(Outcome::CheckFailed)
    }
}
