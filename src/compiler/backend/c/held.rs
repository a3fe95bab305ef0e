//! What only a long preparation needs, as the templates see it.

use itertools::{Itertools, chain};
use serde::Serialize;

use super::comment;
use super::kernel::expressions;
use super::spell::Speller;
use crate::compiler::ir::{Holder, Polynomials, Row, Type};
use crate::compiler::plan::{Iteration, Plan};

#[derive(Serialize)]
pub(super) struct HolderView {
    name: &'static str,
    argument: &'static str,
    doc: Vec<String>,
    new_doc: Vec<String>,
    /// The name and the length of each struct that holds an array.
    arrays: Vec<(String, usize)>,
    iterations: Vec<IterationView>,
    polynomials: Vec<PolynomialsView>,
}

#[derive(Serialize)]
struct IterationView {
    name: String,
    doc: Vec<String>,
    rounds: usize,
    returns: String,
    carried: Vec<String>,
    lines: Vec<String>,
    next: Vec<String>,
}

#[derive(Serialize)]
struct PolynomialsView {
    name: String,
    doc: Vec<String>,
    returns: String,
    parts: usize,
    /// The number of variables before the last.
    others: usize,
    powers: usize,
    /// Each one's part, target, number of coefficients and powers.
    rows: Vec<String>,
    coefficients: Vec<String>,
}

impl HolderView {
    pub fn new(plan: &Plan<'_>, scalar: Speller<'_>, holder: &Holder) -> Self {
        let lines = |paragraphs: &[String]| comment::lines(paragraphs, scalar.prefix);
        let array = |length| scalar.type_name(Type::Array(plan.float, length));
        let iteration = |Iteration { doc, rounds, step }: &Iteration| IterationView {
            name: scalar.name(&step.name),
            doc: lines(&[(*doc).to_owned()]),
            rounds: *rounds,
            returns: array(step.reads.len()),
            carried: step.reads.iter().map(|read| read.name.clone()).collect(),
            lines: scalar.lines(&step.statements),
            next: step.values.iter().map(|value| scalar.expression(value).0).collect(),
        };
        let polynomials = |table: &Polynomials| {
            let rows = table.parts.iter().enumerate();
            let rows = rows.flat_map(|(part, rows)| rows.iter().map(move |row| (part, row)));
            // With no space inside it, a row is never broken across lines.
            let head = |(part, Row { target, powers, coefficients }): (usize, &Row)| {
                format!("{{{part},{target},{},{}}}", coefficients.len(), powers.iter().join(","))
            };
            let literal = |&value: &f64| scalar.literal(Type::Float(plan.float), value);
            PolynomialsView {
                name: scalar.name(table.name),
                doc: lines(&[table.doc.to_owned()]),
                returns: array(table.count),
                parts: table.parts.len(),
                others: table.others,
                powers: Polynomials::POWERS,
                rows: rows.clone().map(head).collect(),
                coefficients: rows.flat_map(|(_, row)| &row.coefficients).map(literal).collect(),
            }
        };
        let kernels = chain(&plan.preparations, plan.iterations.iter().map(|own| &own.step));
        let lengths = kernels.flat_map(expressions).filter_map(|expression| match expression.ty {
            Type::Array(_, length) => Some(length),
            _ => None,
        });
        let lengths = chain(lengths, plan.polynomials.iter().map(|table| table.count));
        Self {
            name: holder.name,
            argument: holder.argument,
            doc: lines(&holder.doc),
            new_doc: lines(&holder.new_doc),
            arrays: lengths.sorted().dedup().map(|length| (array(length), length)).collect(),
            iterations: plan.iterations.iter().map(iteration).collect(),
            polynomials: plan.polynomials.iter().map(polynomials).collect(),
        }
    }
}
