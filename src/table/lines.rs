//! Numbered lines, from UTF-8 or UTF-16 with any line ends.
//!
//! Lines stay bytes. Text in a legacy code page then passes through unchanged, with no guess at
//! which code page it is.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

use super::error::TableError;
use crate::limits::LimitError;

const MAX_LINE_BYTES: u64 = 1 << 20;

/// The most lines, blanks and comments aside, that may stand above the header.
const MOST_TITLE_LINES: usize = 200;
/// The most bytes by which lines above the header may be longer than a title's usual length.
const MOST_LONG_TITLE_BYTES: usize = 1 << 20;
const USUAL_TITLE_BYTES: usize = 2048;

/// What spreadsheets write in a cell that failed. These begin like a comment but are a bad row.
const CELL_ERRORS: [&str; 7] = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];

#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    pub number: u64,
    pub text: Vec<u8>,
}

impl Line {
    /// The text after the mark, if this is a comment or a Markdown fence.
    pub fn comment(&self) -> Option<&[u8]> {
        let text = self.text.trim_ascii_start();
        let rest =
            ["#", "//", "%", "```"].iter().find_map(|mark| text.strip_prefix(mark.as_bytes()))?;
        (!CELL_ERRORS.iter().any(|error| text.starts_with(error.as_bytes()))).then_some(rest)
    }

    pub fn is_comment(&self) -> bool {
        self.comment().is_some()
    }
}

/// How much has been read in search of a header.
#[derive(Default)]
pub(super) struct Titles {
    lines: usize,
    long_bytes: usize,
}

impl Titles {
    pub fn count(&mut self, line: &Line, is_comment: bool) {
        self.lines += usize::from(!is_comment);
        self.long_bytes += line.text.len().saturating_sub(USUAL_TITLE_BYTES);
    }

    pub fn have_room(&self) -> bool {
        self.lines < MOST_TITLE_LINES && self.long_bytes < MOST_LONG_TITLE_BYTES
    }
}

/// Rewrites a file of some other layout as the lines of a table.
pub(super) trait Layout {
    /// Adds to `table` what the file's next line completes.
    fn take(&mut self, line: Line, table: &mut VecDeque<Line>);

    /// Adds what is left at the end of the file.
    fn finish(&mut self, _table: &mut VecDeque<Line>) {}
}

type Decoded<R> = DecodeReaderBytes<Chain<Cursor<Vec<u8>>, R>, Vec<u8>>;

pub(super) struct Lines<R> {
    input: BufReader<Decoded<R>>,
    /// Lines that were looked at and put back.
    returned: VecDeque<Line>,
    layout: Option<Box<dyn Layout>>,
    /// A terminal would be asked for its end again.
    has_ended: bool,
    count: u64,
    after_carriage_return: bool,
}

impl<R: Read> Lines<R> {
    pub fn new(mut input: R) -> Result<Self, TableError> {
        let mut opening = Vec::new();
        input.by_ref().take(4).read_to_end(&mut opening).map_err(TableError::Read)?;
        // A byte-order mark is left to the decoder; without one, UTF-16 shows in its zero bytes.
        let encoding = match opening[..] {
            [b'P', b'K', 3, 4]
            | [0xd0, 0xcf, ..]
            | [0x1f, 0x8b, ..]
            | [0, 0, ..]
            | [_, _, 0, 0] => return Err(TableError::Binary),
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => None,
            [_, 0, ..] => Some(encoding_rs::UTF_16LE),
            [0, ..] => Some(encoding_rs::UTF_16BE),
            _ => None,
        };
        let decoded = DecodeReaderBytesBuilder::new()
            .encoding(encoding)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(Cursor::new(opening).chain(input));
        Ok(Self {
            input: BufReader::new(decoded),
            returned: VecDeque::new(),
            layout: None,
            has_ended: false,
            count: 0,
            after_carriage_return: false,
        })
    }

    /// Reads the next line into `line`, without its end. Returns false when there is none.
    pub fn read(&mut self, line: &mut Line) -> Result<bool, TableError> {
        loop {
            if let Some(returned) = self.returned.pop_front() {
                *line = returned;
                return Ok(true);
            }
            let more = self.read_raw(line)?;
            match &mut self.layout {
                None => return Ok(more),
                Some(layout) if more => layout.take(std::mem::take(line), &mut self.returned),
                Some(layout) => {
                    layout.finish(&mut self.returned);
                    self.layout = None;
                }
            }
        }
    }

    /// Passes every line through `layout`, beginning again with those of `opening`.
    pub fn rewrite(&mut self, mut layout: Box<dyn Layout>, opening: Vec<Line>) {
        opening.into_iter().for_each(|line| layout.take(line, &mut self.returned));
        self.layout = Some(layout);
    }

    fn read_raw(&mut self, line: &mut Line) -> Result<bool, TableError> {
        if self.has_ended {
            return Ok(false);
        }
        self.count += 1;
        line.number = self.count;
        line.text.clear();
        loop {
            let buffer = match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                filled => filled.map_err(TableError::Read)?,
            };
            if buffer.is_empty() {
                self.has_ended = true;
                return Ok(!line.text.is_empty());
            }
            if std::mem::take(&mut self.after_carriage_return) && buffer[0] == b'\n' {
                self.input.consume(1);
                continue;
            }
            let end = buffer.iter().position(|&byte| byte == b'\n' || byte == b'\r');
            let length = end.unwrap_or(buffer.len());
            line.text.extend_from_slice(&buffer[..length]);
            self.after_carriage_return = buffer.get(length) == Some(&b'\r');
            self.input.consume(length + usize::from(end.is_some()));
            if line.text.len() as u64 > MAX_LINE_BYTES {
                let quantity = format!("the length in bytes of line {}", line.number);
                return Err(LimitError::new(
                    quantity,
                    "more",
                    MAX_LINE_BYTES,
                    "is it the right file?",
                )
                .into());
            }
            if end.is_some() {
                return Ok(true);
            }
        }
    }

    /// Puts lines back, to be read again in the same order.
    pub fn put_back(&mut self, lines: impl DoubleEndedIterator<Item = Line>) {
        lines.rev().for_each(|line| self.returned.push_front(line));
    }
}
