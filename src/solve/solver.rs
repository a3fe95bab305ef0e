//! Any method with any starter, on any equation.

use std::ops::RangeInclusive;

use super::calculation::{Kind, Variable};
use super::curve::Curve;
use super::derived::Derived;
use super::error::{SolveError, check_finite};
use super::method::{Method, Options, Stop};
use super::quantity::{Quantity, Units};
use super::reference::Reference;
use super::safeguard::Search;
use super::starter::{EllipticStarter, Starter};
use super::typed::Problem;
use crate::Equation;
use crate::equation::{Assignments, Preset, TextError};
use crate::limits::LimitError;
use crate::number::Float;
use crate::suggest::excerpt;

/// Beside a root of multiplicity m, Newton's step is 1/m of the distance. This is the most allowed for.
const MOST_MULTIPLE: f64 = 16.0;

/// A root, and what it took.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The unknown, on the revolution of the given angle.
    pub root: f64,
    /// The number of steps after the start.
    pub steps: u32,
    /// The right side at `root` less the given angle, in plain `f64`.
    pub residual: f64,
    /// Whether this is the generalized equation past its limit of uniqueness, at an M that happens
    /// to have one root.
    pub past_limit: bool,
    /// Another root, more than a revolution away, if one was seen and no range chose between them.
    pub other_root: Option<f64>,
}

impl Solution {
    /// The warning that goes with [`past_limit`](Self::past_limit).
    pub const PAST_LIMIT: &str = "e is past the limit of uniqueness: this M has one root, but for others the root is not unique";
}

/// One row of a trace. The first row is the start.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The iterate.
    pub value: f64,
    /// The residual there.
    pub residual: f64,
    /// The secant's second point, and the residual there.
    pub perturbed: Option<(f64, f64)>,
}

/// Solves one equation in `f64`. Build it once; it can be shared between threads.
#[derive(Clone, Debug)]
pub struct Solver {
    reference: Reference,
    options: Options,
    derived: Vec<Derived>,
}

impl Solver {
    /// The most numbers, symbols and operations in an equation for [`with_options`](Self::with_options).
    /// Every step evaluates them all.
    pub const MAX_PARTS: u64 = 200_000;

    /// The safeguarded method.
    pub fn new(equation: &Equation) -> Self {
        Self {
            reference: Reference::new(equation),
            options: Options::default(),
            derived: Vec::new(),
        }
    }

    /// The method and starter of `options`.
    ///
    /// # Errors
    /// If an option is out of range, the starter does not apply, or the equation is too long.
    pub fn with_options(equation: &Equation, options: Options) -> Result<Self, SolveError> {
        options.check()?;
        let parts = equation.right_side().parts().count() as u64;
        LimitError::check(
            "the number of parts in the equation",
            parts,
            Self::MAX_PARTS,
            "leave out its negligible terms",
        )?;
        let reference = Reference::new(equation);
        let refuse = |starter: Starter, usable| {
            Err(SolveError::Starter { starter: starter.to_string(), usable })
        };
        match (reference.preset, options.starter) {
            (Some(Preset::Kepler | Preset::Gke), _)
            | (Some(Preset::Hyperbolic), Some(Starter::Cubic))
            | (_, None | Some(Starter::Given | Starter::Value(_))) => {
                Ok(Self { reference, options, derived: Vec::new() })
            }
            (Some(Preset::Hyperbolic), Some(starter)) => refuse(starter, "M, cubic or a number"),
            (_, Some(starter)) => refuse(starter, "M or a number"),
        }
    }

    /// Chooses a branch: every root is the one in `range`, in radians, whose ends belong to it.
    ///
    /// # Errors
    /// If the range is empty, or a single point.
    pub fn within(self, range: RangeInclusive<f64>) -> Result<Self, SolveError> {
        Ok(Self { reference: self.reference.within(range)?, ..self })
    }

