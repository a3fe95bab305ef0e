//! What a spline is asked to do, checked, and with its equation reduced to one parameter.

use std::cell::Cell;
use std::f64::consts::TAU;

use itertools::Itertools;

use super::failure::Place;
use super::symmetry::{self, Growth};
use crate::base::suggest::excerpt;
use crate::limits::LimitError;
use crate::math::calculus::replay::Replay;
use crate::math::calculus::tape::Tape;
use crate::math::calculus::{monomials, recursion};
use crate::number::{Float, Interval, exact};
use crate::taylor::TaylorError;
use crate::{Context, Equation, Expr};

/// The highest degree that is chosen unasked.
pub(super) const USUAL_DEGREE: usize = 10;
/// The highest degree that may be asked for.
const HIGHEST_DEGREE: u64 = 16;
/// Under a looser tolerance, patches would outgrow the convergence of their series.
const LOOSEST: f64 = 1e-2;
/// The work of a typical spline, in units of the products in one patch's series.
const TYPICAL_EFFORT: f64 = 1e5;
/// The work of all trials for advice: about that of two thousand patches of Kepler's equation.
pub(super) const ALL_TRIALS: f64 = 4e8;
/// The most bytes of source that a constant takes.
pub(super) const CONSTANT_BYTES: u64 = 24;

#[derive(Clone)]
pub(crate) struct Demand<'a> {
    pub equation: &'a Equation,
    /// The range of the given angle, then each parameter's, as they were typed. One that was not
    /// stated is infinite.
    pub ranges: Vec<Interval>,
    /// The range of the unknown.
    pub branch: Option<Interval>,
    pub tolerance: f64,
    pub degree: Option<u32>,
    pub float: Float,
}

/// The unknown as a function of the given angle and of the table's parameter, if it has one.
pub(super) struct Surface<'a> {
    pub demand: Demand<'a>,
    pub context: &'a Context,
    /// The equation with every other parameter at its one value.
    pub tape: Tape,
    plain: Replay<f64>,
    /// The place of the table's parameter among the demand's ranges.
    pub input: Option<usize>,
    /// That parameter's range.
    pub across: Interval,
    /// The given angle's range, which is infinite only if the equation is periodic.
    pub along: Interval,
    pub growth: Growth,
}

impl<'a> Surface<'a> {
    pub fn new(demand: Demand<'a>, context: &'a Context) -> Result<Self, TaylorError> {
        let Demand { equation, float, .. } = demand;
        let narrow =
            |range: &Interval| Interval::new(float.narrow(range.low), float.narrow(range.high));
        let ranges = demand.ranges.iter().map(narrow).collect_vec();
        let name = |input: usize| equation.parameters()[input - 1].clone();
        let free = (1..ranges.len()).filter(|&i| ranges[i].low < ranges[i].high).collect_vec();
        if free.len() > 1 {
            return Err(TaylorError::SplineParameters(excerpt(
                &free.into_iter().map(name).join(", "),
            )));
        }
        let degree = demand.degree.map_or(0, u64::from);
        LimitError::check("the degree of a spline", degree, HIGHEST_DEGREE, "lower --degree")?;

        let input = free.first().copied();
        let value = |symbol: &str| {
            let place = 1 + equation.parameters().iter().position(|own| own == symbol)?;
            (Some(place) != input).then(|| Expr::number(exact(ranges[place].low)))
        };
        let tape = Tape::of(&equation.right_side().substitute(&value), input.map(name).as_slice());
        let work = recursion::cost(&tape, USUAL_DEGREE + 2).products * TYPICAL_EFFORT;
        let remedy = "shorten the equation, or raise --max-work";
        LimitError::check("the estimated work", work as u64, context.limits().work, remedy)?;

        if let Some(input) = input.filter(|&input| ranges[input] == Interval::WHOLE) {
            return Err(TaylorError::MissingRange(name(input)));
        }
        let growth = symmetry::growth(&tape);
        let along = match (ranges[0], growth) {
            // An orbit whose period depends on its parameters has a natural range, if not a full one.
            (Interval::WHOLE, Growth::Even) => Interval::within(float.narrow(TAU)),
            (Interval::WHOLE, Growth::Uneven) => {
                return Err(TaylorError::MissingRange(equation.given().to_owned()));
            }
            (range, _) => range,
        };
        Ok(Self {
            across: input.map_or(Interval::ZERO, |input| ranges[input]),
            demand: Demand { tolerance: demand.tolerance.min(LOOSEST), ..demand },
            plain: tape.replay(&0.0),
            growth,
            context,
            tape,
            input,
            along,
        })
    }

    /// The parameter, if there is one, and the given angle.
    pub fn variables(&self) -> usize {
        self.tape.parameters() + 1
    }

