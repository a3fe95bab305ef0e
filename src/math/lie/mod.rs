//! Lie transformations, and the inversion of an equation by them.
//!
//! [`Generator`] holds the two propositions of San-Juan and Abad, *Symbolic Solution of Kepler's
//! Generalized Equation*, for any number of variables. [`Inversion`] is built on them, and
//! so is [`Canonical`]. Beneath all is the [`triangle()`], which takes any bracket.
//!
//! ```
//! use keplergen::lie::Inversion;
//!
//! let inverse = Inversion::new("kepler".parse()?, "e=2".parse()?).run(&Default::default())?;
//! assert_eq!(inverse.series().to_string(), "M + e*sin(M) + 1/2*e^2*sin(2*M)");
//! # Ok::<(), keplergen::Error>(())
//! ```

mod anomalies;
mod canonical;
mod error;
mod generator;
mod inverse;
mod inversion;
mod lagrange;
mod request;
mod slope;
mod triangle;

pub use canonical::Canonical;
pub use error::InversionError;
pub use generator::Generator;
pub use inverse::Inverse;
pub use request::{Inversion, Method, Secular};
pub use triangle::triangle;
