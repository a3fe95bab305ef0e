//! Types, literals, expressions and statements in C, for one element or for a vector of them.

use itertools::Itertools;

use super::comment;
use crate::compiler::backend::text::{Binding, Text};
use crate::compiler::backend::view::Spelling;
use crate::compiler::ir::{Binary, Type, Unary};
use crate::compiler::plan::{Expression, Form, Statement};
use crate::number::Float;

/// How many elements a function takes at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Lanes {
    /// As many as a register holds floats.
    Narrow,
    /// As many as a register holds doubles.
    Wide,
    One,
}

#[derive(Clone, Copy)]
pub(super) struct Speller<'a> {
    pub prefix: &'a str,
    pub lanes: Lanes,
    /// Whether vectors read the scalars' preparation. A holder's is too large to copy into lanes.
    pub shares_preparation: bool,
}

impl<'a> Speller<'a> {
    pub fn scalar(prefix: &'a str) -> Self {
        Self { prefix, lanes: Lanes::One, shares_preparation: false }
    }

    pub fn with(self, lanes: Lanes) -> Self {
        Self { lanes, ..self }
    }

    pub fn is_scalar(self) -> bool {
        self.lanes == Lanes::One
    }

    /// A private name of the header. Vector code is in a macro, whose parameters start its names.
    pub fn name(self, name: &str) -> String {
        match self.lanes {
            Lanes::Narrow => format!("N##{name}"),
            Lanes::Wide => format!("W##{name}"),
            Lanes::One => format!("{}_S_{name}", self.prefix),
        }
    }

    /// What ends the names of a type's primitives. A vector's conditions and rows fill their lanes.
    pub fn tag(self, ty: Type) -> &'static str {
        match ty {
            Type::Float(Float::F64) | Type::Array(Float::F64, _) => "f64",
            Type::Float(Float::F32) | Type::Array(Float::F32, _) => "f32",
            Type::Bits(Float::F64) => "u64",
            Type::Bool | Type::Row if self.lanes == Lanes::Wide => "u64",
            Type::Bits(Float::F32) | Type::Bool | Type::Row => "u32",
        }
    }

    pub fn primitive(self, stem: &str, ty: Type, arguments: &str) -> String {
        format!("{}({arguments})", self.name(&format!("{stem}_{}", self.tag(ty))))
    }

    /// A scalar, in every lane.
    pub fn spread(self, ty: Type, scalar: &str) -> String {
        match ty {
            _ if self.is_scalar() => scalar.to_owned(),
            Type::Array(..) => scalar.to_owned(),
            Type::Bool => format!("-{}", self.primitive("all", ty, &format!("{scalar} != 0"))),
            _ => self.primitive("all", ty, scalar),
        }
    }

    /// The present element of an array, or the vector that starts there.
    pub fn load(self, ty: Type, array: &str) -> String {
        if self.is_scalar() {
            format!("{array}[index]")
        } else {
            self.primitive("load", ty, &format!("{array} + index"))
        }
    }

    pub fn store(self, ty: Type, array: &str, value: &str) -> String {
        if self.is_scalar() {
            format!("{array}[index] = {value}")
        } else {
            self.primitive("store", ty, &format!("{array} + index, {value}"))
        }
    }

    /// `value` as the nearest value of type `ty`.
    fn converted(self, value: &Text, ty: Type) -> Text {
        let ty = self.type_name(ty);
        if self.is_scalar() {
            Text(format!("({ty}){}", value.within(Binding::Atom)), Binding::Prefix)
        } else {
            Text(format!("__builtin_convertvector({}, {ty})", value.0), Binding::Atom)
        }
    }
}

