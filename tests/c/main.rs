//! C headers, compiled with `$CC` or `cc` and run. `extras.py` tries other compilers and platforms.
#![cfg(unix)]

mod agreement;
#[cfg(feature = "cli")]
mod command;
mod flags;
mod hygiene;
mod interface;
mod requests;
mod shipped;

#[path = "../support/mod.rs"]
mod support;
