//! A tape's values at a point, in any arithmetic.

use super::tape::{Map, Node, ONE, Op, Tape, ZERO};
use crate::equation::Expr;
use crate::number::Scalar;

/// Bits of the constants that are not rational.
pub(crate) const CONSTANT_BITS: usize = 320;

impl Tape {
    /// Prepares to compute every node in the arithmetic of `like`.
    pub fn replay<T: Scalar>(&self, like: &T) -> Replay<T> {
        self.replay_for(like, &(0..self.ops.len()).collect::<Vec<_>>())
    }

    /// Prepares to compute `roots` alone.
    pub fn replay_for<T: Scalar>(&self, like: &T, roots: &[Node]) -> Replay<T> {
        self.replay_with(roots, |constant| constant.evaluate(like, &|_| like.clone()))
    }

    /// As [`Self::replay_for`], with each constant worked out first and then rounded once.
    pub fn rounded_replay<T: Scalar>(&self, like: &T, roots: &[Node]) -> Replay<T> {
        self.replay_with(roots, |constant| {
            let exact = constant.to_rational().ok().flatten();
            match exact.or_else(|| constant.to_real(CONSTANT_BITS).to_rational()) {
                Some(value) => like.constant(&value),
                None => constant.evaluate(like, &|_| like.clone()),
            }
        })
    }

    /// Prepares to compute `roots` alone, in the arithmetic to which `convert` takes a constant.
    pub(super) fn replay_with<T>(&self, roots: &[Node], convert: impl Fn(&Expr) -> T) -> Replay<T> {
        Replay { ops: self.ops_for(roots), constants: self.constants.iter().map(convert).collect() }
    }

    /// The operations as far as `roots`, with a zero in place of each that they do not need.
    fn ops_for(&self, roots: &[Node]) -> Vec<Op> {
        let needed = self.needed(roots, false);
        let length = needed.iter().rposition(|&needed| needed).map_or(0, |last| last + 1);
        let ops = self.ops[..length].iter().zip(needed);
        ops.map(|(op, keep)| if keep { op.clone() } else { Op::Constant(ZERO) }).collect()
    }
}

/// A tape with its constants converted to one arithmetic.
#[derive(Clone, Debug)]
pub(crate) struct Replay<T> {
    ops: Vec<Op>,
    constants: Vec<T>,
}

impl<T: Scalar> Replay<T> {
    /// A replay of its `tape` with the same constants, for `roots` alone.
    pub(super) fn confined(&self, tape: &Tape, roots: &[Node]) -> Self {
        Self { ops: tape.ops_for(roots), constants: self.constants.clone() }
    }

    /// The value of each node.
    pub fn run(&self, parameters: &[T], unknown: &T) -> Vec<T> {
        let mut values: Vec<T> = Vec::with_capacity(self.ops.len());
        for op in &self.ops {
            values.push(match *op {
                Op::Constant(index) => self.constants[index].clone(),
                Op::Variable(index) => parameters.get(index).unwrap_or(unknown).clone(),
                Op::Negation(a) => values[a].negated(),
                Op::Sum(a, b) => values[a].plus(&values[b]),
                Op::Product(a, b) if a == b => values[a].squared(),
                Op::Product(a, b) => values[a].times(&values[b]),
                Op::Apply(Map::Reciprocal, a) => self.constants[ONE].over(&values[a]),
                Op::Apply(Map::Root(ref exponent), a) => values[a].power(exponent),
                Op::Apply(Map::Call(function), a) => values[a].apply(function),
            });
        }
        values
    }
}
