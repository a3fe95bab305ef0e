//! One run of a method: from its start to a root that has been checked to be the one asked for.

use super::certify::size;
use super::curve::Curve;
use super::edge;
use super::error::{SolveError, check_finite};
use super::method::{Method, Options, Stop};
use super::reference::Reference;
use super::safeguard::{Estimate, Search};
use super::sides::Symbols;
use super::solution::Solution;
use super::starter::{EllipticStarter, Starter};
use super::typed::{RootProblem, Typed, floats_about};
use crate::equation::Preset;
use crate::number::{Ball, Bounded, Double, Float, Real, power_of_two};

/// Beside a root of multiplicity m, Newton's step is 1/m of the distance. This is the most allowed for.
const MOST_MULTIPLE: f64 = 16.0;

/// A solver at fixed parameters.
pub(crate) struct Fixed<'a> {
    reference: &'a Reference,
    options: Options,
    typed: Typed<'a>,
    curve: Curve<'a>,
    starter: Option<Starter>,
    elliptic: Option<EllipticStarter>,
}

impl<'a> Fixed<'a> {
    pub(super) fn new(
        reference: &'a Reference,
        options: Options,
        parameters: &'a [f64],
        symbols: Option<Symbols<'a>>,
    ) -> Result<Self, SolveError> {
        let typed = reference.typed(parameters, symbols);
        let curve = reference.curve(typed)?;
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
        Ok(Self { reference, options, typed, curve, starter, elliptic })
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

    /// The solution, and its root as it was before the last rounding.
    pub(super) fn solve(
        &self,
        given: f64,
        trail: Option<&mut Vec<f64>>,
    ) -> Result<(Solution, Estimate), SolveError> {
        check_finite(self.reference.equation.given(), given)?;
        let outcome = self.reach(given, trail);
        let mut proper = outcome.as_ref().map_or(given, |estimate| estimate.root.high);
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
        let estimate = outcome?;
        let (root, steps) = (estimate.root.high, estimate.steps);
        let residual = Some(self.residual(given, root)).filter(|plain| plain.is_finite());
        let residual =
            residual.unwrap_or_else(|| self.typed.at(given).fine_residual(root).to_f64());
        let other_root = match self.curve {
            Curve::Typed(typed) => typed.other_root(given, proper),
            _ => None,
        };
        let past_limit = self.curve.is_folded();
        Ok((Solution { root, steps, residual, past_limit, other_root }, estimate))
    }

    /// The root that was asked for, if one of the papers' methods stopped at it.
    fn check_stop(&self, problem: RootProblem, last: f64) -> Result<f64, SolveError> {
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
    #[cfg(feature = "map")]
    pub(crate) fn run(
        &self,
        given: f64,
        trail: Option<&mut Vec<f64>>,
    ) -> Result<(f64, u32), SolveError> {
        self.reach(given, trail).map(|estimate| (estimate.root.high, estimate.steps))
    }

    fn reach(&self, given: f64, trail: Option<&mut Vec<f64>>) -> Result<Estimate, SolveError> {
        if self.options.method == Method::Safeguarded {
            return self.safeguarded(given, trail);
        }
        let (root, steps) = self.unguarded(given, trail)?;
        Ok(Estimate { steps, ..Estimate::direct(root, true) })
    }

    /// The root that `estimate` stands for, to `bits` bits.
    fn confirm(&self, given: f64, estimate: Estimate, bits: usize) -> Result<Real, SolveError> {
        self.reference.refine(self.curve, estimate, &self.typed.at(given).written(), bits)
    }

    /// As [`confirm`](Self::confirm), with its error, and also where the residual only touches zero.
    pub(super) fn enclose_root(&self, given: f64, estimate: Estimate, bits: usize) -> Option<Ball> {
        let root = self.confirm(given, estimate, bits).ok().or_else(|| {
            let near = floats_about(estimate.root.high);
            edge::turning_point(&self.typed.at(given).written(), near, bits)
        })?;
        let radius = size(&root) - bits as f64;
        Some(Ball::around(root.with_precision(root.precision().max(bits + 32)), radius))
    }

    /// `root` with the digits that its rounding lost, and the doubt that is left. `reached` is how
    /// [`solve`](Self::solve) came to it. `None` if the tolerance asks for less than a double has.
    pub(super) fn sharpened(
        &self,
        given: f64,
        root: f64,
        reached: Option<Estimate>,
    ) -> Option<Estimate> {
        let is_default = self.options.method == Method::Safeguarded;
        let tolerance = self.options.tolerance.or((!is_default).then_some(Options::TOLERANCE));
        if tolerance.is_some_and(|tolerance| tolerance > Float::F64.ulp(root)) {
            return None;
        }
        let mut estimate = match (self.curve, reached.filter(|_| tolerance.is_none())) {
            // A huge root is only rounded.
            (Curve::Periodic(..), Some(estimate)) if root.abs() < 1e15 => estimate,
            _ => self.typed.at(given).sharpened(root),
        };
        // The last step has an error of its own, and so has the sum that it ends in.
        estimate.doubt += root.abs().min(1.0) * power_of_two(-66) + root.abs() * power_of_two(-100);
        Some(estimate)
    }

    /// A preset's root for the rounded value `given`, moved to that of the exact given quantity.
    fn unrounded(&self, given: f64, estimate: Estimate) -> Estimate {
        if self.typed.symbols.is_none() || matches!(self.curve, Curve::Typed(_)) {
            return estimate;
        }
        let Bounded { value: exact, radius: noise } = self.typed.at(given).wide_given();
        let (jet, lost) = (self.curve.jet(given, estimate.root.high), (exact - given).high);
        let shift = lost / jet.slope;
        // The slope is good to a double's rounding of its terms, and changes over the step.
        let reach = shift.abs() + Float::F64.ulp(estimate.root.high);
        let drift = f64::EPSILON + (jet.curvature.abs() + jet.third.abs() * reach) * reach;
        let doubt = (noise + shift.abs() * drift) / jet.slope.abs();
        if doubt <= reach && (shift / estimate.root.high).abs() < 1e-9 {
            Estimate { root: estimate.root + shift, doubt: estimate.doubt + doubt, ..estimate }
        } else if given == 0.0
            && lost == 0.0
            && self.typed.at(given).written().given_to(8).is_zero()
        {
            estimate
        } else {
            Estimate { doubt: f64::INFINITY, ..estimate }
        }
    }

    /// The safeguarded root before its last rounding, which measures errors below an ulp.
    #[cfg(feature = "map")]
    pub(crate) fn wide_root(&self, given: f64) -> Result<Double, SolveError> {
        let reference = self.reference;
        let estimate = reference.estimate(self.curve, given, &mut Search::default())?;
        if estimate.doubt <= Float::F64.ulp(estimate.root.high.abs().max(1.0)) {
            return Ok(estimate.root);
        }
        Ok(self.confirm(given, estimate, Reference::BITS)?.to_f64().into())
    }

    fn safeguarded(
        &self,
        given: f64,
        trail: Option<&mut Vec<f64>>,
    ) -> Result<Estimate, SolveError> {
        let tolerance = self.options.tolerance.unwrap_or(0.0);
        let mut search =
            Search { start: self.starter.map(|_| self.start(given)), tolerance, trail };
        let estimate = self.reference.estimate(self.curve, given, &mut search)?;
        let estimate = self.unrounded(given, estimate);
        let root = estimate.root.high;
        if estimate.doubt <= Float::F64.ulp(root).max(tolerance) {
            // The sign of a zero survives, as it does in an odd function.
            let is_odd = given == 0.0 && root == 0.0 && estimate.rising;
            return Ok(if is_odd { Estimate { root: given.into(), ..estimate } } else { estimate });
        }
        // So ill-conditioned a root is rare enough to afford high precision.
        let root = Double::from(&self.confirm(given, estimate, Reference::BITS)?);
        search.trail.into_iter().for_each(|trail| trail.push(root.high));
        Ok(Estimate { root, steps: estimate.steps + 1, doubt: 0.0, ..estimate })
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
