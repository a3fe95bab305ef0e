//! Dates as people and catalogues write them.
//!
//! The calendar is the astronomers': Gregorian from 15 October 1582, Julian before, and with a year
//! 0. No time scale is converted.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use itertools::Itertools;

use super::error::SolveError;
use crate::base::suggest::excerpt;
use crate::number::{Double, Shortest};

/// The Julian date from which modified ones count.
const MODIFIED_ORIGIN: f64 = 2_400_000.5;
/// A bare number here is a Julian date, and no year, modified date or 20261225.
const JULIAN_DATES: Range<f64> = 1e6..1e7;
const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// A moment, to far less than a nanosecond.
///
/// As text it is a Julian date (`2461400.5`), a modified one (`MJD 61400`), or a calendar date
/// (`2026-12-26`, `2026-12-26T06:30:00`, `2026-12-26.25`). Before October 1582 the calendar is Julian.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Date(pub(crate) Double);

/// What a bare number stands for in a column of dates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "table"), expect(dead_code, reason = "only tables have the others"))]
pub(crate) enum Notation {
    /// A Julian date or a compact one, whichever its size leaves no doubt of.
    Unstated,
    Julian,
    Modified,
    /// YYYYMMDD, with any fraction of a day.
    Compact,
    /// The Minor Planet Center's five characters, such as `K118R`.
    Packed,
}

impl Date {
    /// The date with this Julian date.
    ///
    /// # Errors
    /// If it is not finite.
    pub fn from_julian(day: f64) -> Result<Self, SolveError> {
        super::error::check_finite("date", day).map(|()| Self(day.into()))
    }

    /// Its Julian date.
    pub fn julian(self) -> f64 {
        self.0.high
    }

    /// Whether a number is of the size of a Julian date.
    pub(crate) fn is_julian(number: f64) -> bool {
        JULIAN_DATES.contains(&number)
    }

    /// Reads `text`, in which a bare number is in `notation`.
    pub(crate) fn read(text: &str, notation: Notation) -> Option<Self> {
        let text = text.trim();
        let after = |mark: &str| {
            let (head, rest) = text.split_at_checked(mark.len())?;
            head.eq_ignore_ascii_case(mark).then(|| decimal(rest.trim_start())).flatten()
        };
        let day = match (decimal(text), notation) {
            (Some(day), Notation::Julian) => Some(day),
            (Some(day), Notation::Unstated) if Self::is_julian(day.high) => Some(day),
            (Some(day), Notation::Modified) => Some(day + MODIFIED_ORIGIN),
            (Some(day), Notation::Unstated) if !(1e7..1e8).contains(&day.high) => None,
            (Some(_), Notation::Unstated | Notation::Compact) => compact(text),
            (_, Notation::Packed) => packed(text).or_else(|| calendar(text)),
            (None, _) => after("JD")
                .or_else(|| Some(after("MJD")? + MODIFIED_ORIGIN))
                .or_else(|| calendar(text)),
        };
        day.map(Self)
    }

    /// The date that `text` is, if it begins as `2026-12-26` or `MJD 61400` does.
    pub(super) fn in_full(text: &str) -> Option<Self> {
        let is_full = matches!(text.as_bytes(), [_, _, _, _, b'-', _, _, b'-', _, _, ..]);
        let is_marked = text.starts_with("JD") || text.starts_with("MJD");
        (is_full || is_marked).then(|| Self::read(text, Notation::Unstated)).flatten()
    }

    /// Why `text` was not read. It follows a name or "the date".
    pub(crate) fn fault(text: &str) -> String {
        format!(
            "is `{}`, which is no date, or could be several; write it as 2461400.5, MJD 61400 or 2026-12-26T00:00",
            excerpt(text)
        )
    }
}

impl FromStr for Date {
    type Err = SolveError;

