//! The statements of one function.
//!
//! A value that is used once and prints short is written where it is used. A chain of
//! multiply-adds updates one variable: that reads as Horner's rule, and spares rustc the
//! thousands of nested scopes that overflow its stack.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::names::Names;
use crate::number::Float;
use crate::program::{Binary, Graph, Id, Op, Type, Unary};

/// The widest expression that is written inside another.
const INLINE_WIDTH: usize = 26;

/// How tightly printed text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Loose,
    Sum,
    Product,
    Prefix,
    Atom,
}

#[derive(Clone)]
struct Text(String, Binding);

impl Text {
    fn within(&self, needed: Binding) -> String {
        if self.1 < needed { format!("({})", self.0) } else { self.0.clone() }
    }
}

pub(super) fn type_name(ty: Type) -> String {
    match ty {
        Type::Float(float) => float.to_string(),
        Type::Bits(float) => float.to_string().replace('f', "u"),
        Type::Bool => "bool".to_owned(),
        Type::Row => "usize".to_owned(),
    }
}

/// The shortest literal that reads back as `value`, which is a value of `ty`.
pub(super) fn literal(ty: Type, value: f64) -> String {
    match ty {
        Type::Float(float) if value.abs() >= float.largest() => {
            let name = if value.is_finite() { "MAX" } else { "INFINITY" };
            format!("{}{float}::{name}", if value < 0.0 { "-" } else { "" })
        }
        Type::Float(Float::F64) => format!("{value:?}"),
        Type::Float(Float::F32) => format!("{:?}", value as f32),
        _ => format!("{value}"),
    }
}

/// Prints functions, and notes the helpers that they call.
pub(super) struct Printer<'g> {
    pub graph: &'g Graph,
    pub float: Float,
    pub helpers: BTreeSet<(&'static str, Float)>,
}

/// A function's statements, and an expression for each of its results.
pub(super) struct Body {
    pub lines: Vec<String>,
    pub results: Vec<String>,
}

