//! How each public function calls the module's passes, and where their results go.
//!
//! All the functions of a module share one set of passes and one detour. Each takes what it needs
//! from their results, and the compiler drops the rest.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use serde::Serialize;

use super::body::type_name;
use crate::number::Float;
use crate::program::{Id, Module, Type};

/// The buffers of one block should leave room in the first-level cache for its inputs and outputs.
const BUFFER_BYTES: usize = 12 << 10;
const BLOCK_LENGTHS: [usize; 3] = [256, 128, 64];

/// A straight-line function of the angle, the orbit and `reads`.
pub(super) struct Kernel {
    pub name: String,
    pub reads: Vec<Id>,
    pub results: Vec<Id>,
}

impl Kernel {
    /// What follows a call to pick out `id`, if it is a result.
    pub fn field(&self, id: Id) -> Option<String> {
        let place = self.results.iter().position(|&result| result == id)?;
        Some(if self.results.len() == 1 { String::new() } else { format!(".{place}") })
    }
}

#[derive(Serialize)]
pub(super) struct Variable {
    pub name: String,
    pub ty: String,
}

#[derive(Serialize)]
pub(super) struct Call {
    function: String,
    /// Those after the angle and the orbit.
    arguments: Vec<String>,
    /// Each slice or buffer that is written, with its field of the result.
    writes: Vec<(String, String)>,
}

/// One slice form of a function.
#[derive(Serialize)]
pub(super) struct Loop {
    /// Whether each element has its own parameters.
    varying: bool,
    block: usize,
    buffers: Vec<Variable>,
    passes: Vec<Call>,
}

/// The scalar form of a function. Pass `n` leaves its results in `done{n}`.
#[derive(Serialize)]
pub(super) struct Point {
    passes: Vec<Call>,
    results: Vec<String>,
}

pub(super) struct Wiring<'a> {
    pub module: &'a Module,
    pub passes: &'a [Kernel],
    /// The names of the values that one pass reads from another.
    pub carried: &'a BTreeMap<Id, String>,
    /// The names of the orbit's fields.
    pub orbit: &'a BTreeMap<Id, String>,
}

impl Wiring<'_> {
    /// The passes that it takes to get `results`.
    fn passes_for(&self, results: &[Id]) -> &[Kernel] {
        &self.passes[..=results.iter().map(|&id| self.module.pass_of(id)).max().unwrap_or(0)]
    }

    pub fn slice(&self, results: &[Id], outputs: &[String], varying: bool) -> Loop {
        let graph = &self.module.graph;
        let passes = self.passes_for(results);
        let read = passes.iter().flat_map(|pass| pass.reads.iter().copied());
        let buffered: BTreeSet<Id> =
            read.filter(|id| varying || !self.orbit.contains_key(id)).collect();
        let call = |pass: &Kernel| {
            let argument = |id: &Id| match self.orbit.get(id) {
                Some(field) if !varying => format!("orbit.{field}"),
                _ => format!("{}[index]", self.carried[id]),
            };
            let buffers = buffered.iter().map(|id| (id, &self.carried[id]));
            let targets = buffers.chain(results.iter().zip(outputs));
            let write = |(&id, name): (&Id, &String)| Some((name.clone(), pass.field(id)?));
            Call {
                function: pass.name.clone(),
                arguments: pass.reads.iter().map(argument).collect(),
                writes: targets.filter_map(write).collect(),
            }
        };
        let live = graph.needed(results, |_| false).into_iter().filter(|id| buffered.contains(id));
        let bytes: usize =
            live.map(|id| if graph[id].ty == Type::Float(Float::F32) { 4 } else { 8 }).sum();
        let fitting = BLOCK_LENGTHS.into_iter().find_or_last(|len| len * bytes <= BUFFER_BYTES);
        let buffer =
            |id: &Id| Variable { name: self.carried[id].clone(), ty: type_name(graph[*id].ty) };
        Loop {
            varying,
            block: fitting.expect("there are block lengths"),
            buffers: buffered.iter().map(buffer).collect(),
            passes: passes.iter().map(call).collect(),
        }
    }

    pub fn point(&self, results: &[Id]) -> Point {
        let place = |&id: &Id| {
            let mut passes = self.passes.iter().zip(1..);
            let found = passes.find_map(|(pass, n)| Some(format!("done{n}{}", pass.field(id)?)));
            found.expect("some pass gives each value that is used")
        };
        let call = |pass: &Kernel| Call {
            function: pass.name.clone(),
            arguments: pass.reads.iter().map(place).collect(),
            writes: Vec::new(),
        };
        Point {
            passes: self.passes_for(results).iter().map(call).collect(),
            results: results.iter().map(place).collect(),
        }
    }
}
