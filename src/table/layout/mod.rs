//! Files that hold a table but are not one: each is known by its opening lines, and is rewritten
//! line by line as the table that it holds.

mod horizons;
mod mpc;

use std::io::Read;

use super::error::TableError;
use super::lines::{Line, Lines};

/// How far into a file its layout must show.
const MOST_LINES: usize = 400;
const MOST_BYTES: usize = 1 << 16;

/// Has `lines` rewritten from here on, if they are in a known layout.
pub(super) fn recognise(lines: &mut Lines<impl Read>) -> Result<(), TableError> {
    let (mut opening, mut bytes, mut line) = (Vec::new(), 0, Line::default());
    while opening.len() < MOST_LINES && bytes < MOST_BYTES && lines.read(&mut line)? {
        bytes += line.text.len();
        opening.push(line.clone());
    }
    match horizons::recognise(&opening).or_else(|| mpc::recognise(&opening)) {
        Some(layout) => lines.rewrite(layout, opening),
        None => lines.put_back(opening.into_iter()),
    }
    Ok(())
}
