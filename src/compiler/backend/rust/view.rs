//! A plan as the templates see it: signatures, calls and statements, each spelled once.

use std::collections::BTreeSet;

use itertools::{Itertools, chain};
use serde::Serialize;

use super::spell::{Speller, stem};
use crate::compiler::backend::text::documentation;
use crate::compiler::backend::view::{LoopView, PlanView, Spelling, TableView};
use crate::compiler::functions::bits::{shifter, splitter};
use crate::compiler::ir::Type;
use crate::compiler::plan::{Entry, Kernel, Place, Plan, Primitive, Step, Variable};
use crate::number::Float;

#[derive(Serialize)]
pub(super) struct ModuleView {
    #[serde(flatten)]
    plan: PlanView,
    kernels: Vec<KernelView>,
    /// Each one's field in a long program's `Orbit`, its type, and its call.
    preparations: Vec<[String; 3]>,
    /// The call of the detour.
    detour: Option<String>,
    entries: Vec<EntryView>,
    tables: Vec<TableView>,
    primitives: Vec<PrimitiveView>,
}

#[derive(Serialize)]
struct KernelView {
    name: String,
    is_preparation: bool,
    may_be_skipped: bool,
    parameters: String,
    returns: String,
    /// Those of the struct that it returns, if it does.
    fields: Option<Vec<[String; 2]>>,
    lines: Vec<String>,
}

#[derive(Serialize)]
struct EntryView {
    name: &'static str,
    doc: Vec<String>,
    returns: String,
    /// Each field of the returned struct, with its label; empty if there is none.
    fields: Vec<[String; 2]>,
    outputs: Vec<String>,
    /// What picks each output from a returned value.
    members: Vec<String>,
    point: Vec<StepView>,
    /// The first output of the scalar form, and all that it returns.
    first: String,
    result: String,
    /// What is returned after the detour; none if there is no detour.
    detour: Option<String>,
    loops: [LoopView<StepView>; 2],
}

#[derive(Serialize)]
struct StepView {
    name: String,
    /// The call of its preparation, if each element needs that.
    prepare: Option<String>,
    call: String,
    /// The field of the `orbit` that says whether it is needed.
    condition: Option<String>,
    /// Each target, with its value and its type.
    writes: Vec<[String; 3]>,
}

#[derive(Serialize)]
struct PrimitiveView {
    kind: &'static str,
    name: String,
    float: String,
    bits: String,
    /// The multiply-add of the same type.
    fma: String,
    /// The factor that splits a float into two halves.
    splitter: u32,
    /// The sum with this has no room for a fraction.
    shifter: u64,
}

/// What the inputs of a call are.
#[derive(Clone, Copy, PartialEq)]
enum Given {
    /// Scalars, and the prepared `orbit`.
    Point,
    /// Slices, all of them.
    Each,
    /// Slices, and the prepared `orbit`.
    Fixed,
    /// Fields of `buffers`, and the prepared `orbit`.
    Held,
}

/// `a` for one item, `(a, b)` for several.
fn tuple(items: Vec<String>) -> String {
    items.into_iter().exactly_one().unwrap_or_else(|mut all| format!("({})", all.join(", ")))
}

/// A struct with these fields and values.
fn structure(name: &str, fields: impl Iterator<Item = (String, String)>) -> String {
    let field = |(name, value)| if name == value { name } else { format!("{name}: {value}") };
    format!("{name} {{ {} }}", fields.map(field).join(", ")).replace("{  }", "{}")
}

fn place(place: &Place) -> String {
    match place {
        Place::Buffer(name) => format!("{name}[index]"),
        Place::Prepared(name) => format!("orbit.{name}"),
        Place::Returned { kernel, field: None } => kernel.clone(),
        Place::Returned { kernel, field: Some(field) } => format!("{kernel}.{field}"),
    }
}

/// A call of `kernel`, with `index` after each input.
fn call(kernel: &Kernel, fused: &str, index: &str, orbit: &str, reads: &[Place]) -> String {
    call_within("", kernel, fused, index, orbit, reads)
}

/// The same, with `owner` before each input and read.
fn call_within(
    owner: &str,
    kernel: &Kernel,
    fused: &str,
    index: &str,
    orbit: &str,
    reads: &[Place],
) -> String {
    let mut arguments = chain!(
        kernel.fuses.then(|| fused.to_owned()),
        kernel.inputs.iter().map(|input| format!("{owner}{input}{index}")),
        kernel.preparation.map(|_| orbit.to_owned()),
        reads.iter().map(|read| format!("{owner}{}", place(read))),
    );
    format!("kernels::{}({})", kernel.name, arguments.join(", "))
}

impl ModuleView {
    pub fn new(plan: &Plan<'_>) -> Self {
        let speller = Speller(plan.float);
        let kernels = chain!(
            plan.preparations.iter().map(|kernel| KernelView::new(plan, kernel, true)),
            chain(&plan.passes, &plan.detour).map(|kernel| KernelView::new(plan, kernel, false)),
        );
        let preparation = |kernel: &Kernel| {
            let record = kernel.record.clone().unwrap_or_default();
            [kernel.name.clone(), record, call(kernel, "fused", "", "", &[])]
        };
        Self {
            plan: PlanView::new(plan, speller),
            kernels: kernels.collect(),
            preparations: plan.preparations.iter().map(preparation).collect(),
            detour: plan.detour.as_ref().map(|detour| call(detour, "false", "", "orbit", &[])),
            entries: plan.entries.iter().map(|entry| EntryView::new(plan, entry)).collect(),
            tables: plan.tables.iter().map(|own| TableView::new(speller, own, &own.rows)).collect(),
            primitives: PrimitiveView::all(plan),
        }
    }
}

