//! Text to tokens: exact numbers, Unicode operators, superscripts and comments.

use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;

use super::names::{canonical_name, spelled_letter, subscript_digit};
use super::span::{Span, TextError};
use crate::limits::{LimitError, MAX_EXPONENT, MAX_INPUT_BYTES, MAX_INTEGER_BITS};
use crate::number::integer;
use crate::suggest::excerpt;

const MAX_DIGITS: u64 = MAX_INTEGER_BITS * 3 / 10;
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

#[derive(Clone, Debug, PartialEq)]
pub(super) enum TokenKind {
    Number(BigRational),
    Name(String),
    Superscript(BigRational),
    /// An operator or a bracket, in its ASCII form.
    Mark(char),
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
}

/// Whether the text may hold symbols, which makes `2e-3` ambiguous.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Formula,
    Constant,
}

pub(super) fn tokenize(source: &Arc<str>, dialect: Dialect) -> Result<Vec<Token>, TextError> {
    let size = source.len() as u64;
    LimitError::check("the input size in bytes", size, MAX_INPUT_BYTES, "shorten the text")
        .map_err(|limit| Span::default().error(limit))?;
    let mut lexer = Lexer { source, position: 0 };
    let mut tokens: Vec<Token> = Vec::new();
    loop {
        let gap = lexer.skip_blanks();
        let start = lexer.position;
        let Some(next) = lexer.rest().chars().next() else {
            let end = tokens.last().map_or(0, |token| token.bytes.end);
            tokens.push(Token { kind: TokenKind::End, bytes: end..end, gap });
            break;
        };
        let kind = lexer.token(next).map_err(|message| {
            let end = lexer.position.max(start + next.len_utf8());
            Span::new(source, start..end).error(message)
        })?;
        tokens.push(Token { kind, bytes: start..lexer.position, gap });
    }
    if dialect == Dialect::Formula {
        refuse_ambiguous_exponents(source, &tokens)?;
    }
    Ok(tokens)
}

/// `2e-3` may be 0.002 or 2·e - 3. Nobody writes `1e` for e, and `2.5e-3` or `2e3` is a number
/// unless the text has a symbol `e`.
fn refuse_ambiguous_exponents(source: &Arc<str>, tokens: &[Token]) -> Result<(), TextError> {
    let is_symbol = |letter: &str| {
        tokens.iter().any(|token| matches!(&token.kind, TokenKind::Name(name) if name == letter))
    };
    let symbols = [("e", is_symbol("e")), ("E", is_symbol("E"))];
    for token in tokens.iter().filter(|token| matches!(token.kind, TokenKind::Number(_))) {
        let text = &source[token.bytes.clone()];
        for (letter, is_symbol) in symbols {
            let Some((mantissa, exponent)) = text.split_once(letter) else { continue };
            let signed = !exponent.starts_with(|c: char| c.is_ascii_digit());
            if mantissa != "1" && (is_symbol || (signed && !mantissa.contains('.'))) {
                let [text, mantissa, exponent] = [text, mantissa, exponent].map(excerpt);
                let power = if signed { "" } else { "^" };
                return Err(Span::new(source, token.bytes.clone()).error(format!(
                    "`{text}` is ambiguous; write {mantissa}*10^({exponent}) for the number, \
                     or {mantissa}*{letter}{power}{exponent} for the symbol"
                )));
            }
        }
    }
    Ok(())
}

struct Lexer<'a> {
    source: &'a str,
    position: usize,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.source[self.position..]
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !keep(c)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    fn take_one(&mut self, choices: &str) -> bool {
        let next = self.rest().chars().next().filter(|&c| choices.contains(c));
        self.position += next.map_or(0, char::len_utf8);
        next.is_some()
    }

    fn skip_blanks(&mut self) -> Gap {
        let start = self.position;
        loop {
            self.take_while(|c| {
                c.is_whitespace() || "\u{feff}\u{200b}\u{2061}\u{2062}".contains(c)
            });
            if !(self.rest().starts_with('#') || self.rest().starts_with("//")) {
                break;
            }
            self.take_while(|c| c != '\n' && c != '\r');
        }
        match &self.source[start..self.position] {
            "" => Gap::None,
            blanks if blanks.contains(['\n', '\r']) => Gap::Line,
            _ => Gap::Space,
        }
    }

    fn token(&mut self, first: char) -> Result<TokenKind, String> {
        let start = self.position;
        let digit_at = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        if digit_at(self.rest()) || (first == '.' && digit_at(&self.rest()[1..])) {
            return self.number().map(TokenKind::Number);
        }
        if first == '⁻' || SUPERSCRIPTS.contains(first) {
            return self.superscript().map(TokenKind::Superscript);
        }
        self.position += first.len_utf8();
        let is_word = first.is_ascii_alphabetic() || first == '_';
        if is_word || spelled_letter(first).is_some() {
            // A Greek letter is a whole name, so `εK` is a product, unless `_` starts a suffix.
            let letters = is_word || self.rest().starts_with('_');
            self.take_while(|c| {
                c.is_ascii_digit()
                    || subscript_digit(c).is_some()
                    || (letters && (c.is_ascii_alphabetic() || c == '_'))
            });
            return Ok(TokenKind::Name(canonical_name(&self.source[start..self.position])));
        }
        Ok(match first {
            '*' if self.take_one("*") => TokenKind::Mark('^'),
            '−' | '–' | '‐' | '‑' => TokenKind::Mark('-'),
            '·' | '⋅' | '×' | '∗' | '∙' => TokenKind::Mark('*'),
            '÷' | '∕' | '⁄' => TokenKind::Mark('/'),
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

    fn number(&mut self) -> Result<BigRational, String> {
        let whole = self.take_while(|c| c.is_ascii_digit());
        let fraction =
            if self.take_one(".") { self.take_while(|c| c.is_ascii_digit()) } else { "" };
        let before_exponent = self.position;
        let mut exponent = 0;
        if self.take_one("eE") {
            let negative = !self.take_one("+") && self.take_one("-−");
            match self.take_while(|c| c.is_ascii_digit()) {
                "" => self.position = before_exponent,
                digits => {
                    let size = i64::from(digits.parse().unwrap_or(u32::MAX));
                    exponent = if negative { -size } else { size };
                }
            }
        }
        let digits = (whole.len() + fraction.len()) as u64 + exponent.unsigned_abs();
        LimitError::check("the integer size in digits", digits, MAX_DIGITS, "use a shorter number")
            .map_err(|limit| limit.to_string())?;
        let mantissa: BigInt = format!("{whole}{fraction}").parse().unwrap_or_default();
        Ok(match (exponent - fraction.len() as i64) as i32 {
            0 => integer(mantissa),
            scale => integer(mantissa) * integer(10).pow(scale),
        })
    }

    fn superscript(&mut self) -> Result<BigRational, String> {
        let sign = if self.take_one("⁻") { -1 } else { 1 };
        let digits = self.take_while(|c| SUPERSCRIPTS.contains(c));
        if digits.is_empty() {
            return Err("a raised minus needs raised digits after it".to_owned());
        }
        let size = digits
            .chars()
            .filter_map(|c| SUPERSCRIPTS.chars().position(|digit| digit == c))
            .fold(0_u64, |size, digit| size.saturating_mul(10).saturating_add(digit as u64));
        LimitError::check("the exponent", size, MAX_EXPONENT, "use a smaller power")
            .map_err(|limit| limit.to_string())?;
        Ok(integer(sign * size as i64))
    }
}
