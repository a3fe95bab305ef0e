//! Finds the header, the delimiter and the column of each input.
//!
//! The header is the last line before the data that, split at some delimiter, names every input.
//! Whatever stands above it is a title.

use std::io::Read;

use csv::ByteRecord;
use itertools::Itertools;

use super::fields::{SPACES, split};
use super::lines::{Line, Lines};
use super::number::{Numbers, text};
use super::{Table, TableError};
use crate::UnknownName;
use crate::equation::canonical_name;
use crate::solve::{Inputs, Quantity, SolveError, Unit};
use crate::suggest::excerpt;

/// The most lines, blanks and comments aside, that may stand above the header.
const MOST_TITLE_LINES: usize = 200;
/// The most lines after a header that are searched for data before it is accepted anyway.
const MOST_LINES_AHEAD: usize = 32;

/// Where an input's value comes from.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Constant(Quantity),
    /// A column, and the unit that its header names.
    Column(usize, Option<Unit>),
}

pub(super) struct Header<'a> {
    pub delimiter: u8,
    pub cells: ByteRecord,
    pub inputs: Inputs<'a>,
    /// One for each of the inputs' names.
    pub sources: Vec<Source>,
}

/// Why a line is not the header, and how near it came.
struct Miss {
    matched: usize,
    message: String,
}

impl<'a> Header<'a> {
    /// Reads `lines` up to and including the header.
    pub fn find(table: &Table<'a>, lines: &mut Lines<impl Read>) -> Result<Self, TableError> {
        let known = Inputs::known_names(table.solver);
        if let Some((name, _)) =
            table.renamed.iter().find(|(name, _)| !known.contains(&name.as_str()))
        {
            return Err(SolveError::from(UnknownName::new("input", name, known)).into());
        }
        let wanted =
            Inputs::new(table.solver, table.units, |name| table.constants.get(name).is_some());
        let wanted =
            wanted.names().iter().filter(|name| table.constants.get(name).is_none()).join(",");
        if wanted.is_empty() {
            return Err(TableError::Header(
                "--at gives every input, which leaves none to read from the table".to_owned(),
            ));
        }
        let advice =
            format!("no header was found; begin the table with the line `{}`", excerpt(&wanted));
        let mut nearest = Miss { matched: 0, message: advice };
        // The header so far, whether it may be only a remark, and the lines since.
        let mut candidate: Option<(Self, bool, Vec<Line>)> = None;
        let (mut line, mut titles) = (Line::default(), 0);
        while titles < MOST_TITLE_LINES && lines.read(&mut line)? {
            // A header may be commented out, as NumPy writes it, but `#` may also name a column.
            let remark =
                line.comment().filter(|rest| !matches!(rest.first(), Some(b',' | b';' | b'\t')));
            let firm = candidate.as_ref().is_some_and(|(_, doubtful, _)| !doubtful);
            if line.text.trim_ascii().is_empty() || remark.is_some() && firm {
                continue;
            }
            titles += usize::from(remark.is_none());
            match Self::read(table, remark.unwrap_or(&line.text)) {
                Ok(header) if !firm || header.delimiter != SPACES => {
                    let doubtful = remark.is_some() || header.delimiter == SPACES;
                    candidate = Some((header, doubtful, Vec::new()));
                    continue;
                }
                Err(miss) if remark.is_none() && miss.matched > nearest.matched => {
                    nearest =
                        Miss { message: format!("line {}: {}", line.number, miss.message), ..miss };
                }
                _ => {}
            }
            if let (Some((header, doubtful, since)), None) = (&mut candidate, remark) {
                since.push(line.clone());
                if header.fits(&line, *doubtful) {
                    *doubtful = false;
                    break;
                } else if since.len() == MOST_LINES_AHEAD {
                    candidate.take_if(|(_, doubtful, _)| *doubtful);
                    if candidate.is_some() {
                        break;
                    }
                }
            }
        }
        match candidate {
            Some((header, doubtful, since)) if !doubtful || nearest.matched == 0 => {
                lines.put_back(since.into_iter());
                Ok(header)
            }
            _ => Err(TableError::Header(nearest.message)),
        }
    }

