//! What a program takes in time, so that designs can be compared with no clock.
//!
//! The unit is one operation on a single, in a vectorised slice. `benches/run compiler` sets these
//! costs beside measured times.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_rational::BigRational;

use super::graph::{Binary, Graph, Id, TableId, Type, Unary};
use super::module::Module;
use super::semantics::{Array, Semantics};
use super::signature::Role;
use crate::number::Float;

/// A division or a square root takes as long as this many other operations.
const DIVISION: usize = 6;
/// Reading and writing what goes from one pass to the next.
const PASS: usize = 4;
/// A table is read for one element at a time, of the 16 singles in a vector.
const LOAD: usize = 16;

/// The time for one element.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Cost {
    /// With every input given.
    pub total: usize,
    /// Through `Fixed`, which has done the rest already.
    pub fixed: usize,
}

/// A vector holds half as many doubles.
fn width(float: Float) -> usize {
    if float == Float::F64 { 2 } else { 1 }
}

#[derive(Clone, Copy)]
struct Priced {
    varies: bool,
    width: usize,
}

#[derive(Default)]
struct Pricing {
    /// The places of the inputs that vary.
    varying: Vec<usize>,
    /// The width of every operation, if that is not to be its own.
    width: Option<usize>,
    cost: Cost,
}

impl Pricing {
    fn charge(&mut self, ty: Type, operations: usize, operands: &[Priced]) -> Priced {
        let own = ty.float().map_or(1, width);
        let widest = operands.iter().fold(own, |widest, operand| widest.max(operand.width));
        let varies = operands.iter().any(|operand| operand.varies);
        let price = operations * self.width.unwrap_or(widest);
        self.cost.total += price;
        self.cost.fixed += if varies { price } else { 0 };
        Priced { varies, width: own }
    }
}

impl Semantics for Pricing {
    type Value = Priced;

    fn leaf(&mut self, ty: Type, place: usize) -> Priced {
        Priced { varies: self.varying.contains(&place), ..self.charge(ty, 0, &[]) }
    }

    fn literal(&mut self, ty: Type, _: Option<&BigRational>) -> Priced {
        self.charge(ty, 0, &[])
    }

    fn unary(&mut self, ty: Type, op: Unary, operand: Priced) -> Priced {
        let operations = if op == Unary::Sqrt { DIVISION } else { op.has_cost().into() };
        self.charge(ty, operations, &[operand])
    }

    fn binary(&mut self, ty: Type, op: Binary, operands: [Priced; 2]) -> Priced {
        self.charge(ty, if op == Binary::Div { DIVISION } else { 1 }, &operands)
    }

    fn mul_add(&mut self, ty: Type, _: bool, operands: [Priced; 3]) -> Priced {
        self.charge(ty, 1, &operands)
    }

    fn nearest(&mut self, ty: Type, operands: [Priced; 2]) -> Priced {
        self.charge(ty, 1, &operands)
    }

    fn select(&mut self, ty: Type, operands: [Priced; 3]) -> Priced {
        self.charge(ty, 1, &operands)
    }

    fn load(&mut self, ty: Type, _: TableId, _: usize, row: Priced) -> Priced {
        self.charge(ty, LOAD / ty.float().map_or(1, width), &[row])
    }

    fn element(&mut self, ty: Type, _: usize, array: Priced) -> Priced {
        self.charge(ty, 0, &[array])
    }

    /// Each term of a table is one step of Horner's rule. The rounds of an iteration are not known.
    fn array(&mut self, ty: Type, source: Array, operands: &[Priced]) -> Priced {
        let steps = match source {
            Array::Polynomials(table) => {
                table.parts.iter().flatten().map(|row| row.coefficients.len()).sum()
            }
            Array::Iteration(iteration) => iteration.next.len(),
        };
        self.charge(ty, steps, operands)
    }
}

impl Graph {
    /// The cost of a pass that works in `float`, and takes `from` to `result`. What does not depend
    /// on `from` is left out.
    pub fn cost_of_pass(&self, from: Id, result: Id, float: Float) -> usize {
        let mut pricing = Pricing { width: Some(width(float)), ..Pricing::default() };
        let mut known = BTreeMap::from([(from, Priced { varies: true, width: width(float) })]);
        self.walk(&[result], &mut known, &mut pricing);
        pricing.cost.fixed + PASS * width(float)
    }
}

impl Module {
    /// The cost of the first routine. A detour is rare, and is left out.
    pub fn cost(&self) -> Cost {
        let varying = self.signature.places(Role::Varying).collect();
        let (mut pricing, mut known) = (Pricing { varying, ..Pricing::default() }, BTreeMap::new());
        self.graph.walk(&self.routines[0].results(), &mut known, &mut pricing);
        let varying = known.iter().filter(|(_, priced)| priced.varies);
        let passes = varying.map(|(&id, _)| self.graph.pass_of(id)).dedup().count();
        let overhead = passes * PASS * width(self.signature.float);
        Cost { total: pricing.cost.total + overhead, fixed: pricing.cost.fixed + overhead }
    }
}
