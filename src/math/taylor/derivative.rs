//! Any mixed partial derivative of the solution, in closed form.
//!
//! Each sine, cosine or other function in the equation gets a letter, and so does `D`, the
//! reciprocal of dM/dE. The derivative of each letter along the solution is a polynomial in the
//! letters (Tommasini's equations 7 to 10), so the chain rule never leaves those polynomials.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::{Itertools, chain};
use num_rational::BigRational;
use num_traits::Signed;

use super::TaylorError;
use crate::equation::{Assignments, Equation, Expr, Preset, unused};
use crate::limits::{LimitError, MAX_DEGREE};
use crate::math::calculus::tape::{Map, Node, Op, Tape};
use crate::number::{Function, Libm, integer, to_f64};
use crate::series::{Ring, Series, SeriesError};
use crate::{Context, UnknownName};

/// A coefficient, and the symbols whose powers are not zero.
pub(super) type Term = (BigRational, Vec<(String, u32)>);

/// A partial derivative of the unknown by the parameters and the given angle.
///
/// It prints as text; see also [`to_latex`](Self::to_latex) and [`to_json`](Self::to_json).
///
/// ```
/// use keplergen::{Context, taylor::Derivative};
///
/// let derivative = Derivative::new(&"kepler".parse()?, &"M=2".parse()?, &Context::default())?;
/// assert_eq!(
///     derivative.to_string(),
///     "d^2E/dM^2 = -e*S/(1 - e*C)^3\nwhere C = cos(E), S = sin(E)"
/// );
/// # Ok::<(), keplergen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Derivative {
    pub(super) equation: Equation,
    /// The orders that are not zero: the parameters', then the given angle's.
    pub(super) by: Vec<(String, u32)>,
    /// What each letter stands for.
    pub(super) letters: Vec<(String, Expr)>,
    /// The letter `D`, and the polynomial that it is the reciprocal of.
    pub(super) reciprocal: (String, Vec<Term>),
    /// By rising power of `D`.
    pub(super) terms: Vec<Term>,
}

impl Derivative {
    /// Differentiates the unknown as often by each parameter and the given angle as `by` says.
    ///
    /// # Errors
    /// If a name is neither of those, or the result would be past a limit.
    pub fn new(
        equation: &Equation,
        by: &Assignments<u32>,
        context: &Context,
    ) -> Result<Self, TaylorError> {
        let variables =
            || equation.parameters().iter().map(String::as_str).chain([equation.given()]);
        if let Some((stray, _)) = by.iter().find(|(name, _)| !variables().contains(name)) {
            return Err(UnknownName::new("variable", stray, variables()).into());
        }
        let orders = variables().map(|name| by.get(name).copied().unwrap_or(0)).collect_vec();
        let total = orders.iter().copied().map(u64::from).sum();
        LimitError::check("the order of the derivative", total, MAX_DEGREE, "lower --by")?;

        let algebra = Algebra::new(equation, context)?;
        let mut terms = list(&algebra.differentiate(&orders, context)?);
        let powers =
            |term: &Term| algebra.ring.symbols().iter().map(|x| power(term, x)).collect_vec();
        terms.sort_by_cached_key(|term| (power(term, &algebra.reciprocal), Reverse(powers(term))));
        let mut divisor = list(&algebra.divisor);
        divisor.sort_by_cached_key(powers);

        let letters =
            algebra.letters.iter().map(|(_, name, meaning)| (name.clone(), meaning.clone()));
        Ok(Self {
            equation: equation.clone(),
            by: variables().map_into().zip(orders).filter(|&(_, order)| order > 0).collect(),
            letters: letters.collect(),
            reciprocal: (algebra.reciprocal, divisor),
            terms,
        })
    }

