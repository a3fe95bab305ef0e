//! The true values that results are held to. These come before the mathematics that they check, so
//! they can share no code with it.

pub mod integrator;
pub mod solve;
