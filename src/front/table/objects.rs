//! Finds where each object of a JSON array ends, so that an array on one line streams too.

/// What has been seen of one object. Brackets, commas and spaces between objects are passed over.
#[derive(Default)]
pub(super) struct Object {
    depth: usize,
    is_in_string: bool,
    is_escaped: bool,
}

/// What a byte is to an object.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Between,
    Inside,
    Last,
}

impl Object {
    /// Takes the next byte. Whatever else stands between objects begins one, which is then damaged.
    pub fn take(&mut self, byte: u8, has_begun: bool) -> Part {
        let is_between = byte.is_ascii_whitespace() || b"[],".contains(&byte);
        match byte {
            _ if std::mem::take(&mut self.is_escaped) => {}
            b'\\' if self.is_in_string => self.is_escaped = true,
            // No string holds a line end, so a lost quotation mark costs little beyond its line.
            b'"' | b'\n' if self.is_in_string => self.is_in_string = false,
            _ if self.is_in_string => {}
            b'"' => self.is_in_string = true,
            b'{' => self.depth += 1,
            b'}' if self.depth > 1 => self.depth -= 1,
            b'}' => return Part::Last,
            _ if self.depth == 0 && is_between => {
                return if has_begun { Part::Last } else { Part::Between };
            }
            _ => {}
        }
        Part::Inside
    }
}
