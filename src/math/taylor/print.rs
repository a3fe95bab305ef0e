//! Derivatives and expansions as text, LaTeX and JSON, laid out as the paper lays them out.

use std::fmt;

use itertools::{Itertools, chain};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed};

use super::derivative::{Term, power, symbols};
use super::expansion::Coordinate;
use super::{Derivative, Expansion, Value};
use crate::equation::{Equation, Expr, ExprKind, unused};
use crate::math::notation::layout::Layout;
use crate::math::notation::{Addend, Notation};
use crate::series::Trig;
use crate::series::json::{Quoted, Writer, object};

/// A divisor with no more characters than this is written out in place of `D`.
const SHORT_DIVISOR: usize = 24;

/// Terms, each a coefficient and a monomial, with the fractions apart.
fn spread(notation: Notation, terms: &[(BigRational, String)]) -> Vec<Addend> {
    let term = |(coefficient, monomial): &(BigRational, String)| {
        let above = notation.product([&coefficient.numer().abs().to_string(), monomial]);
        (coefficient.is_negative(), notation.fraction(above, coefficient.denom()))
    };
    terms.iter().map(term).collect()
}

/// The same terms as one fraction, times `factor` and over `divisor`; either may be `1`.
fn gathered(
    notation: Notation,
    terms: &[(BigRational, String)],
    factor: &str,
    divisor: &str,
) -> Addend {
    let is_negative = terms.iter().all(|(coefficient, _)| coefficient.is_negative());
    let common = terms.iter().fold(BigInt::one(), |common, (c, _)| common.lcm(c.denom()));
    let scale = if is_negative { -&common } else { common.clone() };
    let whole = terms.iter().map(|(c, monomial)| (c * &scale, monomial.clone())).collect_vec();
    let mut above = Notation::sum(spread(notation, &whole));
    let mut below = notation.product([&common.to_string(), divisor]);
    if terms.len() > 1 && (notation == Notation::Text || factor != "1" || below == "1") {
        above = notation.bracketed(&above);
    }
    if notation == Notation::Text && !common.is_one() && divisor != "1" {
        below = notation.bracketed(&below);
    }
    (is_negative, notation.fraction(notation.product([&above, factor]), below))
}

pub(super) fn json_header(equation: &Equation) -> Writer {
    let mut writer = Writer::new();
    writer.field("equation", Quoted(&equation.to_string()));
    writer.field("unknown", Quoted(equation.unknown()));
    writer
}

impl Derivative {
    /// The formula as LaTeX, for a display.
    pub fn to_latex(&self) -> String {
        self.formula(Notation::Latex)
    }

    /// The terms as a JSON series. The field `where` says what each letter stands for.
    pub fn to_json(&self) -> String {
        let mut writer = json_header(&self.equation);
        writer.field("by", object(self.by.iter().map(|(name, order)| (name.as_str(), order))));
        let meanings = self.meanings(Notation::Text, true);
        writer.field("where", object(meanings.iter().map(|(name, text)| (&**name, Quoted(text)))));
        for (coefficient, powers) in &self.terms {
            writer.term(coefficient, powers.iter().map(|(x, n)| (x.as_str(), *n)), Trig::Cos, []);
        }
        writer.finish()
    }

