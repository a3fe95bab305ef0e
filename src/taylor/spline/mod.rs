//! A two-dimensional spline of Taylor polynomials that meets a tolerance everywhere.
//!
//! A quick plan from error estimates chooses the degree and refuses a table that would be too
//! large. The same plan is then made again with each patch proven, and shrunk where it must be.

mod layout;
mod locator;
mod patch;
mod refusal;
mod symmetry;

use std::cell::Cell;
use std::f64::consts::PI;

use itertools::Itertools;

use self::layout::{Layout, Planner};
pub(crate) use self::layout::{Side, Strip};
pub(crate) use self::locator::Locator;
use self::patch::Builder;
pub(crate) use self::patch::Patch;
use super::TaylorError;
use crate::analysis::monomials::{self, Monomials};
use crate::analysis::recursion;
use crate::analysis::tape::{Runner, Tape};
use crate::limits::LimitError;
use crate::number::{Float, Interval};
use crate::solve::Reference;
use crate::suggest::excerpt;
use crate::{Context, Equation};

/// The highest degree that is chosen unasked, and the highest that may be asked for.
const DEGREES: (usize, u64) = (10, 16);
/// A lower degree is faster for as long as its table stays in the second-level cache.
const CACHED_BYTES: usize = 400_000;
/// A table within the first-level cache is not worth making smaller.
const SMALL_BYTES: usize = 32_000;
/// Under a looser tolerance, patches would outgrow the convergence of their series.
const LOOSEST: f64 = 1e-2;
/// The work of a typical spline, in units of the products in one patch's series.
const TYPICAL_EFFORT: f64 = 1e5;
/// How many proofs may be tried for each patch that was planned.
const PROOFS_PER_PATCH: usize = 5;
/// The most bytes of source that a constant takes.
const CONSTANT_BYTES: u64 = 24;

/// What a spline is asked to do.
#[derive(Clone, Copy)]
pub(crate) struct Demand<'a> {
    pub equation: &'a Equation,
    /// The range of the given angle, then the parameter's. One that was not stated is infinite.
    pub ranges: &'a [Interval],
    pub tolerance: f64,
    pub degree: Option<u32>,
    pub float: Float,
}

pub(crate) struct Spline {
    pub degree: u32,
    /// The powers of the parameter's offset, if there is one, and the angle's, in each term.
    pub powers: Vec<Vec<u32>>,
    /// Whether the table is for the size of the angle, and its sign goes to the result.
    pub odd: bool,
    /// Whether the table is for the angle less the nearest multiple of 2π.
    pub periodic: bool,
    /// The angles for which the error bound holds.
    pub angles: Interval,
    /// The angles that the table covers.
    table: Interval,
    /// By rising parameter.
    pub strips: Vec<Strip<Patch>>,
}

impl Spline {
    pub fn new(demand: Demand, context: &Context) -> Result<Self, TaylorError> {
        let demand = Demand { tolerance: demand.tolerance.min(LOOSEST), ..demand };
        let problem = Problem::new(demand, context)?;
        let room = (context.limits().source_bytes / CONSTANT_BYTES) as usize;
        let (degree, planned) = problem.choose_degree(room)?;

        let builder = Builder::new(&problem, degree, demand.tolerance);
        // Where the proofs keep failing what the plan accepts, ever smaller patches will not help.
        let proofs_left = Cell::new(PROOFS_PER_PATCH * (planned + 100));
        let build = |site| {
            proofs_left.set(proofs_left.get().checked_sub(1)?);
            builder.build(site)
        };
        let total = planned as u64 + 1;
        let report = |done| context.report("spline patches", (done as u64).min(total - 1), total);
        let most = room / problem.row_length(degree);
        let mut layout =
            Planner::new(&problem, degree, demand.tolerance, &build).cover(most, &report);
        context.report("spline patches", total, total);
        if layout.stop.is_some() {
            return Err(problem.refusal(&layout, degree, room));
        }
        if problem.sweep.0 > problem.sweep.1 {
            layout.strips.reverse();
        }
        let monomials = Monomials::new(problem.variables(), degree);
        // Past the reduction's limit an ulp is 2, and the result is off by up to the whole swing.
        let values = layout.strips.iter().map(|strip| {
            let all = strip.patches.iter().map(|patch| patch.values).reduce(Interval::hull);
            all.map_or(
                0.0,
                |all| if problem.odd { 2.0 * all.magnitude() } else { all.high - all.low },
            )
        });
        let (mut angles, limit) = (demand.ranges[0], Self::reduction_limit(demand.float));
        if problem.periodic && values.fold(0.0, f64::max) > 3.0 && angles.least_magnitude() < limit
        {
            angles = Interval::new(angles.low.max(-limit), angles.high.min(limit));
        }
        Ok(Self {
            angles,
            degree: degree as u32,
            powers: (0..monomials.len()).map(|i| monomials.exponents(i).collect()).collect(),
            odd: problem.odd,
            periodic: problem.periodic,
            table: problem.table,
            strips: layout.strips,
        })
    }

