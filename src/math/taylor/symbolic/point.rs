//! The value of each node of the tape at a base point, as a rational function of some parameters.
//!
//! An irrational number, such as π or cos 1, is one more symbol of the ring, and is written out
//! again in the result.

use itertools::Itertools;
use num_rational::BigRational;

use super::factored::Factored;
use super::quotient::{Divisors, Quotient};
use crate::Context;
use crate::equation::{Expr, ExprKind, unused};
use crate::limits::{LimitError, MAX_PARAMETERS};
use crate::math::calculus::tape::{Map, Op, Tape};
use crate::number::{Ball, Function, Scalar, integer};
use crate::series::{Ring, Series, Term};
use crate::taylor::TaylorError;
use crate::taylor::exact::Exact;

/// The most pairs of terms in one product, and the most parts in one irrational number.
const MOST_PARTS: u64 = 40_000;
/// A number that cancels at this many bits is taken for zero, as in an expansion in decimals.
const PRECISION: usize = 1024;

pub(super) struct Point<'a> {
    pub nodes: Vec<Quotient>,
    symbolic: &'a [&'a str],
    ring: Ring,
    divisors: Divisors,
    /// What the ring's symbols after the symbolic parameters stand for, as far as they are used.
    irrationals: Vec<Expr>,
    /// The base point as it was typed, for messages.
    place: &'a str,
}