    /// As [`new`](Self::new), in the paper's one form for both of Kepler's equations: `lambda` is 1
    /// for the ellipse and -1 for the hyperbola.
    ///
    /// # Errors
    /// As [`new`](Self::new), and for any other equation.
    pub fn with_lambda(
        equation: &Equation,
        by: &Assignments<u32>,
        context: &Context,
    ) -> Result<Self, TaylorError> {
        let (twin, sign) = match equation.preset() {
            Some(Preset::Kepler) => (Preset::Hyperbolic, 1),
            Some(Preset::Hyperbolic) => (Preset::Kepler, -1),
            _ => return Err(TaylorError::NoLambda),
        };
        let mut own = Self::new(&equation.in_preset_form(), by, context)?;
        let mut twin_by = Assignments::default();
        for (name, order) in &own.by {
            twin_by.set(if name == equation.given() { "M" } else { "e" }, *order);
        }
        // The two have the same terms, up to their signs.
        let twin = Self::new(&twin.into(), &twin_by, context)?;
        let lambda = unused("lambda", &symbols(equation));
        for ((coefficient, powers), (other, _)) in own.terms.iter_mut().zip(&twin.terms) {
            if coefficient != other {
                *coefficient *= integer(sign);
                powers.insert(0, (lambda.clone(), 1));
            }
        }
        own.letters.insert(0, (lambda, Expr::number(integer(sign))));
        Ok(own)
    }

    /// Each term's coefficient, and its powers of the equation's symbols and of the letters.
    pub fn terms(&self) -> impl Iterator<Item = (&BigRational, &[(String, u32)])> {
        self.terms.iter().map(|(coefficient, powers)| (coefficient, &powers[..]))
    }

    /// The value where the unknown and the parameters, in the equation's order, have these values.
    ///
    /// # Panics
    /// If the number of parameters is not the equation's.
    pub fn evaluate(&self, unknown: f64, parameters: &[f64]) -> f64 {
        let equation = &self.equation;
        assert_eq!(parameters.len(), equation.parameters().len(), "give each parameter a value");
        let letters = self.letters.iter().map(|(name, meaning)| {
            (name.as_str(), equation.evaluate(meaning, &unknown, parameters))
        });
        let own = equation.parameters().iter().map(String::as_str).zip(parameters.iter().copied());
        let mut values: BTreeMap<_, _> =
            chain!(letters, own, [(equation.unknown(), unknown)]).collect();
        let sum = |terms: &[Term], values: &BTreeMap<&str, f64>| -> f64 {
            let factor =
                |(name, power): &(String, u32)| values[name.as_str()].libm_powi(*power as i32);
            terms
                .iter()
                .map(|(c, powers)| to_f64(c) * powers.iter().map(factor).product::<f64>())
                .sum()
        };
        values.insert(&self.reciprocal.0, sum(&self.reciprocal.1, &values).recip());
        sum(&self.terms, &values)
    }
}

pub(super) fn power((_, powers): &Term, symbol: &str) -> u32 {
    powers.iter().find(|(name, _)| name == symbol).map_or(0, |&(_, power)| power)
}

fn list(polynomial: &Series) -> Vec<Term> {
    let owned = |(name, power): (&str, u32)| (name.to_owned(), power);
    polynomial
        .terms()
        .map(|term| (term.coefficient(), term.powers().map(owned).collect()))
        .collect()
}

pub(super) fn symbols(equation: &Equation) -> Vec<String> {
    let angles = [equation.given(), equation.unknown()].map(str::to_owned);
    chain(equation.parameters().iter().cloned(), angles).collect()
}

/// The polynomials in an equation's symbols and letters.
struct Algebra<'a> {
    equation: &'a Equation,
    tape: Tape,
    ring: Ring,
    /// The node, name and meaning of each letter but `D`.
    letters: Vec<(Node, String, Expr)>,
    reciprocal: String,
    /// Each node of the tape that a derivative needs.
    nodes: Vec<Series>,
    /// dM/dE or its negative, whichever starts with a positive term, as `1 - e C` does.
    divisor: Series,
    /// ∂E/∂M.
    rate: Series,
}

