//! What everything else stands on: numbers, the text of equations, limits and files.

pub mod context;
pub mod equation;
pub mod file;
pub mod limits;
pub mod number;
pub mod refusal;
pub mod suggest;
pub mod words;
pub mod work;
