//! Building a program by doing arithmetic on its values.

use std::cell::{Cell, Ref, RefCell};
use std::collections::BTreeMap;
use std::ops;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::graph::{Binary, Graph, Id, Node, Op, Pass, Table, TableId, Type, Unary};
use super::signature::{Role, Signature};
use crate::number::{Float, Interval, exact, integer};

/// A numerator and a denominator. To order the rationals themselves would take divisions.
type Fraction = (BigInt, BigInt);

/// A program under construction.
pub(crate) struct Program {
    signature: Signature,
    pub(super) graph: RefCell<Graph>,
    pub(super) shared: RefCell<BTreeMap<(Type, Op), Id>>,
    constants: RefCell<BTreeMap<(Type, Fraction), Id>>,
    section: Cell<Option<usize>>,
}

/// The result of one operation.
#[derive(Clone, Copy)]
pub(crate) struct Value<'p> {
    program: &'p Program,
    id: Id,
}

impl Program {
    pub fn new(signature: Signature) -> Self {
        let (graph, shared, constants, section) = Default::default();
        Self { signature, graph, shared, constants, section }
    }

    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// The type of the inputs and outputs.
    pub fn float(&self) -> Float {
        self.signature.float
    }

    pub fn graph(&self) -> Ref<'_, Graph> {
        self.graph.borrow()
    }

    pub(super) fn push(&self, ty: Type, op: Op) -> Value<'_> {
        let add = |op: Op| {
            let nodes = &mut self.graph.borrow_mut().nodes;
            let varies = match op {
                Op::Input(place) => self.signature.places(Role::Varying).any(|own| own == place),
                _ => op.operands().iter().any(|id| nodes[id.0].varies),
            };
            nodes.push(Node { op, ty, varies, name: None, section: self.section.get() });
            Id(nodes.len() - 1)
        };
        let id = if let Op::Constant(value) = &op {
            let key = (ty, value.clone().into_raw());
            *self.constants.borrow_mut().entry(key).or_insert_with(|| add(op))
        } else {
            *self.shared.borrow_mut().entry((ty, op.clone())).or_insert_with(|| add(op))
        };
        Value { program: self, id }
    }

    /// The input with this place in the signature.
    pub fn input(&self, index: usize) -> Value<'_> {
        self.push(Type::Float(self.float()), Op::Input(index))
    }

    /// A constant of the program's own float type.
    pub fn constant(&self, value: &BigRational) -> Value<'_> {
        self.push(Type::Float(self.float()), Op::Constant(value.clone()))
    }

    /// Puts `comment` above the operations that are made from now on.
    pub fn section(&self, comment: &str) {
        let sections = &mut self.graph.borrow_mut().sections;
        let known = sections.iter().position(|section| section == comment);
        self.section.set(known.or(Some(sections.len())));
        if known.is_none() {
            sections.push(comment.to_owned());
        }
    }

    /// The operations that are made from now on belong to a new pass, with this name.
    ///
    /// A solver is one long chain of dependent operations, and a processor can overlap only as many
    /// loop iterations as fit in its scheduler. Several short loops run up to twice as fast as one.
    pub fn pass(&self, name: impl Into<String>) {
        let Graph { nodes, passes, .. } = &mut *self.graph.borrow_mut();
        let is_idle = |last: &mut Pass| nodes[last.start..].iter().all(|node| !node.op.has_cost());
        let start = passes.pop_if(is_idle).map_or(nodes.len(), |idle| idle.start);
        passes.push(Pass { name: name.into(), start, condition: None });
        self.section.set(None);
    }

    /// The operations that have been made in the present pass, whether or not they are used.
    pub fn pass_length(&self) -> usize {
        let Graph { nodes, passes, .. } = &*self.graph();
        let start = passes.last().map_or(0, |pass| pass.start);
        nodes[start..].iter().filter(|node| node.op.has_cost()).count()
    }

    /// A table whose name is taken is the one that has it.
    pub fn add_table(&self, table: Table) -> TableId {
        let tables = &mut self.graph.borrow_mut().tables;
        TableId(tables.iter().position(|known| known.name == table.name).unwrap_or_else(|| {
            tables.push(table);
            tables.len() - 1
        }))
    }

    /// `result` if each input is finite and inside its range, and otherwise NaN.
    pub fn guard<'p>(&'p self, ranges: &[Interval], result: Value<'p>) -> Value<'p> {
        self.section("Outside the domain the result is NaN.");
        // The fixed inputs come first, so that their part is done once.
        let checks =
            |role| self.signature.places(role).rev().map(|i| self.input(i).is_in(ranges[i]));
        let fixed =
            checks(Role::Fixed).reduce(|all, one| all & one).map(|all| all.named("is_valid"));
        match fixed.into_iter().chain(checks(Role::Varying)).reduce(|all, one| all & one) {
            Some(inside) => inside.named("inside").select(result, result.nan()),
            None => result,
        }
    }
}

