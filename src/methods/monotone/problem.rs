//! What is to be solved: which given values, and which stretch of the curve holds their roots.
//!
//! All here comes from samples. The certificate proves whatever the solver then relies on.

use itertools::{Itertools, chain, iproduct};

use super::cover::stays_past;
use super::curve::{Curve, Place, grid, middle, overlap, width};
use super::flat::Flat;
use super::period::Period;
use super::trouble::Trouble;
use crate::base::work::Meter;
use crate::equation::Equation;
use crate::number::{Float, Interval, boundary};

/// No value inside the equation may pass this size, nor a singular root come below the next.
const LARGEST: f64 = 1e304;
const LEAST: f64 = 1e-290;
/// More flat points than this would each cost a series for little.
const MOST_FLATS: usize = 4;

/// To find the branch, fit a start and price the schemes takes about as long as this many passes over
/// the equation, at each sample of the parameters.
const SETUP_PASSES: usize = 2_000;

/// A request for a solver.
#[derive(Clone)]
pub(super) struct Demand<'a> {
    pub equation: &'a Equation,
    pub float: Float,
    /// The range of the given value, then of each parameter.
    pub domain: Vec<Interval>,
    /// The range of the unknown; [`Interval::WHOLE`] if it has none.
    pub branch: Interval,
    /// The size at which an unbounded given value is cut off.
    pub ceiling: f64,
    /// A trial for advice needs the root alone.
    pub has_derivatives: bool,
    pub meter: Meter,
}

impl Demand<'_> {
    /// The relative error that the last series may leave.
    pub fn tolerance(&self) -> f64 {
        self.float.unit_roundoff() / 2.0
    }

    /// The given value at which the equation is the one that was typed, if that has no symbol for
    /// it, as `x = cos(x)` has not.
    pub fn constant(&self) -> Option<f64> {
        let value = self.equation.given_quantity()?.to_real(53).to_f64();
        self.domain[0].contains(value).then_some(value)
    }

    /// The given values whose roots were asked for.
    pub fn asked(&self) -> Interval {
        self.constant().map_or(self.domain[0], Interval::from)
    }
}

pub(super) struct BranchProblem {
    pub curve: Curve,
    /// -1 if the equation falls, so that the curve and the given value are both negated.
    pub sign: f64,
    /// Whether it is solved for the size of the given value alone.
    pub is_mirrored: bool,
    pub period: Option<Period>,
    /// The given values that are served, as the user has them.
    pub served: Interval,
    /// The same, after the sign and the mirror.
    pub givens: Interval,
    /// Holds every root of those, and every point at which the curve is evaluated.
    pub roots: Interval,
    /// For each end of `roots`, whether given values past it have no root, and so give NaN.
    pub is_closed: [bool; 2],
    /// Whether another branch was seen to have roots too, with no range to choose between them.
    pub has_rivals: bool,
    pub flats: Vec<Flat>,
}

/// What ends a stretch on which the curve rises.
#[derive(Clone, Copy, PartialEq)]
enum Stop {
    /// The end of the unknown's range.
    Range,
    /// The range of doubles.
    Size,
    Turn,
    Break,
}

/// One end of the roots and of the given values.
struct End {
    root: f64,
    given: f64,
    is_closed: bool,
}

impl BranchProblem {
    pub fn new(demand: &Demand<'_>) -> Result<Self, Trouble> {
        let (equation, typed, branch) = (demand.equation, demand.domain[0], demand.branch);
        let curve =
            |expr| Curve::new(expr, equation.parameters(), &demand.domain[1..], &demand.meter);
        let upright = curve(equation.right_side().clone());
        demand.meter.add((SETUP_PASSES * upright.tape.value * upright.samples.len()) as u64);
        let (seed, sign) = seed(&upright, branch).ok_or(Trouble::Nowhere)?;
        let curve = if sign < 0.0 { curve(-upright.expr) } else { upright };

        let period = (branch == Interval::WHOLE)
            .then(|| Period::of(&curve, equation, width(typed)))
            .flatten();
        let mut problem = Self {
            is_mirrored: period.is_none()
                && curve.tape.is_odd()
                && branch == -branch
                && typed.low < 0.0
                && typed.high > 0.0
                && curve.floats.value(&curve.samples[0], &0.0) == 0.0,
            served: typed,
            givens: Interval::WHOLE,
            roots: branch,
            is_closed: [false; 2],
            has_rivals: false,
            flats: Vec::new(),
            curve,
            sign,
            period,
        };
        match &problem.period {
            Some(period) => {
                problem.roots = period.roots();
                let limit = if period.is_plain { f64::INFINITY } else { demand.ceiling };
                problem.serve(Interval::within(limit), demand.float);
            }
            None => problem.confine(demand, seed)?,
        }
        problem.flats = Flat::all(&problem.curve, problem.roots, demand.tolerance());
        match problem.flats.get(MOST_FLATS) {
            Some(flat) => Err(Trouble::Turn(problem.central(flat.position()))),
            None => problem.fall().map_or(Ok(problem), |place| Err(Trouble::Turn(place))),
        }
    }

