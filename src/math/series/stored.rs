//! Reading a series back from its [JSON](super::json).
//!
//! The reader needs only `format` and `terms`. Symbols that are not declared are taken in the
//! order they first appear, and fields that it does not know are passed over. Names and
//! coefficients stay in the text, so a file takes only a few times its size in memory.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::fs::File;
use std::io::Read;
use std::marker::PhantomData;
use std::path::PathBuf;

use dashu_int::{IBig, UBig};
use itertools::Itertools;
use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::budget::{MAX_SYMBOLS, check_exponents, check_symbols, exponent_error};
use super::json::FORMATS;
use super::sum::Fractions;
use super::{Ring, Series, SeriesError, Trig, integer};
use crate::Context;
use crate::base::suggest::excerpt;
use crate::equation::{Expr, FIRST_FUNCTIONS};
use crate::file::FileError;
use crate::limits::{LimitError, MAX_INTEGER_BITS};
use crate::math::notation::Notation;

/// About the most work for each character of a coefficient that must be computed, as `9^40000` is.
const WORK_PER_CHARACTER: f64 = 1e6;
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

impl Series {
    /// Reads what [`Self::to_json`] and `--format json` write, into the ring that it describes.
    pub fn from_json(text: &str, context: &Context) -> Result<Self, SeriesError> {
        let text = text.trim_start_matches('\u{feff}');
        let document = Document::read(text)?;
        let slope = serde_json::from_str(text).map(|Slope { slope }| slope);
        if let Some(slope) = slope.ok().filter(|slope| slope != "1") {
            let slope = excerpt(&slope);
            context.warn(&format!("this series' angle is the given one over its slope, {slope}"));
        }
        if document.center.is_some() {
            context.warn("these terms are in the offsets from `center`, and lack the constant one");
        }
        let ring = document.ring(context)?;
        let coefficients = document.terms.iter().map(|term| &*term.coefficient.0);
        let computed: usize = coefficients.filter(|text| is_computed(text)).map(str::len).sum();
        ring.budget().expect(computed as f64 * WORK_PER_CHARACTER)?;

        let fields = ring.symbols().iter().map(String::as_str).zip(0..).collect();
        let mut fractions = Fractions::new(&ring, document.terms.len());
        for term in &document.terms {
            let (numerator, denominator) = fraction(&term.coefficient.0)?;
            fractions.push(&term.key(&ring, &fields)?, numerator, denominator)?;
        }
        fractions.sum()
    }
}

#[derive(serde::Deserialize)]
struct Version {
    format: u32,
}

#[derive(serde::Deserialize)]
struct Slope {
    slope: String,
}

#[derive(serde::Deserialize)]
struct Document<'a> {
    format: u32,
    #[serde(default, borrow, deserialize_with = "list")]
    parameters: Named<'a, ()>,
    #[serde(default, borrow, deserialize_with = "list")]
    angles: Named<'a, ()>,
    #[serde(default, borrow)]
    orders: Named<'a, u32>,
    total: Option<u32>,
    center: Option<IgnoredAny>,
    #[serde(borrow)]
    terms: Vec<WrittenTerm<'a>>,
}

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenTerm<'a> {
    #[serde(borrow)]
    coefficient: Text<'a>,
    #[serde(borrow)]
    powers: Named<'a, i64>,
    trig: Trig,
    #[serde(borrow)]
    angles: Named<'a, i32>,
}

impl<'a> Document<'a> {
    fn read(text: &'a str) -> Result<Self, SeriesError> {
        let malformed = |error: serde_json::Error| {
            let place = format!(" at line {} column {}", error.line(), error.column());
            let cause = error.to_string().replace(&place, "");
            excerpt(&cause) + &place
        };
        let document = serde_json::from_str::<Self>(text);
        // A later version may have terms of another shape, so a fault is told by the version first.
        let format = match &document {
            Ok(document) => Ok(document.format),
            Err(_) => serde_json::from_str(text).map(|Version { format }| format),
        };
        let format = format.map_err(|error| SeriesError::Json(malformed(error)))?;
        let refusal = |cause: &str| SeriesError::Json(format!("it has format {format}, {cause}"));
        if !FORMATS.contains(&format) {
            return Err(refusal("and only 1 and 2 are known"));
        }
        let document = document.map_err(|error| refusal(&format!("but {}", malformed(error))))?;
        let mut powers = document.terms.iter().flat_map(|term| &term.powers.0);
        if format == FORMATS[0] && powers.any(|&(_, power)| power < 0) {
            return Err(refusal("in which a negative power is an invalid value; that needs 2"));
        }
        Ok(document)
    }

