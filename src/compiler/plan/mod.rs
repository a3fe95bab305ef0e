//! How a program becomes functions, in no language.
//!
//! `schedule` decides where each value is computed: once for the fixed inputs, or in one of the
//! passes. `names` names those that go from one function to another, `body` orders each function's
//! statements, and `entry` lays out the calls and buffers of the public functions. A back end is
//! left with spelling.

mod body;
mod entry;
mod kernel;
mod names;
mod schedule;
mod syntax;

use std::collections::BTreeSet;

use itertools::Itertools;

pub(crate) use entry::{Entry, Loop, Place, Step};
use kernel::Kernels;
pub(crate) use kernel::{Iteration, Kernel};
use names::Names;
use schedule::Schedule;
pub(crate) use syntax::{Expression, Form, Primitive, Statement, Variable};

use super::ir::{Holder, Id, Module, Op, Polynomials, Role, Table};
use crate::number::Float;

/// The values that emitted code prepares from the fixed inputs, and then only reads.
pub(crate) fn prepared(module: &Module) -> Vec<Id> {
    schedule::hoisted(&module.graph, &module.results(), &[])
}

pub(crate) struct Plan<'m> {
    /// The type of the inputs and outputs.
    pub float: Float,
    /// The inputs' names, in the order that callers give them.
    pub inputs: Vec<(String, Role)>,
    /// With one, the program counts as long, and its entries' `each` forms have no use.
    pub holder: Option<&'m Holder>,
    /// What depends on the fixed inputs alone. A long program has one for each pass, unless it has
    /// a holder.
    pub preparations: Vec<Kernel>,
    pub passes: Vec<Kernel>,
    pub detour: Option<Kernel>,
    pub iterations: Vec<Iteration>,
    pub entries: Vec<Entry>,
    pub polynomials: &'m [Polynomials],
    /// Those that are read.
    pub tables: Vec<&'m Table>,
    /// Those that are used, each with the float that it works on.
    pub primitives: BTreeSet<(Primitive, Float)>,
    /// Whether each kernel must be compiled apart, since a compiler's time grows much faster than
    /// the length of a function. Such a program has no detour.
    pub is_long: bool,
}

impl<'m> Plan<'m> {
    /// No name of the plan is among `reserved`: the back end's keywords and own names.
    pub fn new(module: &'m Module, reserved: &str) -> Self {
        let (graph, signature) = (&module.graph, &module.signature);
        let mut names = Names::new(reserved);
        let inputs = signature.symbols().map(|symbol| names.fresh(symbol)).collect_vec();
        let schedule = Schedule::new(module);
        let kernels = Kernels::new(module, &schedule, &inputs, &mut names);
        let entry = |routine| Entry::new(module, routine, &kernels, schedule.is_long, &names);
        let entries = module.routines.iter().map(entry).collect();

        let steps = graph.iterations.iter().flat_map(|iteration| iteration.next.clone()).collect();
        let live = graph.needed(&[module.results(), schedule.detoured, steps].concat(), |_| false);
        let tables = live.iter().filter_map(|&id| match graph[id].op {
            Op::Load { table, .. } => Some(table),
            _ => None,
        });
        Self {
            float: signature.float,
            inputs: inputs.into_iter().zip(signature.inputs.iter().map(|i| i.role)).collect(),
            holder: signature.holder.as_ref(),
            preparations: kernels.preparations,
            passes: kernels.passes,
            detour: kernels.detour,
            iterations: kernels.iterations,
            entries,
            polynomials: &graph.polynomials,
            tables: tables.sorted().dedup().map(|table| &graph.tables[table.0]).collect(),
            primitives: live.iter().filter_map(|&id| Primitive::of(graph, id)).collect(),
            is_long: schedule.is_long,
        }
    }

    /// Whether the plan of `module` will be long.
    pub fn is_long(module: &Module) -> bool {
        schedule::is_long(module)
    }

    /// The preparation whose results `kernel` takes.
    pub fn preparation_of(&self, kernel: &Kernel) -> Option<&Kernel> {
        kernel.preparation.map(|place| &self.preparations[place])
    }
}
