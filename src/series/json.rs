//! A series as JSON: the ring and the request as fields, then one term a line.
//!
//! Format 2 is format 1 with negative powers allowed, and is written only where there is one.
//! The reader needs only `format` and `terms`. Symbols that are not declared are taken in the
//! order they first appear, and fields that it does not know are passed over.

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Display, Write};
use std::fs::File;
use std::io::Read;
use std::marker::PhantomData;
use std::path::PathBuf;

use dashu_int::{IBig, UBig};
use itertools::Itertools;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};

use super::calculus::Fractions;
use super::{Ring, Series, SeriesError, Trig, integer};
use crate::Context;
use crate::equation::Expr;
use crate::file::FileError;
use crate::limits::{LimitError, MAX_INTEGER_BITS};
use crate::suggest::excerpt;

/// The first format, and the one that allows negative powers.
const FORMATS: [u32; 2] = [1, 2];
/// Longest file of a series, in bytes: about half a million terms.
const MAX_FILE_BYTES: u64 = 64 << 20;

/// Whether text is meant as JSON; an expression may open with a brace too.
pub(super) fn is_json(text: &str) -> bool {
    let inside = text.trim_start().strip_prefix('{');
    inside.is_some_and(|inside| inside.trim_start().starts_with(['"', '}']))
}

/// Reads a file that is too long to be an expression, if it is the JSON of a series.
pub(super) fn read_long_file(path: PathBuf) -> Result<String, SeriesError> {
    let mut text = String::new();
    let read =
        File::open(&path).and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_string(&mut text));
    if read.is_err() || !is_json(&text) {
        return Err(FileError::TooLarge(path).into());
    }
    if text.len() as u64 > MAX_FILE_BYTES {
        let remedy = "write the series to lower orders";
        return Err(LimitError::new(
            "the size of the JSON in bytes",
            format!("over {MAX_FILE_BYTES}"),
            MAX_FILE_BYTES,
            remedy,
        )
        .into());
    }
    Ok(text)
}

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

    /// Reads what [`Self::to_json`] and `--format json` write, into the ring that it describes.
    pub fn from_json(text: &str, context: &Context) -> Result<Self, SeriesError> {
        let text = text.trim_start_matches('\u{feff}');
        let malformed = |error: serde_json::Error| {
            let place = format!(" at line {} column {}", error.line(), error.column());
            let cause = error.to_string().replace(&place, "");
            excerpt(&cause) + &place
        };
        // A later version may have terms of another shape, so look at the version alone first.
        let Version { format } =
            serde_json::from_str(text).map_err(|error| SeriesError::Json(malformed(error)))?;
        let refusal = |cause: &str| SeriesError::Json(format!("it has format {format}, {cause}"));
        if !FORMATS.contains(&format) {
            return Err(refusal("and only 1 and 2 are known"));
        }
        let document: Document = serde_json::from_str(text)
            .map_err(|error| refusal(&format!("but {}", malformed(error))))?;
        let mut powers = document.terms.iter().flat_map(|term| &term.powers.0);
        if format == FORMATS[0] && powers.any(|&(_, power)| power < 0) {
            return Err(refusal("in which a negative power is an invalid value; that needs 2"));
        }
        if let Some(slope) = document.slope.as_str().filter(|&slope| slope != "1") {
            let slope = excerpt(slope);
            context.warn(&format!("this series' angle is the given one over its slope, {slope}"));
        }
        if !document.center.is_null() {
            context.warn("these terms are in the offsets from `center`, and lack the constant one");
        }
        let ring = document.ring(context)?;
        let mut fractions = Fractions::new(&ring);
        for term in &document.terms {
            let (numerator, denominator) = fraction(&term.coefficient)?;
            fractions.push(&term.key(&ring)?, numerator, denominator)?;
        }
        fractions.sum()
    }
}

#[derive(serde::Deserialize)]
struct Version {
    format: u32,
}

#[derive(serde::Deserialize)]
struct Document {
    #[serde(default)]
    parameters: Vec<String>,
    #[serde(default)]
    angles: Vec<String>,
    #[serde(default)]
    orders: Fields<u32>,
    total: Option<u32>,
    #[serde(default)]
    slope: serde_json::Value,
    #[serde(default)]
    center: serde_json::Value,
    terms: Vec<WrittenTerm>,
}

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenTerm {
    coefficient: String,
    powers: Fields<i64>,
    trig: Trig,
    angles: Fields<i32>,
}

