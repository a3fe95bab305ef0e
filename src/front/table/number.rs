//! Numbers as people, spreadsheets and Fortran write them.
//!
//! `7,200` and `7.200` could each be seven or seven thousand. The other numbers in the file decide
//! which mark is the decimal one, and a cell that goes against them is refused, not guessed.

use std::borrow::Cow;

use crate::base::suggest::excerpt;
use crate::solve::{Quantity, Unit};

/// Why a cell is not a number. The message follows the column's name.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Fault {
    #[error("is empty; give it a value")]
    Empty,
    #[error("is `{0}`, which is not a finite number")]
    NotANumber(String),
    #[error(
        "is `{0}`, which could have a decimal or a thousands mark; remove the mark or add a fourth decimal"
    )]
    Ambiguous(String),
    #[error("{0}")]
    NotADate(String),
}

/// Reads the numbers of one file.
pub(super) struct Numbers {
    commas_separate: bool,
    seen_point: bool,
    seen_comma: bool,
}

/// The text of a cell. A degree sign is all that can be meant by a byte that is not UTF-8.
pub(super) fn text(cell: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(cell) {
        Ok(text) => text.trim().into(),
        Err(_) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(cell.trim_ascii()).0,
    }
}

/// The mark, if `number` is one to three digits, a point or comma, and three digits.
fn doubtful_mark(number: &str) -> Option<char> {
    let (whole, rest) = number.trim_start_matches(['-', '+', '−']).split_once(['.', ','])?;
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let grouped = (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3;
    (grouped && digits(whole) && digits(rest)).then(|| if number.contains(',') { ',' } else { '.' })
}

impl Numbers {
    pub fn new(delimiter: u8) -> Self {
        Self { commas_separate: delimiter == b',', seen_point: false, seen_comma: false }
    }

    /// Notes the decimal marks that the cells of a row show beyond doubt.
    pub fn learn<'a>(&mut self, cells: impl Iterator<Item = &'a [u8]>) {
        for cell in cells {
            let Some(&mark) = cell.iter().rfind(|byte| matches!(byte, b'.' | b',')) else {
                continue;
            };
            let seen = if mark == b'.' { &mut self.seen_point } else { &mut self.seen_comma };
            if !*seen {
                let text = text(cell);
                let number = Unit::split(&text).0;
                *seen = doubtful_mark(number).is_none()
                    && plain(number).is_some_and(|plain| plain.parse::<f64>().is_ok());
            }
        }
    }

    /// The value of a cell, and its plain spelling if that differs.
    pub fn read(&self, cell: &[u8]) -> Result<(Quantity, Option<String>), Fault> {
        let text = text(cell);
        let (number, unit) = if text.ends_with(|c: char| c.is_ascii_digit()) {
            (&*text, None)
        } else {
            Unit::split(&text)
        };
        let ambiguous = match doubtful_mark(number) {
            Some(',') => !self.seen_comma && (self.seen_point || self.commas_separate),
            Some(_) => self.seen_comma && !self.seen_point,
            None => false,
        };
        if text.is_empty() {
            return Err(Fault::Empty);
        } else if ambiguous {
            return Err(Fault::Ambiguous(excerpt(&text)));
        }
        let parsed = number.parse::<f64>().ok().map(|value| (value, None)).or_else(|| {
            let plain = plain(number)?;
            Some((plain.parse().ok()?, Some(plain + &text[number.len()..])))
        });
        match parsed {
            Some((value, plain)) if f64::is_finite(value) => {
                Ok((Quantity::new(value, unit), plain))
            }
            _ => Err(Fault::NotANumber(excerpt(&text))),
        }
    }
}

/// `number` with ASCII digits and signs, a decimal point, no grouping, and `e` for its exponent.
fn plain(number: &str) -> Option<String> {
    let ascii = |c| match c {
        '−' | '–' => '-',
        '\u{a0}' | '\u{2009}' | '\u{202f}' | '\'' | '’' => ' ',
        'd' | 'D' | 'E' => 'e',
        // The full-width forms.
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(c) - 0xfee0).unwrap_or(c),
        _ => c,
    };
    let number: String = number.chars().map(ascii).collect();
    let signed = usize::from(number.starts_with(['-', '+']));
    let (sign, rest) = number.split_at(signed);
    let (mantissa, exponent) = match rest.find(['e', '+', '-']).map(|at| rest.split_at(at)) {
        None => (rest, Cow::Borrowed("")),
        Some((mantissa, exponent)) if exponent.starts_with('e') => (mantissa, exponent.into()),
        // Fortran drops the letter from an exponent of three digits: 1.0-100.
        Some((mantissa, exponent)) if exponent.len() == 4 && mantissa.contains('.') => {
            (mantissa, format!("e{exponent}").into())
        }
        Some(_) => return None,
    };
    // The last mark is the decimal one, unless it also stands earlier.
    let decimal =
        mantissa.rfind(['.', ',']).filter(|&at| !mantissa[..at].contains(&mantissa[at..=at]));
    let (whole, fraction) =
        decimal.map_or((mantissa, None), |at| (&mantissa[..at], Some(&mantissa[at + 1..])));
    let groups: Vec<_> = whole.split(['.', ',', ' ']).collect();
    let well_grouped = (1..=3).contains(&groups[0].len())
        && !whole.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let point = if fraction.is_some() { "." } else { "" };
    (groups.len() == 1 || well_grouped)
        .then(|| [sign, &groups.concat(), point, fraction.unwrap_or(""), &exponent].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(delimiter: u8, row: &[&str]) -> Result<f64, Fault> {
        let mut numbers = Numbers::new(delimiter);
        numbers.learn(row.iter().map(|cell| cell.as_bytes()));
        numbers.read(row[0].as_bytes()).map(|(quantity, _)| quantity.value)
    }

    #[test]
    fn reads_every_spelling() {
        let spellings = [
            ("1.0D-3", 1e-3),
            ("2.5d+01", 25.0),
            ("1.5-100", 1.5e-100),
            ("−0,5", -0.5),
            ("1,5E-3", 1.5e-3),
            ("1,234.5", 1234.5),
            ("1.234,5", 1234.5),
            ("1\u{a0}234,5", 1234.5),
            ("1.234.567", 1_234_567.0),
            ("１２.５", 12.5),
            ("30 °", 30.0),
        ];
        for (text, value) in spellings {
            assert_eq!(read(b';', &[text]), Ok(value), "{text}");
        }
    }

    #[test]
    fn refuses_what_is_no_number() {
        for text in [
            "nan",
            "inf",
            "1e999",
            "1-2",
            "1,2,3",
            "0.5 0.6",
            "1.2.3",
            "about 3",
            "deg",
            "-",
            "2024-01-02",
        ] {
            assert!(matches!(read(b';', &[text]), Err(Fault::NotANumber(_))), "{text}");
        }
    }

    #[test]
    fn the_rest_of_the_row_decides_a_doubtful_mark() {
        assert_eq!(read(b';', &["3,125", "0,5"]), Ok(3.125));
        assert_eq!(read(b';', &["3.125", "0.5"]), Ok(3.125));
        for (delimiter, row) in
            [(b';', ["7.200", "0,5"]), (b'\t', ["7,200", "0.5"]), (b',', ["7,200", "0"])]
        {
            assert!(matches!(read(delimiter, &row), Err(Fault::Ambiguous(_))), "{row:?}");
        }
    }
}
