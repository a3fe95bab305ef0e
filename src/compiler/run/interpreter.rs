//! Runs a program with no compiler, as the portable path of the emitted code does.
//!
//! What is fixed is computed once. What is left, without the choices that are thereby settled, is a
//! tape that runs on several elements at a time. Each value is a word: a float of either type is
//! the bits of a double, and a condition is 0 or 1.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::sync::Arc;

use num_traits::ToPrimitive;

use crate::compiler::functions::bits::shifter;
use crate::compiler::ir::{Binary, Graph, Id, Module, Node, Op, Polynomials, Role, Type, Unary};
use crate::number::Float;

/// The elements that share the cost of looking at each operation.
const LANES: usize = 16;

/// Each operand's word, for `N` elements.
type Words<const N: usize> = [[u64; N]; 3];

/// One operation, with its operands as places on the tape.
#[derive(Clone, Debug)]
struct Instruction {
    id: Id,
    target: usize,
    operands: [usize; 3],
}

/// The first routine of a module with one varying input, once the other inputs are given.
#[derive(Clone, Debug)]
pub(crate) struct Prepared {
    module: Arc<Module>,
    /// The word of each fixed value that was needed.
    fixed: BTreeMap<Id, u64>,
    /// Each place's word before a run. The first place is the varying input's.
    start: Vec<u64>,
    tape: Vec<Instruction>,
    results: Vec<usize>,
}

impl Prepared {
    /// Takes the fixed inputs in order. The fixed values `watched` can then be read too.
    pub fn new(module: &Arc<Module>, inputs: &[f64], watched: &[Id]) -> Self {
        let (graph, results) = (&module.graph, module.routines[0].results());
        let inputs: BTreeMap<_, _> = module.signature.places(Role::Fixed).zip(inputs).collect();
        let mut machine = Machine::new(graph);
        let mut order = graph.needed(&[&results, watched].concat(), |_| false);
        order.retain(|&id| !graph[id].varies);
        machine.run(&order, &|place| *inputs[&place]);
        let words = machine.words;

        // A choice by a fixed condition stands for the value that it chooses.
        let chosen = |mut id: Id| loop {
            match graph[id].op {
                Op::Select([condition, then, otherwise]) if !graph[condition].varies => {
                    id = if words[condition.0] == 1 { then } else { otherwise };
                }
                _ => return id,
            }
        };
        let mut is_needed = vec![false; graph.nodes.len()];
        results.iter().for_each(|&id| is_needed[chosen(id).0] = true);
        for (place, node) in graph.nodes.iter().enumerate().rev() {
            if is_needed[place] && node.varies {
                node.op.operands().iter().for_each(|&id| is_needed[chosen(id).0] = true);
            }
        }
        let (mut places, mut start, mut tape) = (vec![0; words.len()], vec![0], Vec::new());
        for id in (0..words.len()).filter(|&place| is_needed[place]).map(Id) {
            let node = &graph[id];
            if node.varies && matches!(node.op, Op::Input(_)) {
                continue;
            }
            places[id.0] = start.len();
            if node.varies {
                let operand = |i| node.op.operands().get(i).map_or(0, |&id| places[chosen(id).0]);
                tape.push(Instruction { id, target: start.len(), operands: from_fn(operand) });
            }
            start.push(words[id.0]);
        }
        Self {
            module: Arc::clone(module),
            fixed: watched.iter().map(|&id| (id, words[id.0])).collect(),
            results: results.iter().map(|&id| places[chosen(id).0]).collect(),
            start,
            tape,
        }
    }

    /// A float that was watched.
    pub fn value(&self, id: Id) -> f64 {
        f64::from_bits(self.fixed[&id])
    }

    /// A condition that was watched.
    pub fn holds(&self, id: Id) -> bool {
        self.fixed[&id] == 1
    }

    /// The outputs for each input. The slices have one length.
    pub fn run<const COUNT: usize>(&self, inputs: &[f64], outputs: &mut [[f64; COUNT]]) {
        match inputs.len() {
            1 => self.run_by::<1, COUNT>(inputs, outputs),
            _ => self.run_by::<LANES, COUNT>(inputs, outputs),
        }
    }

