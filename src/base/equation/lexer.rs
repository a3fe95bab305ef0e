//! Text to tokens: exact numbers, names, Unicode operators, superscripts and comments.
//!
//! Plain text, LaTeX, Mathematica and Python share one lexer, since pasted text mixes them.

use std::sync::Arc;

use super::names::{
    PRIMES, canonical_name, spelled_letter, subscript_digit, take_mathematica_letter,
};
use super::numeral::Numeral;
use super::span::{Span, TextError};
use super::token::{Cursor, Gap, Token, TokenKind};
use super::{functions, latex};
use crate::base::suggest::excerpt;
use crate::limits::{LimitError, MAX_EXPONENT, MAX_INPUT_BYTES, MAX_INTEGER_BITS};

const MAX_DIGITS: u64 = MAX_INTEGER_BITS * 3 / 10;
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
/// What Python's functions and constants are imported under.
const MODULES: [&str; 11] =
    ["np", "numpy", "math", "Math", "cmath", "mp", "mpmath", "sp", "sympy", "jnp", "torch"];

pub(super) fn tokenize(source: &Arc<str>, is_latex: bool) -> Result<Vec<Token>, TextError> {
    let size = source.len() as u64;
    LimitError::check("the input size in bytes", size, MAX_INPUT_BYTES, "shorten the text")
        .map_err(|limit| Span::default().error(limit))?;
    let mut lexer = Lexer { cursor: Cursor::new(source), is_latex };
    let mut tokens: Vec<Token> = Vec::new();
    loop {
        let gap = lexer.skip_blanks(tokens.is_empty());
        let start = lexer.cursor.position;
        let Some(next) = lexer.cursor.rest().chars().next() else {
            let end = tokens.last().map_or(0, |token| token.bytes.end);
            tokens.push(Token::new(TokenKind::End, end..end, gap));
            return Ok(unwrapped(tokens));
        };
        let kind = lexer.token(next).map_err(|message| {
            let end = lexer.cursor.position.max(start + next.len_utf8());
            Span::new(source, start..end).error(message)
        })?;
        tokens.push(Token::new(kind, start..lexer.cursor.position, gap));
    }
}

/// Without what encloses a whole equation: Wikipedia's `{...}`, or SymPy's `Eq(left, right)`.
fn unwrapped(mut tokens: Vec<Token>) -> Vec<Token> {
    let is_sympy = tokens[0].name() == Some("Eq");
    let (open, close) = (usize::from(is_sympy), tokens.len().saturating_sub(2));
    let mut depth = 0;
    let depths = tokens[open..].iter().map(|token| {
        depth += i32::from(token.is_any_of("([{")) - i32::from(token.is_any_of(")]}"));
        depth
    });
    let inner: Vec<i32> = depths.take_while(|&depth| depth > 0).collect();
    let (brackets, middle) = if is_sympy { (["(", ")"], ",") } else { (["{", "}"], "=") };
    let is_whole = tokens[open].is_any_of(brackets[0])
        && tokens[close].is_any_of(brackets[1])
        && open + inner.len() == close;
    let is_middle = |&place: &usize| inner[place - open] == 1 && tokens[place].is_any_of(middle);
    if let Some(place) = is_whole.then(|| (open..close).find(is_middle)).flatten() {
        tokens[place].kind = TokenKind::Mark('=');
        tokens.remove(close);
        tokens.drain(..=open);
    }
    tokens
}

struct Lexer<'a> {
    cursor: Cursor<'a>,
    is_latex: bool,
}

