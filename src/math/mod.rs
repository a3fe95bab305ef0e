//! Exact mathematics, which knows nothing of programs: Poisson series, Lie transforms, and Taylor's
//! coefficients.

pub mod calculus;
pub mod convergence;
pub mod lie;
pub mod notation;
pub mod series;
pub mod taylor;
pub mod theory;
