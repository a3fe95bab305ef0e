//! Tommasini's recursion at one base point.
//!
//! The solution of `M = f(p, E)` obeys `∂E/∂M = 1/f_E` and `∂E/∂p = -f_p/f_E`, and every function
//! inside `f` obeys `dg(a) = g′(a) da` (his equations 7 to 10). Written for power series in the
//! offsets from the base point, these give the terms of degree `n` from the lower ones:
//!
//! ```text
//! n E_n = [(δM - Σ δp f_p) / f_E]_n          n g(a)_n = Σ j a_j g′(a)_(n-j)
//! ```
//!
//! So the base point goes in first, and no closed form is ever written out.

use super::monomials::{self, Monomials};
use super::tape::{Op, Tape};

/// The arithmetic of the recursion, in which nearly all work is sums of products.
pub(crate) trait Coefficient: Clone {
    type Sum: Default;

    fn integer(value: i32) -> Self;
    fn is_zero(&self) -> bool;
    fn reciprocal(&self) -> Self;
    fn add_product(sum: &mut Self::Sum, a: &Self, b: &Self);
    fn total(sum: Self::Sum) -> Self;

    fn product(&self, other: &Self) -> Self {
        let mut sum = Self::Sum::default();
        Self::add_product(&mut sum, self, other);
        Self::total(sum)
    }
}

impl Coefficient for f64 {
    type Sum = Self;

    fn integer(value: i32) -> Self {
        value.into()
    }

    fn is_zero(&self) -> bool {
        *self == 0.0
    }

    fn reciprocal(&self) -> Self {
        self.recip()
    }

    fn add_product(sum: &mut Self, a: &Self, b: &Self) {
        *sum += a * b;
    }

    fn total(sum: Self) -> Self {
        sum
    }
}

/// The terms of one degree that are not zero, each with the number of its monomial.
type Part<T> = Vec<(usize, T)>;

/// The part of degree `degree` that is the sum of the products of these pairs of parts.
fn sum_of_products<'a, T: Coefficient + 'a>(
    monomials: &Monomials,
    degree: usize,
    pairs: impl IntoIterator<Item = (&'a Part<T>, &'a Part<T>)>,
) -> Part<T> {
    let range = monomials.of_degree(degree);
    let mut sums = Vec::new();
    for (left, right) in pairs.into_iter().filter(|(a, b)| !a.is_empty() && !b.is_empty()) {
        sums.resize_with(range.len(), T::Sum::default);
        let excess = monomials.excess(left[0].0, right[0].0);
        for (i, a) in left {
            // Nearly all of a spline's plan is spent here.
            if let Some(first) = excess.map(|excess| (i + excess).wrapping_sub(range.start)) {
                for (j, b) in right {
                    T::add_product(&mut sums[first.wrapping_add(*j)], a, b);
                }
                continue;
            }
            for (j, b) in right {
                T::add_product(&mut sums[monomials.product(*i, *j) - range.start], a, b);
            }
        }
    }
    let mut part = Vec::with_capacity(sums.len());
    part.extend(range.zip(sums.into_iter().map(T::total)).filter(|(_, value)| !value.is_zero()));
    part
}

fn scaled<T: Coefficient>(part: &Part<T>, factor: &T) -> Part<T> {
    part.iter().map(|(monomial, value)| (*monomial, value.product(factor))).collect()
}

