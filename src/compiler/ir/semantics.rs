//! The one walk over a program.
//!
//! To run a program, to bound its rounding, to price it and to check it is each time to give every
//! operation a meaning. A new operation is a new method here, which none of them can then overlook.

use std::collections::BTreeMap;

use num_rational::BigRational;

use super::graph::{Binary, Graph, Id, Iteration, Op, Polynomials, TableId, Type, Unary};

/// A meaning for each [`Op`]. Each method is given the type of its result.
pub(crate) trait Semantics {
    type Value: Clone;

    /// An input, or a value that an iteration carries, which the walk was not given.
    fn leaf(&mut self, ty: Type, place: usize) -> Self::Value;
    /// A constant, or else NaN.
    fn literal(&mut self, ty: Type, value: Option<&BigRational>) -> Self::Value;
    fn unary(&mut self, ty: Type, op: Unary, operand: Self::Value) -> Self::Value;
    fn binary(&mut self, ty: Type, op: Binary, operands: [Self::Value; 2]) -> Self::Value;
    fn mul_add(&mut self, ty: Type, is_exact: bool, operands: [Self::Value; 3]) -> Self::Value;
    fn nearest(&mut self, ty: Type, operands: [Self::Value; 2]) -> Self::Value;
    fn select(&mut self, ty: Type, operands: [Self::Value; 3]) -> Self::Value;
    fn load(&mut self, ty: Type, table: TableId, column: usize, row: Self::Value) -> Self::Value;
    fn element(&mut self, ty: Type, place: usize, array: Self::Value) -> Self::Value;
    fn array(&mut self, ty: Type, source: Array, operands: &[Self::Value]) -> Self::Value;
}

/// What makes an array.
#[derive(Clone, Copy)]
pub(crate) enum Array<'g> {
    Polynomials(&'g Polynomials),
    Iteration(&'g Iteration),
}

impl Graph {
    /// The values of `roots`. The walk stops at what is `known`, and adds to that what it finds.
    pub fn walk<S: Semantics>(
        &self,
        roots: &[Id],
        known: &mut BTreeMap<Id, S::Value>,
        semantics: &mut S,
    ) -> Vec<S::Value> {
        for id in self.needed(roots, |id| known.contains_key(&id)) {
            if !known.contains_key(&id) {
                known.insert(id, self.meaning(id, |operand| known[&operand].clone(), semantics));
            }
        }
        roots.iter().map(|id| known[id].clone()).collect()
    }

    /// One step of that.
    pub(super) fn meaning<S: Semantics>(
        &self,
        id: Id,
        of: impl Fn(Id) -> S::Value,
        semantics: &mut S,
    ) -> S::Value {
        let (ty, all) =
            (self[id].ty, |ids: &[Id]| ids.iter().copied().map(&of).collect::<Vec<_>>());
        match self[id].op {
            Op::Input(place) | Op::Carried(_, place) => semantics.leaf(ty, place),
            Op::Constant(ref value) => semantics.literal(ty, Some(value)),
            Op::Nan => semantics.literal(ty, None),
            Op::Unary(op, operand) => semantics.unary(ty, op, of(operand)),
            Op::Binary(op, ids) => semantics.binary(ty, op, ids.map(&of)),
            Op::MulAdd(ids) => semantics.mul_add(ty, false, ids.map(&of)),
            Op::ExactMulAdd(ids) => semantics.mul_add(ty, true, ids.map(&of)),
            Op::Nearest(ids) => semantics.nearest(ty, ids.map(&of)),
            Op::Select(ids) => semantics.select(ty, ids.map(&of)),
            Op::Load { table, row, column } => semantics.load(ty, table, column, of(row)),
            Op::Element(array, place) => semantics.element(ty, place, of(array)),
            Op::Polynomials(table, ref ids) => {
                semantics.array(ty, Array::Polynomials(&self.polynomials[table]), &all(ids))
            }
            Op::Iterate(number, ref ids) => {
                semantics.array(ty, Array::Iteration(&self.iterations[number]), &all(ids))
            }
        }
    }
}
