//! Which of the three equations in M and e is to be solved, and on what part of its domain.

use super::{fit, perturbed};
use crate::compiler::ir::Value;
use crate::equation::Preset;
use crate::methods::domain;
use crate::methods::error::EvaluatorError;
use crate::methods::parsed::Parsed;
use crate::number::{Float, Interval, Real, power_of_two, two_to};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Solver {
    Elliptic,
    Hyperbolic,
    Generalized,
}

pub(super) struct Scope {
    pub solver: Solver,
    pub float: Float,
    /// For each input, the least range outside which the result is NaN.
    pub ranges: Vec<Interval>,
    /// Those that the request has narrowed, and [`Interval::WHOLE`] for the others.
    pub narrowing: Vec<Interval>,
    /// Whether they are narrow enough for [`perturbed`].
    pub is_perturbed: bool,
}

impl Scope {
    pub fn new(preset: Preset, request: &Parsed<'_>) -> Result<Self, EvaluatorError> {
        let solver = match preset {
            Preset::Kepler => Solver::Elliptic,
            Preset::Hyperbolic => Solver::Hyperbolic,
            _ => Solver::Generalized,
        };
        let (float, ranges) = (request.problem.float, fit::common_ranges(preset, request));
        let is_generalized = solver == Solver::Generalized;
        let is_empty = ranges.iter().any(|range| range.low > range.high);
        if is_empty || (is_generalized && ranges[2].high < least_eps(ranges[1].low, float)) {
            let asked = domain::text(&request.signature, &request.domain);
            let reason = format!(
                "no point of {asked} has `0 <= e < 1` and an M that increases with E; \
                 leave it out to have all those that do"
            );
            return Err(EvaluatorError::invalid("domain", reason));
        }
        let is_perturbed = is_generalized && perturbed::serves(ranges[1], ranges[2]);
        let changed = |(own, &range)| if range == own { Interval::WHOLE } else { range };
        let narrowing =
            fit::own_ranges(preset, float).into_iter().zip(&ranges).map(changed).collect();
        Ok(Self { solver, float, narrowing, is_perturbed, ranges })
    }
}

pub(super) fn is_narrowed(within: &[Interval]) -> bool {
    within.iter().any(|&range| range != Interval::WHOLE)
}

/// Whether `x` is in `range`; without one, the solver's `own` check.
pub(super) fn is_in_or<'p>(x: Value<'p>, range: Interval, own: Value<'p>) -> Value<'p> {
    if range == Interval::WHOLE { own } else { x.is_in(range) }
}

/// The smaller of `x` and 2^`exponent`, for an `x` that is no larger than the numbers in `range`.
pub(super) fn capped(x: Value<'_>, range: Interval, exponent: i32) -> Value<'_> {
    if range.magnitude() <= power_of_two(exponent.into()) { x } else { x.min(&two_to(exponent)) }
}

/// What documentation adds to a solver's own domain.
pub(super) fn within_doc(within: &[Interval], request: &Parsed<'_>) -> String {
    let asked = domain::text(&request.signature, &request.domain);
    if is_narrowed(within) { format!(", within `{asked}`") } else { String::new() }
}

/// The least eps of this type for which M increases with E: 4 eps = -(1 - e)³ (1 + e)².
pub(super) fn least_eps(e: f64, float: Float) -> f64 {
    let e = Real::from_f64(e, 320);
    let limit = (&e - 1.0).powi(3) * (&e + 1.0).powi(2) / 4.0;
    let nearest = float.narrow(limit.to_f64());
    // At eps = -1/4 the limit is met only by e = 0, where M no longer depends on E.
    let is_inside = Real::from_f64(nearest, 64) >= limit && nearest > -0.25;
    if is_inside { nearest } else { nearest + float.ulp(nearest * (1.0 - float.unit_roundoff())) }
}
