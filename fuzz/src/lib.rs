//! What must hold of each parser, whatever its input. Each function panics if it does not.
//!
//! `tests/project` includes this file, and holds the parsers to it on every file in `seeds/`.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use keplergen::equation::Assignments;
use keplergen::limits::Limits;
use keplergen::series::{Expand, Grouping, Orders, Series, Source};
use keplergen::solve::{Date, Quantity, Solver};
use keplergen::table::{Format, Summary, Table};
use keplergen::{Context, Equation, Expr, Progress};

/// A message is short, and cannot drive a terminal.
fn check_message(message: impl Display) {
    let message = message.to_string();
    assert!((1..2000).contains(&message.len()), "{} bytes: {message}", message.len());
    assert!(!message.contains(|c: char| c.is_control() && c != '\n'), "{message:?}");
}

fn accepted<T>(result: Result<T, impl Display>) -> Option<T> {
    result.map_err(check_message).ok()
}

/// What is printed from a parsed text goes into comments, so it is one line of ASCII.
fn one_line(parsed: impl Display) -> String {
    let printed = parsed.to_string();
    assert!(printed.chars().all(|c| c == ' ' || c.is_ascii_graphic()), "{printed:?}");
    printed
}

/// The value of reading back what keplergen has printed. Only a limit may refuse that, since the
/// printed form can be longer or deeper than the typed one.
fn read_back<T>(result: Result<T, impl Display>, printed: &str) -> Option<T> {
    let refusal = |error: String| assert!(error.contains("limit"), "{printed}\n{error}");
    result.map_err(|error| refusal(error.to_string())).ok()
}

/// Limits that keep a run short.
fn thrifty() -> Context {
    let mut limits = Limits::default();
    (limits.terms, limits.work) = (2_000, 200_000);
    Context::default().with_limits(limits)
}

/// A series is the same after it is stored.
fn check_stored(series: &Series) {
    let json = series.to_json();
    if let Some(stored) = read_back(Series::from_json(&json, &thrifty()), &json) {
        assert_eq!(stored.to_json(), json);
    }
}

/// A series is the same after it is printed in any way.
fn check_printed(series: &Series) {
    let json = series.to_json();
    for text in [series.to_text(Grouping::Harmonic), series.to_text(Grouping::Order)] {
        if let Some(parsed) = read_back(series.ring().parse(&text), &text) {
            assert_eq!(parsed.to_json(), json, "{text}");
        }
    }
    let latex = series.to_latex(Grouping::Harmonic);
    assert_eq!(latex.matches('{').count(), latex.matches('}').count(), "{latex}");
}

/// Reads the input as an equation, as an expression, and as the value of each kind of option.
pub fn equation(input: &[u8]) {
    // `@FILE` would read a file in its place.
    let Some(text) = str::from_utf8(input).ok().filter(|text| !text.starts_with('@')) else {
        return;
    };
    if let Some(equation) = accepted(Equation::read(text, None)) {
        let printed = one_line(&equation);
        if let Some(again) = read_back(Equation::read(&printed, Some(equation.unknown())), &printed)
        {
            assert_eq!((again.to_string(), again.preset()), (printed, equation.preset()));
        }
    }
    if let Some(expr) = accepted(text.parse::<Expr>()) {
        let printed = one_line(&expr);
        if let Some(again) = read_back(printed.parse::<Expr>(), &printed) {
            assert_eq!((again.to_string(), again.symbols()), (printed, expr.symbols()));
        }
        let mut request = Expand::new(Source::Expr(expr));
        request.orders = Orders::default().with_total(2);
        accepted(request.run(&thrifty())).inspect(check_stored).inspect(check_printed);
    }
    accepted(text.parse::<Assignments<Quantity>>());
    accepted(text.parse::<Assignments<RangeInclusive<f64>>>());
    accepted(text.parse::<Orders>());
    accepted(text.parse::<Date>());
}

/// Hears the warning that a stored symbol, such as `sec`, is no longer one in a text.
#[derive(Clone, Default)]
struct JsonAlone(Arc<AtomicBool>);

impl Progress for JsonAlone {
    fn report(&self, _: &str, _: u64, _: u64) {}

    fn warn(&self, message: &str) {
        self.0.fetch_or(message.contains("reads back as JSON alone"), Ordering::Relaxed);
    }
}

/// Reads the input as a stored series.
pub fn series_json(input: &[u8]) {
    let Ok(text) = str::from_utf8(input) else { return };
    let warned = JsonAlone::default();
    accepted(Series::from_json(text, &thrifty().with_progress(warned.clone())))
        .inspect(check_stored)
        .filter(|_| !warned.0.load(Ordering::Relaxed))
        .inspect(check_printed);
}

/// What a table is written as, unless it is refused. Every row that fails is told of.
fn solved(table: &Table<'_>, format: Format, input: &[u8]) -> Option<(Vec<u8>, Summary)> {
    let (mut output, mut failures) = (Vec::new(), 0);
    let summary = table.clone().format(format).solve(input, &mut output, |notice| {
        failures += u64::from(notice.failed);
        check_message(notice);
    });
    let summary = accepted(summary)?;
    assert_eq!(summary.failed, failures);
    Some((output, summary))
}

/// Reads the input as a table or a catalogue, for `solve` and for `anomaly`. Other readers find
/// every row of the output, in both formats.
pub fn table(input: &[u8]) {
    let solver = Solver::new(&"kepler".parse().expect("it is a preset"));
    let date = "2026-12-26".parse().expect("it is a date");
    for table in [Table::new(&solver), Table::anomalies(), Table::at_date(date)] {
        let Some((csv, summary)) = solved(&table, Format::Csv, input) else { continue };
        let count = (summary.solved + summary.failed) as usize;
        let rows: Result<Vec<_>, _> = csv::Reader::from_reader(&*csv).byte_records().collect();
        assert_eq!(rows.expect("the rows are of one length").len(), count);

        let (json, same) = solved(&table, Format::Json, input).expect("it was read as CSV");
        let rows: Vec<serde_json::Value> = serde_json::from_slice(&json).expect("it is JSON");
        assert_eq!((rows.len(), same), (count, summary));
    }
}
