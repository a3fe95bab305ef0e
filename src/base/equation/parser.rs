//! Tokens to an expression, by recursive descent.
//!
//! Juxtaposition multiplies, as in `2e sin E`, wherever every reader would take it the same way.
//! Where readers differ (`1/2e`, `sin E/2`, `f(E)`) the parser asks for brackets.

use std::sync::Arc;

use num_rational::BigRational;
use num_traits::Signed;

use super::budget::Budget;
use super::expr::{Expr, ExprKind};
use super::functions::{self, Meaning};
use super::numeral::Numeral;
use super::span::{Span, TextError};
use super::token::{Cursor, Gap, Token, TokenKind, definition_at};
use super::{ambiguity, latex, lexer, settle};
use crate::limits::{LimitError, MAX_NESTING};
use crate::number::{Function, integer, ratio};

/// The most numbers, symbols and operations in the argument of a tangent.
const MAX_TANGENT_PARTS: usize = 1000;

/// Whether the text may hold symbols, which makes `2e-3` ambiguous.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Formula,
    Constant,
}

pub(super) struct Parser {
    source: Arc<str>,
    dialect: Dialect,
    is_latex: bool,
    tokens: Vec<Token>,
    next: usize,
    depth: u64,
    pub budget: Budget,
}

impl Parser {
    /// `named` are the symbols that options name.
    pub fn new(text: &str, dialect: Dialect, named: &[&str]) -> Result<Self, TextError> {
        let (source, is_latex) = (Arc::from(text), latex::is_latex(text));
        let mut tokens = lexer::tokenize(&source, is_latex)?;
        if dialect == Dialect::Formula {
            tokens = settle::symbols(&source, tokens, named);
            ambiguity::check(&source, &tokens, is_latex)?;
        }
        Ok(Self { source, dialect, is_latex, tokens, next: 0, depth: 0, budget: Budget::default() })
    }

    fn peek(&self) -> &Token {
        &self.tokens[self.next]
    }

    pub fn eat(&mut self, mark: char) -> bool {
        let found = self.peek().kind == TokenKind::Mark(mark);
        self.next += usize::from(found);
        found
    }

    pub fn error(&self, message: impl std::fmt::Display) -> TextError {
        Span::new(&self.source, self.peek().bytes.clone()).error(message)
    }

    /// The place of the tokens from `first` to the last one taken.
    fn span(&self, first: usize) -> Span {
        let bytes = self.tokens[first].bytes.start..self.tokens[self.next - 1].bytes.end;
        Span::new(&self.source, bytes)
    }

    fn node(&mut self, first: usize, kind: ExprKind) -> Expr {
        self.budget.parts += 1;
        Expr::at(kind, self.span(first))
    }

    fn list(
        &mut self,
        first: usize,
        mut items: Vec<Expr>,
        join: fn(Vec<Expr>) -> ExprKind,
    ) -> Expr {
        if items.len() == 1 { items.remove(0) } else { self.node(first, join(items)) }
    }

    /// The text of the next token.
    fn typed(&self) -> &str {
        &self.source[self.peek().bytes.clone()]
    }

    /// Whether a bracket or a `\frac` is next.
    fn at_group(&self) -> bool {
        self.peek().is_any_of("([{") || self.peek().kind == TokenKind::Fraction
    }

    fn at_function(&self) -> bool {
        self.peek().word().and_then(functions::meaning).is_some()
    }

    fn at_symbol(&self) -> bool {
        let is_name = matches!(self.peek().kind, TokenKind::Name(_) | TokenKind::Euler);
        is_name && !self.at_function() && definition_at(&self.tokens, self.next).is_none()
    }

    /// The next definition after a formula: a symbol, and what it stands for.
    pub fn definition(&mut self) -> Result<Option<[Expr; 2]>, TextError> {
        let Some(name) =
            definition_at(&self.tokens, self.next + usize::from(self.peek().is_any_of(",")))
        else {
            return Ok(None);
        };
        self.next = name;
        let symbol = self.atom()?;
        self.eat('=');
        Ok(Some([symbol, self.sum()?]))
    }

