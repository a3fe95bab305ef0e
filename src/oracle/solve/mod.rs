//! Roots by iteration: the methods and starters of the papers, a default that cannot fail, and a
//! certified root in high precision.
//!
//! Nothing here uses a series, so each can be checked against the other.
//!
//! ```
//! use keplergen::solve::{Method, Options, Solver, Starter};
//!
//! let kepler = "kepler".parse()?;
//! let solution = Solver::new(&kepler).solve(0.991, &[0.1])?;
//! assert_eq!(solution.root, 1.079155967639099);
//!
//! let options = Options::default().method(Method::Newton).starter(Starter::Vallado);
//! let by_newton = Solver::with_options(&kepler, options)?.solve(0.991, &[0.1])?;
//! assert!((by_newton.root - solution.root).abs() < 1e-15);
//! # Ok::<(), keplergen::Error>(())
//! ```

mod advice;
mod angles;
pub mod anomaly;
mod calculation;
mod certify;
mod cubic;
mod curve;
mod date;
mod derived;
mod edge;
mod error;
mod fixed;
mod gauge;
pub mod gke;
mod hyperbolic;
mod inputs;
mod jet;
mod method;
mod periodic;
mod quantity;
mod reference;
mod report;
mod safeguard;
mod scaled;
mod sides;
pub(crate) mod slip;
mod solution;
mod solver;
mod starter;
mod typed;
mod written;

#[cfg(feature = "cli")]
pub(crate) use angles::slips;
pub use date::Date;
pub use error::{Roots, SolveError};
pub use inputs::Point;
pub use method::{Method, Options, Stop};
pub(crate) use quantity::Unit;
pub use quantity::{Quantity, Units};
pub use reference::Reference;
pub use report::Report;
pub use solution::{Solution, Step};
pub use solver::Solver;
pub use starter::Starter;
#[cfg(feature = "table")]
pub(crate) use {
    calculation::{Calculation, Kind, Offer, Variable},
    date::Notation,
    inputs::Inputs,
};
