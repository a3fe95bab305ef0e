//! The right side `f` of an equation and its first partial derivatives as one list of operations.
//!
//! Equal parts are stored once. Every function `g(a)` comes with a node for `g′(a)`, so the list
//! is closed under differentiation: that is all the recursion needs to know about an equation.

use std::collections::BTreeMap;

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use crate::equation::{Equation, Expr, ExprKind};
use crate::limits::LimitError;
use crate::number::{Function, InverseRate, Quadratic, integer, ratio};

const MAX_SOURCE_PARTS: u64 = 5_000;

/// The place of an operation in the list.
pub(crate) type Node = usize;

pub(super) const ZERO: Node = 0;
pub(super) const ONE: Node = 1;

/// A function of one argument that is not a polynomial.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Map {
    Reciprocal,
    /// A power whose exponent is not an integer.
    Root(BigRational),
    Call(Function),
}

/// An operation on earlier nodes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Op {
    /// An index into the constants.
    Constant(usize),
    /// The parameters in their order, then the unknown.
    Variable(usize),
    Negation(Node),
    Sum(Node, Node),
    Product(Node, Node),
    Apply(Map, Node),
}

impl Op {
    pub fn operands(&self) -> impl Iterator<Item = Node> + use<> {
        let (first, second) = match *self {
            Self::Constant(_) | Self::Variable(_) => (None, None),
            Self::Negation(a) | Self::Apply(_, a) => (Some(a), None),
            Self::Sum(a, b) | Self::Product(a, b) => (Some(a), Some(b)),
        };
        first.into_iter().chain(second)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Tape {
    pub ops: Vec<Op>,
    pub constants: Vec<Expr>,
    /// For each node `g(a)`, the node `g′(a)`, which may stand later.
    pub outer: BTreeMap<Node, Node>,
    /// For each node `g(a)`, that expression, if the tape was asked to keep them.
    pub sources: BTreeMap<Node, Expr>,
    keeps_sources: bool,
    /// `f` itself.
    pub value: Node,
    /// The derivative of `f` by each variable.
    pub partials: Vec<Node>,
    known: BTreeMap<Op, Node>,
    known_constants: BTreeMap<String, usize>,
}

impl Tape {
    pub fn new(equation: &Equation) -> Result<Self, LimitError> {
        equation.check_parameter_count()?;
        Ok(Self::of(equation.right_side(), equation.parameters()))
    }

    /// The tape of `f`, in which any symbol but the `parameters` is the unknown.
    pub fn of(f: &Expr, parameters: &[String]) -> Self {
        Self::build(f, parameters, false)
    }

    /// Nested functions each hold a copy of their argument, so the equation must be short.
    pub fn with_sources(equation: &Equation) -> Result<Self, LimitError> {
        let parts = equation.right_side().parts().count() as u64;
        let remedy = "use `taylor` for the value at a point";
        LimitError::check("the number of parts in the equation", parts, MAX_SOURCE_PARTS, remedy)?;
        equation.check_parameter_count()?;
        Ok(Self::build(equation.right_side(), equation.parameters(), true))
    }

    fn build(f: &Expr, parameters: &[String], keeps_sources: bool) -> Self {
        let mut tape = Self {
            ops: Vec::new(),
            constants: Vec::new(),
            outer: BTreeMap::new(),
            sources: BTreeMap::new(),
            keeps_sources,
            value: ZERO,
            partials: Vec::new(),
            known: BTreeMap::new(),
            known_constants: BTreeMap::new(),
        };
        tape.constant(&Expr::number(integer(0)));
        tape.constant(&Expr::number(integer(1)));
        tape.value = tape.record(f, parameters);
        tape.partials =
            (0..=parameters.len()).map(|variable| tape.differentiate(variable)).collect();
        tape
    }

    /// The derivative of `function`, at `argument`.
    pub fn rate(function: Function, argument: &Expr) -> Expr {
        let tape = Self::build(&Expr::call(function, Expr::symbol("x")), &[], true);
        tape.spelled(tape.outer[&tape.value]).substitute(&|_| Some(argument.clone()))
    }

    /// A node of a tape that has its sources and no parameters, as an expression in `x`.
    fn spelled(&self, node: Node) -> Expr {
        match self.ops[node] {
            Op::Constant(index) => self.constants[index].clone(),
            Op::Variable(_) => Expr::symbol("x"),
            Op::Negation(a) => -self.spelled(a),
            Op::Sum(a, b) => self.spelled(a) + self.spelled(b),
            Op::Product(a, b) => self.spelled(a) * self.spelled(b),
            Op::Apply(..) => self.sources[&node].clone(),
        }
    }

    /// The number of parameters, which is also the variable that stands for the unknown.
    pub fn parameters(&self) -> usize {
        self.partials.len() - 1
    }

    /// The number of functions, roots and reciprocals, which are most of the work in high precision.
    pub fn functions(&self) -> usize {
        self.outer.len()
    }

    /// The derivative of `f` by the unknown: dM/dE.
    pub fn slope(&self) -> Node {
        self.partials[self.parameters()]
    }

    /// Which nodes `roots` are computed from; with `derivatives`, their derivatives too.
    pub fn needed(&self, roots: &[Node], derivatives: bool) -> Vec<bool> {
        let mut needed = vec![false; self.ops.len()];
        let mut pending = roots.to_vec();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut needed[node], true) {
                pending.extend(self.ops[node].operands());
                pending.extend(self.outer.get(&node).filter(|_| derivatives));
            }
        }
        needed
    }

