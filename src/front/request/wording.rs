//! A message in the words of each kind of caller, and its remedies.

use std::fmt;

use itertools::Itertools;

use super::options::Setting;
use crate::Error;
use crate::base::refusal::{Message, Part, Refusal};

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
    /// Whether the request is known to be built with it. Only a [`Refusal`] can know that.
    pub is_tried: bool,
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

fn setting(name: &str) -> Option<&'static str> {
    Setting::find(name).ok().map(|setting| setting.name)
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

impl Caller {
    /// None if this caller spells it as the command line does, or has no such option.
    fn option(self, name: &str, value: Option<&str>) -> Option<String> {
        let field = LIMITS.iter().find(|limit| limit.0 == name).map(|limit| limit.1);
        setting(name).or(field)?;
        Some(match (self, field, value) {
            (Self::CommandLine, ..) | (Self::Manifest, Some(_), _) => return None,
            (Self::Manifest, _, Some(value)) => format!("`{name} = {value:?}`"),
            (Self::Manifest, ..) => format!("`{name}`"),
            (Self::Builder, Some(field), _) => format!("`Limits::{field}`"),
            (Self::Builder, _, Some(value)) => format!(".option({name:?}, {value:?})"),
            (Self::Builder, ..) if name == "for" => ".unknown()".to_owned(),
            (Self::Builder, ..) => format!(".{}()", name.replace('-', "_")),
            (Self::Python, _, Some(value)) => {
                format!("{}={}", python_keyword(name), python_value(value))
            }
            (Self::Python, ..) => format!("`{}`", python_keyword(name)),
        })
    }

    pub(crate) fn word(self, message: &Message) -> String {
        let own = |part: &Part| match (self, part) {
            (_, Part::Option { name, value, .. }) => self.option(name, value.as_deref()),
            // A space alone stands between two options.
            (Self::Python, Part::Words(gap)) if gap == " " => Some(", ".to_owned()),
            (Self::Python, Part::Key(name)) => self.option(name, None),
            (Self::Python, Part::Emit(words)) => Some(format!(
                "`emit({})`",
                words.split(' ').map(|word| format!("{word:?}")).join(", ")
            )),
            _ => None,
        };
        message.0.iter().map(|part| own(part).unwrap_or_else(|| part.text())).collect()
    }
}

fn remedies(message: &Message) -> Vec<Remedy> {
    let remedy = |part: &Part| match part.clone() {
        Part::Option { name, value, is_tried } => {
            Some(Remedy { option: setting(&name)?, value: value?, is_tried })
        }
        Part::Guess(option, value) => Some(Remedy { option, value, is_tried: false }),
        _ => None,
    };
    message.0.iter().filter_map(remedy).collect()
}

impl Refusal {
    /// The message, with each option of an [`Evaluator`](crate::Evaluator) as `caller` spells it.
    #[doc(hidden)]
    pub fn message_for(&self, caller: Caller) -> String {
        caller.word(&self.message)
    }

    /// The options that it gives a value: one that was tried, a guess or an example.
    pub fn remedies(&self) -> Vec<Remedy> {
        remedies(&self.message)
    }
}

/// The parts of a released error's public string, which has room for its text alone.
///
/// The only such strings that hold the user's text say why an option's value cannot be read. They
/// name no option, and either open with that text or show it on a line of its own.
fn read_back(detail: &str) -> Message {
    let quotes =
        detail.trim_start_matches("bad value for ").starts_with('`') || detail.contains('\n');
    if quotes { detail.to_owned().into() } else { Message::own(detail) }
}

impl Error {
    /// As [`Refusal::message_for`].
    #[doc(hidden)]
    pub fn message_for(&self, caller: Caller) -> String {
        caller.word(&self.message(&read_back))
    }

    /// The options that the message gives a value, as advice or as an example.
    pub fn remedies(&self) -> Vec<Remedy> {
        remedies(&self.message(&read_back))
    }
}

/// Shows the message in the builder's words, since a build script's `main` prints this.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message_for(Caller::Builder))
    }
}

/// As that of an [`Error`].
impl fmt::Debug for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message_for(Caller::Builder))
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message.text())
    }
}

impl std::error::Error for Refusal {}