    /// Fails unless the text ends here, a sentence's closing mark aside.
    pub fn finish(&mut self) -> Result<(), TextError> {
        let before_mark = self.next;
        let closed = self.dialect == Dialect::Formula && ";.,".chars().any(|mark| self.eat(mark));
        if closed && self.peek().kind != TokenKind::End {
            self.next = before_mark;
        }
        match self.peek().kind {
            TokenKind::End => Ok(()),
            TokenKind::Mark(')' | ']' | '}') => Err(self.error("this bracket was never opened")),
            TokenKind::Mark('=') => Err(self.error("unexpected `=`; give one formula only")),
            TokenKind::Mark(',') => Err(self.error("unexpected `,`; decimals take a point")),
            _ => Err(self.error("expected an operator here: + - * / or ^")),
        }
    }

    pub fn sum(&mut self) -> Result<Expr, TextError> {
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
                && (self.at_group() || self.at_symbol() || self.at_function())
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
        let closed = matches!(self.tokens[start].kind, TokenKind::Number | TokenKind::Mark(_));
        if self.at_function() || (closed && self.peek().gap == Gap::Space) {
            return Ok(());
        }
        Err(self.error("it is ambiguous whether this is in the divisor; write a/(b*c) or a/b*c"))
    }

    /// Every recursion passes through here, so this is where nesting and size are checked.
    fn nested(
        &mut self,
        read: fn(&mut Self) -> Result<Expr, TextError>,
    ) -> Result<Expr, TextError> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            let found = format!("over {MAX_NESTING}");
            let limit =
                LimitError::new("the nesting depth", found, MAX_NESTING, "flatten the text");
            return Err(self.error(limit));
        }
        self.budget.check_parts().map_err(|limit| self.error(limit))?;
        read(self).inspect(|_| self.depth -= 1)
    }

    fn signed(&mut self) -> Result<Expr, TextError> {
        self.nested(Self::factor)
    }

    fn factor(&mut self) -> Result<Expr, TextError> {
        let first = self.next;
        Ok(if self.eat('-') {
            let inner = Box::new(self.signed()?);
            self.node(first, ExprKind::Negation(inner))
        } else if self.eat('+') {
            self.signed()?
        } else if self.peek().kind == TokenKind::Euler {
            self.next += 1;
            let exponent = if self.eat('^') { self.signed()? } else { Expr::number(integer(1)) };
            Meaning::Plain(Function::Exp).of(exponent, &self.span(first))
        } else {
            let base = self.atom()?;
            let exponent = self.exponent()?;
            self.raised(first, base, exponent)
        })
    }

    fn raised(&mut self, first: usize, base: Expr, exponent: Option<BigRational>) -> Expr {
        match exponent {
            Some(exponent) => self.node(first, ExprKind::Power(Box::new(base), exponent)),
            None => base,
        }
    }

    fn exponent(&mut self) -> Result<Option<BigRational>, TextError> {
        if let TokenKind::Superscript(exponent) = self.peek().kind {
            self.next += 1;
            return Ok(Some(integer(exponent)));
        }
        if !self.eat('^') {
            return Ok(None);
        }
        self.signed()?.to_exponent(&mut self.budget.work).map(Some)
    }

    fn atom(&mut self) -> Result<Expr, TextError> {
        let first = self.next;
        if self.peek().is_any_of("([{") {
            return self.bracketed();
        }
        let is_radical = self.typed() == "\\sqrt";
        let token = self.peek().kind.clone();
        if !matches!(token, TokenKind::Number | TokenKind::Name(_) | TokenKind::Fraction) {
            return Err(self.error(match token {
                TokenKind::End => "the text ends where a number or a name is expected",
                _ => "expected a number, a name or an opening bracket here",
            }));
        }
        self.next += 1;
        match token {
            TokenKind::Number => {
                let typed = &self.source[self.tokens[first].bytes.clone()];
                let numeral = Numeral::take(&mut Cursor::new(typed));
                self.budget.write_out(&numeral).map_err(|limit| self.span(first).error(limit))?;
                let number = self.node(first, ExprKind::Number(numeral.value()));
                Ok(self.with_unit(first, number))
            }
            _ if is_radical && (self.peek().is_any_of("[") || !self.at_group()) => {
                self.radical(first)
            }
            TokenKind::Name(name) if self.tokens[first].is_symbol => {
                Ok(self.node(first, ExprKind::Symbol(name)))
            }
            TokenKind::Name(name) => match functions::meaning(&name) {
                Some(meaning) => self.call(first, &name, meaning),
                None if name == "pi" => Ok(self.node(first, ExprKind::Pi)),
                None if functions::is_power(&name) && self.peek().is_any_of("([") => {
                    self.power_call(first)
                }
                None => Ok(self.node(first, ExprKind::Symbol(name))),
            },
            _ => self.fraction(first),
        }
    }

    /// Converts `30°` and `30deg` to radians; `2rad` is 2.
    fn with_unit(&mut self, first: usize, number: Expr) -> Expr {
        let degrees = match (&self.peek().kind, self.dialect) {
            (TokenKind::Mark('°'), _) => true,
            _ if self.peek().word() == Some("Degree") => true,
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
        self.in_brackets(Self::sum)
    }

    /// What `read` finds inside the bracket that opens here.
    fn in_brackets<T>(
        &mut self,
        read: fn(&mut Self) -> Result<T, TextError>,
    ) -> Result<T, TextError> {
        let unclosed = Span::new(&self.source, self.peek().bytes.clone());
        let closing = match self.peek().kind {
            TokenKind::Mark('[') => ']',
            TokenKind::Mark('{') => '}',
            _ => ')',
        };
        self.next += 1;
        let inner = read(self)?;
        if self.eat(closing) {
            Ok(inner)
        } else if self.peek().kind == TokenKind::End {
            Err(unclosed.error(format!("this bracket is never closed; add `{closing}`")))
        } else {
            Err(self.error(format!("expected an operator or `{closing}` here")))
        }
    }

    /// What follows `\frac`: two groups, or single characters as in `\frac12`.
    fn fraction(&mut self, first: usize) -> Result<Expr, TextError> {
        let (top, bottom) = match *self.typed().as_bytes() {
            [top @ b'0'..=b'9', bottom @ b'0'..=b'9'] => {
                self.next += 1;
                let mut digit = |digit| self.node(first, ExprKind::Number(integer(digit - b'0')));
                (digit(top), digit(bottom))
            }
            _ => (self.latex_argument()?, self.latex_argument()?),
        };
        let divisor = self.raised(first, bottom, Some(integer(-1)));
        Ok(self.node(first, ExprKind::Product(vec![top, divisor])))
    }

    /// What follows `\sqrt` in `\sqrt[3]{x}`, or in `\sqrt2 x`, where x is outside the root.
    fn radical(&mut self, first: usize) -> Result<Expr, TextError> {
        let has_index = self.peek().is_any_of("[");
        let index = if has_index { self.bracketed()? } else { Expr::number(integer(2)) };
        let degree = index.to_exponent(&mut self.budget.work)?;
        if !degree.is_positive() {
            return Err(index.error("the index of a root must be above 0"));
        }
        let radicand = self.latex_argument()?;
        if degree == integer(3) {
            return Ok(Meaning::Plain(Function::Cbrt).of(radicand, &self.span(first)));
        }
        Ok(self.raised(first, radicand, Some(degree.recip())))
    }

    fn latex_argument(&mut self) -> Result<Expr, TextError> {
        let is_single = self.typed().len() == 1 || self.typed().starts_with('\\');
        let is_value = self.at_symbol() || matches!(self.peek().kind, TokenKind::Number);
        if self.peek().is_any_of("{") || (is_single && is_value) {
            return self.atom();
        }
        Err(self.error("expected an argument in braces here, as in \\frac{a}{b}"))
    }

    /// What follows `pow` in `pow(x, 3)`.
    fn power_call(&mut self, first: usize) -> Result<Expr, TextError> {
        let (base, exponent) = self.in_brackets(|parser| {
            let base = parser.sum()?;
            if !parser.eat(',') {
                return Err(parser.error("expected `,` and an exponent; for a product write `*`"));
            }
            Ok((base, parser.sum()?.to_exponent(&mut parser.budget.work)?))
        })?;
        Ok(self.raised(first, base, Some(exponent)))
    }

    /// What follows a function's name: `sin(E)`, `sin 2E` or `sin² E`.
    fn call(&mut self, first: usize, name: &str, meaning: Meaning) -> Result<Expr, TextError> {
        let exponent = self.exponent()?;
        let refusal = |parser: &Self, message: String| Err(parser.span(first).error(message));
        if exponent.as_ref().is_some_and(Signed::is_negative) {
            let inverse = format!("a{name}");
            let or = functions::meaning(&inverse).map(|_| format!(" or {inverse}(...)"));
            let or = or.unwrap_or_default();
            return refusal(
                self,
                format!("a negative power of `{name}` is ambiguous; write 1/{name}(...){or}"),
            );
        }
        // LaTeX raises one digit of `\sin^22E`, and shows no braces in `\sin{E}^2`.
        let last = &self.tokens[self.next - 1];
        let is_run_together = matches!(last.kind, TokenKind::Number) && last.bytes.len() > 1;
        let is_unseen = self.typed() == "{" && !self.tokens[self.next + 1].is_any_of("([");
        let argument = match self.peek().is_any_of("([{") {
            true => self.bracketed()?,
            false => self.bare_argument(name)?,
        };
        let is_raised = is_unseen && meaning != Meaning::SquareRoot && self.peek().is_any_of("^");
        if self.is_latex && (is_run_together || is_raised) {
            let spellings = format!("\\{name}^{{n}}(x) or \\{name}(x^{{n}})");
            return refusal(self, format!("this power is ambiguous; write {spellings}"));
        }
        // The argument is written twice, so nested tangents would double it at every level.
        if matches!(meaning, Meaning::Quotient(..)) {
            if argument.parts().nth(MAX_TANGENT_PARTS).is_some() {
                return refusal(self, format!("the argument of `{name}` is too long; simplify it"));
            }
            self.budget
                .copy(&argument, 1, "nest fewer tangents")
                .map_err(|limit| self.span(first).error(limit))?;
        }
        self.budget.parts += meaning.parts();
        let value = meaning.of(argument, &self.span(first));
        Ok(self.raised(first, value, exponent))
    }

    /// A number, a symbol, a number and a symbol, or a `\frac`.
    fn bare_argument(&mut self, function: &str) -> Result<Expr, TextError> {
        let first = self.next;
        let mut factors = Vec::new();
        let is_fraction = self.peek().kind == TokenKind::Fraction;
        if is_fraction {
            factors.push(self.nested(Self::atom)?);
        } else if matches!(self.peek().kind, TokenKind::Number) {
            factors.push(self.atom()?);
        }
        if self.at_symbol() && !is_fraction {
            factors.push(self.atom()?);
        }
        let runs_on = self.at_symbol()
            || self.at_group()
            || matches!(self.peek().kind, TokenKind::Mark('/' | '^') | TokenKind::Superscript(_));
        if factors.is_empty() || runs_on {
            return Err(self.error(format!(
                "the argument of `{function}` is missing or ambiguous; write {function}(...)"
            )));
        }
        Ok(self.list(first, factors, ExprKind::Product))
    }
}
