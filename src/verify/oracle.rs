//! The true values of an evaluator's outputs, by a route that shares no code with it.

use std::iter::successors;

use itertools::Itertools;

use crate::compiler::ir::Signature;
use crate::equation::{Equation, Expr};
use crate::number::{Ball, Interval, Libm, Real};
use crate::series::{Numeric, Series};
use crate::solve::{Reference, SolveError};

/// A formula that cancels is evaluated with more bits, up to so many, until this many are right or
/// its error is far below the least double.
const MOST_BITS: usize = 1 << 13;
const RIGHT_BITS: u32 = 72;
const NEGLIGIBLE_EXPONENT: f64 = -1100.0;

pub(crate) trait Oracle: Send + Sync {
    /// One value for each output, at inputs that are taken as exact.
    fn values(&self, point: &[f64]) -> Result<Vec<Real>, SolveError>;
}

/// `point` with enough bits that a periodic function of its largest number keeps a reference's.
fn precise(point: &[f64]) -> Vec<Real> {
    let largest = point.iter().fold(1.0, |largest, input| input.abs().max(largest));
    let bits = Reference::BITS + largest.libm_log2() as usize;
    point.iter().map(|&input| Real::from_f64(input, bits)).collect()
}

/// For each point, a range of the unknown that holds the root and no other.
pub(crate) type Branch = Box<dyn Fn(&[f64]) -> Interval + Send + Sync>;

/// Functions of an equation's root. The inputs are the given angle, then the parameters.
pub(crate) struct Roots {
    pub equation: Equation,
    /// Each in the unknown and the parameters.
    pub functions: Vec<Expr>,
    /// Which root is meant, where the equation may have several.
    pub branch: Option<Branch>,
}

impl Roots {
    /// The root itself.
    pub fn of(equation: &Equation, branch: Option<Branch>) -> Self {
        Self {
            functions: vec![Expr::symbol(equation.unknown())],
            equation: equation.clone(),
            branch,
        }
    }
}

impl Oracle for Roots {
    fn values(&self, point: &[f64]) -> Result<Vec<Real>, SolveError> {
        let mut reference = Reference::new(&self.equation);
        if let Some(Interval { low, high }) = self.branch.as_ref().map(|branch| branch(point)) {
            reference = reference.within(low.next_down()..=high.next_up())?;
        }
        let inputs = precise(point);
        let is_root = |function: &Expr| function.as_symbol() == Some(self.equation.unknown());
        let root = if self.functions.iter().all(is_root) {
            reference.root(point[0], &point[1..])?
        } else {
            reference.root_to(&inputs[0], &inputs[1..], inputs[0].precision())?
        };
        let value = |function| {
            let value = self.equation.evaluate(function, &root, &inputs[1..]);
            if value.to_f64().abs() > f64::EPSILON || is_root(function) {
                return value;
            }
            let parameters = inputs[1..].iter().cloned().map(Ball::exact).collect_vec();
            self.equation.evaluate(function, &Ball::exact(root.clone()), &parameters).sure_middle()
        };
        Ok(self.functions.iter().map(value).collect_vec())
    }
}

/// What one output is, in the symbols of the inputs.
pub(crate) enum Formula {
    Closed(Expr),
    /// A series, and the same with its coefficients to a reference's bits.
    Series(Box<Series>, Numeric<Ball>),
}

impl Formula {
    pub fn of_series(series: &Series) -> Self {
        Self::Series(series.clone().into(), series.numeric(&Ball::from_f64(0.0, Reference::BITS)))
    }
}

/// Explicit functions of the inputs.
pub(crate) struct Formulas {
    pub signature: Signature,
    pub formulas: Vec<Formula>,
}

impl Formulas {
    /// The value with `extra` bits more than a reference has.
    fn value(&self, formula: &Formula, point: &[Real], extra: usize) -> Ball {
        let bits = point.first().map_or(Reference::BITS, Real::precision) + extra;
        let zero = Ball::from_f64(0.0, bits);
        let input = |name: &str| match self.signature.place_of(name) {
            Some(place) => Ball::exact(point[place].with_precision(bits)),
            None => zero.clone(),
        };
        match formula {
            Formula::Closed(expr) => expr.evaluate(&zero, &input),
            Formula::Series(series, usual) => {
                let [parameters, angles] = [series.ring().parameters(), series.ring().angles()]
                    .map(|names| names.iter().map(|name| input(name)).collect_vec());
                let finer = (extra > 0).then(|| series.numeric(&zero));
                finer.as_ref().unwrap_or(usual).fix(&parameters).at(&angles)
            }
        }
    }
}

impl Oracle for Formulas {
    fn values(&self, point: &[f64]) -> Result<Vec<Real>, SolveError> {
        let inputs = precise(point);
        let is_known = |value: &Ball| {
            value.has_bits(RIGHT_BITS)
                || value.radius() < NEGLIGIBLE_EXPONENT
                || value.middle().is_nan()
        };
        let value = |formula: &Formula| {
            let extras = successors(Some(0), |extra| Some(4 * extra + 128));
            let values = extras.take_while(|&extra| extra <= MOST_BITS);
            let last = values
                .map(|extra| self.value(formula, &inputs, extra))
                .take_while_inclusive(|value| !is_known(value))
                .last();
            last.as_ref().map(Ball::sure_middle)
        };
        Ok(self.formulas.iter().filter_map(value).collect())
    }
}