/// A value, or a literal that takes the type of the value beside it.
pub(crate) trait Operand<'p>: Copy {
    fn beside(self, other: Value<'p>) -> Value<'p>;
}

impl<'p> Operand<'p> for Value<'p> {
    fn beside(self, _: Self) -> Self {
        self
    }
}

impl<'p> Operand<'p> for &BigRational {
    fn beside(self, other: Value<'p>) -> Value<'p> {
        other.program.push(other.ty(), Op::Constant(self.clone()))
    }
}

impl<'p> Operand<'p> for f64 {
    fn beside(self, other: Value<'p>) -> Value<'p> {
        exact(self).beside(other)
    }
}

impl<'p> Operand<'p> for u64 {
    fn beside(self, other: Value<'p>) -> Value<'p> {
        integer(self).beside(other)
    }
}

impl<'p> Value<'p> {
    pub fn id(self) -> Id {
        self.id
    }

    pub fn program(self) -> &'p Program {
        self.program
    }

    fn ty(self) -> Type {
        self.program.graph()[self.id].ty
    }

    /// The float type of this value, or the one as wide as this integer.
    pub fn float(self) -> Float {
        self.ty().float().expect("a number")
    }

    /// Suggests a name for its variable. The first suggestion stands.
    pub fn named(self, name: impl Into<String>) -> Self {
        self.program.graph.borrow_mut().nodes[self.id.0].name.get_or_insert(name.into());
        self
    }

    /// Names its variable, whatever was suggested before.
    pub fn renamed(self, name: impl Into<String>) -> Self {
        self.program.graph.borrow_mut().nodes[self.id.0].name = Some(name.into());
        self
    }

    /// A constant of the same type.
    pub fn constant(self, value: impl Operand<'p>) -> Self {
        value.beside(self)
    }

    pub fn nan(self) -> Self {
        self.program.push(self.ty(), Op::Nan)
    }

    fn is_constant(self, test: impl Fn(&BigRational) -> bool) -> bool {
        matches!(&self.program.graph()[self.id].op, Op::Constant(value) if test(value))
    }

    pub fn is_zero(self) -> bool {
        self.is_constant(Zero::is_zero)
    }

    fn is_unit(self) -> bool {
        self.is_constant(|value| value.is_integer() && value.numer().magnitude().is_one())
    }

    fn unary(self, op: Unary, ty: Type) -> Self {
        self.program.push(ty, Op::Unary(op, self.id))
    }

    fn binary(self, op: Binary, other: impl Operand<'p>) -> Self {
        let other = other.beside(self);
        debug_assert_eq!(self.ty(), other.ty(), "operands of {op:?}");
        let ty = match op {
            Binary::Add | Binary::Sub if other.is_zero() => return self,
            Binary::Add if self.is_zero() => return other,
            Binary::Mul if self.is_zero() => return self,
            Binary::Mul if other.is_zero() => return other,
            Binary::Mul | Binary::Div if other.is_unit() => {
                return if other.is_constant(One::is_one) { self } else { -self };
            }
            Binary::Mul if self.is_unit() => return other * self,
            Binary::Less | Binary::LessOrEqual | Binary::Equal => Type::Bool,
            _ => self.ty(),
        };
        self.program.push(ty, Op::Binary(op, [self.id, other.id]))
    }

    /// `self * factor + addend`, rounded once where the processor can and twice elsewhere.
    pub fn mul_add(self, factor: impl Operand<'p>, addend: impl Operand<'p>) -> Self {
        let (factor, addend) = (factor.beside(self), addend.beside(self));
        if addend.is_zero() || [self, factor].iter().any(|x| x.is_zero() || x.is_unit()) {
            return self * factor + addend;
        }
        self.program.push(self.ty(), Op::MulAdd([self.id, factor.id, addend.id]))
    }

    /// `self * factor + addend` with the product exact on every processor, barring overflow and
    /// underflow. With the rounded product negated as the addend, it is that product's error.
    pub fn exact_mul_add(self, factor: impl Operand<'p>, addend: impl Operand<'p>) -> Self {
        let operands = [self.id, factor.beside(self).id, addend.beside(self).id];
        self.program.push(self.ty(), Op::ExactMulAdd(operands))
    }

    pub fn abs(self) -> Self {
        self.unary(Unary::Abs, self.ty())
    }

    pub fn sqrt(self) -> Self {
        self.unary(Unary::Sqrt, self.ty())
    }

