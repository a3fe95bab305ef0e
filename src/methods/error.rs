//! Why an evaluator cannot be made as it was asked for.

/// An evaluator cannot be made as it was asked for.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EvaluatorError {
    /// This kind of evaluator needs more to be said.
    #[error("`emit {kind}` needs {what}")]
    Missing {
        /// The kind of evaluator.
        kind: String,
        /// What to add.
        what: String,
    },
    /// An option has no meaning for this kind of evaluator.
    #[error("`emit {kind}` does not take `{option}`; leave it out")]
    NotApplicable {
        /// The kind of evaluator.
        kind: String,
        /// The option.
        option: &'static str,
    },
    /// An option's value cannot be used.
    #[error("bad `{option}`: {reason}")]
    Invalid {
        /// The option.
        option: &'static str,
        /// What is wrong, and what would serve.
        reason: String,
    },
    /// The series cannot be shown to converge on the domain.
    #[error("the series cannot be shown to converge on this domain; {remedy}")]
    Divergent {
        /// What would serve.
        remedy: String,
    },
    /// No evaluator of this kind reaches the tolerance on the domain.
    #[error("a tolerance of {tolerance:e} is out of reach on this domain; {remedy}")]
    OutOfReach {
        /// The tolerance that was asked for.
        tolerance: f64,
        /// Why, and what would serve.
        remedy: String,
    },
    /// `OUT_DIR` is not set.
    #[error("OUT_DIR is not set; call `write_to_out_dir` from build.rs, or use `write_to`")]
    NoOutDir,
}

impl EvaluatorError {
    pub(crate) fn invalid(option: &'static str, reason: impl ToString) -> Self {
        Self::Invalid { option, reason: reason.to_string() }
    }
}
