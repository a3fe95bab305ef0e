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
mod draw;
mod encode;
mod iterations;
mod plane;

use std::fmt;
use std::path::{Path, PathBuf};

pub use accuracy::{convergence, series_error, taylor_error};
pub use iterations::{Iterations, Tally};
pub use plane::Plane;

use crate::file::{self, FileError};
use crate::lie::InversionError;
use crate::limits::LimitError;
use crate::solve::SolveError;
use draw::Figure;

/// A map cannot be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MapError {
    /// A value, name or option of the solver is at fault.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// The series cannot be made.
    #[error(transparent)]
    Inversion(#[from] InversionError),
    /// The grid is too large.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// The picture cannot be written.
    #[error(transparent)]
    File(#[from] FileError),
    /// The plane or its grid makes no sense.
    #[error("{0}")]
    Plane(String),
    /// The criteria of convergence need more terms.
    #[error(
        "the criteria of convergence compare degrees 1 to 5, but the degree is {0}; use 5 or more"
    )]
    Degree(u32),
    /// The file's name shows no format.
    #[error("cannot tell the format of {0}; end the name with .png or .svg")]
    Extension(PathBuf),
    /// The drawing library failed.
    #[error("cannot draw the map: {0}")]
    Drawing(String),
}

/// A picture's file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Pixels throughout.
    Png,
    /// Axes and text as vectors, about an embedded image.
    Svg,
}

impl Format {
    /// The format that the extension of `path` names.
    ///
    /// # Errors
    /// If it is neither `.png` nor `.svg`.
    pub fn of(path: &Path) -> Result<Self, MapError> {
        match path.extension() {
            Some(extension) if extension.eq_ignore_ascii_case("png") => Ok(Self::Png),
            Some(extension) if extension.eq_ignore_ascii_case("svg") => Ok(Self::Svg),
            _ => Err(MapError::Extension(path.into())),
        }
    }
}

/// A finished map. It displays as the figures that go with the picture.
#[derive(Clone, Debug)]
pub struct Map {
    figure: Figure,
    summary: String,
}

impl Map {
    /// The picture as a PNG file.
    ///
    /// # Errors
    /// If the drawing library fails.
    pub fn to_png(&self) -> Result<Vec<u8>, MapError> {
        encode::png(&self.figure)
    }

    /// The picture as an SVG file.
    ///
    /// # Errors
    /// If the drawing library fails.
    pub fn to_svg(&self) -> Result<String, MapError> {
        encode::svg(&self.figure)
    }

    /// Writes the picture in the format that `path` names. On failure an old file is left intact.
    ///
    /// # Errors
    /// If the extension names no format, or the file cannot be written.
    pub fn save(&self, path: &Path) -> Result<(), MapError> {
        let content = match Format::of(path)? {
            Format::Png => self.to_png()?,
            Format::Svg => self.to_svg()?.into_bytes(),
        };
        file::write_if_changed(path, &content)?;
        Ok(())
    }
}

impl fmt::Display for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary)
    }
}
