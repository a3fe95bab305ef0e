//! How each public function calls the kernels, and where their results go.
//!
//! All the functions of a module share one set of passes and one detour. Each takes what it needs
//! from their results, and the compiler drops the rest.

use itertools::{Itertools, chain};

use super::kernel::{Kernel, Kernels};
use super::names::Names;
use super::syntax::Variable;
use crate::compiler::ir::{Id, Module, OperationCount, Output, Routine, Type};
use crate::number::Float;

/// The buffers of one block should leave room in the first-level cache for its inputs and outputs.
const BUFFER_BYTES: usize = 12 << 10;
const BLOCK_LENGTHS: [usize; 3] = [256, 128, 64];
/// A long program fills up its last block, so that no loop needs code for a remainder.
const LONG_BLOCK: usize = 32;
/// A holder's loops each begin by loading hundreds of constants, so they should run for longer.
const HELD_BLOCK: usize = 128;

/// Where a value is found.
#[derive(Clone, Debug)]
pub(crate) enum Place {
    /// The present element of this buffer.
    Buffer(String),
    /// This result of the preparation.
    Prepared(String),
    /// What this kernel has just returned for the present element, or this field of that.
    Returned { kernel: String, field: Option<String> },
}

/// A call of one pass.
pub(crate) struct Step {
    /// Its place among the plan's passes.
    pub pass: usize,
    /// One for each of its reads.
    pub reads: Vec<Place>,
    /// The buffers and output slices that get an element, each with its value.
    pub writes: Vec<(Variable, Place)>,
}

/// One slice form of a function: each step is a loop over a block of elements.
pub(crate) struct Loop {
    /// The elements in a block; none if the one step can take the whole slice.
    pub block: Option<usize>,
    pub buffers: Vec<Variable>,
    pub steps: Vec<Step>,
    /// A long program's steps write to buffers alone. Each output slice is then copied from one.
    pub copies: Vec<(String, String)>,
}

pub(crate) struct Outlet {
    /// The name of its slice.
    pub slice: String,
    /// Its field, where the function returns a struct.
    pub field: String,
    /// What it is, in the user's symbols.
    pub label: String,
    /// Where the scalar form finds it.
    pub place: Place,
}

/// A public function, in all its forms.
pub(crate) struct Entry {
    pub name: &'static str,
    /// Paragraphs, as a [`Routine`] has them.
    pub doc: Vec<String>,
    pub operations: OperationCount,
    /// The struct that the scalar forms return, in place of a tuple.
    pub record: Option<&'static str>,
    pub outputs: Vec<Outlet>,
    /// The scalar form, given the preparation.
    pub point: Vec<Step>,
    /// The slice form in which each element has its own inputs, and each step its preparation.
    pub each: Loop,
    /// The slice form that is given the preparation.
    pub fixed: Loop,
    /// Where the first output is NaN, the outputs are these results of the detour instead.
    pub detour: Option<Vec<Place>>,
}

fn returned(kernel: &Kernel, id: Id) -> Option<Place> {
    let field = kernel.result(id)?.name.clone();
    Some(Place::Returned {
        kernel: kernel.name.clone(),
        field: kernel.record.as_ref().and(Some(field)),
    })
}

impl Entry {
    pub(super) fn new(
        module: &Module,
        routine: &Routine,
        kernels: &Kernels,
        is_long: bool,
        names: &Names,
    ) -> Self {
        let results = routine.results();
        let source = |id: Id| {
            let found = kernels.passes.iter().position(|pass| pass.result(id).is_some());
            found.expect("some pass gives each value that is used")
        };
        let passes = &kernels.passes[..=results.iter().map(|&id| source(id)).max().unwrap_or(0)];
        let place = |id: Id| returned(&passes[source(id)], id).expect("its source gives it");

        let mut names = names.clone();
        let outlet = |output: &Output| Outlet {
            slice: if results.len() == 1 { "out".to_owned() } else { names.fresh(&output.name) },
            field: output.name.clone(),
            label: output.label.clone(),
            place: place(output.value),
        };
        let outputs = routine.outputs.iter().map(outlet).collect_vec();
        let step = |(pass, kernel): (usize, &Kernel)| Step {
            pass,
            reads: kernel.reads.iter().map(|read| place(read.id)).collect(),
            writes: Vec::new(),
        };
        let slices = Slices { module, routine, passes, outputs: &outputs, is_long, names };
        let detoured = |ids: &Vec<Id>| {
            ids.iter().filter_map(|&id| returned(kernels.detour.as_ref()?, id)).collect()
        };
        Self {
            name: routine.name,
            doc: routine.doc.clone(),
            operations: module.graph.operations(&results),
            record: routine.record,
            point: passes.iter().enumerate().map(step).collect(),
            each: slices.form(false),
            fixed: slices.form(true),
            detour: routine.detour.as_ref().map(detoured),
            outputs,
        }
    }
}

struct Slices<'a> {
    module: &'a Module,
    routine: &'a Routine,
    passes: &'a [Kernel],
    outputs: &'a [Outlet],
    is_long: bool,
    names: Names,
}

impl Slices<'_> {
    fn form(&self, is_prepared: bool) -> Loop {
        let (graph, results) = (&self.module.graph, self.routine.results());
        let is_buffered = |variable: &&Variable| !is_prepared || graph[variable.id].varies;
        let read = self.passes.iter().flat_map(|pass| &pass.reads).filter(is_buffered);
        let given = self.passes.iter().flat_map(|pass| &pass.results).filter(|_| self.is_long);
        let mut names = self.names.clone();
        let buffers = chain(read, given).unique_by(|v| v.id).sorted_by_key(|v| v.id);
        let buffers = buffers.map(|v| Variable { name: names.fresh(&v.name), ..*v }).collect_vec();
        let buffer = |id: Id| Some(buffers.iter().find(|buffer| buffer.id == id)?.name.clone());

        let slice = |(&id, output): (&Id, &Outlet)| Variable {
            name: output.slice.clone(),
            ty: graph[id].ty,
            id,
        };
        let outputs = results.iter().zip(self.outputs).map(slice);
        let (copied, written): (Vec<_>, Vec<_>) = outputs.partition(|_| self.is_long);
        let step = |(pass, kernel): (usize, &Kernel)| {
            let read = |read: &Variable| {
                buffer(read.id).map_or_else(|| Place::Prepared(read.name.clone()), Place::Buffer)
            };
            let write = |target: &Variable| Some((target.clone(), returned(kernel, target.id)?));
            let writes = chain(&buffers, &written).filter_map(write).collect();
            Step { pass, reads: kernel.reads.iter().map(read).collect(), writes }
        };
        let mut steps = self.passes.iter().enumerate().map(step).collect_vec();
        steps.retain(|step| !step.writes.is_empty());

        let live = graph.needed(&results, |_| false);
        let size = |v: &Variable| if v.ty == Type::Float(Float::F32) { 4 } else { 8 };
        let used = buffers.iter().filter(|buffer| live.binary_search(&buffer.id).is_ok());
        let bytes: usize = used.map(size).sum();
        let block = if self.module.signature.holder.is_some() {
            Some(HELD_BLOCK)
        } else if self.is_long {
            Some(LONG_BLOCK)
        } else if steps.len() > 1 || self.routine.detour.is_some() {
            BLOCK_LENGTHS.into_iter().find_or_last(|len| len * bytes <= BUFFER_BYTES)
        } else {
            None
        };
        let copy = |slice: Variable| Some((slice.name, buffer(slice.id)?));
        let copies = copied.into_iter().filter_map(copy).collect();
        Loop { block, buffers, steps, copies }
    }
}
