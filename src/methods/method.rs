//! A method: it says whether it is one for a problem, and gives a design or a refusal.

use std::cell::OnceCell;

use super::design::Design;
use super::kind::Kind;
use super::parsed::Parsed;
use super::problem::Problem;
use crate::Refusal;

/// A design, and what it is made from, as a command line gives that.
pub(super) type Answer = Result<(Design, Vec<String>), Refusal>;

pub(super) struct Method {
    pub kind: Kind,
    /// Whether it is a method for this problem of its kind. It may yet refuse it.
    pub serves: fn(&Question<'_>) -> Result<bool, Refusal>,
    pub answer: fn(&Question<'_>) -> Answer,
}

impl Method {
    /// A method for every problem of a kind.
    pub const fn new(kind: Kind, answer: fn(&Question<'_>) -> Answer) -> Self {
        Self { kind, serves: |_| Ok(true), answer }
    }
}

/// A problem as it is put to each method. Its equation, which may be in a pipe, is read only once.
pub(super) struct Question<'a> {
    pub problem: &'a Problem,
    parsed: OnceCell<Parsed<'a>>,
}

impl<'a> Question<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, parsed: OnceCell::new() }
    }

    pub fn parsed(&self) -> Result<&Parsed<'a>, Refusal> {
        if let Some(parsed) = self.parsed.get() {
            return Ok(parsed);
        }
        let parsed = Parsed::new(self.problem)?;
        Ok(self.parsed.get_or_init(|| parsed))
    }

    /// The answer of a method that designs from an equation.
    pub fn of_equation(&self, design: fn(&Parsed<'_>) -> Result<Design, Refusal>) -> Answer {
        let request = self.parsed()?;
        let (mut design, note) = (design(request)?, request.equation.given_note());
        design.module.routines[0].doc.extend(note.iter().map(|note| format!("Here {note}.")));
        design.warnings.extend(note.map(Into::into));
        Ok((design, request.words()))
    }
}
