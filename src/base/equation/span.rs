//! Places in the user's text, and errors that point at them.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::base::suggest::printable;

/// A stretch of text. The default is no place, for expressions that the library built.
#[derive(Clone, Default)]
pub(super) struct Span {
    source: Option<Arc<str>>,
    bytes: Range<usize>,
}

impl Span {
    pub(super) fn new(source: &Arc<str>, bytes: Range<usize>) -> Self {
        Self { source: Some(Arc::clone(source)), bytes }
    }

    /// An error that shows this place.
    pub(super) fn error(&self, message: impl fmt::Display) -> TextError {
        let place = self.source.as_deref().map(|source| Place::new(source, &self.bytes));
        TextError { message: message.to_string(), place }
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bytes.fmt(f)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    line: usize,
    column: usize,
    /// A window on the line, and carets beneath it.
    picture: String,
}

impl Place {
    fn new(source: &str, bytes: &Range<usize>) -> Self {
        const BEFORE: usize = 40;
        const WIDTH: usize = 76;
        let line_start = source[..bytes.start].rfind('\n').map_or(0, |end| end + 1);
        let offset = source[line_start..bytes.start].chars().count();
        let skipped = offset.saturating_sub(BEFORE);
        let line = source[line_start..].lines().next().unwrap_or_default();
        let window: String = line.chars().skip(skipped).take(WIDTH).map(printable).collect();
        let indent = offset - skipped;
        let room = window.chars().count().saturating_sub(indent);
        let carets = "^".repeat(source[bytes.clone()].chars().take(room).count().max(1));
        Self {
            line: source[..line_start].matches('\n').count() + 1,
            column: offset + 1,
            picture: format!("    {window}\n    {}{carets}", " ".repeat(indent)),
        }
    }
}

/// Something is wrong at a place in an equation or expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextError {
    message: String,
    place: Option<Place>,
}

impl TextError {
    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line and the column, both counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.place.as_ref().map(|place| (place.line, place.column))
    }

    /// The lines that follow the message and show the place, if there is one.
    pub(crate) fn picture(&self) -> String {
        self.place.as_ref().map_or_else(String::new, |Place { line, column, picture }| {
            format!("\n  at line {line}, column {column}:\n{picture}")
        })
    }
}

impl fmt::Display for TextError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.message, self.picture())
    }
}

impl std::error::Error for TextError {}
