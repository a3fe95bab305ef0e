//! The two steps of a symbolic expansion: finding the base point, and running the recursion there.

use itertools::{Itertools, chain};

use super::point::Point;
use super::quotient::{Entry, Quotient, checked};
use crate::Context;
use crate::equation::{Assignments, Equation, Expr};
use crate::limits::LimitError;
use crate::math::calculus::monomials::{self, Monomials};
use crate::math::calculus::recursion::{self, Coefficient};
use crate::math::calculus::tape::Tape;
use crate::number::{Libm, bits, integer};
use crate::taylor::TaylorError;
use crate::taylor::base::Base;

/// Work that takes a small part of a second.
const QUICK_WORK: f64 = 3e8;
/// The work for a product of two short coefficients.
const OVERHEAD: f64 = 5_000.0;
/// The work for a pair of words of two long ones. Half of them are often zero, and most are shorter
/// than the longest.
const WORD_PAIR: f64 = 0.02;

/// The powers of the offsets that are not symbolic, and their coefficient.
type Term = (Vec<u32>, Quotient);

pub(super) struct Job<'a> {
    pub equation: &'a Equation,
    pub at: &'a Assignments<Expr>,
    pub tape: &'a Tape,
    /// The parameters that have no value.
    pub symbolic: &'a [&'a str],
    /// The base point as it was typed, for messages.
    pub place: &'a str,
    pub context: &'a Context,
}

impl<'a> Job<'a> {
    /// The base point, and the unknown there.
    pub fn base_point(&self) -> Result<(Point<'a>, Expr), TaylorError> {
        let (given, unknown) = (self.equation.given(), self.equation.unknown());
        let (point, root) = match (self.at.get(unknown), self.at.get(given)) {
            (Some(root), None) => (self.point_at(root)?, root.clone()),
            (None, Some(angle)) => self.fixed_root(angle)?,
            _ => {
                return Err(TaylorError::OneAngle { given: given.into(), unknown: unknown.into() });
            }
        };
        if point.vanishes(&point.nodes[self.tape.slope()]) {
            let slope = format!("d{given}/d{unknown}");
            return Err(TaylorError::Singular { at: self.place.to_owned(), slope });
        }
        Ok((point, root))
    }