impl Spelling for Speller<'_> {
    fn type_name(self, ty: Type) -> String {
        match (ty, self.lanes) {
            (Type::Float(Float::F64), Lanes::One) => "double".to_owned(),
            (Type::Float(Float::F32), Lanes::One) => "float".to_owned(),
            (Type::Bool, Lanes::One) => "int".to_owned(),
            (Type::Array(_, length), _) => self.with(Lanes::One).name(&format!("Array{length}")),
            _ => self.name(self.tag(ty)),
        }
    }

    fn literal(self, ty: Type, value: f64) -> String {
        let from_bits =
            |bits: u64| self.with(Lanes::One).primitive("from_bits", ty, &format!("{bits:#x}u"));
        match ty {
            Type::Float(Float::F64) if value.is_finite() => format!("{value:?}"),
            Type::Float(Float::F32) if value.is_finite() => format!("{:?}f", value as f32),
            Type::Float(_) if value.is_nan() => self.with(Lanes::One).primitive("nan", ty, ""),
            Type::Float(Float::F64) => from_bits(value.to_bits()),
            Type::Float(Float::F32) => from_bits((value as f32).to_bits().into()),
            _ => format!("{value}u"),
        }
    }

    fn comment(self, paragraphs: &[String]) -> Vec<String> {
        comment::lines(paragraphs, self.prefix)
    }

    fn lines(self, statements: &[Statement]) -> Vec<String> {
        let mut lines = Vec::new();
        for statement in statements {
            match statement {
                Statement::Paragraph(text) if self.is_scalar() => {
                    lines.extend((!lines.is_empty()).then(String::new));
                    lines.extend(text.iter().map(|text| format!("/* {} */", comment::plain(text))));
                }
                Statement::Paragraph(_) => {}
                Statement::Declare { name, is_mutable, value } => {
                    let constant = if *is_mutable { "" } else { "const " };
                    let (ty, value) = (self.type_name(value.ty), self.expression(value).0);
                    lines.push(format!("{constant}{ty} {name} = {value};"));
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
        let list = texts.iter().map(|text| &text.0).join(", ");
        let atom = |text: String| Text(text, Binding::Atom);
        let call = |stem, ty| atom(self.primitive(stem, ty, &list));
        // A vector's path is part of its names; scalar code is told at each call.
        let on_path = |stem| {
            let fused = if self.is_scalar() { "fused, " } else { "" };
            atom(self.primitive(stem, operands[0].ty, &format!("{fused}{list}")))
        };
        let prefix =
            |sign, binding| Text(format!("{sign}{}", texts[0].within(Binding::Atom)), binding);
        match form {
            Form::Local(name) => atom(name.clone()),
            Form::Prepared(name) if self.shares_preparation => {
                let binding = if *ty == Type::Bool { Binding::Prefix } else { Binding::Atom };
                Text(self.spread(*ty, &format!("orbit->{name}")), binding)
            }
            Form::Prepared(name) => atom(format!("orbit->{name}")),
            Form::Real(value) => {
                Text(self.spread(*ty, &self.literal(*ty, *value)), Binding::Prefix)
            }
            Form::Integer(value) if *value >> 12 > 0 => {
                atom(self.spread(*ty, &format!("{value:#x}u")))
            }
            Form::Integer(value) => atom(self.spread(*ty, &format!("{value}u"))),
            Form::Unary(Unary::Neg) => prefix('-', Binding::Prefix),
            Form::Unary(Unary::Not) if self.is_scalar() && *ty == Type::Bool => {
                prefix('!', Binding::Loose)
            }
            Form::Unary(Unary::Not) => prefix('~', Binding::Prefix),
            Form::Unary(Unary::Abs) => call("abs", *ty),
            Form::Unary(Unary::ToBits) => call("to_bits", operands[0].ty),
            Form::Unary(Unary::FromBits) => call("from_bits", *ty),
            // It has done its work by keeping its kernel out of the vectors.
            Form::Unary(Unary::Opaque) => Text(list, texts[0].1),
            Form::Unary(Unary::Sqrt) => on_path("sqrt"),
            Form::Unary(Unary::Cast | Unary::Row(_)) => self.converted(&texts[0], *ty),
            Form::Binary(Binary::CopySign) => call("copysign", *ty),
            Form::Binary(Binary::Mul) if matches!(ty, Type::Float(_)) => call("mul", *ty),
            // A small literal has 32 bits, whatever it is shifted to.
            &Form::Binary(op @ (Binary::ShiftLeft | Binary::ShiftRight))
                if operands[0].is_literal() =>
            {
                Text::infix(op, &self.converted(&texts[0], *ty), &texts[1])
            }
            &Form::Binary(op) => {
                let text = Text::infix(op, &texts[0], &texts[1]);
                let is_comparison = operands[0].ty != *ty;
                if is_comparison && !self.is_scalar() { self.converted(&text, *ty) } else { text }
            }
            Form::MulAdd => on_path("fma"),
            Form::ExactMulAdd => on_path("exact_fma"),
            Form::Nearest if matches!(ty, Type::Bits(_)) => on_path("nearest_bits"),
            Form::Nearest => on_path("nearest"),
            Form::Select if self.is_scalar() => {
                let [condition, then, otherwise] = [0, 1, 2].map(|i| texts[i].within(Binding::Sum));
                Text(format!("{condition} ? {then} : {otherwise}"), Binding::Loose)
            }
            Form::Select => call("select", *ty),
            Form::Row { last } => {
                atom(self.primitive("row", operands[0].ty, &format!("{list}, {last}u")))
            }
            Form::Element(place) => atom(self.spread(*ty, &format!("{list}.at[{place}]"))),
            Form::Polynomials { table: name, .. } | Form::Iterate(name) => {
                atom(format!("{}({list})", self.name(name)))
            }
            Form::Load { table, column } if self.is_scalar() => {
                atom(format!("{}[{list}][{column}]", self.name(table)))
            }
            Form::Load { table, column } => atom(format!("{}({list}, {column})", self.name(table))),
        }
    }
}
