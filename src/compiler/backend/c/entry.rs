//! A public function as the templates see it: its signatures, and its calls of the kernels.

use itertools::{Itertools, chain};
use serde::Serialize;

use super::comment;
use super::kernel::{call, lanes_of, own_preparation, returns};
use super::spell::{Lanes, Speller};
use crate::compiler::backend::text::documentation;
use crate::compiler::backend::view::{LoopView, Spelling};
use crate::compiler::ir::Type;
use crate::compiler::plan::{Entry, Kernel, Loop, Place, Plan, Step, Variable};

/// The block of a loop that needs no buffer.
const UNBUFFERED_BLOCK: usize = 4096;

#[derive(Serialize)]
pub(super) struct EntryView {
    name: &'static str,
    doc: Vec<String>,
    /// The struct that the scalar forms return, and each field of it with its label.
    record: Option<&'static str>,
    fields: Vec<[String; 2]>,
    outputs: Vec<String>,
    /// The statements of the scalar form, and its value for each output.
    point: Vec<String>,
    values: Vec<String>,
    /// The same values after the detour; none if there is no detour.
    detour: Option<Vec<String>>,
    loops: Vec<LoopView<StepView>>,
}

#[derive(Serialize)]
struct StepView {
    stride: String,
    /// Where this is false, it fills its targets with zeros.
    condition: Option<String>,
    targets: Vec<String>,
    /// The statement before its loop, if it needs one, and those inside.
    before: Option<String>,
    lines: Vec<String>,
}

fn place(speller: Speller<'_>, ty: Type, place: &Place) -> String {
    match place {
        Place::Buffer(name) => speller.load(ty, name),
        Place::Prepared(name) => speller.spread(ty, &format!("fixed->prepare.{name}")),
        Place::Returned { kernel, field: None } => kernel.clone(),
        Place::Returned { kernel, field: Some(field) } => format!("{kernel}.{field}"),
    }
}

/// The declaration of what a step returns, given its inputs and the address of its preparation.
fn declared(
    plan: &Plan<'_>,
    speller: Speller<'_>,
    step: &Step,
    fused: &str,
    given: impl Iterator<Item = String>,
) -> String {
    let pass = &plan.passes[step.pass];
    let reads = pass.reads.iter().zip(&step.reads).map(|(read, at)| place(speller, read.ty, at));
    let call = call(plan, speller, pass, fused, chain(given, reads));
    let (ty, name) = (returns(speller, pass), &pass.name);
    match condition(pass).filter(|_| speller.is_scalar()) {
        Some(condition) => {
            let zeros = pass.results.iter().map(|_| "0").join(", ");
            let zeros = if pass.record.is_some() { format!("{{ {zeros} }}") } else { zeros };
            format!("{ty} {name} = {zeros}; if ({condition}) {{ {name} = {call}; }}")
        }
        None => format!("const {ty} {name} = {call};"),
    }
}

fn condition(pass: &Kernel) -> Option<String> {
    pass.condition.as_ref().map(|name| format!("fixed->prepare.{name}"))
}

fn address_in_fixed(preparation: &Kernel) -> String {
    format!("&fixed->{}", preparation.name)
}

impl EntryView {
    pub fn new(plan: &Plan<'_>, scalar: Speller<'_>, entry: &Entry) -> Self {
        let value = |at: &Place| place(scalar, Type::Float(plan.float), at);
        let statement = |step: &Step| {
            let pass = &plan.passes[step.pass];
            let given = chain(pass.inputs.clone(), plan.preparation_of(pass).map(address_in_fixed));
            // A routine may have no use for a pass that comes before one it needs.
            format!("{} (void){};", declared(plan, scalar, step, "fused", given), pass.name)
        };
        // A holder is the only way in, so there is no form without it.
        let each = plan.holder.is_none().then_some((&entry.each, false));
        let forms = chain(each, [(&entry.fixed, true)]);
        let looped = |(form, is_fixed): (&Loop, bool)| {
            let step = |step: &Step| StepView::new(plan, scalar, step, is_fixed);
            let mut view = LoopView::new(scalar, form, is_fixed, step);
            view.block.get_or_insert(UNBUFFERED_BLOCK);
            view
        };
        let outputs = || entry.outputs.iter();
        Self {
            name: entry.name,
            doc: scalar.comment(&documentation(plan, entry)),
            record: entry.record,
            fields: outputs().map(|out| [out.field.clone(), comment::plain(&out.label)]).collect(),
            outputs: outputs().map(|output| output.slice.clone()).collect(),
            point: entry.point.iter().map(statement).collect(),
            values: outputs().map(|output| value(&output.place)).collect(),
            detour: entry.detour.as_ref().map(|places| places.iter().map(value).collect()),
            loops: forms.map(looped).collect(),
        }
    }
}

impl StepView {
    fn new(plan: &Plan<'_>, scalar: Speller<'_>, step: &Step, is_fixed: bool) -> Self {
        let speller = scalar.with(lanes_of(plan, &plan.passes[step.pass]));
        let (pass, fused) = (&plan.passes[step.pass], speller.with(Lanes::Wide).name("fused"));
        let inputs = |kernel: &Kernel| {
            let load = |input: &String| speller.load(Type::Float(plan.float), input);
            kernel.inputs.iter().map(load).collect_vec().into_iter()
        };
        let preparation = own_preparation(plan, pass);
        let orbit = preparation.map(|own| {
            let value = match (is_fixed, speller.is_scalar()) {
                (false, _) => call(plan, speller, own, &fused, inputs(own)),
                (true, true) => format!("fixed->{}", own.name),
                (true, false) => {
                    format!("{}_spread({})", speller.name(&own.name), address_in_fixed(own))
                }
            };
            format!("const {} orbit = {value};", returns(speller, own))
        });
        let (before, inside) = if is_fixed { (orbit, None) } else { (None, orbit) };
        let address = preparation.map(|_| "&orbit".to_owned());
        let given =
            chain(inputs(pass), address.or(plan.preparation_of(pass).map(address_in_fixed)));
        let write = |(target, value): &(Variable, Place)| {
            speller.store(target.ty, &target.name, &place(speller, target.ty, value)) + ";"
        };
        let called = declared(plan, speller, step, &fused, given);
        Self {
            stride: if speller.is_scalar() { "1".to_owned() } else { speller.name("lanes") },
            condition: condition(pass),
            targets: step.writes.iter().map(|(target, _)| target.name.clone()).collect(),
            before,
            lines: chain!(inside, [called], step.writes.iter().map(write)).collect(),
        }
    }
}
