//! Turns a program into instructions for the [machine](super::machine).
//!
//! What depends on given inputs alone is computed at once, by the same machine, and a choice that is
//! thereby settled leaves no instruction. Each value that remains has a register for as long as it is
//! needed, so that a block stays in the cache.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::Arithmetic;
use super::machine::{Code, Instruction, LANES, Operand, Registers, ZEROS};
use crate::compiler::functions::bits::{shifter, width};
use crate::compiler::ir::{Array, Binary, Graph, Semantics, TableId, Type, Unary};
use crate::number::Float;

/// Where a value is. Until a tape is finished, each result has a register of its own.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub ty: Type,
    pub operand: Operand,
}

/// The width of the register that holds such a value.
fn held(ty: Type) -> Float {
    ty.float().unwrap_or(Float::F32)
}

impl Slot {
    fn known(ty: Type, pattern: u64) -> Self {
        Self { ty, operand: Operand { register: ZEROS, pattern } }
    }

    fn number(ty: Type, value: f64) -> Self {
        let pattern = match ty {
            Type::Float(Float::F64) => value.to_bits(),
            Type::Float(Float::F32) => (value as f32).to_bits().into(),
            _ => value as u64,
        };
        Self::known(ty, pattern)
    }

    fn is_known(self) -> bool {
        self.operand.register == ZEROS
    }

    /// The number that a known value is. A condition that holds is not 0.
    pub fn value(self) -> f64 {
        assert!(self.is_known(), "it depends on an input that was not given");
        match self.ty {
            Type::Float(Float::F64) => f64::from_bits(self.operand.pattern),
            Type::Float(Float::F32) => f32::from_bits(self.operand.pattern as u32).into(),
            _ => self.operand.pattern as f64,
        }
    }

    fn flipped(mut self, bits: u64) -> Self {
        self.operand.pattern ^= bits;
        self
    }
}

/// Instructions, with the registers that they need.
#[derive(Clone, Debug)]
pub(super) struct Tape {
    /// Each input that is read: its place among those that were not given, and its register.
    pub inputs: Vec<(usize, Slot)>,
    pub instructions: Vec<Instruction>,
    pub columns: Vec<Vec<u64>>,
    pub results: Vec<Slot>,
    /// The numbers of wide and of narrow registers.
    pub registers: [usize; 2],
}

pub(super) struct Assembler<'a> {
    graph: &'a Graph,
    given: &'a [Option<f64>],
    pub arithmetic: Arithmetic,
    /// The width of each register so far.
    widths: Vec<Float>,
    inputs: Vec<(usize, Slot)>,
    instructions: Vec<Instruction>,
    columns: Vec<Vec<u64>>,
    arrays: Vec<Vec<f64>>,
    /// For what is computed at once.
    scratch: Registers,
}

impl<'a> Assembler<'a> {
    pub fn new(graph: &'a Graph, given: &'a [Option<f64>], arithmetic: Arithmetic) -> Self {
        let (inputs, instructions, columns, arrays) = Default::default();
        let (widths, scratch) = (vec![Float::F64], Registers::new([2, 2], 1));
        Self { graph, given, arithmetic, widths, inputs, instructions, columns, arrays, scratch }
    }

    fn fresh(&mut self, ty: Type) -> Slot {
        self.widths.push(held(ty));
        Slot { ty, operand: Operand { register: self.widths.len() - 1, pattern: 0 } }
    }

    fn emit(&mut self, ty: Type, code: Code, float: Float, slots: &[Slot]) -> Slot {
        let mut operands: [_; 3] =
            std::array::from_fn(|i| slots.get(i).map(|own| own.operand).unwrap_or_default());
        if !slots.iter().all(|slot| slot.is_known()) {
            // The machine saves the load of a constant in any place but the first.
            let commutes =
                matches!(code, Code::Fused | Code::Unfused | Code::Real(Binary::Add | Binary::Mul));
            if commutes && slots[0].is_known() {
                operands.swap(0, 1);
            }
            let result = self.fresh(ty);
            self.instructions.push(Instruction {
                code,
                float,
                target: result.operand.register,
                operands,
            });
            return result;
        }
        let (result, mut bits) = (Operand { register: 1, pattern: 0 }, [0; LANES]);
        self.scratch.execute(&[Instruction { code, float, target: 1, operands }], &self.columns);
        match held(ty) {
            Float::F64 => self.scratch.copy(result, &mut bits, |word: u64| word),
            Float::F32 => self.scratch.copy(result, &mut bits, |word: u32| word.into()),
        }
        Slot::known(ty, bits[0])
    }

    /// The tape that gives `results`, without what they do not need.
    pub fn finish(&self, results: Vec<Slot>) -> Tape {
        // From the end, a value takes a register where it is last read, and gives it up where it is made.
        let mut places = BTreeMap::from([(ZEROS, ZEROS)]);
        let (mut free, mut registers) = ([Vec::new(), Vec::new()], [1, 1]);
        let file = |register: usize| usize::from(self.widths[register] == Float::F32);
        let mut place =
            |operand: &mut Operand, places: &mut BTreeMap<_, _>, free: &mut [Vec<_>; 2]| {
                let file = file(operand.register);
                operand.register = *places.entry(operand.register).or_insert_with(|| {
                    free[file].pop().unwrap_or_else(|| {
                        registers[file] += 1;
                        registers[file] - 1
                    })
                });
            };
        let (mut results, mut instructions) = (results, Vec::new());
        results.iter_mut().for_each(|slot| place(&mut slot.operand, &mut places, &mut free));
        for mut it in self.instructions.iter().copied().rev() {
            let Some(target) = places.remove(&it.target) else { continue };
            free[file(it.target)].push(target);
            it.operands.iter_mut().for_each(|operand| place(operand, &mut places, &mut free));
            instructions.push(Instruction { target, ..it });
        }
        instructions.reverse();
        let placed = |&(input, mut slot): &(usize, Slot)| {
            slot.operand.register = *places.get(&slot.operand.register)?;
            Some((input, slot))
        };
        let inputs = self.inputs.iter().filter_map(placed).collect();
        Tape { inputs, instructions, columns: self.columns.clone(), results, registers }
    }
}

