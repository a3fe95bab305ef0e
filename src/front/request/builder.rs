//! The one request for an evaluator, which build scripts, the command line and manifests fill in.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::compiler::backend::{Language, Runtime, Rust};
use crate::equation::canonical_name;
use crate::lie::{Method, Secular};
use crate::methods::{EvaluatorError, Kind, Problem, Subject};
use crate::{Context, Float};

/// A request for Rust or C source that solves an equation.
///
/// Nothing is checked until the source is asked for. An equation is a preset's name, a text, or
/// `@FILE`.
///
/// ```
/// let source = keplergen::Evaluator::series("gke")
///     .order("e", 6)
///     .order("eps", 3)
///     .domain("e", 0.0..=0.01)
///     .domain("eps", -6e-4..=3e-4)
///     .to_source()?;
/// assert!(source.contains("pub fn eval(m: f64, e: f64, eps: f64) -> f64"));
/// # Ok::<(), keplergen::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Evaluator {
    pub(super) problem: Problem,
    pub(super) language: Option<Language>,
    pub(super) prefix: Option<String>,
    pub(super) rust: Rust,
    pub(super) verify: bool,
}

impl Evaluator {
    /// A request of any kind, for the command line and its like.
    #[doc(hidden)]
    pub fn new(kind: Kind, subjects: Vec<String>) -> Self {
        let problem = Problem { kind, subjects, ..Problem::default() };
        Self { problem, language: None, prefix: None, rust: Rust::default(), verify: false }
    }

    /// A series in the small parameters. It needs an [order](Self::order), or a
    /// [tolerance](Self::tolerance) and a [domain](Self::domain).
    pub fn series(equation: impl Into<String>) -> Self {
        Self::new(Kind::Series, vec![equation.into()])
    }

    /// The series of an expression, or a stored one: a text, JSON, or `@FILE` holding either.
    ///
    /// ```
    /// let generated = keplergen::Evaluator::expression("x*cos(a + b) + x^2*sin(a - 2*b)")
    ///     .also("x*sin(a + b)")
    ///     .domain("x", 0.0..=1.0)
    ///     .generate()?;
    /// assert!(generated.source().contains("pub fn eval(a: f64, b: f64, x: f64) -> (f64, f64)"));
    /// assert!(generated.bound().unwrap().absolute < 2e-14);
    /// # Ok::<(), keplergen::Error>(())
    /// ```
    pub fn expression(expression: impl Into<String>) -> Self {
        Self::new(Kind::Expression, vec![expression.into()])
    }

    /// Adds an expression to those of [`expression`](Self::expression). The result is then a tuple.
    pub fn also(mut self, expression: impl Into<String>) -> Self {
        self.problem.subjects.push(expression.into());
        self
    }

    /// A Taylor polynomial. It needs a [base point](Self::at) and a [degree](Self::degree).
    pub fn taylor(equation: impl Into<String>) -> Self {
        Self::new(Kind::Taylor, vec![equation.into()])
    }

    /// Patches of Taylor polynomials. It needs a [domain](Self::domain) and a
    /// [tolerance](Self::tolerance).
    pub fn spline(equation: impl Into<String>) -> Self {
        Self::new(Kind::Spline, vec![equation.into()])
    }

    /// A solver for the whole domain of a preset, or for any equation that is monotone on its
    /// [domain](Self::domain).
    pub fn solver(equation: impl Into<String>) -> Self {
        Self::new(Kind::Solver, vec![equation.into()])
    }

    /// The module `crate::dispatch`, for evaluators with a [shared one](Self::shared_dispatch).
    /// Give it their options on `std` and `unsafe`.
    pub fn dispatch() -> Self {
        Self::new(Kind::Dispatch, Vec::new())
    }

    /// Names the unknown, where it is not the symbol inside the sines and cosines.
    pub fn unknown(mut self, symbol: impl Into<String>) -> Self {
        self.problem.unknown = Some(symbol.into());
        self
    }

    /// Names the given symbol, where the terms without the unknown leave that unclear.
    pub fn given(mut self, symbol: impl Into<String>) -> Self {
        self.problem.given = Some(symbol.into());
        self
    }

