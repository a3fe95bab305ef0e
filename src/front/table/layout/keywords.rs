//! Orbit mean-elements messages (OMM) in the keyword form of the CCSDS: `NAME = value [unit]`.

use std::collections::HashMap;

use super::Found;
use super::named::{Named, Pairs, Records};
use crate::base::suggest::excerpt;
use crate::table::lines::Line;
use crate::table::measure::Measure;
use crate::table::number::text;

/// The keyword, the value and the unit of a line.
fn parts(text: &str) -> Option<(&str, &str, Option<&str>)> {
    let (keyword, value) = text.split_once('=')?;
    let (keyword, value) = (keyword.trim(), value.trim());
    let is_keyword =
        keyword.bytes().all(|b| b.is_ascii_uppercase() || b.is_ascii_digit() || b == b'_');
    // A name may end in brackets too.
    let measured = value.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    let measured = measured.filter(|(number, _)| number.trim().parse::<f64>().is_ok());
    let (value, unit) =
        measured.map_or((value, None), |(number, unit)| (number.trim(), Some(unit)));
    (is_keyword && !keyword.is_empty()).then_some((keyword, value, unit))
}

pub(super) fn recognise(opening: &[Line]) -> Option<Found> {
    let texts: Vec<_> = opening.iter().map(|line| text(&line.text)).collect();
    let fields: Vec<_> = texts.iter().filter_map(|text| parts(text)).collect();
    let has = |wanted| fields.iter().any(|&(keyword, ..)| keyword == wanted);
    if !(has("CCSDS_OMM_VERS") || has("ECCENTRICITY") && has("MEAN_ANOMALY")) {
        return None;
    }
    let stated = fields.iter().rev().filter_map(|&(keyword, _, unit)| Some((keyword, unit?)));
    let stated: HashMap<_, _> = stated.collect();
    let units: HashMap<_, _> =
        stated.iter().map(|(&keyword, unit)| (keyword.to_owned(), Measure::named(unit))).collect();
    let split = move |line: &[u8]| -> Pairs {
        let text = text(line);
        let Some((keyword, value, unit)) = parts(&text) else { return Ok(Vec::new()) };
        // The standard fixes the units, so a message that first states one later has the usual one.
        match unit.zip(units.get(keyword)) {
            Some((unit, first)) if Measure::named(unit) != *first => Err(format!(
                "{} is in `{}` here, and in another unit above; give it one unit",
                excerpt(keyword),
                excerpt(unit)
            )),
            _ => Ok(vec![(keyword.to_owned(), value.to_owned())]),
        }
    };
    let (named, outline) = Named::new(opening, Records::FromFirstName, split)?;
    Some((Box::new(named), outline.with_units(stated)))
}
