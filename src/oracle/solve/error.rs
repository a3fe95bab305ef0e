//! Why there is no root to give.

use std::fmt;

use itertools::Itertools;

use crate::UnknownName;
use crate::base::refusal::{Message, message};
use crate::limits::LimitError;
use crate::number::{Interval, Shortest};

/// A request was refused, or an equation has no single root to give.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// A method, starter, planet or symbol is mistyped.
    #[error(transparent)]
    Name(#[from] UnknownName),
    /// An option is past a limit.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// A value is missing, given twice over, or in a unit that does not suit it.
    #[error("{0}")]
    Input(String),
    /// A value is outside the range in which the equation or option has a meaning.
    #[error("{name} = {} is out of range: {rule}", Shortest(*value))]
    OutOfRange {
        /// The symbol or option.
        name: String,
        /// Its value.
        value: f64,
        /// The range, and the remedy.
        rule: String,
    },
    /// The starter is defined for other equations only.
    #[error("the starter `{starter}` does not apply to this equation; use {usable}")]
    Starter {
        /// The starter's name.
        starter: String,
        /// Those that do apply.
        usable: &'static str,
    },
    /// The equation has no finite value anywhere that was tried.
    #[error(
        "the equation is undefined or overflows wherever it was tried; look for a division by zero, or the root or logarithm of a negative number"
    )]
    Undefined,
    /// The equation has several roots here.
    #[error("{0}")]
    NotUnique(Roots),
    /// The residual was shown to vanish nowhere.
    #[error("no root was found in the range of f64 (a jump or a pole is none); check the values")]
    NoRoot,
    /// No root was found in the range that was given for the unknown. A search that gives up
    /// without a range ends so too, with infinite ends.
    #[error("{}", self.message().text())]
    #[non_exhaustive]
    NoRootWithin {
        /// The unknown's name.
        unknown: String,
        /// The lower end of its range, in radians.
        low: f64,
        /// The upper end.
        high: f64,
        /// Whether there is none. Otherwise the search gave up.
        is_shown: bool,
    },
    /// The method used up its steps.
    #[error(
        "no convergence in {steps} steps (last iterate {}); the default method finds the root if there is one",
        Shortest(*last)
    )]
    NotConverged {
        /// The number of steps taken.
        steps: u32,
        /// The last iterate.
        last: f64,
    },
    /// A step divided by zero or overflowed.
    #[error(
        "step {step}, from {}, is undefined or infinite; the default method finds the root if there is one",
        Shortest(*last)
    )]
    Breakdown {
        /// The step that failed, counted from 1.
        step: u32,
        /// The iterate that it began from.
        last: f64,
    },
    /// The method stopped outside the range for the unknown, or where the residual is only small.
    #[error(
        "the method stopped at {}, away from the root at {}; the default method finds that",
        Shortest(*last),
        Shortest(*root)
    )]
    #[non_exhaustive]
    Strayed {
        /// The last iterate.
        last: f64,
        /// The root that was asked for.
        root: f64,
    },
    /// No precision within reach proves a root.
    #[error("the root near {} cannot be confirmed; the equation is singular or varies too fast there", Shortest(*.0))]
    Unconfirmed(f64),
}

impl SolveError {
    /// The variants that name an option of an evaluator have their words here.
    pub(crate) fn message(&self) -> Message {
        match self {
            Self::NoRootWithin { unknown, is_shown: true, .. } => {
                message!("no root was found in the range that was given for {}", unknown)
            }
            Self::NoRootWithin { unknown, .. } => message!(
                "the search gave up before it found a root or showed that there is none; narrow it \
                 with --domain {}, or cancel terms of the equation by hand",
                format!("{unknown}=LOW..HIGH")
            ),
            Self::Limit(error) => error.message.clone(),
            _ => self.to_string().into(),
        }
    }

    pub(crate) fn out_of_range(name: &str, value: f64, rule: impl Into<String>) -> Self {
        Self::OutOfRange { name: crate::base::suggest::excerpt(name), value, rule: rule.into() }
    }

    pub(super) fn no_root_within(unknown: &str, range: Interval, is_shown: bool) -> Self {
        let Interval { low, high } = range;
        Self::NoRootWithin { unknown: crate::base::suggest::excerpt(unknown), low, high, is_shown }
    }

    /// Whether the request itself is at fault, as opposed to a sound one that has no single root.
    pub fn is_refusal(&self) -> bool {
        matches!(
            self,
            Self::Name(_)
                | Self::Limit(_)
                | Self::Input(_)
                | Self::Undefined
                | Self::OutOfRange { .. }
                | Self::Starter { .. }
        )
    }
}

pub(super) fn check_finite(name: &str, value: f64) -> Result<(), SolveError> {
    if value.is_finite() {
        Ok(())
    } else {
        Err(SolveError::out_of_range(name, value, "it must be finite"))
    }
}

pub(super) fn check_positive(name: &str, value: f64) -> Result<(), SolveError> {
    if value > 0.0 && value.is_finite() {
        Ok(())
    } else {
        Err(SolveError::out_of_range(name, value, "it must be positive and finite"))
    }
}

/// The roots of an equation that has more than one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Roots {
    /// In increasing order; at most [`MOST_LISTED`](Self::MOST_LISTED).
    pub listed: Vec<f64>,
    /// How many there are, which may be infinite. `None` if that is not known: a typed equation's
    /// roots are sought only within a revolution of the first, or in the range for the unknown.
    pub count: Option<f64>,
    /// The generalized equation's [limit of uniqueness](super::gke::uniqueness_limit).
    pub limit: Option<f64>,
}

impl Roots {
    /// The longest list. Near e_p the generalized equation has arbitrarily many roots.
    pub const MOST_LISTED: usize = 1000;
}

impl fmt::Display for Roots {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_SHOWN: usize = 9;
        f.write_str("the root is not unique")?;
        if let Some(limit) = self.limit {
            write!(f, " (e is past the limit of uniqueness, {limit})")?;
        }
        match self.count {
            Some(f64::INFINITY) => f.write_str(": there are infinitely many roots")?,
            Some(count) => write!(f, ": there are {count} roots")?,
            None => write!(f, ": there are at least {} roots", self.listed.len())?,
        }
        let shown = self.listed.iter().take(MOST_SHOWN).map(|&root| Shortest(root)).join(", ");
        let more = if self.listed.len() > MOST_SHOWN { ", ..." } else { "" };
        if shown.is_empty() {
            Ok(())
        } else {
            write!(f, ": {shown}{more}, with any angle in radians")
        }
    }
}