impl<'a> Algebra<'a> {
    fn new(equation: &'a Equation, context: &Context) -> Result<Self, TaylorError> {
        let tape = Tape::with_sources(equation)?;
        let needed = tape.needed(&tape.partials, true);
        let mut taken = symbols(equation);
        let reciprocal = unused("D", &taken);
        let letters = letters(&tape, &needed, &mut taken)?;
        let own = equation.parameters().iter().map(String::as_str).chain([equation.unknown()]);
        let names = chain!(own.clone(), letters.iter().map(|(_, name, _)| &**name), [&*reciprocal]);
        let ring =
            names.fold(Ring::builder(), |ring, name| ring.exact(name)).context(context).build()?;

        let mut nodes: Vec<Series> = Vec::new();
        for (node, op) in tape.ops.iter().enumerate() {
            nodes.push(match (letters.iter().find(|letter| letter.0 == node), op) {
                (Some((_, name, _)), _) => ring.symbol(name)?,
                (_, &Op::Constant(index)) if needed[node] => ring.expand(&tape.constants[index])?,
                (_, &Op::Variable(index)) => ring.symbol(&ring.symbols()[index])?,
                (_, &Op::Negation(a)) if needed[node] => -&nodes[a],
                (_, &Op::Sum(a, b)) if needed[node] => nodes[a].try_add(&nodes[b])?,
                (_, &Op::Product(a, b)) if needed[node] => {
                    let pairs = nodes[a].len() as u64 * nodes[b].len() as u64;
                    let remedy = "use `taylor` for the value at a point, or raise --max-terms";
                    let quantity = "the number of terms in the expanded equation";
                    LimitError::check(quantity, pairs, context.limits().terms, remedy)?;
                    nodes[a].try_mul(&nodes[b])?
                }
                _ => ring.zero(),
            });
        }

        let slope = &nodes[tape.slope()];
        let powers = |term: &Term| ring.symbols().iter().map(|x| power(term, x)).collect_vec();
        let (first, _) = list(slope)
            .into_iter()
            .min_by_key(powers)
            .ok_or_else(|| TaylorError::NoUnknown(equation.unknown().to_owned()))?;
        let divisor = slope.scale(&first.signum())?;
        let rate = match slope.to_rational() {
            Some(constant) => ring.number(&constant.recip())?,
            None => ring.symbol(&reciprocal)?.scale(&first.signum())?,
        };
        Ok(Self { equation, tape, ring, letters, reciprocal, nodes, divisor, rate })
    }

    /// The derivative of each symbol along the solution, by a parameter or, past those, by the
    /// given angle.
    fn rules(&self, variable: usize) -> Result<Vec<(&str, Series)>, SeriesError> {
        let unknown = self.equation.unknown();
        let mut rules = match self.equation.parameters().get(variable) {
            Some(name) => {
                let pull = self.nodes[self.tape.partials[variable]].try_mul(&self.rate)?;
                vec![(name.as_str(), self.ring.integer(1)), (unknown, -pull)]
            }
            None => vec![(unknown, self.rate.clone())],
        };
        // A function's argument holds only letters that stand before it on the tape.
        for (node, name, _) in self.letters.iter().sorted_by_key(|letter| letter.0) {
            if let Op::Apply(_, argument) = self.tape.ops[*node] {
                let inner = self.chain_rule(&self.nodes[argument], &rules)?;
                rules.push((name, self.nodes[self.tape.outer[node]].try_mul(&inner)?));
            }
        }
        let square = self.ring.symbol(&self.reciprocal)?.pow(2)?;
        rules.push((&self.reciprocal, -self.chain_rule(&self.divisor, &rules)?.try_mul(&square)?));
        Ok(rules)
    }

    fn chain_rule(&self, of: &Series, rules: &[(&str, Series)]) -> Result<Series, SeriesError> {
        let parts = rules.iter().map(|(symbol, rule)| of.derivative(symbol)?.try_mul(rule));
        self.ring.sum(&parts.collect::<Result<Vec<_>, _>>()?)
    }

