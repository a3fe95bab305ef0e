//! Series evaluators, compiled and run; and what all emitted files share.

mod advice;
mod bounds;
mod build_script;
mod checks;
#[cfg(feature = "cli")]
mod command;
mod digits;
mod expression;
mod hygiene;
mod interface;
mod interpreted;
#[cfg(feature = "cli")]
mod manifest;
#[cfg(feature = "cli")]
mod refusals;
mod requests;
mod results;
mod sixty_days;

#[path = "../support/mod.rs"]
mod support;