    /// The sample at which a periodic curve falls most steeply, if it is sure to fall there. Any
    /// other curve has been walked along.
    fn fall(&self) -> Option<Place> {
        let curve = &self.curve;
        let roots = grid(self.period.as_ref()?.starts());
        let slopes = iproduct!(roots, &curve.samples)
            .map(|(root, parameters)| (curve.floats.at(parameters, &root, 1)[1], root, parameters));
        let falling = slopes.filter(|&(slope, ..)| slope < 0.0);
        let (_, root, parameters) = falling.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (curve.enclose_at(root, parameters, 1)[1].range.high < 0.0)
            .then(|| Place { root, parameters: parameters.clone() })
    }

    /// Whether no flat point's series is the start for this root.
    pub fn is_apart(&self, root: f64) -> bool {
        self.flats.iter().all(|flat| (root - flat.position()).abs() > flat.start_radius)
    }

    fn central(&self, root: f64) -> Place {
        Place { root, parameters: self.curve.samples[0].clone() }
    }

    /// Serves no given values outside `limits`.
    fn serve(&mut self, limits: Interval, float: Float) {
        let limits = Interval::new(float.narrow(limits.low), float.narrow(limits.high));
        self.served = overlap(self.served, limits).unwrap_or(self.served);
    }

    /// Finds the roots and the given values of an equation that is not periodic.
    fn confine(&mut self, demand: &Demand<'_>, seed: f64) -> Result<(), Trouble> {
        let fold = |range: Interval| if self.is_mirrored { range.abs() } else { range };
        let (branch, wanted) = (fold(demand.branch), fold(self.served * self.sign));
        let seed = if self.is_mirrored { seed.abs() } else { seed };
        let stretch = Stretch::new(&self.curve, branch, seed, demand.float)?;
        let (low, high) =
            (stretch.end(0, wanted.low, demand)?, stretch.end(1, wanted.high, demand)?);
        // A range for the given value shows that other values than the typed constant are meant.
        let is_free = demand.domain[0] == Interval::WHOLE;
        let asked = if is_free { fold(demand.asked() * self.sign) } else { wanted };
        let [first, last] = stretch.ends.each_ref().map(|end| end.0.root);
        if (low.is_closed && stays_past(&self.curve, low.root, asked.high, 1.0))
            || (high.is_closed && stays_past(&self.curve, high.root, asked.low, -1.0))
        {
            let values = iproduct!(&self.curve.samples, [first, last])
                .map(|(p, root)| Interval::from(self.sign * self.curve.floats.value(p, &root)));
            return Err(Trouble::Rootless(
                values.reduce(Interval::hull).unwrap_or(Interval::WHOLE),
            ));
        }
        if low.root >= high.root || low.given > high.given {
            let root = if wanted.low > stretch.reach(1) { high.root } else { low.root };
            let reached = self.curve.floats.value(&self.curve.samples[0], &root);
            return Err(Trouble::Unreached(self.central(root), self.sign * reached));
        }
        let own = Interval::new(first, last);
        let is_rival = |x: f64| {
            let given = self.curve.floats.value(&self.curve.samples[0], &x);
            !own.contains(fold(x.into()).low) && low.given < given && given < high.given
        };
        let is_cut = stretch.ends.iter().any(|end| matches!(end.1, Stop::Turn | Stop::Break));
        self.has_rivals = demand.branch == Interval::WHOLE
            && is_cut
            && grid(Interval::within(100.0)).into_iter().any(is_rival);
        self.roots = Interval::new(low.root, high.root);
        self.givens = Interval::new(low.given, high.given);
        self.is_closed = [low.is_closed, high.is_closed];
        let mirrored = if self.is_mirrored { self.givens.hull(-self.givens) } else { self.givens };
        let open =
            |end: f64| if end.abs() < demand.float.largest() { end } else { end * f64::INFINITY };
        self.serve(
            Interval::new(open(mirrored.low), open(mirrored.high)) * self.sign,
            demand.float,
        );
        Ok(())
    }

