//! The root in high precision, against which everything else is measured.
//!
//! It starts from the safeguarded `f64` root, so one high-precision sine and cosine is the usual
//! cost. The proof is always made on the equation as written, with M unreduced.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::certify::{Goal, Residual, Sample, refine, size};
use super::curve::Curve;
use super::edge;
use super::error::{SolveError, check_finite};
use super::jet::Jet;
use super::method::Options;
use super::periodic::Periodic;
use super::safeguard::{Estimate, Search};
use super::sides::Symbols;
use super::typed::{RootProblem, Typed, floats_about};
use super::written::Written;
use crate::Equation;
use crate::limits::LimitError;
use crate::number::{Double, Float, Interval, Libm, Real};

/// Working bits beyond those wanted, where nothing cancels.
const GUARD_BITS: usize = 20;

/// Certified roots of one equation. Build it once; it can be shared between threads.
///
/// ```
/// let reference = keplergen::solve::Reference::new(&"kepler".parse()?);
/// let root = reference.root(1e-300, &[1.0])?;
/// assert_eq!(root.to_decimal(28), "1.817120592832139674069675693e-100");
/// # Ok::<(), keplergen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Reference {
    pub(super) equation: Equation,
    pub(super) range: Option<Interval>,
}

impl Reference {
    /// The right bits of [`root`](Self::root).
    pub const BITS: usize = 104;
    /// The most bits that [`root_to`](Self::root_to) gives.
    pub const MAX_BITS: usize = 1 << 15;

    /// Prepares for `equation`.
    pub fn new(equation: &Equation) -> Self {
        Self { equation: equation.clone(), range: None }
    }

    /// Chooses a branch: every root is the one in `range`, whose ends belong to it.
    ///
    /// ```
    /// let reference = keplergen::solve::Reference::new(&"y = tan(x) - x".parse()?);
    /// assert_eq!(reference.within(0.0..=1.5)?.root(0.0149, &[])?.to_f64(), 0.3490327547889746);
    /// # Ok::<(), keplergen::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the range is empty, or a single point.
    pub fn within(self, range: RangeInclusive<f64>) -> Result<Self, SolveError> {
        let (low, high) = range.into_inner();
        if low < high {
            Ok(Self { range: Some(Interval::new(low, high)), ..self })
        } else {
            let name = crate::base::suggest::excerpt(self.equation.unknown());
            Err(SolveError::Input(format!(
                "the range for `{name}` must run from a lower value to a higher one, as in {name}=0..1.5"
            )))
        }
    }

    /// The root to [`BITS`](Self::BITS) bits, taking the inputs as exact. `parameters` are in the
    /// order of [`Equation::parameters`].
    ///
    /// The error is relative. For Kepler's, the hyperbolic and the generalized equation it is
    /// also absolute, so the sine of a huge root is right too.
    ///
    /// # Errors
    /// If an input is not finite, or the equation has no root there or several.
    pub fn root(&self, given: f64, parameters: &[f64]) -> Result<Real, SolveError> {
        check_finite(self.equation.given(), given)?;
        let typed = self.typed(parameters, None);
        let curve = self.curve(typed)?;
        let estimate = self.estimate(curve, given, &mut Search::default())?;
        self.refine(curve, estimate, &typed.at(given).written(), Self::BITS)
    }

    /// As [`root`](Self::root), to `bits` bits, for inputs of any precision within the range of `f64`.
    ///
    /// # Errors
    /// As [`root`](Self::root), and if `bits` is past [`MAX_BITS`](Self::MAX_BITS).
    pub fn root_to(
        &self,
        given: &Real,
        parameters: &[Real],
        bits: usize,
    ) -> Result<Real, SolveError> {
        LimitError::check(
            "the precision in bits",
            bits as u64,
            Self::MAX_BITS as u64,
            "ask for fewer digits",
        )?;
        check_finite(self.equation.given(), given.to_f64())?;
        let rounded = parameters.iter().map(Real::to_f64).collect_vec();
        let curve = self.curve(self.typed(&rounded, None))?;
        let estimate = self.estimate(curve, given.to_f64(), &mut Search::default())?;
        self.refine(curve, estimate, &self.written(given, parameters), bits.max(53))
    }

