//! Why an evaluator cannot be made as it was asked for.

use crate::base::refusal::{Message, Part, Refusal, message};

/// An evaluator cannot be made as it was asked for.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[error("{}", self.message(&|text| text.to_owned().into()).text())]
pub enum EvaluatorError {
    /// This kind of evaluator needs more to be said.
    Missing {
        /// The kind of evaluator.
        kind: String,
        /// What to add.
        what: String,
    },
    /// An option has no meaning for this kind of evaluator.
    NotApplicable {
        /// The kind of evaluator.
        kind: String,
        /// The option.
        option: &'static str,
    },
    /// An option's value cannot be used.
    Invalid {
        /// The option.
        option: &'static str,
        /// What is wrong, and what would serve.
        reason: String,
    },
    /// The series cannot be shown to converge on the domain.
    Divergent {
        /// What would serve.
        remedy: String,
    },
    /// No evaluator of this kind reaches the tolerance on the domain.
    OutOfReach {
        /// The tolerance that was asked for.
        tolerance: f64,
        /// Why, and what would serve.
        remedy: String,
    },
    /// `OUT_DIR` is not set.
    NoOutDir,
}

impl EvaluatorError {
    /// For a reason that names no option. Any other is a [`Refusal::invalid`].
    pub(crate) fn invalid(option: &'static str, reason: impl ToString) -> Self {
        Self::Invalid { option, reason: reason.to_string() }
    }

    /// `detail` gives the parts of the variant's own text, which as a string has lost them.
    pub(crate) fn message(&self, detail: &dyn Fn(&str) -> Message) -> Message {
        match self {
            Self::Missing { kind, what } => {
                message!("{} needs {}", Part::Emit(kind.clone()), detail(what))
            }
            Self::NotApplicable { kind, option } => {
                message!(
                    "{} does not take {}; leave it out",
                    Part::Emit(kind.clone()),
                    Part::Key(option)
                )
            }
            Self::Invalid { option, reason } => {
                message!("bad {}: {}", Part::Key(option), detail(reason))
            }
            Self::Divergent { remedy } => {
                message!(
                    "the series cannot be shown to converge on this domain; {}",
                    detail(remedy)
                )
            }
            Self::OutOfReach { tolerance, remedy } => message!(
                "a tolerance of {} is out of reach on this domain; {}",
                format!("{tolerance:e}"),
                detail(remedy)
            ),
            Self::NoOutDir => {
                "OUT_DIR is not set; call `write_to_out_dir` from build.rs, or use `write_to`"
                    .into()
            }
        }
    }
}

impl Refusal {
    /// `cause` makes the error from the text of `detail`.
    pub(crate) fn of(detail: Message, cause: impl FnOnce(String) -> EvaluatorError) -> Self {
        let cause = cause(detail.text());
        let message = cause.message(&|_| detail.clone());
        Self::new(cause, message)
    }

    pub(crate) fn invalid(option: &'static str, reason: impl Into<Message>) -> Self {
        Self::of(reason.into(), |reason| EvaluatorError::Invalid { option, reason })
    }
}