    /// Whether no root of these `givens` lies past `end` of the branch, on the side `outward`.
    pub fn ends_past(&self, givens: Interval, end: f64, outward: f64) -> bool {
        let furthest = (givens * self.sign * outward).high * outward;
        stays_past(&self.curve, end, furthest, outward)
    }

    /// The roots as the user has them, unless they are every number.
    pub fn branch(&self) -> Option<Interval> {
        let roots = if self.is_mirrored { self.roots.hull(-self.roots) } else { self.roots };
        self.period.is_none().then_some(roots)
    }
}

/// A point of the branch as near to 0 as is simple, and the sign of the slope there.
fn seed(curve: &Curve, branch: Interval) -> Option<(f64, f64)> {
    let simple = [0.0, 0.0625, -0.0625, 1.5, -1.5, middle(branch), 10.0, -10.0];
    let further = [branch.low + 1.0, branch.high - 1.0, 2.0 * branch.low, 2.0 * branch.high];
    let inner = chain(simple, further).filter(|&x| branch.low < x && x < branch.high);
    inner.into_iter().find_map(|root| {
        let slope = curve.enclose_at(root, &curve.samples[0], 1)[1];
        (slope.range.least_magnitude() > slope.error).then_some((root, slope.range.low.signum()))
    })
}

/// The range around a seed on which the curve rises at every sample of the parameters.
struct Stretch<'a> {
    curve: &'a Curve,
    ends: [(Place, Stop); 2],
}

impl<'a> Stretch<'a> {
    fn new(curve: &'a Curve, branch: Interval, seed: f64, float: Float) -> Result<Self, Trouble> {
        let largest = Interval::within(LARGEST.min(float.largest()));
        let points = grid(overlap(branch, largest).ok_or(Trouble::Nowhere)?);
        let (below, above) = points.split_at(points.partition_point(|&x| x < seed));
        let paths = [below.iter().rev().copied().collect_vec(), above.to_vec()];
        let end = |side: usize| {
            let (limit, outward) = [(branch.low, -1.0), (branch.high, 1.0)][side];
            let walks = curve.samples.iter().map(|parameters| {
                let (root, stop) = walk(curve, parameters, seed, &paths[side]);
                let stop = stop.unwrap_or(if root == limit { Stop::Range } else { Stop::Size });
                (Place { root, parameters: parameters.clone() }, stop)
            });
            let nearest =
                walks.min_by(|a, b| (a.0.root * outward).total_cmp(&(b.0.root * outward)));
            let (place, stop) = nearest.ok_or(Trouble::Nowhere)?;
            let is_short = (limit - place.root).abs() > 1e-9 * limit.abs().max(1e-290);
            let is_inside = (limit.is_finite() && is_short) || place.root == seed;
            match stop {
                Stop::Turn if is_inside => Err(Trouble::Turn(place)),
                Stop::Break if is_inside => Err(Trouble::Break(place)),
                _ => Ok((place, stop)),
            }
        };
        Ok(Self { curve, ends: [end(0)?, end(1)?] })
    }

    /// The furthest given value that has a root at every sample.
    fn reach(&self, side: usize) -> f64 {
        let root = self.ends[side].0.root;
        let values = self.curve.samples.iter().map(|p| self.curve.floats.value(p, &root));
        values.reduce([f64::max, f64::min][side]).unwrap_or(f64::NAN)
    }

