//! `keplergen anomaly`.

use keplergen::solve::anomaly::Report;
use keplergen::solve::{Date, Units};
use keplergen::table::Table;

use super::output::{Failure, Outcome, print, warn};
use super::rows::{Format, RowArgs};

/// Convert between the mean, eccentric and true anomalies, for any e
#[derive(clap::Args)]
#[command(after_help = "\
Give e and one of M, E and f, to get the other two. Past e = 1, E is the hyperbolic anomaly;
at e = 1 it is D = tan(f/2), with M = D + D^3/3. Or give t (since periapsis), q, e and mu, to get f and r.

With --date, give e; the time of periapsis tp, or M at an epoch; and two of a size (q or a), a motion
(n by the day, or the period P in days) and mu. A catalogue has these under its own names.

Examples:
  keplergen anomaly --at M=30deg,e=0.1 --degrees
  keplergen anomaly --at t=100,q=0.586,e=0.967,mu=2.959122082855911e-4
  keplergen anomaly --input orbits.csv
  keplergen anomaly --input ELEMENTS.COMET --date 2026-12-26")]
pub struct Args {
    #[command(flatten)]
    rows: RowArgs,
    /// Add f and r at this date: a Julian date, MJD 61400, or as 2026-12-26 or 2026-12-26T06:30
    #[arg(long, allow_hyphen_values = true)]
    date: Option<Date>,
}

pub fn run(Args { rows, date }: Args) -> Result<Outcome, Failure> {
    let units = rows.units(Units::default());
    if let Some(path) = &rows.input {
        return rows
            .run_table(date.map_or_else(Table::anomalies, Table::at_date).units(units), path);
    }
    let report = match date {
        Some(date) => Report::at_date(date, &rows.at(), units)?,
        None => Report::new(&rows.at(), units)?,
    };
    report.warnings().iter().for_each(warn);
    print(match rows.format.unwrap_or(Format::Text) {
        Format::Text => report.to_string(),
        Format::Csv => report.to_delimited(','),
        Format::Tsv => report.to_delimited('\t'),
        Format::Json => report.to_json(),
    })
}