impl Semantics for Assembler<'_> {
    type Value = Slot;

    fn leaf(&mut self, ty: Type, place: usize) -> Slot {
        if let Some(&Some(value)) = self.given.get(place) {
            return Slot::number(ty, value);
        }
        let slot = self.fresh(ty);
        self.inputs.push((place - self.given.iter().take(place).flatten().count(), slot));
        slot
    }

    fn literal(&mut self, ty: Type, value: Option<&BigRational>) -> Slot {
        match (value, ty) {
            (None, _) => Slot::number(ty, f64::NAN),
            (Some(value), Type::Float(float)) => Slot::number(ty, float.round(value)),
            (Some(value), _) => Slot::known(ty, value.to_u64().expect("bits are whole")),
        }
    }

    fn unary(&mut self, ty: Type, op: Unary, x: Slot) -> Slot {
        let float = held(x.ty);
        let sign = 1 << (width(float) - 1);
        match op {
            Unary::Neg => x.flipped(sign),
            Unary::Not => x.flipped(sign | (sign - 1)),
            Unary::ToBits | Unary::FromBits | Unary::Opaque => Slot { ty, ..x },
            Unary::Abs => {
                self.emit(ty, Code::Whole(Binary::And), float, &[x, Slot::known(ty, sign - 1)])
            }
            Unary::Sqrt => self.emit(ty, Code::Sqrt, float, &[x]),
            Unary::Cast if x.ty == Type::Float(float) => {
                self.emit(ty, Code::FromReal(ty), float, &[x])
            }
            Unary::Cast => self.emit(ty, Code::FromWhole(ty), float, &[x]),
            Unary::Row(table) => {
                let last = self.graph.tables[table.0].rows.len() as u32 - 1;
                self.emit(ty, Code::Row(last), float, &[x])
            }
        }
    }

    fn binary(&mut self, ty: Type, op: Binary, operands: [Slot; 2]) -> Slot {
        let own = operands[0].ty;
        let code = if matches!(own, Type::Float(_)) { Code::Real(op) } else { Code::Whole(op) };
        self.emit(ty, code, held(own), &operands)
    }

    fn mul_add(&mut self, ty: Type, is_exact: bool, operands: [Slot; 3]) -> Slot {
        let code = match self.arithmetic {
            Arithmetic::Fused => Code::Fused,
            Arithmetic::Portable if is_exact => Code::Split,
            Arithmetic::Portable => Code::Unfused,
        };
        self.emit(ty, code, held(ty), &operands)
    }

    fn nearest(&mut self, ty: Type, [a, b]: [Slot; 2]) -> Slot {
        let shifter = Slot::number(a.ty, shifter(held(ty)) as f64);
        let sum = self.mul_add(a.ty, false, [a, b, shifter]);
        if ty == a.ty { self.binary(ty, Binary::Sub, [sum, shifter]) } else { Slot { ty, ..sum } }
    }

    fn select(&mut self, ty: Type, operands @ [condition, then, otherwise]: [Slot; 3]) -> Slot {
        match condition.is_known() {
            true if condition.value() == 0.0 => otherwise,
            true => then,
            false => self.emit(ty, Code::Select, held(ty), &operands),
        }
    }

    fn load(&mut self, ty: Type, table: TableId, column: usize, row: Slot) -> Slot {
        let rows = self.graph.tables[table.0].rows.iter();
        self.columns.push(rows.map(|row| Slot::number(ty, row[column]).operand.pattern).collect());
        self.emit(ty, Code::Load(self.columns.len() - 1), held(ty), &[row])
    }

    fn element(&mut self, ty: Type, place: usize, array: Slot) -> Slot {
        Slot::number(ty, self.arrays[array.operand.pattern as usize][place])
    }

    fn array(&mut self, ty: Type, source: Array, operands: &[Slot]) -> Slot {
        let values = |slots: &[Slot]| slots.iter().map(|slot| slot.value()).collect_vec();
        let array = match source {
            Array::Polynomials(table) => {
                let (conditions, variables) = operands.split_at(table.parts.len());
                table.evaluate(conditions.iter().map(|own| own.value() != 0.0), &values(variables))
            }
            Array::Iteration(iteration) => {
                let mut slots = operands.to_vec();
                for _ in 0..iteration.rounds {
                    let mut carried = iteration.carried.iter().copied().zip(slots).collect();
                    slots = self.graph.walk(&iteration.next, &mut carried, self);
                    if slots.last().is_some_and(|last| last.value() == 0.0) {
                        break;
                    }
                }
                values(&slots)
            }
        };
        self.arrays.push(array);
        Slot::known(ty, self.arrays.len() as u64 - 1)
    }
}
