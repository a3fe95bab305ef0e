//! The output of JPL Horizons: a table between the lines `$$SOE` and `$$EOE`, with notes around it.
//!
//! With the CSV option, its header stands above the first mark. Without, each record is a line for
//! the date and a few lines such as `EC= 7.857E-02 QR= 2.549E+00`.

use std::collections::VecDeque;

use itertools::{Itertools, chain};

use super::named::{Named, Pairs, Records};
use super::{Found, Outline};
use crate::table::lines::{Layout, Line};
use crate::table::number::text;

const DATE_LABELS: [&str; 2] = ["JDTDB", "Calendar Date (TDB)"];
/// The units that differ from au and days under `KM-D`, and those that also do under `KM-S`.
const IN_KILOMETRES: [(&str, &str); 3] = [("QR", "km"), ("A", "km"), ("AD", "km")];
const IN_SECONDS: [(&str, &str); 2] = [("N", "deg/s"), ("PR", "s")];

struct Horizons {
    /// The header of a table in CSV, until it is written.
    header: Option<Line>,
    is_inside: bool,
    /// The reader of records that are made of `label= value`.
    named: Option<Named>,
}

fn is_mark(line: &Line, mark: &str) -> bool {
    let text = line.text.trim_ascii_start();
    text.strip_prefix(b"\"").unwrap_or(text).starts_with(mark.as_bytes())
}

/// The two cells of a line such as `2459740.5 = A.D. 2022-Jun-10 00:00:00.0000 TDB`.
fn date(text: &str) -> Option<[&str; 2]> {
    let (day, calendar) = text.split_once('=')?;
    day.trim().parse::<f64>().is_ok().then(|| [day.trim(), calendar.trim()])
}

/// The labels and values of a line. One that has anything else leaves its cells empty.
fn split(line: &[u8]) -> Pairs {
    let text = text(line);
    let words = text.split(|c: char| c == '=' || c.is_whitespace()).filter(|word| !word.is_empty());
    let words = words.collect_vec();
    let pairs = match date(&text) {
        Some(date) => DATE_LABELS.into_iter().zip(date).collect(),
        None if words.len() == 2 * text.matches('=').count() => {
            words.into_iter().tuples().collect()
        }
        None => Vec::new(),
    };
    Ok(pairs.into_iter().map(|(label, value)| (label.to_owned(), value.to_owned())).collect())
}

pub(super) fn recognise(opening: &[Line]) -> Option<Found> {
    let (notes, rest) = opening.split_at(opening.iter().position(|line| is_mark(line, "$$SOE"))?);
    let rows = &rest[1..rest.iter().position(|line| is_mark(line, "$$EOE")).unwrap_or(rest.len())];
    let first = rows.iter().map(|line| text(&line.text)).find(|text| !text.is_empty());
    let is_named = first.is_some_and(|text| date(&text).is_some());
    let (named, outline) =
        is_named.then(|| Named::new(rows, Records::FromFirstName, split)).flatten().unzip();
    let has_letters = |line: &&Line| line.text.iter().any(u8::is_ascii_alphabetic);
    let header = notes.iter().rfind(has_letters).filter(|_| !is_named).cloned();

    let says = |units| {
        let mut texts = notes.iter().map(|line| text(&line.text));
        texts.any(|text| text.contains("Output units") && text.contains(units))
    };
    let (in_kilometres, in_seconds) = (says("KM-"), says("KM-S"));
    let units = chain(
        IN_KILOMETRES.into_iter().filter(|_| in_kilometres),
        IN_SECONDS.into_iter().filter(|_| in_seconds),
    );
    let outline = Outline::with_units(outline.unwrap_or_default(), units);
    Some((Box::new(Horizons { header, is_inside: false, named }), outline))
}

impl Layout for Horizons {
    fn take(&mut self, line: Line, table: &mut VecDeque<Line>) {
        table.extend(self.header.take());
        if is_mark(&line, "$$SOE") || is_mark(&line, "$$EOE") {
            self.finish(table);
            self.is_inside = is_mark(&line, "$$SOE");
        } else if self.is_inside {
            match &mut self.named {
                Some(named) => named.take(line, table),
                None => table.push_back(line),
            }
        }
    }

    fn finish(&mut self, table: &mut VecDeque<Line>) {
        self.named.iter_mut().for_each(|named| named.finish(table));
    }
}
