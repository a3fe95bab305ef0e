//! The tokens of a formula, and a cursor over its text.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum TokenKind {
    /// Its value is read from its text, which keeps a token small.
    Number,
    /// A symbol or a function, in its canonical spelling.
    Name(String),
    Superscript(i64),
    /// An operator or a bracket, in its ASCII form.
    Mark(char),
    /// LaTeX's `\frac`.
    Fraction,
    /// The base of the natural logarithm, as in `np.e`. A plain `e` is a symbol.
    Euler,
    End,
}

/// What separates a token from the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    None,
    Space,
    Line,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: TokenKind,
    pub bytes: Range<usize>,
    pub gap: Gap,
    /// Whether this name is known to be a symbol, whatever else it could mean.
    pub is_symbol: bool,
}

impl Token {
    pub fn new(kind: TokenKind, bytes: Range<usize>, gap: Gap) -> Self {
        Self { kind, bytes, gap, is_symbol: false }
    }

    /// The name, if it may be that of a function, a unit or a keyword.
    pub fn word(&self) -> Option<&str> {
        self.name().filter(|_| !self.is_symbol)
    }

    pub fn starts_operand(&self) -> bool {
        self.is_any_of("([{")
            || !matches!(self.kind, TokenKind::Mark(_) | TokenKind::Superscript(_) | TokenKind::End)
    }

    pub fn name(&self) -> Option<&str> {
        if let TokenKind::Name(name) = &self.kind { Some(name) } else { None }
    }

    pub fn is_any_of(&self, marks: &str) -> bool {
        matches!(self.kind, TokenKind::Mark(mark) if marks.chars().any(|own| own == mark))
    }
}

/// The tokens directly inside the bracket at `open`, each inner bracket standing as its two ends,
/// and the place after the bracket. A look ahead is kept short, so a long bracket has no end.
pub(super) fn inside(tokens: &[Token], open: usize) -> (Vec<&Token>, Option<usize>) {
    const FARTHEST: usize = 64;
    let (mut depth, mut own) = (0, Vec::new());
    for (place, token) in tokens.iter().enumerate().skip(open + 1).take(FARTHEST) {
        depth -= i32::from(token.is_any_of(")]}"));
        match depth {
            -1 => return (own, Some(place + 1)),
            0 => own.push(token),
            _ => {}
        }
        depth += i32::from(token.is_any_of("([{"));
    }
    (own, None)
}

/// The place after the name at `place` and its exponent, if it has one.
pub(super) fn after_power(tokens: &[Token], place: usize) -> usize {
    let next = place + 1;
    if !tokens[next].is_any_of("^") {
        return next + usize::from(matches!(tokens[next].kind, TokenKind::Superscript(_)));
    }
    let start = next + 1 + usize::from(tokens[next + 1].is_any_of("+-"));
    match tokens[start].kind {
        TokenKind::Number => start + 1,
        TokenKind::Mark('(' | '[' | '{') => inside(tokens, start).1.unwrap_or(start),
        _ => start,
    }
}

/// The place of the name that is defined, if `where x =` or `and x =` starts at `place`, or
/// `x =` after a comma or on a new line.
pub(super) fn definition_at(tokens: &[Token], place: usize) -> Option<usize> {
    let is_at = |place: usize, mark| tokens.get(place).is_some_and(|t| t.is_any_of(mark));
    let is_name = |place: usize| tokens.get(place).and_then(Token::name).is_some();
    let defines = |at: usize| {
        let is_braced = is_at(at, "{") && is_name(at + 1) && is_at(at + 2, "}");
        (is_name(at) && is_at(at + 1, "=")) || (is_braced && is_at(at + 3, "="))
    };
    if matches!(tokens[place].word(), Some("where" | "and")) && defines(place + 1) {
        return Some(place + 1);
    }
    let is_apart = is_at(place.checked_sub(1)?, ",") || tokens[place].gap == Gap::Line;
    (is_apart && defines(place)).then_some(place)
}

/// A place in a text that is being read.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    source: &'a str,
    pub position: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a str) -> Self {
        Self { source, position: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.source[self.position..]
    }

    /// The text that was taken from `start` on.
    pub fn since(&self, start: usize) -> &'a str {
        &self.source[start..self.position]
    }

    pub fn next_char(&mut self) -> Option<char> {
        let next = self.rest().chars().next()?;
        self.position += next.len_utf8();
        Some(next)
    }

    pub fn take(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.position += if found { text.len() } else { 0 };
        found
    }

    pub fn take_one(&mut self, choices: &str) -> bool {
        self.rest().starts_with(|c| choices.contains(c)) && self.next_char().is_some()
    }

    pub fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !keep(c)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    pub fn take_letters(&mut self) -> &'a str {
        self.take_while(|c| c.is_ascii_alphabetic())
    }

    /// Takes a group in braces whole, if one starts here and is closed.
    pub fn take_group(&mut self) -> bool {
        let mut depth = 0;
        let is_closed = |c| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            depth == 0
        };
        let end = self.rest().starts_with('{').then(|| self.rest().find(is_closed)).flatten();
        self.position += end.map_or(0, |end| end + 1);
        end.is_some()
    }
}