    /// A whole power, by repeated squaring.
    pub fn powi(self, power: u32) -> Self {
        match power {
            0 => self.constant(1_u64),
            _ if power % 2 == 1 => self.powi(power - 1) * self,
            _ => {
                let half = self.powi(power / 2);
                half * half
            }
        }
    }

    pub fn copysign(self, sign: Self) -> Self {
        self.binary(Binary::CopySign, sign)
    }

    pub fn lt(self, other: impl Operand<'p>) -> Self {
        self.binary(Binary::Less, other)
    }

    pub fn le(self, other: impl Operand<'p>) -> Self {
        self.binary(Binary::LessOrEqual, other)
    }

    pub fn gt(self, other: impl Operand<'p>) -> Self {
        other.beside(self).lt(self)
    }

    pub fn ge(self, other: impl Operand<'p>) -> Self {
        other.beside(self).le(self)
    }

    pub fn equals(self, other: impl Operand<'p>) -> Self {
        self.binary(Binary::Equal, other)
    }

    /// Whether this is finite and inside `range`, its ends rounded to this type.
    pub fn is_in(self, range: Interval) -> Self {
        let largest = self.float().largest();
        let (low, high) = (range.low.max(-largest), range.high.min(largest));
        if low == -high { self.abs().le(high) } else { self.ge(low) & self.le(high) }
    }

    /// `then` if this condition holds, else `otherwise`; both are computed.
    pub fn select(self, then: Self, otherwise: impl Operand<'p>) -> Self {
        self.program.push(then.ty(), Op::Select([self.id, then.id, otherwise.beside(then).id]))
    }

    /// The smaller; `other` if either is NaN, as the vector instruction has it.
    pub fn min(self, other: impl Operand<'p>) -> Self {
        self.lt(other).select(self, other)
    }

    /// The larger; `other` if either is NaN, as the vector instruction has it.
    pub fn max(self, other: impl Operand<'p>) -> Self {
        self.gt(other).select(self, other)
    }

    /// The nearest value of type `ty`. From a float to an integer it vectorises badly: see
    /// [`Self::nearest_integer`].
    pub fn cast(self, ty: Type) -> Self {
        if ty == self.ty() { self } else { self.unary(Unary::Cast, ty) }
    }

    /// The same value, which keeps the pass that computes it from being vectorised.
    pub fn opaque(self) -> Self {
        self.unary(Unary::Opaque, self.ty())
    }

    pub fn bits(self) -> Self {
        self.unary(Unary::ToBits, Type::Bits(self.float()))
    }

    /// The float with these bits.
    pub fn as_float(self) -> Self {
        self.unary(Unary::FromBits, Type::Float(self.float()))
    }

    /// The integer nearest to `self * scale`, which must be below 2^(bits - 2) in size: as a
    /// float, and as an integer whose low `bits - 2` bits are its two's complement.
    pub fn nearest_integer(self, scale: impl Operand<'p>) -> (Self, Self) {
        let op = Op::Nearest([self.id, scale.beside(self).id]);
        (self.program.push(self.ty(), op.clone()), self.program.push(Type::Bits(self.float()), op))
    }

    /// An entry of the row with this integer as its number; past the end, of the last row.
    pub fn load(self, table: TableId, column: usize) -> Self {
        let row = if self.program.graph().tables[table.0].rows.len() == 1 {
            self.program.push(Type::Row, Op::Constant(integer(0))).id
        } else {
            self.unary(Unary::Row(table), Type::Row).named("row").id
        };
        let ty = self.program.graph().tables[table.0].ty;
        self.program.push(ty, Op::Load { table, row, column })
    }
}

impl ops::Neg for Value<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        let op = self.program.graph()[self.id].op.clone();
        match op {
            Op::Constant(value) => self.constant(&-value),
            Op::Unary(Unary::Neg, id) => Self { id, ..self },
            _ => self.unary(Unary::Neg, self.ty()),
        }
    }
}

impl ops::Not for Value<'_> {
    type Output = Self;
    fn not(self) -> Self {
        self.unary(Unary::Not, self.ty())
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $op:ident,)*) => {$(
        impl<'p, T: Operand<'p>> ops::$trait<T> for Value<'p> {
            type Output = Self;
            fn $method(self, other: T) -> Self {
                self.binary(Binary::$op, other)
            }
        }
        impl<'p> ops::$trait<Value<'p>> for f64 {
            type Output = Value<'p>;
            fn $method(self, other: Value<'p>) -> Value<'p> {
                self.beside(other).binary(Binary::$op, other)
            }
        }
    )*};
}

operators! {
    Add add Add,
    Sub sub Sub,
    Mul mul Mul,
    Div div Div,
    BitAnd bitand And,
    BitOr bitor Or,
    BitXor bitxor Xor,
    Shl shl ShiftLeft,
    Shr shr ShiftRight,
}
