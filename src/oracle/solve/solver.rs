//! Any method with any starter, on any equation.

use std::ops::RangeInclusive;

use super::angles::Angles;
use super::derived::Derived;
use super::error::SolveError;
use super::fixed::Fixed;
use super::method::{Method, Options};
use super::quantity::{Quantity, Units};
use super::reference::Reference;
use super::sides::Symbols;
use super::solution::{Solution, Step};
use super::starter::Starter;
use crate::base::suggest::excerpt;
use crate::equation::{Assignments, Preset, TextError};
use crate::limits::LimitError;
use crate::{Equation, Expr};

/// The most symbols that take a value. Each is looked up by its name.
const MAX_INPUTS: u64 = 10_000;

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
        let sides = equation.given_quantity().into_iter().chain([equation.right_side()]);
        let parts = sides.flat_map(Expr::parts).count() as u64;
        LimitError::check(
            "the number of parts in the equation",
            parts,
            Self::MAX_PARTS,
            "leave out its negligible terms",
        )?;
        let (inputs, remedy) = (equation.inputs().len() as u64, "write numbers in place of some");
        LimitError::check("the number of inputs", inputs, MAX_INPUTS, remedy)?;
        let refuse = |starter: Starter, usable| {
            Err(SolveError::Starter { starter: starter.to_string(), usable })
        };
        match (equation.preset(), options.starter) {
            (Some(Preset::Kepler | Preset::Gke), _)
            | (Some(Preset::Hyperbolic), Some(Starter::Cubic))
            | (_, None | Some(Starter::Given | Starter::Value(_))) => {
                Ok(Self { options, ..Self::new(equation) })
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
        let unknown = Angles::of(self.equation()).unknown();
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

    /// The equation.
    pub fn equation(&self) -> &Equation {
        &self.reference.equation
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

    /// The root for `given`, with `parameters` in the order of [`Equation::parameters`].
    ///
    /// `given` is taken as exact. A [`Report`](super::Report) or a table takes the symbols of a given
    /// quantity instead, and does not round it.
    ///
    /// # Errors
    /// If an input is out of range, if there is no root or several, or if one of the papers'
    /// methods does not converge.
    pub fn solve(&self, given: f64, parameters: &[f64]) -> Result<Solution, SolveError> {
        Ok(self.fix(parameters)?.solve(given, None)?.0)
    }

    /// As [`solve`](Self::solve), with every iterate, even those of a run that fails.
    pub fn trace(
        &self,
        given: f64,
        parameters: &[f64],
    ) -> (Vec<Step>, Result<Solution, SolveError>) {
        self.trace_with(given, parameters, None)
    }

    pub(super) fn trace_with(
        &self,
        given: f64,
        parameters: &[f64],
        symbols: Option<Symbols>,
    ) -> (Vec<Step>, Result<Solution, SolveError>) {
        let fixed = match self.fix_with(parameters, symbols) {
            Ok(fixed) => fixed,
            Err(error) => return (Vec::new(), Err(error)),
        };
        let mut trail = Vec::new();
        let outcome = fixed.solve(given, Some(&mut trail)).map(|(solution, _)| solution);
        let with_residual = |x| (x, fixed.residual(given, x));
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
        self.fix_with(parameters, None)
    }

    /// As [`fix`](Self::fix). With `symbols`, the one given angle is the given quantity at them.
    pub(super) fn fix_with<'a>(
        &'a self,
        parameters: &'a [f64],
        symbols: Option<Symbols<'a>>,
    ) -> Result<Fixed<'a>, SolveError> {
        Fixed::new(&self.reference, self.options, parameters, symbols)
    }
}
