//! One run of a method: from its start to a root that has been checked to be the one asked for.

use super::curve::Curve;
use super::error::{SolveError, check_finite};
use super::method::{Method, Options, Stop};
use super::reference::Reference;
use super::safeguard::Search;
use super::solution::Solution;
use super::starter::{EllipticStarter, Starter};
use super::typed::Problem;
use crate::equation::Preset;
use crate::number::Float;

/// Beside a root of multiplicity m, Newton's step is 1/m of the distance. This is the most allowed for.
const MOST_MULTIPLE: f64 = 16.0;

/// A solver at fixed parameters.
pub(crate) struct Fixed<'a> {
    reference: &'a Reference,
    options: Options,
    parameters: &'a [f64],
    curve: Curve<'a>,
    starter: Option<Starter>,
    elliptic: Option<EllipticStarter>,
}

impl<'a> Fixed<'a> {
    pub(super) fn new(
        reference: &'a Reference,
        options: Options,
        parameters: &'a [f64],
    ) -> Result<Self, SolveError> {
        let curve = reference.curve(parameters)?;
        let e = reference.equation.preset_place(0);
        let rule = match (reference.equation.preset(), curve) {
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
            let names = reference.equation.parameters();
            return Err(SolveError::out_of_range(&names[e], parameters[e], rule));
        }
        let starter = match options.method {
            Method::Secant => options.starter.or(Some(Starter::Given)),
            _ => options.starter,
        };
        let elliptic = match curve {
            Curve::Periodic(periodic, _) => {
                Some(EllipticStarter::new(starter.unwrap_or(Starter::Danby), periodic))
            }
            _ => None,
        };
        Ok(Self { reference, options, parameters, curve, starter, elliptic })
    }

    /// The residual in plain `f64`.
    pub(super) fn residual(&self, given: f64, x: f64) -> f64 {
        self.curve.jet(given, x).value
    }

    fn start(&self, given: f64) -> f64 {
        match (&self.elliptic, self.curve, self.starter) {
            (Some(elliptic), ..) => elliptic.at(given),
            (_, _, Some(Starter::Value(value))) => value,
            (_, Curve::Hyperbolic(hyperbolic), Some(Starter::Cubic)) => hyperbolic.cubic(given),
            (_, Curve::Hyperbolic(hyperbolic), None) => hyperbolic.guess(given),
            (_, _, None) => match self.reference.range {
                Some(range) if !range.contains(given) => {
                    Some(range.low.midpoint(range.high)).filter(|x| x.is_finite()).unwrap_or(given)
                }
                _ => given,
            },
            _ => given,
        }
    }

    pub(super) fn solve(
        &self,
        given: f64,
        trail: Option<&mut Vec<f64>>,
    ) -> Result<Solution, SolveError> {
        check_finite(self.reference.equation.given(), given)?;
        let outcome = self.run(given, trail);
        let mut proper = outcome.as_ref().map_or(given, |&(root, _)| root);
        if self.options.method != Method::Safeguarded {
            // The papers' methods stop at whichever root they meet, so the others are sought here.
            match (self.curve, &outcome) {
                (Curve::Typed(typed), Ok(_)) => {
                    proper = self.check_stop(typed.at(given), proper)?
                }
                (Curve::Typed(_), Err(_)) => {}
                (curve, _) if curve.is_folded() || self.reference.range.is_some() => {
                    self.reference.estimate(curve, given, &mut Search::default())?;
                }
                _ => {}
            }
        }
        let (root, steps) = outcome?;
        let residual = Some(self.residual(given, root)).filter(|plain| plain.is_finite());
        let problem = self.reference.typed(self.parameters).at(given);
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
        let root = self.reference.estimate(self.curve, problem.given, &mut search)?.root.high;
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
        match self.options.method {
            Method::Safeguarded => self.safeguarded(given, trail),
            _ => self.unguarded(given, trail),
        }
    }

    /// The safeguarded root before its last rounding, which measures errors below an ulp.
    #[cfg(feature = "map")]
    pub(crate) fn wide_root(&self, given: f64) -> Result<crate::number::Double, SolveError> {
        let reference = self.reference;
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
        let tolerance = self.options.tolerance.unwrap_or(0.0);
        let mut search =
            Search { start: self.starter.map(|_| self.start(given)), tolerance, trail };
        let reference = self.reference;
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
        let options = &self.options;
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
            let step =
                if exact { 0.0 } else { options.step(&x, &jet, |&x| self.residual(given, x)) };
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
