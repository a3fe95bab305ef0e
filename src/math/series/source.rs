//! What a request starts from: an expression, or a stored series.

use super::{Ring, Series, SeriesError, Term, stored};
use crate::Context;
use crate::equation::{Expr, read_source};
use crate::file::FileError;

/// An expression, or a series that was computed before.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Source {
    /// An expression, to be expanded.
    Expr(Expr),
    /// A series, which brings its own symbols and orders.
    Series(Series),
}

impl Source {
    /// Reads an expression or the JSON of a series, or `@FILE` holding either.
    pub fn read(source: &str, context: &Context) -> Result<Self, SeriesError> {
        Self::read_naming(source, &[], context)
    }

    /// As [`read`](Self::read), where options name the symbols `named`.
    pub(super) fn read_naming(
        source: &str,
        named: &[&str],
        context: &Context,
    ) -> Result<Self, SeriesError> {
        let text = match read_source(source) {
            Err(FileError::TooLarge(path)) => stored::read_long_file(path)?,
            text => text?,
        };
        if stored::is_json(&text) {
            return Ok(Self::Series(Series::from_json(&text, context)?));
        }
        Ok(Self::Expr(Expr::parse_naming(&text, named)?))
    }

    pub(super) fn symbols(&self) -> Vec<&str> {
        match self {
            Self::Expr(expr) => expr.symbols(),
            Self::Series(series) => series.ring.symbols().iter().map(String::as_str).collect(),
        }
    }

    pub(super) fn ring(&self) -> Option<&Ring> {
        match self {
            Self::Expr(_) => None,
            Self::Series(series) => Some(&series.ring),
        }
    }

    pub(super) fn reach(&self, ring: &Ring) -> u32 {
        match self {
            Self::Expr(expr) => ring.reach(expr),
            Self::Series(series) => {
                let degree = |term: Term| term.powers().map(|(_, power)| power).sum();
                series.terms().map(degree).max().unwrap_or(0)
            }
        }
    }

    pub(super) fn series(&self, ring: &Ring) -> Result<Series, SeriesError> {
        match self {
            Self::Expr(expr) => ring.series_of(expr),
            Self::Series(series) => {
                // Never claim an order that the series does not have.
                let known = |field: usize| {
                    series.ring.orders().find(|(name, _)| *name == ring.symbols()[field])
                };
                let order =
                    |field, order: u32| known(field).map_or(order, |(_, own)| order.min(own));
                let total = ring.total().into_iter().chain(series.ring.total()).min();
                series.to_ring(&ring.with_orders(order, total))
            }
        }
    }
}
