//! `keplergen anomaly`.

use keplergen::solve::Units;
use keplergen::solve::anomaly::Report;
use keplergen::table::Table;

use super::output::{Failure, Outcome, print};
use super::rows::{Format, RowArgs};

/// Convert between the mean, eccentric and true anomalies, for any e
#[derive(clap::Args)]
#[command(after_help = "\
Give e and one of M, E and f, to get the other two. Past e = 1, E is the hyperbolic anomaly;
at e = 1 it is D = tan(f/2), with M = D + D^3/3. Or give t (since periapsis), q, e and mu, to get f and r.

Examples:
  keplergen anomaly --at M=30deg,e=0.1 --degrees
  keplergen anomaly --at t=100,q=0.586,e=0.967,mu=2.959122082855911e-4
  keplergen anomaly --input orbits.csv")]
pub struct Args {
    #[command(flatten)]
    rows: RowArgs,
}

pub fn run(Args { rows }: Args) -> Result<Outcome, Failure> {
    let units = rows.units(Units::default());
    if let Some(path) = &rows.input {
        return rows.run_table(Table::anomalies().units(units), path);
    }
    let report = Report::new(&rows.at(), units)?;
    print(match rows.format.unwrap_or(Format::Text) {
        Format::Text => report.to_string(),
        Format::Csv => report.to_delimited(','),
        Format::Tsv => report.to_delimited('\t'),
        Format::Json => report.to_json(),
    })
}
