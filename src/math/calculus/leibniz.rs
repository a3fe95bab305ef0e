//! The derivatives of a tape's value by its unknown, to any low order and in any arithmetic.
//!
//! Leibniz's rule gives those of a product, and of `g(a)` from `g′(a)·a′`. Powers and logarithms go
//! through the ratios `a⁽ʲ⁾/a` instead, which stay moderate however large or small `a` is.

use num_integer::binomial;

use super::replay::Replay;
use super::tape::{Map, Node, Op, Tape};
use crate::number::{Function, Scalar, integer, ratio};

/// How the derivatives of `g(a)` follow from those of `a`.
#[derive(Clone)]
enum Rule<T> {
    /// Through this node, which is `g′(a)`.
    Chain(Node),
    Logarithm,
    Reciprocal,
    /// With the exponent.
    Power(T),
}

/// A tape's value and its derivatives, in one arithmetic.
pub(crate) struct Leibniz<T> {
    replay: Replay<T>,
    /// Leaves out what only the derivatives need.
    value_replay: Replay<T>,
    /// The nodes that depend on the unknown and that the derivatives need.
    steps: Vec<(Node, Op, Option<Rule<T>>)>,
    value: Node,
    /// Pascal's triangle, without its ones.
    binomials: Vec<Vec<Option<T>>>,
    zero: T,
    one: T,
}

fn sum<T: Scalar>(terms: impl Iterator<Item = Option<T>>) -> Option<T> {
    terms.flatten().reduce(|total, term| total.plus(&term))
}

impl<T: Scalar> Leibniz<T> {
    /// Prepares for derivatives up to `order`, in the arithmetic of `like`.
    pub fn new(tape: &Tape, like: &T, order: usize) -> Self {
        let rule = |node: Node, map: &Map| match map {
            Map::Reciprocal => Rule::Reciprocal,
            Map::Root(exponent) => Rule::Power(like.constant(exponent)),
            Map::Call(Function::Cbrt) => Rule::Power(like.constant(&ratio(1, 3))),
            Map::Call(Function::Log) => Rule::Logarithm,
            Map::Call(_) => Rule::Chain(tape.outer[&node]),
        };
        let (mut steps, mut pending, mut roots) = (Vec::new(), vec![tape.value], Vec::new());
        let varies = tape.varying();
        while let Some(node) = pending.pop() {
            if roots.contains(&node) {
                continue;
            }
            roots.push(node);
            let op = &tape.ops[node];
            let rule = if let Op::Apply(map, _) = op { Some(rule(node, map)) } else { None };
            if varies[node] && order > 0 {
                pending.extend(op.operands());
                if let Some(Rule::Chain(outer)) = rule {
                    pending.push(outer);
                }
                steps.push((node, op.clone(), rule));
            }
        }
        steps.sort_by_key(|step| step.0);
        let number = |n: usize| like.constant(&integer(n));
        let row = |n| (0..=n).map(|j| (0 < j && j < n).then(|| number(binomial(n, j)))).collect();
        let replay = tape.rounded_replay(like, &roots);
        Self {
            value_replay: replay.confined(tape, &[tape.value]),
            replay,
            steps,
            value: tape.value,
            binomials: (0..=order).map(row).collect(),
            zero: number(0),
            one: number(1),
        }
    }

    /// The value of each node that [`Self::derivatives`] needs.
    pub fn nodes(&self, parameters: &[T], unknown: &T) -> Vec<T> {
        self.replay.run(parameters, unknown)
    }

    /// The value alone.
    pub fn value(&self, parameters: &[T], unknown: &T) -> T {
        self.value_replay.run(parameters, unknown).swap_remove(self.value)
    }

    /// The value and the derivatives up to `order`.
    pub fn at(&self, parameters: &[T], unknown: &T, order: usize) -> Vec<T> {
        self.derivatives(&self.nodes(parameters, unknown), &self.one, order)
    }