impl Lexer<'_> {
    fn skip_blanks(&mut self, is_first: bool) -> Gap {
        let start = self.cursor.position;
        let mut widest = Gap::None;
        while let Some(gap) = self.blank(is_first, self.cursor.position == start) {
            widest = widest.max(gap);
        }
        widest
    }

    /// Takes white space, a comment or a piece of LaTeX's layout.
    fn blank(&mut self, is_first: bool, is_attached: bool) -> Option<Gap> {
        let cursor = &mut self.cursor;
        let rest = cursor.rest();
        let is_blank = |c: char| {
            c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2061}' | '\u{2062}')
        };
        // Python's `E//2` and `E//n` are no comments.
        let is_division = |after: &str| {
            let is_word = Cursor::new(after).take_letters().len() > 1;
            is_attached
                && !is_first
                && !is_word
                && after.starts_with(|c: char| c.is_alphanumeric() || c == '(')
        };
        let taken = if rest.starts_with(is_blank) {
            cursor.take_while(is_blank)
        } else if rest.starts_with('#')
            || (self.is_latex && rest.starts_with('%'))
            || rest.strip_prefix("//").is_some_and(|x| !is_division(x))
        {
            cursor.take_while(|c| c != '\n' && c != '\r')
        } else if let Some(comment) = rest.strip_prefix("(*") {
            cursor.position += comment.find("*)")? + "(**)".len();
            ""
        } else if take_mathematica_letter(&mut { *cursor }).is_some() {
            return None;
        } else {
            return latex::take_layout(cursor, self.is_latex, is_first);
        };
        Some(if taken.contains(['\n', '\r']) { Gap::Line } else { Gap::Space })
    }

    fn token(&mut self, first: char) -> Result<TokenKind, String> {
        let (start, rest) = (self.cursor.position, self.cursor.rest());
        if rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) {
            let digits = Numeral::take(&mut self.cursor).digits();
            LimitError::check(
                "the integer size in digits",
                digits,
                MAX_DIGITS,
                "use a shorter number",
            )
            .map_err(|limit| limit.to_string())?;
            return Ok(TokenKind::Number);
        }
        if first == '⁻' || !first.is_ascii() && SUPERSCRIPTS.contains(first) {
            return self.superscript().map(TokenKind::Superscript);
        }
        if first.is_ascii_alphabetic() || first == '_' {
            return self.word();
        }
        let is_roman = rest.starts_with("{\\rm");
        if take_mathematica_letter(&mut self.cursor).is_some()
            || (is_roman && self.cursor.take_group())
        {
            return self.name_from(start);
        }
        let cursor = &mut self.cursor;
        cursor.next_char();
        if let Some(letter) = spelled_letter(first) {
            // A Greek letter is a whole name, so `εK` is a product. But `Δe` is a difference.
            let mut ahead = *cursor;
            let word = ahead.take_letters();
            let is_greek = word.is_empty() && ahead.next_char().and_then(spelled_letter).is_some();
            let is_symbol = !word.is_empty() && functions::meaning(word).is_none();
            if letter == "Delta" && (is_greek || is_symbol) {
                *cursor = ahead;
            }
            return self.name_from(start);
        }
        Ok(match first {
            '\\' => return latex::take_command(cursor)?.map_or_else(|| self.name_from(start), Ok),
            '*' if cursor.take("*") => TokenKind::Mark('^'),
            '=' if cursor.take("=") => TokenKind::Mark('='),
            '^' if cursor.take("\\circ") || cursor.take("{\\circ}") => TokenKind::Mark('°'),
            '/' if cursor.take("/") => {
                return Err("`//` is ambiguous; write `/` to divide, or ` // ` to comment".into());
            }
            '(' if cursor.take("*") => return Err("this comment is never closed; add `*)`".into()),
            '−' | '–' | '‐' | '‑' => TokenKind::Mark('-'),
            '·' | '⋅' | '×' | '∗' | '∙' => TokenKind::Mark('*'),
            '÷' | '∕' | '⁄' => TokenKind::Mark('/'),
            '∛' => TokenKind::Name("cbrt".to_owned()),
            '√' => TokenKind::Name("sqrt".to_owned()),
            _ if "+-*/^=()[]{},;.°".contains(first) => TokenKind::Mark(first),
            _ => {
                let shown = first.escape_debug();
                return Err(format!(
                    "unexpected character `{shown}`; use names, numbers, brackets and + - * / ^"
                ));
            }
        })
    }

    /// A name that starts in ASCII, perhaps behind a Python module's.
    fn word(&mut self) -> Result<TokenKind, String> {
        let start = self.cursor.position;
        let word = self.cursor.take_while(|c| c.is_ascii_alphanumeric());
        let member = self.cursor.rest().strip_prefix('.').filter(|_| MODULES.contains(&word));
        if !member.is_some_and(|member| member.starts_with(|c: char| c.is_ascii_alphabetic())) {
            self.cursor.take_while(is_in_word);
            return match self.cursor.since(start) {
                "Pi" => Ok(TokenKind::Name("pi".to_owned())),
                _ => self.name_from(start),
            };
        }
        self.cursor.take(".");
        match self.cursor.take_while(is_in_word) {
            "e" | "E" => Ok(TokenKind::Euler),
            "Eq" => Ok(TokenKind::Name("Eq".to_owned())),
            name if name == "pi"
                || functions::meaning(name).is_some()
                || functions::is_power(name) =>
            {
                Ok(TokenKind::Name(name.to_owned()))
            }
            _ => Err(functions::unknown(self.cursor.since(start))),
        }
    }

    /// The name whose stem has been taken from `start` on, with its subscripts and primes.
    fn name_from(&mut self, start: usize) -> Result<TokenKind, String> {
        let cursor = &mut self.cursor;
        // `\sin2E` has no subscript.
        let is_function =
            cursor.since(start).strip_prefix('\\').and_then(functions::meaning).is_some();
        if !cursor.since(start).starts_with('\\') {
            cursor.take_while(|c| c.is_ascii_digit() || subscript_digit(c).is_some());
        }
        loop {
            let is_open = cursor.since(start).ends_with('_');
            if cursor.rest().starts_with('_') {
                cursor.take_while(is_in_word);
            } else if is_open && cursor.rest().starts_with(['\\', '{']) {
                let is_command = cursor.take("\\") && !cursor.take_letters().is_empty();
                if !cursor.take_group() && !is_command {
                    return Err("this subscript is never closed; write it as in M_{0}".into());
                }
            } else if !PRIMES.iter().any(|prime| cursor.take(prime)) {
                break;
            }
        }
        let (typed, name) = (cursor.since(start), canonical_name(cursor.since(start)));
        if is_function && functions::meaning(&name).is_none() {
            return Err(functions::unknown(typed));
        }
        if !name.starts_with(|c: char| !c.is_ascii_digit()) || !name.chars().all(is_in_word) {
            return Err(format!("`{}` is not a name; use letters, digits and `_`", excerpt(typed)));
        }
        Ok(TokenKind::Name(name))
    }

    fn superscript(&mut self) -> Result<i64, String> {
        let sign = if self.cursor.take_one("⁻") { -1 } else { 1 };
        let digits = self.cursor.take_while(|c| SUPERSCRIPTS.contains(c));
        if digits.is_empty() {
            return Err("a raised minus needs raised digits after it".to_owned());
        }
        let size = digits
            .chars()
            .filter_map(|c| SUPERSCRIPTS.chars().position(|digit| digit == c))
            .fold(0_u64, |size, digit| size.saturating_mul(10).saturating_add(digit as u64));
        LimitError::check("the exponent", size, MAX_EXPONENT, "use a smaller power")
            .map_err(|limit| limit.to_string())?;
        Ok(sign * size as i64)
    }
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || subscript_digit(c).is_some()
}