impl<'a> Point<'a> {
    /// `variables` are the parameters and the unknown: each a constant, or a `symbolic` symbol.
    pub fn new(
        tape: &Tape,
        variables: &[Expr],
        symbolic: &'a [&'a str],
        place: &'a str,
        context: &Context,
    ) -> Result<Self, TaylorError> {
        let known = variables.iter().map(Exact::of).collect_vec();
        let (parameters, unknown) = known.split_at(tape.parameters());
        let exact = tape.replay(&Exact::Other).run(parameters, &unknown[0]);
        let rated = tape.needed(&tape.partials, true).into_iter();
        let needed = rated.zip(tape.needed(&[tape.value], false)).map(|(a, b)| a || b);

        let is_leaf = |op: &Op| matches!(op, Op::Constant(_) | Op::Variable(_) | Op::Apply(..));
        let others =
            tape.ops.iter().zip(&exact).filter(|&(op, x)| is_leaf(op) && *x == Exact::Other);
        let count = others.count();
        let remedy = "give every parameter a value with --at";
        LimitError::check(
            "the number of symbols and functions",
            count as u64,
            MAX_PARAMETERS,
            remedy,
        )?;
        // Two more: for π, and for the given angle.
        let mut names = symbolic.iter().map(|&name| name.to_owned()).collect_vec();
        (0..count + 2).for_each(|_| names.push(unused("K", &names)));
        let ring = names.iter().fold(Ring::builder(), |ring, name| ring.exact(name));
        let ring = ring.context(context).build()?;

        let divisors = Divisors::new(&ring, symbolic)?;
        let (nodes, irrationals) = (Vec::new(), vec![ExprKind::Pi.into()]);
        let mut point = Self { nodes, symbolic, ring, divisors, irrationals, place };
        for (op, exact, needed) in itertools::izip!(&tape.ops, &exact, needed) {
            let value = match (op, exact) {
                _ if !needed => point.divisors.quotient(point.ring.zero()),
                (_, Exact::Known(plain, turns)) => point.exactly(plain, turns)?,
                (&Op::Constant(index), _) => point.constant(&tape.constants[index])?,
                (&Op::Variable(index), _) => match variables[index].as_symbol() {
                    Some(name) => point.divisors.quotient(point.ring.symbol(name)?),
                    None => point.constant(&variables[index])?,
                },
                (&Op::Negation(a), _) => point.nodes[a].scaled(&integer(-1))?,
                (&Op::Sum(a, b), _) => point.nodes[a].plus(&point.nodes[b..=b])?,
                (&Op::Product(a, b), _) => {
                    let pairs = point.nodes[a].top.len() as u64 * point.nodes[b].top.len() as u64;
                    let quantity = "the number of terms in the expanded equation";
                    LimitError::check(quantity, pairs, MOST_PARTS, remedy)?;
                    point.nodes[a].times(&point.nodes[b])?
                }
                (&Op::Apply(ref map, a), _) => point.apply(map, &point.nodes[a].clone())?,
            };
            point.nodes.push(value);
        }
        Ok(point)
    }

    /// The value of an expression without symbols.
    pub fn constant(&mut self, value: &Expr) -> Result<Quotient, TaylorError> {
        if let Exact::Known(plain, turns) = Exact::of(value) {
            return self.exactly(&plain, &turns);
        }
        let (parts, remedy) = (value.parts().count() as u64, "nest fewer functions");
        LimitError::check("the size of an irrational number", parts, MOST_PARTS, remedy)?;
        if !sample(value, self.symbolic).is_defined() {
            return Err(TaylorError::Undefined(self.place.to_owned()));
        }
        let index = self.irrationals.iter().position(|own| own == value).unwrap_or_else(|| {
            self.irrationals.push(value.clone());
            self.irrationals.len() - 1
        });
        Ok(self.divisors.quotient(self.irrational(index)?))
    }

    /// Whether `value` is zero whatever the parameters are, even if only by an identity among its
    /// irrational numbers.
    pub fn vanishes(&self, value: &Quotient) -> bool {
        let has_irrationals = || {
            self.ring.symbols()[self.symbolic.len()..]
                .iter()
                .any(|name| value.top.terms().any(|term| term.signed_power(name) != 0))
        };
        value.top.is_zero()
            || (has_irrationals()
                && !sample(&self.written(&value.top), self.symbolic).excludes_zero())
    }

    /// `value` in factors.
    pub fn factored(&self, value: &Quotient) -> Result<Factored, TaylorError> {
        let (monomial, sums) = value.to_product()?;
        let mut product = monomial.terms().next().map(|term| self.term(term)).unwrap_or_default();
        product.factors.extend(sums.iter().map(|(sum, power)| (self.written(sum), *power)));
        Ok(product)
    }

    /// `value` as a sum if it is a polynomial, and otherwise in factors.
    pub fn to_expr(&self, value: &Quotient) -> Result<Expr, TaylorError> {
        Ok(match value.to_polynomial() {
            Some(sum) => self.written(sum),
            None => self.factored(value)?.to_expr(),
        })
    }

    fn apply(&mut self, map: &Map, argument: &Quotient) -> Result<Quotient, TaylorError> {
        let function: &dyn Fn(Expr) -> Expr = match map {
            Map::Reciprocal if self.vanishes(argument) => {
                return Err(TaylorError::Undefined(self.place.to_owned()));
            }
            Map::Reciprocal => return Ok(argument.reciprocal()?),
            Map::Root(exponent) => &|x| x.pow(exponent.clone()),
            Map::Call(function) => &|x| Expr::call(*function, x),
        };
        let argument = self.factored(argument)?.to_expr();
        match argument.symbols().first() {
            Some(&name) => Err(TaylorError::NotRational(name.to_owned())),
            None => self.constant(&function(argument)),
        }
    }

    /// `plain` + `turns`·π.
    fn exactly(&self, plain: &BigRational, turns: &BigRational) -> Result<Quotient, TaylorError> {
        let sum = self.ring.number(plain)?.try_add(&self.irrational(0)?.scale(turns)?)?;
        Ok(self.divisors.quotient(sum))
    }

    fn irrational(&self, index: usize) -> Result<Series, TaylorError> {
        Ok(self.ring.symbol(&self.ring.symbols()[self.symbolic.len() + index])?)
    }

    fn meaning(&self, name: &str) -> Expr {
        let names = &self.ring.symbols()[self.symbolic.len()..];
        let index = names.iter().position(|own| own == name);
        index.map_or_else(|| Expr::symbol(name), |index| self.irrationals[index].clone())
    }

    fn written(&self, sum: &Series) -> Expr {
        Expr::sum(sum.terms().map(|term| self.term(term).to_expr()))
    }

    fn term(&self, term: Term) -> Factored {
        let factors = term.signed_powers().map(|(name, power)| (self.meaning(name), power));
        Factored { number: term.coefficient(), factors: factors.collect() }
    }
}

/// The value where the `symbolic` parameters are numbers that no equation singles out.
fn sample(value: &Expr, symbolic: &[&str]) -> Ball {
    let like = Ball::from_f64(0.0, PRECISION);
    value.evaluate(&like, &|name| {
        let place = symbolic.iter().position(|&own| own == name).unwrap_or(0);
        like.constant(&integer(1009 + 14 * place)).apply(Function::Log).apply(Function::Sin)
    })
}
