//! A finished map, and the files that it is saved as.

use std::fmt;
use std::path::Path;

use super::draw::Figure;
use super::encode;
use super::error::MapError;
use crate::file;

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
    pub(super) figure: Figure,
    pub(super) summary: String,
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
