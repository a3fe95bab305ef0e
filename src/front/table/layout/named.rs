//! The reader of named fields.
//!
//! The columns are the names that the file's opening has. A value is placed by its name, so one that
//! is missing leaves its own cell empty, and moves no other.

use std::collections::{HashMap, VecDeque};

use itertools::Itertools;

use super::Outline;
use crate::base::suggest::excerpt;
use crate::table::fields::join;
use crate::table::lines::{Layout, Line};

/// Far more than a record has.
const MOST_LABELS: usize = 4096;

/// The names and values on a line, or why it is damaged.
pub(super) type Pairs = Result<Vec<(String, String)>, String>;

/// Splits a line of one format.
type Split = Box<dyn Fn(&[u8]) -> Pairs>;

/// Where one record ends and the next begins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Records {
    OneALine,
    /// Each begins with the file's first name.
    FromFirstName,
}

struct Record {
    number: u64,
    cells: Vec<Option<String>>,
    fault: Option<String>,
}

pub(super) struct Named {
    split: Split,
    records: Records,
    places: HashMap<String, usize>,
    record: Option<Record>,
}

impl Named {
    /// For the records that `opening` begins, if it has any field.
    pub fn new(
        opening: &[Line],
        records: Records,
        split: impl Fn(&[u8]) -> Pairs + 'static,
    ) -> Option<(Self, Outline)> {
        let pairs = opening.iter().filter_map(|line| split(&line.text).ok()).flatten();
        let labels = pairs.map(|(label, _)| label).unique().take(MOST_LABELS).collect_vec();
        let outline = Outline::new(opening.first()?.number, &labels);
        let places: HashMap<_, _> = labels.into_iter().zip(0..).collect();
        (!places.is_empty())
            .then_some((Self { split: Box::new(split), records, places, record: None }, outline))
    }

    fn record(&mut self, number: u64) -> &mut Record {
        let cells = || vec![None; self.places.len()];
        self.record.get_or_insert_with(|| Record { number, cells: cells(), fault: None })
    }
}

impl Layout for Named {
    fn take(&mut self, line: Line, table: &mut VecDeque<Line>) {
        let pairs = (self.split)(&line.text).unwrap_or_else(|fault| {
            self.record(line.number).fault.get_or_insert(fault);
            Vec::new()
        });
        for (label, value) in pairs {
            let Some(&place) = self.places.get(&label) else { continue };
            let is_repeated = self.record.as_ref().is_some_and(|own| own.cells[place].is_some());
            if self.records == Records::FromFirstName && (place == 0 || is_repeated) {
                self.finish(table);
            }
            let is_first_name = self.records == Records::FromFirstName && place == 0;
            let record = self.record(line.number);
            record.cells[place] = Some(value);
            if is_repeated && !is_first_name {
                let label = excerpt(&label);
                record.fault = Some(format!(
                    "`{label}` stands twice in one record, or the next one lacks its first line; mend the file"
                ));
            }
        }
        if self.records == Records::OneALine {
            self.record(line.number);
            self.finish(table);
        }
    }

    fn finish(&mut self, table: &mut VecDeque<Line>) {
        table.extend(self.record.take().map(|Record { number, cells, fault }| {
            let cells = cells.into_iter().map(Option::unwrap_or_default).collect_vec();
            Line { number, text: join(&cells), fault }
        }));
    }
}
