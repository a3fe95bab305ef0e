//! Numbers and names that read two ways. Each is refused, with both spellings.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use itertools::Itertools;

use super::functions;
use super::names::{is_spelled_letter, latex_letter};
use super::span::{Span, TextError};
use super::token::{Gap, Token, TokenKind, after_power, inside};
use crate::base::suggest::excerpt;

/// Longer names are nobody's slip.
const LONGEST_GLUED: usize = 24;
/// The letters that read as functions even of a sum.
const FUNCTION_LETTERS: [&str; 3] = ["f", "J", "Gamma"];

/// Fails at the first token of a formula that readers would take differently.
pub(super) fn check(source: &Arc<str>, tokens: &[Token], is_latex: bool) -> Result<(), TextError> {
    let names = tokens.iter().filter_map(Token::name).dedup().collect();
    let is_value = |&place: &usize| {
        tokens[place].is_symbol || !tokens[after_power(tokens, place)].is_any_of("([")
    };
    let places = tokens.iter().positions(|token| token.name().is_some());
    let values = places.filter(is_value).filter_map(|place| tokens[place].name()).dedup().collect();
    let is_plain = !is_latex && !tokens.iter().any(|token| &source[token.bytes.clone()] == "==");
    let commands = HashMap::new();
    let mut text = Text { source, tokens, names, values, is_latex, is_plain, commands };
    for (place, token) in tokens.iter().enumerate() {
        if let Some(message) = text.doubt(place) {
            return Err(Span::new(source, token.bytes.clone()).error(message));
        }
    }
    Ok(())
}

struct Text<'a> {
    source: &'a str,
    tokens: &'a [Token],
    names: HashSet<&'a str>,
    /// The names that are surely no functions: an option names them, or they stand with no bracket.
    values: HashSet<&'a str>,
    is_latex: bool,
    /// Whether the text is neither LaTeX nor Mathematica.
    is_plain: bool,
    /// The LaTeX command that each name was first set with.
    commands: HashMap<&'a str, &'a str>,
}