    /// The largest angle whose number of turns is found.
    pub fn reduction_limit(float: Float) -> f64 {
        1.5 / float.unit_roundoff()
    }

    pub fn patches(&self) -> impl Iterator<Item = &Patch> {
        self.strips.iter().flat_map(|strip| &strip.patches)
    }

    /// The searches for the strip, and for the patch within a strip.
    pub fn locators(&self, float: Float) -> (Locator, Locator) {
        let room = (self.patches().count() * self.powers.len() / 8).max(16);
        let spans = self.strips.iter().map(|strip| strip.side.span);
        let whole = spans.clone().reduce(Interval::hull).unwrap_or(Interval::ZERO);
        let lows = |strip: &Strip<Patch>| strip.patches.iter().map(|p| p.angle.span.low).collect();
        (
            Locator::new(&[spans.map(|span| span.low).collect()], whole, room, float),
            Locator::new(&self.strips.iter().map(lows).collect_vec(), self.table, room, float),
        )
    }
}

/// A demand with the equation prepared and its symmetries applied.
struct Problem<'a> {
    demand: Demand<'a>,
    context: &'a Context,
    tape: Tape,
    plain: Runner<f64>,
    float: Float,
    odd: bool,
    periodic: bool,
    table: Interval,
    /// The easier end of the parameter's range, the other end, and the first root at the former.
    sweep: (f64, f64, f64),
    /// Why the other end has no single root, if it has none.
    obstacle: Option<String>,
}

impl<'a> Problem<'a> {
    fn new(demand: Demand<'a>, context: &'a Context) -> Result<Self, TaylorError> {
        let Demand { equation, ranges, float, .. } = demand;
        if equation.parameters().len() > 1 {
            return Err(TaylorError::SplineParameters(excerpt(&equation.parameters().join(", "))));
        }
        let degree = demand.degree.map_or(0, u64::from);
        LimitError::check("the degree of a spline", degree, DEGREES.1, "lower --degree")?;
        let tape = Tape::new(equation)?;
        let work = recursion::cost(&tape, DEGREES.0 + 2).products * TYPICAL_EFFORT;
        let remedy = "shorten the equation, or raise --max-work";
        LimitError::check("the estimated work", work as u64, context.limits().work, remedy)?;
        let finite = |range: Interval, name: &str| {
            let range = Interval::new(float.narrow(range.low), float.narrow(range.high));
            let finite = Some(range).filter(|range| range.magnitude() <= float.largest());
            finite.ok_or_else(|| TaylorError::MissingRange(name.to_owned()))
        };
        let across = match equation.parameters().first() {
            Some(name) => finite(ranges[1], name)?,
            None => Interval::ZERO,
        };
        let periodic = ranges[0].magnitude() > PI && symmetry::is_periodic(&tape);
        // A reduced angle may be a few roundings past π.
        let turn = Interval::within(PI * (1.0 + 8.0 * float.unit_roundoff()));
        let along = finite(if periodic { turn } else { ranges[0] }, equation.given())?;
        let odd = along.contains(0.0) && symmetry::is_odd(&tape);
        let table = if odd { along.abs() } else { along };

        let plain = tape.runner(&0.0);
        let reference = Reference::new(equation);
        // The first root at one end of the parameter's range, and the least slope at its corners.
        let probe = |value: f64| {
            let parameters = &[value][..tape.parameters()];
            let [first, last] = [table.low, table.high].map(|given| {
                let root = reference.root(given, parameters);
                let place = refusal::place(equation, value, given);
                root.map(|root| root.to_f64()).map_err(|error| format!("at {place}, {error}"))
            });
            let slope = |root: &f64| plain.run(parameters, root)[tape.slope()].abs();
            let (first, last) = (first?, last?);
            Ok::<_, String>((first, slope(&first).min(slope(&last))))
        };
        let (upward, downward) = ((across.low, across.high), (across.high, across.low));
        let ((start, end), root, obstacle) = match (probe(across.low), probe(across.high)) {
            (Ok(low), Ok(high)) if high.1 > low.1 => (downward, high.0, None),
            (Ok(low), high) => (upward, low.0, high.err()),
            (low, Ok(high)) => (downward, high.0, low.err()),
            (Err(reason), _) => {
                let remedy = "choose a --domain in which the root is unique".to_owned();
                return Err(TaylorError::SplineOutOfReach { reason, remedy });
            }
        };
        let sweep = (start, end, root);
        Ok(Self { demand, context, tape, plain, float, odd, periodic, table, sweep, obstacle })
    }

