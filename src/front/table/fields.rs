//! Splits a line into cells.
//!
//! A CSV library's reader would let one stray quotation mark swallow the rest of the file, and would
//! not see a quoted cell after a space. Here a stray mark costs its own row only.

use std::io::Read;

use csv::ByteRecord;

use super::error::TableError;
use super::lines::{COMMENT_MARKS, Line, Lines};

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
    let other = if delimiter == SPACES { b'\t' } else { delimiter };
    let ends_cell = |byte: &u8| *byte == delimiter || *byte == other;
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
        let mut end = cell_end(rest);
        match quoted {
            Some(Some((cell, after))) if after[..cell_end(after)].trim_ascii().is_empty() => {
                cells.push_field(&cell);
                (rest, end) = (after, cell_end(after));
            }
            _ => {
                cells.push_field(rest[..end].trim_ascii());
                if let (Some(closed), Quotes::Balanced) = (quoted, quotes) {
                    quotes = if closed.is_some() { Quotes::Stray } else { Quotes::Open };
                }
            }
        }
        match rest.get(end + 1..) {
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

/// Adds `cell` to a line, in quotation marks if it would otherwise be split or taken for a comment.
pub(super) fn push_cell(line: &mut Vec<u8>, cell: &[u8], delimiter: u8, is_first: bool) {
    debug_assert!(delimiter <= b',');
    let is_special = |byte: &u8| *byte == delimiter || matches!(byte, b'"' | b'#' | b'\r' | b'\n');
    let is_marked = |mark: &&str| cell.trim_ascii_start().starts_with(mark.as_bytes());
    if !is_first {
        line.push(delimiter);
    }
    // Digits and letters come after every special byte, so one comparison clears most of them.
    if !(cell.iter().any(|byte| *byte <= b',' && is_special(byte))
        || is_first && COMMENT_MARKS.iter().any(is_marked))
    {
        return line.extend_from_slice(cell);
    }
    line.push(b'"');
    for &byte in cell {
        line.extend(std::iter::repeat_n(byte, if byte == b'"' { 2 } else { 1 }));
    }
    line.push(b'"');
}

/// The line that splits at commas into `cells`.
pub(super) fn join(cells: &[impl AsRef<[u8]>]) -> Vec<u8> {
    let mut line = Vec::new();
    for (place, cell) in cells.iter().enumerate() {
        push_cell(&mut line, cell.as_ref(), b',', place == 0);
    }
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

/// Splits the row that begins at `line`, reading on into it while a quoted cell is open. If that is
/// never closed, the row is the first line alone, and has a fault.
pub(super) fn read_row(
    lines: &mut Lines<impl Read>,
    line: &mut Line,
    delimiter: u8,
    cells: &mut ByteRecord,
) -> Result<(), TableError> {
    // On one line, text such as `"Oumuamua" (2017)` is an ordinary cell.
    if split(&line.text, delimiter, cells) != Quotes::Open {
        return Ok(());
    }
    let (mut joined, mut taken, mut next) = (line.text.clone(), Vec::new(), Line::default());
    while taken.len() < MOST_LINES_IN_A_ROW
        && joined.len() < MOST_BYTES_IN_A_ROW
        && lines.read(&mut next)?
    {
        joined.push(b'\n');
        joined.extend_from_slice(&next.text);
        taken.push(next.clone());
        if !next.text.contains(&b'"') {
            continue;
        }
        match split(&joined, delimiter, cells) {
            Quotes::Balanced => {
                line.text = joined;
                return Ok(());
            }
            Quotes::Stray => break,
            Quotes::Open => {}
        }
    }
    lines.put_back(taken.into_iter());
    split(&line.text, delimiter, cells);
    line.fault = Some("a quotation mark is never closed; close it or remove it".to_owned());
    Ok(())
}

/// Reads the next line where the delimiter is not yet known. A quoted cell that is open at any
/// delimiter, and closes, takes its further lines.
pub(super) fn read_title(
    lines: &mut Lines<impl Read>,
    line: &mut Line,
) -> Result<bool, TableError> {
    let more = lines.read(line)?;
    if more && line.text.contains(&b'"') && !line.is_comment() {
        for delimiter in DELIMITERS.into_iter().filter(|&delimiter| delimiter != SPACES) {
            read_row(lines, line, delimiter, &mut ByteRecord::new())?;
        }
        line.fault = None;
    }
    Ok(more)
}
