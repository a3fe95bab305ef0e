//! Breaks long lines where rustfmt would, so that output is formatted without running it.
//!
//! The templates write every signature and call on one line. Only a line's last bracketed list
//! can be long, which leaves few of rustfmt's rules to follow.

const LINE_WIDTH: usize = 100;
/// Arguments wider than this go on lines of their own.
const CALL_WIDTH: usize = 60;
/// If no argument is wider than this, several share a line.
const SHORT_ARGUMENT: usize = 10;
const STEP: &str = "    ";

pub(super) fn reflow(source: &str) -> String {
    let mut out = String::with_capacity(source.len());
    for line in source.trim_end().lines() {
        out += &break_line(line).unwrap_or_else(|| line.to_owned());
        out.push('\n');
    }
    out
}

/// `None` if the line can stay.
fn break_line(line: &str) -> Option<String> {
    let code = line.trim_start();
    let indent = &line[..line.len() - code.len()];
    if line.len() <= CALL_WIDTH || code.starts_with(['/', '#', '[', '"']) {
        return None;
    }
    let is_signature = code.starts_with("fn ") || code.starts_with("pub fn ");
    let fits = line.len() <= LINE_WIDTH;
    let list = if is_signature { first_list(line) } else { last_list(line) };
    let items = list.map(|(open, close)| split(&line[open + 1..close])).unwrap_or_default();
    let is_wide =
        list.is_some_and(|(open, close)| close - open - 1 > CALL_WIDTH) && items.len() > 1;
    if fits && (is_signature || !is_wide) {
        return None;
    }
    if !is_signature && !is_wide {
        let (target, value) = line.split_once(" = ")?;
        return Some(format!("{target} =\n{indent}{STEP}{value}"));
    }
    let (open, close) = list?;
    let is_short = |item: &&str| item.len() <= SHORT_ARGUMENT && !item.contains([' ', '(', ':']);
    let share_lines = !is_signature && items.iter().all(is_short);
    let mut rows: Vec<String> = Vec::new();
    for (number, item) in items.iter().enumerate() {
        // rustfmt leaves room for a space after each comma but the last.
        let width = LINE_WIDTH + usize::from(number + 1 == items.len());
        match rows.last_mut() {
            Some(row) if share_lines && row.len() + item.len() + 2 < width => {
                *row += &format!(" {item},");
            }
            _ => rows.push(format!("{indent}{STEP}{item},")),
        }
    }
    let end = format!("{indent}{}", &line[close..]);
    let end = match end.split_once(" -> (") {
        // A long result type gets a line for each of its parts.
        Some((before, types)) if types.len() > CALL_WIDTH + ") {".len() => {
            let types = types.trim_end_matches(") {").replace(", ", &format!(",\n{indent}{STEP}"));
            format!("{before} -> (\n{indent}{STEP}{types},\n{indent}) {{")
        }
        _ => end,
    };
    Some(format!("{}\n{}\n{end}", &line[..=open], rows.join("\n")))
}

/// Each byte's place, with the depth of round brackets after it.
fn depths(text: &str) -> impl Iterator<Item = (usize, u8, i32)> {
    text.bytes().enumerate().scan(0, |depth, (place, byte)| {
        *depth += i32::from(byte == b'(') - i32::from(byte == b')');
        Some((place, byte, *depth))
    })
}

fn first_list(line: &str) -> Option<(usize, usize)> {
    let (close, ..) = depths(line).find(|&(_, byte, depth)| byte == b')' && depth == 0)?;
    Some((line.find('(')?, close))
}

fn last_list(line: &str) -> Option<(usize, usize)> {
    let code = line.trim_end_matches(';');
    let (open, ..) = depths(code).filter(|&(_, byte, depth)| byte == b'(' && depth == 1).last()?;
    code.ends_with(')').then_some((open, code.len() - 1))
}

fn split(list: &str) -> Vec<&str> {
    let commas = depths(list).filter(|&(_, byte, depth)| byte == b',' && depth == 0);
    let ends = commas.map(|(place, ..)| place).chain([list.len()]);
    ends.scan(0, |start, end| Some(list[std::mem::replace(start, end + 1)..end].trim())).collect()
}

/// Paragraphs as the lines of a comment, without the comment marks.
pub(super) fn comment_lines(paragraphs: &[String]) -> Vec<String> {
    const WIDTH: usize = 92;
    let mut lines: Vec<String> = Vec::new();
    for paragraph in paragraphs {
        let is_block = paragraph.starts_with(STEP);
        lines.extend((!lines.is_empty()).then(String::new));
        lines.extend(is_block.then(|| " ```text".to_owned()));
        // Splitting at every kind of white space leaves nothing that could end the comment.
        let mut line = String::new();
        for word in paragraph.split_whitespace() {
            // A line of prose that began with a sign would read as a list.
            let may_lead = is_block || word.starts_with(|c: char| c.is_alphabetic() || c == '`');
            if !line.is_empty() && may_lead && line.len() + word.len() >= WIDTH {
                lines.push(std::mem::take(&mut line));
            }
            line = line + " " + word;
        }
        lines.push(line);
        lines.extend(is_block.then(|| " ```".to_owned()));
    }
    lines
}