    /// Tries each delimiter on a line.
    fn read(table: &Table<'a>, line: &[u8]) -> Result<Self, Miss> {
        let mut nearest = Miss { matched: 0, message: String::new() };
        // The semicolon is first, so that a table of one column may have decimal commas.
        for delimiter in [b';', b'\t', b',', SPACES] {
            let mut cells = ByteRecord::new();
            split(line, delimiter, &mut cells);
            let named = (0..cells.len()).rfind(|&column| !cells[column].is_empty());
            cells.truncate(named.map_or(0, |last| last + 1));
            match Self::match_columns(table, &cells) {
                Ok((inputs, sources)) => return Ok(Self { delimiter, cells, inputs, sources }),
                Err(miss) if miss.matched > nearest.matched => nearest = miss,
                Err(_) => {}
            }
        }
        Err(nearest)
    }

    fn match_columns(
        table: &Table<'a>,
        cells: &ByteRecord,
    ) -> Result<(Inputs<'a>, Vec<Source>), Miss> {
        let labels =
            Labels { table, texts: cells.iter().map(|cell| text(cell).into_owned()).collect() };
        let constant = |name: &str| table.constants.get(name).copied();
        let fixed_orbit = constant("a").or(constant("i")).is_some();
        let inputs = Inputs::new(table.solver, table.units, |name| {
            constant(name).is_some()
                || (!fixed_orbit || name == "a" || name == "i") && !labels.columns(name).is_empty()
        });
        let columns = inputs.names().iter().map(|name| labels.columns(name)).collect_vec();
        let confusing = |name: &str| {
            labels.texts.iter().find(|text| bare(text).0.to_lowercase() == name.to_lowercase())
        };
        let matched = inputs
            .names()
            .iter()
            .zip(&columns)
            .filter(|(name, found)| !found.is_empty() || confusing(name).is_some())
            .count();
        let source = |(&name, found): (&&str, &Vec<Source>)| match (
            constant(name),
            &found[..],
            excerpt(name),
        ) {
            (Some(quantity), [], _) => Ok(Source::Constant(quantity)),
            (None, &[column], _) => Ok(column),
            (Some(_), _, shown) => {
                Err(format!("`{shown}` is both a column and given by --at; keep one"))
            }
            (None, [], shown) => Err(match confusing(name).map(|text| excerpt(text)) {
                Some(other) => format!(
                    "there is no column `{shown}`, and `{other}` is another symbol of the equation; if that column does hold {shown}, rename it or pass --column {shown}={other}"
                ),
                None => format!(
                    "there is no column `{shown}`{} among `{}`; name one with --column {shown}=HEADER, or give a value with --at {shown}=...",
                    if inputs.could_use_orbit(name) { " (nor `a` and `i`)" } else { "" },
                    excerpt(&labels.texts.join(", "))
                ),
            }),
            (None, _, shown) => {
                Err(format!("several columns are named `{shown}`; rename all but one"))
            }
        };
        match inputs.names().iter().zip(&columns).map(source).collect() {
            Ok(sources) => Ok((inputs, sources)),
            Err(message) => Err(Miss { matched, message }),
        }
    }

