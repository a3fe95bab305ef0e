//! The data of a program: a list of operations, each using only earlier ones.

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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Unary {
    Neg,
    Abs,
    Sqrt,
    Not,
    /// Rust's `as`, to the type of the node.
    Cast,
    ToBits,
    FromBits,
    /// The same value, hidden from the optimiser.
    Opaque,
    /// An integer, limited to the last row of the table.
    Row(TableId),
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
    /// Input 0 is the given angle; the parameters follow.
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
    /// The second operand if the first holds, otherwise the third.
    Select([Id; 3]),
    Load {
        table: TableId,
        row: Id,
        column: usize,
    },
}

impl Op {
    pub fn operands(&self) -> &[Id] {
        match self {
            Self::Input(_) | Self::Constant(_) | Self::Nan => &[],
            Self::Unary(_, id) | Self::Load { row: id, .. } => std::slice::from_ref(id),
            Self::Binary(_, ids) => ids,
            Self::MulAdd(ids) | Self::ExactMulAdd(ids) | Self::Select(ids) => ids,
        }
    }

    pub fn is_literal(&self) -> bool {
        matches!(self, Self::Constant(_) | Self::Nan)
    }

    /// Whether the processor spends an instruction on it.
    fn has_cost(&self) -> bool {
        let free = matches!(
            self,
            Self::Unary(Unary::Neg | Unary::ToBits | Unary::FromBits | Unary::Opaque, _)
        );
        !free && !self.operands().is_empty()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub op: Op,
    pub ty: Type,
    /// What to call its variable.
    pub name: Option<String>,
    /// The comment, in [`Graph::sections`], under which it was made.
    pub section: Option<usize>,
}

/// Constants that are read by row.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    /// The name of the `static`, in capitals.
    pub name: &'static str,
    pub doc: String,
    pub ty: Type,
    /// Rows of equal length. Each entry is a value of `ty` already, held exactly as a double.
    pub rows: Vec<Vec<f64>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    pub tables: Vec<Table>,
    pub sections: Vec<String>,
    /// Where each pass but the last ends: the number of operations made until then.
    pub cuts: Vec<usize>,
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
        let mut wanted = vec![false; self.nodes.len()];
        roots.iter().for_each(|root| wanted[root.0] = true);
        for index in (0..self.nodes.len()).rev() {
            if wanted[index] && !known(Id(index)) {
                self.nodes[index].op.operands().iter().for_each(|id| wanted[id.0] = true);
            }
        }
        (0..self.nodes.len()).filter(|&index| wanted[index]).map(Id).collect()
    }

    /// For each node, whether it depends on the given angle.
    pub fn varies_with_angle(&self) -> Vec<bool> {
        let mut varies: Vec<bool> = Vec::with_capacity(self.nodes.len());
        for Node { op, .. } in &self.nodes {
            varies.push(*op == Op::Input(0) || op.operands().iter().any(|id| varies[id.0]));
        }
        varies
    }

    /// The operations that `roots` take: in all, and once the parameters are fixed.
    pub fn operation_count(&self, roots: &[Id]) -> (usize, usize) {
        let varies = self.varies_with_angle();
        let mut costly = self.needed(roots, |_| false);
        costly.retain(|&id| self[id].op.has_cost());
        (costly.len(), costly.iter().filter(|id| varies[id.0]).count())
    }
}
