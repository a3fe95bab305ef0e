//! An equation near a point: its derivatives as one list of operations, Taylor arithmetic on that
//! list, and Taylor models, which enclose it on a box. Expansions, solvers and bounds build on these.

mod derivative;
pub mod leibniz;
pub mod model;
pub mod monomials;
pub mod proof;
pub mod recursion;
pub mod replay;
pub mod tape;
