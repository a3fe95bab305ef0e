//! Series evaluators, compiled and run; and what all emitted files share.

mod bounds;
#[cfg(feature = "cli")]
mod command;
mod harness;
mod hygiene;
mod interface;
#[cfg(feature = "cli")]
mod manifest;
mod sixty_days;
