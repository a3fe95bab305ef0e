//! What a method is asked: all of a request but the language that its answer is to be written in.

use std::ops::RangeInclusive;

use itertools::{Itertools, chain};

use super::error::EvaluatorError;
use super::field;
use super::kind::Kind;
use crate::base::refusal::{Message, Refusal};
use crate::equation::{Assignments, Expr, read_source};
use crate::lie::{Method, Secular};
use crate::number::Shortest;
use crate::series::Orders;
use crate::{Context, Error, Float};

/// Its texts are as they were typed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Problem {
    pub kind: Kind,
    /// The equation or the expressions, if the kind takes any.
    pub subjects: Vec<String>,
    pub unknown: Option<String>,
    pub given: Option<String>,
    pub angles: Vec<String>,
    pub inputs: Vec<String>,
    /// The operations on an expression's series, each an option's name and its value.
    pub steps: Vec<(&'static str, String)>,
    pub orders: Orders,
    pub tolerance: Option<f64>,
    pub domain: Assignments<RangeInclusive<f64>>,
    pub of: Vec<String>,
    pub secular: Option<Secular>,
    pub method: Option<Method>,
    pub at: Assignments<String>,
    pub degree: Option<u32>,
    pub orbit: field::Options,
    pub float: Float,
    pub context: Context,
}

impl Problem {
    /// The refusal of a request that lacks `what`.
    pub fn missing(&self, what: impl Into<Message>) -> Refusal {
        Refusal::of(what.into(), |what| EvaluatorError::Missing {
            kind: self.kind.to_string(),
            what,
        })
    }

    /// The domain as `--domain` would give it, if there is one.
    pub fn domain_text(&self) -> Option<String> {
        let item = |(name, range): (_, &RangeInclusive<f64>)| {
            format!("{name}={}..{}", Shortest(*range.start()), Shortest(*range.end()))
        };
        (!self.domain.is_empty()).then(|| self.domain.iter().map(item).join(","))
    }

    /// The symbols that the options name.
    pub fn named_symbols(&self) -> Vec<&str> {
        let single = chain!(&self.unknown, &self.given, &self.angles, &self.inputs);
        let listed = [self.orders.listed.names(), self.domain.names(), self.at.names()].concat();
        single.map(String::as_str).chain(listed).collect()
    }

    /// What `of` lists.
    pub fn functions(&self) -> Result<Vec<Expr>, Error> {
        let named = self.named_symbols();
        self.of.iter().map(|text| Ok(Expr::parse_naming(&read_source(text)?, &named)?)).collect()
    }

    /// The values of `at`.
    pub fn base_point(&self) -> Result<Assignments<Expr>, Error> {
        let mut point = Assignments::default();
        for (name, value) in self.at.iter() {
            point.set(name, Expr::parse_constant(value)?);
        }
        Ok(point)
    }
}