    /// The end on one side, where the given values are `wanted` so far.
    fn end(&self, side: usize, wanted: f64, demand: &Demand<'_>) -> Result<End, Trouble> {
        let ((place, stop), outward) = (self.ends[side].clone(), [-1.0, 1.0][side]);
        let reach = self.reach(side);
        let falls_short = |given: f64| (reach - given) * outward <= 1e-12 * reach.abs();
        let largest = demand.float.largest();
        let mut given = wanted.clamp(-largest, largest);
        if falls_short(given) {
            let closed = |root| Ok(End { root, given: wanted, is_closed: true });
            match stop {
                Stop::Range => return closed(place.root),
                Stop::Turn => {
                    let fold = Flat::at(self.curve, place.root, -outward);
                    let zero =
                        Flat::at(self.curve, 0.0, -outward).filter(|_| place.root.abs() < 1e-6);
                    return closed(zero.or(fold).ok_or(Trouble::Turn(place))?.position());
                }
                Stop::Size if wanted.is_infinite() => {
                    given = inward(reach, outward, demand.ceiling)
                }
                Stop::Break if wanted.is_infinite() => return Err(Trouble::Break(place)),
                Stop::Size | Stop::Break => return Err(Trouble::Unreached(place, reach)),
            }
        }
        let opposite = self.ends[1 - side].0.root;
        let root_at = |p: &Vec<f64>| {
            let is_within = |x: f64| (self.curve.floats.value(p, &x) - given) * outward <= 0.0;
            boundary(opposite, place.root, is_within).1
        };
        let roots = self.curve.samples.iter().map(|p| (root_at(p), p));
        let furthest = roots.max_by(|a, b| (a.0 * outward).total_cmp(&(b.0 * outward)));
        let (root, parameters) = furthest.ok_or(Trouble::Nowhere)?;
        // The samples may have missed the furthest root, and the proof needs some room.
        let spread = (root - root_at(&self.curve.samples[0])).abs();
        let room = self.curve.length(root, parameters).max(1e-3 * root.abs().min(1.0)) / 64.0;
        let most = (place.root - root).abs() / 2.0;
        let is_clear = |room: &f64| {
            let value = self.curve.enclose_at(root + outward * room, parameters, 0)[0];
            ((value.range - given) * outward).low > 1e3 * value.error
        };
        let rooms =
            std::iter::successors(Some((room + spread / 8.0).max(LEAST)), |room| Some(room * 16.0));
        let room = rooms.take_while(|&room| room < most).find(is_clear).unwrap_or(most);
        Ok(End { root: root + outward * room, given, is_closed: false })
    }
}

/// A short number a little inside `reach`, and no larger than `ceiling`.
pub(super) fn inward(reach: f64, outward: f64, ceiling: f64) -> f64 {
    let is_moderate = (1e-6..1e6).contains(&reach.abs());
    let text = format!("{:e}", reach.abs().clamp(LEAST, f64::MAX));
    let exponent = text.split_once('e').and_then(|(_, e)| e.parse().ok()).unwrap_or(0);
    let decimal =
        |digits: f64, exponent: i32| format!("{digits}e{exponent}").parse().unwrap_or(reach);
    let shrinks = reach * outward > 0.0;
    let size: f64 = if is_moderate {
        let digits = reach.abs() / decimal(1.0, exponent - 2);
        decimal(
            if shrinks { (digits - 0.01).floor() } else { (digits + 0.01).ceil() },
            exponent - 2,
        )
    } else {
        decimal(1.0, if shrinks { exponent - 1 } else { exponent + 2 })
    };
    size.min(ceiling).copysign(if reach == 0.0 { -outward } else { reach })
}

/// The last point of `path` up to which the curve rises from `seed`, and what stops it there.
fn walk(curve: &Curve, parameters: &[f64], seed: f64, path: &[f64]) -> (f64, Option<Stop>) {
    let enclose = |root: f64| curve.enclose_at(root, parameters, 1);
    let stop = |last: f64, x: f64| {
        let nodes = curve.floats.nodes(parameters, &x);
        let rates = curve.floats.derivatives(&nodes, &1.0, 1);
        let outward = (x - last).signum();
        // Rounding must not pass for a turn or a jump, so intervals have the last word.
        let drops = || {
            (rates[0] - curve.floats.value(parameters, &last)) * outward < 0.0
                && ((enclose(x)[0].range - enclose(last)[0].range) * outward).high < 0.0
        };
        let vanishes = x.abs() > 1.0 && rates.iter().all(|rate| rate.abs() < LEAST / 1e3);
        let size = chain(&nodes, &rates).map(|value| value.abs()).max_by(f64::total_cmp)?;
        match size {
            _ if !size.is_finite() => Some(Stop::Break),
            _ if size > LARGEST || vanishes => Some(Stop::Size),
            _ if rates[1] < 0.0 && enclose(x)[1].range.high < 0.0 => Some(Stop::Turn),
            _ => drops().then_some(Stop::Break),
        }
    };
    let mut last = seed;
    for &x in chain([&seed], path) {
        if stop(last, x).is_some() {
            let (good, bad) = boundary(last, x, |x| stop(last, x).is_none());
            // What is singular at 0 itself has only run out of small numbers.
            return match stop(last, bad) {
                Some(Stop::Break | Stop::Size) if good.abs() < LEAST => {
                    (LEAST.copysign(last), Some(Stop::Size))
                }
                stop => (good, stop),
            };
        }
        last = x;
    }
    (last, None)
}
