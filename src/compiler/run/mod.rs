//! The interpreter: runs any program with no compiler, and gives the bits that its emitted code gives.
//!
//! The [assembler] makes a tape of the program, once the inputs that do not vary are given, and the
//! [machine] carries that out on a block of elements at a time.

mod assembler;
mod machine;

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::compiler::ir::{Graph, Id, Module, Type};
use crate::compiler::plan;
use crate::number::Float;
use assembler::{Assembler, Tape};
use machine::{LANES, MOST_CHUNKS, Registers};

/// How a multiply-add is rounded, which is all that emitted code's paths differ in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    /// Once, as on the vector paths.
    Fused,
    /// Twice, as on the portable path of a processor without the instruction.
    Portable,
}

/// Some results of a program, ready to be computed from the inputs that were not given.
#[derive(Clone, Debug)]
pub struct Interpreter {
    main: Tape,
    detour: Option<Tape>,
    watched: Vec<f64>,
}

impl Interpreter {
    /// For any values of a program, all of whose inputs vary.
    pub(crate) fn of_values(graph: &Graph, results: &[Id], arithmetic: Arithmetic) -> Self {
        let mut assembler = Assembler::new(graph, &[], arithmetic);
        let results = graph.walk(results, &mut BTreeMap::new(), &mut assembler);
        Self { main: assembler.finish(results), detour: None, watched: Vec::new() }
    }

    /// For a routine, with a value in `given` for each input that is not to vary. A holder's fixed
    /// inputs must have one. The values `watched` depend on those alone.
    pub(crate) fn new(
        module: &Module,
        routine: usize,
        given: &[Option<f64>],
        watched: &[Id],
        arithmetic: Arithmetic,
    ) -> Self {
        let (graph, routine) = (&module.graph, &module.routines[routine]);
        // Emitted code compiles a holder's preparation and every detour once, for the portable path.
        let first =
            if module.signature.holder.is_some() { Arithmetic::Portable } else { arithmetic };
        let mut assembler = Assembler::new(graph, given, first);
        let (ids, mut known) = (plan::prepared(module), BTreeMap::new());
        let prepared = graph.walk(&ids, &mut known, &mut assembler);
        let watched = graph.walk(watched, &mut known, &mut assembler);
        let mut tape = |results: &[Id], arithmetic| {
            assembler.arithmetic = arithmetic;
            let mut known = ids.iter().copied().zip(prepared.iter().copied()).collect();
            let results = graph.walk(results, &mut known, &mut assembler);
            assembler.finish(results)
        };
        Self {
            main: tape(&routine.results(), arithmetic),
            detour: routine.detour.as_ref().map(|detour| tape(detour, Arithmetic::Portable)),
            watched: watched.into_iter().map(|slot| slot.value()).collect(),
        }
    }

    /// The values that were watched. A condition that holds is not 0.
    pub(crate) fn watched(&self) -> &[f64] {
        &self.watched
    }

    /// Takes a slice for each input that varies, and passes on the results of each block: the place of
    /// its first element, and a slice for each output. With no such input there is one element.
    ///
    /// # Panics
    /// If a slice is missing, or is shorter than the first.
    pub fn run(&self, inputs: &[&[f64]], mut take: impl FnMut(usize, &[&mut [f64]])) {
        self.main.run(inputs, |start, outputs| {
            if let Some(detour) = &self.detour
                && outputs[0].iter().fold(false, |any, x| any | x.is_nan())
            {
                let missed = outputs[0].iter().positions(|x| x.is_nan()).collect_vec();
                let again =
                    |input: &&[f64]| missed.iter().map(|at| input[start + at]).collect_vec();
                let again = inputs.iter().map(again).collect_vec();
                detour.run(&again.iter().map(Vec::as_slice).collect_vec(), |first, found| {
                    for (output, found) in outputs.iter_mut().zip(found) {
                        missed[first..].iter().zip(&**found).for_each(|(&at, &x)| output[at] = x);
                    }
                });
            }
            take(start, outputs);
        });
    }

    /// The outputs at each of `points`, which have a value for each input that varies.
    pub fn at<P: AsRef<[f64]>>(&self, points: &[P]) -> Vec<Vec<f64>> {
        let column = |input| points.iter().map(|point| point.as_ref()[input]).collect_vec();
        let width = points.first().map_or(0, |point| point.as_ref().len());
        let (columns, mut rows) = ((0..width).map(column).collect_vec(), Vec::new());
        self.run(&columns.iter().map(Vec::as_slice).collect_vec(), |_, outputs| {
            let row = |at| outputs.iter().map(|output| output[at]).collect();
            rows.extend((0..outputs[0].len()).map(row));
        });
        rows
    }
}

impl Tape {
    fn run(&self, inputs: &[&[f64]], mut take: impl FnMut(usize, &mut [&mut [f64]])) {
        let count = inputs.first().map_or(1, |input| input.len());
        let chunks = count.div_ceil(LANES).clamp(1, MOST_CHUNKS);
        let (mut registers, block) = (Registers::new(self.registers, chunks), chunks * LANES);
        let mut buffer = vec![0.0; block * self.results.len()];
        for start in (0..count).step_by(block) {
            let length = block.min(count - start);
            registers.chunks = length.div_ceil(LANES);
            for &(input, slot) in &self.inputs {
                let (register, values) = (slot.operand.register, &inputs[input][start..][..length]);
                match slot.ty {
                    Type::Float(Float::F32) => registers.fill(register, values, |x| x as f32),
                    _ => registers.fill(register, values, |x| x),
                }
            }
            registers.execute(&self.instructions, &self.columns);
            let outputs = buffer.chunks_mut(block).zip(&self.results).map(|(output, slot)| {
                match slot.ty {
                    Type::Float(Float::F32) => {
                        registers.copy(slot.operand, output, |x: f32| x.into())
                    }
                    _ => registers.copy(slot.operand, output, |x: f64| x),
                }
                &mut output[..length]
            });
            take(start, &mut outputs.collect_vec());
        }
    }
}