    pub fn each_variable<T>(&self, parameter: T, angle: T) -> Vec<T> {
        if self.variables() == 2 { vec![parameter, angle] } else { vec![angle] }
    }

    /// All of the equation's parameters, with the table's at `value`.
    pub fn parameters(&self, value: f64) -> Vec<f64> {
        let ranges = self.demand.ranges.iter().enumerate().skip(1);
        ranges
            .map(
                |(i, range)| {
                    if Some(i) == self.input { value } else { self.demand.float.narrow(range.low) }
                },
            )
            .collect()
    }

    /// The constants that the limit on the source has room for.
    pub fn room(&self) -> usize {
        (self.context.limits().source_bytes / CONSTANT_BYTES) as usize
    }

    /// The constants that a patch takes, its share of the searches included.
    pub fn row_length(&self, degree: usize) -> usize {
        monomials::count(self.variables(), degree) as usize * 9 / 8 + 3
    }

    /// The angle of the domain that `given` stands for in a table, which may be odd or periodic.
    pub fn inside(&self, given: f64) -> Option<f64> {
        let shifted = |x: f64| x + TAU * ((self.along.low - x) / TAU).ceil();
        let copies = (self.growth == Growth::Turn).then(|| [shifted(given), shifted(-given)]);
        [given, -given]
            .into_iter()
            .chain(copies.into_iter().flatten())
            .find(|&x| self.along.contains(x))
    }

    pub fn slope(&self, parameter: f64, unknown: f64) -> f64 {
        self.nodes(parameter, unknown)[self.tape.slope()]
    }

    /// The value of each node of the tape.
    pub fn nodes(&self, parameter: f64, unknown: f64) -> Vec<f64> {
        self.plain.run(&[parameter][..self.tape.parameters()], &unknown)
    }

    /// The root that Newton's method reaches from `near`, which is the root of a neighbour.
    pub fn root(&self, parameter: f64, given: f64, mut near: f64) -> Option<f64> {
        const MOST_STEPS: usize = 30;
        let mut last = f64::INFINITY;
        for _ in 0..MOST_STEPS {
            let nodes = self.nodes(parameter, near);
            let step = (nodes[self.tape.value] - given) / nodes[self.tape.slope()];
            near -= step;
            // The steps stop shrinking when rounding is all that is left.
            let is_rounding = step.abs() >= 0.5 * last && step.abs() < Self::blur(near);
            if is_rounding || step.abs() <= 1e-12 * near.abs() {
                return near.is_finite().then_some(near);
            }
            last = step.abs();
        }
        None
    }

    /// What `root`, which is at `from`, becomes on the way `to` another place.
    pub fn follow(&self, from: Place, root: f64, to: Place) -> Option<f64> {
        const STEPS: u32 = 256;
        (1..=STEPS).try_fold(root, |near, step| {
            let between = |a: f64, b: f64| a + (b - a) * f64::from(step) / f64::from(STEPS);
            self.root(between(from.parameter, to.parameter), between(from.given, to.given), near)
        })
    }

    /// How far from the truth a result of [`root`](Self::root) may be.
    pub fn blur(root: f64) -> f64 {
        1e-8 * root.abs().max(1e-6)
    }

    /// Whether the slope at `root` is a tiny part of what it is a little way off.
    pub fn is_flat(&self, parameter: f64, root: f64) -> bool {
        let slope = |x: f64| self.slope(parameter, x).abs();
        let way = 0.1 * root.abs().clamp(1.0, 10.0);
        slope(root) < 0.05 * slope(root - way).max(slope(root + way))
    }

    /// The work of estimating one patch of this degree, in the unit of [`Effort`].
    pub fn estimate_work(&self, degree: usize) -> f64 {
        recursion::cost(&self.tape, degree + 2).products + 400.0 * self.tape.ops.len() as f64
    }

    /// The work of proving one. Much of it is functions in high precision, whatever the degree.
    pub fn proof_work(&self, degree: usize) -> f64 {
        6.0 * self.estimate_work(degree) + 4e4 * self.tape.functions() as f64
    }

    /// The patches that all trials for advice can prove.
    pub fn trial_patches(&self) -> f64 {
        ALL_TRIALS / self.proof_work(USUAL_DEGREE)
    }
}

/// The work that is left, in products of the recursion. It stands in for time, so that a request
/// has the same outcome on every machine.
pub(super) struct Effort(Cell<f64>);

impl Effort {
    pub fn new(work: f64) -> Self {
        Self(work.into())
    }

    pub fn unlimited() -> Self {
        Self::new(f64::INFINITY)
    }

    /// Whether the work is for advice, which needs no advice of its own.
    pub fn is_trial(&self) -> bool {
        self.left().is_finite()
    }

    pub fn left(&self) -> f64 {
        self.0.get()
    }

    pub fn spend(&self, work: f64) {
        self.0.set(self.left() - work);
    }
}