impl Printer<'_> {
    /// The helper for the module's own float type has the plain name.
    pub fn helper_name(&self, stem: &str, float: Float) -> String {
        if float == self.float { stem.to_owned() } else { format!("{stem}_{float}") }
    }

    /// Computes `roots` from the `known` values. With `bound`, every root gets a variable.
    pub fn body(
        &mut self,
        roots: &[Id],
        known: &BTreeMap<Id, String>,
        mut names: Names,
        bound: bool,
    ) -> Body {
        let graph = self.graph;
        let mut order = graph.needed(roots, |id| known.contains_key(&id));
        order.retain(|id| !known.contains_key(id));
        let mut users: BTreeMap<Id, Vec<Id>> = BTreeMap::new();
        for &id in &order {
            graph[id]
                .op
                .operands()
                .iter()
                .for_each(|&used| users.entry(used).or_default().push(id));
        }
        let only_user = |id: Id| match users.get(&id).map(Vec::as_slice) {
            Some(&[user]) if graph[id].name.is_none() && !roots.contains(&id) => Some(user),
            _ => None,
        };
        // The multiply-add that takes over the variable of `id`.
        let heir = |id: Id| {
            let continues = |user: &Id| matches!(graph[*user].op, Op::MulAdd([a, ..]) if a == id);
            only_user(id).filter(continues).filter(|_| matches!(graph[id].op, Op::MulAdd(_)))
        };
        let is_tail = |id: Id| !bound && roots == [id];

        let mut texts: BTreeMap<Id, Text> =
            known.iter().map(|(&id, name)| (id, Text(name.clone(), Binding::Atom))).collect();
        let mut inherited: BTreeMap<Id, String> = BTreeMap::new();
        let (mut lines, mut section) = (Vec::new(), None);
        for id in order {
            let node = &graph[id];
            let text = self.expression(id, &texts);
            let is_simple = matches!(
                node.op,
                Op::Unary(Unary::Neg | Unary::Abs | Unary::ToBits, _)
                    | Op::Load { .. }
                    | Op::Binary(Binary::Add | Binary::Sub | Binary::Mul | Binary::Xor, _)
            );
            let is_short = is_simple && text.0.len() <= INLINE_WIDTH && only_user(id).is_some();
            if is_short || (node.op.is_literal() && !(bound && roots.contains(&id))) {
                texts.insert(id, text);
                continue;
            }
            if node.section != section {
                section = node.section;
                lines.extend(section.map(|index| format!("// {}", graph.sections[index])));
            }
            if is_tail(id) {
                texts.insert(id, text);
                continue;
            }
            let next = heir(id).filter(|&next| !is_tail(next));
            let variable = if let Some(variable) = inherited.remove(&id) {
                lines.push(format!("{variable} = {};", text.0));
                variable
            } else {
                let last = std::iter::successors(Some(id), |&id| heir(id)).last().unwrap_or(id);
                let variable = match &graph[last].name {
                    Some(wish) => names.fresh(wish),
                    None => names.temporary(),
                };
                let mutable = if next.is_some() { "mut " } else { "" };
                let is_untyped = node.op.operands().iter().all(|&id| graph[id].op.is_literal())
                    || matches!(node.op, Op::Select([_, a, _]) if graph[a].op.is_literal());
                let ty =
                    if is_untyped { format!(": {}", type_name(node.ty)) } else { String::new() };
                lines.push(format!("let {mutable}{variable}{ty} = {};", text.0));
                variable
            };
            inherited.extend(next.map(|next| (next, variable.clone())));
            texts.insert(id, Text(variable, Binding::Atom));
        }
        Body { lines, results: roots.iter().map(|id| texts[id].0.clone()).collect() }
    }

    fn expression(&mut self, id: Id, texts: &BTreeMap<Id, Text>) -> Text {
        let graph = self.graph;
        let (ty, name) = (graph[id].ty, type_name(graph[id].ty));
        let list = |ids: &[Id]| ids.iter().map(|id| &texts[id].0).join(", ");
        // A literal has no type to look a method up in.
        let method = |method: &str, ids: &[Id]| {
            let receiver = &texts[&ids[0]];
            // Given a method with an argument, clippy traces the receiver's type through every
            // variable before it, in exponential time.
            let is_awkward = receiver.0.ends_with(')') || ids.len() > 1;
            let call = if graph[ids[0]].op.is_literal() || is_awkward {
                format!("{}::{method}({})", type_name(graph[ids[0]].ty), list(ids))
            } else {
                format!("{}.{method}()", receiver.within(Binding::Atom))
            };
            Text(call, Binding::Atom)
        };
        let mut helper = |stem: &'static str, arguments: String| {
            let Type::Float(float) = ty else { unreachable!("{stem} takes floats") };
            self.helpers.insert((stem, float));
            Text(format!("{}({arguments})", self.helper_name(stem, float)), Binding::Atom)
        };
        match &graph[id].op {
            Op::Input(_) => unreachable!("inputs are known"),
            Op::Nan => Text(format!("{name}::NAN"), Binding::Atom),
            Op::Constant(value) => match ty {
                Type::Float(float) => Text(literal(ty, float.round(value)), Binding::Prefix),
                _ if value.numer().bits() > 12 => {
                    Text(format!("{:#x}", value.numer()), Binding::Atom)
                }
                _ => Text(value.to_string(), Binding::Atom),
            },
            &Op::Unary(op, a) => match op {
                Unary::Neg => {
                    Text(format!("-{}", texts[&a].within(Binding::Atom)), Binding::Prefix)
                }
                Unary::Not => {
                    Text(format!("!{}", texts[&a].within(Binding::Atom)), Binding::Prefix)
                }
                Unary::Abs => method("abs", &[a]),
                Unary::ToBits => method("to_bits", &[a]),
                Unary::Opaque => {
                    Text(format!("core::hint::black_box({})", list(&[a])), Binding::Atom)
                }
                Unary::Sqrt => helper("sqrt", list(&[a])),
                Unary::FromBits => {
                    Text(format!("{name}::from_bits({})", list(&[a])), Binding::Atom)
                }
                // Clippy traces the operand of a bare `as` in exponential time too.
                Unary::Cast
                    if ty == Type::Float(Float::F32) && graph[a].ty == Type::Float(Float::F64) =>
                {
                    helper("narrow", list(&[a]))
                }
                Unary::Cast => {
                    Text(format!("{} as {name}", texts[&a].within(Binding::Prefix)), Binding::Loose)
                }
                Unary::Row(table) => {
                    let last = graph.tables[table.0].rows.len() - 1;
                    let number = texts[&a].within(Binding::Prefix);
                    Text(format!("usize::min({number} as usize, {last})"), Binding::Atom)
                }
            },
            Op::Binary(op, ids) => {
                let wraps = matches!(graph[ids[0]].ty, Type::Bits(_));
                let (sign, binding, left, right) = match op {
                    Binary::CopySign => return method("copysign", ids),
                    Binary::Add if wraps => return method("wrapping_add", ids),
                    Binary::Sub if wraps => return method("wrapping_sub", ids),
                    Binary::Mul if wraps => return method("wrapping_mul", ids),
                    Binary::Add => ("+", Binding::Sum, Binding::Sum, Binding::Product),
                    Binary::Sub => ("-", Binding::Sum, Binding::Sum, Binding::Product),
                    Binary::Mul => ("*", Binding::Product, Binding::Product, Binding::Prefix),
                    Binary::Div => ("/", Binding::Product, Binding::Product, Binding::Prefix),
                    Binary::Less => ("<", Binding::Loose, Binding::Sum, Binding::Sum),
                    Binary::LessOrEqual => ("<=", Binding::Loose, Binding::Sum, Binding::Sum),
                    Binary::Equal => ("==", Binding::Loose, Binding::Sum, Binding::Sum),
                    Binary::And => ("&", Binding::Loose, Binding::Prefix, Binding::Prefix),
                    Binary::Or => ("|", Binding::Loose, Binding::Prefix, Binding::Prefix),
                    Binary::Xor => ("^", Binding::Loose, Binding::Prefix, Binding::Prefix),
                    Binary::ShiftLeft => ("<<", Binding::Loose, Binding::Prefix, Binding::Prefix),
                    Binary::ShiftRight => (">>", Binding::Loose, Binding::Prefix, Binding::Prefix),
                };
                let (left, right) = (texts[&ids[0]].within(left), texts[&ids[1]].within(right));
                Text(format!("{left} {sign} {right}"), binding)
            }
            Op::MulAdd(ids) => helper("fma", format!("fused, {}", list(ids))),
            Op::ExactMulAdd(ids) => helper("exact_fma", format!("fused, {}", list(ids))),
            Op::Select(ids) => Text(format!("select({})", list(ids)), Binding::Atom),
            Op::Load { table, row, column } => {
                let table = graph.tables[table.0].name;
                Text(format!("{table}[{}][{column}]", texts[row].0), Binding::Atom)
            }
        }
    }
}
