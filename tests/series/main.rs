//! The Poisson-series engine, Lie transforms, and the `series` and `expand` commands.

mod algebra;
mod canonical;
#[cfg(feature = "cli")]
mod commands;
mod division;
mod examples;
mod fixtures;
mod functions;
mod inversion;
mod json;
mod limits;
mod printing;
mod published;
mod transforms;

#[path = "../support/mod.rs"]
mod support;