    fn point_at(&self, root: &Expr) -> Result<Point<'a>, TaylorError> {
        let value =
            |name: &String| self.at.get(name).cloned().unwrap_or_else(|| Expr::symbol(name));
        let variables = chain(self.equation.parameters().iter().map(value), [root.clone()]);
        Point::new(self.tape, &variables.collect_vec(), self.symbolic, self.place, self.context)
    }

    /// The root at `angle` that is the same for every value of the symbolic parameters. It is
    /// looked for where they are 0, at the angle itself, and at 0.
    fn fixed_root(&self, angle: &Expr) -> Result<(Point<'a>, Expr), TaylorError> {
        let (zero, mut at) = (Expr::number(integer(0)), self.at.clone());
        self.symbolic.iter().for_each(|name| at.set(name, zero.clone()));
        let base = Base::new(self.equation, self.tape, &at, None).ok();
        let unperturbed = base.and_then(|base| base.exactly().center.last()?.to_expr());
        let mut failures = Vec::new();
        for root in chain(unperturbed, [angle.clone(), zero]) {
            match self.point_at(&root) {
                Ok(mut point) => {
                    let less = point.constant(angle)?.scaled(&integer(-1))?;
                    if point.vanishes(&point.nodes[self.tape.value].plus(&[less])?) {
                        return Ok((point, root));
                    }
                }
                Err(TaylorError::Undefined(_)) => {}
                Err(error) => failures.push(error),
            }
        }
        let (parameters, unknown) = (self.symbolic.join(", "), self.equation.unknown().to_owned());
        Err(failures.pop().unwrap_or(TaylorError::MovingRoot {
            at: self.place.to_owned(),
            parameters,
            unknown,
        }))
    }

    /// The terms up to `degree`. Lower degrees are run first, to foretell the size of the last.
    pub fn terms(&self, point: &Point, degree: usize) -> Result<Vec<Term>, TaylorError> {
        let halves = std::iter::successors(Some(degree), |&n| (n > 3).then(|| n.div_ceil(2)));
        let (mut terms, mut sizes) = (Vec::new(), Vec::new());
        for trial in halves.collect_vec().into_iter().rev() {
            // The first runs cost nothing and foretell little.
            if self.cost(&sizes, trial).1 > QUICK_WORK || trial == degree {
                self.check_cost(&sizes, degree)?;
            }
            terms = self.run(point, trial)?;
            sizes.push(Size::of(&terms, trial));
        }
        Ok(terms)
    }

    fn run(&self, point: &Point, degree: usize) -> Result<Vec<Term>, TaylorError> {
        let is_varied = |name: &String| !self.symbolic.contains(&name.as_str());
        let varied = chain(self.equation.parameters().iter().map(is_varied), [true]).collect_vec();
        let units = varied.iter().map(|&is_varied| Entry::integer(is_varied.into())).collect_vec();
        let nodes = point.nodes.iter().cloned().map(Entry::Quotient).collect_vec();
        let monomials = Monomials::new(varied.len(), degree);
        let report = |n: usize| self.context.report("Taylor coefficients", n as u64, degree as u64);
        let found = recursion::expand(self.tape, &monomials, &nodes, &units, &report);
        let (places, found): (Vec<_>, _) =
            found.into_iter().enumerate().filter(|(_, x)| !x.is_zero()).unzip();
        let powers = |monomial| {
            let all = monomials.exponents(monomial).zip(&varied);
            all.filter_map(|(power, is_varied)| is_varied.then_some(power)).collect()
        };
        Ok(places.into_iter().map(powers).zip(checked(found, &point.nodes[0])?).collect())
    }

    fn check_cost(&self, sizes: &[Size], degree: usize) -> Result<(), LimitError> {
        let ((terms, work), limits) = (self.cost(sizes, degree), self.context.limits());
        let remedy = "lower --degree, give more parameters a value, or raise --max-terms";
        LimitError::check("the estimated number of terms", terms as u64, limits.terms, remedy)?;
        let remedy = "lower --degree, give more parameters a value, or raise --max-work";
        LimitError::check("the estimated work", work as u64, limits.work, remedy)
    }

    /// The terms and the work to `degree`. A coefficient's length grows like a power of the degree,
    /// which the last two `sizes` show, and the length of its numbers in proportion.
    fn cost(&self, sizes: &[Size], degree: usize) -> (f64, f64) {
        let (terms, bits) = match sizes {
            [.., before, last] => {
                let growth = (last.terms / before.terms).libm_ln()
                    / (last.degree as f64 / before.degree as f64).libm_ln();
                let scale = degree as f64 / last.degree as f64;
                (last.terms * scale.libm_powf(growth.max(0.0)), last.bits * scale)
            }
            [last] => (last.terms, last.bits),
            [] => (1.0, 1.0),
        };
        let all = self.tape.parameters() + 1;
        let (varied, words) = (all - self.symbolic.len(), 1.0 + bits / 64.0);
        let (slots, products) =
            (monomials::count(all, degree), monomials::count(2 * varied, degree));
        let work = slots + products * (OVERHEAD + WORD_PAIR * (terms * words).libm_powi(2));
        (
            slots + monomials::count(varied, degree) * terms * words,
            self.tape.ops.len() as f64 * work,
        )
    }
}

/// The most terms and bits that a coefficient has, up to a degree.
struct Size {
    degree: usize,
    terms: f64,
    bits: f64,
}

impl Size {
    fn of(terms: &[Term], degree: usize) -> Self {
        let tops = || terms.iter().map(|(_, coefficient)| &coefficient.top);
        let bits = tops().flat_map(|top| top.terms()).map(|term| bits(&term.coefficient()));
        let longest = tops().map(|top| top.len()).max().unwrap_or(1);
        Self { degree, terms: longest as f64, bits: bits.max().unwrap_or(1) as f64 }
    }
}
