//! LaTeX's commands: those that only lay a formula out, and those that are tokens.

use super::functions;
use super::names::{FONTS, latex_letter};
use super::token::{Cursor, Gap, TokenKind};
use crate::base::suggest::excerpt;

const SIZES: &str =
    "left right middle big Big bigg Bigg bigl Bigl biggl Biggl bigr Bigr biggr Biggr";
const SPACES: &str = "quad qquad displaystyle textstyle nonumber notag";
/// These take an argument that is no part of the formula.
const FRAMES: &str = "begin end label tag";

/// Whether `text`, its comments aside, is LaTeX. There `&` is layout, and `ab` may be a product.
pub(super) fn is_latex(text: &str) -> bool {
    let lines = text.lines().filter_map(|line| line.split('#').next()?.split("//").next());
    let has_command = |line: &str| {
        line.split('\\').skip(1).any(|after| after.starts_with(|c: char| c.is_ascii_alphabetic()))
    };
    { lines }.any(|line| has_command(line) || line.trim_start().starts_with('$'))
}

/// Takes one piece of layout, and tells the gap that it leaves. `$` only opens or ends a text.
pub(super) fn take_layout(cursor: &mut Cursor, is_latex: bool, is_first: bool) -> Option<Gap> {
    if cursor.take("\\\\") {
        return Some(Gap::Line);
    }
    let mut ahead = *cursor;
    if is_latex && (ahead.take("$$") || ahead.take("$")) {
        let after = ahead.rest().strip_prefix(['.', ',', ';']).unwrap_or(ahead.rest());
        let next = after.trim_start_matches(' ').chars().next();
        *cursor = (is_first || next.is_none_or(|c| "\r\n#%".contains(c))).then_some(ahead)?;
        return Some(Gap::Space);
    }
    if is_latex && (cursor.take("{}") || cursor.take_one("&~")) {
        return Some(Gap::Space);
    }
    ahead.take("\\").then_some(())?;
    let command = ahead.take_letters();
    let is_in = |list: &str| list.split(' ').any(|own| own == command);
    let gap = match command {
        // Before a line's end, it is Python's.
        "" if ahead.take_one(",;:! ()[]") || ahead.take("\r\n") || ahead.take("\n") => Gap::Space,
        _ if is_in(SIZES) => Gap::None,
        _ if is_in(SPACES) || (is_in(FRAMES) && ahead.take_group()) => Gap::Space,
        _ => return None,
    };
    *cursor = ahead;
    Some(gap)
}

/// Takes the command after a backslash. `None` is the first part of a name.
pub(super) fn take_command(cursor: &mut Cursor) -> Result<Option<TokenKind>, String> {
    let command = cursor.take_letters();
    Ok(Some(match command {
        "" if cursor.take("{") => TokenKind::Mark('{'),
        "" if cursor.take("}") => TokenKind::Mark('}'),
        "frac" | "dfrac" | "tfrac" | "cfrac" => TokenKind::Fraction,
        "cdot" | "times" | "ast" => TokenKind::Mark('*'),
        "div" => TokenKind::Mark('/'),
        "degree" => TokenKind::Mark('°'),
        _ if latex_letter(command).is_some() || functions::meaning(command).is_some() => {
            return Ok(None);
        }
        _ if FONTS.contains(&command) && cursor.take_group() => return Ok(None),
        _ => {
            return Err(format!(
                "the LaTeX command `\\{}` is not known here; write this part as plain text",
                excerpt(command)
            ));
        }
    }))
}
