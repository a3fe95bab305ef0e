//! Work that is tabled, repeated or skipped, for programs with a long preparation.
//!
//! Each of these is still a value that depends on its operands alone, so it is shared and hoisted
//! as any other is.

use super::graph::{Iteration, Op, Polynomials, Type};
use super::value::{Program, Value};

/// The place of a table among a program's polynomials.
#[derive(Clone, Copy)]
pub(crate) struct PolynomialsId(usize);

impl Program {
    /// The floats of the array that `op` makes.
    fn elements(&self, op: Op, count: usize, name: &str) -> Vec<Value<'_>> {
        let array = self.push(Type::Array(self.float(), count), op).named(name).id();
        debug_assert!(!self.graph()[array].varies, "only what is fixed makes an array");
        (0..count).map(|i| self.push(Type::Float(self.float()), Op::Element(array, i))).collect()
    }

    pub fn add_polynomials(&self, table: Polynomials) -> PolynomialsId {
        let tables = &mut self.graph.borrow_mut().polynomials;
        tables.push(table);
        PolynomialsId(tables.len() - 1)
    }

    /// The value of each polynomial of a table, with a condition for each of its parts.
    pub fn polynomials<'p>(
        &'p self,
        PolynomialsId(table): PolynomialsId,
        conditions: &[Value<'p>],
        variables: &[Value<'p>],
    ) -> Vec<Value<'p>> {
        let operands = conditions.iter().chain(variables).map(|value| value.id()).collect();
        let Polynomials { name, count, .. } = self.graph().polynomials[table];
        self.elements(Op::Polynomials(table, operands), count, name)
    }

    /// Replaces the named values by what `step` makes of them, until the last is zero or the
    /// `rounds` are over. They are fixed, and `step` uses constants and all but the last, alone.
    pub fn iterate<'p>(
        &'p self,
        [name, doc]: [&'static str; 2],
        rounds: usize,
        first: &[(String, Value<'p>)],
        step: impl FnOnce(&[Value<'p>]) -> Vec<Value<'p>>,
    ) -> Vec<Value<'p>> {
        let number = self.graph().iterations.len();
        let carry = |(place, (name, _)): (usize, &(String, _))| {
            self.push(Type::Float(self.float()), Op::Carried(number, place)).named(name)
        };
        let values: Vec<_> = first.iter().enumerate().map(carry).collect();
        let next = step(&values).into_iter().map(Value::id).collect();
        let carried = values.into_iter().map(Value::id).collect();
        self.graph.borrow_mut().iterations.push(Iteration { name, doc, rounds, carried, next });
        self.section(doc);
        let operands = first.iter().map(|(_, value)| value.id()).collect();
        self.elements(Op::Iterate(number, operands), first.len(), "settled")
    }

    /// What `work` gives if the fixed `condition` holds, and otherwise zeros. The work is a pass of
    /// this name, with any more that it begins, and they can be skipped. Begin another afterwards.
    pub fn when<'p, const COUNT: usize>(
        &'p self,
        condition: Value<'p>,
        name: &str,
        work: impl FnOnce() -> [Value<'p>; COUNT],
    ) -> [Value<'p>; COUNT] {
        self.pass(name);
        let (first, start) = (self.graph().passes.len() - 1, self.graph().nodes.len());
        let results = work().map(|value| condition.select(value, 0.0));
        let graph = &mut *self.graph.borrow_mut();
        graph.passes[first..].iter_mut().for_each(|pass| pass.condition = Some(condition.id()));
        // Later passes must not come to share what may never be computed.
        self.shared.borrow_mut().retain(|_, id| id.0 < start || !graph[*id].varies);
        results
    }
}
