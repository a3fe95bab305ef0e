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
mod harmonics;
mod lower;
mod ordered;
mod phase;
mod sum;
mod terms;
mod tracked;
mod typed;

pub(super) use advice::{Attempt, Refusal, advised};
pub(super) use cheapest::{Goal, Obstacle};
pub(super) use claim::{Telling, listed};
pub(super) use derivation::{
    Composition, Derivation, Whole, check_terms, first_orders, term_count, trial_ranges,
};
pub(super) use lower::Interface;
pub(super) use terms::is_lead;
