//! The output of JPL Horizons: a table between the lines `$$SOE` and `$$EOE`, with notes around it.
//!
//! With the CSV option, its header stands above the first mark. Without, each record is a line for
//! the date and a few lines such as `EC= 7.857E-02 QR= 2.549E+00`.

use std::collections::VecDeque;

use itertools::Itertools;

use crate::table::fields::join;
use crate::table::lines::{Layout, Line};

const DATE_LABELS: [&str; 2] = ["JDTDB", "Calendar Date (TDB)"];
/// Far more than a record has.
const MOST_LABELS: usize = 256;

struct Horizons {
    /// The header, until it is written.
    header: Option<Line>,
    is_inside: bool,
    /// The labels, if records are made of `label= value`.
    labels: Option<Vec<String>>,
    /// The line at which the record so far began, and its cells.
    record: Option<(u64, Vec<String>)>,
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

/// The labels and values of a line, unless it has anything else.
fn pairs(text: &str) -> Option<Vec<(&str, &str)>> {
    let words = text.split(|c: char| c == '=' || c.is_whitespace()).filter(|word| !word.is_empty());
    let words = words.collect_vec();
    (words.len() == 2 * text.matches('=').count()).then(|| words.into_iter().tuples().collect())
}

pub(super) fn recognise(opening: &[Line]) -> Option<Box<dyn Layout>> {
    let start = opening.iter().position(|line| is_mark(line, "$$SOE"))?;
    let rows = opening[start + 1..].iter().take_while(|line| !is_mark(line, "$$EOE"));
    let texts = rows.map(|line| String::from_utf8_lossy(&line.text)).collect_vec();
    let mut texts = texts.iter().filter(|text| !text.trim().is_empty());
    let labels = texts.next().and_then(|text| date(text)).map(|_| {
        let fields = texts.filter(|text| date(text).is_none()).filter_map(|text| pairs(text));
        let own = fields.flatten().map(|(label, _)| label);
        DATE_LABELS
            .into_iter()
            .chain(own.unique().take(MOST_LABELS))
            .map(str::to_owned)
            .collect_vec()
    });
    let header = match &labels {
        Some(labels) => Some(Line { number: opening[start].number, text: join(labels) }),
        None => opening[..start]
            .iter()
            .rfind(|line| line.text.iter().any(u8::is_ascii_alphabetic))
            .cloned(),
    };
    Some(Box::new(Horizons { header, is_inside: false, labels, record: None }))
}

impl Layout for Horizons {
    fn take(&mut self, line: Line, table: &mut VecDeque<Line>) {
        table.extend(self.header.take());
        if is_mark(&line, "$$SOE") || is_mark(&line, "$$EOE") {
            self.finish(table);
            self.is_inside = is_mark(&line, "$$SOE");
        } else if self.is_inside && self.labels.is_none() {
            table.push_back(line);
        } else if self.is_inside {
            self.take_fields(&line, table);
        }
    }

    fn finish(&mut self, table: &mut VecDeque<Line>) {
        table.extend(self.record.take().map(|(number, cells)| Line { number, text: join(&cells) }));
    }
}

impl Horizons {
    /// A field is placed by its label, so a damaged line leaves its own cells empty.
    fn take_fields(&mut self, line: &Line, table: &mut VecDeque<Line>) {
        let text = String::from_utf8_lossy(&line.text);
        let fields = match date(&text) {
            Some(date) => DATE_LABELS.into_iter().zip(date).collect(),
            None => pairs(&text).unwrap_or_default(),
        };
        for (label, value) in fields {
            let labels = self.labels.as_deref().unwrap_or_default();
            let (place, width) = (labels.iter().position(|own| own == label), labels.len());
            let Some(place) = place else { continue };
            if self.record.as_ref().is_some_and(|(_, cells)| place == 0 || !cells[place].is_empty())
            {
                self.finish(table);
            }
            let empty = || (line.number, vec![String::new(); width]);
            self.record.get_or_insert_with(empty).1[place] = value.to_owned();
        }
    }
}
