//! The pieces of a formula, as plain text or as LaTeX.
//!
//! Text parses back to the same value. In LaTeX, a symbol's name can never become a command other
//! than a Greek letter.

pub(crate) mod layout;

use std::fmt::{Display, Write};

use itertools::Itertools;
use num_traits::Signed;

use crate::equation::{Expr, ExprKind, PRIME};
use crate::number::{Function, ratio};

const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi \
    varpi rho sigma tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega";

/// Whether a term of a sum is negative, and its size.
pub(crate) type Addend = (bool, String);

/// Plain text or LaTeX.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Text,
    Latex,
}

impl Notation {
    /// `eps` is `\varepsilon`, `J2` and `J_2` are `J_{2}`, and `ecc` is `\mathit{ecc}`.
    pub(crate) fn symbol(self, name: &str) -> String {
        if self == Self::Text {
            return Expr::symbol(name).to_string();
        }
        let stem = name.trim_end_matches(PRIME);
        if !stem.is_empty() && stem != name {
            return self.symbol(stem) + &"'".repeat((name.len() - stem.len()) / PRIME.len());
        }
        let digits = name.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        match name.split_once('_').unwrap_or(name.split_at(digits)) {
            (stem, index) if !stem.is_empty() && !index.is_empty() => {
                format!("{}_{{{}}}", latex_word(stem), latex_word(index))
            }
            _ => latex_word(name),
        }
    }

    /// `base`, which is already in this notation, to a power; the power 1 is left out.
    pub(crate) fn power(self, base: &str, exponent: u32) -> String {
        match self {
            _ if exponent == 1 => base.to_owned(),
            Self::Text => format!("{base}^{exponent}"),
            Self::Latex if base.ends_with('\'') => format!("{{{base}}}^{{{exponent}}}"),
            Self::Latex => format!("{base}^{{{exponent}}}"),
        }
    }

    /// A fraction without its sign; the denominator 1 is left out.
    pub(crate) fn fraction(self, numerator: impl Display, denominator: impl Display) -> String {
        match (self, denominator.to_string()) {
            (_, one) if one == "1" => numerator.to_string(),
            (Self::Text, denominator) => format!("{numerator}/{denominator}"),
            (Self::Latex, denominator) => format!("\\frac{{{numerator}}}{{{denominator}}}"),
        }
    }

    /// A product without its factors `1`.
    pub(crate) fn product<S: AsRef<str>>(self, factors: impl IntoIterator<Item = S>) -> String {
        let mut product = String::new();
        for factor in factors.into_iter().filter(|factor| factor.as_ref() != "1") {
            product += match self {
                _ if product.is_empty() => "",
                Self::Text => "*",
                Self::Latex if factor.as_ref().starts_with(|c: char| c.is_ascii_digit()) => {
                    " \\cdot "
                }
                Self::Latex if factor.as_ref().starts_with("\\frac") => " \\cdot ",
                Self::Latex if reads_as_difference(&product, factor.as_ref()) => " \\cdot ",
                Self::Latex => " ",
            };
            product += factor.as_ref();
        }
        if product.is_empty() { "1".to_owned() } else { product }
    }

    /// One product over another.
    pub(crate) fn quotient(self, above: &[String], below: &[String]) -> String {
        let is_loose =
            self == Self::Text && below.iter().filter(|factor| *factor != "1").count() > 1;
        let below = self.product(below);
        self.fraction(self.product(above), if is_loose { self.bracketed(&below) } else { below })
    }

    pub(crate) fn bracketed(self, text: &str) -> String {
        if self == Self::Text { format!("({text})") } else { format!("\\left({text}\\right)") }
    }

    /// A sum of terms; `0` if there is none.
    pub(crate) fn sum(terms: impl IntoIterator<Item = Addend>) -> String {
        let mut sum = String::new();
        for (negative, size) in terms {
            sum += Self::sign(negative, sum.is_empty());
            sum += &size;
        }
        if sum.is_empty() { "0".to_owned() } else { sum }
    }

