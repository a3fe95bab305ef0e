//! What a series of the theory becomes for one field: polynomials in an orbit's constants.
//!
//! With ρ = α/p, k is J₂ρ² and λₙ is Jₙρⁿ⁻⁴/J₂², so one power of ρ stands for them all. The
//! amplitudes are corrections, and so a double's rounding of their coefficients is never seen.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::frame::Polar;
use crate::compiler::ir::{Polynomials, Row, Value};
use crate::methods::field::Field;
use crate::number::to_f64;
use crate::series::{Series, Trig};

/// The places of the variables among a term's powers. In Fₙ, x has the place of e.
pub(super) const RHO: usize = 0;
pub(super) const E: usize = 1;
pub(super) const S: usize = 2;
pub(super) const D: usize = 3;

pub(super) type Powers = [i32; 4];

/// `value`·ρ^·e^·s^·D^·trig(`f`·f + `g`·g).
pub(super) struct Term {
    pub value: f64,
    pub powers: Powers,
    pub trig: Trig,
    pub f: i32,
    pub g: i32,
}

/// The terms of Σ kⁿ/n!·(the series of order n), from n = 1.
pub(super) fn terms<'a>(
    field: &'a Field,
    orders: impl IntoIterator<Item = &'a Series>,
) -> impl Iterator<Item = Term> {
    let j2 = field.j[0];
    (1..).zip(orders).flat_map(move |(n, series)| {
        let weight: f64 = (1..=n).map(|m| j2 / f64::from(m)).product();
        series.terms().map(move |term| {
            let (mut value, mut powers) = (weight * to_f64(&term.coefficient()), [2 * n, 0, 0, 0]);
            for (symbol, power) in term.signed_powers() {
                match (symbol, symbol.strip_prefix("lambda").and_then(|n| n.parse::<i32>().ok())) {
                    (_, Some(degree)) => {
                        let lambda = field.j[degree as usize - 2] / j2;
                        value = (0..power).fold(value, |value, _| value * lambda / j2);
                        powers[RHO] += (degree - 4) * power;
                    }
                    ("s", _) => powers[S] = power,
                    ("D", _) => powers[D] = power,
                    _ => powers[E] = power,
                }
            }
            Term {
                value,
                powers,
                trig: term.trig(),
                f: term.multiplier("f"),
                g: term.multiplier("g"),
            }
        })
    })
}

/// A polynomial in ρ, e, s, D and 1/D.
#[derive(Clone, Debug, Default)]
pub(super) struct Amplitude(BTreeMap<Powers, f64>);

impl FromIterator<(Powers, f64)> for Amplitude {
    fn from_iter<I: IntoIterator<Item = (Powers, f64)>>(terms: I) -> Self {
        let mut sum = Self::default();
        terms.into_iter().for_each(|(powers, value)| sum.add(powers, value));
        sum
    }
}

impl Amplitude {
    /// Of series that hold no angle.
    pub fn of(field: &Field, orders: &[Series]) -> Self {
        terms(field, orders).map(|term| (term.powers, term.value)).collect()
    }

    pub fn add(&mut self, powers: Powers, value: f64) {
        let sum = self.0.remove(&powers).unwrap_or(0.0) + value;
        self.0.extend((sum != 0.0).then_some((powers, sum)));
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.0.iter().chain(&other.0).map(|(&powers, &value)| (powers, value)).collect()
    }

    /// Each term times a `factor` of its powers.
    pub fn weighted(&self, factor: impl Fn(Powers) -> i32) -> Self {
        self.0.iter().map(|(&powers, value)| (powers, value * f64::from(factor(powers)))).collect()
    }

    /// Times a power of one variable.
    pub fn shifted(&self, variable: usize, power: i32) -> Self {
        let shift = |(&(mut powers), &value): (&Powers, &f64)| {
            powers[variable] += power;
            (powers, value)
        };
        self.0.iter().map(shift).collect()
    }

    /// With the other variables held.
    pub fn derivative(&self, variable: usize) -> Self {
        self.weighted(|powers| powers[variable]).shifted(variable, -1)
    }

    /// ∂/∂u, where u = sin²i = (D + 4)/5, of an amplitude with no s.
    pub fn by_u(&self) -> Self {
        self.derivative(D).weighted(|_| 5)
    }

    fn rows(&self, target: usize) -> Vec<Row> {
        let byte = |power: i32| {
            assert!((0..Polynomials::POWERS as i32).contains(&power), "a power of {power}");
            power as u8
        };
        let row = |run: &[&Powers]| {
            let (&[rho, e, s, lowest], highest) = (run[0], run[run.len() - 1][D]);
            let coefficient = |d| self.0.get(&[rho, e, s, d]).copied().unwrap_or(0.0);
            Row {
                target,
                powers: [rho, e, s, -lowest.min(0)].map(byte).into(),
                coefficients: (lowest.min(0)..=highest).rev().map(coefficient).collect(),
            }
        };
        self.0.keys().collect_vec().chunk_by(|a, b| a[..D] == b[..D]).map(row).collect()
    }
}

/// A table with a part for each list. The lists have one length.
pub(super) fn table(
    name: &'static str,
    doc: &'static str,
    parts: &[Vec<Amplitude>],
) -> Polynomials {
    let rows =
        |part: &Vec<Amplitude>| part.iter().zip(0..).flat_map(|(own, i)| own.rows(i)).collect();
    Polynomials {
        name,
        doc,
        count: parts[0].len(),
        others: 4,
        parts: parts.iter().map(rows).collect(),
    }
}

/// The variables of such a table, on the orbit through `at`.
pub(super) fn variables<'p>(field: &Field, at: &Polar<'p>, e: Value<'p>) -> [Value<'p>; 5] {
    let (rho, d) = ((field.radius / at.latus(field)).named("rho"), at.criticality());
    [rho, e, at.frame.inclination.sin, 1.0 / d, d]
}
