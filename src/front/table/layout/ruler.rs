//! Tables that draw their own columns: with runs of dashes under the header, as JPL's ELEMENTS files
//! do, or with bars between the labels, as IPAC's tables do.

use std::ops::Range;

use itertools::{Itertools, izip};

use super::Found;
use super::fixed::{Cells, Field, Fixed, Form, cut, is_rule};
use crate::table::lines::Line;
use crate::table::measure::Measure;
use crate::table::number::text;
use crate::table::spaced::words;

/// The types that IPAC's second line may name, in full or cut short.
const TYPES: [&str; 7] = ["int", "long", "float", "real", "double", "char", "date"];

fn fields(spans: impl IntoIterator<Item = Range<usize>>) -> Vec<Field> {
    let field = |span| Field { label: Default::default(), span, form: Form::Text };
    spans.into_iter().map(field).collect()
}

fn with_units(fixed: Fixed, header: u64, units: Option<Cells>) -> Found {
    let labels = fixed.fields.iter().map(|field| text(&field.label).into_owned()).collect_vec();
    let units = units.iter().flatten().map(|unit| text(unit)).collect_vec();
    let (layout, outline) = fixed.found(header);
    (layout, outline.with_units(izip!(&labels, &units).map(|(label, unit)| (&**label, &**unit))))
}

pub(super) fn recognise(opening: &[Line]) -> Option<Found> {
    let is_ruler = |line: &Line| is_rule(&line.text) && words(&line.text).len() > 1;
    let mut ruler = opening.iter().position(is_ruler)?;
    // A table may be ruled above its header as well.
    if opening.get(ruler + 2).is_some_and(is_ruler)
        && !opening[ruler + 1].text.contains(&b'.')
        && opening.get(ruler + 3).is_some()
    {
        ruler += 2;
    }
    let mut fields = fields(words(&opening[ruler].text));
    let cells_at = |above| cut(&fields, &opening[ruler.checked_sub(above)?].text).ok();
    let is_filled = |cells: &Cells| cells[1..].iter().all(|cell| !cell.is_empty());
    let are_units = |cells: &Cells| cells.iter().all(|cell| Measure::named(&text(cell)).is_some());
    let (above, labels, units) = match (cells_at(2).filter(is_filled), cells_at(1)?) {
        (Some(labels), units) if are_units(&units) => (2, labels, Some(units)),
        (_, labels) => (1, Some(labels).filter(is_filled)?, None),
    };
    let header = &opening[ruler - above];

    // Dashes may be mere ornament, over rows that are split at spaces.
    let rows = opening[ruler + 1..].iter().filter(|row| !is_rule(&row.text) && !row.is_comment());
    let lines_up = |row: &&Line| {
        cut(&fields, &row.text).is_ok_and(|cells| cells[1..].iter().any(|cell| !cell.is_empty()))
    };
    let (aligned, others): (Vec<_>, Vec<_>) = rows.partition(lines_up);
    let splits = |line: &&&Line| words(&line.text).len() == fields.len();
    let ragged = if splits(&&header) { others.iter().filter(splits).count() } else { 0 };
    if aligned.len() <= ragged && !others.is_empty() {
        return None;
    }
    let last = fields.len() - 1;
    for (place, field, label) in izip!(0.., &mut fields, labels) {
        if place < last && header.text.get(field.span.start) == Some(&b' ') {
            field.form = Form::Flush;
        }
        field.label = label.into_owned().into();
    }
    Some(with_units(Fixed::new(fields, opening[ruler].number), header.number, units))
}

/// After any keywords there are the labels, and then perhaps their types, units and null values.
pub(super) fn recognise_ipac(opening: &[Line]) -> Option<Found> {
    let is_furniture = |text: &[u8]| is_rule(text) || matches!(text[0], b'\\' | b'|');
    let is_barred = |line: &&Line| line.text.starts_with(b"|");
    let top = opening.iter().position(|line| is_barred(&line))?;
    let barred = opening[top..].iter().take_while(is_barred).collect_vec();
    let is_keyword = |line: &Line| is_furniture(&line.text) || line.is_comment();
    let is_typed = barred.len() > 1;
    if barred.len() > 4 || !is_typed && !opening[..top].iter().all(is_keyword) {
        return None;
    }
    let bars = barred[0].text.iter().positions(|&byte| byte == b'|');
    let mut fields = fields(bars.tuple_windows().map(|(left, right)| left + 1..right));
    let cells_of = |line: usize| -> Option<Cells> {
        let cells = barred.get(line)?.text.split(|&byte| byte == b'|').skip(1).take(fields.len());
        // Dashes may pad a label.
        let bare = |cell| match line {
            0 | 1 => text(cell).trim_matches(['-', ' ']).as_bytes().to_vec().into(),
            _ => <[u8]>::trim_ascii(cell).into(),
        };
        Some(cells.map(bare).collect())
    };
    let [labels, types, units, nulls] = [0, 1, 2, 3].map(cells_of);
    let is_type = |cell: &[u8]| {
        let name = text(cell).to_lowercase();
        !name.is_empty() && TYPES.iter().any(|own| own.starts_with(&name) || name.starts_with(own))
    };
    if fields.is_empty() || !types.iter().flatten().all(|cell| is_type(cell)) {
        return None;
    }
    for (place, field, label) in izip!(0.., &mut fields, labels?) {
        let null = nulls.as_ref().and_then(|nulls| nulls.get(place));
        field.form = Form::Null(null.map_or(b"null".to_vec(), |null| null.to_vec()));
        field.label = label.into_owned().into();
    }
    let start = opening[top].number;
    Some(with_units(Fixed { is_furniture, ..Fixed::new(fields, start) }, start, units))
}
