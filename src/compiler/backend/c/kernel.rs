//! A kernel as a C function: how many elements it takes at once, its definition, and its calls.

use std::collections::BTreeSet;

use itertools::{Itertools, chain};
use serde::Serialize;

use super::spell::{Lanes, Speller};
use crate::compiler::backend::view::Spelling;
use crate::compiler::ir::{Type, Unary};
use crate::compiler::plan::{Expression, Form, Kernel, Plan, Statement, Variable};
use crate::number::Float;

/// What a kernel is told if it must round alike on every path.
pub(super) const NEVER_FUSED: &str = "0";

#[derive(Serialize)]
pub(super) struct KernelView {
    name: String,
    is_preparation: bool,
    /// Each with its type, and then as passed on. `fused` is not among them.
    parameters: Vec<String>,
    arguments: Vec<String>,
    returns: String,
    /// The name and the type of each field, if it returns a struct.
    fields: Option<Vec<[String; 2]>>,
    lines: Vec<String>,
    values: Vec<String>,
    /// For a preparation in vectors: its scalar struct, and each field of that in every lane.
    scalar: String,
    spread: Vec<String>,
}

/// Every expression of a kernel, those inside others included.
pub(super) fn expressions(kernel: &Kernel) -> impl Iterator<Item = &Expression> {
    let stated = kernel.statements.iter().filter_map(|statement| match statement {
        Statement::Declare { value, .. } | Statement::Assign { value, .. } => Some(value),
        Statement::Paragraph(_) => None,
    });
    let mut pending = chain(stated, &kernel.values).collect_vec();
    std::iter::from_fn(move || pending.pop().inspect(|next| pending.extend(&next.operands)))
}

/// The floats that these kernels compute with, or whose bits they do.
pub(super) fn floats<'a>(kernels: impl IntoIterator<Item = &'a Kernel>) -> BTreeSet<Float> {
    kernels.into_iter().flat_map(expressions).filter_map(|e| e.ty.float()).collect()
}

/// The preparation of a pass, if it must have as many lanes as the pass.
pub(super) fn own_preparation<'p>(plan: &'p Plan<'_>, pass: &Kernel) -> Option<&'p Kernel> {
    plan.preparation_of(pass).filter(|_| plan.holder.is_none())
}

/// The most elements that a pass and its preparation can take at once.
pub(super) fn lanes_of(plan: &Plan<'_>, pass: &Kernel) -> Lanes {
    let both = chain([pass], own_preparation(plan, pass));
    if both.clone().flat_map(expressions).any(|e| matches!(e.form, Form::Unary(Unary::Opaque))) {
        Lanes::One
    } else if floats(both).contains(&Float::F64) {
        Lanes::Wide
    } else {
        Lanes::Narrow
    }
}

pub(super) fn returns(speller: Speller<'_>, kernel: &Kernel) -> String {
    match &kernel.record {
        Some(record) => speller.name(record),
        None => speller.type_name(kernel.results[0].ty),
    }
}

/// A call of `kernel`. Scalar code passes `fused`, or in a long program chooses a copy by it.
pub(super) fn call(
    plan: &Plan<'_>,
    speller: Speller<'_>,
    kernel: &Kernel,
    fused: &str,
    mut arguments: impl Iterator<Item = String>,
) -> String {
    let name = speller.name(&kernel.name);
    if !speller.is_scalar() {
        format!("{name}({})", arguments.join(", "))
    } else if plan.is_long && fused != NEVER_FUSED {
        let capitals = speller.prefix.to_ascii_uppercase();
        format!("{capitals}_CHOOSE_({fused}, {name}, ({}))", arguments.join(", "))
    } else {
        format!("{name}({})", chain([fused.to_owned()], arguments).join(", "))
    }
}

impl KernelView {
    pub fn new(plan: &Plan<'_>, speller: Speller<'_>, kernel: &Kernel) -> Self {
        let float = speller.type_name(Type::Float(plan.float));
        let prepared = if speller.shares_preparation { speller.with(Lanes::One) } else { speller };
        let orbit = plan.preparation_of(kernel).map(|own| returns(prepared, own));
        let (types, arguments): (Vec<_>, Vec<_>) = chain!(
            kernel.inputs.iter().map(|input| (format!("{float} "), input.clone())),
            orbit.map(|record| (format!("const {record} *"), "orbit".to_owned())),
            kernel.reads.iter().map(|read| (speller.type_name(read.ty) + " ", read.name.clone())),
        )
        .unzip();
        let spread = |own: &Variable| speller.spread(own.ty, &format!("orbit->{}", own.name));
        Self {
            name: speller.name(&kernel.name),
            is_preparation: plan.preparations.iter().any(|own| own.name == kernel.name),
            parameters: types.into_iter().zip(&arguments).map(|(ty, name)| ty + name).collect(),
            arguments,
            returns: returns(speller, kernel),
            fields: kernel.record.as_ref().map(|_| speller.typed(&kernel.results)),
            lines: speller.lines(&kernel.statements),
            values: speller.values(kernel),
            scalar: returns(speller.with(Lanes::One), kernel),
            spread: kernel.results.iter().map(spread).collect(),
        }
    }
}
