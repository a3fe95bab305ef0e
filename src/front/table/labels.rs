//! Matches the labels of a header to the inputs.
//!
//! An input is read from the column that the caller names, or else from the one of its own name,
//! or else from the one that a catalogue has for it.

use std::borrow::Cow;

use itertools::Itertools;

use super::catalogue::Catalogue;
use super::measure::{Measure, Turn};
use super::request::Request;
use crate::base::suggest::excerpt;
use crate::equation::canonical_name;
use crate::solve::{Calculation, Kind, Notation, Quantity, Unit, Variable};

/// The most labels that a message lists, and the most inputs that a near miss is judged by.
const MOST_LISTED: usize = 100;

pub(super) const BRACKETS: [char; 6] = ['(', ')', '[', ']', '（', '）'];

/// Where an input's value comes from.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Constant(Quantity),
    Column(Column),
}

#[derive(Clone, Copy)]
pub(super) struct Column {
    pub index: usize,
    /// What the table itself says that it measures.
    pub stated: Option<Measure>,
    pub convention: Convention,
    /// Whether a looser match than its name led to it, so that a value for all rows comes first.
    pub is_alias: bool,
}

impl Column {
    /// What it is taken to measure. The table's own word comes before the catalogue's.
    pub fn measure(&self) -> Option<Measure> {
        self.stated.or(if let Convention::Holds(own) = self.convention { Some(own) } else { None })
    }
}

/// What a catalogue says that a column measures.
#[derive(Clone, Copy)]
pub(super) enum Convention {
    Unknown,
    Holds(Measure),
    /// The caller's options ask for the number as it is.
    Overruled(Measure),
}

/// A calculation, with a source for each of its inputs.
pub(super) struct Matched<'a> {
    pub calculation: Box<dyn Calculation<'a> + 'a>,
    pub sources: Vec<Source>,
    pub catalogue: Option<&'static Catalogue>,
}

/// Why a line is not the header, and how near it came.
#[derive(Default)]
pub(super) struct Miss {
    pub matched: usize,
    pub message: String,
}

/// One cell of a header.
struct Label<'r> {
    /// As it is written, and without its unit.
    whole: Spelling<'r>,
    bare: Spelling<'r>,
    measure: Option<Measure>,
}

struct Spelling<'r> {
    text: &'r str,
    /// The symbol that it spells, if that is not the text itself.
    symbol: Option<String>,
}

impl<'r> Spelling<'r> {
    fn new(text: &'r str) -> Self {
        let is_plain = text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'.');
        Self { text, symbol: (!is_plain).then(|| canonical_name(text)) }
    }

    fn spells(&self, name: &str) -> bool {
        self.symbol.as_deref().unwrap_or(self.text) == name
    }

    fn is_in_any_case(&self, other: &str) -> bool {
        if self.text.is_ascii() && other.is_ascii() {
            self.text.eq_ignore_ascii_case(other)
        } else {
            self.text.to_lowercase() == other.to_lowercase()
        }
    }
}

/// The cells of a header.
pub(super) struct Labels<'a, 'r> {
    request: &'r Request<'a>,
    labels: Vec<Label<'r>>,
    symbols: Vec<&'a str>,
    catalogue: Option<&'static Catalogue>,
}