    fn run_by<const N: usize, const COUNT: usize>(
        &self,
        inputs: &[f64],
        outputs: &mut [[f64; COUNT]],
    ) {
        let mut words: Vec<[u64; N]> = self.start.iter().map(|&word| [word; N]).collect();
        for (inputs, outputs) in inputs.chunks(N).zip(outputs.chunks_mut(N)) {
            words[0] = from_fn(|lane| inputs[lane.min(inputs.len() - 1)].to_bits());
            for &Instruction { id, target, operands: [a, b, c] } in &self.tape {
                words[target] = apply(&self.module.graph, id, &[words[a], words[b], words[c]]);
            }
            for (lane, output) in outputs.iter_mut().enumerate() {
                *output = from_fn(|i| f64::from_bits(words[self.results[i]][lane]));
            }
        }
    }
}

/// Computes fixed values, one at a time.
struct Machine<'g> {
    graph: &'g Graph,
    words: Vec<u64>,
    arrays: BTreeMap<Id, Vec<f64>>,
}

impl<'g> Machine<'g> {
    fn new(graph: &'g Graph) -> Self {
        Self { graph, words: vec![0; graph.nodes.len()], arrays: BTreeMap::new() }
    }

    fn floats(&self, ids: &[Id]) -> Vec<f64> {
        ids.iter().map(|id| f64::from_bits(self.words[id.0])).collect()
    }

    fn run(&mut self, order: &[Id], input: &dyn Fn(usize) -> f64) {
        let graph = self.graph;
        for &id in order {
            self.words[id.0] = match &graph[id].op {
                &Op::Input(place) => input(place).to_bits(),
                Op::Carried(..) => continue,
                Op::Nan | Op::Constant(_) => literal(&graph[id]),
                Op::Element(array, place) => self.arrays[array][*place].to_bits(),
                Op::Polynomials(table, operands) => {
                    self.arrays.insert(id, self.polynomials(&graph.polynomials[*table], operands));
                    continue;
                }
                Op::Iterate(number, first) => {
                    let last = self.iterate(*number, self.floats(first));
                    self.arrays.insert(id, last);
                    continue;
                }
                op => {
                    let word = |i| [op.operands().get(i).map_or(0, |id: &Id| self.words[id.0])];
                    apply(graph, id, &from_fn(word))[0]
                }
            };
        }
    }

    fn polynomials(&self, table: &Polynomials, operands: &[Id]) -> Vec<f64> {
        let (conditions, variables) = operands.split_at(table.parts.len());
        table.evaluate(conditions.iter().map(|id| self.words[id.0] == 1), &self.floats(variables))
    }

    fn iterate(&mut self, number: usize, mut values: Vec<f64>) -> Vec<f64> {
        let iteration = &self.graph.iterations[number];
        let step = self.graph.needed(&iteration.next, |_| false);
        for _ in 0..iteration.rounds {
            for (id, value) in iteration.carried.iter().zip(values) {
                self.words[id.0] = value.to_bits();
            }
            self.run(&step, &|_| unreachable!("a step takes no input"));
            values = self.floats(&iteration.next);
            if values.last() == Some(&0.0) {
                break;
            }
        }
        values
    }
}

/// What an operation gives for its operands' words.
#[inline(always)]
fn apply<const N: usize>(graph: &Graph, id: Id, words: &Words<N>) -> [u64; N] {
    let node = &graph[id];
    match (&node.op, node.ty) {
        (Op::Binary(Binary::Add, _), Type::Float(Float::F64)) => real(words, |a, b, _| a + b),
        (Op::Binary(Binary::Mul, _), Type::Float(Float::F64)) => real(words, |a, b, _| a * b),
        (Op::MulAdd(_), Type::Float(Float::F64)) => real(words, |a, b, c| a * b + c),
        _ => from_fn(|lane| general(graph, id, words.each_ref().map(|operand| operand[lane]))),
    }
}

/// The commonest operations, in a form that vectorises.
#[inline(always)]
fn real<const N: usize>(words: &Words<N>, op: impl Fn(f64, f64, f64) -> f64) -> [u64; N] {
    let at = |operand: usize, lane: usize| f64::from_bits(words[operand][lane]);
    from_fn(|lane| op(at(0, lane), at(1, lane), at(2, lane)).to_bits())
}

