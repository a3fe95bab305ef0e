//! A series as text or LaTeX: on one line, or with a line for each harmonic or each order.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use dashu_int::Sign;

use super::notation::Notation;
use super::{Series, Term, Trig};
use crate::UnknownName;

/// Where a line of text is broken.
const TEXT_WIDTH: usize = 100;
/// Where a line of LaTeX source is broken: about the width of a page, once it is set.
const LATEX_WIDTH: usize = 150;

/// What the terms on one line have in common.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grouping {
    /// Their sine or cosine, and their bare angles: a Fourier series.
    #[default]
    Harmonic,
    /// Their powers of the small parameters (if there is none, of all parameters): a power series.
    Order,
}

impl fmt::Display for Grouping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Harmonic { "harmonic" } else { "order" })
    }
}

impl FromStr for Grouping {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        UnknownName::find("grouping", name, &[Self::Harmonic, Self::Order])
    }
}

impl Series {
    /// Readable text that parses back to the series.
    pub fn to_text(&self, grouping: Grouping) -> String {
        Printer::new(self, Notation::Text).lines(None, grouping).join("\n")
    }

    /// An `aligned` environment of amsmath.
    pub fn to_latex(&self, grouping: Grouping) -> String {
        Printer::aligned(&Printer::new(self, Notation::Latex).lines(None, grouping))
    }

    /// The first terms, for a message.
    pub(crate) fn excerpt(&self) -> String {
        let printer = Printer::new(self, Notation::Text);
        crate::suggest::excerpt(&Notation::sum(
            self.terms().take(20).map(|term| printer.whole(&term)),
        ))
    }
}

/// One line, in canonical order.
impl fmt::Display for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let printer = Printer::new(self, Notation::Text);
        f.write_str(&Notation::sum(self.terms().map(|term| printer.whole(&term))))
    }
}