    /// The terms without their powers of `D`.
    fn monomials<'a>(
        &self,
        notation: Notation,
        terms: impl IntoIterator<Item = &'a Term>,
    ) -> Vec<(BigRational, String)> {
        let monomial = |(coefficient, powers): &Term| {
            let others = powers.iter().filter(|(name, _)| *name != self.reciprocal.0);
            let factors = others.map(|(name, n)| notation.power(&notation.symbol(name), *n));
            (coefficient.clone(), notation.product(factors))
        };
        terms.into_iter().map(monomial).collect()
    }

    fn divisor(&self, notation: Notation) -> String {
        Notation::sum(spread(notation, &self.monomials(notation, &self.reciprocal.1)))
    }

    /// The letters that the terms use, and what they stand for.
    fn meanings(&self, notation: Notation, with_reciprocal: bool) -> Vec<(String, String)> {
        let (reciprocal, divisor) = &self.reciprocal;
        let is_in = |terms: &[Term], name: &str| terms.iter().any(|term| power(term, name) > 0);
        let has_divisor = is_in(&self.terms, reciprocal);
        let used = self
            .letters
            .iter()
            .filter(|(name, _)| is_in(&self.terms, name) || (has_divisor && is_in(divisor, name)));
        let below = match notation {
            Notation::Text => notation.bracketed(&self.divisor(notation)),
            Notation::Latex => self.divisor(notation),
        };
        used.map(|(name, meaning)| (name, notation.expression(meaning)))
            .chain(
                (has_divisor && with_reciprocal).then(|| (reciprocal, notation.fraction(1, below))),
            )
            .map(|(name, meaning)| (notation.symbol(name), meaning))
            .collect()
    }

    fn name(&self, notation: Notation) -> String {
        let (unknown, is_text) =
            (notation.symbol(self.equation.unknown()), notation == Notation::Text);
        let (sign, gap) = if is_text { ("d", "") } else { ("\\partial", " ") };
        let each = |(name, order): &(String, u32)| {
            format!("{sign}{gap}{}", notation.power(&notation.symbol(name), *order))
        };
        let above = notation.power(sign, self.by.iter().map(|(_, order)| order).sum());
        let below = self.by.iter().map(each).join(" ");
        match self.by.len() {
            0 => unknown,
            2.. if is_text => format!("{above}{unknown}/({below})"),
            _ => notation.fraction(format!("{above}{gap}{unknown}"), below),
        }
    }

    fn formula(&self, notation: Notation) -> String {
        let is_short = self.divisor(Notation::Text).len() <= SHORT_DIVISOR;
        let (letter, divisor) = (notation.symbol(&self.reciprocal.0), self.divisor(notation));
        let groups = self.terms.iter().chunk_by(|term| power(term, &self.reciprocal.0));
        let lines = groups.into_iter().map(|(exponent, terms)| {
            let terms = self.monomials(notation, terms);
            match exponent {
                0 => spread(notation, &terms),
                _ if is_short => {
                    let divisor = notation.power(&format!("({divisor})"), exponent);
                    vec![gathered(notation, &terms, "1", &divisor)]
                }
                _ => vec![gathered(notation, &terms, &notation.power(&letter, exponent), "1")],
            }
        });
        let lines = lines.collect_vec();
        let formula = Layout::new(notation).compact_formula(&self.name(notation), &lines);
        formula.definitions(&self.meanings(notation, !is_short)).finish()
    }
}

impl fmt::Display for Derivative {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.formula(Notation::Text))
    }
}

/// A value's sign, and its size as a decimal in `notation`.
fn decimal(notation: Notation, value: &Value) -> Addend {
    let text = value.to_string();
    let size = text.trim_start_matches('-');
    let size = match size.split_once('e').filter(|_| notation == Notation::Latex) {
        Some((digits, exponent)) => format!("{digits} \\times 10^{{{exponent}}}"),
        None => size.to_owned(),
    };
    (text.starts_with('-'), size)
}

/// The terms of a sum; none for zero.
pub(super) fn addends(sum: &Expr, notation: Notation) -> Vec<Addend> {
    let terms = match sum.kind() {
        ExprKind::Sum(terms) => &terms[..],
        _ if sum.is_zero() => &[],
        _ => std::slice::from_ref(sum),
    };
    let signed = |term: &Expr| {
        let (is_negative, size) = match term.kind() {
            ExprKind::Negation(size) => (true, &**size),
            _ => (false, term),
        };
        let text = notation.expression(size);
        let is_loose = matches!(size.kind(), ExprKind::Sum(_)) || text.starts_with('-');
        (is_negative, if is_loose { notation.bracketed(&text) } else { text })
    };
    terms.iter().map(signed).collect()
}

