//! A series as JSON: the ring and the request as fields, then one term a line.
//!
//! Format 2 is format 1 with negative powers allowed, and is written only where there is one.

use std::fmt::{self, Display, Write};

use itertools::Itertools;

use super::{Series, Trig};

/// The first format, and the one that allows negative powers.
pub(super) const FORMATS: [u32; 2] = [1, 2];

/// Text as a JSON string.
pub(crate) struct Quoted<'a>(pub(crate) &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_to(f)
    }
}

impl Quoted<'_> {
    fn write_to(&self, out: &mut impl fmt::Write) -> fmt::Result {
        if self.0.bytes().all(|byte| byte >= b' ' && byte != b'"' && byte != b'\\') {
            return ["\"", self.0, "\""].into_iter().try_for_each(|part| out.write_str(part));
        }
        write!(out, "{}", serde_json::Value::from(self.0))
    }
}

/// Names and values, which display as JSON, as an object with the fields in the order given.
pub(crate) fn object<'a, T: Display>(fields: impl IntoIterator<Item = (&'a str, T)>) -> String {
    let mut text = String::new();
    push_object(&mut text, fields);
    text
}

fn push_object<'a, T: Display>(text: &mut String, fields: impl IntoIterator<Item = (&'a str, T)>) {
    text.push('{');
    for (index, (name, value)) in fields.into_iter().enumerate() {
        // Formatting the names too would take a tenth of a whole inversion's time.
        text.push_str(if index == 0 { "" } else { ", " });
        _ = Quoted(name).write_to(text);
        text.push_str(": ");
        _ = write!(text, "{value}");
    }
    text.push('}');
}

/// Writes a document: first its fields, then its terms.
pub(crate) struct Writer {
    text: String,
    has_terms: bool,
}

impl Writer {
    /// A document with no negative power.
    pub(crate) fn new() -> Self {
        Self::for_series([])
    }

    /// A document in the earliest format that holds these series.
    pub(crate) fn for_series<'a>(series: impl IntoIterator<Item = &'a Series>) -> Self {
        let format = FORMATS[usize::from(series.into_iter().any(Series::has_negative_powers))];
        Self { text: format!("{{\"format\": {format},\n"), has_terms: false }
    }

    /// Adds a field whose value displays as JSON.
    pub(crate) fn field(&mut self, name: &str, value: impl Display) -> &mut Self {
        _ = writeln!(self.text, " {}: {value},", Quoted(name));
        self
    }

    /// Adds a term. Its coefficient displays as a fraction or a decimal.
    pub(crate) fn term<'a>(
        &mut self,
        coefficient: impl Display,
        powers: impl IntoIterator<Item = (&'a str, impl Display)>,
        trig: Trig,
        angles: impl IntoIterator<Item = (&'a str, i32)>,
    ) {
        self.text += if self.has_terms { ",\n" } else { " \"terms\": [\n" };
        self.has_terms = true;
        _ = write!(self.text, r#"  {{"coefficient": "{coefficient}", "powers": "#);
        push_object(&mut self.text, powers);
        _ = write!(self.text, r#", "trig": "{trig}", "angles": "#);
        push_object(&mut self.text, angles);
        self.text.push('}');
    }

    /// Ends a document that has, in place of terms, a field of named documents.
    pub(crate) fn finish_with(
        self,
        field: &str,
        documents: impl Iterator<Item = (String, String)>,
    ) -> String {
        let mut entries = documents.map(|(name, text)| format!("{}: {text}", Quoted(&name)));
        format!("{} {}: {{\n{}}}}}", self.text, Quoted(field), entries.join(",\n"))
    }

    pub(crate) fn finish(self) -> String {
        self.text + if self.has_terms { "\n]}" } else { " \"terms\": []}" }
    }
}

impl Series {
    /// The series and its ring as JSON.
    pub fn to_json(&self) -> String {
        self.write_json(Writer::for_series([self]))
    }

    /// Adds the ring and the terms to a document.
    pub(crate) fn write_json(&self, mut writer: Writer) -> String {
        let list =
            |names: &[String]| format!("[{}]", names.iter().map(|name| Quoted(name)).format(", "));
        writer.field("parameters", list(self.ring.parameters()));
        writer.field("angles", list(self.ring.angles()));
        writer.field("orders", object(self.ring.orders()));
        if let Some(total) = self.ring.total() {
            writer.field("total", total);
        }
        for term in self.terms() {
            let (powers, trig, angles) = (term.signed_powers(), term.trig(), term.multipliers());
            match term.fraction() {
                (whole, one) if one.is_one() => writer.term(whole, powers, trig, angles),
                (above, below) => {
                    writer.term(format_args!("{above}/{below}"), powers, trig, angles)
                }
            }
        }
        writer.finish()
    }
}
