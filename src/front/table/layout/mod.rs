//! Files that hold a table but are not one: each is known by its opening lines, and is rewritten
//! line by line as the table that it holds.
//!
//! There are two readers, of [fixed] columns and of [named] fields. The other files describe a
//! format to one of them.

mod fixed;
mod foreign;
mod horizons;
mod json;
mod keywords;
mod mpc;
mod named;
mod ruler;
mod tle;

use std::io::Read;

use super::error::TableError;
use super::fields::join;
use super::lines::{Layout, Line, Lines};
use super::measure::Measure;

/// How far into a file its layout must show.
const MOST_LINES: usize = 400;
const MOST_BYTES: usize = 1 << 16;

/// What a file's layout says of its table.
#[derive(Default)]
pub(super) struct Outline {
    /// The header as CSV, unless it is still to be found among the lines.
    pub header: Option<Line>,
    /// The labels whose units the file states.
    pub measures: Vec<(String, Measure)>,
}

impl Outline {
    fn new(number: u64, labels: &[impl AsRef<[u8]>]) -> Self {
        Self { header: Some(Line::new(number, join(labels))), measures: Vec::new() }
    }

    /// With each label's unit, where its text is one.
    fn with_units<'t>(self, units: impl IntoIterator<Item = (&'t str, &'t str)>) -> Self {
        let known = |(label, unit): (&str, _)| Some((label.to_owned(), Measure::named(unit)??));
        Self { measures: units.into_iter().filter_map(known).collect(), ..self }
    }
}

type Found = (Box<dyn Layout>, Outline);
type Recogniser = fn(&[Line]) -> Option<Found>;

/// Has `lines` rewritten from here on, if they are in a known layout.
pub(super) fn recognise(lines: &mut Lines<impl Read>) -> Result<Outline, TableError> {
    // Such a file may have no line ends, so the refusal must come before that of a long line.
    let foreign = foreign::refusal(lines.head());
    let is_json = foreign.is_none() && json::begins(lines.head());
    if is_json {
        lines.end_at_objects();
    }
    let (mut opening, mut bytes, mut line) = (Vec::new(), 0, Line::default());
    while opening.len() < MOST_LINES && bytes < MOST_BYTES {
        match lines.read(&mut line) {
            Ok(true) => opening.push(line.clone()),
            Ok(false) => break,
            Err(error) => return Err(foreign.unwrap_or(error)),
        }
        bytes += line.text.len();
    }
    let formats: &[Recogniser] = match (is_json, &foreign) {
        (true, _) => &[json::recognise],
        // Horizons' text is often saved inside its web page.
        (_, Some(_)) => &[horizons::recognise],
        _ => &[
            horizons::recognise,
            keywords::recognise,
            mpc::recognise,
            tle::recognise,
            ruler::recognise_ipac,
            ruler::recognise,
        ],
    };
    match (formats.iter().find_map(|format| format(&opening)), foreign) {
        (Some((layout, outline)), _) => {
            lines.rewrite(layout, opening);
            Ok(outline)
        }
        (None, Some(refusal)) => Err(refusal),
        (None, None) if is_json => Err(json::refusal(&opening)),
        (None, None) => {
            lines.put_back(opening.into_iter());
            Ok(Outline::default())
        }
    }
}
