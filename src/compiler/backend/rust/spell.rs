//! Types, literals, expressions and statements in Rust.

use itertools::Itertools;

use crate::compiler::backend::text::{Binding, Text, comment_lines};
use crate::compiler::backend::view::Spelling;
use crate::compiler::ir::{Binary, Type, Unary};
use crate::compiler::plan::{Expression, Form, Primitive, Statement};
use crate::number::Float;

pub(super) fn stem(primitive: Primitive) -> &'static str {
    match primitive {
        Primitive::MulAdd => "fma",
        Primitive::ExactMulAdd => "exact_fma",
        Primitive::Nearest => "nearest",
        Primitive::NearestBits => "nearest_bits",
        Primitive::Sqrt => "sqrt",
        Primitive::Narrow => "narrow",
        Primitive::Select => "select",
    }
}

/// Spells the functions of a module whose inputs and outputs are of this type.
#[derive(Clone, Copy)]
pub(super) struct Speller(pub Float);

impl Speller {
    /// The function for the module's own float type has the plain name.
    pub fn primitive(self, primitive: Primitive, float: Float) -> String {
        let is_plain =
            float == self.0 || matches!(primitive, Primitive::Narrow | Primitive::Select);
        if is_plain { stem(primitive).to_owned() } else { format!("{}_{float}", stem(primitive)) }
    }
}

impl Spelling for Speller {
    fn type_name(self, ty: Type) -> String {
        match ty {
            Type::Float(float) => float.to_string(),
            Type::Bits(float) => float.to_string().replace('f', "u"),
            Type::Bool => "bool".to_owned(),
            Type::Row => "usize".to_owned(),
            Type::Array(float, length) => format!("[{float}; {length}]"),
        }
    }

    fn literal(self, ty: Type, value: f64) -> String {
        match ty {
            Type::Float(float) if value.is_nan() => format!("{float}::NAN"),
            Type::Float(float) if value.abs() >= float.largest() => {
                let name = if value.is_finite() { "MAX" } else { "INFINITY" };
                format!("{}{float}::{name}", if value < 0.0 { "-" } else { "" })
            }
            Type::Float(Float::F64) => format!("{value:?}"),
            Type::Float(Float::F32) => format!("{:?}", value as f32),
            _ => format!("{value}"),
        }
    }

    fn comment(self, paragraphs: &[String]) -> Vec<String> {
        comment_lines(paragraphs)
    }

    fn lines(self, statements: &[Statement]) -> Vec<String> {
        let mut lines = Vec::new();
        for statement in statements {
            match statement {
                Statement::Paragraph(comment) => {
                    lines.extend((!lines.is_empty()).then(String::new));
                    lines.extend(comment.iter().map(|comment| format!("// {comment}")));
                }
                Statement::Declare { name, is_mutable, value } => {
                    let mutable = if *is_mutable { "mut " } else { "" };
                    let is_untyped = value.operands.iter().all(Expression::is_literal)
                        || matches!(value.ty, Type::Array(..))
                        || (matches!(value.form, Form::Select) && value.operands[1].is_literal());
                    let ty = is_untyped.then(|| format!(": {}", self.type_name(value.ty)));
                    let (ty, value) = (ty.unwrap_or_default(), self.expression(value).0);
                    lines.push(format!("let {mutable}{name}{ty} = {value};"));
                }
                Statement::Assign { name, value } => {
                    lines.push(format!("{name} = {};", self.expression(value).0));
                }
            }
        }
        lines
    }

    fn expression(self, expression: &Expression) -> Text {
        let Expression { ty, form, operands } = expression;
        let texts = operands.iter().map(|operand| self.expression(operand)).collect_vec();
        let (own, list) = (self.type_name(*ty), texts.iter().map(|text| &text.0).join(", "));
        let atom = |text: String| Text(text, Binding::Atom);
        // A literal has no type to look a method up in. And given a method with an argument, clippy
        // traces the receiver's type through every variable before it, in exponential time.
        let method = |method: &str| match (&operands[..], &texts[0]) {
            ([only], receiver) if !only.is_literal() && !receiver.0.ends_with(')') => {
                atom(format!("{}.{method}()", receiver.within(Binding::Atom)))
            }
            _ => atom(format!("{}::{method}({list})", self.type_name(operands[0].ty))),
        };
        let call = |primitive: Primitive| {
            let float = ty.float().unwrap_or(self.0);
            let fused = if primitive.fuses() { "fused, " } else { "" };
            atom(format!("{}({fused}{list})", self.primitive(primitive, float)))
        };
        let prefix =
            |sign| Text(format!("{sign}{}", texts[0].within(Binding::Atom)), Binding::Prefix);
        match form {
            Form::Local(name) => atom(name.clone()),
            Form::Prepared(name) => atom(format!("orbit.{name}")),
            Form::Real(value) => Text(self.literal(*ty, *value), Binding::Prefix),
            Form::Integer(value) if *value >> 12 > 0 => atom(format!("{value:#x}")),
            Form::Integer(value) => atom(value.to_string()),
            Form::Unary(Unary::Neg) => prefix('-'),
            Form::Unary(Unary::Not) => prefix('!'),
            Form::Unary(Unary::Abs) => method("abs"),
            Form::Unary(Unary::ToBits) => method("to_bits"),
            Form::Unary(Unary::FromBits) => atom(format!("{own}::from_bits({list})")),
            Form::Unary(Unary::Opaque) => atom(format!("core::hint::black_box({list})")),
            Form::Unary(Unary::Sqrt) => call(Primitive::Sqrt),
            Form::Unary(Unary::Cast | Unary::Row(_)) => match (operands[0].ty, *ty) {
                // Clippy traces the operand of a bare `as` in exponential time too.
                (Type::Float(Float::F64), Type::Float(_)) => call(Primitive::Narrow),
                (Type::Float(Float::F32), Type::Float(_)) => atom(format!("f64::from({list})")),
                _ => Text(format!("{} as {own}", texts[0].within(Binding::Prefix)), Binding::Loose),
            },
            &Form::Binary(op) => match (op, operands[0].ty) {
                (Binary::CopySign, _) => method("copysign"),
                (Binary::Add, Type::Bits(_)) => method("wrapping_add"),
                (Binary::Sub, Type::Bits(_)) => method("wrapping_sub"),
                (Binary::Mul, Type::Bits(_)) => method("wrapping_mul"),
                _ => Text::infix(op, &texts[0], &texts[1]),
            },
            Form::MulAdd => call(Primitive::MulAdd),
            Form::ExactMulAdd => call(Primitive::ExactMulAdd),
            Form::Nearest if matches!(ty, Type::Bits(_)) => call(Primitive::NearestBits),
            Form::Nearest => call(Primitive::Nearest),
            Form::Select => call(Primitive::Select),
            Form::Row { last } => {
                atom(format!("usize::min({} as usize, {last})", texts[0].within(Binding::Prefix)))
            }
            Form::Load { table, column } => atom(format!("{table}[{list}][{column}]")),
            Form::Element(place) => atom(format!("{list}[{place}]")),
            Form::Polynomials { table, parts } => {
                let (Text(last, _), others) = texts.split_last().expect("a variable");
                let [conditions, variables] = <[_; 2]>::from(others.split_at(*parts))
                    .map(|texts| texts.iter().map(|text| &text.0).join(", "));
                atom(format!("polynomials(&{table}, [{conditions}], [{variables}], {last})"))
            }
            Form::Iterate(name) => atom(format!("{name}([{list}])")),
        }
    }
}