/// The coefficient of each monomial in the unknown, with 0 for the constant term.
///
/// `base` has the value of each node at the base point. The variables are the offsets of the
/// parameters and of the given angle, each measured in its entry of `units`. `finished` hears of
/// each degree.
pub(crate) fn expand<T: Coefficient>(
    tape: &Tape,
    monomials: &Monomials,
    base: &[T],
    units: &[T],
    finished: &dyn Fn(usize),
) -> Vec<T> {
    let term = |monomial, value: T| if value.is_zero() { vec![] } else { vec![(monomial, value)] };
    let (one, minus_one) = (term(0, T::integer(1)), term(0, T::integer(-1)));
    let offsets: Vec<Part<T>> =
        units.iter().enumerate().map(|(i, u)| term(Monomials::linear(i), u.clone())).collect();
    let (given, parameters) = (tape.parameters(), 0..tape.parameters());
    let needed = tape.needed(&tape.partials, true);
    let factor = base[tape.slope()].reciprocal().product(&T::integer(-1));

    // Each of these is indexed by degree last. A rate is a part times its degree.
    let mut nodes: Vec<Vec<Part<T>>> = base.iter().map(|x| vec![term(0, x.clone())]).collect();
    nodes.iter_mut().for_each(|parts| parts.reserve(monomials.degree()));
    let mut argument_rates: Vec<Vec<Part<T>>> = vec![Vec::new(); base.len()];
    let mut rates: Vec<Part<T>> = vec![Vec::new()];
    let mut coefficients = vec![T::integer(0); monomials.len()];

    for n in 1..=monomials.degree() {
        let degree = T::integer(n as i32);
        let over_degree = degree.reciprocal();
        let pairs = (parameters.clone().map(|p| (&offsets[p], &nodes[tape.partials[p]][n - 1])))
            .chain((n == 1).then_some((&offsets[given], &minus_one)))
            .chain((1..n).map(|j| (&nodes[tape.slope()][j], &rates[n - j])));
        rates.push(scaled(&sum_of_products(monomials, n, pairs), &factor));
        let unknown = scaled(&rates[n], &over_degree);
        for (monomial, value) in &unknown {
            coefficients[*monomial] = value.clone();
        }
        // Nothing reads the nodes' terms of the highest degree.
        let wanted = |&(node, _): &(usize, &Op)| needed[node] && n < monomials.degree();
        for (node, op) in tape.ops.iter().enumerate().filter(wanted) {
            let part = match *op {
                Op::Variable(variable) if variable == given => unknown.clone(),
                Op::Variable(variable) if n == 1 => offsets[variable].clone(),
                Op::Constant(_) | Op::Variable(_) => Vec::new(),
                Op::Negation(a) => sum_of_products(monomials, n, [(&nodes[a][n], &minus_one)]),
                Op::Sum(a, b) if nodes[a][n].is_empty() => nodes[b][n].clone(),
                Op::Sum(a, b) => {
                    sum_of_products(monomials, n, [a, b].map(|x| (&nodes[x][n], &one)))
                }
                Op::Product(a, b) => {
                    sum_of_products(monomials, n, nodes[a].iter().zip(nodes[b].iter().rev()))
                }
                Op::Apply(_, a) => {
                    argument_rates[node].push(scaled(&nodes[a][n], &degree));
                    let outer = nodes[tape.outer[&node]][..n].iter().rev();
                    let rate =
                        sum_of_products(monomials, n, argument_rates[node].iter().zip(outer));
                    scaled(&rate, &over_degree)
                }
            };
            nodes[node].push(part);
        }
        finished(n);
    }
    coefficients
}

/// Estimates of what [`expand`] takes.
pub(crate) struct Cost {
    /// Coefficients held at once.
    pub terms: f64,
    /// Products of two coefficients.
    pub products: f64,
}

pub(crate) fn cost(tape: &Tape, degree: usize) -> Cost {
    let variables = tape.parameters() + 1;
    let all_pairs = monomials::count(2 * variables, degree);
    let mut cost = Cost { terms: 3.0 * monomials::count(variables, degree), products: all_pairs };
    // The offsets that each node depends on, as a set of bits, and its degree in them.
    let mut shapes: Vec<(u128, usize)> = Vec::new();
    let size = |(offsets, top): (u128, usize)| monomials::count(offsets.count_ones() as usize, top);
    for (op, needed) in tape.ops.iter().zip(tape.needed(&tape.partials, true)) {
        let (shape, pairs) = match *op {
            Op::Constant(_) => ((0, 0), 0.0),
            Op::Variable(variable) if variable + 1 < variables => ((1 << variable, 1), 0.0),
            Op::Variable(_) => (((1 << variables) - 1, degree), 0.0),
            Op::Negation(a) => (shapes[a], 0.0),
            Op::Sum(a, b) => ((shapes[a].0 | shapes[b].0, shapes[a].1.max(shapes[b].1)), 0.0),
            Op::Product(a, b) => (
                (shapes[a].0 | shapes[b].0, degree.min(shapes[a].1 + shapes[b].1)),
                size(shapes[a]) * size(shapes[b]),
            ),
            Op::Apply(_, a) => {
                ((shapes[a].0, degree), size(shapes[a]) * size((shapes[a].0, degree)))
            }
        };
        shapes.push(shape);
        if needed {
            // Bringing a sum to lowest terms takes about as long as this many products.
            const REDUCTION: f64 = 10.0;
            cost.terms += size(shape);
            cost.products += pairs.min(all_pairs) + REDUCTION * size(shape);
        }
    }
    cost
}
