//! Which names are symbols, although they could be read as something else.
//!
//! `sec`, `Pi` and `Δe` were symbols and products in 0.1.0, whose texts must keep their meaning. So
//! a name is a symbol if an option names it, and a later function's is if it has no argument.

use std::collections::HashSet;

use super::functions::{self, FIRST_FUNCTIONS};
use super::names::canonical_name;
use super::token::{Gap, Token, TokenKind, after_power};

/// `tokens`, with those marked that are surely symbols. `named` are the symbols that options name.
pub(super) fn symbols(source: &str, mut tokens: Vec<Token>, named: &[&str]) -> Vec<Token> {
    let named: HashSet<&str> = named.iter().copied().collect();
    let typed = |token: &Token| &source[token.bytes.clone()];
    // A text that spells the letter Π in another way means π by `Pi`.
    if named.contains("Pi") && !tokens.iter().any(|token| token.name() == Some("Pi")) {
        for token in tokens.iter_mut().filter(|token| typed(token) == "Pi") {
            token.kind = TokenKind::Name("Pi".to_owned());
        }
    }
    if named.contains("Delta") {
        let parts = |token: Token| match token.name().is_some_and(|name| named.contains(name)) {
            true => vec![token],
            false => without_difference(typed(&token), token),
        };
        tokens = tokens.into_iter().flat_map(parts).collect();
    }
    let mut functions: HashSet<String> = FIRST_FUNCTIONS.map(str::to_owned).into();
    // In a text that 0.1.0 could not have meant, a function without its argument is a slip.
    let mut is_later_text = source.contains("\\sqrt");
    for (place, token) in tokens.iter().enumerate() {
        let Some(name) = token.name().filter(|name| functions::meaning(name).is_some()) else {
            continue;
        };
        let next = &tokens[place + 1];
        let is_call = typed(token).contains(['\\', '.', '∛'])
            || (next.is_any_of("(") && next.gap == Gap::None)
            || (!named.contains(name) && tokens[after_power(&tokens, place)].starts_operand());
        if is_call && !functions.contains(name) {
            functions.insert(name.to_owned());
            is_later_text = true;
        }
    }
    for token in &mut tokens {
        token.is_symbol = token.name().is_some_and(|name| match functions::meaning(name) {
            Some(_) => !functions.contains(name) && (!is_later_text || named.contains(name)),
            None => name != "pi" && named.contains(name),
        });
    }
    tokens
}

/// Δ and e for the one name `Δe`. Any other token stays whole.
fn without_difference(typed: &str, token: Token) -> Vec<Token> {
    let Some(rest) = typed.strip_prefix('Δ').filter(|rest| rest.starts_with(char::is_alphabetic))
    else {
        return vec![token];
    };
    let cut = token.bytes.end - rest.len();
    let name = |name| TokenKind::Name(canonical_name(name));
    vec![
        Token::new(name("Δ"), token.bytes.start..cut, token.gap),
        Token::new(name(rest), cut..token.bytes.end, Gap::None),
    ]
}