    /// The endless iterates that follow `start` under the method of `options`, unsafeguarded, at
    /// the precision of `start`. They show a method's order of convergence, which `f64` is too
    /// short for.
    ///
    /// # Errors
    /// If the number of parameters is wrong, or one is not finite.
    pub fn iterates<'a>(
        &'a self,
        options: Options,
        start: Real,
        given: &'a Real,
        parameters: &'a [Real],
    ) -> Result<impl Iterator<Item = Real> + 'a, SolveError> {
        self.curve(self.typed(&parameters.iter().map(Real::to_f64).collect_vec(), None))?;
        let written = self.written(given, parameters);
        let advance =
            move |x: &Real| Some(x + options.step(x, &written.jet(x), |x| written.jet(x).value));
        Ok(std::iter::successors(Some(start), advance).skip(1))
    }

    fn written(&self, given: &Real, parameters: &[Real]) -> Written<'_> {
        let (given, parameters) = (given.clone(), parameters.to_vec());
        Written { equation: &self.equation, given, parameters, symbols: None }
    }

    pub(super) fn typed<'a>(
        &'a self,
        parameters: &'a [f64],
        symbols: Option<Symbols<'a>>,
    ) -> Typed<'a> {
        Typed { equation: &self.equation, parameters, symbols, range: self.range }
    }

    /// The equation at these parameters. A range is searched as text, unless the root is known to
    /// be unique.
    pub(super) fn curve<'a>(&self, typed: Typed<'a>) -> Result<Curve<'a>, SolveError> {
        let curve = Curve::new(typed)?;
        let searched = curve.is_folded() && self.range.is_some();
        Ok(if searched { Curve::Typed(typed) } else { curve })
    }

    /// The root in hardware arithmetic.
    pub(super) fn estimate(
        &self,
        curve: Curve,
        given: f64,
        search: &mut Search,
    ) -> Result<Estimate, SolveError> {
        let estimate = curve.root(given, search)?;
        self.check_range(estimate.root.high, search.tolerance)?;
        Ok(estimate)
    }

    /// Fails unless `root` is in the range, give or take `slack` and the rounding of its ends.
    fn check_range(&self, root: f64, slack: f64) -> Result<(), SolveError> {
        let margin = || Interval::within(slack + 2.0 * Float::F64.ulp(root));
        match self.range {
            Some(range) if !(range + margin()).contains(root) => {
                Err(SolveError::no_root_within(self.equation.unknown(), range, true))
            }
            _ => Ok(()),
        }
    }

    /// The root that `estimate` stands for, to `bits` bits.
    pub(super) fn refine(
        &self,
        curve: Curve,
        Estimate { root, rising, .. }: Estimate,
        written: &Written,
        bits: usize,
    ) -> Result<Real, SolveError> {
        let parameters = &written.parameters;
        let given = &match (curve, written.symbols) {
            (Curve::Typed(_), _) | (_, None) => written.given.clone(),
            _ => {
                // At a flat point the root has a third of the given value's bits.
                let is_steep =
                    root.high.abs() < 1e9 && curve.jet(0.0, root.high).slope.abs() > 1e-6;
                written.given_to(
                    (bits + bits_in(root.high) + GUARD_BITS) * if is_steep { 1 } else { 3 },
                )
            }
        };
        let least = parameters
            .iter()
            .chain([given])
            .map(Real::precision)
            .fold(bits + GUARD_BITS, usize::max);
        // Far below the least subnormal, and below anything that a tiny M could give.
        let floor = -2400.0 + if given.is_zero() { 0.0 } else { size(given).min(0.0) };
        let goal = Goal { bits, absolute: !matches!(curve, Curve::Typed(_)), floor };
        let whole_bits = bits_in(root.high);
        let found = match curve {
            Curve::Typed(typed) => refine_typed(
                typed.at(given.to_f64()),
                written,
                widen(root, least + 8),
                rising,
                goal,
            ),
            _ if given.is_zero() => Some(Real::from_f64(0.0, least)),
            Curve::Hyperbolic(hyperbolic) => {
                let lost = bits_in(1.0 / (1.0 - 1.0 / hyperbolic.e + 0.25 * root.high * root.high));
                let closed = Closed { given, e: &parameters[0], eps: None, hyperbolic: true };
                refine(&closed, widen(root, least + whole_bits + lost), rising, goal)
            }
            Curve::Periodic(periodic, _) => {
                let [e, eps] = [0, 1].map(|index| self.equation.preset_place(index));
                let (e, eps) = (&parameters[e], parameters.get(eps));
                let closed = Closed { given, e, eps, hyperbolic: false };
                let precision = least + whole_bits;
                // Beyond this, double-double leaves too few bits of the place in the revolution.
                let (start, phase) = if root.high.abs() < 1e6 {
                    (widen(root, precision), root.high)
                } else {
                    closed.far_start(curve, precision + 64)?
                };
                let precision = start.precision() + bits_lost(periodic, phase);
                refine(&closed, start.with_precision(precision), rising, goal)
            }
        };
        let found = found.ok_or(SolveError::Unconfirmed(root.high))?;
        // Inputs that were rounded to find the estimate may have their root a little beyond it.
        self.check_range(found.to_f64(), 1e-9 * root.high.abs().max(1e-3))?;
        Ok(found)
    }
}

