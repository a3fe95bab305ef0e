//! A satellite's ephemeris with no compiler: the program of `emit propagator`, interpreted.
//!
//! A [`Model`] is derived once, and then makes a [`Propagator`] for each orbit.
//!
//! ```
//! use keplergen::Evaluator;
//! use keplergen::satellite::{Model, Times};
//!
//! let model = Model::new(&Evaluator::propagator().zonal(2))?;
//! let orbit = model.propagator([7000.0, 1000.0, 2000.0, -1.5, 6.0, 4.5])?;
//! assert!((orbit.state(86_400.0)[0] + 414.947_97).abs() < 1e-4);
//!
//! // Within 2 cm of a numerical integration, all day.
//! assert!(orbit.compare(&Times::range(0.0, 86_400.0, 60.0)?)?.position() < 2e-5);
//! # Ok::<(), keplergen::Error>(())
//! ```

mod comparison;
mod error;
mod model;
mod propagator;
mod times;

pub use crate::methods::field::{Planet, TheoryKind};
pub use crate::methods::propagator::{Elements, ElementsError};
pub use comparison::Comparison;
pub use error::SatelliteError;
pub use model::Model;
pub use propagator::Propagator;
pub use times::Times;