    fn ring(&self, context: &Context) -> Result<Ring, SeriesError> {
        let inside = self.terms.iter().flat_map(|term| term.angles.names());
        let angles = self.angles.names().chain(inside).unique().collect_vec();
        check_symbols(angles.len())?;
        let bare = self.terms.iter().flat_map(|term| term.powers.names()).unique().collect_vec();
        check_symbols(bare.len())?;
        let bare = bare.into_iter().filter(|name| !angles.contains(name));
        let parameters = self.parameters.names().chain(self.orders.names()).chain(bare).unique();
        let order = |name| self.orders.0.iter().find(|(own, _)| own.0 == name).map(|own| own.1);
        let builder =
            parameters.fold(Ring::builder(), |ring, name| ring.parameter(name, order(name)));
        let ring = angles.iter().fold(builder, |ring, &name| ring.angle(name));
        let ring = ring.total(self.total).context(context).build()?;
        check_names(ring.symbols(), context)?;
        Ok(ring)
    }
}

/// Refuses a name such as `1+x`, or `sinM` beside `M`, and warns of one that is not read so in a text.
fn check_names(names: &[String], context: &Context) -> Result<(), SeriesError> {
    let is_call = |name: &str| {
        let mut rests = FIRST_FUNCTIONS.iter().filter_map(|function| name.strip_prefix(function));
        rests.any(|rest| rest.is_empty() || names.iter().any(|own| own == rest))
    };
    let is_symbol = |name: &str| {
        name.starts_with(|c: char| !c.is_ascii_digit())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && name != "pi"
            && !is_call(name)
    };
    let sum =
        names.iter().fold("0".to_owned(), |sum, name| sum + " + " + &Notation::Text.symbol(name));
    if sum.parse::<Expr>().is_ok_and(|sum| sum.symbols() == names) {
        return Ok(());
    }
    if let Some(name) = names.iter().find(|name| !is_symbol(name)) {
        return Err(SeriesError::Json(format!("`{}` is not a symbol's name", excerpt(name))));
    }
    let names = excerpt(&names.join("`, `"));
    context.warn(&format!(
        "one of `{names}` is no symbol in a typed text, so this series reads back as JSON alone; rename it in the file"
    ));
    Ok(())
}

impl WrittenTerm<'_> {
    /// `fields` has the field of each symbol of the document's ring.
    fn key(&self, ring: &Ring, fields: &HashMap<&str, usize>) -> Result<Vec<i32>, SeriesError> {
        let mut key = vec![0; ring.key_width()];
        for (Text(name), power) in &self.powers.0 {
            key[fields[&**name]] = i32::try_from(*power).map_err(|_| exponent_error(power))?;
        }
        for (Text(name), multiplier) in &self.angles.0 {
            key[ring.multiplier_field(fields[&**name]).expect("an angle")] = *multiplier;
        }
        key[ring.trig_field()] = self.trig.field();
        check_exponents(key.iter().copied())?;
        ring.check_signs(&key)?;
        if !ring.keeps(&key) {
            return Err(SeriesError::Json("a term is past the orders that the file states".into()));
        }
        Ok(key)
    }
}

/// Whether a coefficient is neither a fraction nor a decimal of ordinary size.
fn is_computed(text: &str) -> bool {
    let is_whole = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    !text.trim_start_matches('-').splitn(2, '/').all(is_whole)
        && !text.parse().is_ok_and(f64::is_normal)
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

/// A string, which is copied only if it has an escape.
#[derive(serde::Deserialize)]
#[serde(transparent)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// Symbols with their values, in the order written.
#[derive(Default)]
struct Named<'a, T>(Box<[(Text<'a>, T)]>);

impl<'a, T> Named<'a, T> {
    /// Takes no more than a ring could hold.
    fn of<E: de::Error>(
        entries: impl Iterator<Item = Result<(Text<'a>, T), E>>,
    ) -> Result<Self, E> {
        let entries: Vec<_> = entries.take(MAX_SYMBOLS as usize + 1).try_collect()?;
        if entries.len() > MAX_SYMBOLS as usize {
            return Err(E::custom(format!("the symbols are past the limit of {MAX_SYMBOLS}")));
        }
        Ok(Self(entries.into()))
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| &*name.0)
    }
}

impl<'de: 'a, 'a, T: Deserialize<'de> + Default> Deserialize<'de> for Named<'a, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Expected("an object of names and whole numbers", PhantomData))
    }
}

fn list<'de: 'a, 'a, D: Deserializer<'de>>(deserializer: D) -> Result<Named<'a, ()>, D::Error> {
    deserializer.deserialize_seq(Expected("a list of names", PhantomData))
}

/// What the symbols are written as, in words.
struct Expected<'a, T>(&'static str, PhantomData<Named<'a, T>>);

impl<'de: 'a, 'a, T: Deserialize<'de> + Default> Visitor<'de> for Expected<'a, T> {
    type Value = Named<'a, T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let names = std::iter::from_fn(|| list.next_element().transpose());
        Named::of(names.map_ok(|name| (name, T::default())))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let named = Named::of(std::iter::from_fn(|| map.next_entry().transpose()))?;
        if let Some((name, _)) = named.names().sorted().tuple_windows().find(|(a, b)| a == b) {
            return Err(de::Error::custom(format!("`{name}` stands twice")));
        }
        Ok(named)
    }
}
