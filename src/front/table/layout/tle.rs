//! Two-line element sets, with or without a line for the name. They get the labels of an OMM.

use std::borrow::Cow;
use std::collections::VecDeque;

use super::fixed::Form::{Point, Spelled, Text};
use super::fixed::{Cells, Field, cut, is_rule, row};
use super::{Found, Outline};
use crate::table::lines::{Layout, Line};

const LENGTH: usize = 69;
/// A longer line is a damaged line of elements, and no name.
const LONGEST_NAME: usize = 50;

/// In both lines the first and the last field are no cells.
static FIRST: [Field; 11] = [
    Field::at("line", 1, 1, Text),
    Field::at("NORAD_CAT_ID", 3, 7, Text),
    Field::at("CLASSIFICATION_TYPE", 8, 8, Text),
    Field::at("OBJECT_ID", 10, 17, Text),
    Field::at("EPOCH", 19, 32, Spelled(epoch)),
    Field::at("MEAN_MOTION_DOT", 34, 43, Text),
    Field::at("MEAN_MOTION_DDOT", 45, 52, Spelled(exponential)),
    Field::at("BSTAR", 54, 61, Spelled(exponential)),
    Field::at("EPHEMERIS_TYPE", 63, 63, Text),
    Field::at("ELEMENT_SET_NO", 65, 68, Text),
    Field::at("checksum", 69, 69, Text),
];
static SECOND: [Field; 10] = [
    Field::at("line", 1, 1, Text),
    Field::at("NORAD_CAT_ID", 3, 7, Text),
    Field::at("INCLINATION", 9, 16, Point(12)),
    Field::at("RA_OF_ASC_NODE", 18, 25, Point(21)),
    Field::at("ECCENTRICITY", 27, 33, Spelled(fraction)),
    Field::at("ARG_OF_PERICENTER", 35, 42, Point(38)),
    Field::at("MEAN_ANOMALY", 44, 51, Point(47)),
    Field::at("MEAN_MOTION", 53, 63, Point(55)),
    Field::at("REV_AT_EPOCH", 64, 68, Text),
    Field::at("checksum", 69, 69, Text),
];

/// The name, the second line and the first. So each element's column has its word's place in line 2.
fn in_order<T: Clone>(name: T, first: &[T], second: &[T]) -> Vec<T> {
    [&[name], &second[1..second.len() - 1], &first[2..first.len() - 1]].concat()
}

/// Digits after a decimal point that is not written.
fn fraction(text: &str) -> Option<String> {
    let digits = text.trim_start();
    let is_plain = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_plain.then(|| format!("0.{}", text.replace(' ', "0")))
}

/// `-11606-4` is -0.11606e-4. Any other spelling is kept, since nothing is computed from these.
fn exponential(text: &str) -> Option<String> {
    let plain = || {
        let sign = if text.starts_with('-') { "-" } else { "" };
        let exponent: i8 = text.get(6..)?.trim_start().parse().ok()?;
        Some(format!("{sign}{}e{exponent}", fraction(text.get(1..6)?)?))
    };
    plain().or_else(|| Some(text.trim().to_owned()))
}

/// The year's last two digits and the day of the year, as a date with a day of the year.
fn epoch(text: &str) -> Option<String> {
    let (year, day) = text.split_at_checked(2).filter(|_| text.get(5..6) == Some("."))?;
    // The first satellite was launched in 1957.
    let year = 1957 + (year.trim_start().parse::<u16>().ok()? + 43) % 100;
    Some(format!("{year}-{}", day.replace(' ', "0")))
}

/// Whether `text` begins as line `digit` of a set does.
fn is_line(digit: u8, text: &[u8]) -> bool {
    let is_number = |number: &[u8]| number[1..].iter().all(|b| b.is_ascii_digit() || *b == b' ');
    text.starts_with(&[digit, b' ']) && text.get(2..7).is_some_and(is_number) && text.len() > 8
}

/// The cells of one line. Its last digit, if it has one, is the sum of the others, with 1 for a minus.
fn checked<'t>(fields: &[Field], text: &'t [u8]) -> Result<Cells<'t>, String> {
    let cells = cut(fields, text)?;
    let value = |&byte: &u8| char::from(byte).to_digit(10).unwrap_or((byte == b'-').into());
    let sum = text.iter().take(LENGTH - 1).map(value).sum::<u32>() % 10;
    match text.get(LENGTH - 1) {
        Some(digit) if *digit != b' ' && value(digit) != sum => Err(format!(
            "line {} of the element set is damaged: its digits give the checksum {sum}; fetch it again, or after an edit delete its last digit",
            char::from(text[0])
        )),
        _ => Ok(cells),
    }
}

#[derive(Default)]
struct Sets {
    /// Whether a line of elements has been seen. Before that, a long line is a title.
    has_begun: bool,
    name: Vec<u8>,
    first: Option<Line>,
}

impl Sets {
    fn cells<'t>(&'t self, first: &'t Line, second: &'t Line) -> Result<Cells<'t>, String> {
        let (first, second) = (checked(&FIRST, &first.text)?, checked(&SECOND, &second.text)?);
        if first[1] != second[1] {
            return Err("its two lines are of different satellites; fetch it again".to_owned());
        }
        Ok(in_order(Cow::from(&self.name), &first, &second))
    }

    fn fail(&mut self, line: &Line, fault: &str, table: &mut VecDeque<Line>) {
        table.push_back(row(line, Err(format!("{fault}; fetch the element set again"))));
        self.name.clear();
    }
}

impl Layout for Sets {
    fn take(&mut self, line: Line, table: &mut VecDeque<Line>) {
        if is_rule(&line.text) || line.is_comment() {
            return;
        }
        let line = Line::new(line.number, line.text.trim_ascii().to_vec());
        let (is_first, is_second) = (is_line(b'1', &line.text), is_line(b'2', &line.text));
        self.has_begun |= is_first || is_second;
        if let Some(first) = self.first.take_if(|_| is_second) {
            table.push_back(row(&first, self.cells(&first, &line)));
            return self.name.clear();
        }
        self.finish(table);
        if is_first {
            self.first = Some(line);
        } else if is_second {
            self.fail(&line, "line 2 of an element set has no line 1 before it", table);
        } else if line.text.len() <= LONGEST_NAME {
            self.name = line.text.strip_prefix(b"0 ").unwrap_or(&line.text).to_vec();
        } else if self.has_begun {
            self.fail(&line, "the line is neither a name nor one of an element set", table);
        }
    }

    fn finish(&mut self, table: &mut VecDeque<Line>) {
        if let Some(first) = self.first.take() {
            self.fail(&first, "line 1 of an element set has no line 2 after it", table);
        }
    }
}

/// A set whose spaces were squeezed is known too, so that it fails and is not split at them.
pub(super) fn recognise(opening: &[Line]) -> Option<Found> {
    let is_first = |line: &&Line| {
        let text = line.text.trim_ascii();
        is_line(b'1', text) && matches!(text[7..9], [b'U' | b'C' | b'S', b' '])
            || is_line(b'1', text) && checked(&FIRST, text).is_ok()
    };
    let first = opening.iter().find(is_first)?;
    opening.iter().find(|line| is_line(b'2', line.text.trim_ascii()))?;
    let labels = |fields: &[Field]| fields.iter().map(|own| own.label.clone()).collect::<Vec<_>>();
    let labels = in_order(b"OBJECT_NAME".into(), &labels(&FIRST), &labels(&SECOND));
    Some((Box::new(Sets::default()), Outline::new(first.number, &labels)))
}
