//! The Minor Planet Center's export formats, one orbit a line: that of minor planets (MPCORB.DAT and
//! its extracts), and that of comets (CometEls.txt).

use std::borrow::Cow;

use super::Found;
use super::fixed::Form::{Flush, Point, Text};
use super::fixed::{Cells, Field, Fixed, cut, is_rule};
use crate::solve::{Date, Notation};
use crate::table::lines::Line;
use crate::table::spaced::words;

/// After the elements the fields touch, so that text which overflows there costs no row.
static MINOR_PLANET: [Field; 22] = [
    Field::at("Des'n", 1, 7, Text),
    Field::at("H", 8, 13, Text),
    Field::at("G", 14, 19, Text),
    Field::at("Epoch", 21, 25, Text),
    Field::at("M", 27, 35, Point(30)),
    Field::at("Peri.", 37, 46, Point(41)),
    Field::at("Node", 48, 57, Point(52)),
    Field::at("Incl.", 59, 68, Point(63)),
    Field::at("e", 70, 79, Point(72)),
    Field::at("n", 81, 91, Flush),
    Field::at("a", 93, 103, Flush),
    Field::at("U", 104, 106, Text),
    Field::at("Reference", 107, 116, Text),
    Field::at("#Obs", 117, 122, Text),
    Field::at("#Opp", 123, 126, Text),
    Field::at("Arc", 127, 136, Text),
    Field::at("rms", 137, 141, Text),
    Field::at("Perts", 142, 149, Text),
    Field::at("Computer", 150, 160, Text),
    Field::at("Flags", 161, 165, Text),
    Field::at("Name", 166, 194, Text),
    Field::at("Last obs", 195, 202, Text),
];
/// The place of the epoch among those, and the number of them up to the last element.
const EPOCH: usize = 3;
const ELEMENTS: usize = 11;

static COMET: [Field; 14] = [
    Field::at("Number", 1, 4, Text),
    Field::at("Type", 5, 5, Text),
    Field::at("Designation", 6, 12, Text),
    Field::at("Tp", 14, 29, Text),
    Field::at("q", 31, 39, Point(33)),
    Field::at("e", 42, 49, Point(43)),
    Field::at("Peri.", 52, 59, Point(55)),
    Field::at("Node", 62, 69, Point(65)),
    Field::at("Incl.", 72, 79, Point(75)),
    Field::at("Epoch", 82, 89, Text),
    Field::at("H", 90, 95, Text),
    Field::at("G", 96, 101, Text),
    Field::at("Name", 102, 158, Text),
    Field::at("Reference", 159, 168, Text),
];

fn has_epoch(cells: &Cells) -> bool {
    let epoch = String::from_utf8_lossy(&cells[EPOCH]);
    epoch.len() == 5 && Date::read(&epoch, Notation::Packed).is_some()
}

fn is_header(text: &[u8]) -> bool {
    let labels = MINOR_PLANET[..ELEMENTS].iter().map(|field| &*field.label);
    text.trim_ascii_start().starts_with(b"Des'n")
        && words(text).into_iter().map(|word| &text[word]).take(ELEMENTS).eq(labels)
}

/// The cells of a minor planet whose spaces were squeezed: a packed date, then seven decimals and
/// no eighth. All after them is kept as the name.
fn squeezed(text: &[u8]) -> Option<Cells<'_>> {
    let words = words(text);
    let is_decimal = |word: &&std::ops::Range<usize>| text[(*word).clone()].contains(&b'.');
    let decimals = words.get(EPOCH + 1..)?.iter().take_while(is_decimal).count();
    let (elements, rest) = words.split_at_checked(ELEMENTS)?;
    let mut cells: Cells = elements.iter().map(|word| text[word.clone()].into()).collect();
    cells.resize(MINOR_PLANET.len() - 2, Cow::default());
    cells.extend([text[rest.first()?.start..].trim_ascii().into(), Cow::default()]);
    Some(cells).filter(|cells| EPOCH + 1 + decimals == ELEMENTS && has_epoch(cells))
}

/// The number of the first line of a table with no header, which has the orbit `opening[orbit]`.
/// Lines of numbers above that are damaged orbits, and no title.
fn start(opening: &[Line], orbit: usize) -> u64 {
    let has_numbers = |line: &&Line| line.text.iter().filter(|b| b.is_ascii_digit()).count() > 20;
    opening[..orbit].iter().find(has_numbers).unwrap_or(&opening[orbit]).number
}

pub(super) fn recognise(opening: &[Line]) -> Option<Found> {
    let first = |fields: &[Field], is_orbit: fn(&Cells) -> bool| {
        let fits = |line: &Line| cut(fields, &line.text).is_ok_and(|cells| is_orbit(&cells));
        opening.iter().position(fits).map(|orbit| start(opening, orbit))
    };
    let header = opening.iter().find(|line| is_header(&line.text)).map(|line| line.number);
    if let Some(start) = header.or_else(|| first(&MINOR_PLANET, has_epoch)) {
        let is_furniture = |text: &[u8]| is_rule(text) || is_header(text);
        let fixed = Fixed::new(MINOR_PLANET.to_vec(), start);
        return Some(Fixed { is_furniture, rescue: squeezed, ..fixed }.found(start));
    }
    let start = first(&COMET, |cells| matches!(*cells[1], [b'A'..=b'Z']))?;
    Some(Fixed::new(COMET.to_vec(), start).found(start))
}