impl<'a> Text<'a> {
    fn typed(&self, place: usize) -> &'a str {
        &self.source[self.tokens[place].bytes.clone()]
    }

    fn doubt(&mut self, place: usize) -> Option<String> {
        let (typed, token) = (self.typed(place), &self.tokens[place]);
        match &token.kind {
            TokenKind::Number => self.exponent(typed),
            // 0.1.0 had none of the other doubts.
            TokenKind::Name(name) if token.is_symbol && self.is_plain => {
                let next = &self.tokens[place + 1];
                self.applied(place, name).filter(|_| next.is_any_of("(") && next.gap == Gap::None)
            }
            TokenKind::Name(name) if functions::meaning(name).is_none() => self
                .applied(place, name)
                .or_else(|| self.applied_to_term(place, name))
                .or_else(|| self.glued(name))
                .or_else(|| self.difference(place))
                .or_else(|| self.loose_subscript(place))
                .or_else(|| self.latex_product(typed))
                .or_else(|| self.variant(name, typed)),
            _ => None,
        }
    }

    /// `2e-3` may be 0.002 or 2·e - 3. Nobody writes `1e` for e, and `2.5e-3` or `2e3` is a number
    /// unless the text has a symbol `e`.
    fn exponent(&self, typed: &str) -> Option<String> {
        let letter = ["e", "E"].into_iter().find(|letter| typed.contains(letter))?;
        let (mantissa, exponent) = typed.split_once(letter)?;
        let signed = !exponent.starts_with(|c: char| c.is_ascii_digit());
        let is_doubtful = self.names.contains(letter) || (signed && !mantissa.contains('.'));
        (mantissa != "1" && is_doubtful).then(|| {
            let [text, mantissa, exponent] = [typed, mantissa, exponent].map(excerpt);
            let power = if signed { "" } else { "^" };
            format!(
                "`{text}` is ambiguous; write {mantissa}*10^({exponent}) for the number, \
                 or {mantissa}*{letter}{power}{exponent} for the symbol"
            )
        })
    }

    /// `f(E)`, `Foo[x + 1]` and `abs x` look like calls. `e(1 + x)` and `eps[1 + x]` do not.
    fn applied(&self, place: usize, name: &str) -> Option<String> {
        let is_at = |ahead, marks| {
            self.tokens.get(place + ahead).is_some_and(|t: &Token| t.is_any_of(marks))
        };
        let (typed, next) = (self.typed(place), &self.tokens[place + 1]);
        let is_call = if next.gap == Gap::None && is_at(1, "([{") {
            let is_letter = typed.chars().count() == 1
                || (is_spelled_letter(name) && (typed.starts_with('\\') || !is_at(1, "(")));
            let has_lone_argument = is_at(3, ")]}") || (is_at(1, "{") && is_at(2, "("));
            !self.takes_brackets(place) && (!is_letter || has_lone_argument)
        } else {
            next.starts_operand() && next.gap != Gap::Line && functions::is_unserved(name)
        };
        is_call.then(|| unknown_function(typed, name))
    }

    /// `J(2*e)`, `J (e)` and `J²(e)` look like calls too, since a product needs no brackets there.
    /// `n(t - T)` and `J2 (R/a)^2` do not.
    fn applied_to_term(&self, place: usize, name: &str) -> Option<String> {
        let open = after_power(self.tokens, place);
        let bracket = &self.tokens[open];
        if self.values.contains(name) || self.takes_brackets(place) || bracket.gap == Gap::Line {
            return None;
        }
        let (own, end) = inside(self.tokens, open);
        let is_sum = own
            .iter()
            .tuple_windows()
            .any(|(before, sign)| sign.is_any_of("+-") && !before.is_any_of("+-*/^"));
        let is_attached = open == place + 1 && bracket.gap == Gap::None;
        // `e(sin E)` is how some write Kepler's equation.
        let is_factor = name.starts_with(char::is_lowercase)
            && own.first().and_then(|first| functions::meaning(first.word()?)).is_some();
        let is_call = own.iter().any(|token| token.is_any_of(","))
            || matches!(own[..], [only] if only.name().is_some())
            || (is_attached
                && (FUNCTION_LETTERS.contains(&name) || !(is_sum || is_factor || end.is_none())));
        is_call.then(|| unknown_function(self.typed(place), name))
    }

    /// Whether a bracket after this name has one meaning, as in `pi(x)` and `pow(x, 3)`.
    fn takes_brackets(&self, place: usize) -> bool {
        self.tokens[place].word().is_some_and(|word| word == "pi" || functions::is_power(word))
    }

    /// `sinE` or `esin2E` would silently become a parameter.
    fn glued(&self, name: &str) -> Option<String> {
        let name = Some(name).filter(|name| name.len() <= LONGEST_GLUED)?;
        // Every function's name opens with two letters.
        let is_word =
            |&start: &usize| name.bytes().skip(start).take(2).all(|c| c.is_ascii_alphabetic());
        let cuts = (0..2).filter(is_word).cartesian_product((2..name.len()).rev());
        let (function, argument) = { cuts }.find_map(|(start, end)| {
            let angle = name[end..].trim_start_matches(|c: char| c.is_ascii_digit());
            let is_call =
                self.names.contains(angle) && functions::meaning(&name[start..end]).is_some();
            is_call.then(|| (&name[start..end], &name[end..]))
        })?;
        Some(format!(
            "`{name}` is ambiguous; write {function}({argument}), or rename the parameter"
        ))
    }

    /// `δe` and `\Delta e` may be one difference or a product.
    fn difference(&self, place: usize) -> Option<String> {
        let (typed, next) = (self.typed(place), &self.tokens[place + 1]);
        let is_joined = match typed {
            "δ" => next.gap == Gap::None,
            "\\delta" | "\\Delta" => next.gap != Gap::Line,
            _ => false,
        };
        let is_symbol =
            |name: &&str| !name.starts_with("Delta") && functions::meaning(name).is_none();
        let second = excerpt(next.name().filter(|_| is_joined).filter(is_symbol)?);
        let first = self.tokens[place].name()?;
        Some(format!(
            "`{first}` before `{second}` is ambiguous; write {first}_{second} for one name, \
             or {first}*{second} for the product"
        ))
    }

    /// The `_0` of `x^2_0` and the `_000` of `1_000` would be factors.
    fn loose_subscript(&self, place: usize) -> Option<String> {
        let before = self.tokens[..place].last()?;
        let is_attached = self.is_latex || self.tokens[place].gap == Gap::None;
        (is_attached && self.typed(place).starts_with('_') && !before.is_any_of("+-*/^=([{,")).then(
            || {
                "this subscript is ambiguous; put it right after its name, or write `*` before it"
                    .into()
            },
        )
    }

    /// LaTeX sets `eE` and `J_2R` as products. `ecc` is a name if none of its letters is one.
    fn latex_product(&self, typed: &str) -> Option<String> {
        if !self.is_latex || typed.contains('{') || is_spelled_letter(typed) {
            return None;
        }
        let factors = match typed.split_once('_') {
            Some((stem, index)) => {
                let letters = index.trim_start_matches(|c: char| c.is_ascii_digit());
                let digits = &index[..index.len() - letters.len()];
                let is_product = !digits.is_empty() && letters.starts_with(char::is_alphabetic);
                is_product.then(|| format!("{stem}_{digits} {letters}"))?
            }
            None => {
                let is_word = typed.len() > 1 && typed.chars().all(|c| c.is_ascii_alphabetic());
                let is_symbol = |letter: char| self.names.contains(letter.to_string().as_str());
                let is_keyword =
                    ["Pi", "where", "and"].contains(&typed) || functions::is_power(typed);
                (is_word && !is_keyword && typed.chars().any(is_symbol))
                    .then(|| typed.chars().join(" "))?
            }
        };
        let [typed, factors] = [typed, &factors].map(excerpt);
        Some(format!(
            "`{typed}` is ambiguous in LaTeX; write `{factors}` for the product, \
             or \\mathit{{{typed}}} for one name"
        ))
    }

    /// `\phi` and `\varphi` are both `phi`, so a text cannot have the two.
    fn variant(&mut self, name: &'a str, typed: &'a str) -> Option<String> {
        let command = typed.strip_prefix('\\')?.split(|c: char| !c.is_ascii_alphabetic()).next()?;
        latex_letter(command)?;
        let first = *self.commands.entry(name).or_insert(command);
        (first != command).then(|| {
            format!(
                "`\\{command}` beside `\\{first}` is ambiguous; \
                 use one of them for one symbol, or another letter for two"
            )
        })
    }
}

fn unknown_function(typed: &str, name: &str) -> String {
    let (shown, near) = (excerpt(typed), functions::near(name));
    format!("unknown function `{shown}`; for a product write {shown}*(...), or {near}")
}
