//! The Poisson-series engine, Lie transforms, and the `series` and `expand` commands.

mod algebra;
#[cfg(feature = "cli")]
mod commands;
mod examples;
mod functions;
mod inversion;
mod json;
mod limits;
mod printing;
mod published;
mod support;
mod transforms;
