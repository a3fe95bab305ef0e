//! The methods, and the options that go with them.

use super::error::{SolveError, check_finite};
use super::jet::{Jet, Rounded};
use super::starter::Starter;
use crate::base::words::words;
use crate::limits::LimitError;

/// How one iterate leads to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Danby's step inside a shrinking bracket, on a residual that does not cancel. It cannot fail
    /// on valid input, and is within 2 ulp.
    #[default]
    Safeguarded,
    /// Newton and Raphson's, of order 2.
    Newton,
    /// Halley's, of order 3.
    Halley,
    /// Danby and Burkardt's, of order 4.
    Danby,
    /// Dike and Ezenugu's secant through E and (1 + α)E.
    Secant,
}

words! {
    Method, "method", to_lowercase:
    Safeguarded = "safeguarded", Newton = "newton", Halley = "halley", Danby = "danby", Secant = "secant",
}

/// What must fall below the tolerance for one of the papers' methods to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The step just taken, which is counted. This is López's rule.
    Step,
    /// The residual. This is Dike's rule, and the secant's default.
    Residual,
}

words!(Stop, "stopping rule": Step = "step", Residual = "residual");

/// A method with its starter and its stopping rule. The default is the safeguarded method.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) starter: Option<Starter>,
    pub(crate) tolerance: Option<f64>,
    pub(crate) stop: Option<Stop>,
    pub(crate) max_steps: u32,
    pub(crate) alpha: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            starter: None,
            tolerance: None,
            stop: None,
            max_steps: 50,
            alpha: 0.001,
        }
    }
}

impl Options {
    /// The tolerance of the papers' methods, unless another is set.
    pub const TOLERANCE: f64 = 1e-12;
    /// The largest value of [`max_steps`](Self::max_steps).
    pub const MOST_STEPS: u32 = 10_000;

    /// Sets the method.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the starter. Without one the secant starts from M, as in its paper, and the other
    /// methods from a good guess for the equation.
    pub fn starter(self, starter: impl Into<Option<Starter>>) -> Self {
        Self { starter: starter.into(), ..self }
    }

    /// Sets the tolerance in radians. Without one the safeguarded method runs to full precision.
    pub fn tolerance(self, tolerance: impl Into<Option<f64>>) -> Self {
        Self { tolerance: tolerance.into(), ..self }
    }

    /// Sets what the papers' methods hold to the tolerance.
    pub fn stop(self, stop: impl Into<Option<Stop>>) -> Self {
        Self { stop: stop.into(), ..self }
    }

    /// Sets the steps after which one of the papers' methods has failed; 50 by default.
    pub fn max_steps(self, max_steps: u32) -> Self {
        Self { max_steps, ..self }
    }

    /// Sets the secant's perturbation α; 0.001 by default, as in Dike's tables.
    pub fn alpha(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    pub(super) fn check(&self) -> Result<(), SolveError> {
        if let Some(tolerance) = self.tolerance.filter(|t| !(*t > 0.0 && t.is_finite())) {
            return Err(SolveError::out_of_range(
                "the tolerance",
                tolerance,
                "it must be positive, such as 1e-12",
            ));
        }
        if !(1e-15..1.0).contains(&self.alpha.abs()) {
            return Err(SolveError::out_of_range(
                "alpha",
                self.alpha,
                "it must be a small fraction, such as 0.001",
            ));
        }
        if self.max_steps == 0 {
            return Err(SolveError::out_of_range("the most steps", 0.0, "allow at least one"));
        }
        let remedy = "the default method needs no such limit";
        LimitError::check(
            "the number of steps",
            self.max_steps.into(),
            Self::MOST_STEPS.into(),
            remedy,
        )?;
        match self.starter {
            Some(Starter::Bessel(terms)) => {
                let most = Starter::MAX_BESSEL_TERMS.into();
                Ok(LimitError::check(
                    "the number of Bessel terms",
                    terms.into(),
                    most,
                    "a few are enough for a start",
                )?)
            }
            Some(Starter::Value(value)) => check_finite("the start", value),
            _ => Ok(()),
        }
    }

    pub(super) fn stopping_rule(&self) -> Stop {
        self.stop.unwrap_or(if self.method == Method::Secant { Stop::Residual } else { Stop::Step })
    }

    /// The secant's second point. At zero, where the paper's would coincide with the first, it is α.
    pub(super) fn perturbed<T: Rounded>(&self, x: &T) -> T {
        let alpha = x.number(self.alpha);
        if *x == x.number(0.0) { alpha } else { x.plus(&x.times(&alpha)) }
    }

    /// The step from `x`, where the residual has this `jet`.
    pub(super) fn step<T: Rounded>(
        &self,
        x: &T,
        jet: &Jet<T>,
        residual: impl FnOnce(&T) -> T,
    ) -> T {
        match self.method {
            Method::Newton => jet.newton_step(),
            Method::Halley => jet.halley_step(),
            Method::Danby | Method::Safeguarded => jet.danby_step(),
            Method::Secant => {
                let beside = self.perturbed(x);
                let rise = residual(&beside).plus(&jet.value.negated());
                jet.value.over(&rise).times(&x.plus(&beside.negated()))
            }
        }
    }
}
