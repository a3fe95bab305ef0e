//! Finds the header, the delimiter and the column of each input.
//!
//! The header is the last line before the data that, split at some delimiter, names every input.
//! Whatever stands above it is a title.

use std::io::Read;
use std::ops::Range;

use csv::ByteRecord;
use itertools::Itertools;

use super::error::TableError;
use super::fields::{DELIMITERS, SPACES, cells_of, read_title};
use super::labels::{BRACKETS, Column, Labels, Matched, Miss, Source, position};
use super::lines::{Line, Lines, Titles};
use super::measure::Measure;
use super::number::{Numbers, text};
use super::request::Request;
use super::{numbered, spaced};
use crate::base::suggest::excerpt;

/// The most lines after a header that are searched for data before it is accepted anyway.
const MOST_LINES_AHEAD: usize = 32;

pub(super) struct Header<'a> {
    pub delimiter: u8,
    pub cells: ByteRecord,
    pub matched: Matched<'a>,
    /// Where the columns stand, if the table is split at spaces and that is known.
    pub words: Option<Vec<Range<usize>>>,
}

impl<'a> Header<'a> {
    /// Reads `lines` up to and including the header, unless their layout has `given` it.
    pub fn find(
        request: &Request<'a>,
        given: Option<Line>,
        lines: &mut Lines<impl Read>,
    ) -> Result<Self, TableError> {
        let wanted = request.wanted();
        if wanted.is_empty() {
            return Err(TableError::Header(
                "--at gives every input, which leaves none to read from the table".to_owned(),
            ));
        }
        let place = |&name| Some((name, position(request.header_of(name)?)?));
        let places = wanted.iter().map(place).collect::<Option<Vec<_>>>();
        let new = |(delimiter, cells)| {
            Self::new(request, delimiter, cells).map_err(|miss| TableError::Header(miss.message))
        };
        let header = match (given, places) {
            (Some(line), _) => new((b',', cells_of(&line.text, b',')))?,
            (None, Some(places)) => new(numbered::open(&places, lines)?)?,
            (None, None) => Self::search(request, &wanted, lines)?,
        };
        match header.matched.catalogue {
            Some(catalogue) if catalogue.needs_ruler && header.delimiter == SPACES => {
                Err(TableError::Header(format!(
                    "{} are cut by the dashes under the header, but here those are missing or line up with no row; save the file again as it was published",
                    catalogue.name
                )))
            }
            _ => Ok(header),
        }
    }