impl KernelView {
    fn new(plan: &Plan<'_>, kernel: &Kernel, is_preparation: bool) -> Self {
        let speller = Speller(plan.float);
        let orbit = plan.preparation_of(kernel).and_then(|own| own.record.as_ref());
        let mut parameters = chain!(
            kernel.fuses.then(|| "fused: bool".to_owned()),
            kernel.inputs.iter().map(|input| format!("{input}: {}", plan.float)),
            orbit.map(|record| format!("orbit: &{record}")),
            speller.typed(&kernel.reads).into_iter().map(|read| read.join(": ")),
        );
        let values = speller.values(kernel);
        let (returns, result) = match &kernel.record {
            Some(record) => {
                let names = kernel.results.iter().map(|result| result.name.clone());
                (record.clone(), structure(record, names.zip(values)))
            }
            None => (speller.type_name(kernel.results[0].ty), values.concat()),
        };
        Self {
            name: kernel.name.clone(),
            is_preparation,
            may_be_skipped: kernel.condition.is_some(),
            parameters: parameters.join(", "),
            returns,
            fields: kernel.record.as_ref().map(|_| speller.typed(&kernel.results)),
            lines: chain(speller.lines(&kernel.statements), [result]).collect(),
        }
    }
}

impl EntryView {
    fn new(plan: &Plan<'_>, entry: &Entry) -> Self {
        let (speller, is_held) = (Speller(plan.float), plan.holder.is_some());
        let fields = entry.outputs.iter().map(|output| output.field.clone());
        let returned = |places: Vec<&Place>| {
            let values = places.into_iter().map(place);
            match entry.record {
                Some(record) => structure(record, fields.clone().zip(values)),
                None if is_held => format!("[{}]", { values }.join(", ")),
                None => tuple(values.collect()),
            }
        };
        let member = |(number, field)| match entry.record {
            Some(_) => format!(".{field}"),
            None if entry.outputs.len() > 1 => format!(".{number}"),
            None => String::new(),
        };
        let floats = vec![plan.float.to_string(); entry.outputs.len()];
        let prepared = if is_held { Given::Held } else { Given::Fixed };
        let labelled = entry.outputs.iter().filter(|_| entry.record.is_some());
        Self {
            name: entry.name,
            doc: speller.comment(&documentation(plan, entry)),
            returns: entry.record.map_or_else(|| tuple(floats), str::to_owned),
            fields: labelled.map(|output| [output.field.clone(), output.label.clone()]).collect(),
            outputs: entry.outputs.iter().map(|output| output.slice.clone()).collect(),
            members: fields.clone().enumerate().map(member).collect(),
            point: entry.point.iter().map(|step| StepView::new(plan, step, Given::Point)).collect(),
            first: place(&entry.outputs[0].place),
            result: returned(entry.outputs.iter().map(|output| &output.place).collect()),
            detour: entry.detour.as_ref().map(|places| returned(places.iter().collect())),
            loops: [(&entry.each, Given::Each), (&entry.fixed, prepared)].map(|(form, given)| {
                LoopView::new(speller, form, given == Given::Fixed, |step| {
                    StepView::new(plan, step, given)
                })
            }),
        }
    }
}

impl StepView {
    fn new(plan: &Plan<'_>, step: &Step, given: Given) -> Self {
        let pass = &plan.passes[step.pass];
        let preparation = plan.preparation_of(pass);
        let orbit = match (given, preparation) {
            _ if plan.holder.is_some() => "orbit".to_owned(),
            (Given::Point | Given::Fixed, Some(own)) if plan.is_long => {
                format!("&orbit.{}", own.name)
            }
            (Given::Point, _) => "orbit".to_owned(),
            _ => "&orbit".to_owned(),
        };
        let index = if given == Given::Point { "" } else { "[index]" };
        let owner = if given == Given::Held { "buffers." } else { "" };
        let write = |(target, value): &(Variable, Place)| {
            [target.name.clone(), place(value), Speller(plan.float).type_name(target.ty)]
        };
        Self {
            name: pass.name.clone(),
            prepare: preparation
                .filter(|_| given == Given::Each)
                .map(|own| call(own, "fused", index, "", &[])),
            call: call_within(owner, pass, "fused", index, &orbit, &step.reads),
            condition: pass.condition.clone(),
            writes: step.writes.iter().map(write).collect(),
        }
    }
}

impl PrimitiveView {
    /// The plan's primitives, and those that they are made from.
    fn all(plan: &Plan<'_>) -> Vec<Self> {
        let basis = |&(primitive, float): &(Primitive, Float)| {
            let is_rounding = matches!(primitive, Primitive::Nearest | Primitive::NearestBits);
            is_rounding.then_some((Primitive::MulAdd, float))
        };
        let mut all: BTreeSet<_> = plan.primitives.iter().filter_map(basis).collect();
        all.extend(&plan.primitives);
        let speller = Speller(plan.float);
        let view = |(primitive, float): (Primitive, Float)| Self {
            kind: stem(primitive),
            name: speller.primitive(primitive, float),
            float: float.to_string(),
            bits: speller.type_name(Type::Bits(float)),
            fma: speller.primitive(Primitive::MulAdd, float),
            splitter: splitter(float),
            shifter: shifter(float),
        };
        all.into_iter().map(view).unique_by(|view| view.name.clone()).collect()
    }
}