    fn differentiate(&self, orders: &[u32], context: &Context) -> Result<Series, TaylorError> {
        let rules = |(variable, &order)| if order > 0 { self.rules(variable) } else { Ok(vec![]) };
        let rules: Vec<_> = orders.iter().enumerate().map(rules).try_collect()?;
        // The variables take turns, so that the first steps foretell the size of the last.
        let turns = orders.iter().enumerate().flat_map(|(variable, &order)| {
            (0..order)
                .map(move |step| (BigRational::new((2 * step + 1).into(), order.into()), variable))
        });
        let turns = turns.sorted().collect_vec();
        let widest = rules.iter().map(|rules| rules.iter().map(|rule| rule.1.len()).sum()).max();
        let mut result = self.ring.symbol(self.equation.unknown())?;
        let mut sizes = vec![1];
        for (_, variable) in &turns {
            forecast(&sizes, turns.len(), widest.unwrap_or(0), context)?;
            result = self.chain_rule(&result, &rules[*variable])?;
            sizes.push(result.len().max(1));
            context.report("derivative", sizes.len() as u64 - 1, turns.len() as u64);
        }
        Ok(result)
    }
}

/// Fails if the number of terms, which grows like a power of the order, is headed past a limit.
/// `sizes` has it for each order so far, and `spread` is the number of terms in the rules.
fn forecast(
    sizes: &[usize],
    order: usize,
    spread: usize,
    context: &Context,
) -> Result<(), LimitError> {
    /// The work for one product of two terms.
    const PRODUCT: f64 = 150.0;
    /// A term with its letters takes the memory of this many terms of a series.
    const WEIGHT: f64 = 4.0;
    let done = sizes.len() - 1;
    let (mut terms, mut exponent) = (sizes[done] as f64, 0.0);
    // The first steps cost nothing and foretell little.
    if terms * spread as f64 > 5e5 && done >= 2 {
        let half = done / 2;
        exponent = ((terms / sizes[half] as f64).libm_ln() / (done as f64 / half as f64).libm_ln())
            .max(0.0);
        terms *= (order as f64 / done as f64).libm_powf(exponent);
    }
    let work = PRODUCT * terms * spread as f64 * (order as f64 / (exponent + 1.0)).max(1.0);
    let limits = context.limits();
    let remedy = "lower --by, use `taylor` for the value at a point, or raise --max-terms";
    LimitError::check(
        "the estimated number of terms",
        (WEIGHT * terms) as u64,
        limits.terms,
        remedy,
    )?;
    let remedy = "lower --by, use `taylor` for the value at a point, or raise --max-work";
    LimitError::check("the estimated work", work as u64, limits.work, remedy)
}

/// A letter for each function and irrational constant among the `needed` nodes, sorted by name.
fn letters(
    tape: &Tape,
    needed: &[bool],
    taken: &mut Vec<String>,
) -> Result<Vec<(Node, String, Expr)>, TaylorError> {
    const MOST_LETTERS: u64 = 200;
    let mut letters = Vec::new();
    for (node, op) in tape.ops.iter().enumerate().filter(|&(node, _)| needed[node]) {
        let (stem, meaning) = match op {
            Op::Constant(index) => match tape.constants[*index].to_rational() {
                Ok(Some(_)) => continue,
                Ok(None) => ("K", &tape.constants[*index]),
                Err(error) => return Err(SeriesError::from(error).into()),
            },
            Op::Apply(map, _) => (stem(map), &tape.sources[&node]),
            _ => continue,
        };
        taken.push(unused(stem, taken));
        letters.push((node, taken[taken.len() - 1].clone(), meaning.clone()));
        let remedy = "use `taylor` for the value at a point";
        LimitError::check("the number of functions", letters.len() as u64, MOST_LETTERS, remedy)?;
    }
    letters.sort_by_key(|(_, name, _)| (name.chars().next(), name.len(), name.clone()));
    Ok(letters)
}

fn stem(map: &Map) -> &'static str {
    match map {
        Map::Call(Function::Sin | Function::Sinh) => "S",
        Map::Call(Function::Cos | Function::Cosh) => "C",
        Map::Call(Function::Exp) => "X",
        Map::Call(Function::Log) => "L",
        Map::Call(Function::Cbrt) | Map::Root(_) => "R",
        Map::Call(_) => "A",
        Map::Reciprocal => "W",
    }
}