    /// The columns that are read.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.sources.iter().filter_map(|source| match source {
            Source::Column(column, _) => Some(*column),
            Source::Constant(_) => None,
        })
    }

    /// Whether `line` looks like data under this header; if `strictly`, it is as wide too.
    fn fits(&self, line: &Line, strictly: bool) -> bool {
        let mut cells = ByteRecord::new();
        split(&line.text, self.delimiter, &mut cells);
        let numbers = Numbers::new(self.delimiter);
        let is_number = |column| cells.get(column).is_some_and(|cell| numbers.read(cell).is_ok());
        self.columns().any(is_number) && (!strictly || cells.len() == self.cells.len())
    }

    /// Whether a row holds no data: it is blank, the header again, or a first row of units, which
    /// are then taken up.
    pub fn absorbs(&mut self, row: &ByteRecord, is_first: bool) -> bool {
        if row.iter().all(<[u8]>::is_empty)
            || self.cells.iter().eq(row.iter().take(self.cells.len()))
        {
            return true;
        }
        if !is_first {
            return false;
        }
        let unit_in =
            |column| unit_named(text(row.get(column).unwrap_or_default()).trim_matches(BRACKETS));
        let Some(units) = self.columns().map(unit_in).collect::<Option<Vec<_>>>() else {
            return false;
        };
        if units.iter().all(Option::is_none) {
            return row.iter().all(|cell| cell.iter().all(|&byte| byte == b'-'));
        }
        for source in &mut self.sources {
            if let Source::Column(column, unit) = source {
                *unit = unit_in(*column).flatten().or(*unit);
            }
        }
        true
    }
}

/// The texts of a header's cells.
struct Labels<'a> {
    table: &'a Table<'a>,
    texts: Vec<String>,
}

impl Labels<'_> {
    /// The columns that the input `name` could be read from: those of that very name, or else those
    /// that differ in letter case only and are not another symbol of the equation.
    fn columns(&self, name: &str) -> Vec<Source> {
        let named = |matches: &dyn Fn(&str) -> bool| {
            let columns = || self.texts.iter().map(String::as_str).enumerate();
            let source = |column, unit, text: &str| {
                Source::Column(column, if text == name { None } else { unit })
            };
            // `M` is preferred to an `M_deg` beside it.
            let whole = columns().filter(|(_, text)| matches(text)).collect_vec();
            let found = if whole.is_empty() {
                columns().filter(|(_, text)| matches(bare(text).0)).collect()
            } else {
                whole
            };
            (!found.is_empty()).then(|| {
                found
                    .into_iter()
                    .map(|(column, text)| source(column, bare(text).1, text))
                    .collect_vec()
            })
        };
        let (solver, renamed) = (self.table.solver, &self.table.renamed);
        let found = if let Some((_, header)) = renamed.iter().rfind(|(own, _)| own == name) {
            named(&|label| label == header)
                .or_else(|| named(&|label| label.to_lowercase() == header.to_lowercase()))
        } else {
            let is_free = |label: &str| renamed.iter().all(|(_, header)| header != label);
            let is_symbol = |label: &str| {
                label == solver.equation().unknown() || Inputs::known_names(solver).contains(&label)
            };
            named(&|label| canonical_name(label) == name && is_free(label)).or_else(|| {
                named(&|label| {
                    label.to_lowercase() == name.to_lowercase()
                        && !is_symbol(label)
                        && is_free(label)
                })
            })
        };
        found.unwrap_or_default()
    }
}

const BRACKETS: [char; 6] = ['(', ')', '[', ']', '（', '）'];

/// The unit that `text` names; `Some(None)` if it says that there is none.
fn unit_named(text: &str) -> Option<Option<Unit>> {
    match Unit::split(text.trim()) {
        ("", unit) => Some(unit),
        (rest, None) if rest.bytes().all(|byte| byte == b'-') => Some(None),
        _ => None,
    }
}

/// A header without its unit: `M (deg)`, `M [rad]`, `M_deg` and `M/°` are all `M`.
fn bare(header: &str) -> (&str, Option<Unit>) {
    let separates = |c| BRACKETS.contains(&c) || matches!(c, '_' | ' ' | '/');
    let parts = header.trim_end_matches(BRACKETS).rsplit_once(separates);
    let found = parts
        .and_then(|(label, unit)| Some((label.trim_end_matches(separates), unit_named(unit)?)));
    found.unwrap_or((header, None))
}
