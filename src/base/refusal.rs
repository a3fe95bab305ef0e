//! A refusal or a warning as data: the library's words, the user's text, and the options it names.
//!
//! Only a literal of this library can name an option, as `--name` or `--name value`, or a kind, as
//! `` `emit kind` ``. Whatever is put into one is quoted, and so no front end can reword it.

use std::fmt::{self, Display};

use itertools::Itertools;

use crate::Error;

/// The values in messages that are words, and would otherwise be taken for prose.
const CHOICES: [&str; 3] = ["c", "f64", "zonal"];

/// Why a request has no result, and what would mend it.
///
/// It is an [`Error`] that also knows which of its remedies were tried, and converts into one.
pub struct Refusal {
    pub(crate) cause: Box<Error>,
    pub(crate) message: Message,
}

impl Refusal {
    pub(crate) fn new(cause: impl Into<Error>, message: Message) -> Self {
        Self { cause: Box::new(cause.into()), message }
    }

    /// The error that [`generate`](crate::Evaluator::generate) gives.
    pub fn cause(&self) -> &Error {
        &self.cause
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Words(String),
    /// The user's text, or a value.
    Quoted(String),
    /// The option that is at fault.
    Key(&'static str),
    /// An option to set or to change.
    Option {
        name: String,
        value: Option<String>,
        is_tried: bool,
    },
    /// An option's value that the words give only as a guess.
    Guess(&'static str, String),
    /// A kind of evaluator, and perhaps its equation.
    Emit(String),
}

/// It has no `Display`, so that `format!` cannot turn its options into plain text unseen.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Message(pub Vec<Part>);

impl fmt::Debug for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.text())
    }
}

/// A [`Message`] from a literal, each `{}` of which takes a [`Filler`].
macro_rules! message {
    ($words:literal $(, $filler:expr)* $(,)?) => {
        $crate::base::refusal::Message::filled(
            $words,
            vec![$($crate::base::refusal::Filler::parts(&$filler)),*],
        )
    };
}
pub(crate) use message;

/// What can be put into a message: another, a part of one, or anything to be quoted.
pub(crate) trait Filler {
    fn parts(&self) -> Message;
}

impl<T: Display> Filler for T {
    fn parts(&self) -> Message {
        Part::Quoted(self.to_string()).parts()
    }
}

impl Filler for Part {
    fn parts(&self) -> Message {
        Message(vec![self.clone()])
    }
}

impl Filler for Message {
    fn parts(&self) -> Message {
        self.clone()
    }
}

impl From<&'static str> for Message {
    fn from(words: &'static str) -> Self {
        Self::own(words)
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        text.parts()
    }
}

/// The option or the kind that `words` start with, and the words after it.
fn leading(words: &str) -> Option<(Part, &str)> {
    if let Some(quoted) = words.strip_prefix("`emit ") {
        return quoted.split_once('`').map(|(kind, rest)| (Part::Emit(kind.to_owned()), rest));
    }
    let words = words.strip_prefix("--")?;
    let rest = words.trim_start_matches(|c: char| c.is_ascii_lowercase() || c == '-');
    let next = rest.strip_prefix(' ').and_then(|rest| rest.split(' ').next());
    let value = next.map(|word| word.trim_end_matches([',', ';', ':', '.'])).filter(|word| {
        word.contains('=')
            || word.starts_with(|c: char| c.is_ascii_digit())
            || CHOICES.contains(word)
    });
    let name = words[..words.len() - rest.len()].to_owned();
    let option = Part::Option { name, value: value.map(str::to_owned), is_tried: false };
    Some((option, &rest[value.map_or(0, |value| value.len() + 1)..]))
}

impl Message {
    /// Words that the library wrote, with none of the user's among them.
    pub fn own(mut words: &str) -> Self {
        let mut parts = Vec::new();
        while let Some((start, (part, rest))) =
            words.match_indices(['-', '`']).find_map(|(at, _)| Some((at, leading(&words[at..])?)))
        {
            parts.extend([Part::Words(words[..start].to_owned()), part]);
            words = rest;
        }
        parts.push(Part::Words(words.to_owned()));
        Self(parts)
    }

    /// A filler that follows an option's name is its value.
    pub fn filled(words: &'static str, fillers: Vec<Self>) -> Self {
        let mut between = words.split("{}").map(Self::own);
        let mut parts = between.next().unwrap_or_default().0;
        for (filler, after) in fillers.into_iter().zip_eq(between) {
            match &mut parts[..] {
                [.., Part::Option { value: value @ None, .. }, Part::Words(gap)] if gap == " " => {
                    *value = Some(filler.text());
                    parts.pop();
                }
                _ => parts.extend(filler.0),
            }
            parts.extend(after.0);
        }
        Self(parts)
    }

    /// `all`, with `words` between them.
    pub fn join(all: impl IntoIterator<Item = Self>, words: &'static str) -> Self {
        Self(Itertools::intersperse(all.into_iter(), words.into()).flat_map(|one| one.0).collect())
    }

    /// An option and a value with which the request has been built.
    pub fn tried(name: &str, value: impl Display) -> Self {
        Part::Option { name: name.to_owned(), value: Some(value.to_string()), is_tried: true }
            .parts()
    }

    /// In the command line's words, which are also those of every error's `Display`.
    pub fn text(&self) -> String {
        self.0.iter().map(Part::text).collect()
    }
}

impl Part {
    pub fn text(&self) -> String {
        match self {
            Self::Words(text) | Self::Quoted(text) => text.clone(),
            Self::Key(name) => format!("`{name}`"),
            Self::Option { name, value: Some(value), .. } => format!("--{name} {value}"),
            Self::Option { name, .. } => format!("--{name}"),
            Self::Guess(..) => String::new(),
            Self::Emit(kind) => format!("`emit {kind}`"),
        }
    }
}