    /// As [`within`](Self::within), from a list such as `f=-180deg..180deg`.
    ///
    /// # Errors
    /// As [`within`](Self::within), and if the list has another name than the unknown's.
    pub fn domain(
        self,
        domain: &Assignments<RangeInclusive<Quantity>>,
        units: Units,
    ) -> Result<Self, SolveError> {
        let unknown = Variable { name: self.equation().unknown(), kind: Kind::Angle };
        if let Some((other, _)) = domain.iter().find(|&(name, _)| name != unknown.name) {
            return Err(SolveError::Input(format!(
                "--domain takes a range for the unknown, `{}`, and not for `{}`; inputs have their values in --at",
                excerpt(unknown.name),
                excerpt(other)
            )));
        }
        let Some(range) = domain.get(unknown.name) else { return Ok(self) };
        let (low, high) =
            (unknown.read(*range.start(), units)?, unknown.read(*range.end(), units)?);
        self.within(low.high..=high.high)
    }

    /// Adds a result to every [`Report`](super::Report) and table, under the name `expression`.
    ///
    /// It may use the unknown and the inputs, and for Kepler's and the hyperbolic equation `r` (the
    /// distance over |a|) and `f` (the true anomaly). Any other symbol is a further input.
    ///
    /// # Errors
    /// If the expression cannot be read.
    pub fn of(mut self, expression: &str) -> Result<Self, TextError> {
        self.derived.push(Derived::new(expression, self.equation())?);
        Ok(self)
    }

    /// The range that was given to [`within`](Self::within).
    pub fn range(&self) -> Option<RangeInclusive<f64>> {
        self.reference.range()
    }

    /// The equation.
    pub fn equation(&self) -> &Equation {
        &self.reference.equation
    }

    pub(crate) fn preset(&self) -> Option<Preset> {
        self.reference.preset
    }

    pub(crate) fn options(&self) -> Options {
        self.options
    }

    pub(super) fn derived(&self) -> &[Derived] {
        &self.derived
    }

    /// This request, by the default method.
    pub(super) fn safeguarded(&self) -> Self {
        Self { options: Options::default(), ..self.clone() }
    }

    /// Newton's step from `x`, with the residual in double-double.
    pub(super) fn newton_step(&self, given: f64, parameters: &[f64], x: f64) -> f64 {
        self.reference.typed(parameters).at(given).newton_step(x)
    }

    /// The root for `given`, with `parameters` in the order of [`Equation::parameters`].
    ///
    /// # Errors
    /// If an input is out of range, if there is no root or several, or if one of the papers'
    /// methods does not converge.
    pub fn solve(&self, given: f64, parameters: &[f64]) -> Result<Solution, SolveError> {
        self.fix(parameters)?.solve(given, None)
    }

    /// As [`solve`](Self::solve), with every iterate, even those of a run that fails.
    pub fn trace(
        &self,
        given: f64,
        parameters: &[f64],
    ) -> (Vec<Step>, Result<Solution, SolveError>) {
        let fixed = match self.fix(parameters) {
            Ok(fixed) => fixed,
            Err(error) => return (Vec::new(), Err(error)),
        };
        let mut trail = Vec::new();
        let outcome = fixed.solve(given, Some(&mut trail));
        let with_residual = |x| (x, fixed.curve.jet(given, x).value);
        let step = |value| Step {
            value,
            residual: with_residual(value).1,
            perturbed: (self.options.method == Method::Secant)
                .then(|| with_residual(self.options.perturbed(&value))),
        };
        (trail.into_iter().map(step).collect(), outcome)
    }

