//! Values of a program at one point, with the roundings of a fused path or of the portable one.

use std::array::from_fn;

use super::interpreter::{general, literal};
use crate::compiler::functions::bits::splitter;
use crate::compiler::ir::{Graph, Id, Op, Type};
use crate::number::Float;

/// The part of a straight-line program that some results need.
pub(crate) struct Emulation<'g> {
    graph: &'g Graph,
    steps: Vec<Id>,
    /// Each value's word, as the interpreter has it, with the literals filled in.
    literals: Vec<u64>,
    results: Vec<Id>,
}

impl<'g> Emulation<'g> {
    pub fn new(graph: &'g Graph, results: &[Id]) -> Self {
        let (mut steps, mut literals) = (Vec::new(), vec![0; graph.nodes.len()]);
        for id in graph.needed(results, |_| false) {
            if graph[id].op.is_literal() {
                literals[id.0] = literal(&graph[id]);
            } else {
                steps.push(id);
            }
        }
        Self { graph, steps, literals, results: results.to_vec() }
    }

    pub fn run(&self, inputs: &[f64], is_fused: bool) -> Vec<f64> {
        // Past this size, the portable exact product overflows as it splits a double.
        let largest_split = f64::MAX / f64::from(splitter(Float::F64));
        let mut words = self.literals.clone();
        for &id in &self.steps {
            let node = &self.graph[id];
            let operands = from_fn(|i| node.op.operands().get(i).map_or(0, |id| words[id.0]));
            let [a, b, c] = operands.map(f64::from_bits);
            words[id.0] = match (&node.op, node.ty, is_fused) {
                (&Op::Input(place), ..) => inputs[place].to_bits(),
                (Op::MulAdd(_), Type::Float(Float::F64), true) => a.mul_add(b, c).to_bits(),
                (Op::MulAdd(_), _, true) => {
                    f64::from((a as f32).mul_add(b as f32, c as f32)).to_bits()
                }
                (Op::ExactMulAdd(_), _, false) if a.abs().max(b.abs()) > largest_split => {
                    f64::NAN.to_bits()
                }
                _ => general(self.graph, id, operands),
            };
        }
        self.results.iter().map(|id| f64::from_bits(words[id.0])).collect()
    }
}
