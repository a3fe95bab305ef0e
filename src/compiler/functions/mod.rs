//! Mathematics as operations: polynomials, the reduction of angles, and elementary functions in one
//! float or in pairs of them.

mod angle;
pub(crate) mod bits;
mod correction;
mod economize;
pub(crate) mod economized;
mod elementary;
mod expr;
mod pair;
mod polynomial;
mod precise;

pub(crate) use angle::{Approximation, Reduced, ReducedAngle, SmallAngle, revolutions};
pub(crate) use correction::Correction;
pub(crate) use economize::chebyshev;
pub(crate) use pair::Pair;
pub(crate) use polynomial::{Monomial, Polynomial};
pub(crate) use precise::{Pairs, Precise, Precision};