    /// Declares angles of an expression. With none, they are the symbols that have no order and
    /// stand inside its sines and cosines.
    pub fn angles<'a>(mut self, symbols: impl IntoIterator<Item = &'a str>) -> Self {
        self.problem.angles.extend(symbols.into_iter().map(canonical_name));
        self
    }

    /// Orders the arguments of an expression's evaluator. By default the angles come first.
    pub fn inputs<'a>(mut self, symbols: impl IntoIterator<Item = &'a str>) -> Self {
        self.problem.inputs = symbols.into_iter().map(canonical_name).collect();
        self
    }

    /// Keeps the powers of `parameter` up to and including `order`.
    pub fn order(mut self, parameter: &str, order: u32) -> Self {
        self.problem.orders = self.problem.orders.with(parameter, order);
        self
    }

    /// Caps the sum of the powers of the parameters that have an order; if none has, of all.
    pub fn total(mut self, order: u32) -> Self {
        self.problem.orders = self.problem.orders.with_total(order);
        self
    }

    /// Asks for an error of at most `tolerance`, plus 2 ulp of the result, on the whole domain.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.problem.tolerance = Some(tolerance);
        self
    }

    /// Gives a parameter or the given angle a range. Outside it the evaluator returns NaN.
    pub fn domain(mut self, symbol: &str, range: RangeInclusive<f64>) -> Self {
        self.problem.domain.set(symbol, range);
        self
    }

    /// Evaluates a function of the solution, such as `"f"` or `"1/r"`, in place of the solution.
    pub fn of(mut self, function: impl Into<String>) -> Self {
        self.problem.of = vec![function.into()];
        self
    }

    /// Adds a function to those of [`of`](Self::of). The evaluator then returns a tuple.
    pub fn also_of(mut self, function: impl Into<String>) -> Self {
        self.problem.of.push(function.into());
        self
    }

    /// Says what becomes of the terms that grow with the unknown.
    pub fn secular(mut self, secular: Secular) -> Self {
        self.problem.secular = Some(secular);
        self
    }

    /// Chooses the route to a series of a given order. The result is the same.
    pub fn method(mut self, method: Method) -> Self {
        self.problem.method = Some(method);
        self
    }

    /// Gives one coordinate of a base point: a number, or a text such as `"pi/2"`, read exactly.
    pub fn at(mut self, symbol: &str, value: impl Display) -> Self {
        self.problem.at.set(symbol, value.to_string());
        self
    }

    /// Sets the total degree of a Taylor polynomial, or of a spline's patches.
    pub fn degree(mut self, degree: u32) -> Self {
        self.problem.degree = Some(degree);
        self
    }

    /// Sets the type of the inputs and results.
    pub fn float(mut self, float: Float) -> Self {
        self.problem.float = float;
        self
    }

    /// Uses `core` alone. The code then has the portable path only.
    pub fn no_std(self) -> Self {
        Self { rust: Rust { runtime: Runtime::Core, ..self.rust }, ..self }
    }

    /// Uses `std` where the including crate has this Cargo feature on, and otherwise `core` alone.
    pub fn std_feature(self, feature: impl Into<String>) -> Self {
        Self { rust: Rust { runtime: Runtime::Feature(feature.into()), ..self.rust }, ..self }
    }

    /// Uses no `unsafe`, for a crate that forbids it. The code then has the portable path only,
    /// which takes the instructions that the build's target has.
    pub fn no_unsafe(self) -> Self {
        Self { rust: Rust { forbids_unsafe: true, ..self.rust }, ..self }
    }

    /// Takes `Path` from the crate's one [dispatch](Self::dispatch), in place of a copy of its own.
    pub fn shared_dispatch(self) -> Self {
        Self { rust: Rust { shares_dispatch: true, ..self.rust }, ..self }
    }

    /// Compiles and checks the source before it is returned or written.
    pub fn verify(self) -> Self {
        Self { verify: true, ..self }
    }

    /// Sets the limits, and the receiver of progress.
    pub fn context(mut self, context: &Context) -> Self {
        self.problem.context = context.clone();
        self
    }

    /// Refuses a value that no kind of evaluator could use.
    pub(super) fn check_values(&self) -> Result<(), EvaluatorError> {
        if self.problem.subjects.len() > 1
            && self.problem.kind.description().subject != Subject::Expressions
        {
            return Err(EvaluatorError::NotApplicable {
                kind: self.problem.kind.to_string(),
                option: "also",
            });
        }
        if self
            .problem
            .tolerance
            .is_some_and(|tolerance| !(tolerance > 0.0 && tolerance.is_finite()))
        {
            let reason = "it must be a number above 0, such as 1e-12";
            return Err(EvaluatorError::invalid("tolerance", reason));
        }
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || "_-".contains(c);
        match &self.rust.runtime {
            Runtime::Feature(name)
                if !(1..=24).contains(&name.len()) || !name.chars().all(is_allowed) =>
            {
                let reason = "a feature's name has 1 to 24 letters, digits, `_` and `-`";
                Err(EvaluatorError::invalid("std-feature", reason))
            }
            _ => Ok(()),
        }
    }
}
