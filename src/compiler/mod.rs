//! From arithmetic to code. A method builds a program ([`ir`]) with the help of [`functions`], and bounds
//! its [`rounding`]. The program is then [`run`], or given a [`plan`] that a [`backend`] spells.

pub mod backend;
pub mod functions;
pub mod ir;
pub mod plan;
pub mod rounding;
pub mod run;
