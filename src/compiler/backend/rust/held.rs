//! What only a long preparation needs, as the templates see it.

use itertools::Itertools;
use serde::Serialize;

use super::spell::{Speller, literal};
use crate::compiler::backend::text::comment_lines;
use crate::compiler::ir::{Holder, Polynomials, Row, Type};
use crate::compiler::plan::{Iteration, Plan};
use crate::number::Float;

#[derive(Serialize)]
pub(super) struct HolderView {
    name: &'static str,
    argument: &'static str,
    doc: Vec<String>,
    new_doc: Vec<String>,
}

impl HolderView {
    pub fn new(holder: &Holder) -> Self {
        let Holder { name, argument, doc, new_doc } = holder;
        Self { name, argument, doc: comment_lines(doc), new_doc: comment_lines(new_doc) }
    }
}

#[derive(Serialize)]
pub(super) struct IterationView {
    name: String,
    doc: Vec<String>,
    rounds: usize,
    fuses: bool,
    carried: Vec<String>,
    lines: Vec<String>,
    next: Vec<String>,
}

impl IterationView {
    pub fn new(plan: &Plan<'_>, Iteration { doc, rounds, step }: &Iteration) -> Self {
        let (speller, names) =
            (Speller(plan.float), step.reads.iter().map(|read| read.name.clone()));
        Self {
            name: step.name.clone(),
            doc: comment_lines(&[(*doc).to_owned()]),
            rounds: *rounds,
            fuses: step.fuses,
            carried: names.dropping_back(1).chain(["_".to_owned()]).collect(),
            lines: speller.lines(&step.statements),
            next: step.values.iter().map(|value| speller.expression(value).0).collect(),
        }
    }
}

#[derive(Serialize)]
pub(super) struct PolynomialsView {
    name: &'static str,
    doc: Vec<String>,
    /// The number of variables before the last.
    others: usize,
    powers: usize,
    /// Each one's rows, and their coefficients.
    parts: Vec<[String; 2]>,
}

impl PolynomialsView {
    pub fn new(table: &Polynomials) -> Self {
        // With no space inside it, a row is never broken across lines.
        let head = |Row { target, powers, coefficients }: &Row| {
            format!("({target},{},[{}])", coefficients.len(), powers.iter().join(","))
        };
        let part = |rows: &Vec<Row>| {
            let coefficients = rows.iter().flat_map(|row| &row.coefficients);
            let mut literals = coefficients.map(|&value| literal(Type::Float(Float::F64), value));
            [rows.iter().map(head).join(", "), literals.join(", ")]
        };
        Self {
            name: table.name,
            doc: comment_lines(&[table.doc.to_owned()]),
            others: table.others,
            powers: Polynomials::POWERS,
            parts: table.parts.iter().map(part).collect(),
        }
    }
}
