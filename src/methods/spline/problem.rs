//! The box that a table covers once the symmetries are applied, and the root from which it starts.

use std::f64::consts::PI;

use super::demand::Surface;
use super::failure::{Cause, Place};
use crate::number::{Interval, Real};
use crate::taylor::branch::Chooser;

/// The table reaches this many unit roundoffs past π: three are the reduction's own error, two
/// come from rounding the quotient by 2π, and the rest cover the rounding of this end.
const TURN_MARGIN: f64 = 8.0;
/// The relative error of a root that was found in doubles.
const ROOT_ERROR: f64 = 4.0 * f64::EPSILON;

pub(super) struct SplineProblem<'a> {
    pub surface: &'a Surface<'a>,
    /// Whether the table is for the size of the angle, and its sign goes to the result.
    pub odd: bool,
    /// Whether the table is for the angle less the nearest multiple of 2π.
    pub periodic: bool,
    /// The angles that the table covers.
    pub table: Interval,
    /// The easier end of the parameter's range, and the other.
    pub sweep: (f64, f64),
    /// The root that is meant, at that easier end and the table's first angle.
    pub anchor: Real,
    /// Whether other roots were passed over for it.
    pub has_rivals: bool,
    /// What is known to stand in the way at the other end.
    pub obstacle: Option<Cause>,
}

impl<'a> SplineProblem<'a> {
    pub fn new(surface: &'a Surface<'a>, periodic: bool) -> Result<Self, Cause> {
        let (demand, across) = (&surface.demand, surface.across);
        let turn = demand.float.narrow(PI * (1.0 + TURN_MARGIN * demand.float.unit_roundoff()));
        let along = if periodic { Interval::within(turn) } else { surface.along };
        // A root that comes back after a turn is the only one, so a range has nothing to choose.
        let range = demand.branch.filter(|_| !periodic);
        let end = |parameter: f64| {
            let parameters = surface.parameters(parameter);
            let chooser = Chooser::new(demand.equation, range, &parameters, 0.0);
            End { surface, parameter, parameters, chooser }
        };
        let (low, high) = (end(across.low), end(across.high));

        // The mirror image of any root but the one through 0 is another root.
        let misses_zero = |end: &End| end.root(0.0).is_ok_and(|corner| !corner.root.is_zero());
        let odd = along.contains(0.0)
            && surface.tape.is_odd()
            && !(misses_zero(&low) || misses_zero(&high));
        let table = if odd { along.abs() } else { along };

        // The first corner at one end of the parameter's range, with the lesser slope of the two.
        let probe = |end: &End| {
            let corner = |given: f64| match along.contains(given) {
                true => end.root(given),
                false => end.root(-given).map(|corner| Corner { root: -corner.root, ..corner }),
            };
            let (first, last) = (corner(table.low)?, corner(table.high)?);
            Ok(Corner { slope: first.slope.min(last.slope), ..first })
        };
        let (start, other, anchor, obstacle) = match (probe(&low), probe(&high)) {
            (Ok(lower), Ok(upper)) if upper.slope > lower.slope => (high, low, upper, None),
            (Ok(lower), upper) => (low, high, lower, upper.err()),
            (lower, Ok(upper)) => (high, low, upper, lower.err()),
            (Err(cause), _) => return Err(cause),
        };
        let Corner { root: anchor, has_rivals, .. } = anchor;
        let sweep = (start.parameter, other.parameter);
        Ok(Self { surface, odd, periodic, table, sweep, anchor, has_rivals, obstacle })
    }

    /// The place of the anchor.
    pub fn start(&self) -> Place {
        Place { parameter: self.sweep.0, given: self.table.low }
    }
}

/// One end of the parameter's range.
struct End<'a> {
    surface: &'a Surface<'a>,
    parameter: f64,
    parameters: Vec<f64>,
    chooser: Chooser<'a>,
}

struct Corner {
    root: Real,
    /// The size of the equation's slope.
    slope: f64,
    has_rivals: bool,
}

impl End<'_> {
    fn root(&self, given: f64) -> Result<Corner, Cause> {
        let place = Place { parameter: self.parameter, given };
        let failed = |error| Cause::NoSingleRoot(place, error);
        let slope = |x: f64| self.surface.slope(self.parameter, x);
        let check_simple = |root: f64| {
            let reach = ROOT_ERROR * root.abs();
            let is_fold = slope(root - reach) * slope(root + reach) < 0.0;
            let is_singular = is_fold || (root == 0.0 && slope(root) == 0.0);
            if is_singular { Err(Cause::Singular(place)) } else { Ok(()) }
        };
        // A typed equation's double root is not worth the long search for its digits.
        let rough = self.chooser.roughly(given, &self.parameters).map_err(failed)?;
        rough.iter().try_for_each(|choice| check_simple(choice.root))?;
        let root = self.chooser.precisely(|reference| reference.root(given, &self.parameters));
        let root = root.map_err(failed)?;
        check_simple(root.to_f64())?;
        let has_rivals = rough.is_some_and(|choice| choice.has_rivals);
        Ok(Corner { slope: slope(root.to_f64()).abs(), root, has_rivals })
    }
}
