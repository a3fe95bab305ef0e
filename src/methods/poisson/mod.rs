//! Any Poisson series as an evaluator, with a proven bound on its error.
//!
//! A kind hands in a [`Derivation`], which gives each result's series to any order, and an oracle.
//! `ordered` or `cheapest` chooses the terms, `lower` makes them a program and bounds its rounding,
//! and `claim` says what has been shown. Where terms would cancel, `centre` expands them about the
//! domain, or `typed` keeps an expression as it was written.

mod advice;
mod centre;
mod cheapest;
mod choice;
mod claim;
mod derivation;
mod expression;
mod harmonics;
mod length;
mod lower;
mod ordered;
mod phase;
mod series;
mod sum;
mod terms;
mod tracked;
mod typed;

use advice::{Attempt, Setback, advised};
use cheapest::{Goal, Obstacle};
use claim::{Telling, listed};
use derivation::{
    Composition, Derivation, Whole, check_terms, first_orders, term_count, trial_ranges,
};
use lower::Interface;
use terms::is_lead;

use super::kind::Kind;
use super::method::Method;

pub(super) const SERIES: Method =
    Method::new(Kind::Series, |question| question.of_equation(series::design));
pub(super) const EXPRESSION: Method =
    Method::new(Kind::Expression, |question| expression::design(question.problem));
