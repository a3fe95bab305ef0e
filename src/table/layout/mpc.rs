//! The Minor Planet Center's MPCORB.DAT and its extracts: one orbit a line, in fixed columns.
//!
//! A cell may be blank or hold spaces, so lines are cut by position. Every byte falls in some cell.

use std::collections::VecDeque;

use itertools::Itertools;

use crate::table::fields::join;
use crate::table::lines::{Layout, Line};

/// Each column's label, and the byte at which it begins.
const COLUMNS: [(&str, usize); 22] = [
    ("Des'n", 0),
    ("H", 7),
    ("G", 13),
    ("Epoch", 19),
    ("M", 25),
    ("Peri.", 35),
    ("Node", 46),
    ("Incl.", 57),
    ("e", 68),
    ("n", 79),
    ("a", 91),
    ("U", 104),
    ("Reference", 106),
    ("#Obs", 116),
    ("#Opp", 122),
    ("Arc", 126),
    ("rms", 136),
    ("Perts", 141),
    ("Computer", 149),
    ("Flags", 160),
    ("Name", 165),
    ("Last obs", 194),
];
/// The place of the epoch among the columns, and the number of them up to the last element.
const EPOCH: usize = 3;
const ELEMENTS: usize = 11;
/// The bytes that hold the decimal points of M, the three other angles and e.
const POINTS: [usize; 5] = [29, 40, 51, 62, 71];

struct Mpc {
    /// The number of the line at which the table begins.
    start: u64,
}

/// Whether `cell` is a packed date, such as `K118R`.
fn is_epoch(cell: &[u8]) -> bool {
    matches!(cell, [b'A'..=b'Z', b'0'..=b'9', b'0'..=b'9', b'1'..=b'9' | b'A'..=b'C', _])
}

/// The cells of a line whose columns are in their places.
fn aligned(text: &[u8]) -> Option<Vec<&[u8]>> {
    let is_blank = |&(_, start): &(&str, usize)| text.get(start) == Some(&b' ');
    let fits = POINTS.iter().all(|&at| text.get(at) == Some(&b'.'))
        && COLUMNS[EPOCH..ELEMENTS].iter().all(is_blank);
    let starts = COLUMNS.iter().map(|&(_, start)| start.min(text.len())).chain([text.len()]);
    let cells = fits.then(|| starts.tuple_windows().map(|(a, b)| text[a..b].trim_ascii()));
    cells.map(Vec::from_iter).filter(|cells| is_epoch(cells[EPOCH]))
}

/// The cells of a line that has lost its alignment. All after the elements is kept as the name.
fn spaced(text: &[u8]) -> Option<Vec<&[u8]>> {
    let (mut cells, mut rest) = (Vec::new(), text.trim_ascii());
    for _ in 0..ELEMENTS {
        let end = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len());
        cells.push(&rest[..end]);
        rest = rest[end..].trim_ascii_start();
    }
    cells.resize(COLUMNS.len() - 2, b"");
    cells.extend([rest, b""]);
    Some(cells).filter(|cells| is_epoch(cells[EPOCH]))
}

pub(super) fn recognise(opening: &[Line]) -> Option<Box<dyn Layout>> {
    let is_header = |line: &&Line| {
        let words = line.text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let labels = COLUMNS[..ELEMENTS].iter().map(|(label, _)| label.as_bytes());
        words.take(ELEMENTS).eq(labels)
    };
    let is_orbit = |line: &&Line| line.text.len() >= 160 && aligned(&line.text).is_some();
    let first = opening.iter().find(is_header).or_else(|| opening.iter().find(is_orbit))?;
    Some(Box::new(Mpc { start: first.number }))
}

impl Layout for Mpc {
    fn take(&mut self, line: Line, table: &mut VecDeque<Line>) {
        let (number, text) = (line.number, &line.text);
        if number == self.start {
            table.push_back(Line { number, text: join(&COLUMNS.map(|(label, _)| label)) });
        }
        let is_rule = text.trim_ascii().iter().all(|&byte| byte == b'-');
        if number < self.start || is_rule || text.trim_ascii_start().starts_with(b"Des'n") {
            return;
        }
        // A line that is no orbit is one cell, and so a row that fails.
        let cells = aligned(text).or_else(|| spaced(text)).unwrap_or_else(|| vec![text]);
        table.push_back(if line.is_comment() {
            line.clone()
        } else {
            Line { number, text: join(&cells) }
        });
    }
}
