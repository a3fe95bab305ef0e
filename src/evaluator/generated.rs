//! An evaluator that has been derived and printed.

use std::fmt;

use super::{Design, Kind, Request, series, solver, spline, taylor};
use crate::emit::{self, Runtime};
use crate::limits::{LimitError, MAX_OPERATIONS};
use crate::verify::{self, DEFAULT_POINTS, Report, Subject, VerifyError};
use crate::{Context, Error};

/// The source of an evaluator, with what is needed to check it.
pub struct Generated {
    source: String,
    design: Design,
    symbols: Vec<String>,
    runtime: Runtime,
    context: Context,
}

impl Generated {
    pub(super) fn new(request: &Request<'_>) -> Result<Self, Error> {
        let options = request.options;
        let design = match options.kind {
            Kind::Series => series::design(request)?,
            Kind::Taylor => taylor::design(request)?,
            Kind::Spline => spline::design(request)?,
            Kind::Solver => solver::design(request)?,
        };
        for routine in &design.module.routines {
            check_operations(design.module.graph.operation_count(&routine.results()).0)?;
        }
        let (symbols, runtime) = (request.symbols.clone(), options.runtime.clone());
        let source = emit::source(&design.module, &symbols, &runtime, &request.command());
        let (size, limit) = (source.len() as u64, options.context.limits().source_bytes);
        let remedy = "ask for less, or raise the limit with --max-source-bytes";
        LimitError::check("the source size in bytes", size, limit, remedy)?;
        Ok(Self { source, design, symbols, runtime, context: options.context.clone() })
    }

    /// One Rust module with no dependencies.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// What the user should know, such as that the series may diverge on the domain.
    pub fn warnings(&self) -> &[String] {
        &self.design.warnings
    }

    /// Compiles the source and compares its results with high-precision roots.
    ///
    /// # Errors
    /// If the check cannot be run. One that runs and fails is a [`Report`] that has not passed.
    pub fn verify(&self) -> Result<Report, VerifyError> {
        self.verify_source(&self.source, DEFAULT_POINTS)
    }

    /// Holds `source`, such as a checked-in copy, to this evaluator's contract on `points` points.
    ///
    /// # Errors
    /// As [`verify`](Self::verify).
    pub fn verify_source(&self, source: &str, points: usize) -> Result<Report, VerifyError> {
        let subject = Subject {
            source,
            module: &self.design.module,
            symbols: &self.symbols,
            runtime: &self.runtime,
            contract: self.design.contract.as_ref(),
        };
        verify::verify(&subject, points, &self.context)
    }
}

/// Refuses a function too long for rustc to compile in reasonable time.
pub(super) fn check_operations(count: usize) -> Result<(), LimitError> {
    let remedy = "lower the order or degree, or use `emit solver`";
    LimitError::check("the evaluator's operation count", count as u64, MAX_OPERATIONS, remedy)
}

impl fmt::Debug for Generated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generated").field("warnings", &self.warnings()).finish_non_exhaustive()
    }
}