    fn from_str(text: &str) -> Result<Self, SolveError> {
        Self::read(text, Notation::Unstated)
            .ok_or_else(|| SolveError::Input(format!("the date {}", Self::fault(text))))
    }
}

/// As `JD 2461400.5`.
impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "JD {}", Shortest(self.julian()))
    }
}

fn whole(digits: &str) -> Option<i64> {
    let is_plain = digits.len() <= 9 && digits.bytes().all(|byte| byte.is_ascii_digit());
    digits.parse().ok().filter(|_| is_plain)
}

/// The whole part of a number without a sign, and its fraction.
fn parts(text: &str) -> Option<(i64, f64)> {
    let (before, after) = text.split_once('.').unwrap_or((text, ""));
    let is_plain = after.bytes().all(|byte| byte.is_ascii_digit());
    Some((whole(before)?, format!("0.{after}").parse().ok().filter(|_| is_plain)?))
}

fn signed(text: &str) -> (i64, &str) {
    text.strip_prefix('-').map_or((1, text), |rest| (-1, rest))
}

/// A number, of whose fraction the whole part has rounded nothing away.
fn decimal(text: &str) -> Option<Double> {
    let (sign, size) = signed(text);
    match parts(size) {
        Some((days, fraction)) => Some((Double::from(days as f64) + fraction) * sign as f64),
        None => text.parse::<f64>().ok().filter(|day| day.is_finite()).map(Double::from),
    }
}

/// The Julian date at which a day begins, by the rule of its calendar. The day may be past its month.
fn midnight(year: i64, month: i64, day: i64, is_gregorian: bool) -> f64 {
    // With the year begun in March, the leap day is its last.
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let dropped = if is_gregorian { year.div_euclid(100) - year.div_euclid(400) - 2 } else { 0 };
    (365 * year + year.div_euclid(4) - dropped + (153 * month + 2) / 5 + day) as f64 + 1_721_116.5
}

/// As [`midnight`], if there was such a day.
fn day_of_month(year: i64, month: i64, day: i64) -> Option<Double> {
    let is_gregorian = (year, month, day) >= (1582, 10, 15);
    let start = midnight(year, month, day, is_gregorian);
    let is_real = (1..=12).contains(&month)
        && day >= 1
        && start < midnight(year, month + 1, 1, is_gregorian)
        && (is_gregorian || (year, month, day) < (1582, 10, 5));
    is_real.then_some(start.into())
}

fn day_of_year(year: i64, day: i64) -> Option<Double> {
    let start = day_of_month(year, 1, 1)? + (day - 1) as f64;
    (day >= 1 && start.high < day_of_month(year + 1, 1, 1)?.high).then_some(start)
}

fn compact(text: &str) -> Option<Double> {
    let (sign, size) = signed(text);
    let (digits, fraction) = parts(size)?;
    Some(day_of_month(sign * (digits / 10_000), digits / 100 % 100, digits % 100)? + fraction)
}

fn packed(text: &str) -> Option<Double> {
    let digits = text.chars().map(|c| c.to_digit(36).map(i64::from));
    let (century, tens, ones, month, day) = digits.collect_tuple()?;
    let [tens, ones] = [tens, ones].map(|digit| digit.filter(|&digit| digit < 10));
    day_of_month(100 * century.filter(|&century| century >= 10)? + 10 * tens? + ones?, month?, day?)
}

fn named(month: &str) -> Option<i64> {
    (1..).zip(MONTHS).find(|(_, name)| name.eq_ignore_ascii_case(month)).map(|(number, _)| number)
}

