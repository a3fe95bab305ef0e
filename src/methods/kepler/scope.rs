//! Which of the three equations in M and e is to be solved, and on what part of its domain.

use super::perturbed;
use crate::compiler::ir::{Program, Value};
use crate::methods::domain;
use crate::methods::error::EvaluatorError;
use crate::methods::parsed::Parsed;
use crate::number::{Float, Interval, Real};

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
    /// Whether the request has narrowed those.
    pub is_narrowed: bool,
    /// Whether they are narrow enough for [`perturbed`].
    pub is_perturbed: bool,
}

impl Scope {
    pub fn new(solver: Solver, request: &Parsed<'_>) -> Result<Self, EvaluatorError> {
        let float = request.problem.float;
        let (below_one, above_one) = (1.0 - float.unit_roundoff(), 1.0 + float.ulp(1.0));
        let parameters: &[_] = match solver {
            Solver::Elliptic => &[Interval::new(0.0, 1.0)],
            Solver::Hyperbolic => &[Interval::new(above_one, f64::INFINITY)],
            // At e = 0, M increases with E as long as 4·eps is at least -1.
            Solver::Generalized => {
                &[Interval::new(0.0, below_one), Interval::new(-0.25, f64::INFINITY)]
            }
        };
        let whole = [&[Interval::WHOLE], parameters].concat();
        let common = |(own, asked): (&Interval, &Interval)| Interval {
            low: own.low.max(asked.low),
            high: own.high.min(asked.high),
        };
        let ranges: Vec<_> = whole.iter().zip(&request.domain).map(common).collect();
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
        Ok(Self { solver, float, is_narrowed: ranges != whole, is_perturbed, ranges })
    }

    /// One point that is surely in the domain: e is at its least, and eps at its largest.
    pub fn corner(&self) -> Vec<f64> {
        let wishes = [1.0, 0.0, self.float.largest()].into_iter();
        wishes.zip(&self.ranges).map(|(wish, range)| wish.clamp(range.low, range.high)).collect()
    }

    /// M, or NaN unless every input is in its range.
    pub fn checked<'p>(&self, program: &'p Program) -> Value<'p> {
        program.guard(&self.ranges, program.input(0)).named("checked")
    }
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
