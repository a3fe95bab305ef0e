//! The generators. Each takes a [`Problem`], and gives a [`Design`] or a refusal.
//!
//! None uses another, but for the propagator, which calls the solvers of `kepler`.

mod choice;
mod design;
mod digits;
mod domain;
mod error;
pub(crate) mod field;
mod kepler;
mod kind;
mod method;
mod monotone;
mod parsed;
mod poisson;
mod polynomial;
mod problem;
pub(crate) mod propagator;
mod spline;

pub(crate) use choice::design;
pub(crate) use design::{Design, check_operations};
pub use error::EvaluatorError;
pub use kind::{Description, Kind, Subject};
pub(crate) use problem::Problem;

/// Every method, in ranks. A rank is asked only if none before it serves, since those promise more.
const METHODS: [&[method::Method]; 2] = [
    &[kepler::METHOD],
    &[
        poisson::SERIES,
        poisson::EXPRESSION,
        polynomial::METHOD,
        spline::METHOD,
        monotone::METHOD,
        propagator::METHOD,
    ],
];