impl<'a, 'r> Labels<'a, 'r> {
    pub fn new(request: &'r Request<'a>, texts: &'r [Cow<'r, str>]) -> Self {
        let label = |text: &'r Cow<str>| {
            let (bare, measure) = bare(text);
            Label { whole: Spelling::new(text), bare: Spelling::new(bare), measure }
        };
        let labels = texts.iter().map(label).collect_vec();
        let catalogue = Catalogue::of(labels.iter().map(|label| label.bare.text));
        Self { request, labels, symbols: request.symbols(), catalogue }
    }

    fn texts(&self) -> impl Iterator<Item = &str> {
        self.labels.iter().map(|label| label.whole.text)
    }

    /// A source for every input, or what the first one lacks.
    pub fn match_inputs(&self) -> Result<Matched<'a>, Miss> {
        let calculation =
            self.request.calculation(self.catalogue, |name| !self.columns(name).is_empty());
        let inputs = calculation.inputs();
        let source =
            |input: &Variable| self.source(input.name, calculation.alternative(input.name));
        let mut sources: Vec<_> = inputs.iter().map(source).try_collect().map_err(|message| {
            let is_near = |name| {
                self.confusing(name).is_some()
                    || self.position(name).is_none() && !self.columns(name).is_empty()
            };
            Miss {
                matched: inputs
                    .iter()
                    .take(MOST_LISTED)
                    .filter(|input| is_near(input.name))
                    .count(),
                message,
            }
        })?;
        self.apply_layout(inputs, &mut sources);
        if let Some(catalogue) = self.catalogue {
            self.apply_conventions(catalogue, inputs, &mut sources);
        }
        Ok(Matched { calculation, sources, catalogue: self.catalogue })
    }

    /// Takes up the units that the file's layout states. The user cannot leave one out, so a length's
    /// is taken only by an input that it suits.
    fn apply_layout(&self, inputs: &[Variable], sources: &mut [Source]) {
        for (input, source) in inputs.iter().zip(sources) {
            let Source::Column(column) = source else { continue };
            let label = self.labels[column.index].whole.text;
            let stated = self.request.measures.iter().find(|(own, _)| own == label);
            let suits = |measure: &Measure| match (measure, input.kind) {
                (Measure::Length(Unit::Kilometre), Kind::Distance) | (_, Kind::Length) => true,
                _ => !matches!(measure, Measure::Length(_)),
            };
            // A catalogue that spells out its usual unit is treated as one that does not.
            let usual = self.catalogue.and_then(|catalogue| catalogue.measure(label));
            let stated = stated.map(|&(_, measure)| measure).filter(|&own| Some(own) != usual);
            column.stated = stated.filter(suits).or(column.stated);
        }
    }

    /// A catalogue's units of angle hold once one of its names for an input has been relied on.
    fn apply_conventions(
        &self,
        catalogue: &Catalogue,
        inputs: &[Variable],
        sources: &mut [Source],
    ) {
        let is_named = |input: &Variable| self.request.header_of(input.name).is_some();
        let label = |column: &Column| self.labels[column.index].bare.text;
        let relied_on = inputs.iter().zip(&*sources).any(|(input, source)| {
            matches!(source, Source::Column(column) if catalogue.calls(input.name, label(column)))
                && !is_named(input)
        });
        for (input, source) in inputs.iter().zip(sources) {
            if let Source::Column(column) = source
                && let Some(measure) = catalogue.measure(label(column))
            {
                let holds = match measure.turn() {
                    None => true,
                    Some(Turn::REVOLUTION) if self.request.is_further(input.name) => false,
                    Some(_) => relied_on && !is_named(input) || !self.request.names_radians(),
                };
                column.convention =
                    if holds { Convention::Holds(measure) } else { Convention::Overruled(measure) };
            }
        }
    }

    /// A label that differs from `name` in case at most.
    fn confusing(&self, name: &str) -> Option<&str> {
        Some(self.labels.iter().find(|label| label.bare.is_in_any_case(name))?.whole.text)
    }

    fn source(&self, name: &str, alternative: Option<&str>) -> Result<Source, String> {
        let shown = excerpt(name);
        match (self.request.constants.get(name), &self.columns(name)[..]) {
            (Some(&quantity), [] | [Column { is_alias: true, .. }, ..]) => {
                Ok(Source::Constant(quantity))
            }
            (None, &[column]) => Ok(Source::Column(column)),
            (Some(_), _) => Err(format!("`{shown}` is both a column and given by --at; keep one")),
            (None, []) => {
                let more = if self.labels.len() > MOST_LISTED { ", ..." } else { "" };
                let listed = self.texts().take(MOST_LISTED).map(excerpt).join(", ");
                let among = format!("among `{listed}{more}`");
                Err(match (self.request.header_of(name), self.confusing(name)) {
                    (Some(header), _) => format!(
                        "there is no column `{}` {among}; give --column one of those, or its number from 1 to {}",
                        excerpt(header),
                        self.labels.len()
                    ),
                    (None, Some(other)) => {
                        let (other, quote) = (
                            excerpt(other),
                            if other.contains([' ', '(', '[']) { "'" } else { "" },
                        );
                        format!(
                            "there is no column `{shown}` {among}, and `{other}` is another symbol; if that column does hold {shown}, rename it or pass --column {quote}{shown}={other}{quote}"
                        )
                    }
                    (None, None) => format!(
                        "there is no column `{shown}`{} {among}; name one with --column {shown}=HEADER, or give a value with --at {shown}=...",
                        alternative.map(|other| format!(" (nor {other})")).unwrap_or_default()
                    ),
                })
            }
            (None, _) => Err(format!(
                "several columns are named `{shown}`; rename all but one, or choose with --column {shown}=NUMBER"
            )),
        }
    }

    /// The column that the caller has given by a number which is no label.
    fn position(&self, name: &str) -> Option<usize> {
        let header = self.request.header_of(name)?;
        position(header)
            .filter(|&index| index < self.labels.len() && !self.texts().contains(header))
    }

    /// The columns that the input `name` could be read from. A label may differ in letter case, if
    /// none is exact and it is not another symbol.
    fn columns(&self, name: &str) -> Vec<Column> {
        let column = |index: usize| {
            let label = &self.labels[index];
            let is_whole = label.whole.text == name;
            let is_modified = label.whole.text.to_lowercase().contains("mjd");
            let stated = label.measure.filter(|_| !is_whole);
            Column {
                index,
                stated: stated.or(is_modified.then_some(Measure::Date(Notation::Modified))),
                convention: Convention::Unknown,
                is_alias: !is_whole
                    && label.whole.text.ends_with(BRACKETS)
                    && !stated.is_some_and(Measure::is_of_a_cell)
                    && self.request.header_of(name).is_none(),
            }
        };
        let named = |matches: &dyn Fn(&Spelling) -> bool| {
            // `M` is preferred to an `M_deg` beside it.
            let mut found = self.labels.iter().positions(|own| matches(&own.whole)).collect_vec();
            if found.is_empty() {
                let is_cut = |own: &Label| own.bare.text.len() < own.whole.text.len();
                found.extend(self.labels.iter().positions(|own| is_cut(own) && matches(&own.bare)));
            }
            (!found.is_empty()).then(|| found.into_iter().map(column).collect_vec())
        };
        let found = if let Some(index) = self.position(name) {
            Some(vec![column(index)])
        } else if let Some(header) = self.request.header_of(name) {
            named(&|label| label.text == header)
                .or_else(|| named(&|label| label.is_in_any_case(header)))
        } else {
            let is_free =
                |label: &Spelling| self.request.renamed.iter().all(|(_, own)| own != label.text);
            let in_any_case = |label: &Spelling| {
                label.is_in_any_case(name) && !self.symbols.contains(&label.text)
            };
            named(&|label| label.spells(name) && is_free(label))
                .or_else(|| named(&|label| in_any_case(label) && is_free(label)))
                .or_else(|| {
                    let catalogue = self.catalogue?;
                    let found =
                        named(&|label| catalogue.calls(name, label.text) && is_free(label))?;
                    Some(found.into_iter().map(|own| Column { is_alias: true, ..own }).collect())
                })
        };
        found.unwrap_or_default()
    }
}

/// The index of the column that `header` gives by its number, counted from 1.
pub(super) fn position(header: &str) -> Option<usize> {
    header.parse::<usize>().ok()?.checked_sub(1)
}

/// A header without its unit: `M (deg)`, `M [rad]`, `M_deg` and `M/°` are all `M`. A unit that no
/// cell could have needs its brackets, as in `n (deg/day)`, since `t_d` may be anything.
fn bare(header: &str) -> (&str, Option<Measure>) {
    let separates = |c: char| BRACKETS.contains(&c) || c.is_whitespace() || matches!(c, '_' | '/');
    let open = header.trim_end_matches(BRACKETS);
    let read =
        |(label, unit)| Some((str::trim_end_matches(label, separates), Measure::named(unit)?));
    let bracketed = open.rsplit_once(BRACKETS).filter(|_| open.len() < header.len()).and_then(read);
    let is_plain = |&(label, measure): &(&str, Option<Measure>)| {
        measure.map_or(!header[label.len()..].contains(char::is_alphabetic), Measure::is_of_a_cell)
    };
    let suffixed = || open.rsplit_once(separates).and_then(read).filter(is_plain);
    bracketed.or_else(suffixed).unwrap_or((header, None))
}