pub(crate) struct Printer<'a> {
    series: &'a Series,
    notation: Notation,
    /// The ring's symbols in this notation.
    names: Vec<String>,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(series: &'a Series, notation: Notation) -> Self {
        let names = series.ring.symbols().iter().map(|name| notation.symbol(name)).collect();
        Self { series, notation, names }
    }

    /// Marks each angle with a prime.
    pub(crate) fn prime_angles(&mut self) {
        self.names[self.series.ring.parameters().len()..]
            .iter_mut()
            .for_each(|name| name.push('\''));
    }

    pub(crate) fn aligned(lines: &[String]) -> String {
        format!("\\begin{{aligned}}\n{}\n\\end{{aligned}}", lines.join(" \\\\\n"))
    }

    /// The lines of `left = series`, or of the series alone.
    pub(crate) fn lines(&self, left: Option<&str>, grouping: Grouping) -> Vec<String> {
        let (start, indent, deeper, width) = match (self.notation, left) {
            (Notation::Text, Some(left)) => (format!("{left} = "), " ", "     ", TEXT_WIDTH),
            (Notation::Text, None) => (String::new(), "", "    ", TEXT_WIDTH),
            (Notation::Latex, Some(left)) => {
                (format!("{left} = {{}} & "), "&", "& \\qquad", LATEX_WIDTH)
            }
            (Notation::Latex, None) => ("& ".to_owned(), "&", "& \\qquad", LATEX_WIDTH),
        };
        let (mut lines, mut line) = (Vec::new(), start);
        for (number, group) in self.groups(grouping).iter().enumerate() {
            if number > 0 {
                lines.push(std::mem::replace(&mut line, indent.to_owned()));
            }
            for (index, piece) in self.pieces(group, grouping, number == 0).iter().enumerate() {
                if index > 0 && line.len() + piece.len() > width {
                    lines.push(std::mem::replace(&mut line, deeper.to_owned()));
                }
                line += if line.is_empty() { piece.trim_start() } else { piece };
            }
        }
        lines.push(if self.series.is_zero() { line + "0" } else { line });
        lines
    }

    /// Whether the terms of a group share this field of their keys.
    fn is_shared(&self, field: usize, grouping: Grouping) -> bool {
        let ring = &self.series.ring;
        match grouping {
            Grouping::Harmonic => field >= ring.parameters().len(),
            Grouping::Order if ring.small().span() == 0 => field < ring.parameters().len(),
            Grouping::Order => ring.order(field).is_some(),
        }
    }

    /// The groups, lowest harmonic or degree first.
    fn groups(&self, grouping: Grouping) -> Vec<Vec<Term<'a>>> {
        let ring = &self.series.ring;
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for term in self.series.terms() {
            let shared =
                |field: usize| if self.is_shared(field, grouping) { term.key[field] } else { 0 };
            let harmonic: i32 = ring.multiplier_fields().map(|field| shared(field).abs()).sum();
            let degree: i32 = (0..ring.symbols().len()).map(shared).sum();
            let fields = (0..ring.trig_field()).map(|field| -shared(field));
            let rank: Vec<_> = [harmonic, degree].into_iter().chain(fields).collect();
            groups.entry((rank, shared(ring.trig_field()))).or_default().push(term);
        }
        groups.into_values().collect()
    }

    /// A group with its common factor taken out, cut where a line may break.
    fn pieces(&self, group: &[Term], grouping: Grouping, is_first: bool) -> Vec<String> {
        let signed = |(negative, size): (bool, String), first| {
            format!("{}{size}", Notation::sign(negative, first))
        };
        let common =
            self.notation.product(self.factors(&group[0], |field| self.is_shared(field, grouping)));
        let terms = group.iter().enumerate();
        if group.len() == 1 || common == "1" {
            return terms
                .map(|(index, term)| signed(self.whole(term), is_first && index == 0))
                .collect();
        }
        let own = |term| self.part(term, |field| !self.is_shared(field, grouping));
        let mut pieces: Vec<_> = terms.map(|(index, term)| signed(own(term), index == 0)).collect();
        let (open, close) = match (self.notation, grouping) {
            (Notation::Text, Grouping::Harmonic) => ("(".to_owned(), format!(")*{common}")),
            (Notation::Text, Grouping::Order) => (format!("{common}*("), ")".to_owned()),
            (Notation::Latex, Grouping::Harmonic) => {
                ("\\Bigl(".to_owned(), format!("\\Bigr) {common}"))
            }
            (Notation::Latex, Grouping::Order) => {
                (format!("{common} \\Bigl("), "\\Bigr)".to_owned())
            }
        };
        pieces[0].insert_str(0, &signed((false, open), is_first));
        pieces[group.len() - 1] += &close;
        pieces
    }

    fn whole(&self, term: &Term) -> (bool, String) {
        self.part(term, |_| true)
    }

    /// Whether the term is negative, and the size of its coefficient times the chosen factors.
    fn part(&self, term: &Term, chosen: impl Fn(usize) -> bool) -> (bool, String) {
        let (numerator, denominator) = term.fraction();
        let (sign, numerator) = numerator.into_parts();
        let size = self.notation.fraction(numerator, denominator);
        let factors = [size].into_iter().chain(self.factors(term, chosen));
        (sign == Sign::Negative, self.notation.product(factors))
    }

    fn factors(&self, term: &Term, chosen: impl Fn(usize) -> bool) -> impl Iterator<Item = String> {
        let harmonic = chosen(self.series.ring.trig_field()).then(|| self.harmonic(term)).flatten();
        let powers = self.names.iter().zip(term.key).enumerate();
        powers
            .filter(move |&(field, (_, &power))| power != 0 && chosen(field))
            .map(|(_, (name, power))| self.notation.power(name, power.unsigned_abs()))
            .chain(harmonic)
    }

    fn harmonic(&self, term: &Term) -> Option<String> {
        let ring = &self.series.ring;
        let angles =
            self.names[ring.parameters().len()..].iter().zip(&term.key[ring.multiplier_fields()]);
        let multiple = |(name, k): (&String, &i32)| {
            (*k < 0, self.notation.product([&k.abs().to_string(), name]))
        };
        let multiples: Vec<_> = angles.filter(|&(_, &k)| k != 0).map(multiple).collect();
        let (count, trig): (usize, Trig) = (multiples.len(), term.trig());
        let angle = Notation::sum(multiples);
        match (self.notation, count) {
            (_, 0) => None,
            (Notation::Text, _) => Some(format!("{trig}({angle})")),
            (Notation::Latex, 1) => Some(format!("\\{trig} {angle}")),
            (Notation::Latex, _) => Some(format!("\\{trig}({angle})")),
        }
    }
}
