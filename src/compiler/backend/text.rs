//! What all back ends do with text: fill in templates, bracket operands, and wrap long lines.

use serde::Serialize;
use tera::{Kwargs, State, Tera};

use crate::compiler::ir::{Binary, OperationCount};
use crate::compiler::plan::{Entry, Plan};

const LINE_WIDTH: usize = 100;
const STEP: &str = "    ";

/// The template `name`, of these `templates`, filled in from `page`.
pub(super) fn render(templates: &[(&str, &str)], name: &str, page: &impl Serialize) -> String {
    let mut tera = Tera::new();
    tera.register_filter("each", each);
    let text = tera
        .add_raw_templates(templates.iter().copied())
        .and_then(|()| tera.render(name, &tera::Context::from_serialize(page)?))
        .unwrap_or_else(|error| unreachable!("the built-in templates are valid: {error}"));
    text.trim().lines().map(wrapped).collect()
}

/// `names | each(as=", $: f64")` repeats the pattern with each name in place of `$`.
fn each(names: Vec<tera::Value>, arguments: Kwargs, _: &State) -> tera::TeraResult<String> {
    let pattern: &str = arguments.must_get("as")?;
    Ok(names.iter().map(|name| pattern.replace('$', &name.to_string())).collect())
}

/// A line and its end, broken after commas if it is long code. A row of a table stays whole.
fn wrapped(line: &str) -> String {
    let code = line.trim_start();
    if line.len() <= LINE_WIDTH || code.starts_with(['/', '*', '[', '{', '"', '#']) {
        return format!("{line}\n");
    }
    let indent = format!("{}{STEP}", &line[..line.len() - code.len()]);
    let (mut text, mut width) = (String::new(), 0);
    for item in line.split_inclusive(", ") {
        if width > 0 && width + item.trim_end().len() > LINE_WIDTH {
            text.truncate(text.trim_end().len());
            text.extend(["\n", &indent]);
            width = indent.len();
        }
        text += item;
        width += item.len();
    }
    text + "\n"
}

/// How tightly printed text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Binding {
    Loose,
    Sum,
    Product,
    Prefix,
    Atom,
}

/// A printed expression.
pub(super) struct Text(pub String, pub Binding);

impl Text {
    /// In brackets, unless it holds together as tightly as `needed`.
    pub fn within(&self, needed: Binding) -> String {
        if self.1 < needed { format!("({})", self.0) } else { self.0.clone() }
    }

    /// An operation that has a sign in C and its kin, bracketed wherever they might differ.
    pub fn infix(op: Binary, left: &Self, right: &Self) -> Self {
        use Binding::{Loose, Prefix, Product, Sum};
        let (sign, binding, before, after) = match op {
            Binary::Add => ("+", Sum, Sum, Product),
            Binary::Sub => ("-", Sum, Sum, Product),
            Binary::Mul => ("*", Product, Product, Prefix),
            Binary::Div => ("/", Product, Product, Prefix),
            Binary::Less => ("<", Loose, Sum, Sum),
            Binary::LessOrEqual => ("<=", Loose, Sum, Sum),
            Binary::Equal => ("==", Loose, Sum, Sum),
            Binary::And => ("&", Loose, Prefix, Prefix),
            Binary::Or => ("|", Loose, Prefix, Prefix),
            Binary::Xor => ("^", Loose, Prefix, Prefix),
            Binary::ShiftLeft => ("<<", Loose, Prefix, Prefix),
            Binary::ShiftRight => (">>", Loose, Prefix, Prefix),
            Binary::CopySign => unreachable!("it has no sign"),
        };
        Self(format!("{} {sign} {}", left.within(before), right.within(after)), binding)
    }
}

/// A function's paragraphs, then its cost. A holder is the only way in, so it has none to compare.
pub(super) fn documentation(plan: &Plan<'_>, entry: &Entry) -> Vec<String> {
    let OperationCount { total, fixed } = entry.operations;
    let cost = format!(
        "Operations: {total} a call, or {fixed} through [`Fixed`], counting a multiply-add as one."
    );
    entry.doc.iter().cloned().chain(plan.holder.is_none().then_some(cost)).collect()
}

/// Paragraphs as the lines of a Markdown comment, without the comment marks.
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
