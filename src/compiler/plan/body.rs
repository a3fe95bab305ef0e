//! The statements of one function.
//!
//! A short value that is used once is written where it is used. A chain of multiply-adds updates
//! one variable: that reads as Horner's rule, and spares a compiler the thousands of nested scopes
//! that overflow its stack.

use std::collections::BTreeMap;

use num_traits::ToPrimitive;

use super::names::Names;
use super::syntax::{Expression, Form, Statement, Variable};
use crate::compiler::ir::{Binary, Graph, Id, Op, Type, Unary};

/// The most names and numbers in an expression that is written inside another.
const INLINE_LENGTH: usize = 3;

/// What a function is to compute, and from what.
pub(super) struct Task<'a> {
    pub graph: &'a Graph,
    /// Each is left in a variable of its name, unless it is known under that name already.
    pub results: &'a [Variable],
    pub known: BTreeMap<Id, Expression>,
    /// The first operation that is this function's own. It repeats earlier ones without comment.
    pub start: Id,
}

impl Task<'_> {
    /// The statements, and an expression for each result.
    pub fn statements(self, mut names: Names) -> (Vec<Statement>, Vec<Expression>) {
        let Self { graph, results, known: mut values, start } = self;
        let roots: BTreeMap<Id, &String> = results.iter().map(|r| (r.id, &r.name)).collect();
        let wanted = Vec::from_iter(roots.keys().copied());
        let mut order = graph.needed(&wanted, |id| values.contains_key(&id));
        order.retain(|id| !values.contains_key(id));
        let mut users: BTreeMap<Id, Vec<Id>> = BTreeMap::new();
        for &id in &order {
            for &used in graph[id].op.operands() {
                users.entry(used).or_default().push(id);
            }
        }
        let only_user = |id: Id| match users.get(&id).map(Vec::as_slice) {
            Some(&[user]) if graph[id].name.is_none() && !roots.contains_key(&id) => Some(user),
            _ => None,
        };
        let is_step = |id: Id| matches!(graph[id].op, Op::MulAdd(_));
        // The multiply-add that takes over the variable of `id`. Each takes over one at most.
        let heir = |id: Id| {
            let continues = |user: &Id| match graph[*user].op {
                Op::MulAdd([sum, ..]) if sum == id => true,
                Op::MulAdd([a, _, sum]) => sum == id && !(is_step(a) && only_user(a).is_some()),
                _ => false,
            };
            only_user(id).filter(|user| is_step(id) && continues(user))
        };

        let mut inherited: BTreeMap<Id, String> = BTreeMap::new();
        let (mut statements, mut section) = (Vec::new(), None);
        for id in order {
            let (node, value) = (&graph[id], expression(graph, id, &values));
            let is_short = is_simple(&node.op) && value.length() <= INLINE_LENGTH;
            let is_view = node.op.is_view() && node.name.is_none();
            let is_free = (node.op.is_literal() || is_view) && value.length() == 1;
            if (is_free && !roots.contains_key(&id)) || (is_short && only_user(id).is_some()) {
                values.insert(id, value);
                continue;
            }
            let own_section = node.section.filter(|_| id >= start);
            if own_section != section {
                section = own_section;
                statements.push(Statement::Paragraph(section.map(|s| graph.sections[s].clone())));
            }
            let name = if let Some(name) = inherited.remove(&id) {
                statements.push(Statement::Assign { name: name.clone(), value });
                name
            } else {
                let last = std::iter::successors(Some(id), |&id| heir(id)).last().unwrap_or(id);
                let name = match (roots.get(&last), &graph[last].name) {
                    (Some(&name), _) => name.clone(),
                    (None, Some(wish)) => names.fresh(wish),
                    (None, None) => names.temporary(),
                };
                let is_mutable = last != id;
                statements.push(Statement::Declare { name: name.clone(), is_mutable, value });
                name
            };
            inherited.extend(heir(id).map(|next| (next, name.clone())));
            values.insert(id, Expression::leaf(node.ty, Form::Local(name)));
        }
        (statements, results.iter().map(|result| values[&result.id].clone()).collect())
    }
}

fn is_simple(op: &Op) -> bool {
    matches!(
        op,
        Op::Unary(Unary::Neg | Unary::Abs | Unary::ToBits, _)
            | Op::Load { .. }
            | Op::Binary(Binary::Add | Binary::Sub | Binary::Mul | Binary::Xor, _)
    )
}

fn expression(graph: &Graph, id: Id, values: &BTreeMap<Id, Expression>) -> Expression {
    let (op, ty) = (&graph[id].op, graph[id].ty);
    let form = match (op, ty) {
        (Op::Input(_) | Op::Carried(..), _) => unreachable!("inputs are known"),
        (Op::Nan, _) => Form::Real(f64::NAN),
        (Op::Constant(value), Type::Float(float)) => Form::Real(float.round(value)),
        (Op::Constant(value), _) => Form::Integer(value.to_u64().expect("bits are whole")),
        (Op::Unary(Unary::Row(table), _), _) => {
            Form::Row { last: graph.tables[table.0].rows.len() - 1 }
        }
        (&Op::Unary(op, _), _) => Form::Unary(op),
        (&Op::Binary(op, _), _) => Form::Binary(op),
        (Op::MulAdd(_), _) => Form::MulAdd,
        (Op::ExactMulAdd(_), _) => Form::ExactMulAdd,
        (Op::Nearest(_), _) => Form::Nearest,
        (Op::Select(_), _) => Form::Select,
        (&Op::Load { table, column, .. }, _) => {
            Form::Load { table: graph.tables[table.0].name, column }
        }
        (&Op::Element(_, place), _) => Form::Element(place),
        (&Op::Polynomials(number, _), _) => {
            let table = &graph.polynomials[number];
            Form::Polynomials { table: table.name, parts: table.parts.len() }
        }
        (&Op::Iterate(number, _), _) => Form::Iterate(graph.iterations[number].name),
    };
    Expression { ty, form, operands: op.operands().iter().map(|id| values[id].clone()).collect() }
}
