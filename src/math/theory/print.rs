//! A theory as text, LaTeX and JSON.
//!
//! People write these series in u = sin² i. So the powers of D from 0 up are spelled out in u, and D
//! is left only as a divisor. That form is unique too.

use std::fmt;

use itertools::{Itertools, chain};

use super::algebra::{Result, higher_harmonics, lambda, with_powers};
use super::normal::Perigee;
use super::result::Theory;
use crate::Context;
use crate::limits::{Limits, MAX_ORDER};
use crate::math::notation::Notation;
use crate::math::notation::layout::Layout;
use crate::series::json::{Quoted, Writer, object};
use crate::series::{Grouping, Printer, Ring, RingBuilder, Series};

/// A name and its meaning in text, then both in LaTeX.
type Meaning = [&'static str; 4];

const SYMBOLS: [Meaning; 9] = [
    ["k", "J2*(alpha/p)^2, for a planet of radius alpha", "k", r"J_{2} (\alpha/p)^{2}"],
    ["p", "Theta^2/mu", "p", r"\Theta^{2}/\mu"],
    ["e*cos(f)", "p/r - 1", r"e \cos f", "p/r - 1"],
    ["e*sin(f)", "p*R/Theta", r"e \sin f", r"p R/\Theta"],
    ["g", "theta - f", "g", r"\theta - f"],
    ["x", "1 + 2*K*Theta^2/mu^2", "x", r"1 + 2 K \Theta^{2}/\mu^{2}"],
    ["s", "sin(i)", "s", r"\sin i"],
    ["u", "s^2", "u", "s^{2}"],
    ["Wn", "Theta*k^n*Vn, the generator's term of order n", "W_{n}", r"\Theta k^{n} V_{n}"],
];
const CRITICAL: Meaning = ["D", "5*u - 4", "D", "5 u - 4"];
const HARMONICS: Meaning =
    ["lambdan", "Jn*(alpha/p)^n/k^2", r"\lambda_{n}", r"J_{n} (\alpha/p)^{n}/k^{2}"];
const CORRECTIONS: [Meaning; 2] = [
    [
        "the position's correction",
        "r*sum(k^n/n!*(Xrn, Xtn, cos(i)*Xwn)): radial, transverse, normal",
        r"\delta\mathbf{x}",
        r"r \sum \frac{k^{n}}{n!} (\mathit{Xr}_{n}, \mathit{Xt}_{n}, \mathit{Xw}_{n} \cos i)",
    ],
    [
        "the velocity's correction",
        "Theta/p*sum(k^n/n!*(Yrn, Ytn, cos(i)*Ywn))",
        r"\delta\mathbf{v}",
        r"\frac{\Theta}{p} \sum \frac{k^{n}}{n!} (\mathit{Yr}_{n}, \mathit{Yt}_{n}, \mathit{Yw}_{n} \cos i)",
    ],
];

impl Theory {
    /// An `aligned` environment of amsmath.
    pub fn to_latex(&self) -> String {
        self.laid_out(Notation::Latex)
    }

    /// The request, and under `series` each series by its name, as [`Series::from_json`] reads it.
    pub fn to_json(&self) -> String {
        let mut writer = Writer::for_series(&self.generator);
        writer.field("zonal", self.degree).field("order", self.generator.len());
        writer.field("perigee", Quoted(&self.perigee.to_string()));
        writer.field("K", Quoted(&self.form(Notation::Text)));
        writer.field("where", object(self.meanings().map(|[name, text, ..]| (name, Quoted(text)))));
        let all = self.named().map(|(name, series)| (name, self.in_u(series, None).to_json()));
        writer.finish_with("series", all)
    }

    /// Every series but the Bₙ that are zero.
    fn named(&self) -> impl Iterator<Item = (String, &Series)> {
        let lists = [("F", &self.secular), ("B", &self.long_period), ("V", &self.generator)];
        let scalars = lists.into_iter().flat_map(|(letter, terms)| {
            let terms = (1..).zip(terms).filter(|(_, term)| !term.is_zero());
            terms.map(move |(n, term)| (format!("{letter}{n}"), term))
        });
        let vectors = [("X", &self.position), ("Y", &self.velocity)];
        let components = vectors.into_iter().flat_map(|(letter, terms)| {
            (1..).zip(terms).flat_map(move |(n, term)| {
                "rtw"
                    .chars()
                    .zip(term)
                    .map(move |(axis, part)| (format!("{letter}{axis}{n}"), part))
            })
        });
        chain(scalars, components)
    }

    fn meanings(&self) -> impl Iterator<Item = Meaning> {
        let critical = (self.perigee == Perigee::Remove).then_some(CRITICAL);
        let corrections = CORRECTIONS.into_iter().filter(|_| !self.position.is_empty());
        chain!(SYMBOLS, critical, (self.degree > 2).then_some(HARMONICS), corrections)
    }

    /// The new Hamiltonian in terms of the series.
    fn form(&self, notation: Notation) -> String {
        match (notation, self.perigee) {
            (Notation::Text, perigee) => {
                let term = if perigee == Perigee::Keep { "(Fn + Bn)" } else { "Fn" };
                format!("(R^2 + Theta^2/r^2)/2 - mu/r + Theta^2/r^2*sum(k^n/n!*{term})")
            }
            (Notation::Latex, perigee) => {
                let term = if perigee == Perigee::Keep { "(F_{n} + B_{n})" } else { "F_{n}" };
                let kepler =
                    r"\frac{1}{2} \Bigl(R^{2} + \frac{\Theta^{2}}{r^{2}}\Bigr) - \frac{\mu}{r}";
                format!(
                    r"{kepler} + \frac{{\Theta^{{2}}}}{{r^{{2}}}} \sum \frac{{k^{{n}}}}{{n!}} {term}"
                )
            }
        }
    }

    /// The series in u. With an `order`, x and the λₙ are small, which groups the terms by them.
    fn in_u(&self, series: &Series, order: Option<u32>) -> Series {
        let convert = || -> Result<Series> {
            let sizes = chain(higher_harmonics(self.degree).map(lambda), ["x".to_owned()]);
            let sizes = sizes.fold(Ring::builder(), |ring, name| ring.parameter(name, order));
            let ring = ["e", "s", "u", "D"].into_iter().fold(sizes, RingBuilder::exact);
            let limits = Limits { terms: u64::MAX, work: u64::MAX, ..Limits::default() };
            let unlimited = Context::default().with_limits(limits);
            let ring = ring.angle("f").angle("g").context(&unlimited).build()?;
            let (divisor, spelled) = (ring.symbol("D")?, ring.parse("5*u - 4")?);
            with_powers(&series.to_ring(&ring)?, "D", |part, n| {
                part.try_mul(&if n < 0 { &divisor } else { &spelled }.pow(n)?)
            })
        };
        convert().expect("the symbols are known, and there is no limit")
    }

    fn laid_out(&self, notation: Notation) -> String {
        let mut layout =
            Layout::new(notation).formula(Some("K"), &[vec![(false, self.form(notation))]]);
        for (name, series) in self.named() {
            let (order, grouping) = match name.starts_with('F') {
                true => (Some(MAX_ORDER as u32), Grouping::Order),
                false => (None, Grouping::Harmonic),
            };
            let rows = Printer::new(&self.in_u(series, order), notation).rows(grouping);
            layout = layout.formula(Some(&notation.symbol(&name)), &rows);
        }
        let at = if notation == Notation::Text { 0 } else { 2 };
        let meanings = self.meanings().map(|all| (all[at].to_owned(), all[at + 1].to_owned()));
        layout.definitions(&meanings.collect_vec()).finish()
    }
}

/// Readable text, in which the right side of each series' formula parses back.
impl fmt::Display for Theory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.laid_out(Notation::Text))
    }
}
