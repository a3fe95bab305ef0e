//! Generated evaluators for Kepler-type equations.
