//! What the numbers of a column measure, as a header, a row of units or a catalogue says it.

use std::fmt;

use crate::solve::{Notation, Unit};

/// A unit of angle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Turn {
    name: &'static str,
    /// It is `size` times this.
    pub unit: Unit,
    pub size: f64,
}

impl Turn {
    const RADIAN: Self = Self { name: "radians", unit: Unit::Radian, size: 1.0 };
    pub const DEGREE: Self = Self::of("degrees", 1.0);
    pub const REVOLUTION: Self = Self::of("revolutions", 360.0);

    const fn of(name: &'static str, degrees: f64) -> Self {
        Self { name, unit: Unit::Degree, size: degrees }
    }

    fn named(text: &str) -> Option<Self> {
        match (text, Unit::split(text)) {
            (_, ("", Some(Unit::Radian))) => Some(Self::RADIAN),
            (_, ("", Some(Unit::Degree))) => Some(Self::DEGREE),
            ("rev" | "revs" | "revolutions", _) => Some(Self::REVOLUTION),
            ("arcmin", _) => Some(Self::of("minutes of arc", 1.0 / 60.0)),
            ("arcsec", _) => Some(Self::of("seconds of arc", 1.0 / 3600.0)),
            _ => None,
        }
    }
}

/// A unit of time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Span {
    name: &'static str,
    pub seconds: f64,
}

impl Span {
    pub const SECOND: Self = Self { name: "second", seconds: 1.0 };
    pub const MINUTE: Self = Self { name: "minute", seconds: 60.0 };
    const HOUR: Self = Self { name: "hour", seconds: 3600.0 };
    pub const DAY: Self = Self { name: "day", seconds: 86_400.0 };
    pub const YEAR: Self = Self { name: "year", seconds: 365.25 * 86_400.0 };
    const ALL: [(Self, &[&str]); 5] = [
        (Self::SECOND, &["s", "sec"]),
        (Self::MINUTE, &["min"]),
        (Self::HOUR, &["h", "hr"]),
        (Self::DAY, &["d"]),
        (Self::YEAR, &["y", "yr", "yrs"]),
    ];

    fn named(text: &str) -> Option<Self> {
        let is_it = |(span, short): &(Self, &[&str])| {
            short.contains(&text) || text.trim_end_matches('s') == span.name
        };
        Self::ALL.into_iter().find(is_it).map(|(span, _)| span)
    }

    /// Whether `number` is how many of one unit there are in another, as 86400 is.
    pub fn is_ratio(number: f64) -> bool {
        let pairs = itertools::iproduct!(Self::ALL, Self::ALL);
        let mut ratios = pairs.map(|((long, _), (short, _))| long.seconds / short.seconds);
        number != 1.0 && ratios.any(|ratio| (number / ratio - 1.0).abs() < 1e-3)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Measure {
    Angle(Turn),
    Rate(Turn, Span),
    Time(Span),
    Date(Notation),
    /// In km or m.
    Length(Unit),
}

impl Measure {
    /// The measure that `text` names; `Some(None)` if it has none that is ever converted.
    pub fn named(text: &str) -> Option<Option<Self>> {
        let text = text.trim().to_lowercase();
        let rate = || {
            let (turn, span) = text.split_once('/')?;
            Some(Self::Rate(Turn::named(turn.trim())?, Span::named(span.trim())?))
        };
        let measure = match (&*text, Unit::split(&text)) {
            ("au", _) => return Some(None),
            _ if text.bytes().all(|byte| byte == b'-') => return Some(None),
            ("jd" | "bjd", _) => Some(Self::Date(Notation::Julian)),
            ("mjd", _) => Some(Self::Date(Notation::Modified)),
            (_, ("", Some(unit @ (Unit::Kilometre | Unit::Metre)))) => Some(Self::Length(unit)),
            _ => Turn::named(&text).map(Self::Angle).or(Span::named(&text).map(Self::Time)),
        };
        measure.or_else(rate).map(Some)
    }

    /// Whether a single cell could say as much, as `30deg` does.
    pub fn is_of_a_cell(self) -> bool {
        matches!(self, Self::Length(_)) || matches!(self, Self::Angle(turn) if turn.size == 1.0)
    }

    pub fn turn(self) -> Option<Turn> {
        if let Self::Angle(turn) | Self::Rate(turn, _) = self { Some(turn) } else { None }
    }

    pub fn span(self) -> Option<Span> {
        match self {
            Self::Rate(_, span) | Self::Time(span) => Some(span),
            Self::Date(_) => Some(Span::DAY),
            Self::Angle(_) | Self::Length(_) => None,
        }
    }
}

/// It follows "in".
impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Angle(turn) => f.write_str(turn.name),
            Self::Rate(turn, span) => write!(f, "{} per {}", turn.name, span.name),
            Self::Time(span) => write!(f, "{}s", span.name),
            Self::Date(Notation::Julian) => f.write_str("Julian dates"),
            Self::Date(Notation::Modified) => f.write_str("modified Julian dates"),
            Self::Date(_) => f.write_str("calendar dates"),
            Self::Length(Unit::Metre) => f.write_str("metres"),
            Self::Length(_) => f.write_str("km"),
        }
    }
}
