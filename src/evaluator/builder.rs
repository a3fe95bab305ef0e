//! The one request for an evaluator, which build scripts, the command line and manifests fill in.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Component, Path, PathBuf};

use super::{EvaluatorError, Generated, Kind, Request};
use crate::emit::Runtime;
use crate::equation::Assignments;
use crate::lie::{Method, Secular};
use crate::series::Orders;
use crate::verify::VerifyError;
use crate::{Context, Error, Float, file};

/// A request for Rust source that solves an equation.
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
    pub(super) kind: Kind,
    pub(super) equation: String,
    pub(super) unknown: Option<String>,
    pub(super) orders: Orders,
    pub(super) tolerance: Option<f64>,
    pub(super) domain: Assignments<RangeInclusive<f64>>,
    pub(super) of: Option<String>,
    pub(super) secular: Option<Secular>,
    pub(super) method: Option<Method>,
    pub(super) at: Assignments<String>,
    pub(super) degree: Option<u32>,
    pub(super) float: Float,
    pub(super) runtime: Runtime,
    pub(super) context: Context,
    pub(super) verify: bool,
}

impl Evaluator {
    pub(crate) fn new(kind: Kind, equation: String) -> Self {
        Self {
            kind,
            equation,
            unknown: None,
            orders: Orders::default(),
            tolerance: None,
            domain: Assignments::default(),
            of: None,
            secular: None,
            method: None,
            at: Assignments::default(),
            degree: None,
            float: Float::default(),
            runtime: Runtime::default(),
            context: Context::default(),
            verify: false,
        }
    }

    /// A series in the small parameters. It needs an [order](Self::order), or a
    /// [tolerance](Self::tolerance) and a [domain](Self::domain).
    pub fn series(equation: impl Into<String>) -> Self {
        Self::new(Kind::Series, equation.into())
    }

    /// A Taylor polynomial. It needs a [base point](Self::at) and a [degree](Self::degree).
    pub fn taylor(equation: impl Into<String>) -> Self {
        Self::new(Kind::Taylor, equation.into())
    }

    /// Patches of Taylor polynomials. It needs a [domain](Self::domain) and a
    /// [tolerance](Self::tolerance).
    pub fn spline(equation: impl Into<String>) -> Self {
        Self::new(Kind::Spline, equation.into())
    }

    /// A solver for the whole domain of `kepler`, `hyperbolic` or `gke`.
    pub fn solver(equation: impl Into<String>) -> Self {
        Self::new(Kind::Solver, equation.into())
    }

    /// Names the unknown, where it is not the symbol inside the sines and cosines.
    pub fn unknown(self, symbol: impl Into<String>) -> Self {
        Self { unknown: Some(symbol.into()), ..self }
    }

    /// Keeps the powers of `parameter` up to and including `order`.
    pub fn order(self, parameter: &str, order: u32) -> Self {
        Self { orders: self.orders.with(parameter, order), ..self }
    }

    /// Caps the sum of the powers of the parameters that have an order; if none has, of all.
    pub fn total(self, order: u32) -> Self {
        Self { orders: self.orders.with_total(order), ..self }
    }

    /// Asks for an error of at most `tolerance`, plus 2 ulp of the result, on the whole domain.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Gives a parameter or the given angle a range. Outside it the evaluator returns NaN.
    pub fn domain(mut self, symbol: &str, range: RangeInclusive<f64>) -> Self {
        self.domain.set(symbol, range);
        self
    }

    /// Evaluates a function of the solution, such as `"f"` or `"1/r"`, in place of the solution.
    pub fn of(self, function: impl Into<String>) -> Self {
        Self { of: Some(function.into()), ..self }
    }

    /// Says what becomes of the terms that grow with the unknown.
    pub fn secular(self, secular: Secular) -> Self {
        Self { secular: Some(secular), ..self }
    }

    /// Chooses the route to a series of a given order. The result is the same.
    pub fn method(self, method: Method) -> Self {
        Self { method: Some(method), ..self }
    }

    /// Gives one coordinate of a base point: a number, or a text such as `"pi/2"`, read exactly.
    pub fn at(mut self, symbol: &str, value: impl Display) -> Self {
        self.at.set(symbol, value.to_string());
        self
    }

    /// Sets the total degree of a Taylor polynomial, or of a spline's patches.
    pub fn degree(self, degree: u32) -> Self {
        Self { degree: Some(degree), ..self }
    }

    /// Sets the type of the inputs and results.
    pub fn float(self, float: Float) -> Self {
        Self { float, ..self }
    }

    /// Uses `core` alone. The code then has the portable path only.
    pub fn no_std(self) -> Self {
        Self { runtime: Runtime::Core, ..self }
    }

    /// Uses `std` where the including crate has this Cargo feature on, and otherwise `core` alone.
    pub fn std_feature(self, feature: impl Into<String>) -> Self {
        Self { runtime: Runtime::Feature(feature.into()), ..self }
    }

    /// Compiles and checks the source before it is returned or written.
    pub fn verify(self) -> Self {
        Self { verify: true, ..self }
    }

    /// Sets the limits, and the receiver of progress.
    pub fn context(self, context: &Context) -> Self {
        Self { context: context.clone(), ..self }
    }

    /// Derives the evaluator.
    ///
    /// # Errors
    /// If the request is incomplete, past a limit or cannot be met, or if it asks for a check and
    /// that fails.
    pub fn generate(&self) -> Result<Generated, Error> {
        let generated = Generated::new(&Request::new(self)?)?;
        if self.verify {
            let report = generated.verify()?;
            if !report.passed() {
                return Err(VerifyError::Failed(Box::new(report)).into());
            }
        }
        Ok(generated)
    }

    /// The source.
    ///
    /// # Errors
    /// As [`generate`](Self::generate).
    pub fn to_source(&self) -> Result<String, Error> {
        Ok(self.generate()?.source().to_owned())
    }

    /// Writes the source to `path`, in one step and only if it differs. Returns whether it did.
    ///
    /// # Errors
    /// As [`generate`](Self::generate), or if the file cannot be written. It is then as it was.
    pub fn write_to(&self, path: impl AsRef<Path>) -> Result<bool, Error> {
        Ok(file::write_if_changed(path.as_ref(), self.generate()?.source().as_bytes())?)
    }

    /// From a build script, writes the source to `name` in `OUT_DIR` and returns that path.
    ///
    /// Cargo is told of any warning, and to run the script again when an `@FILE` changes.
    ///
    /// # Errors
    /// As [`write_to`](Self::write_to), or if `OUT_DIR` is not set or `name` leads out of it.
    pub fn write_to_out_dir(&self, name: impl AsRef<Path>) -> Result<PathBuf, Error> {
        let folder = PathBuf::from(std::env::var_os("OUT_DIR").ok_or(EvaluatorError::NoOutDir)?);
        let is_inside = |part| matches!(part, Component::Normal(_) | Component::CurDir);
        if !name.as_ref().components().all(is_inside) {
            let reason = "it leads out of OUT_DIR; give a plain name, such as gke.rs";
            return Err(EvaluatorError::invalid("name", reason).into());
        }
        let sources = self.of.iter().chain([&self.equation]);
        for path in sources.filter_map(|source| source.strip_prefix('@')) {
            println!("cargo:rerun-if-changed={}", path.replace('\n', " "));
        }
        let generated = self.generate()?;
        for warning in generated.warnings() {
            println!("cargo:warning={warning}");
        }
        let path = folder.join(name);
        file::create_folder_for(&path)?;
        file::write_if_changed(&path, generated.source().as_bytes())?;
        Ok(path)
    }
}
