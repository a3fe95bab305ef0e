//! The data of a program: a list of operations, each using only earlier ones.

use std::collections::BTreeSet;

use num_rational::BigRational;

use crate::number::Float;

/// The place of an operation in its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TableId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Type {
    Float(Float),
    /// The unsigned integer as wide as this float. Its arithmetic wraps.
    Bits(Float),
    Bool,
    /// A row number known to be inside its table.
    Row,
    /// So many floats. Only what is fixed makes one.
    Array(Float, usize),
}

impl Type {
    /// The float that it is, holds, or is as wide as.
    pub fn float(self) -> Option<Float> {
        match self {
            Self::Float(float) | Self::Bits(float) | Self::Array(float, _) => Some(float),
            Self::Bool | Self::Row => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Unary {
    Neg,
    Abs,
    Sqrt,
    Not,
    /// The nearest value of the node's type; from a float to an integer, toward zero.
    Cast,
    ToBits,
    FromBits,
    /// The same value, hidden from the optimiser.
    Opaque,
    /// An integer, limited to the last row of the table.
    Row(TableId),
}

impl Unary {
    /// Whether the processor spends an instruction on it.
    pub fn has_cost(self) -> bool {
        !matches!(self, Self::Neg | Self::ToBits | Self::FromBits | Self::Opaque)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    CopySign,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Op {
    /// The input with this place in the signature.
    Input(usize),
    /// Rounded once, to the type of the node, when it is printed.
    Constant(BigRational),
    Nan,
    Unary(Unary, Id),
    Binary(Binary, [Id; 2]),
    /// `a * b + c`, rounded once where the processor can and twice elsewhere.
    MulAdd([Id; 3]),
    /// `a * b + c` with the product exact on every processor, for sums that cancel.
    ExactMulAdd([Id; 3]),
    /// The integer nearest to `a * b`, which is below 2^(bits - 2) in size; the product is exact
    /// where [`Self::MulAdd`]'s is. As bits, only the low `bits - 2` count: its two's complement.
    Nearest([Id; 2]),
    /// The second operand if the first holds, otherwise the third.
    Select([Id; 3]),
    Load {
        table: TableId,
        row: Id,
        column: usize,
    },
    /// One float of an array.
    Element(Id, usize),
    /// The array of values of one of [`Graph::polynomials`]. The operands are a condition for each
    /// of its parts, and then its variables.
    Polynomials(usize, Vec<Id>),
    /// The array of values on which one of [`Graph::iterations`] ends, from these first ones.
    Iterate(usize, Vec<Id>),
    /// The value with the second number among those that this iteration carries.
    Carried(usize, usize),
}

impl Op {
    pub fn operands(&self) -> &[Id] {
        match self {
            Self::Input(_) | Self::Constant(_) | Self::Nan | Self::Carried(..) => &[],
            Self::Unary(_, id) | Self::Load { row: id, .. } | Self::Element(id, _) => {
                std::slice::from_ref(id)
            }
            Self::Polynomials(_, ids) | Self::Iterate(_, ids) => ids,
            Self::Binary(_, ids) | Self::Nearest(ids) => ids,
            Self::MulAdd(ids) | Self::ExactMulAdd(ids) | Self::Select(ids) => ids,
        }
    }

    pub fn is_literal(&self) -> bool {
        matches!(self, Self::Constant(_) | Self::Nan)
    }

    /// Whether it is only a way to read its operand, which costs its user nothing.
    pub fn is_view(&self) -> bool {
        matches!(self, Self::Unary(Unary::Neg, _) | Self::Element(..))
    }

    /// Whether the processor spends an instruction on it.
    pub fn has_cost(&self) -> bool {
        match self {
            Self::Unary(op, _) => op.has_cost(),
            _ => !self.is_view() && !self.operands().is_empty(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub op: Op,
    pub ty: Type,
    /// Whether it depends on a varying input.
    pub varies: bool,
    /// What to call its variable.
    pub name: Option<String>,
    /// The comment, in [`Graph::sections`], under which it was made.
    pub section: Option<usize>,
}

/// Constants that are read by row.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    /// In capitals.
    pub name: &'static str,
    pub doc: String,
    pub ty: Type,
    /// Rows of equal length. Each entry is a value of `ty` already, held exactly as a double.
    pub rows: Vec<Vec<f64>>,
}

/// Polynomials with too many terms to be written as operations. Each is the sum of its rows in the
/// parts whose conditions hold, taken in order, and with no fused operation.
#[derive(Clone, Debug)]
pub(crate) struct Polynomials {
    /// In capitals.
    pub name: &'static str,
    pub doc: &'static str,
    /// How many there are.
    pub count: usize,
    /// The number of variables before the last.
    pub others: usize,
    pub parts: Vec<Vec<Row>>,
}

impl Polynomials {
    /// Every power in a row is below this.
    pub const POWERS: usize = 48;

    /// Their values, with a condition for each part.
    pub fn evaluate(&self, wanted: impl IntoIterator<Item = bool>, variables: &[f64]) -> Vec<f64> {
        let powers = |&x: &f64| -> Vec<f64> {
            std::iter::successors(Some(1.0), |p| Some(p * x)).take(Self::POWERS).collect()
        };
        let (powers, last): (Vec<_>, _) =
            (variables.iter().map(powers).collect(), variables[self.others]);
        let mut sums = vec![0.0; self.count];
        for row in self.parts.iter().zip(wanted).filter(|part| part.1).flat_map(|part| part.0) {
            let sum =
                row.coefficients.iter().fold(0.0, |sum, coefficient| sum * last + coefficient);
            let factors = powers.iter().zip(&row.powers).map(|(of, &n)| of[usize::from(n)]);
            sums[row.target] += factors.fold(sum, |product, factor| product * factor);
        }
        sums
    }
}

/// A dense polynomial in the last variable, times a power of each other one.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    /// The polynomial that it is a part of.
    pub target: usize,
    pub powers: Vec<u8>,
    /// For Horner's rule: the highest power's comes first.
    pub coefficients: Vec<f64>,
}

/// A step that is repeated until the last of its values is zero.
#[derive(Clone, Debug)]
pub(crate) struct Iteration {
    pub name: &'static str,
    pub doc: &'static str,
    /// It ends after so many rounds in any case.
    pub rounds: usize,
    pub carried: Vec<Id>,
    /// What replaces each carried value. These depend on the carried ones alone, the last aside.
    pub next: Vec<Id>,
}

/// A run of operations that a slice does for a whole block of elements before it goes on.
#[derive(Clone, Debug)]
pub(crate) struct Pass {
    /// What to call its function.
    pub name: String,
    /// The number of operations made before it.
    pub start: usize,
    /// A fixed value. Where it is false, the pass may be skipped and its results taken as zero.
    pub condition: Option<Id>,
}

/// The operations that one call of an evaluator takes, with a multiply-add counted as one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct OperationCount {
    /// With every input given.
    pub total: usize,
    /// Through `Fixed`, which has done the rest already.
    pub fixed: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    pub tables: Vec<Table>,
    pub polynomials: Vec<Polynomials>,
    pub iterations: Vec<Iteration>,
    pub sections: Vec<String>,
    /// The first starts at 0.
    pub passes: Vec<Pass>,
}

impl Default for Graph {
    fn default() -> Self {
        let passes = vec![Pass { name: "compute".to_owned(), start: 0, condition: None }];
        let (nodes, tables, polynomials, iterations, sections) = Default::default();
        Self { nodes, tables, polynomials, iterations, sections, passes }
    }
}

impl std::ops::Index<Id> for Graph {
    type Output = Node;
    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.0]
    }
}

impl Graph {
    /// The nodes that `roots` need, in order. The search includes a `known` node but stops there.
    pub fn needed(&self, roots: &[Id], known: impl Fn(Id) -> bool) -> Vec<Id> {
        let mut pending: BTreeSet<Id> = roots.iter().copied().collect();
        let mut needed = Vec::new();
        while let Some(id) = pending.pop_last() {
            needed.push(id);
            if !known(id) {
                pending.extend(self[id].op.operands());
            }
        }
        needed.reverse();
        needed
    }

    /// The place, in [`Self::passes`], of the one in which an operation was made.
    pub fn pass_of(&self, id: Id) -> usize {
        self.passes.partition_point(|pass| pass.start <= id.0) - 1
    }

    /// The operations that `roots` take.
    pub fn operations(&self, roots: &[Id]) -> OperationCount {
        let mut costly = self.needed(roots, |_| false);
        costly.retain(|&id| self[id].op.has_cost());
        let fixed = costly.iter().filter(|&&id| self[id].varies).count();
        OperationCount { total: costly.len(), fixed }
    }
}