    /// Prepares for many given angles at the same parameters.
    pub(crate) fn fix<'a>(&'a self, parameters: &'a [f64]) -> Result<Fixed<'a>, SolveError> {
        let curve = self.reference.curve(parameters)?;
        let e = self.equation().preset_place(0);
        let rule = match (self.preset(), curve) {
            (Some(Preset::Kepler | Preset::Hyperbolic), _) if parameters[e] < 0.0 => {
                Some("an eccentricity is at least 0")
            }
            (Some(Preset::Kepler), Curve::Typed(_)) => {
                Some("an ellipse has 0 ≤ e ≤ 1; past 1 solve `hyperbolic`")
            }
            (Some(Preset::Gke), _) if !(0.0..1.0).contains(&parameters[e]) => {
                Some("the generalized equation has 0 ≤ e < 1")
            }
            (Some(Preset::Hyperbolic), _) if parameters[e] <= 1.0 => {
                Some("a hyperbola has e > 1; up to 1 solve `kepler`")
            }
            _ => None,
        };
        if let Some(rule) = rule {
            let names = self.equation().parameters();
            return Err(SolveError::out_of_range(&names[e], parameters[e], rule));
        }
        let starter = match self.options.method {
            Method::Secant => self.options.starter.or(Some(Starter::Given)),
            _ => self.options.starter,
        };
        let elliptic = match curve {
            Curve::Periodic(periodic, _) => {
                Some(EllipticStarter::new(starter.unwrap_or(Starter::Danby), periodic))
            }
            _ => None,
        };
        Ok(Fixed { solver: self, parameters, curve, starter, elliptic })
    }
}

/// A solver at fixed parameters.
pub(crate) struct Fixed<'a> {
    solver: &'a Solver,
    parameters: &'a [f64],
    curve: Curve<'a>,
    starter: Option<Starter>,
    elliptic: Option<EllipticStarter>,
}

