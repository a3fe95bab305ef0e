//! Whether one turn of the unknown is like the next, read off the form of the equation.

use num_rational::BigRational;
use num_traits::One;

use crate::math::calculus::tape::{Map, Op, Tape};
use crate::number::{Function, integer};
use crate::taylor::exact::Exact;

/// How a function changes over one turn of the unknown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Growth {
    /// `f(E + 2π) = f(E) + 2π`.
    Turn,
    /// By the same amount in every turn, which holds a parameter or is not 2π, and not by none.
    Even,
    Uneven,
}

/// What a node gains over one turn of the unknown, if that is the same in every turn.
#[derive(Clone, PartialEq)]
enum Gain {
    Turns(BigRational),
    Other,
}

pub(super) fn growth(tape: &Tape) -> Growth {
    let constant = |node: usize| match tape.ops[node] {
        Op::Constant(index) => Exact::of(&tape.constants[index]).as_rational().cloned(),
        _ => None,
    };
    let none = Some(Gain::Turns(integer(0)));
    let mut gains: Vec<Option<Gain>> = Vec::new();
    let varies = tape.varying();
    for op in &tape.ops[..=tape.value] {
        let scaled = |by: Option<BigRational>, node: usize| match (by, gains[node].as_ref()?) {
            (Some(factor), Gain::Turns(turns)) => Some(Gain::Turns(factor * turns)),
            _ => Some(Gain::Other),
        };
        let is_unknown = *op == Op::Variable(tape.parameters());
        let gain = match *op {
            _ if is_unknown => Some(Gain::Turns(integer(1))),
            _ if op.operands().all(|a| gains[a] == none) => none.clone(),
            Op::Negation(a) => scaled(Some(integer(-1)), a),
            Op::Sum(a, b) => gains[a].as_ref().zip(gains[b].as_ref()).map(|pair| match pair {
                (Gain::Turns(a), Gain::Turns(b)) => Gain::Turns(a + b),
                _ => Gain::Other,
            }),
            Op::Product(a, b) if !varies[a] => scaled(constant(a), b),
            Op::Product(a, b) if !varies[b] => scaled(constant(b), a),
            Op::Apply(Map::Call(Function::Sin | Function::Cos), a) => match &gains[a] {
                Some(Gain::Turns(turns)) if turns.is_integer() => none.clone(),
                _ => None,
            },
            _ => None,
        };
        gains.push(gain);
    }
    // Only an equation with a sine or cosine of the unknown has turns to speak of.
    let has_turns = tape.ops[..=tape.value].iter().zip(varies).any(|(op, varies)| {
        varies && matches!(op, Op::Apply(Map::Call(Function::Sin | Function::Cos), _))
    });
    match &gains[tape.value] {
        Some(Gain::Turns(turns)) if turns.is_one() => Growth::Turn,
        gain @ Some(_) if has_turns && *gain != none => Growth::Even,
        _ => Growth::Uneven,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn symmetries_are_found_only_where_they_hold() {
        for (text, odd, growth) in [
            ("kepler", true, Growth::Turn),
            ("hyperbolic", true, Growth::Uneven),
            ("gke", true, Growth::Even),
            ("equinoctial", false, Growth::Turn),
            ("M = E + e*sin(2*E)/(2 + cos(E))", true, Growth::Turn),
            ("M = E - e*sin(E/2)", true, Growth::Uneven),
            ("M = 2*E - e*sin(E)", true, Growth::Even),
            ("M = E + e*E*sin(E)", false, Growth::Uneven),
            ("M = E + e*exp(sin(E))", false, Growth::Turn),
        ] {
            let tape = Tape::new(&text.parse().unwrap()).unwrap();
            assert_eq!((tape.is_odd(), super::growth(&tape)), (odd, growth), "{text}");
        }
    }
}
