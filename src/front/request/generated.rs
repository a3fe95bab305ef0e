//! An evaluator that has been derived and printed.

use std::fmt;
use std::ops::RangeInclusive;

use super::builder::Evaluator;
use super::options;
use super::wording::Caller;
use crate::compiler::ir::{Cost, OperationCount, Role};
use crate::compiler::plan::Plan;
use crate::compiler::run::{Arithmetic, Interpreter};
use crate::limits::LimitError;
use crate::methods::{self, Design, check_operations};
use crate::verify::{Bound, Candidate, Columns, DEFAULT_POINTS, Report, Runner, VerifyError};
use crate::{Context, Refusal};

/// The source of an evaluator, with what is known of it and what is needed to check it.
pub struct Generated {
    source: String,
    /// The shared dispatch has none.
    design: Option<Design>,
    warnings: Vec<String>,
    runner: Box<dyn Runner>,
    context: Context,
}

fn worded(design: Option<&Design>, caller: Caller) -> Vec<String> {
    design.iter().flat_map(|design| &design.warnings).map(|warning| caller.word(warning)).collect()
}

impl Generated {
    pub(super) fn new(options: &Evaluator) -> Result<Self, Refusal> {
        let settings = options.settings()?;
        options.check_values()?;
        let runner = options.runner()?;
        let (design, subjects) = methods::design(&options.problem)?;
        let command = options::command(options.problem.kind, &subjects, &settings);
        let source = match &design {
            Some(Design { module, .. }) => {
                for routine in &module.routines {
                    let count = module.graph.operations(&routine.results()).total;
                    check_operations(count, Plan::is_long(module))?;
                }
                runner.source(module, &command)
            }
            None => options.rust.dispatch(&command),
        };
        let (size, limit) = (source.len() as u64, options.problem.context.limits().source_bytes);
        let remedy = "ask for less, or raise the limit with --max-source-bytes";
        LimitError::check("the source size in bytes", size, limit, remedy)?;
        let warnings = worded(design.as_ref(), Caller::CommandLine);
        Ok(Self { source, design, warnings, runner, context: options.problem.context.clone() })
    }

    /// One Rust module or C header, with no dependencies.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// What the user should know, such as that the series may diverge on the domain.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The same, with each option as `caller` spells it.
    #[doc(hidden)]
    pub fn warnings_for(&self, caller: Caller) -> Vec<String> {
        worded(self.design.as_ref(), caller)
    }

    /// The bound that the documentation states for the first result; none if it has no bound.
    pub fn bound(&self) -> Option<Bound> {
        self.bounds().into_iter().next().flatten()
    }

    /// The same for each result of each function, in the order of a [`Report`]'s findings.
    pub fn bounds(&self) -> Vec<Option<Bound>> {
        let claims = self.design.iter().flat_map(|design| &design.contract.claims);
        claims.map(|claim| claim.stated).collect()
    }

    /// Each input's symbol and range, in the order of the arguments. Outside a range the results
    /// are NaN; an infinite end stands for every finite value.
    pub fn domain(&self) -> Vec<(&str, RangeInclusive<f64>)> {
        let inputs = self
            .design
            .iter()
            .flat_map(|design| design.module.signature.symbols().zip(&design.contract.domain));
        inputs.map(|(symbol, range)| (symbol, range.low..=range.high)).collect()
    }

    /// What a call of the first function costs.
    pub fn operations(&self) -> OperationCount {
        let count =
            |Design { module, .. }: &Design| module.graph.operations(&module.routines[0].results());
        self.design.as_ref().map(count).unwrap_or_default()
    }

    /// Compiles the source and compares its results with high-precision values.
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
        self.candidate(source)?.verify(points, &self.context)
    }

    /// Every result at the points of a check, so that tests can compare two languages bit for bit.
    #[doc(hidden)]
    pub fn results(&self, points: usize) -> Result<Columns, VerifyError> {
        self.candidate(&self.source)?.results(points)
    }

    /// Those points.
    #[doc(hidden)]
    pub fn points(&self, count: usize) -> Result<Vec<Vec<f64>>, VerifyError> {
        Ok(self.candidate(&self.source)?.points(count)?)
    }

    /// What the first function takes in time, by the model that methods are compared with.
    #[doc(hidden)]
    pub fn cost(&self) -> Cost {
        self.design.as_ref().map(Design::cost).unwrap_or_default()
    }

    /// Each function in turn, ready to run with no compiler. `fixed` has the arguments of `Fixed`, or
    /// is empty if every input is to vary. There is none if a propagator lacks its state.
    #[doc(hidden)]
    pub fn interpreters(&self, fixed: &[f64], arithmetic: Arithmetic) -> Vec<Interpreter> {
        let Some(Design { module, .. }) = &self.design else { return Vec::new() };
        let given = module.signature.with_fixed(fixed);
        let lacks_state = module.signature.holder.is_some()
            && fixed.len() < module.signature.places(Role::Fixed).count();
        let routines = (0..module.routines.len()).filter(|_| !lacks_state);
        routines.map(|routine| Interpreter::new(module, routine, &given, &[], arithmetic)).collect()
    }

    /// The places of the inputs that `Fixed` takes.
    #[doc(hidden)]
    pub fn fixed_inputs(&self) -> Vec<usize> {
        self.design.iter().flat_map(|design| design.module.signature.places(Role::Fixed)).collect()
    }

    fn candidate<'a>(&'a self, source: &'a str) -> Result<Candidate<'a>, VerifyError> {
        let Design { module, contract, .. } =
            self.design.as_ref().ok_or(VerifyError::NothingToCheck)?;
        Ok(Candidate { source, module, runner: self.runner.as_ref(), contract })
    }
}

impl fmt::Debug for Generated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generated").field("warnings", &self.warnings()).finish_non_exhaustive()
    }
}
