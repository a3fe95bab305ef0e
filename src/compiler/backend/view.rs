//! The parts of a plan that the templates of every language see alike, given its spelling.

use itertools::Itertools;
use serde::Serialize;

use super::text::Text;
use crate::compiler::ir::{Holder, Polynomials, Role, Row, Table, Type};
use crate::compiler::plan::{Expression, Iteration, Kernel, Loop, Plan, Statement, Step, Variable};

/// How a language writes the pieces of a plan.
pub(super) trait Spelling: Copy {
    fn type_name(self, ty: Type) -> String;
    /// The shortest scalar that reads back as `value`, which is a value of `ty`.
    fn literal(self, ty: Type, value: f64) -> String;
    /// Paragraphs as the lines of a comment, without its marks.
    fn comment(self, paragraphs: &[String]) -> Vec<String>;
    fn lines(self, statements: &[Statement]) -> Vec<String>;
    fn expression(self, expression: &Expression) -> Text;

    /// What each result of `kernel` is, after its statements.
    fn values(self, kernel: &Kernel) -> Vec<String> {
        kernel.values.iter().map(|value| self.expression(value).0).collect()
    }

    /// The name and the type of each.
    fn typed(self, variables: &[Variable]) -> Vec<[String; 2]> {
        variables.iter().map(|own| [own.name.clone(), self.type_name(own.ty)]).collect()
    }
}

#[derive(Serialize)]
pub(super) struct PlanView {
    /// The type of the inputs and outputs.
    float: String,
    inputs: Vec<String>,
    varying: Vec<String>,
    fixed: Vec<String>,
    /// For each input, whether it varies.
    varies: Vec<bool>,
    is_long: bool,
    holder: Option<HolderView>,
    iterations: Vec<IterationView>,
    polynomials: Vec<PolynomialsView>,
}

#[derive(Serialize)]
struct HolderView {
    name: &'static str,
    argument: &'static str,
    doc: Vec<String>,
    new_doc: Vec<String>,
}

#[derive(Serialize)]
struct IterationView {
    name: String,
    doc: Vec<String>,
    rounds: usize,
    fuses: bool,
    returns: String,
    carried: Vec<String>,
    lines: Vec<String>,
    next: Vec<String>,
}

#[derive(Serialize)]
struct PolynomialsView {
    name: &'static str,
    doc: Vec<String>,
    returns: String,
    /// The number of variables before the last.
    others: usize,
    powers: usize,
    row_count: usize,
    parts: Vec<PartView>,
}

#[derive(Serialize)]
struct PartView {
    /// Each one's target, number of coefficients and powers. With no space inside it, a row is
    /// never broken across lines.
    rows: Vec<(usize, usize, String)>,
    coefficients: Vec<String>,
}

impl PlanView {
    pub fn new(plan: &Plan<'_>, speller: impl Spelling) -> Self {
        let names = |role| {
            plan.inputs.iter().filter(|own| own.1 == role).map(|own| own.0.clone()).collect()
        };
        let array = |length| speller.type_name(Type::Array(plan.float, length));
        let holder = |Holder { name, argument, doc, new_doc }: &Holder| HolderView {
            name,
            argument,
            doc: speller.comment(doc),
            new_doc: speller.comment(new_doc),
        };
        let iteration = |Iteration { doc, rounds, step }: &Iteration| IterationView {
            name: step.name.clone(),
            doc: speller.comment(&[(*doc).to_owned()]),
            rounds: *rounds,
            fuses: step.fuses,
            returns: array(step.reads.len()),
            carried: step.reads.iter().map(|read| read.name.clone()).collect(),
            lines: speller.lines(&step.statements),
            next: speller.values(step),
        };
        let head = |row: &Row| (row.target, row.coefficients.len(), row.powers.iter().join(","));
        let literal = |&value: &f64| speller.literal(Type::Float(plan.float), value);
        let part = |rows: &Vec<Row>| PartView {
            rows: rows.iter().map(head).collect(),
            coefficients: rows.iter().flat_map(|row| &row.coefficients).map(literal).collect(),
        };
        let polynomials = |table: &Polynomials| PolynomialsView {
            name: table.name,
            doc: speller.comment(&[table.doc.to_owned()]),
            returns: array(table.count),
            others: table.others,
            powers: Polynomials::POWERS,
            row_count: table.parts.iter().map(Vec::len).sum(),
            parts: table.parts.iter().map(part).collect(),
        };
        Self {
            float: speller.type_name(Type::Float(plan.float)),
            inputs: plan.inputs.iter().map(|(name, _)| name.clone()).collect(),
            varying: names(Role::Varying),
            fixed: names(Role::Fixed),
            varies: plan.inputs.iter().map(|(_, role)| *role == Role::Varying).collect(),
            is_long: plan.is_long,
            holder: plan.holder.map(holder),
            iterations: plan.iterations.iter().map(iteration).collect(),
            polynomials: plan.polynomials.iter().map(polynomials).collect(),
        }
    }
}

#[derive(Serialize)]
pub(super) struct TableView {
    name: &'static str,
    doc: Vec<String>,
    ty: String,
    columns: usize,
    rows: Vec<String>,
}

impl TableView {
    /// Code that only reads the table needs no `rows` of it.
    pub fn new(speller: impl Spelling, table: &Table, rows: &[Vec<f64>]) -> Self {
        let row = |row: &Vec<f64>| row.iter().map(|&x| speller.literal(table.ty, x)).join(", ");
        Self {
            name: table.name,
            doc: speller.comment(std::slice::from_ref(&table.doc)),
            ty: speller.type_name(table.ty),
            columns: table.rows[0].len(),
            rows: rows.iter().map(row).collect(),
        }
    }
}

/// A slice form, with a language's own view of each step.
#[derive(Serialize)]
pub(super) struct LoopView<S> {
    is_fixed: bool,
    pub block: Option<usize>,
    buffers: Vec<[String; 2]>,
    steps: Vec<S>,
    copies: Vec<(String, String)>,
}

impl<S> LoopView<S> {
    pub fn new(
        speller: impl Spelling,
        form: &Loop,
        is_fixed: bool,
        step: impl Fn(&Step) -> S,
    ) -> Self {
        Self {
            is_fixed,
            block: form.block,
            buffers: speller.typed(&form.buffers),
            steps: form.steps.iter().map(step).collect(),
            copies: form.copies.clone(),
        }
    }
}
