//! Splits a line into cells.
//!
//! A CSV library's reader would let one stray quotation mark swallow the rest of the file, and would
//! not see a quoted cell after a space. Here a stray mark costs its own row only.

use std::io::Read;

use csv::ByteRecord;

use super::error::TableError;
use super::lines::{Line, Lines};

/// How far a quoted cell may run before its opening mark is taken for a stray one.
const MOST_LINES_IN_A_ROW: usize = 64;
const MOST_BYTES_IN_A_ROW: usize = 1 << 20;

/// As a delimiter, this stands for any run of spaces and tabs.
pub(super) const SPACES: u8 = b' ';

/// In the order tried. The semicolon is first, so that a table of one column may have decimal commas.
pub(super) const DELIMITERS: [u8; 4] = [b';', b'\t', b',', SPACES];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quotes {
    Balanced,
    /// The text ends inside a quoted cell.
    Open,
    /// A quoted cell has more text after its closing mark.
    Stray,
}

/// Splits `text` into `cells`, without the spaces around each.
pub(super) fn split(text: &[u8], delimiter: u8, cells: &mut ByteRecord) -> Quotes {
    let ends_cell = |byte: &u8| *byte == delimiter || delimiter == SPACES && *byte == b'\t';
    let skip_padding = |text: &'_ [u8]| {
        text.iter()
            .take_while(|byte| {
                matches!(byte, b' ' | b'\t') && (delimiter == SPACES || **byte != delimiter)
            })
            .count()
    };
    let mut rest = if delimiter == SPACES { text.trim_ascii() } else { text };
    let mut quotes = Quotes::Balanced;
    cells.clear();
    loop {
        rest = &rest[skip_padding(rest)..];
        let quoted = rest.strip_prefix(b"\"").map(unquote);
        let cell_end = |text: &[u8]| text.iter().position(ends_cell).unwrap_or(text.len());
        match quoted {
            Some(Some((cell, after))) if after[..cell_end(after)].trim_ascii().is_empty() => {
                cells.push_field(&cell);
                rest = after;
            }
            _ => {
                cells.push_field(rest[..cell_end(rest)].trim_ascii());
                if let (Some(closed), Quotes::Balanced) = (quoted, quotes) {
                    quotes = if closed.is_some() { Quotes::Stray } else { Quotes::Open };
                }
            }
        }
        match rest.get(cell_end(rest) + 1..) {
            Some(next) => rest = next,
            None => return quotes,
        }
    }
}

pub(super) fn cells_of(text: &[u8], delimiter: u8) -> ByteRecord {
    let mut cells = ByteRecord::new();
    split(text, delimiter, &mut cells);
    cells
}

/// The line that splits at commas into `cells`.
pub(super) fn join(cells: &[impl AsRef<[u8]>]) -> Vec<u8> {
    let mut line = Vec::new();
    for cell in cells.iter().map(AsRef::as_ref) {
        if cell.iter().any(|byte| matches!(byte, b',' | b'"')) {
            let parts: Vec<_> = cell.split(|&byte| byte == b'"').collect();
            line.extend([b"\"", &parts.join(&b"\"\""[..])[..], b"\""].concat());
        } else {
            line.extend(cell);
        }
        line.push(b',');
    }
    line.pop();
    line
}

/// The cell up to its closing mark, and what follows that.
fn unquote(mut text: &[u8]) -> Option<(Vec<u8>, &[u8])> {
    let mut cell = Vec::new();
    loop {
        let mark = text.iter().position(|&byte| byte == b'"')?;
        cell.extend_from_slice(&text[..mark]);
        match text[mark + 1..].strip_prefix(b"\"") {
            Some(rest) => text = rest,
            None => return Some((cell, &text[mark + 1..])),
        }
        cell.push(b'"');
    }
}

/// Splits the row that begins at `first`, reading on while a quoted cell is open. Returns false if
/// it is never closed; the row is then that line alone.
pub(super) fn read_row(
    lines: &mut Lines<impl Read>,
    first: &Line,
    delimiter: u8,
    cells: &mut ByteRecord,
) -> Result<bool, TableError> {
    // On one line, text such as `"Oumuamua" (2017)` is an ordinary cell.
    if split(&first.text, delimiter, cells) != Quotes::Open {
        return Ok(true);
    }
    let (mut joined, mut taken, mut line) = (first.text.clone(), Vec::new(), Line::default());
    while taken.len() < MOST_LINES_IN_A_ROW
        && joined.len() < MOST_BYTES_IN_A_ROW
        && lines.read(&mut line)?
    {
        joined.push(b'\n');
        joined.extend_from_slice(&line.text);
        taken.push(line.clone());
        match split(&joined, delimiter, cells) {
            Quotes::Balanced => return Ok(true),
            Quotes::Stray => break,
            Quotes::Open => {}
        }
    }
    lines.put_back(taken.into_iter());
    split(&first.text, delimiter, cells);
    Ok(false)
}
