//! A table whose inputs are all given by the numbers of their columns, and which may have no header.
//!
//! The data begins where those columns hold numbers. A line just above it, as wide and with no
//! number in those columns, is the header.

use std::io::Read;

use csv::ByteRecord;
use itertools::Itertools;

use super::error::TableError;
use super::fields::{DELIMITERS, SPACES, cells_of, read_title};
use super::lines::{Line, Lines, Titles};
use super::number::{Numbers, text};

/// An input's name, and the index of its column.
pub(super) type Place<'a> = (&'a str, usize);

/// The delimiter and the labels of the table, of which `lines` are left at the first row.
pub(super) fn open(
    places: &[Place],
    lines: &mut Lines<impl Read>,
) -> Result<(u8, ByteRecord), TableError> {
    let (mut above, mut line) = (Vec::<Line>::new(), Line::default());
    let mut titles = Titles::default();
    while titles.have_room() && read_title(lines, &mut line)? {
        if line.is_comment() || line.text.trim_ascii().is_empty() {
            continue;
        }
        titles.count(&line, false);
        above.push(line.clone());
        for delimiter in DELIMITERS {
            let cells = cells_of(&line.text, delimiter);
            if are_labels(places, &cells, delimiter) {
                return Ok((delimiter, cells));
            }
        }
        if let Some(delimiter) = delimiter_of(places, &line)? {
            let (labels, first_row) = labels(places, &above, delimiter);
            lines.put_back(above.drain(first_row..));
            return Ok((delimiter, labels));
        }
    }
    let numbers = places.iter().map(|(_, index)| index + 1).join(" and ");
    let last = above.last().map(|line| {
        let cells = DELIMITERS.map(|delimiter| cells_of(&line.text, delimiter).len());
        format!(" (line {} has {} columns)", line.number, cells.into_iter().max().unwrap_or(0))
    });
    Err(TableError::Header(format!(
        "no line has a number in column {numbers}{}; columns are counted from 1",
        last.unwrap_or_default()
    )))
}

/// Whether `cells` have every column's number as a label, and are no data: a header such as `0,1,2`.
fn are_labels(places: &[Place], cells: &ByteRecord, delimiter: u8) -> bool {
    let numbers = cells.iter().filter(|cell| !cell.is_empty());
    let numbers = numbers.map(|cell| text(cell).parse::<usize>().ok()).collect_vec();
    let counts = |first| numbers.iter().copied().eq((first..first + numbers.len()).map(Some));
    places.iter().all(|(_, index)| numbers.contains(&Some(index + 1)))
        && (numbers.len() > 1 && counts(0)
            || numbers.len() > 2 && counts(1)
            || delimiter != SPACES
                && cells.len() > 1
                && values(places, cells, delimiter).contains(&None))
}

/// The values in the inputs' columns, where there are any.
fn values(places: &[Place], cells: &ByteRecord, delimiter: u8) -> Vec<Option<f64>> {
    let numbers = Numbers::new(delimiter);
    let value = |index| Some(numbers.read(cells.get(index)?).ok()?.0.value);
    places.iter().map(|&(_, index)| value(index)).collect()
}

/// The delimiter at which `line` has a number for every input, if there is one.
fn delimiter_of(places: &[Place], line: &Line) -> Result<Option<u8>, TableError> {
    let reading = |delimiter: u8| {
        let cells = cells_of(&line.text, delimiter);
        let found: Vec<_> = values(places, &cells, delimiter).into_iter().collect::<Option<_>>()?;
        let is_padding = delimiter == SPACES && cells.iter().any(|cell| cell.ends_with(b","));
        (!is_padding).then_some((delimiter, found, cells.len()))
    };
    let (split, whole): (Vec<_>, Vec<_>) =
        DELIMITERS.into_iter().filter_map(reading).partition(|&(.., width)| width > 1);
    match (&split[..], &whole[..]) {
        // A comma may be the separator or a decimal mark.
        ([(b',', one, _), (_, other, _), ..], _) | ([(b',', one, _)], [(_, other, _), ..])
            if one != other =>
        {
            Err(TableError::Header(format!(
                "line {}: its commas could be separators or decimal marks; begin the table with a header",
                line.number
            )))
        }
        _ => Ok(split.iter().chain(&whole).next().map(|&(delimiter, ..)| delimiter)),
    }
}

/// The labels of a table that has a row of data last in `above`, and where its rows begin there.
fn labels(places: &[Place], above: &[Line], delimiter: u8) -> (ByteRecord, usize) {
    let rows = above.iter().map(|line| cells_of(&line.text, delimiter)).collect_vec();
    let width = rows.last().map_or(0, ByteRecord::len);
    let is_rule = |row: &ByteRecord| row.as_slice().iter().all(|byte| b"-=*".contains(byte));
    // A spreadsheet pads a title to the table's width.
    let is_filled = |row: &ByteRecord| places.iter().any(|&(_, index)| !row[index].is_empty());
    let belongs = |row: &&ByteRecord| row.len() == width && is_filled(row) || is_rule(row);
    let top = rows.len() - rows.iter().rev().take_while(belongs).count();
    let top = top + rows[top..].iter().take_while(|row| is_rule(row)).count();
    if values(places, &rows[top], delimiter).iter().all(Option::is_none) {
        return (rows[top].clone(), top + 1);
    }
    let label = |column| match places.iter().find(|&&(_, index)| index == column) {
        Some((name, _)) => (*name).to_owned(),
        None => format!("column{}", column + 1),
    };
    ((0..width).map(label).collect(), top)
}
