//! What must be true of every program, and the program as text, to see where it is not.
//!
//! 1. An operand comes before its user.
//! 2. Each operation has operands of the types that it takes, and a result of the type that it gives.
//! 3. A value varies if an operand does, and no array or iteration varies.

use std::fmt;

use itertools::Itertools;
use num_rational::BigRational;

use super::graph::{Binary, Graph, Id, Op, TableId, Type, Unary};
use super::semantics::{Array, Semantics};

/// A value is the type that its operation gives for such operands, if it takes them.
struct Types<'g>(&'g Graph);

fn is_float(ty: Type) -> bool {
    matches!(ty, Type::Float(_))
}

/// The one type of all `operands`.
fn common(operands: &[Option<Type>]) -> Option<Type> {
    operands.iter().copied().all_equal_value().ok()?
}

impl Semantics for Types<'_> {
    type Value = Option<Type>;

    fn leaf(&mut self, ty: Type, _: usize) -> Option<Type> {
        is_float(ty).then_some(ty)
    }

    fn literal(&mut self, ty: Type, value: Option<&BigRational>) -> Option<Type> {
        (is_float(ty) || value.is_some_and(BigRational::is_integer)).then_some(ty)
    }

    fn unary(&mut self, ty: Type, op: Unary, operand: Option<Type>) -> Option<Type> {
        match (op, operand?) {
            (Unary::Neg | Unary::Abs | Unary::Sqrt, Type::Float(_)) | (Unary::Opaque, _) => operand,
            (Unary::Not, Type::Bool | Type::Bits(_)) => operand,
            (Unary::Cast, Type::Float(_) | Type::Bits(_)) => ty.float().map(|_| ty),
            (Unary::ToBits, Type::Float(float)) => Some(Type::Bits(float)),
            (Unary::FromBits, Type::Bits(float)) => Some(Type::Float(float)),
            (Unary::Row(_), Type::Bits(_)) => Some(Type::Row),
            _ => None,
        }
    }

    fn binary(&mut self, _: Type, op: Binary, operands: [Option<Type>; 2]) -> Option<Type> {
        use Binary::*;
        match (op, common(&operands)?) {
            (Less | LessOrEqual | Equal, Type::Float(_) | Type::Bits(_)) => Some(Type::Bool),
            (Add | Sub | Mul | Div | CopySign, ty @ Type::Float(_))
            | (And | Or | Xor, ty @ Type::Bool) => Some(ty),
            (_, ty @ Type::Bits(_)) if op != CopySign => Some(ty),
            _ => None,
        }
    }

    fn mul_add(&mut self, _: Type, _: bool, operands: [Option<Type>; 3]) -> Option<Type> {
        common(&operands).filter(|&ty| is_float(ty))
    }

    fn nearest(&mut self, ty: Type, operands: [Option<Type>; 2]) -> Option<Type> {
        (common(&operands)? == Type::Float(ty.float()?)).then_some(ty)
    }

    fn select(&mut self, _: Type, [condition, choices @ ..]: [Option<Type>; 3]) -> Option<Type> {
        common(&choices).filter(|_| condition == Some(Type::Bool))
    }

    fn load(&mut self, _: Type, table: TableId, column: usize, row: Option<Type>) -> Option<Type> {
        let table = self.0.tables.get(table.0).filter(|_| row == Some(Type::Row))?;
        table.rows.iter().all(|row| column < row.len()).then_some(table.ty)
    }

    fn element(&mut self, _: Type, place: usize, array: Option<Type>) -> Option<Type> {
        let Type::Array(float, length) = array? else { return None };
        (place < length).then_some(Type::Float(float))
    }

    fn array(&mut self, _: Type, source: Array, operands: &[Option<Type>]) -> Option<Type> {
        let (conditions, floats, length) = match source {
            Array::Polynomials(table) => (table.parts.len(), table.others + 1, table.count),
            Array::Iteration(iteration) => (0, iteration.carried.len(), iteration.next.len()),
        };
        let (conditions, values) = operands.split_at_checked(conditions)?;
        let fits = conditions.iter().all(|&own| own == Some(Type::Bool)) && values.len() == floats;
        let Type::Float(float) = common(values).filter(|_| fits)? else { return None };
        Some(Type::Array(float, length))
    }
}

