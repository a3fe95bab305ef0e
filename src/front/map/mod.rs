//! Pictures of the plane of a parameter and the given angle: steps taken, true error, convergence.
//!
//! A map is sampled on every core, reduced to coloured bands, and drawn as PNG or SVG with an
//! embedded font.
//!
//! ```
//! use keplergen::map::{Iterations, Plane};
//! use keplergen::solve::Starter;
//!
//! let request = Iterations::new("kepler".parse()?).starter(Starter::Danby);
//! let (map, tallies) = request.run(&Plane::default().step(0.02), &Default::default())?;
//! assert!(tallies[0].percent(..=3) > 99.0);
//! assert!(map.to_svg()?.contains("steps"));
//! # Ok::<(), keplergen::Error>(())
//! ```

mod accuracy;
mod distance;
mod draw;
mod encode;
mod error;
mod iterations;
mod picture;
mod plane;
mod points;

pub use accuracy::{convergence, series_error, taylor_error};
pub use distance::distance;
pub use error::MapError;
pub use iterations::{Iterations, Tally};
pub use picture::{Format, Map};
pub use plane::Plane;
