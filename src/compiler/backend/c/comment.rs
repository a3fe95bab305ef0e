//! Text inside `/* */`, where users' words must neither end the comment nor draw a warning.

use crate::compiler::backend::text::comment_lines;

/// `text`, with `gap` inside each comment mark and each start of a trigraph.
fn parted(text: &str, gap: &str) -> String {
    let mut safe = String::new();
    for next in text.chars() {
        if let (Some('*'), '/') | (Some('/'), '*') | (Some('?'), '?') = (safe.chars().last(), next)
        {
            safe += gap;
        }
        safe.push(next);
    }
    safe
}

pub(super) fn plain(text: &str) -> String {
    parted(text, " ")
}

/// A shell command that still does the same: a word with `*` or `?` is in single quotes.
pub(super) fn command(command: &str) -> String {
    parted(command, "''")
}

/// A routine's paragraphs as lines. Rust's links and names become C's, and a block is indented.
pub(super) fn lines(paragraphs: &[String], prefix: &str) -> Vec<String> {
    let link = format!("`{prefix}_");
    let words = [
        ("[`", &*link),
        ("`]", "`"),
        ("f64::EPSILON", "DBL_EPSILON"),
        ("f32::EPSILON", "FLT_EPSILON"),
    ];
    let worded = |text: &String| {
        plain(&words.iter().fold(text.clone(), |text, (rust, c)| text.replace(rust, c)))
    };
    let mut is_block = false;
    let indented = |line: String| {
        let is_fence = line.starts_with(" ```");
        is_block ^= is_fence;
        (!is_fence).then(|| if is_block { format!("    {line}") } else { line })
    };
    let paragraphs: Vec<String> = paragraphs.iter().map(worded).collect();
    comment_lines(&paragraphs).into_iter().filter_map(indented).collect()
}
