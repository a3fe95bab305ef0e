//! A series as text or LaTeX: on one line, or with a line for each harmonic or each order.

use std::collections::BTreeMap;
use std::fmt;

use dashu_int::{IBig, Sign, UBig};

use super::{Series, Term, Trig};
use crate::base::words::words;
use crate::math::notation::layout::Layout;
use crate::math::notation::{Addend, Notation};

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

words!(Grouping, "grouping": Harmonic = "harmonic", Order = "order");

impl Series {
    /// Readable text that parses back to the series.
    pub fn to_text(&self, grouping: Grouping) -> String {
        self.laid_out(Notation::Text, grouping)
    }

    /// An `aligned` environment of amsmath.
    pub fn to_latex(&self, grouping: Grouping) -> String {
        self.laid_out(Notation::Latex, grouping)
    }

    fn laid_out(&self, notation: Notation, grouping: Grouping) -> String {
        Layout::new(notation).formula(None, &Printer::new(self, notation).rows(grouping)).finish()
    }

    /// The first terms, for a message.
    pub(crate) fn excerpt(&self) -> String {
        let printer = Printer::new(self, Notation::Text);
        crate::base::suggest::excerpt(&Notation::sum(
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

    /// Marks an angle with a prime.
    pub(crate) fn prime(&mut self, angle: &str) {
        if let Ok(field) = self.series.ring.field(angle) {
            self.names[field].push('\'');
        }
    }

    /// A row for each group of terms.
    pub(crate) fn rows(&self, grouping: Grouping) -> Vec<Vec<Addend>> {
        self.groups(grouping).iter().map(|group| self.row(group, grouping)).collect()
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
    fn row(&self, group: &[Term], grouping: Grouping) -> Vec<Addend> {
        let is_shared = |field| self.is_shared(field, grouping);
        let (_, common) = self.part((IBig::ONE, UBig::ONE), &group[0], is_shared);
        if group.len() == 1 || common == "1" {
            return group.iter().map(|term| self.whole(term)).collect();
        }
        let own = |term: &Term| self.part(term.fraction(), term, |field| !is_shared(field));
        let mut row: Vec<_> = group.iter().map(own).collect();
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
        row[0] = (false, open + &Notation::sum([row[0].clone()]));
        row[group.len() - 1].1 += &close;
        row
    }

    fn whole(&self, term: &Term) -> Addend {
        self.part(term.fraction(), term, |_| true)
    }

    /// A fraction times the chosen factors of a term. Negative powers join its denominator.
    fn part(
        &self,
        (numerator, denominator): (IBig, UBig),
        term: &Term,
        chosen: impl Fn(usize) -> bool,
    ) -> Addend {
        let (notation, (sign, numerator)) = (self.notation, numerator.into_parts());
        let (mut above, mut below) = (Vec::new(), Vec::new());
        for (field, (name, &power)) in self.names.iter().zip(term.key).enumerate() {
            if power != 0 && chosen(field) {
                let side = if power > 0 { &mut above } else { &mut below };
                side.push(notation.power(name, power.unsigned_abs()));
            }
        }
        let mut factors = if below.is_empty() {
            above.insert(0, notation.fraction(numerator, denominator));
            above
        } else {
            above.insert(0, numerator.to_string());
            below.insert(0, denominator.to_string());
            vec![notation.quotient(&above, &below)]
        };
        if chosen(self.series.ring.trig_field()) {
            factors.extend(self.harmonic(term));
        }
        (sign == Sign::Negative, notation.product(factors))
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