/// By Halley's steps, or where they fail, by a walk from each side in turn.
fn refine_typed(
    problem: RootProblem,
    written: &Written,
    start: Real,
    rising: bool,
    goal: Goal,
) -> Option<Real> {
    let near = start.to_f64();
    let reach = 4.0 * Float::F64.ulp(near);
    // From the wrong side of a pole, Halley's steps lead to another root.
    let is_same = |root: &Real| {
        (root - near).to_f64().abs() <= reach || !problem.may_break(floats_about(near))
    };
    let walk = |step: f64| edge::root_ahead(written, &(&start - step), step, goal.bits);
    let refined = refine(written, start.clone(), rising, goal).filter(is_same);
    refined.or_else(|| walk(reach)).or_else(|| walk(-reach))
}

fn widen(x: Double, precision: usize) -> Real {
    Real::from_f64(x.high, precision) + x.low
}

/// The bits of `x` before the point; none if it is not finite.
fn bits_in(x: f64) -> usize {
    if x.is_finite() { x.abs().libm_log2().ceil() as usize } else { 0 }
}

/// A forecast of the bits that cancel in the residual, so that the first evaluation is the last.
fn bits_lost(Periodic { e, kappa, .. }: Periodic, x: f64) -> usize {
    let radius = (1.0 - e) + 2.0 * e * (0.5 * x).libm_sin().libm_powi(2);
    bits_in((1.0 + 8.0 * kappa.abs()) / (radius * (1.0 + kappa * radius)))
}

/// Kepler's, the generalized or the hyperbolic equation in closed form.
struct Closed<'a> {
    given: &'a Real,
    e: &'a Real,
    eps: Option<&'a Real>,
    hyperbolic: bool,
}

impl Closed<'_> {
    /// κ and the coefficient of the bare unknown in the perturbation, unless κ is zero.
    fn perturbation(&self, precision: usize) -> Option<(Real, Real)> {
        let (eps, e) = (self.eps.filter(|eps| !eps.is_zero())?, self.e.with_precision(precision));
        let rest = (-&e + 1.0) * (&e + 1.0);
        Some((eps * 4.0 / (&rest * &rest * &rest), &e * &e * 0.5 + 1.0))
    }

    /// A start for a huge M, and its place in the revolution: whole revolutions come off in high
    /// precision, and the rest is solved in `f64`.
    fn far_start(&self, curve: Curve, precision: usize) -> Result<(Real, f64), SolveError> {
        let turn = Real::pi(precision) * 2.0;
        let period = match self.perturbation(precision) {
            Some((kappa, secular)) => &turn * (kappa * secular + 1.0),
            None => turn.clone(),
        };
        let turns = (self.given / &period).round();
        let rest = (self.given - &turns * &period).to_f64();
        let phase = curve.root(rest, &mut Search::default())?.root;
        Ok((turns * turn + widen(phase, precision), phase.high))
    }
}

impl Residual for Closed<'_> {
    fn sample(&self, x: &Real) -> Sample {
        let (sin, cos) = if self.hyperbolic { x.sinh_cosh() } else { x.sin_cos() };
        let (e_sin, e_cos) = (self.e * sin, self.e * cos);
        let (value, radius) = (x - &e_sin, -&e_cos + 1.0);
        // No term of the right side exceeds 2^terms, and no derivative's 2^bound.
        let (terms, bound, value, slope, curvature) = if self.hyperbolic {
            (size(&e_sin), size(&e_cos) + 1.0, -value, -radius, e_sin)
        } else if let Some((kappa, secular)) = self.perturbation(x.precision()) {
            let bound = size(&kappa).max(0.0) + 3.0;
            let bulge = secular * x + &e_sin * (e_cos * 0.5 - 2.0);
            let lift = &kappa * &radius;
            let curvature = e_sin * (&lift * 2.0 + 1.0);
            (size(x) + bound - 1.0, bound, value + kappa * bulge, radius * (lift + 1.0), curvature)
        } else {
            (size(x), 1.0, value, radius, e_sin)
        };
        let noise = terms.max(size(self.given)) + 6.0 - x.precision() as f64;
        // Halley's step does not read the third derivative.
        let third = Real::from_f64(f64::NAN, x.precision());
        let jet = Jet { value: value - self.given, slope, curvature, third };
        Sample { jet, noise, derivative_bound: Some(bound) }
    }
}
