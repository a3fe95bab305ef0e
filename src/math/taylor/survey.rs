//! Every truncation's two errors at one point, side by side.

use std::fmt;

use itertools::Itertools;

use super::base::parameter_values;
use super::{Criteria, Expansion, TaylorError};
use crate::equation::Assignments;
use crate::number::Libm;

/// How well an [`Expansion`] does at one point. It prints as a table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Survey {
    /// From degree 0 on: the truncation's value, its self-consistent error and its true error.
    pub rows: Vec<[f64; 3]>,
    /// `None` below degree 5.
    pub criteria: Option<Criteria>,
    /// The point's distance from the base point.
    pub distance: f64,
    /// The distance at which the criteria first fail in that direction, if that is within ten times
    /// the larger of the point's distance and 1.
    pub limit: Option<f64>,
}

impl Expansion {
    /// The errors and criteria at `point`, which gives every parameter and the given angle.
    ///
    /// # Errors
    /// If the point is incomplete, or the equation has no single root there.
    pub fn survey(&self, point: &Assignments<f64>) -> Result<Survey, TaylorError> {
        let name = self.equation.given();
        let parameters =
            parameter_values(&self.equation, point, &[name])?.into_iter().copied().collect_vec();
        let given = *point.get(name).ok_or_else(|| TaylorError::MissingValue(name.to_owned()))?;
        let polynomial = self.polynomial();
        let row = |n| {
            let value = polynomial.truncation(n, given, &parameters);
            let estimate = polynomial.self_consistent_error(n, given, &parameters);
            polynomial.true_error(n, given, &parameters).map(|error| [value, estimate, error])
        };
        let offsets = parameters.iter().chain([&given]).zip(self.center());
        let offsets = offsets.map(|(x, (_, center))| x - center.to_f64()).collect_vec();
        let distance = offsets.iter().fold(0.0, |length: f64, x| length.libm_hypot(*x));
        let (across, along) = (&offsets[..parameters.len()], offsets[parameters.len()]);
        Ok(Survey {
            rows: (0..=self.degree()).map(row).try_collect()?,
            criteria: polynomial.criteria(given, &parameters),
            distance,
            limit: polynomial.convergence_limit(along, across, 10.0 * distance.max(1.0)),
        })
    }
}

impl fmt::Display for Survey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "degree  {:<24} {:<16} true error", "value", "self-consistent")?;
        for (degree, [value, estimate, error]) in self.rows.iter().enumerate() {
            writeln!(f, "{degree:<7} {value:<24?} {estimate:<16.1e} {error:.1e}")?;
        }
        let Some(criteria) = self.criteria else {
            return f.write_str("The convergence criteria need degree 5.");
        };
        let answer = |holds| if holds { "yes" } else { "no" };
        writeln!(f, "The errors decrease: {}", answer(criteria.decreases()))?;
        writeln!(f, "They scale as a convergent series' do: {}", answer(criteria.scales()))?;
        write!(f, "Distance from the base point: {:.3}", self.distance)?;
        match self.limit {
            Some(limit) => write!(f, "; in this direction the criteria hold up to {limit:.3}"),
            None => Ok(()),
        }
    }
}
