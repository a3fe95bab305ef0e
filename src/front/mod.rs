//! The ways in: the builder, manifests, tables, ephemerides, pictures and the command line.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "manifest")]
pub mod manifest;
#[cfg(feature = "map")]
pub mod map;
pub mod request;
pub mod satellite;
#[cfg(feature = "table")]
pub mod table;
