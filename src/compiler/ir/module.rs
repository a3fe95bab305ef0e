//! A finished program with its entry points: all that a plan is made from.

use super::graph::{Graph, Id};
use super::signature::Signature;
use super::value::{Program, Value};

/// One result of a routine.
#[derive(Clone, Debug)]
pub(crate) struct Output {
    /// What to call its slice, where the routine has several.
    pub name: String,
    /// What it is, in the user's symbols.
    pub label: String,
    pub value: Id,
}

impl Output {
    pub fn new(name: impl Into<String>, label: impl Into<String>, value: Value<'_>) -> Self {
        Self { name: name.into(), label: label.into(), value: value.id() }
    }
}

/// A public function, emitted in scalar, slice and `Fixed` forms.
#[derive(Clone, Debug)]
pub(crate) struct Routine {
    pub name: &'static str,
    /// Paragraphs of Markdown. One that starts with four spaces is set as a block of plain text.
    pub doc: Vec<String>,
    pub outputs: Vec<Output>,
    /// The struct that the scalar forms return, where a tuple would be too long to read.
    pub record: Option<&'static str>,
    /// Other values for the outputs, computed one element at a time where the first is NaN.
    pub detour: Option<Vec<Id>>,
}

impl Routine {
    /// A routine with no detour.
    pub fn new(name: &'static str, doc: Vec<String>, outputs: Vec<Output>) -> Self {
        Self { name, doc, outputs, record: None, detour: None }
    }

    pub fn results(&self) -> Vec<Id> {
        self.outputs.iter().map(|output| output.value).collect()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Module {
    pub signature: Signature,
    pub graph: Graph,
    pub routines: Vec<Routine>,
}

impl Module {
    pub fn new(program: &Program, routines: Vec<Routine>) -> Self {
        debug_assert_eq!(program.graph().check(), Ok(()), "in\n{}", program.graph());
        Self { signature: program.signature().clone(), graph: program.graph().clone(), routines }
    }

    /// The results of all the routines, their detours aside.
    pub fn results(&self) -> Vec<Id> {
        self.routines.iter().flat_map(Routine::results).collect()
    }
}