impl Graph {
    /// The first operation that breaks a rule, and the rule.
    pub fn check(&self) -> Result<(), String> {
        for (id, node) in (0..).map(Id).zip(&self.nodes) {
            let operands = node.op.operands();
            let rule = if operands.iter().any(|&operand| operand >= id) {
                "an operand comes later"
            } else if self.meaning(id, |own| Some(self[own].ty), &mut Types(self)) != Some(node.ty)
            {
                "the types do not fit"
            } else if node.varies != operands.iter().any(|&own| self[own].varies)
                && !matches!(node.op, Op::Input(_))
            {
                "it does not vary as its operands do"
            } else if node.varies && matches!(node.ty, Type::Array(..)) {
                "an array varies"
            } else {
                continue;
            };
            return Err(format!("{}: {rule}", self.line(id)));
        }
        Ok(())
    }

    /// As `v3: Float(F64) = Mul v1 v2`, with `~` for `=` if it varies, and then any name.
    fn line(&self, id: Id) -> String {
        let node = &self[id];
        let op = match &node.op {
            Op::Constant(value) => value.to_string(),
            Op::Unary(op, _) => format!("{op:?}"),
            Op::Binary(op, _) => format!("{op:?}"),
            Op::Load { table, column, .. } => format!("Load({}, {column})", table.0),
            Op::Element(_, place) => format!("Element({place})"),
            Op::Polynomials(table, _) => format!("Polynomials({table})"),
            Op::Iterate(number, _) => format!("Iterate({number})"),
            leaf if leaf.operands().is_empty() => format!("{leaf:?}"),
            other => format!("{other:?}").chars().take_while(|&c| c != '(').collect(),
        };
        let operands = node.op.operands().iter().map(|own| format!(" v{}", own.0)).join("");
        let name = node.name.as_ref().map(|name| format!("  # {name}")).unwrap_or_default();
        format!(
            "v{}: {:?} {} {op}{operands}{name}",
            id.0,
            node.ty,
            if node.varies { '~' } else { '=' }
        )
    }
}

/// One operation a line, under the name of its pass.
impl fmt::Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (pass, ids) in &(0..self.nodes.len()).map(Id).chunk_by(|&id| self.pass_of(id)) {
            writeln!(f, "{}:", self.passes[pass].name)?;
            ids.into_iter().try_for_each(|id| writeln!(f, "    {}", self.line(id)))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compiler::ir::{Program, Signature};
    use crate::number::Float;

    fn sample() -> Graph {
        let names = ["x", "a"].map(str::to_owned);
        let program = Program::new(Signature::new(Float::F64, &names, &names[..1]));
        let (x, a) = (program.input(0), program.input(1));
        x.lt(a).select(x.mul_add(a, 0.5).named("sum"), a);
        program.graph().clone()
    }

    #[test]
    fn a_program_prints() {
        let text = "compute:
    v0: Float(F64) ~ Input(0)
    v1: Float(F64) = Input(1)
    v2: Bool ~ Less v0 v1
    v3: Float(F64) = 1/2
    v4: Float(F64) ~ MulAdd v0 v1 v3  # sum
    v5: Float(F64) ~ Select v2 v4 v1
";
        assert_eq!(sample().to_string(), text);
    }

    #[test]
    fn each_broken_rule_is_found() {
        let fault = |damage: fn(&mut Graph)| {
            let mut graph = sample();
            damage(&mut graph);
            graph.check().unwrap_err()
        };
        assert_eq!(sample().check(), Ok(()));
        assert!(fault(|graph| graph.nodes.swap(4, 5)).ends_with("an operand comes later"));
        assert!(fault(|graph| graph.nodes[3].ty = Type::Float(Float::F32)).starts_with("v4"));
        assert!(fault(|graph| graph.nodes[4].varies = false).ends_with("as its operands do"));
    }
}
