//! The true values of an evaluator's outputs, by a route that shares no code with it.

use itertools::Itertools;

use crate::equation::{Equation, Expr};
use crate::number::{Interval, Real};
use crate::program::Signature;
use crate::series::{Numeric, Series};
use crate::solve::{Reference, SolveError};

pub(crate) trait Oracle: Send + Sync {
    /// One value for each output, at inputs that are taken as exact.
    fn values(&self, point: &[f64]) -> Result<Vec<Real>, SolveError>;
}

/// `point` with enough bits that a periodic function of its largest number keeps a reference's.
fn precise(point: &[f64]) -> Vec<Real> {
    let largest = point.iter().fold(1.0, |largest, input| input.abs().max(largest));
    let bits = Reference::BITS + largest.log2() as usize;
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
        let value = |function| self.equation.evaluate(function, &root, &inputs[1..]);
        Ok(self.functions.iter().map(value).collect_vec())
    }
}

/// What one output is, in the symbols of the inputs.
pub(crate) enum Formula {
    Closed(Expr),
    /// A series, with the symbols of its ring: the parameters, and the angles.
    Series(Numeric<Real>, [Vec<String>; 2]),
}

impl Formula {
    pub fn of_series(series: &Series) -> Self {
        let symbols = [series.ring().parameters(), series.ring().angles()].map(<[_]>::to_vec);
        Self::Series(series.numeric(&Real::from_f64(0.0, Reference::BITS)), symbols)
    }
}

/// Explicit functions of the inputs.
pub(crate) struct Formulas {
    pub signature: Signature,
    pub formulas: Vec<Formula>,
}

impl Oracle for Formulas {
    fn values(&self, point: &[f64]) -> Result<Vec<Real>, SolveError> {
        let inputs = precise(point);
        let zero = Real::from_f64(0.0, inputs.first().map_or(Reference::BITS, Real::precision));
        let input =
            |name: &str| self.signature.place_of(name).map_or(&zero, |i| &inputs[i]).clone();
        let value = |formula: &Formula| match formula {
            Formula::Closed(expr) => expr.evaluate(&zero, &input),
            Formula::Series(series, symbols) => {
                let [parameters, angles] = symbols
                    .each_ref()
                    .map(|names| names.iter().map(|name| input(name)).collect_vec());
                series.fix(&parameters).at(&angles)
            }
        };
        Ok(self.formulas.iter().map(value).collect())
    }
}