/// The word of a constant, or of NaN.
pub(super) fn literal(node: &Node) -> u64 {
    match (&node.op, node.ty) {
        (Op::Constant(value), Type::Float(float)) => float.round(value).to_bits(),
        (Op::Constant(value), _) => value.to_u64().expect("bits are whole"),
        _ => f64::NAN.to_bits(),
    }
}

/// What any operation on words gives for one element.
pub(super) fn general(graph: &Graph, id: Id, [i, j, k]: [u64; 3]) -> u64 {
    let (op, ty) = (&graph[id].op, graph[id].ty);
    let [a, b, c] = [i, j, k].map(f64::from_bits);
    let float = ty.float().unwrap_or(Float::F64);
    let is_wide = float == Float::F64;
    // A double holds enough bits that rounding its result again gives the narrow one's.
    let rounded = |value: f64| float.narrow(value).to_bits();
    let wrapped = |value: u64| if is_wide { value } else { value & u64::from(u32::MAX) };
    let bits = |value: f64| if is_wide { value.to_bits() } else { (value as f32).to_bits().into() };
    let takes_floats = matches!(graph[op.operands()[0]].ty, Type::Float(_));
    match *op {
        Op::Unary(op, _) => match op {
            Unary::Neg => rounded(-a),
            Unary::Abs => rounded(a.abs()),
            Unary::Sqrt => rounded(a.sqrt()),
            Unary::Not if ty == Type::Bool => i ^ 1,
            Unary::Not => wrapped(!i),
            Unary::Cast => match (takes_floats, ty) {
                (true, Type::Float(_)) => rounded(a),
                (true, _) => (a as u64).min(wrapped(u64::MAX)),
                (false, Type::Float(Float::F32)) => f64::from(i as f32).to_bits(),
                (false, Type::Float(_)) => (i as f64).to_bits(),
                (false, _) => wrapped(i),
            },
            Unary::ToBits => bits(a),
            Unary::FromBits if !is_wide => f64::from(f32::from_bits(i as u32)).to_bits(),
            Unary::FromBits | Unary::Opaque => i,
            Unary::Row(table) => i.min(graph.tables[table.0].rows.len() as u64 - 1),
        },
        Op::Binary(op, _) => match (op, takes_floats) {
            (Binary::Add, true) => rounded(a + b),
            (Binary::Sub, true) => rounded(a - b),
            (Binary::Mul, true) => rounded(a * b),
            (Binary::Div, true) => rounded(a / b),
            (Binary::Less, true) => (a < b).into(),
            (Binary::LessOrEqual, true) => (a <= b).into(),
            (Binary::Equal, true) => (a == b).into(),
            (Binary::CopySign, _) => rounded(a.copysign(b)),
            (Binary::Add, _) => wrapped(i.wrapping_add(j)),
            (Binary::Sub, _) => wrapped(i.wrapping_sub(j)),
            (Binary::Mul, _) => wrapped(i.wrapping_mul(j)),
            (Binary::Div, _) => i / j,
            (Binary::Less, _) => (i < j).into(),
            (Binary::LessOrEqual, _) => (i <= j).into(),
            (Binary::Equal, _) => (i == j).into(),
            (Binary::And, _) => i & j,
            (Binary::Or, _) => i | j,
            (Binary::Xor, _) => i ^ j,
            (Binary::ShiftLeft, _) => wrapped(i << j),
            (Binary::ShiftRight, _) => i >> j,
        },
        Op::MulAdd(_) => rounded(float.narrow(a * b) + c),
        Op::ExactMulAdd(_) => rounded(a.mul_add(b, c)),
        Op::Nearest(_) => {
            let shifter = shifter(float) as f64;
            let sum = float.narrow(float.narrow(a * b) + shifter);
            if matches!(ty, Type::Bits(_)) { bits(sum) } else { rounded(sum - shifter) }
        }
        Op::Select(_) => {
            if i == 1 {
                j
            } else {
                k
            }
        }
        Op::Load { table, column, .. } => {
            let entry = graph.tables[table.0].rows[i as usize][column];
            if matches!(ty, Type::Float(_)) { entry.to_bits() } else { entry as u64 }
        }
        _ => unreachable!("{op:?} is no operation on words"),
    }
}