/// The name of each offset from `center`, and the definitions of those that are not the symbols
/// themselves.
pub(super) fn offsets<'a>(
    equation: &Equation,
    center: impl IntoIterator<Item = (&'a str, Vec<Addend>)>,
    notation: Notation,
) -> (Vec<String>, Vec<(String, String)>) {
    let mut taken = symbols(equation);
    let is_papers = taken.len() <= 3 && !taken.iter().any(|x| x.eq_ignore_ascii_case("delta"));
    let (mut names, mut definitions) = (Vec::new(), Vec::new());
    for (own, value) in center {
        let symbol = notation.symbol(own);
        if value.is_empty() {
            names.push(symbol);
            continue;
        }
        let name = match notation {
            Notation::Text => unused(&format!("d{symbol}"), &taken),
            Notation::Latex if !is_papers => format!("{{\\Delta_{{{symbol}}}}}"),
            Notation::Latex if own == equation.given() => "\\Delta".to_owned(),
            Notation::Latex => "\\delta".to_owned(),
        };
        let less = value.into_iter().map(|(sign, size)| (!sign, size));
        definitions.push((name.clone(), Notation::sum(chain([(false, symbol)], less))));
        taken.push(name.clone());
        names.push(name);
    }
    (names, definitions)
}

pub(super) fn monomial(names: &[String], powers: &[u32], notation: Notation) -> String {
    let present = names.iter().zip(powers).filter(|&(_, &power)| power > 0);
    notation.product(present.map(|(name, &power)| notation.power(name, power)))
}

impl Coordinate {
    /// The closed form if there is one, as terms of a sum; none for zero.
    fn terms(&self, notation: Notation) -> Vec<Addend> {
        match &self.closed_form {
            _ if self.value.is_zero() => Vec::new(),
            Some(form) => addends(form, notation),
            None => vec![decimal(notation, &self.value)],
        }
    }
}

impl Expansion {
    /// The polynomial as LaTeX, for a display.
    pub fn to_latex(&self) -> String {
        self.formula(Notation::Latex)
    }

    /// The polynomial as a JSON series in the offsets from the field `center`, which alone holds
    /// the constant term.
    pub fn to_json(&self) -> String {
        let mut writer = json_header(&self.equation);
        writer.field("degree", self.degree());
        writer.field("center", object(self.center().map(|(name, x)| (name, format!("\"{x}\"")))));
        let forms = self.center.iter().filter_map(|coordinate| {
            let form = coordinate.closed_form.as_ref()?.to_string();
            Some((coordinate.name.as_str(), Quoted(&form).to_string()))
        });
        writer.field("closed_forms", object(forms));
        for (powers, coefficient) in self.terms() {
            let powers = self.center().map(|(name, _)| name).zip(powers).filter(|&(_, n)| n > 0);
            writer.term(coefficient, powers, Trig::Cos, []);
        }
        writer.finish()
    }

    /// The base point in one line, such as `e = 1/2, M = pi/2 - 1/2, E = pi/2`.
    pub(crate) fn place(&self) -> String {
        let value = |coordinate: &Coordinate| Notation::sum(coordinate.terms(Notation::Text));
        self.center.iter().map(|x| format!("{} = {}", x.name, value(x))).join(", ")
    }

    fn formula(&self, notation: Notation) -> String {
        let varied = self.center[..self.monomials.variables()].iter();
        let center = varied.map(|x| (x.name.as_str(), x.terms(notation)));
        let (names, definitions) = offsets(&self.equation, center, notation);
        let monomial = |powers: &[u32]| monomial(&names, powers, notation);
        let mut lines = vec![self.center[self.center.len() - 1].terms(notation)];
        for (_, terms) in &self.terms().chunk_by(|(powers, _)| powers.iter().sum::<u32>()) {
            let (mut exact, mut decimals) = (Vec::new(), Vec::new());
            for (powers, value) in terms {
                if let Value::Exact(coefficient) = value {
                    exact.push((coefficient.clone(), monomial(&powers)));
                } else {
                    let (is_negative, size) = decimal(notation, value);
                    decimals.push(vec![(is_negative, notation.product([size, monomial(&powers)]))]);
                }
            }
            // As in the paper, a degree shares one denominator unless a coefficient has none.
            let is_shared = exact.len() > 1 && !exact.iter().any(|(c, _)| c.is_integer());
            lines.push(match is_shared {
                true => vec![gathered(notation, &exact, "1", "1")],
                false => spread(notation, &exact),
            });
            lines.extend(decimals);
        }
        let left = notation.symbol(self.equation.unknown());
        Layout::new(notation).compact_formula(&left, &lines).definitions(&definitions).finish()
    }
}

impl fmt::Display for Expansion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.formula(Notation::Text))
    }
}