    /// The parameter, if there is one, and the given angle.
    fn variables(&self) -> usize {
        self.tape.parameters() + 1
    }

    fn each_variable<T>(&self, parameter: T, angle: T) -> Vec<T> {
        if self.variables() == 2 { vec![parameter, angle] } else { vec![angle] }
    }

    /// The constants that a patch takes, its share of the searches included.
    fn row_length(&self, degree: usize) -> usize {
        monomials::count(self.variables(), degree) as usize * 9 / 8 + 3
    }

    /// The root that Newton's method reaches from `near`, which is the root of a neighbour.
    fn root(&self, parameter: f64, given: f64, mut near: f64) -> Option<f64> {
        const MOST_STEPS: usize = 30;
        let mut last = f64::INFINITY;
        for _ in 0..MOST_STEPS {
            let nodes = self.plain.run(&[parameter][..self.variables() - 1], &near);
            let step = (nodes[self.tape.value] - given) / nodes[self.tape.slope()];
            near -= step;
            // The steps stop shrinking when rounding is all that is left.
            let is_rounding = step.abs() >= 0.5 * last && step.abs() < 1e-8 * near.abs().max(1e-6);
            if is_rounding || step.abs() <= 1e-12 * near.abs() {
                return near.is_finite().then_some(near);
            }
            last = step.abs();
        }
        None
    }

    /// The sites alone, for a table of at most `room` constants.
    fn plan(&self, degree: usize, tolerance: f64, room: usize) -> Layout<()> {
        let planner = Planner::new(self, degree, tolerance, &|_| Some(()));
        let most = room / self.row_length(degree);
        let report = |done| self.context.report("spline plan", done as u64, most as u64 + 1);
        let layout = planner.cover(most, &report);
        report(most + 1);
        layout
    }

    /// The degree and the estimated number of patches.
    fn choose_degree(&self, room: usize) -> Result<(usize, usize), TaylorError> {
        let Demand { tolerance, degree: asked, .. } = self.demand;
        let mut degree = asked.map_or(DEGREES.0, |degree| degree as usize);
        // The proofs add a few patches.
        let room = room / 10 * 9;
        let mut layout = self.plan(degree, tolerance, room);
        if layout.stop.is_some() || self.obstacle.is_some() {
            return Err(self.refusal(&layout, degree, room));
        }
        let width = if self.float == Float::F64 { 8 } else { 4 };
        while asked.is_none() && degree > 1 {
            // One degree less saves at most a tenth of the time, which is not worth twice the table.
            let doubled = 2 * layout.patches() * self.row_length(degree);
            let worthwhile = doubled.clamp(SMALL_BYTES / width, CACHED_BYTES / width);
            let lower = self.plan(degree - 1, tolerance, worthwhile.min(room));
            if lower.stop.is_some() {
                break;
            }
            (degree, layout) = (degree - 1, lower);
        }
        Ok((degree, layout.patches()))
    }
}
