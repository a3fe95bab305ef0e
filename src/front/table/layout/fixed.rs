//! The reader of fixed columns.
//!
//! A cell may be blank or hold spaces, so lines are cut by position. What lies between two columns
//! must be blank, and a decimal point must be where the layout has it. A line that does not line up
//! in this way is a row that fails.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::Range;

use itertools::Itertools;

use super::{Found, Outline};
use crate::base::suggest::excerpt;
use crate::table::fields::join;
use crate::table::lines::{Layout, Line};

pub(super) type Cells<'t> = Vec<Cow<'t, [u8]>>;

/// What a column holds.
#[derive(Clone, Debug)]
pub(super) enum Form {
    /// Anything, set anywhere in its width.
    Text,
    /// A value that reaches its right edge, so that a line which ends inside it is cut short.
    Flush,
    /// The same, with a decimal point in this column, counted from 1.
    Point(usize),
    /// The same, in a spelling of its own, which the function makes plain.
    Spelled(fn(&str) -> Option<String>),
    /// Text, of which this one stands for an empty cell.
    Null(Vec<u8>),
}

#[derive(Clone, Debug)]
pub(super) struct Field {
    pub label: Cow<'static, [u8]>,
    pub span: Range<usize>,
    pub form: Form,
}

impl Field {
    /// The columns `first` to `last`, counted from 1 as publishers do.
    pub const fn at(label: &'static str, first: usize, last: usize, form: Form) -> Self {
        Self { label: Cow::Borrowed(label.as_bytes()), span: first - 1..last, form }
    }

    fn misfit(&self, what: &str) -> String {
        format!(
            "the row does not line up with the file's columns: `{}`, in columns {} to {}, {what}; mend the line, or save the file again as it was published",
            excerpt(&String::from_utf8_lossy(&self.label)),
            self.span.start + 1,
            self.span.end
        )
    }
}

/// The cells of `text`, or why it has none. The last field takes the rest of the line.
pub(super) fn cut<'t>(fields: &[Field], text: &'t [u8]) -> Result<Cells<'t>, String> {
    let by_bytes = || cut_at(fields, text, text.len(), |column| column);
    match str::from_utf8(text) {
        // Some programs count a letter such as é as one column, and some count its bytes.
        Ok(letters) if !letters.is_ascii() => {
            let starts = letters.char_indices().map(|(at, _)| at).collect_vec();
            let start = |column| starts.get(column).copied().unwrap_or(text.len());
            cut_at(fields, text, starts.len(), start).or_else(|fault| by_bytes().or(Err(fault)))
        }
        _ => by_bytes(),
    }
}

fn cut_at<'t>(
    fields: &[Field],
    text: &'t [u8],
    length: usize,
    byte: impl Fn(usize) -> usize,
) -> Result<Cells<'t>, String> {
    let part = |span: Range<usize>| &text[byte(span.start.min(length))..byte(span.end.min(length))];
    let mut end = 0;
    let cell = |(place, field): (usize, &Field)| {
        if part(end..field.span.start).iter().any(|&byte| byte != b' ') {
            return Err(field.misfit("has no blank before it"));
        }
        end = if place + 1 == fields.len() { usize::MAX } else { field.span.end };
        let cell = part(field.span.start..end).trim_ascii();
        match &field.form {
            Form::Null(null) if cell == null => Ok(Cow::default()),
            Form::Text | Form::Null(_) => Ok(cell.into()),
            _ if length < field.span.end && !cell.is_empty() => Err(field.misfit("is cut short")),
            Form::Point(at) if part(at - 1..*at) != b"." => {
                Err(field.misfit(&format!("has no decimal point in column {at}")))
            }
            Form::Flush | Form::Point(_) => Ok(cell.into()),
            Form::Spelled(plain) => str::from_utf8(part(field.span.clone()))
                .ok()
                .and_then(plain)
                .map(|plain| plain.into_bytes().into())
                .ok_or_else(|| field.misfit("is not in its form")),
        }
    };
    fields.iter().enumerate().map(cell).collect()
}

/// The row with these cells, or else the one that fails, with all its text in the first.
pub(super) fn row(line: &Line, cells: Result<Cells, String>) -> Line {
    match cells {
        Ok(cells) => Line::new(line.number, join(&cells)),
        Err(fault) => Line::failed(line.number, join(&[line.text.trim_ascii()]), fault),
    }
}

/// A file with one row a line.
pub(super) struct Fixed {
    pub fields: Vec<Field>,
    /// The number of the first line that may be a row.
    pub start: u64,
    /// Whether a line after that is part of a header, a rule or the like.
    pub is_furniture: fn(&[u8]) -> bool,
    /// The cells of a line that has lost its alignment, where its content leaves no doubt of them.
    pub rescue: fn(&[u8]) -> Option<Cells<'_>>,
}

impl Fixed {
    pub fn new(fields: Vec<Field>, start: u64) -> Self {
        Self { fields, start, is_furniture: is_rule, rescue: |_| None }
    }

    /// With its header at line `number`.
    pub fn found(self, number: u64) -> Found {
        let outline = Outline::new(number, &self.fields.iter().map(|own| &own.label).collect_vec());
        (Box::new(self), outline)
    }
}

/// Whether `text` is blank, or a line drawn across the table.
pub(super) fn is_rule(text: &[u8]) -> bool {
    text.iter().all(|byte| b"-= \t".contains(byte))
}

impl Layout for Fixed {
    fn take(&mut self, line: Line, table: &mut VecDeque<Line>) {
        if line.number < self.start || (self.is_furniture)(&line.text) {
            return;
        }
        let cells = cut(&self.fields, &line.text);
        let cells = cells.or_else(|fault| (self.rescue)(&line.text).ok_or(fault));
        let mut row = row(&line, cells);
        if line.is_comment() {
            // It stays a comment, and is warned of if it could be a row.
            row = Line::new(line.number, [b"#", &row.text[..]].concat());
        }
        table.push_back(row);
    }
}
