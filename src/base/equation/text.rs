//! A whole text: a value, an expression or an equation, and the definitions that may follow it.
//!
//! Results are printed as `... where C = cos(E)`, so such definitions are read and put in.

use std::collections::HashSet;
use std::str::FromStr;

use super::expr::Expr;
use super::parser::{Dialect, Parser};
use super::span::TextError;
use crate::limits::{LimitError, MAX_NESTING};

/// The deepest tree that definitions may build. A bracket adds about two levels.
const MAX_DEPTH: u64 = 2 * MAX_NESTING;

impl FromStr for Expr {
    type Err = TextError;

    fn from_str(text: &str) -> Result<Self, TextError> {
        Self::parse_naming(text, &[])
    }
}

impl Expr {
    /// Parses a text in which `named`, as options name them, are symbols: even `Pi` or `sec`.
    #[doc(hidden)]
    pub fn parse_naming(text: &str, named: &[&str]) -> Result<Self, TextError> {
        let mut parser = Parser::new(text, Dialect::Formula, named)?;
        let expr = parser.sum()?;
        define(parser, [expr]).map(|[expr]| expr)
    }

    /// Parses a value without symbols, such as `-6e-4`, `1/2`, `pi/2` or `30deg`.
    ///
    /// # Errors
    /// If the text is no such value.
    pub fn parse_constant(text: &str) -> Result<Self, TextError> {
        let mut parser = Parser::new(text, Dialect::Constant, &[])?;
        let value = parser.sum()?;
        parser.finish()?;
        value.to_rational()?;
        if let Some(symbol) = value.parts().find(|part| part.as_symbol().is_some()) {
            return Err(symbol.error("expected a finite number such as 0.5, pi/2 or 30deg"));
        }
        Ok(value)
    }
}

/// The two sides of `left = right`.
pub(super) fn parse_sides(text: &str, named: &[&str]) -> Result<[Expr; 2], TextError> {
    let mut parser = Parser::new(text, Dialect::Formula, named)?;
    let left = parser.sum()?;
    if !parser.eat('=') {
        return Err(parser.error("expected `=`, as in M = E - e*sin(E)"));
    }
    let right = parser.sum()?;
    define(parser, [left, right])
}

/// Reads to the end of the text, and puts each definition there into `formula`.
fn define<const N: usize>(
    mut parser: Parser,
    mut formula: [Expr; N],
) -> Result<[Expr; N], TextError> {
    let mut defined = HashSet::new();
    while let Some([symbol, meaning]) = parser.definition()? {
        let uses = formula.iter().flat_map(Expr::parts).filter(|&part| *part == symbol).count();
        let Some(name) = symbol.as_symbol().filter(|_| uses > 0) else {
            return Err(symbol.error("this is not a symbol of the formula; give one formula only"));
        };
        defined.insert(name.to_owned());
        if let Some(again) =
            meaning.parts().find(|part| part.as_symbol().is_some_and(|own| defined.contains(own)))
        {
            return Err(again.error("this symbol is defined already; define it after its last use"));
        }
        let remedy = "use fewer definitions";
        let nesting = formula.iter().map(depth).max().unwrap_or(0) + depth(&meaning);
        LimitError::check("the nesting depth with the definitions", nesting, MAX_DEPTH, remedy)
            .and_then(|()| formula.iter().try_for_each(|side| parser.budget.copy(side, 1, remedy)))
            .and_then(|()| parser.budget.copy(&meaning, uses as u64, remedy))
            .map_err(|limit| symbol.error(limit))?;
        formula =
            formula.map(|side| side.substitute(&|own| (own == name).then(|| meaning.clone())));
    }
    parser.finish().map(|()| formula)
}

fn depth(expr: &Expr) -> u64 {
    1 + expr.children().iter().map(depth).max().unwrap_or(0)
}