    /// What stands before a term of a sum.
    pub(crate) fn sign(negative: bool, first: bool) -> &'static str {
        match (first, negative) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        }
    }

    /// An expression.
    pub(crate) fn expression(self, expr: &Expr) -> String {
        if self == Self::Text { expr.to_string() } else { latex(expr) }
    }
}

/// Whether a delta at the end of `left` would join `right` to one name, as in `\Delta e`.
fn reads_as_difference(left: &str, right: &str) -> bool {
    let is_apart =
        ["\\Delta", "\\sin", "\\cos", "\\left", "\\Big"].iter().any(|x| right.starts_with(x));
    (left.ends_with("\\delta") || left.ends_with("\\Delta")) && !is_apart
}

fn latex_word(word: &str) -> String {
    if word == "eps" {
        return "\\varepsilon".to_owned();
    }
    if GREEK.split_whitespace().contains(&word) {
        return format!("\\{word}");
    }
    let is_letter = word.len() == 1 && word.chars().all(|c| c.is_ascii_alphabetic());
    if is_letter || word.chars().all(|c| c.is_ascii_digit()) {
        return word.to_owned();
    }
    let mut escaped = String::new();
    for c in word.chars() {
        match c {
            '_' | '#' | '$' | '%' | '&' | '{' | '}' => _ = write!(escaped, "\\{c}"),
            _ if c.is_alphanumeric() => escaped.push(c),
            _ => escaped.push('?'),
        }
    }
    format!("\\mathit{{{escaped}}}")
}

fn latex(expr: &Expr) -> String {
    let style = Notation::Latex;
    match expr.kind() {
        ExprKind::Number(value) => Notation::sum([(
            value.is_negative(),
            style.fraction(value.numer().abs(), value.denom()),
        )]),
        ExprKind::Pi => "\\pi".to_owned(),
        ExprKind::Symbol(name) => style.symbol(name),
        ExprKind::Negation(inner) => format!("-{}", latex_factor(inner)),
        ExprKind::Sum(terms) => Notation::sum(terms.iter().map(|term| match term.kind() {
            ExprKind::Negation(inner) => (true, latex_factor(inner)),
            _ => (false, latex_factor(term)),
        })),
        ExprKind::Product(factors) => latex_quotient(factors),
        ExprKind::Power(..) if expr.divisor().is_some() => {
            latex_quotient(std::slice::from_ref(expr))
        }
        ExprKind::Power(base, exponent) if *exponent == ratio(1, 2) => {
            format!("\\sqrt{{{}}}", latex(base))
        }
        ExprKind::Power(base, exponent) => match base.as_symbol() {
            Some(name) => format!("{}^{{{exponent}}}", style.symbol(name)),
            None => format!("\\left({}\\right)^{{{exponent}}}", latex(base)),
        },
        ExprKind::Call(Function::Cbrt, argument) => format!("\\sqrt[3]{{{}}}", latex(argument)),
        ExprKind::Call(function, argument) => {
            let command = match function.to_string().strip_prefix('a') {
                Some(hyperbolic) if hyperbolic.ends_with('h') => {
                    format!("operatorname{{ar{hyperbolic}}}")
                }
                Some(circular) => format!("arc{circular}"),
                None => function.to_string(),
            };
            format!("\\{command}\\left({}\\right)", latex(argument))
        }
    }
}

/// In brackets if it is a sum or has a sign.
fn latex_factor(expr: &Expr) -> String {
    let text = latex(expr);
    let is_loose = matches!(expr.kind(), ExprKind::Sum(_)) || text.starts_with('-');
    if is_loose { Notation::Latex.bracketed(&text) } else { text }
}

fn latex_quotient(factors: &[Expr]) -> String {
    let above = factors.iter().filter(|factor| factor.divisor().is_none()).collect_vec();
    let below = factors.iter().filter_map(Expr::divisor).collect_vec();
    let side = |factors: &[&Expr]| match factors {
        [only] if !below.is_empty() => latex(only),
        _ => Notation::Latex.product(factors.iter().map(|factor| latex_factor(factor))),
    };
    if below.is_empty() {
        side(&above)
    } else {
        format!("\\frac{{{}}}{{{}}}", side(&above), side(&below))
    }
}
