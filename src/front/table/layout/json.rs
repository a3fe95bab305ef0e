//! JSON with an object for each row, in an array or one after another, as an OMM is served.

use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::Found;
use super::named::{Named, Pairs, Records};
use crate::table::error::TableError;
use crate::table::lines::Line;

/// Whether a file that begins with `head` is such JSON.
pub(super) fn begins(head: &[u8]) -> bool {
    let mut marks = head.iter().filter(|byte| !byte.is_ascii_whitespace());
    matches!(
        [marks.next(), marks.next()],
        [Some(b'['), Some(b'{' | b']')] | [Some(b'{'), Some(b'"')]
    )
}

/// Keeps an object's members in their order, and its numbers digit for digit.
struct Members;

impl<'de> Visitor<'de> for Members {
    type Value = Vec<(String, String)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Self::Value, M::Error> {
        let mut members = Vec::new();
        while let Some((name, value)) = map.next_entry::<String, &RawValue>()? {
            let text = serde_json::from_str::<Option<String>>(value.get());
            members.push((name, text.map_or(value.get().to_owned(), Option::unwrap_or_default)));
        }
        Ok(members)
    }
}

fn split(text: &[u8]) -> Pairs {
    let text = String::from_utf8_lossy(text);
    let members = serde_json::Deserializer::from_str(&text).deserialize_map(Members);
    members.map_err(|_| "what begins here is not a whole JSON object; mend the file".to_owned())
}

pub(super) fn recognise(opening: &[Line]) -> Option<Found> {
    let (named, outline) = Named::new(opening, Records::OneALine, split)?;
    Some((Box::new(named), outline))
}

/// Why JSON that was not recognised has no columns.
pub(super) fn refusal(opening: &[Line]) -> TableError {
    let fault = opening.first().and_then(|line| Some((line.number, split(&line.text).err()?)));
    TableError::Header(fault.map_or(
        "the JSON has no object with a member; it should have one for each row".to_owned(),
        |(number, fault)| format!("line {number}: {fault}"),
    ))
}
