//! Cutting a long program into passes over a block of elements.
//!
//! A solver is one long chain of dependent operations, and a processor can overlap only as many
//! loop iterations as fit in its scheduler. Several short loops run up to twice as fast as one.

use std::collections::BTreeSet;

use super::graph::{Id, Op, Type, Unary};
use super::module::{Module, Routine};

/// What depends on the parameters alone is redone in each pass, up to this many operations.
const CHEAP_TO_REDO: usize = 6;

impl Module {
    /// The pass in which an operation was made.
    pub fn pass_of(&self, id: Id) -> usize {
        self.graph.cuts.partition_point(|&cut| cut <= id.0)
    }

    /// For each pass, the values that it gives: results, and what later passes need.
    pub fn passes(&self) -> Vec<Vec<Id>> {
        let graph = &self.graph;
        let varies = graph.varies_with_angle();
        // The pass that hands a value on, unless each user is to compute it again.
        let source = |id: Id| {
            let node = &graph[id];
            let is_trivial = matches!(node.ty, Type::Bool | Type::Row)
                || node.op.operands().is_empty()
                || matches!(node.op, Op::Unary(Unary::Neg | Unary::Abs | Unary::ToBits, _));
            // Redoing a narrower value from the wide inputs would halve a pass's vectors.
            let is_dear = || {
                node.ty != Type::Float(self.float) || graph.operation_count(&[id]).0 > CHEAP_TO_REDO
            };
            match (is_trivial, varies[id.0]) {
                (true, _) => None,
                (false, true) => Some(self.pass_of(id)),
                (false, false) => is_dear().then_some(0),
            }
        };
        let mut passes = vec![BTreeSet::new(); graph.cuts.len() + 1];
        for result in self.routines.iter().flat_map(Routine::results) {
            passes[self.pass_of(result)].insert(result);
        }
        for pass in (1..passes.len()).rev() {
            let earlier = |id: Id| source(id).filter(|&source| source < pass);
            let roots = Vec::from_iter(passes[pass].iter().copied());
            for id in graph.needed(&roots, |id| !varies[id.0] || earlier(id).is_some()) {
                if let Some(source) = earlier(id) {
                    passes[source].insert(id);
                }
            }
        }
        passes.into_iter().map(Vec::from_iter).collect()
    }
}
