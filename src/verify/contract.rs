//! What an evaluator promises, in a form that can be checked point by point.

use std::fmt;

use crate::compiler::rounding::ULPS;
use crate::number::{Float, Interval, Real};
use crate::solve::SolveError;

/// A value for each input, in the order of the signature.
pub(crate) type Point = Vec<f64>;
/// Points that are made as they are needed, since millions would fill the memory.
pub(crate) type Points<'a> = Box<dyn Iterator<Item = Point> + 'a>;

/// `point` with another `value` at one `place`.
pub(super) fn with(point: &[f64], place: usize, value: f64) -> Point {
    [&point[..place], &[value], &point[place + 1..]].concat()
}

/// A `point` of `ranges`, with each input in turn just past each of its ends.
pub(crate) fn past_ends(point: &[f64], ranges: &[Interval], float: Float) -> Vec<Point> {
    let beyond = |(place, range): (usize, &Interval)| {
        let ends = [range.low - float.ulp(range.low), range.high + float.ulp(range.high)];
        ends.map(|value| with(point, place, value))
    };
    ranges.iter().enumerate().flat_map(beyond).collect()
}

/// What one output must be at one point.
#[derive(Clone, Debug)]
pub(crate) enum Expected {
    Near {
        value: Real,
        allowed: f64,
    },
    /// Within `limit` units, where the unit stands in for the value's own ulp in reports.
    InUnits {
        value: Real,
        unit: f64,
        limit: f64,
    },
    /// This very value, the sign of a zero included; or any NaN.
    Exactly(f64),
}

/// How the worst error is best told.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Measure {
    Ulps,
    /// In units of an ulp of the result plus the effect of an ulp of its inputs.
    ConditionedUlps,
    Absolute,
    /// Absolute, within a revolution of zero: far out, the result's own ulp hides all else.
    AbsoluteNearZero,
    /// Absolute, from a numerical integration; the documentation's limit is the unit.
    Integrated,
}

/// The largest error of a result, as its documentation states it: the sum of three parts.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bound {
    /// The part that is the same everywhere.
    pub absolute: f64,
    /// This times the size of the largest angle.
    pub per_radian: f64,
    /// This many ulps of the result; for a solver, of the unit that its documentation gives.
    pub ulps: f64,
    /// Whether it is proven. If not, it is a limit that measurements have kept to.
    pub is_proven: bool,
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.absolute != 0.0 {
            write!(f, "{:.1e} plus ", self.absolute)?;
        }
        if self.per_radian != 0.0 {
            write!(f, "{:.1e} a radian plus ", self.per_radian)?;
        }
        write!(f, "{} ulp", self.ulps)
    }
}

/// An error of at most `absolute + per_radian·|angle|`, plus [`ULPS`] of the result.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Allowance {
    pub absolute: f64,
    pub per_radian: f64,
}

impl Allowance {
    pub fn constant(absolute: f64) -> Self {
        Self { absolute, per_radian: 0.0 }
    }

    fn bound(self, is_proven: bool) -> Bound {
        Bound { absolute: self.absolute, per_radian: self.per_radian, ulps: ULPS, is_proven }
    }
}

/// What is said of one output, and so what a check of it can show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Claim {
    /// What its documentation states.
    pub stated: Option<Bound>,
    /// What it is held to: the same, or an estimate where a check of that could hardly fail.
    pub checked: Bound,
}

impl Claim {
    pub fn proven(allowance: Allowance) -> Self {
        allowance.bound(true).into()
    }

    /// `proven` is a bound that is too loose to check, if there is one.
    pub fn estimated(estimate: Allowance, proven: Option<Allowance>) -> Self {
        Self { stated: proven.map(|proven| proven.bound(true)), checked: estimate.bound(false) }
    }

    pub fn is_estimate(&self) -> bool {
        self.stated != Some(self.checked)
    }
}

impl From<Bound> for Claim {
    fn from(bound: Bound) -> Self {
        Self { stated: Some(bound), checked: bound }
    }
}

/// What a design promises. Its lists of results have an item for each output of each routine, in order.
pub(crate) struct Contract {
    /// For each input, the least range outside which every result is NaN.
    pub domain: Vec<Interval>,
    pub claims: Vec<Claim>,
    pub measure: Measure,
    /// Whether a point inside the domain may have no root, and so NaN for its results.
    pub may_lack_roots: bool,
    pub cases: Box<dyn Cases>,
}

impl Contract {
    /// Each output has been measured to keep to its one of the `limits`, in the unit that `cases` gives.
    pub fn measured(
        domain: Vec<Interval>,
        limits: impl IntoIterator<Item = f64>,
        measure: Measure,
        cases: impl Cases + 'static,
    ) -> Self {
        let bound = |ulps| Bound { absolute: 0.0, per_radian: 0.0, ulps, is_proven: false };
        let claims = limits.into_iter().map(|limit| bound(limit).into()).collect();
        Self { domain, claims, measure, may_lack_roots: false, cases: Box::new(cases) }
    }
}

/// The points at which a contract is checked, and the true values there.
pub(crate) trait Cases: Send + Sync {
    /// About `count` points inside the domain, the hard ones among them. They are rounded to the
    /// evaluator's float type before use.
    fn inside(&self, count: usize) -> Points<'_>;
    /// Points where every result must be NaN. Non-finite inputs are tried in any case.
    fn outside(&self) -> Vec<Point>;
    /// Empty where the true values are past every float.
    fn expected(&self, point: &[f64]) -> Result<Vec<Expected>, SolveError>;
}
