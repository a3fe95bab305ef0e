//! The truncation that a request asks for, before it is known what the parameters are.

use std::str::FromStr;

use super::{Ring, RingBuilder};
use crate::UnknownName;
use crate::equation::{Assigned, AssignmentError, Assignments};

/// What `--order` and `--total` say. Parses from `e=6,eps=1`, or from `6`: one total order.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Orders {
    /// The highest power kept of each listed parameter. The other parameters stay exact.
    pub listed: Assignments<u32>,
    /// A cap on the sum of the listed parameters' powers; with none listed, of all parameters'.
    pub total: Option<u32>,
}

impl Orders {
    /// Keeps the powers of `parameter` up to and including `order`.
    #[must_use]
    pub fn with(mut self, parameter: &str, order: u32) -> Self {
        self.listed.set(parameter, order);
        self
    }

    /// Caps the total order; of two caps, the lower holds.
    #[must_use]
    pub fn with_total(mut self, total: impl Into<Option<u32>>) -> Self {
        self.total = self.total.into_iter().chain(total.into()).min();
        self
    }

    /// Whether nothing is truncated.
    pub fn is_empty(&self) -> bool {
        self.listed.is_empty() && self.total.is_none()
    }

    /// The highest power kept of a parameter; none if it is exact.
    pub fn of(&self, parameter: &str) -> Option<u32> {
        if self.listed.is_empty() { self.total } else { self.listed.get(parameter).copied() }
    }

    /// The same for a series in these symbols alone. If it has no listed one, nothing is truncated.
    pub(crate) fn among(&self, symbols: &[&str]) -> Self {
        let listed = self.listed.iter().filter(|(name, _)| symbols.contains(name));
        let own = listed.fold(Self::default(), |own, (name, &order)| own.with(name, order));
        let has_total = self.listed.is_empty() || !own.listed.is_empty();
        own.with_total(self.total.filter(|_| has_total))
    }

    /// Declares these parameters. Each listed name must be among them.
    pub(crate) fn declare<S: AsRef<str>>(
        &self,
        parameters: &[S],
    ) -> Result<RingBuilder, UnknownName> {
        let names = || parameters.iter().map(AsRef::as_ref);
        if let Some((stray, _)) =
            self.listed.iter().find(|&(name, _)| !names().any(|own| own == name))
        {
            return Err(UnknownName::new("parameter", stray, names()));
        }
        let builder = Ring::builder().total(self.total);
        Ok(names().fold(builder, |builder, name| builder.parameter(name, self.of(name))))
    }
}

impl FromStr for Orders {
    type Err = AssignmentError;

    fn from_str(text: &str) -> Result<Self, AssignmentError> {
        if text.contains(|c: char| c == '=' || c.is_alphabetic()) {
            return Ok(Self { listed: text.parse()?, total: None });
        }
        let total = u32::read(text.trim()).map_err(|reason| {
            AssignmentError::Value("the total order".into(), reason.to_string())
        })?;
        Ok(Self::default().with_total(total))
    }
}
