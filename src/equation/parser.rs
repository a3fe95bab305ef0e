//! Tokens to an expression, by recursive descent.
//!
//! Juxtaposition multiplies, as in `2e sin E`, wherever every reader would take it the same way.
//! Where readers differ (`1/2e`, `sin E/2`, `f(E)`) the parser asks for brackets.

use std::collections::HashSet;
use std::str::FromStr;
use std::sync::Arc;

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::expr::{Expr, ExprKind};
use super::lexer::{Dialect, Gap, Token, TokenKind, tokenize};
use super::span::{Span, TextError};
use crate::limits::{LimitError, MAX_EXPONENT, MAX_NESTING};
use crate::number::{Function, integer, ratio};
use crate::suggest::{excerpt, suggest};

const FUNCTIONS: [&str; 12] =
    ["sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "log", "ln", "sqrt", "atan", "arctan"];

impl FromStr for Expr {
    type Err = TextError;

    fn from_str(text: &str) -> Result<Self, TextError> {
        Parser::new(text, Dialect::Formula)?.last_expression()
    }
}

impl Expr {
    /// Parses a value without symbols, such as `-6e-4`, `1/2`, `pi/2` or `30deg`.
    ///
    /// # Errors
    /// If the text is no such value.
    pub fn parse_constant(text: &str) -> Result<Self, TextError> {
        let value = Parser::new(text, Dialect::Constant)?.last_expression()?;
        value.to_rational()?;
        if let Some(symbol) = value.parts().find(|part| part.as_symbol().is_some()) {
            return Err(symbol.error("expected a finite number such as 0.5, pi/2 or 30deg"));
        }
        Ok(value)
    }
}

/// The two sides of `left = right`.
pub(super) fn parse_sides(text: &str) -> Result<(Expr, Expr), TextError> {
    let mut parser = Parser::new(text, Dialect::Formula)?;
    let left = parser.sum()?;
    if !parser.eat('=') {
        return Err(parser.error("expected `=`, as in M = E - e*sin(E)"));
    }
    Ok((left, parser.last_expression()?))
}

struct Parser {
    source: Arc<str>,
    dialect: Dialect,
    tokens: Vec<Token>,
    names: HashSet<String>,
    next: usize,
    depth: u64,
}

impl Parser {
    fn new(text: &str, dialect: Dialect) -> Result<Self, TextError> {
        let source = Arc::from(text);
        let tokens = tokenize(&source, dialect)?;
        let names = tokens.iter().filter_map(|token| match &token.kind {
            TokenKind::Name(name) => Some(name.clone()),
            _ => None,
        });
        Ok(Self { source, dialect, names: names.collect(), tokens, next: 0, depth: 0 })
    }

    fn peek(&self) -> &Token {
        &self.tokens[self.next]
    }

    fn eat(&mut self, mark: char) -> bool {
        let found = self.peek().kind == TokenKind::Mark(mark);
        self.next += usize::from(found);
        found
    }

    fn error(&self, message: impl std::fmt::Display) -> TextError {
        Span::new(&self.source, self.peek().bytes.clone()).error(message)
    }

    /// The place of the tokens from `first` to the last one taken.
    fn span(&self, first: usize) -> Span {
        let bytes = self.tokens[first].bytes.start..self.tokens[self.next - 1].bytes.end;
        Span::new(&self.source, bytes)
    }

    fn node(&self, first: usize, kind: ExprKind) -> Expr {
        Expr::at(kind, self.span(first))
    }

    fn list(&self, first: usize, mut items: Vec<Expr>, join: fn(Vec<Expr>) -> ExprKind) -> Expr {
        if items.len() == 1 { items.remove(0) } else { self.node(first, join(items)) }
    }

    fn at_bracket(&self) -> bool {
        matches!(self.peek().kind, TokenKind::Mark('(' | '[' | '{'))
    }

    fn at_function(&self) -> bool {
        matches!(&self.peek().kind, TokenKind::Name(name) if FUNCTIONS.contains(&name.as_str()))
    }

    fn at_symbol(&self) -> bool {
        matches!(self.peek().kind, TokenKind::Name(_)) && !self.at_function()
    }

    /// An expression that ends the text, a sentence's closing mark aside.
    fn last_expression(&mut self) -> Result<Expr, TextError> {
        let expr = self.sum()?;
        let before_mark = self.next;
        let closed = self.dialect == Dialect::Formula && ";.,".chars().any(|mark| self.eat(mark));
        if closed && self.peek().kind != TokenKind::End {
            self.next = before_mark;
        }
        match self.peek().kind {
            TokenKind::End => Ok(expr),
            TokenKind::Mark(')' | ']' | '}') => Err(self.error("this bracket was never opened")),
            TokenKind::Mark('=') => Err(self.error("unexpected `=`; give one formula only")),
            TokenKind::Mark(',') => Err(self.error("unexpected `,`; decimals take a point")),
            _ => Err(self.error("expected an operator here: + - * / or ^")),
        }
    }

    fn sum(&mut self) -> Result<Expr, TextError> {
        let first = self.next;
        let mut terms = Vec::new();
        loop {
            let start = self.next;
            if self.eat('-') {
                let term = Box::new(self.product()?);
                terms.push(self.node(start, ExprKind::Negation(term)));
            } else if self.eat('+') || terms.is_empty() {
                terms.push(self.product()?);
            } else {
                return Ok(self.list(first, terms, ExprKind::Sum));
            }
        }
    }

    fn product(&mut self) -> Result<Expr, TextError> {
        let first = self.next;
        let mut factors = vec![self.signed()?];
        let mut divisor_start = None;
        loop {
            if self.eat('*') {
                factors.push(self.signed()?);
                divisor_start = None;
            } else if self.eat('/') {
                let start = self.next;
                let divisor = Box::new(self.signed()?);
                factors.push(self.node(start, ExprKind::Power(divisor, integer(-1))));
                divisor_start = Some(start);
            } else if self.peek().gap != Gap::Line
                && (self.at_bracket() || self.at_symbol() || self.at_function())
            {
                if let Some(start) = divisor_start.take() {
                    self.check_factor_after_divisor(start)?;
                }
                factors.push(self.signed()?);
            } else {
                return Ok(self.list(first, factors, ExprKind::Product));
            }
        }
    }

    /// `3/8 e` and `e/2 sin E` read one way; `1/2e` and `a/b c` read two.
    fn check_factor_after_divisor(&self, start: usize) -> Result<(), TextError> {
        let closed = matches!(self.tokens[start].kind, TokenKind::Number(_) | TokenKind::Mark(_));
        if self.at_function() || (closed && self.peek().gap == Gap::Space) {
            return Ok(());
        }
        Err(self.error("it is ambiguous whether this is in the divisor; write a/(b*c) or a/b*c"))
    }

    /// Every recursion passes through here, so this is where nesting is counted.
    fn signed(&mut self) -> Result<Expr, TextError> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            let found = format!("over {MAX_NESTING}");
            let limit =
                LimitError::new("the nesting depth", found, MAX_NESTING, "flatten the text");
            return Err(self.error(limit));
        }
        let first = self.next;
        let expr = if self.eat('-') {
            let inner = Box::new(self.signed()?);
            self.node(first, ExprKind::Negation(inner))
        } else if self.eat('+') {
            self.signed()?
        } else {
            let base = self.atom()?;
            let exponent = self.exponent()?;
            self.raised(first, base, exponent)
        };
        self.depth -= 1;
        Ok(expr)
    }

    fn raised(&self, first: usize, base: Expr, exponent: Option<BigRational>) -> Expr {
        match exponent {
            Some(exponent) => self.node(first, ExprKind::Power(Box::new(base), exponent)),
            None => base,
        }
    }

    fn exponent(&mut self) -> Result<Option<BigRational>, TextError> {
        if let TokenKind::Superscript(exponent) = self.peek().kind.clone() {
            self.next += 1;
            return Ok(Some(exponent));
        }
        if !self.eat('^') {
            return Ok(None);
        }
        let written = self.signed()?;
        let exponent = written.to_rational()?.ok_or_else(|| {
            written.error("an exponent must be a rational number; for e^x write exp(x)")
        })?;
        let size = exponent.numer().abs().max(exponent.denom().clone());
        if size.to_u64().is_none_or(|size| size > MAX_EXPONENT) {
            let found = excerpt(&exponent.to_string());
            let limit = LimitError::new("the exponent", found, MAX_EXPONENT, "use a smaller power");
            return Err(written.error(limit));
        }
        Ok(Some(exponent))
    }

    fn atom(&mut self) -> Result<Expr, TextError> {
        let first = self.next;
        if self.at_bracket() {
            return self.bracketed();
        }
        let is_function = self.at_function();
        match self.peek().kind.clone() {
            TokenKind::Number(value) => {
                self.next += 1;
                let number = self.node(first, ExprKind::Number(value));
                Ok(self.with_unit(first, number))
            }
            TokenKind::Name(name) => {
                self.next += 1;
                if is_function { self.call(first, &name) } else { self.symbol(first, name) }
            }
            TokenKind::End => Err(self.error("the text ends where a number or a name is expected")),
            _ => Err(self.error("expected a number, a name or an opening bracket here")),
        }
    }

    /// Converts `30°` and `30deg` to radians; `2rad` is 2.
    fn with_unit(&mut self, first: usize, number: Expr) -> Expr {
        let degrees = match (&self.peek().kind, self.dialect) {
            (TokenKind::Mark('°'), _) => true,
            (TokenKind::Name(unit), Dialect::Constant) if unit == "deg" || unit == "rad" => {
                unit == "deg"
            }
            _ => return number,
        };
        self.next += 1;
        if !degrees {
            return number;
        }
        let factors = vec![number, Expr::number(ratio(1, 180)), self.node(first, ExprKind::Pi)];
        self.node(first, ExprKind::Product(factors))
    }

    fn bracketed(&mut self) -> Result<Expr, TextError> {
        let unclosed = Span::new(&self.source, self.peek().bytes.clone());
        let closing = match self.peek().kind {
            TokenKind::Mark('[') => ']',
            TokenKind::Mark('{') => '}',
            _ => ')',
        };
        self.next += 1;
        let inner = self.sum()?;
        if self.eat(closing) {
            Ok(inner)
        } else if self.peek().kind == TokenKind::End {
            Err(unclosed.error(format!("this bracket is never closed; add `{closing}`")))
        } else {
            Err(self.error(format!("expected an operator or `{closing}` here")))
        }
    }

    fn symbol(&self, first: usize, name: String) -> Result<Expr, TextError> {
        if name == "pi" {
            return Ok(self.node(first, ExprKind::Pi));
        }
        let shown = excerpt(&name);
        if self.peek().kind == TokenKind::Mark('(') && self.peek().gap == Gap::None {
            let typed_letters = self.source[self.tokens[first].bytes.clone()].chars().count();
            let lone_argument =
                self.tokens.get(self.next + 2).is_some_and(|t| t.kind == TokenKind::Mark(')'));
            if typed_letters > 1 || lone_argument {
                let near = suggest(&name, FUNCTIONS);
                return Err(self.span(first).error(format!(
                    "unknown function `{shown}`; for a product write {shown}*(...), or {near}"
                )));
            }
        }
        // `sinE` or `esin2E` would silently become a parameter.
        let glued = ["sinh", "cosh", "sin", "cos"].into_iter().find_map(|function| {
            let (before, after) = name.split_once(function)?;
            let angle = after.trim_start_matches(|c: char| c.is_ascii_digit());
            (before.len() <= 1 && self.names.contains(angle)).then_some((function, after))
        });
        if let Some((function, argument)) = glued {
            let argument = excerpt(argument);
            return Err(self.span(first).error(format!(
                "`{shown}` is ambiguous; write {function}({argument}), or rename the parameter"
            )));
        }
        Ok(self.node(first, ExprKind::Symbol(name)))
    }

    /// What follows a function's name: `sin(E)`, `sin 2E` or `sin² E`.
    fn call(&mut self, first: usize, name: &str) -> Result<Expr, TextError> {
        let exponent = self.exponent()?;
        if exponent.as_ref().is_some_and(Signed::is_negative) {
            let message = format!("a negative power of `{name}` is ambiguous; write 1/{name}(...)");
            return Err(self.span(first).error(message));
        }
        let argument =
            if self.at_bracket() { self.bracketed()? } else { self.bare_argument(name)? };
        let call =
            |function| self.node(first, ExprKind::Call(function, Box::new(argument.clone())));
        let quotient = |top, bottom| {
            // The argument is written twice, so nested tangents would double it at every level.
            if argument.parts().count() > 1000 {
                let message = format!("the argument of `{name}` is too long; simplify it");
                return Err(self.span(first).error(message));
            }
            let divisor = self.raised(first, call(bottom), Some(integer(-1)));
            Ok(self.node(first, ExprKind::Product(vec![call(top), divisor])))
        };
        let value = match name {
            "sin" => call(Function::Sin),
            "cos" => call(Function::Cos),
            "tan" => quotient(Function::Sin, Function::Cos)?,
            "sinh" => call(Function::Sinh),
            "cosh" => call(Function::Cosh),
            "tanh" => quotient(Function::Sinh, Function::Cosh)?,
            "exp" => call(Function::Exp),
            "log" | "ln" => call(Function::Log),
            "atan" | "arctan" => call(Function::Atan),
            _ => self.raised(first, argument, Some(ratio(1, 2))),
        };
        Ok(self.raised(first, value, exponent))
    }

    /// A number, a symbol, or a number and a symbol.
    fn bare_argument(&mut self, function: &str) -> Result<Expr, TextError> {
        let first = self.next;
        let mut factors = Vec::new();
        if matches!(self.peek().kind, TokenKind::Number(_)) {
            factors.push(self.atom()?);
        }
        if self.at_symbol() {
            factors.push(self.atom()?);
        }
        let runs_on = self.at_symbol()
            || self.at_bracket()
            || matches!(self.peek().kind, TokenKind::Mark('/' | '^') | TokenKind::Superscript(_));
        if factors.is_empty() || runs_on {
            return Err(self.error(format!(
                "the argument of `{function}` is missing or ambiguous; write {function}(...)"
            )));
        }
        Ok(self.list(first, factors, ExprKind::Product))
    }
}
