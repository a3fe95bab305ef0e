//! What to do about a point that has no single root. Each remedy is tried before it is given.

use std::ops::RangeInclusive;

use super::angles::Angles;
use super::error::SolveError;
use super::quantity::{Quantity, Units};
use super::sides::Symbols;
use super::solution::Solution;
use super::solver::Solver;
use crate::base::suggest::excerpt;
use crate::equation::Assignments;
use crate::number::{Double, Libm, Shortest};

/// One request, to be tried again in other ways.
#[derive(Clone, Copy)]
pub(super) struct Adviser<'a> {
    pub solver: &'a Solver,
    pub given: f64,
    pub parameters: &'a [f64],
    pub symbols: Option<Symbols<'a>>,
    pub units: Units,
}

impl Adviser<'_> {
    fn outcome(self, solver: &Solver) -> Result<Solution, SolveError> {
        Ok(solver.fix_with(self.parameters, self.symbols)?.solve(self.given, None)?.0)
    }

    /// The units in which the root is written.
    fn root_units(self) -> Units {
        Angles::of(self.solver.equation()).root_units(self.units)
    }

    /// The root as it is converted to degrees. A typed equation's takes along what its rounding
    /// lost, so that the arc sine of 1/2 is 30°.
    pub fn widened(self, root: f64) -> Double {
        if !self.units.degrees || self.solver.equation().preset().is_some() {
            return root.into();
        }
        let fixed = self.solver.fix_with(self.parameters, self.symbols).ok();
        let sharp = fixed.and_then(|fixed| fixed.sharpened(self.given, root, None));
        sharp.map(|sharp| sharp.root).filter(|wide| wide.high == root).unwrap_or(root.into())
    }

    /// The warning that goes with a solution.
    pub fn caveat(self, solution: &Solution) -> Option<String> {
        if solution.past_limit {
            return Some(Solution::PAST_LIMIT.to_owned());
        }
        let other = self.shown(solution.other_root?);
        let choice = self.choice(solution.root).map(|choice| format!("; {choice}"));
        Some(format!("there are other roots, such as {other}{}", choice.unwrap_or_default()))
    }

    pub fn advice(self, error: &SolveError) -> Option<String> {
        let least =
            |roots: &[f64]| roots.iter().rev().copied().min_by(|a, b| a.abs().total_cmp(&b.abs()));
        let outcome = |solver: Solver| self.outcome(&solver);
        match error {
            SolveError::NotUnique(roots) => self.choice(least(&roots.listed)?),
            SolveError::NoRootWithin { is_shown: true, .. } => {
                let root = match outcome(Solver::new(self.solver.equation())) {
                    Ok(solution) => solution.root,
                    Err(SolveError::NotUnique(roots)) => least(&roots.listed)?,
                    Err(_) => return None,
                };
                Some(format!("outside it there is {}", self.shown(root)))
            }
            SolveError::NotConverged { .. } | SolveError::Breakdown { .. } => {
                Some(match outcome(self.solver.safeguarded()) {
                    Ok(solution) => format!("here it gives {}", self.shown(solution.root)),
                    Err(error) => format!("here it says that {error}"),
                })
            }
            _ => None,
        }
    }

    fn shown(self, root: f64) -> String {
        let (unknown, units) = (excerpt(self.solver.equation().unknown()), self.root_units());
        format!("{unknown} = {}{}", Shortest(units.written(self.widened(root))), units.suffix())
    }

    /// The roundest range that gives `root` alone.
    fn choice(self, root: f64) -> Option<String> {
        let (unknown, written) =
            (self.solver.equation().unknown(), self.root_units().written(root));
        (0..16).find_map(|decimals| {
            let scale = 10f64.libm_powi(decimals);
            let low = (written * scale).floor();
            let [low, high] = [low, low + 1.0].map(|end| Shortest(end / scale + 0.0));
            let text = format!("{unknown}={low}..{high}");
            let domain: Assignments<RangeInclusive<Quantity>> = text.parse().ok()?;
            let solver = self.solver.clone().domain(&domain, self.units).ok()?;
            let chosen = self.outcome(&solver).ok()?;
            Some(format!("--domain {text} chooses {}", self.shown(chosen.root)))
        })
    }
}
