//! A plan as the templates see it.

use itertools::{Itertools, chain};
use serde::Serialize;

use super::entry::EntryView;
use super::kernel::{
    KernelView, NEVER_FUSED, call, expressions, floats, lanes_of, own_preparation, returns,
};
use super::spell::{Lanes, Speller};
use crate::compiler::backend::view::{PlanView, Spelling, TableView};
use crate::compiler::functions::bits::{shifter, splitter, width};
use crate::compiler::ir::{Table, Type};
use crate::compiler::plan::{Form, Kernel, Plan};
use crate::number::Float;

#[derive(Serialize)]
pub(super) struct ModuleView {
    #[serde(flatten)]
    plan: PlanView,
    /// The name and the length of each struct that holds an array.
    arrays: Vec<(String, usize)>,
    /// Each one's field in `Fixed`, its type, and its call.
    preparations: Vec<[String; 3]>,
    /// What the detour returns, and its call.
    detour: Option<[String; 2]>,
    entries: Vec<EntryView>,
    /// The most outputs that any entry has.
    most_outputs: usize,
    scalars: CodeView,
    /// The wide vectors if a pass takes them, then the narrow ones.
    vectors: Vec<CodeView>,
}

/// All that is spelled for one number of lanes.
#[derive(Serialize)]
struct CodeView {
    /// What starts its names.
    scope: String,
    /// The unsigned type that fills a lane.
    mask: &'static str,
    floats: Vec<FloatView>,
    tables: Vec<TableView>,
    kernels: Vec<KernelView>,
}

#[derive(Serialize)]
struct FloatView {
    /// The tags of the float and of its bits, and the float's name in C.
    tag: &'static str,
    bits: &'static str,
    name: String,
    bytes: u64,
    /// What ends its literals, and the names of its functions in the C library.
    suffix: &'static str,
    splitter: u32,
    shifter: u64,
}

impl ModuleView {
    pub fn new(plan: &Plan<'_>, prefix: &str) -> Self {
        let scalar =
            Speller { shares_preparation: plan.holder.is_some(), ..Speller::scalar(prefix) };
        let called = |kernel: &Kernel, fused| {
            let orbit = plan.preparation_of(kernel).map(|own| format!("&fixed->{}", own.name));
            call(plan, scalar, kernel, fused, chain(kernel.inputs.clone(), orbit))
        };
        let fused = if plan.holder.is_some() { NEVER_FUSED } else { "fused" };
        let preparation =
            |own: &Kernel| [own.name.clone(), returns(scalar, own), called(own, fused)];
        let vectors = [Lanes::Wide, Lanes::Narrow].into_iter().filter_map(|lanes| {
            let passes =
                plan.passes.iter().filter(|pass| lanes_of(plan, pass) == lanes).collect_vec();
            let preparations = passes.iter().filter_map(|pass| own_preparation(plan, pass));
            let kernels = chain(preparations.unique_by(|own| &own.name), passes.iter().copied());
            (!passes.is_empty()).then(|| CodeView::new(plan, scalar.with(lanes), kernels.collect()))
        });
        let held = chain(&plan.preparations, plan.iterations.iter().map(|own| &own.step));
        let lengths = held.flat_map(expressions).filter_map(|expression| match expression.ty {
            Type::Array(_, length) => Some(length),
            _ => None,
        });
        let lengths = chain(lengths, plan.polynomials.iter().map(|table| table.count));
        let array = |length| (scalar.type_name(Type::Array(plan.float, length)), length);
        let all = chain!(&plan.preparations, &plan.passes, &plan.detour).collect();
        Self {
            plan: PlanView::new(plan, scalar),
            arrays: lengths.sorted().dedup().map(array).collect(),
            preparations: plan.preparations.iter().map(preparation).collect(),
            detour: plan
                .detour
                .as_ref()
                .map(|own| [returns(scalar, own), called(own, NEVER_FUSED)]),
            entries: plan.entries.iter().map(|entry| EntryView::new(plan, scalar, entry)).collect(),
            most_outputs: plan.entries.iter().map(|entry| entry.outputs.len()).max().unwrap_or(1),
            scalars: CodeView::new(plan, scalar, all),
            vectors: vectors.collect(),
        }
    }
}

impl CodeView {
    fn new(plan: &Plan<'_>, speller: Speller<'_>, kernels: Vec<&Kernel>) -> Self {
        let is_read = |table: &&Table| {
            let mut all = kernels.iter().copied().flat_map(expressions);
            all.any(|e| matches!(e.form, Form::Load { table: name, .. } if name == table.name))
        };
        // Vector code reads the scalars' table.
        let table = |own: &Table| {
            TableView::new(speller, own, if speller.is_scalar() { &own.rows } else { &[] })
        };
        let float = |float| FloatView::new(speller.with(Lanes::One), float);
        Self {
            scope: speller.name(""),
            mask: speller.tag(Type::Bool),
            floats: floats(kernels.iter().copied()).into_iter().map(float).collect(),
            tables: plan.tables.iter().copied().filter(is_read).map(table).collect(),
            kernels: kernels.iter().map(|kernel| KernelView::new(plan, speller, kernel)).collect(),
        }
    }
}

impl FloatView {
    fn new(scalar: Speller<'_>, float: Float) -> Self {
        Self {
            tag: scalar.tag(Type::Float(float)),
            bits: scalar.tag(Type::Bits(float)),
            name: scalar.type_name(Type::Float(float)),
            bytes: width(float) / 8,
            suffix: if float == Float::F64 { "" } else { "f" },
            splitter: splitter(float),
            shifter: shifter(float),
        }
    }
}