    /// The value and the derivatives up to `order`, by `t` where the unknown is `x + scale·t`.
    pub fn derivatives(&self, nodes: &[T], scale: &T, order: usize) -> Vec<T> {
        // Each node has a row. An entry that is zero by the form of the equation is `None`.
        let width = order + 1;
        let mut table: Vec<Option<T>> = vec![None; nodes.len() * width];
        let has_ratios =
            self.steps.iter().any(|step| !matches!(step.2, None | Some(Rule::Chain(_))));
        let mut ratios = if has_ratios { table.clone() } else { Vec::new() };
        for (node, value) in nodes.iter().enumerate() {
            table[node * width] = Some(value.clone());
        }
        for n in 1..=order {
            for (node, op, rule) in &self.steps {
                let of = |node: Node, j: usize| table[node * width + j].as_ref();
                let term = |(n, j): (usize, usize), a: Option<&T>, b: Option<&T>| {
                    let (a, b) = (a?, b?);
                    Some(
                        self.binomials[n][j]
                            .as_ref()
                            .map_or_else(|| a.times(b), |weight| a.times(weight).times(b)),
                    )
                };
                let derivative = match (op, rule) {
                    (&Op::Negation(a), _) => of(a, n).map(T::negated),
                    (&Op::Sum(a, b), _) => sum([of(a, n).cloned(), of(b, n).cloned()].into_iter()),
                    (&Op::Product(a, b), _) => {
                        sum((0..=n).map(|j| term((n, j), of(a, j), of(b, n - j))))
                    }
                    (&Op::Apply(_, a), Some(Rule::Chain(outer))) => {
                        sum((1..=n).map(|j| term((n - 1, j - 1), of(a, j), of(*outer, n - j))))
                    }
                    (&Op::Apply(_, a), Some(rule)) => {
                        let inverse = match rule {
                            Rule::Reciprocal => nodes[*node].clone(),
                            _ => self.one.over(&nodes[a]),
                        };
                        ratios[node * width + n] = of(a, n).map(|rate| rate.times(&inverse));
                        let ratio = |j: usize| ratios[node * width + j].as_ref();
                        let part = |weight, j: usize| term(weight, ratio(j), of(*node, n - j));
                        let lower =
                            || sum((1..n).map(|j| part((n - 1, j), j))).map(|x| x.negated());
                        match rule {
                            Rule::Power(exponent) => {
                                let upper = sum((1..=n).map(|j| part((n - 1, j - 1), j)));
                                sum([upper.map(|x| x.times(exponent)), lower()].into_iter())
                            }
                            Rule::Logarithm => sum([ratio(n).cloned(), lower()].into_iter()),
                            _ => sum((1..=n).map(|j| part((n, j), j))).map(|x| x.negated()),
                        }
                    }
                    _ => (n == 1).then(|| scale.clone()),
                };
                table[node * width + n] = derivative;
            }
        }
        let row = table.drain(self.value * width..).take(width);
        row.map(|entry| entry.unwrap_or_else(|| self.zero.clone())).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Expr;

    #[test]
    fn derivatives_are_those_of_the_expression() {
        let texts = "x*exp(a*x) tan(x)-x log(1+x^2)/x (a+sin(x))^(-2/3) cbrt(a-x^3) atan(a*sinh(x)) \
            asin(x/2)*acosh(2+x) a*x^3+pi";
        for text in texts.split(' ') {
            let mut expr: Expr = text.parse().unwrap();
            let leibniz = Leibniz::new(&Tape::of(&expr, &["a".to_owned()]), &0.0, 4);
            let found = leibniz.derivatives(&leibniz.nodes(&[0.3], &0.9), &0.5, 4);
            for (n, found) in (0..).zip(found) {
                let value = expr.evaluate(&0.0, &|name| if name == "a" { 0.3 } else { 0.9 });
                let expected = value * 0.5f64.powi(n);
                assert!((found - expected).abs() <= 1e-12 * expected.abs(), "{text}, order {n}");
                expr = expr.derivative("x");
            }
        }
    }
}
