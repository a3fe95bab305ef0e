//! The two symmetries that shrink a spline's table, read off the form of the equation.

use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::analysis::tape::{Map, Op, Tape};
use crate::number::{Function, integer};
use crate::taylor::exact::Exact;

/// Whether `f(-E) = -f(E)`.
pub(super) fn is_odd(tape: &Tape) -> bool {
    // Whether each node is odd or even; `None` if it is neither.
    let mut odd: Vec<Option<bool>> = Vec::new();
    for op in &tape.ops[..=tape.value] {
        odd.push(match *op {
            Op::Constant(_) => Some(false),
            Op::Variable(variable) => Some(variable == tape.parameters()),
            Op::Negation(a) => odd[a],
            Op::Sum(a, b) => odd[a].filter(|_| odd[a] == odd[b]),
            Op::Product(a, b) => odd[a].zip(odd[b]).map(|(a, b)| a != b),
            Op::Apply(ref map, a) => match map {
                Map::Call(Function::Cos | Function::Cosh) => odd[a].map(|_| false),
                Map::Root(_) => odd[a].filter(|odd| !odd),
                Map::Call(function) => odd[a].filter(|odd| !odd || function.is_odd()),
                Map::Reciprocal => odd[a],
            },
        });
    }
    odd[tape.value] == Some(true)
}

/// Whether `f(E + 2π) = f(E) + 2π`.
pub(super) fn is_periodic(tape: &Tape) -> bool {
    let constant = |node: usize| match tape.ops[node] {
        Op::Constant(index) => Exact::of(&tape.constants[index]).as_rational().cloned(),
        _ => None,
    };
    // The turns that each node gains over one turn of the unknown, if that is a fixed number.
    let mut turns: Vec<Option<BigRational>> = Vec::new();
    for op in &tape.ops[..=tape.value] {
        let fixed = |node: usize| turns[node].clone().filter(Zero::is_zero);
        let scaled = |by: usize, node: usize| Some(constant(by)? * turns[node].as_ref()?);
        let gain = match *op {
            Op::Constant(_) => Some(integer(0)),
            Op::Variable(variable) => Some(integer(u8::from(variable == tape.parameters()))),
            Op::Negation(a) => turns[a].as_ref().map(|gain| -gain),
            Op::Sum(a, b) => turns[a].as_ref().zip(turns[b].as_ref()).map(|(a, b)| a + b),
            Op::Product(a, b) => fixed(a).and(fixed(b)).or(scaled(a, b)).or(scaled(b, a)),
            Op::Apply(Map::Call(Function::Sin | Function::Cos), a) => {
                turns[a].as_ref().filter(|gain| gain.is_integer()).map(|_| integer(0))
            }
            Op::Apply(_, a) => fixed(a),
        };
        turns.push(gain);
    }
    turns[tape.value].as_ref().is_some_and(One::is_one)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn symmetries_are_found_only_where_they_hold() {
        for (text, odd, periodic) in [
            ("kepler", true, true),
            ("hyperbolic", true, false),
            ("gke", true, false),
            ("equinoctial", false, true),
            ("M = E + e*sin(2*E)/(2 + cos(E))", true, true),
            ("M = E - e*sin(E/2)", true, false),
            ("M = 2*E - e*sin(E)", true, false),
            ("M = E + e*E*sin(E)", false, false),
            ("M = E + e*exp(sin(E))", false, true),
        ] {
            let tape = Tape::new(&text.parse().unwrap()).unwrap();
            assert_eq!((is_odd(&tape), is_periodic(&tape)), (odd, periodic), "{text}");
        }
    }
}