    /// Whether each node depends on the unknown.
    pub fn varying(&self) -> Vec<bool> {
        let mut varies: Vec<bool> = Vec::new();
        for op in &self.ops {
            varies.push(*op == Op::Variable(self.parameters()) || op.operands().any(|a| varies[a]));
        }
        varies
    }

    /// Whether `f(-E) = -f(E)`.
    pub fn is_odd(&self) -> bool {
        // Whether each node is odd or even; `None` if it is neither.
        let mut odd: Vec<Option<bool>> = Vec::new();
        for op in &self.ops[..=self.value] {
            odd.push(match *op {
                Op::Constant(_) => Some(false),
                Op::Variable(variable) => Some(variable == self.parameters()),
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
        odd[self.value] == Some(true)
    }

    fn push(&mut self, op: Op) -> Node {
        *self.known.entry(op).or_insert_with_key(|op| {
            self.ops.push(op.clone());
            self.ops.len() - 1
        })
    }

    fn constant(&mut self, value: &Expr) -> Node {
        let index = *self.known_constants.entry(value.to_string()).or_insert_with(|| {
            self.constants.push(value.clone());
            self.constants.len() - 1
        });
        self.push(Op::Constant(index))
    }

    fn negation(&mut self, a: Node) -> Node {
        if a == ZERO { a } else { self.push(Op::Negation(a)) }
    }

    fn sum(&mut self, a: Node, b: Node) -> Node {
        if a.min(b) == ZERO { a.max(b) } else { self.push(Op::Sum(a, b)) }
    }

    fn product(&mut self, a: Node, b: Node) -> Node {
        match (a.min(b), a.max(b)) {
            (ZERO, _) => ZERO,
            (ONE, other) => other,
            (low, high) => self.push(Op::Product(low, high)),
        }
    }

    fn natural_power(&mut self, base: Node, exponent: u64) -> Node {
        if exponent == 0 {
            return ONE;
        }
        let half = self.natural_power(base, exponent / 2);
        let square = self.product(half, half);
        if exponent % 2 == 1 { self.product(square, base) } else { square }
    }

    /// `map(a)`, where `a` is the node of the expression `argument`.
    fn apply(&mut self, map: Map, a: Node, argument: &Expr) -> Node {
        let fresh = self.ops.len();
        let node = self.push(Op::Apply(map.clone(), a));
        if node != fresh {
            return node;
        }
        let source = self.keeps_sources.then(|| match &map {
            Map::Reciprocal => ExprKind::Power(Box::new(argument.clone()), integer(-1)).into(),
            Map::Root(exponent) => argument.clone().pow(exponent.clone()),
            Map::Call(function) => Expr::call(*function, argument.clone()),
        });
        self.sources.extend(source.map(|source| (node, source)));
        let outer = match map {
            Map::Reciprocal => {
                let square = self.product(node, node);
                self.negation(square)
            }
            Map::Root(exponent) => self.root_rate(node, exponent, a, argument),
            Map::Call(Function::Cbrt) => self.root_rate(node, ratio(1, 3), a, argument),
            Map::Call(Function::Sin) => self.apply(Map::Call(Function::Cos), a, argument),
            Map::Call(Function::Cos) => {
                let sine = self.apply(Map::Call(Function::Sin), a, argument);
                self.negation(sine)
            }
            Map::Call(Function::Sinh) => self.apply(Map::Call(Function::Cosh), a, argument),
            Map::Call(Function::Cosh) => self.apply(Map::Call(Function::Sinh), a, argument),
            Map::Call(Function::Exp) => node,
            Map::Call(Function::Log) => self.apply(Map::Reciprocal, a, argument),
            Map::Call(function) => {
                let rate = function.inverse_rate().expect("only inverse functions are left");
                self.inverse_rate(rate, a, argument)
            }
        };
        self.outer.insert(node, outer);
        node
    }

    /// The derivative of `root`, which is `a` to the power `exponent`.
    fn root_rate(&mut self, root: Node, exponent: BigRational, a: Node, argument: &Expr) -> Node {
        let reciprocal = self.apply(Map::Reciprocal, a, argument);
        let lowered = self.product(root, reciprocal);
        let factor = self.constant(&Expr::number(exponent));
        self.product(factor, lowered)
    }

    fn inverse_rate(&mut self, rate: InverseRate, a: Node, argument: &Expr) -> Node {
        let (one, square) = (Expr::number(integer(1)), argument.clone().pow(integer(2)));
        // In factors, a difference of squares does not cancel.
        let mut difference = |first, second| {
            let (total, less) = (self.sum(first, second), self.negation(second));
            let gap = self.sum(first, less);
            self.product(gap, total)
        };
        let (base, text) = match rate.quadratic {
            Quadratic::OneLessSquare => (difference(ONE, a), one - square),
            Quadratic::SquareLessOne => (difference(a, ONE), square - one),
            Quadratic::OnePlusSquare => {
                let product = self.product(a, a);
                (self.sum(ONE, product), one + square)
            }
        };
        let map =
            if rate.exponent.is_integer() { Map::Reciprocal } else { Map::Root(rate.exponent) };
        let size = self.apply(map, base, &text);
        if rate.is_negative { self.negation(size) } else { size }
    }

    fn record(&mut self, expr: &Expr, parameters: &[String]) -> Node {
        match expr.kind() {
            ExprKind::Symbol(name) => {
                let index = parameters.iter().position(|parameter| parameter == name);
                self.push(Op::Variable(index.unwrap_or(parameters.len())))
            }
            ExprKind::Number(_) | ExprKind::Pi => self.constant(expr),
            _ if expr.parts().all(|part| part.as_symbol().is_none()) => self.constant(expr),
            ExprKind::Negation(inner) => {
                let inner = self.record(inner, parameters);
                self.negation(inner)
            }
            ExprKind::Sum(terms) => terms.iter().fold(ZERO, |total, term| {
                let term = self.record(term, parameters);
                self.sum(total, term)
            }),
            ExprKind::Product(factors) => factors.iter().fold(ONE, |total, factor| {
                let factor = self.record(factor, parameters);
                self.product(total, factor)
            }),
            ExprKind::Power(base, exponent) => self.record_power(base, exponent, parameters),
            ExprKind::Call(function, argument) => {
                let a = self.record(argument, parameters);
                self.apply(Map::Call(*function), a, argument)
            }
        }
    }

    fn record_power(&mut self, base: &Expr, exponent: &BigRational, parameters: &[String]) -> Node {
        let whole = exponent.numer().magnitude().to_u64().filter(|_| exponent.is_integer());
        if let (ExprKind::Power(inner, own), Some(_)) = (base.kind(), whole) {
            // 1/x^3 is (1/x)^3, so that its derivatives are powers of 1/x as well.
            if own.is_integer() && (own * exponent).to_i32().is_some() {
                return self.record_power(inner, &(own * exponent), parameters);
            }
        }
        let a = self.record(base, parameters);
        match whole {
            Some(power) if exponent.is_negative() => {
                let reciprocal = self.apply(Map::Reciprocal, a, base);
                self.natural_power(reciprocal, power)
            }
            Some(power) => self.natural_power(a, power),
            None => self.apply(Map::Root(exponent.clone()), a, base),
        }
    }

    /// The derivative of `f` by `variable`, by the chain rule from the first node on.
    fn differentiate(&mut self, variable: usize) -> Node {
        let mut rates: Vec<Node> = Vec::new();
        for node in 0..=self.value {
            rates.push(match self.ops[node] {
                Op::Variable(own) if own == variable => ONE,
                Op::Constant(_) | Op::Variable(_) => ZERO,
                Op::Negation(a) => self.negation(rates[a]),
                Op::Sum(a, b) => self.sum(rates[a], rates[b]),
                Op::Product(a, b) => {
                    let (left, right) = (self.product(rates[a], b), self.product(a, rates[b]));
                    self.sum(left, right)
                }
                Op::Apply(_, a) => self.product(self.outer[&node], rates[a]),
            });
        }
        rates[self.value]
    }
}
