//! The options that a message names, as data, and in the words of each kind of caller.
//!
//! The released error types hold their remedies as strings, so an option stands there in one
//! spelling, `--name` or `--name value`. The table of options tells which of those are options and
//! what a value of each looks like.

use std::fmt;

use itertools::Itertools;

use super::options::{SETTINGS, Value};
use crate::Error;
use crate::equation::EquationError;
use crate::methods::Kind;

/// The limits' options, each with its field of [`Limits`](crate::limits::Limits).
const LIMITS: [(&str, &str); 3] =
    [("max-terms", "terms"), ("max-work", "work"), ("max-source-bytes", "source_bytes")];

/// An option that would mend a refused request.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remedy {
    /// As [`Evaluator::option`](crate::Evaluator::option) takes it.
    pub option: &'static str,
    /// The value that the message gives it.
    pub value: String,
}

/// Who made a request, and so how its options are spelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Caller {
    /// `--domain e=0..0.1`
    CommandLine,
    /// `domain = "e=0..0.1"`
    Manifest,
    /// `.option("domain", "e=0..0.1")`
    Builder,
    /// `domain={"e": (0, 0.1)}`
    Python,
}

enum Piece<'a> {
    Text(&'a str),
    Option(&'static str, Option<&'a str>),
    /// A limit's option, and its field.
    Limit(&'static str, &'static str),
}

/// The value that `text` starts with, and its length there. Prose is no value.
fn value_at(text: &str, form: Value) -> Option<(&str, usize)> {
    let (Value::One(shown) | Value::Each(shown) | Value::Step(shown)) = form else { return None };
    let text = text.strip_prefix(' ')?;
    if let Some((quoted, _)) = text.strip_prefix('\'').and_then(|rest| rest.split_once('\'')) {
        return Some((quoted, quoted.len() + 3));
    }
    let word = text.split([' ', '\n', '`']).next()?.trim_end_matches([',', ';', ':', '.']);
    let is_value = word.contains('=')
        || word.starts_with(|c: char| c.is_ascii_digit())
        || shown.split('|').any(|choice| choice == word);
    is_value.then_some((word, word.len() + 1))
}

fn pieces(mut message: &str) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    while let Some((before, after)) = message.split_once("--") {
        let end = after.find(|c: char| !c.is_ascii_lowercase() && c != '-').unwrap_or(after.len());
        let (name, rest) = after.split_at(end);
        let setting = SETTINGS.iter().find(|setting| setting.name == name);
        let value = setting.and_then(|setting| value_at(rest, setting.value));
        let piece = match (setting, LIMITS.iter().find(|limit| limit.0 == name)) {
            (Some(setting), _) => Piece::Option(setting.name, value.map(|value| value.0)),
            (None, Some(&(option, field))) => Piece::Limit(option, field),
            (None, None) => Piece::Text(&message[before.len()..before.len() + 2 + end]),
        };
        pieces.extend([Piece::Text(before), piece]);
        message = &rest[value.map_or(0, |value| value.1)..];
    }
    pieces.push(Piece::Text(message));
    pieces
}

/// An option as a keyword argument. `for` is reserved in Python.
fn python_keyword(option: &str) -> String {
    if option == "for" { "unknown".to_owned() } else { option.replace('-', "_") }
}

/// A value as a literal: a number, a range as a pair, assignments as a dict, or else a string.
fn python_value(value: &str) -> String {
    let is_number = |text: &str| text.parse::<f64>().is_ok_and(f64::is_finite);
    let plain = |text: &str| match text.split_once("..") {
        Some((low, high)) if is_number(low) && is_number(high) => format!("({low}, {high})"),
        _ if is_number(text) => text.to_owned(),
        _ => format!("{text:?}"),
    };
    let entry = |item: &str| {
        item.split_once('=').map(|(name, value)| format!("{name:?}: {}", plain(value)))
    };
    match value.split(',').map(entry).collect::<Option<Vec<_>>>() {
        Some(entries) => format!("{{{}}}", entries.join(", ")),
        None => plain(value),
    }
}

/// Text whose quoted `emit` commands are calls, and whose quoted options are keywords.
fn python_prose(text: &str) -> String {
    let quoted = |words: &str| match words.split(' ').collect_vec()[..] {
        ["emit", kind, ref subject @ ..] if kind.parse::<Kind>().is_ok() => {
            let arguments = [&kind].into_iter().chain(subject).map(|word| format!("{word:?}"));
            format!("emit({})", { arguments }.join(", "))
        }
        [name] if SETTINGS.iter().any(|setting| setting.name == name) => python_keyword(name),
        _ => words.to_owned(),
    };
    let part = |(place, part)| if place % 2 == 1 { quoted(part) } else { String::from(part) };
    text.split('`').enumerate().map(part).join("`")
}

impl Caller {
    /// A message of this library, such as a warning, with its options as this caller spells them.
    pub fn word(self, message: &str) -> String {
        let word = |piece| match (self, piece) {
            // A space alone stands between two options.
            (Self::Python, Piece::Text(" ")) => ", ".to_owned(),
            (Self::Python, Piece::Text(text)) => python_prose(text),
            (Self::Python, Piece::Option(name, Some(value))) => {
                format!("{}={}", python_keyword(name), python_value(value))
            }
            (Self::Python, Piece::Option(name, None) | Piece::Limit(name, _)) => {
                format!("`{}`", python_keyword(name))
            }
            (_, Piece::Text(text)) => text.to_owned(),
            (Self::Builder, Piece::Limit(_, field)) => format!("`Limits::{field}`"),
            (_, Piece::Limit(option, _)) => format!("--{option}"),
            (Self::Builder, Piece::Option(name, Some(value))) => {
                format!(".option({name:?}, {value:?})")
            }
            (Self::Builder, Piece::Option("for", None)) => ".unknown()".to_owned(),
            (Self::Builder, Piece::Option(name, None)) => format!(".{}()", name.replace('-', "_")),
            (_, Piece::Option(name, Some(value))) => format!("`{name} = {value:?}`"),
            (_, Piece::Option(name, None)) => format!("`{name}`"),
        };
        if self == Self::CommandLine {
            message.to_owned()
        } else {
            pieces(message).into_iter().map(word).collect()
        }
    }
}

impl Error {
    /// The message, with each option of an [`Evaluator`](crate::Evaluator) as `caller` spells it.
    #[doc(hidden)]
    pub fn message_for(&self, caller: Caller) -> String {
        if self.names_options() { caller.word(&self.to_string()) } else { self.to_string() }
    }

    /// The options that the message gives a value, as advice or as an example.
    pub fn remedies(&self) -> Vec<Remedy> {
        let remedy = |piece| match piece {
            Piece::Option(option, Some(value)) => Some(Remedy { option, value: value.to_owned() }),
            _ => None,
        };
        let message = if self.names_options() { self.to_string() } else { String::new() };
        pieces(&message).into_iter().filter_map(remedy).collect()
    }

    /// The other messages quote the user's text, or name the options of another command.
    fn names_options(&self) -> bool {
        matches!(
            self,
            Self::Evaluator(_)
                | Self::Inversion(_)
                | Self::Limit(_)
                | Self::Series(_)
                | Self::Taylor(_)
                | Self::Theory(_)
                | Self::Equation(
                    EquationError::UnclearUnknown(_) | EquationError::InseparableGiven(_)
                )
        )
    }
}

/// Shows the message in the builder's words, since a build script's `main` prints this.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message_for(Caller::Builder))
    }
}