    fn search(
        request: &Request<'a>,
        wanted: &[&str],
        lines: &mut Lines<impl Read>,
    ) -> Result<Self, TableError> {
        let (mut nearest, mut stranger) = (Miss::default(), Stranger::default());
        // The header so far, whether it may be only a remark, and the lines since.
        let mut candidate: Option<(Self, bool, Vec<Line>)> = None;
        let (mut line, mut titles) = (Line::default(), Titles::default());
        while titles.have_room() && read_title(lines, &mut line)? {
            // A header may be commented out, as NumPy writes it, but `#` may also name a column.
            let remark =
                line.comment().filter(|rest| !matches!(rest.first(), Some(b',' | b';' | b'\t')));
            let firm = candidate.as_ref().is_some_and(|(_, doubtful, _)| !doubtful);
            if let Some((header, doubtful, since)) = &mut candidate
                && remark.is_some()
                && header.could_be_row(&line)
                && (!*doubtful || header.delimiter != SPACES)
            {
                *doubtful = false;
                since.push(line.clone());
                break;
            }
            if line.text.trim_ascii().is_empty() || remark.is_some() && firm {
                continue;
            }
            titles.count(&line, remark.is_some());
            stranger.see(&line);
            match Self::read(request, remark.unwrap_or(&line.text)) {
                Ok(mut header) if !firm || header.delimiter != SPACES => {
                    let mut labels = line.text.clone();
                    labels[..line.text.len() - remark.unwrap_or(&line.text).len()].fill(b' ');
                    header.words = Some(spaced::words(&labels));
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
            _ if nearest.matched > 0 => Err(TableError::Header(nearest.message)),
            _ => Err(TableError::Header(stranger.message(request, wanted))),
        }
    }

    /// Tries each delimiter on a line.
    fn read(request: &Request<'a>, line: &[u8]) -> Result<Self, Miss> {
        let mut nearest = Miss::default();
        for delimiter in DELIMITERS {
            match Self::new(request, delimiter, cells_of(line, delimiter)) {
                Ok(header) => return Ok(header),
                Err(miss) if miss.matched > nearest.matched => nearest = miss,
                Err(_) => {}
            }
        }
        Err(nearest)
    }

    fn new(request: &Request<'a>, delimiter: u8, mut cells: ByteRecord) -> Result<Self, Miss> {
        let named = (0..cells.len()).rfind(|&column| !cells[column].is_empty());
        cells.truncate(named.map_or(0, |last| last + 1));
        let texts = cells.iter().map(text).collect_vec();
        let matched = Labels::new(request, &texts).match_inputs()?;
        Ok(Self { delimiter, matched, cells, words: None })
    }

    /// The columns that are read.
    pub fn columns(&self) -> impl Iterator<Item = &Column> {
        self.matched.sources.iter().filter_map(|source| match source {
            Source::Column(column) => Some(column),
            Source::Constant(_) => None,
        })
    }

    /// Whether `line` looks like data under this header; if `strictly`, it is as wide too.
    fn fits(&self, line: &Line, strictly: bool) -> bool {
        let cells = cells_of(&line.text, self.delimiter);
        self.columns().any(|column| is_number(&cells, column.index, self.delimiter))
            && (!strictly || cells.len() == self.cells.len())
    }

    /// Whether a line that is marked as a comment would do as a row, mark and all.
    pub fn could_be_row(&self, line: &Line) -> bool {
        let cells = cells_of(&line.text, self.delimiter);
        self.columns().all(|column| is_number(&cells, column.index, self.delimiter))
            && cells.iter().skip(self.cells.len()).all(<[u8]>::is_empty)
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
        let unit_in = |column: &Column| {
            Measure::named(text(row.get(column.index).unwrap_or_default()).trim_matches(BRACKETS))
        };
        let Some(units) = self.columns().map(unit_in).collect::<Option<Vec<_>>>() else {
            return false;
        };
        if units.iter().all(Option::is_none) {
            return row.iter().all(|cell| cell.iter().all(|&byte| byte == b'-'));
        }
        for source in &mut self.matched.sources {
            if let Source::Column(column) = source {
                column.stated = unit_in(column).flatten().or(column.stated);
            }
        }
        true
    }
}

fn is_number(cells: &ByteRecord, column: usize, delimiter: u8) -> bool {
    cells.get(column).is_some_and(|cell| Numbers::new(delimiter).read(cell).is_ok())
}

/// Looks for a header that names none of the inputs: a line of words over one as wide with numbers.
#[derive(Default)]
struct Stranger {
    last: Line,
    /// Its line and its delimiter.
    found: Option<(Line, u8)>,
}

impl Stranger {
    fn see(&mut self, line: &Line) {
        if self.found.is_some() || line.is_comment() {
            return;
        }
        let width_as_header = |&delimiter: &u8| {
            let [above, below] = [&self.last, line].map(|line| cells_of(&line.text, delimiter));
            let has_number =
                |cells: &ByteRecord| (0..cells.len()).any(|at| is_number(cells, at, delimiter));
            let fits = above.len() == below.len() && !has_number(&above) && has_number(&below);
            if fits && !above.as_slice().is_empty() { above.len() } else { 0 }
        };
        let widest = DELIMITERS.into_iter().rev().max_by_key(width_as_header);
        let delimiter = widest.filter(|delimiter| width_as_header(delimiter) > 0);
        self.found = delimiter.map(|delimiter| (self.last.clone(), delimiter));
        self.last = line.clone();
    }

    fn message(&self, request: &Request, wanted: &[&str]) -> String {
        if let Some((line, delimiter)) = &self.found
            && let Err(miss) = Header::new(request, *delimiter, cells_of(&line.text, *delimiter))
        {
            return format!("line {}: {}", line.number, miss.message);
        }
        format!(
            "no header was found; begin the table with a line that names its columns, such as `{}`, or number them with --column {}",
            excerpt(&wanted.join(",")),
            excerpt(&wanted.iter().map(|name| format!("{name}=NUMBER")).join(","))
        )
    }
}
