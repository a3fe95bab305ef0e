//! Formulas on a page: where lines break, how they are indented, and what follows `where`.
//!
//! A caller cuts a sum into rows, and each row into the addends between which it may be broken.

use std::mem::replace;

use itertools::Itertools;

use super::{Addend, Notation};

/// Where a line of text is broken.
const TEXT_WIDTH: usize = 100;
/// Where a line of LaTeX source is broken: about the width of a page, once it is set.
const LATEX_WIDTH: usize = 150;
/// The most characters of text that are worth keeping on one line; LaTeX may have twice as many.
const COMPACT_WIDTH: usize = 120;

/// Lines of text, or of an `aligned` environment of amsmath.
#[must_use]
pub(crate) struct Layout {
    notation: Notation,
    lines: Vec<String>,
}

impl Layout {
    pub(crate) fn new(notation: Notation) -> Self {
        Self { notation, lines: Vec::new() }
    }

    /// Adds a line as it is.
    pub(crate) fn line(mut self, line: String) -> Self {
        self.lines.push(line);
        self
    }

    /// Adds `left = sum`, or the sum alone, with each row on a line of its own.
    pub(crate) fn formula(mut self, left: Option<&str>, rows: &[Vec<Addend>]) -> Self {
        let (mut line, indent, deeper, width) = match (self.notation, left) {
            (Notation::Text, Some(left)) => (format!("{left} = "), " ", "     ", TEXT_WIDTH),
            (Notation::Text, None) => (String::new(), "", "    ", TEXT_WIDTH),
            (Notation::Latex, Some(left)) => {
                (format!("{left} = {{}} & "), "&", "& \\qquad", LATEX_WIDTH)
            }
            (Notation::Latex, None) => ("& ".to_owned(), "&", "& \\qquad", LATEX_WIDTH),
        };
        let mut is_first = true;
        for (index, (is_negative, size)) in rows.iter().flat_map(|row| row.iter().enumerate()) {
            let piece = format!("{}{size}", Notation::sign(*is_negative, is_first));
            if index == 0 && !is_first {
                self.lines.push(replace(&mut line, indent.to_owned()));
            } else if index > 0 && line.len() + piece.len() > width {
                self.lines.push(replace(&mut line, deeper.to_owned()));
            }
            line += if line.is_empty() { piece.trim_start() } else { &piece };
            is_first = false;
        }
        self.line(if is_first { line + "0" } else { line })
    }

    /// As [`Self::formula`], but on one line if the whole is short.
    pub(crate) fn compact_formula(self, left: &str, rows: &[Vec<Addend>]) -> Self {
        let whole = Notation::sum(rows.iter().flatten().cloned());
        match self.notation {
            Notation::Text if whole.len() <= COMPACT_WIDTH => {
                self.line(format!("{left} = {whole}"))
            }
            Notation::Latex if whole.len() <= 2 * COMPACT_WIDTH => {
                self.line(format!("{left} &= {whole}"))
            }
            _ => self.formula(Some(left), rows),
        }
    }

    /// Adds what each name stands for: on one line if that is short, else on a line each.
    pub(crate) fn definitions(mut self, definitions: &[(String, String)]) -> Self {
        let (first, beside, below) = match self.notation {
            Notation::Text => ("where ", ", ", "      "),
            Notation::Latex => ("&\\text{where } ", ", \\quad ", "&\\quad "),
        };
        let mut lines = definitions.iter().map(|(name, x)| format!("{name} = {x}")).collect_vec();
        if (1..=COMPACT_WIDTH / 2).contains(&lines.iter().map(String::len).sum()) {
            lines = vec![lines.join(beside)];
        }
        for (index, line) in lines.iter().enumerate() {
            self.lines.push(format!("{}{line}", if index == 0 { first } else { below }));
        }
        self
    }

    pub(crate) fn finish(self) -> String {
        match self.notation {
            Notation::Text => self.lines.join("\n"),
            Notation::Latex => {
                format!("\\begin{{aligned}}\n{}\n\\end{{aligned}}", self.lines.join(" \\\\\n"))
            }
        }
    }
}