/// A year, then a month and a day or else a day of the year, then any time of day.
fn calendar(text: &str) -> Option<Double> {
    let (sign, text) = signed(text.strip_prefix("A.D. ").unwrap_or(text).trim_end_matches('Z'));
    let (date, time) = match text.find(':') {
        Some(colon) => {
            text[..colon].rfind(['T', ' ']).map(|at| (&text[..at], Some(&text[at + 1..])))?
        }
        None => (text, None),
    };
    let mut words = date.split(['-', '/', ' ', ',']).filter(|word| !word.is_empty()).collect_vec();
    // With the month by name, the year may come last.
    match words[..] {
        [day, month, year] | [month, day, year]
            if named(month).is_some() && year.len() == 4 && day.len() < 3 =>
        {
            words = vec![year, month, day];
        }
        _ => {}
    }
    // A short year could be a day or a month.
    let year = sign * whole(words.first().filter(|year| year.len() >= 3 || sign < 0)?)?;
    let (day, fraction) = parts(words.last()?)?;
    let start = match words[1..] {
        [month, _] => day_of_month(year, named(month).or(whole(month))?, day)?,
        [ordinal] if ordinal.split('.').next()?.len() == 3 => day_of_year(year, day)?,
        _ => return None,
    };
    match time {
        Some(time) if fraction == 0.0 => Some(start + time_of_day(time)?),
        Some(_) => None,
        None => Some(start + fraction),
    }
}

/// `06:30` or `06:30:15.5`, in days.
fn time_of_day(text: &str) -> Option<Double> {
    let mut fields = text.splitn(3, ':');
    let (hours, minutes) = (whole(fields.next()?)?, whole(fields.next()?)?);
    let (seconds, fraction) = fields.next().map_or(Some((0, 0.0)), parts)?;
    let total = Double::from((3600 * hours + 60 * minutes + seconds) as f64) + fraction;
    (hours < 24 && minutes < 60 && seconds <= 60).then(|| total / 86_400.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// J2000, the reform of the calendar, and comets for which JPL gives both forms.
    #[test]
    fn every_notation_gives_the_julian_date() {
        let cases = [
            ("2000-01-01T12:00:00Z", Notation::Unstated, 2_451_545.0),
            ("2000-Jan-01 12:00", Notation::Unstated, 2_451_545.0),
            ("1 Jan 2000 12:00", Notation::Unstated, 2_451_545.0),
            ("Jan 1, 2000", Notation::Unstated, 2_451_544.5),
            ("2000-001T18:00:00.000", Notation::Unstated, 2_451_545.25),
            ("2000 01  1.5000", Notation::Compact, 2_451_545.0),
            ("20000101.5", Notation::Unstated, 2_451_545.0),
            ("mjd 51544.5", Notation::Unstated, 2_451_545.0),
            ("JD 0", Notation::Unstated, 0.0),
            ("2.451545e6", Notation::Unstated, 2_451_545.0),
            ("K0011", Notation::Packed, 2_451_544.5),
            ("J99CV", Notation::Packed, 2_451_543.5),
            ("1582-10-04", Notation::Unstated, 2_299_159.5),
            ("1582-10-15", Notation::Unstated, 2_299_160.5),
            ("-4712-01-01.5", Notation::Unstated, 0.0),
            ("-732091", Notation::Modified, 1_667_909.5),
            ("-1460628.00000", Notation::Compact, 1_667_909.5),
            ("02401110.00000", Notation::Compact, MODIFIED_ORIGIN - 590_969.0),
        ];
        for (text, notation, day) in cases {
            assert_eq!(Date::read(text, notation).map(Date::julian), Some(day), "{text}");
        }
    }

    #[test]
    fn what_is_unclear_or_never_was_is_refused() {
        let unclear = ["61400", "2026.5", "2026-12", "01/02/2026", "26-12-25", "nan", ""];
        let unreal = ["1900-02-29", "2026-13-01", "1582-10-10", "2026-366", "2026-01-01T24:00"];
        for text in unclear.into_iter().chain(unreal).chain(["2026-01-01T06:00+02:00"]) {
            assert!(text.parse::<Date>().is_err(), "{text}");
        }
        assert!(["1500-02-29", "2000-02-29", "2024-366"].iter().all(|d| d.parse::<Date>().is_ok()));
    }
}
