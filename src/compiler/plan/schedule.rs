//! Where each value is computed: once for the fixed inputs, or in which pass.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::compiler::ir::{Graph, Id, Module, Op, Type, Unary};

/// What depends on the fixed inputs alone is redone in each pass, up to this many operations.
const CHEAP_TO_REDO: usize = 6;
/// A program of several passes and more operations than this is long.
const LONG: usize = 1500;

/// What one pass takes from others, and what it gives.
#[derive(Clone, Default)]
pub(super) struct Slot {
    /// From earlier passes.
    pub reads: Vec<Id>,
    /// The routines' results, and what later passes read.
    pub results: Vec<Id>,
}

pub(super) struct Schedule {
    /// The results of each preparation.
    pub prepared: Vec<Vec<Id>>,
    /// One for each pass of the program; those that no routine needs have no results.
    pub slots: Vec<Slot>,
    /// The results of the detour.
    pub detoured: Vec<Id>,
    pub is_long: bool,
    /// Whether each pass has a preparation of its own.
    pub is_scattered: bool,
}

impl Schedule {
    pub fn new(module: &Module) -> Self {
        let (graph, results) = (&module.graph, module.results());
        let detours = module.routines.iter().filter_map(|routine| routine.detour.as_ref());
        let detoured = detours.flatten().copied().unique().collect_vec();
        let is_long = is_long(module);
        let slots = slots(module, is_long);
        let is_scattered = is_long && module.signature.holder.is_none();
        let prepared = if is_scattered {
            slots.iter().map(|slot| hoisted(graph, &slot.results, &slot.reads)).collect()
        } else {
            let main = hoisted(graph, &results, &[]);
            // A detour is rare, so it adds no work to the preparation, only the inputs it lacks.
            let mut lacking = graph.needed(&detoured, |id| main.binary_search(&id).is_ok());
            lacking.retain(|&id| matches!(graph[id].op, Op::Input(_)) && !graph[id].varies);
            vec![main.into_iter().merge(lacking).dedup().collect()]
        };
        Self { prepared, slots, detoured, is_long, is_scattered }
    }
}

pub(super) fn is_long(module: &Module) -> bool {
    module.signature.holder.is_some()
        || (module.routines.iter().all(|routine| routine.detour.is_none())
            && module.graph.passes.len() > 1
            && module.graph.operations(&module.results()).total > LONG)
}

/// Whether a value can be prepared, and is worth keeping.
fn is_hoistable(graph: &Graph, id: Id) -> bool {
    let op = &graph[id].op;
    !graph[id].varies && !op.is_literal() && !op.is_view()
}

/// The last values on the way from the fixed inputs to `roots` that depend on those inputs alone.
pub(super) fn hoisted(graph: &Graph, roots: &[Id], known: &[Id]) -> Vec<Id> {
    let mut met = graph.needed(roots, |id| is_hoistable(graph, id) || known.contains(&id));
    met.retain(|&id| is_hoistable(graph, id));
    met
}

fn slots(module: &Module, is_long: bool) -> Vec<Slot> {
    let graph = &module.graph;
    // The pass that hands a value on, unless each user is to compute it again.
    let source = |id: Id| {
        let node = &graph[id];
        let is_trivial = matches!(node.ty, Type::Bool | Type::Row)
            || node.op.operands().is_empty()
            || matches!(node.op, Op::Unary(Unary::Neg | Unary::Abs | Unary::ToBits, _));
        // Redoing a narrower value from the wide inputs would halve a pass's vectors.
        let is_dear = || {
            node.ty != Type::Float(module.signature.float)
                || graph.operations(&[id]).total > CHEAP_TO_REDO
        };
        match (is_trivial, node.varies) {
            (true, _) => None,
            (false, true) => Some(graph.pass_of(id)),
            (false, false) => (!is_long && is_dear()).then_some(0),
        }
    };
    let mut wanted = vec![BTreeSet::new(); graph.passes.len()];
    for result in module.results() {
        wanted[graph.pass_of(result)].insert(result);
    }
    let mut slots = vec![Slot::default(); wanted.len()];
    for (pass, slot) in slots.iter_mut().enumerate().rev() {
        let earlier = |id: Id| source(id).filter(|&source| source < pass);
        slot.results = wanted[pass].iter().copied().collect();
        for id in graph.needed(&slot.results, |id| is_hoistable(graph, id) || earlier(id).is_some())
        {
            if let Some(source) = earlier(id) {
                wanted[source].insert(id);
                slot.reads.push(id);
            }
        }
    }
    slots
}
