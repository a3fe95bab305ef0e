//! Statements and expressions as data.

use crate::compiler::ir::{Binary, Graph, Id, Op, Type, Unary};
use crate::number::Float;

/// A named value of the program.
#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub name: String,
    pub ty: Type,
    pub(super) id: Id,
}

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub ty: Type,
    pub form: Form,
    /// As many as the operation of the same name has, in its order.
    pub operands: Vec<Expression>,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// A parameter of the function, or a variable that it has declared.
    Local(String),
    /// A result of the function's preparation.
    Prepared(String),
    /// A float, already rounded to its type. It may be infinite, or NaN.
    Real(f64),
    Integer(u64),
    /// Any but [`Unary::Row`].
    Unary(Unary),
    Binary(Binary),
    MulAdd,
    ExactMulAdd,
    Nearest,
    Select,
    /// An integer as the number of a row, and at most `last`.
    Row {
        last: usize,
    },
    Load {
        table: &'static str,
        column: usize,
    },
    /// This float of an array.
    Element(usize),
    /// The values of a table. So many operands are its parts' conditions; the rest, its variables.
    Polynomials {
        table: &'static str,
        parts: usize,
    },
    /// A call of the iteration of this name, with its operands as one array.
    Iterate(&'static str),
}

impl Expression {
    pub(super) fn leaf(ty: Type, form: Form) -> Self {
        Self { ty, form, operands: Vec::new() }
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.form, Form::Real(_) | Form::Integer(_))
    }

    /// The number of names and numbers in it.
    pub(super) fn length(&self) -> usize {
        self.operands.iter().map(Self::length).sum::<usize>().max(1)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    /// Sets the next statements apart, and may say what they do.
    Paragraph(Option<String>),
    Declare {
        name: String,
        is_mutable: bool,
        value: Expression,
    },
    Assign {
        name: String,
        value: Expression,
    },
}

/// An operation that a language may lack, or that differs from one processor to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Primitive {
    MulAdd,
    ExactMulAdd,
    Nearest,
    NearestBits,
    Sqrt,
    /// From double precision to single.
    Narrow,
    Select,
}

impl Primitive {
    /// The one that an operation is, and the float that is as wide as its result.
    pub(super) fn of(graph: &Graph, id: Id) -> Option<(Self, Float)> {
        let primitive = match (&graph[id].op, graph[id].ty) {
            (Op::MulAdd(_), _) => Self::MulAdd,
            (Op::ExactMulAdd(_), _) => Self::ExactMulAdd,
            (Op::Nearest(_), Type::Bits(_)) => Self::NearestBits,
            (Op::Nearest(_), _) => Self::Nearest,
            (Op::Unary(Unary::Sqrt, _), _) => Self::Sqrt,
            (&Op::Unary(Unary::Cast, wide), Type::Float(Float::F32))
                if graph[wide].ty == Type::Float(Float::F64) =>
            {
                Self::Narrow
            }
            (Op::Select(_), _) => Self::Select,
            _ => return None,
        };
        Some((primitive, graph[id].ty.float().unwrap_or(Float::F64)))
    }

    /// Whether its result depends on the processor having a fused multiply-add.
    pub fn fuses(self) -> bool {
        matches!(self, Self::MulAdd | Self::ExactMulAdd | Self::Nearest | Self::NearestBits)
    }
}
