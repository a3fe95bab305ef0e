//! Numbered lines, from UTF-8 or UTF-16 with any line ends.
//!
//! Lines stay bytes. Text in a legacy code page then passes through unchanged, with no guess at
//! which code page it is.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Chain, Cursor, Read, Take};

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

use super::error::TableError;
use super::objects::{Object, Part};
use crate::limits::LimitError;

const MAX_LINE_BYTES: u64 = 1 << 20;
/// How much of a file is seen before it is split into lines.
const HEAD_BYTES: usize = 2048;
/// What a comment or a Markdown fence begins with.
pub(super) const COMMENT_MARKS: [&str; 4] = ["#", "//", "%", "```"];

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
    /// Why it is no row, if that is known before it is split.
    pub fault: Option<String>,
}

impl Line {
    pub fn new(number: u64, text: Vec<u8>) -> Self {
        Self { number, text, fault: None }
    }

    pub fn failed(number: u64, text: Vec<u8>, fault: String) -> Self {
        Self { number, text, fault: Some(fault) }
    }

    /// The text after the mark, if this is a comment or a Markdown fence.
    pub fn comment(&self) -> Option<&[u8]> {
        let text = self.text.trim_ascii_start();
        let rest = COMMENT_MARKS.iter().find_map(|mark| text.strip_prefix(mark.as_bytes()))?;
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

/// A stream whose first bytes were looked at.
type Peeked<R> = Chain<Cursor<Vec<u8>>, R>;
type Decoded<R> = DecodeReaderBytes<Peeked<R>, Vec<u8>>;

pub(super) struct Lines<R> {
    input: BufReader<Peeked<Take<Decoded<R>>>>,
    /// Lines that were looked at and put back.
    returned: VecDeque<Line>,
    layout: Option<Box<dyn Layout>>,
    /// A terminal would be asked for its end again.
    has_ended: bool,
    count: u64,
    after_carriage_return: bool,
    /// Whether each object of JSON counts as a line.
    ends_at_objects: bool,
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
        let (mut head, mut decoded) =
            (Vec::with_capacity(HEAD_BYTES), decoded.take(HEAD_BYTES as u64));
        decoded.read_to_end(&mut head).map_err(TableError::Read)?;
        // An input that has ended is not asked again.
        decoded.set_limit(if decoded.limit() == 0 { u64::MAX } else { 0 });
        Ok(Self {
            input: BufReader::new(Cursor::new(head).chain(decoded)),
            returned: VecDeque::new(),
            layout: None,
            has_ended: false,
            count: 0,
            after_carriage_return: false,
            ends_at_objects: false,
        })
    }

    /// The first bytes of the text.
    pub fn head(&self) -> &[u8] {
        self.input.get_ref().get_ref().0.get_ref()
    }

    /// Makes a line of each object of JSON, with the number of the line at which it begins.
    pub fn end_at_objects(&mut self) {
        (self.ends_at_objects, self.count) = (true, 1);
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
        self.count += u64::from(!self.ends_at_objects);
        (line.number, line.fault) = (self.count, None);
        line.text.clear();
        let mut object = Object::default();
        loop {
            match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                filled => self.has_ended = filled.map_err(TableError::Read)?.is_empty(),
            }
            let is_whole = match self.ends_at_objects {
                _ if self.has_ended => return Ok(!line.text.is_empty()),
                true => self.extend_object(line, &mut object),
                false => self.extend_line(line),
            };
            if line.text.len() as u64 > MAX_LINE_BYTES {
                let quantity = format!("the length in bytes of line {}", line.number);
                let remedy = "is it the right file?";
                return Err(LimitError::new(quantity, "more", MAX_LINE_BYTES, remedy).into());
            } else if is_whole {
                return Ok(true);
            }
        }
    }

    /// Adds what the buffer has of `line`. Returns whether that is all of it.
    fn extend_line(&mut self, line: &mut Line) -> bool {
        let buffer = self.input.buffer();
        if std::mem::take(&mut self.after_carriage_return) && buffer[0] == b'\n' {
            self.input.consume(1);
            return false;
        }
        let end = buffer.iter().position(|&byte| byte == b'\n' || byte == b'\r');
        let length = end.unwrap_or(buffer.len());
        line.text.extend_from_slice(&buffer[..length]);
        self.after_carriage_return = buffer.get(length) == Some(&b'\r');
        self.input.consume(length + usize::from(end.is_some()));
        end.is_some()
    }

    /// The same for an object.
    fn extend_object(&mut self, line: &mut Line, object: &mut Object) -> bool {
        let buffer = self.input.buffer();
        let end = buffer.iter().position(|&byte| {
            let part = object.take(byte, !line.text.is_empty());
            self.count += u64::from(byte == b'\n');
            match part {
                Part::Between => line.number = self.count,
                Part::Inside | Part::Last => line.text.push(byte),
            }
            part == Part::Last
        });
        self.input.consume(end.map_or(buffer.len(), |last| last + 1));
        end.is_some()
    }

    /// Puts lines back, to be read again in the same order.
    pub fn put_back(&mut self, lines: impl DoubleEndedIterator<Item = Line>) {
        lines.rev().for_each(|line| self.returned.push_front(line));
    }
}