impl Document {
    fn ring(&self, context: &Context) -> Result<Ring, SeriesError> {
        let inside = self.terms.iter().flat_map(|term| term.angles.names());
        let angles: Vec<_> = self.angles.iter().chain(inside).unique().collect();
        let is_angle: HashSet<_> = angles.iter().collect();
        let bare = self
            .terms
            .iter()
            .flat_map(|term| term.powers.names())
            .filter(|name| !is_angle.contains(name));
        let parameters = self.parameters.iter().chain(self.orders.names()).chain(bare).unique();
        let orders: HashMap<_, _> =
            self.orders.0.iter().map(|(name, order)| (name, *order)).collect();
        let builder = parameters
            .fold(Ring::builder(), |ring, name| ring.parameter(name, orders.get(name).copied()));
        let ring = angles.iter().fold(builder, |ring, &name| ring.angle(name));
        let ring = ring.total(self.total).context(context).build()?;
        // A name such as `1+x`, or `sinM` beside `M`, would not read back once the series is printed.
        let reads_back = |names: &[String]| {
            let sum = names.iter().fold("0".to_owned(), |sum, name| sum + " + " + name);
            sum.parse::<Expr>().is_ok_and(|sum| sum.symbols() == names)
        };
        if reads_back(ring.symbols()) {
            return Ok(ring);
        }
        let names = excerpt(&ring.symbols().join("`, `"));
        Err(SeriesError::Json(format!("one of `{names}` is not a symbol's name")))
    }
}

impl WrittenTerm {
    fn key(&self, ring: &Ring) -> Result<Vec<i32>, SeriesError> {
        let mut key = vec![0; ring.key_width()];
        for (name, power) in &self.powers.0 {
            key[ring.field(name)?] =
                i32::try_from(*power).map_err(|_| super::budget::exponent_error(power))?;
        }
        for (name, multiplier) in &self.angles.0 {
            key[ring.angle_field(name)?.1] = *multiplier;
        }
        key[ring.trig_field()] = self.trig.field();
        ring.budget().check_exponents(key.iter().copied())?;
        ring.check_signs(&key)?;
        if !ring.keeps(&key) {
            return Err(SeriesError::Json("a term is past the orders that the file states".into()));
        }
        Ok(key)
    }
}

/// Reads `-3/8`, or a decimal as the exact value of its digits.
fn fraction(text: &str) -> Result<(IBig, UBig), SeriesError> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    // Longer text is over the limit on integers, which the expression parser reports.
    let is_plain = text.len() as u64 <= MAX_INTEGER_BITS && !text.contains('_');
    let value = match is_plain.then(|| (above.parse::<IBig>(), below.parse::<UBig>())) {
        Some((Ok(above), Ok(below))) => Some((above, below)).filter(|(_, below)| !below.is_zero()),
        _ => Expr::parse_constant(text)
            .and_then(|x| x.to_rational())
            .ok()
            .flatten()
            .as_ref()
            .map(integer::split),
    };
    value.ok_or_else(|| {
        SeriesError::Json(format!(
            "the coefficient `{}` is not a rational number within the limits",
            excerpt(text)
        ))
    })
}

/// The fields of an object in the order written, no name twice.
#[derive(Default)]
struct Fields<T>(Vec<(String, T)>);

impl<T> Fields<T> {
    fn names(&self) -> impl Iterator<Item = &String> {
        self.0.iter().map(|(name, _)| name)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Fields<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(FieldsVisitor(PhantomData))
    }
}

struct FieldsVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for FieldsVisitor<T> {
    type Value = Fields<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object of names and whole numbers")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Fields<T>, A::Error> {
        let fields = Fields(std::iter::from_fn(|| map.next_entry().transpose()).try_collect()?);
        if let Some(name) = fields.names().duplicates().next() {
            return Err(serde::de::Error::custom(format!("`{name}` stands twice")));
        }
        Ok(fields)
    }
}