impl Fixed<'_> {
    fn start(&self, given: f64) -> f64 {
        match (&self.elliptic, self.curve, self.starter) {
            (Some(elliptic), ..) => elliptic.at(given),
            (_, _, Some(Starter::Value(value))) => value,
            (_, Curve::Hyperbolic(hyperbolic), Some(Starter::Cubic)) => hyperbolic.cubic(given),
            (_, Curve::Hyperbolic(hyperbolic), None) => hyperbolic.guess(given),
            (_, _, None) => match self.solver.reference.range {
                Some(range) if !range.contains(given) => {
                    Some(range.low.midpoint(range.high)).filter(|x| x.is_finite()).unwrap_or(given)
                }
                _ => given,
            },
            _ => given,
        }
    }

    fn solve(&self, given: f64, trail: Option<&mut Vec<f64>>) -> Result<Solution, SolveError> {
        check_finite(self.solver.equation().given(), given)?;
        let outcome = self.run(given, trail);
        let mut proper = outcome.as_ref().map_or(given, |&(root, _)| root);
        if self.solver.options.method != Method::Safeguarded {
            // The papers' methods stop at whichever root they meet, so the others are sought here.
            match (self.curve, &outcome) {
                (Curve::Typed(typed), Ok(_)) => {
                    proper = self.check_stop(typed.at(given), proper)?
                }
                (Curve::Typed(_), Err(_)) => {}
                (curve, _) if curve.is_folded() || self.solver.range().is_some() => {
                    self.solver.reference.estimate(curve, given, &mut Search::default())?;
                }
                _ => {}
            }
        }
        let (root, steps) = outcome?;
        let residual = Some(self.curve.jet(given, root).value).filter(|plain| plain.is_finite());
        let problem = self.solver.reference.typed(self.parameters).at(given);
        let residual = residual.unwrap_or_else(|| problem.fine_residual(root).to_f64());
        let other_root = match self.curve {
            Curve::Typed(typed) => typed.other_root(given, proper),
            _ => None,
        };
        Ok(Solution { root, steps, residual, past_limit: self.curve.is_folded(), other_root })
    }

    /// The root that was asked for, if one of the papers' methods stopped at it.
    fn check_stop(&self, problem: Problem, last: f64) -> Result<f64, SolveError> {
        let mut search = Search { start: Some(last), ..Search::default() };
        let root =
            self.solver.reference.estimate(self.curve, problem.given, &mut search)?.root.high;
        let step = problem.newton_step(last).abs();
        let reach = (MOST_MULTIPLE * step).max(1e-4 * root.abs().max(1.0));
        if (last - root).abs() <= reach {
            Ok(root)
        } else {
            Err(SolveError::Strayed { last, root })
        }
    }

    /// The root that the method reaches, and its steps.
    pub(crate) fn run(
        &self,
        given: f64,
        trail: Option<&mut Vec<f64>>,
    ) -> Result<(f64, u32), SolveError> {
        match self.solver.options.method {
            Method::Safeguarded => self.safeguarded(given, trail),
            _ => self.unguarded(given, trail),
        }
    }

    /// The safeguarded root before its last rounding, which measures errors below an ulp.
    #[cfg(feature = "map")]
    pub(crate) fn wide_root(&self, given: f64) -> Result<crate::number::Double, SolveError> {
        let reference = &self.solver.reference;
        let estimate = reference.estimate(self.curve, given, &mut Search::default())?;
        if estimate.doubt <= Float::F64.ulp(estimate.root.high.abs().max(1.0)) {
            return Ok(estimate.root);
        }
        Ok(reference.confirm(self.curve, estimate, given, self.parameters)?.to_f64().into())
    }

    fn safeguarded(
        &self,
        given: f64,
        trail: Option<&mut Vec<f64>>,
    ) -> Result<(f64, u32), SolveError> {
        let tolerance = self.solver.options.tolerance.unwrap_or(0.0);
        let mut search =
            Search { start: self.starter.map(|_| self.start(given)), tolerance, trail };
        let reference = &self.solver.reference;
        let estimate = reference.estimate(self.curve, given, &mut search)?;
        let root = estimate.root.high;
        if estimate.doubt <= Float::F64.ulp(root).max(tolerance) {
            // The sign of a zero survives, as it does in an odd function.
            let root = if given == 0.0 && root == 0.0 && estimate.rising { given } else { root };
            return Ok((root, estimate.steps));
        }
        // So ill-conditioned a root is rare enough to afford high precision.
        let root = reference.confirm(self.curve, estimate, given, self.parameters)?.to_f64();
        search.trail.into_iter().for_each(|trail| trail.push(root));
        Ok((root, estimate.steps + 1))
    }

    fn unguarded(
        &self,
        given: f64,
        mut trail: Option<&mut Vec<f64>>,
    ) -> Result<(f64, u32), SolveError> {
        let options = &self.solver.options;
        let (tolerance, stop) =
            (options.tolerance.unwrap_or(Options::TOLERANCE), options.stopping_rule());
        let mut record = |x| trail.iter_mut().for_each(|trail| trail.push(x));
        let (mut x, mut steps) = (self.start(given), 0);
        record(x);
        loop {
            let jet = self.curve.jet(given, x);
            if stop == Stop::Residual && jet.value.abs() < tolerance {
                return Ok((x, steps));
            }
            if steps == options.max_steps {
                return Err(SolveError::NotConverged { steps, last: x });
            }
            steps += 1;
            let exact = jet.value == 0.0;
            let step = if exact {
                0.0
            } else {
                options.step(&x, &jet, |&x| self.curve.jet(given, x).value)
            };
            if !(x + step).is_finite() {
                return Err(SolveError::Breakdown { step: steps, last: x });
            }
            x += step;
            record(x);
            // A tolerance below the spacing of the floats could never be met.
            let spacing = 2.0 * f64::EPSILON * x.abs();
            let small = if stop == Stop::Step { tolerance.max(spacing) } else { spacing };
            // The higher-order steps also shrink where the slope vanishes, far from any root.
            let newton = jet.newton_step().abs();
            let settled = || newton <= 4.0 * small && self.is_near_root(given, x, newton);
            if step.abs() <= small && (exact || settled()) {
                return Ok((x, steps));
            }
        }
    }

    /// Whether a short `step` is the sign of a root: it is as short beside a pole or a cusp.
    fn is_near_root(&self, given: f64, x: f64, step: f64) -> bool {
        let Curve::Typed(typed) = self.curve else { return true };
        typed.at(given).may_hold_root(x, MOST_MULTIPLE * step)
    }
}
