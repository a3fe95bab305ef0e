//! Lists such as `e=6,eps=1` and `e=1/2,E=pi/2`, as options and manifests write them.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::{Expr, canonical_name};
use crate::base::suggest::excerpt;

/// A list of `name=value` cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AssignmentError {
    /// An item is not `name=value`.
    #[error("`{0}` is not of the form name=value; separate items with commas")]
    Shape(String),
    /// A name has two values.
    #[error("`{0}` is given twice; keep one")]
    Repeated(String),
    /// A value is malformed: the name, then the reason.
    #[error("bad value for `{0}`: {1}")]
    Value(String, String),
}

/// Names with a value each, in the order given; no name stands twice.
#[derive(Clone, Debug, PartialEq)]
pub struct Assignments<T>(Vec<(String, T)>);

/// A value that can stand after `name=`.
pub trait Assigned: Sized {
    /// Reads the value.
    ///
    /// # Errors
    /// With the reason, if `text` is no such value.
    fn read(text: &str) -> Result<Self, impl Display>;
}

impl Assigned for u32 {
    fn read(text: &str) -> Result<Self, impl Display> {
        text.parse().map_err(|_| {
            format!("`{}` is not a whole number within the limit of {}", excerpt(text), Self::MAX)
        })
    }
}

impl Assigned for Expr {
    fn read(text: &str) -> Result<Self, impl Display> {
        Self::parse_constant(text)
    }
}

/// A plain number, whose exponent may be marked with Fortran's `D`.
pub(crate) fn decimal(text: &str) -> Option<f64> {
    text.replace(['D', 'd'], "e").parse().ok()
}

impl Assigned for f64 {
    fn read(text: &str) -> Result<Self, impl Display> {
        let value = match decimal(text) {
            Some(plain) => plain,
            None => Expr::parse_constant(text).map_err(|e| e.to_string())?.to_real(128).to_f64(),
        };
        let finite = Some(value).filter(|value| value.is_finite());
        finite.ok_or_else(|| format!("`{}` is not a finite number", excerpt(text)))
    }
}

/// `low..high`, both included; one number is a range of one value. An end may be `inf`.
impl Assigned for RangeInclusive<f64> {
    fn read(text: &str) -> Result<Self, impl Display> {
        let (low, high) = text.split_once("..").unwrap_or((text, text));
        if high.starts_with('.') {
            return Err("three dots are ambiguous; a range reads 0..0.5".to_owned());
        }
        let end = |text: &str| match text.trim() {
            "inf" | "+inf" => Ok(f64::INFINITY),
            "-inf" => Ok(f64::NEG_INFINITY),
            text => f64::read(text).map_err(|reason| format!("{reason}\n  a range reads 0..0.01")),
        };
        end(low).and_then(|low| Ok(low..=end(high.trim_start_matches('='))?))
    }
}

impl<T> Assignments<T> {
    /// The value of `name`.
    pub fn get(&self, name: &str) -> Option<&T> {
        self.iter().find(|&(own, _)| own == name).map(|(_, value)| value)
    }

    /// Gives `name` a value, in place of any that it had.
    pub fn set(&mut self, name: &str, value: T) {
        let name = canonical_name(name);
        match self.0.iter_mut().find(|(own, _)| *own == name) {
            Some(item) => item.1 = value,
            None => self.0.push((name, value)),
        }
    }

    /// The names and their values, in the order given.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> + Clone {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// The names, in the order given.
    #[doc(hidden)]
    pub fn names(&self) -> Vec<&str> {
        self.iter().map(|(name, _)| name).collect()
    }

    /// Whether there is no item.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T> Default for Assignments<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Assigned> FromStr for Assignments<T> {
    type Err = AssignmentError;

    fn from_str(text: &str) -> Result<Self, AssignmentError> {
        let mut list = Self::default();
        for item in text.trim().trim_end_matches(',').split(',') {
            let (name, value) = item
                .split_once('=')
                .filter(|(name, _)| !name.trim().is_empty())
                .ok_or_else(|| AssignmentError::Shape(excerpt(item)))?;
            let name = canonical_name(name);
            if list.get(&name).is_some() {
                return Err(AssignmentError::Repeated(excerpt(&name)));
            }
            let value = T::read(value.trim())
                .map_err(|reason| AssignmentError::Value(excerpt(&name), reason.to_string()))?;
            list.0.push((name, value));
        }
        Ok(list)
    }
}
