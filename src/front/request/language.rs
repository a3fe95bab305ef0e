//! The language of an evaluator: what a file's name implies, and which options go with it.

use std::path::Path;

use super::builder::Evaluator;
use crate::Refusal;
use crate::compiler::backend::{C, Language, Runtime};
use crate::verify::Runner;

/// The prefix of a header that is given neither one nor a file.
const DEFAULT_PREFIX: &str = "keplergen";
const LONGEST_PREFIX: usize = 64;

fn is_prefix(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && name.len() <= LONGEST_PREFIX
}

impl Evaluator {
    /// Sets the language of the source.
    ///
    /// ```
    /// use keplergen::{Evaluator, Language};
    /// let header = Evaluator::solver("kepler").language(Language::C).prefix("kep").to_source()?;
    /// assert!(header.contains("double kep_solve(double m, double e);"));
    /// # Ok::<(), keplergen::Error>(())
    /// ```
    pub fn language(self, language: Language) -> Self {
        Self { language: Some(language), ..self }
    }

    /// Sets what starts every name of a C header. By default that is the name of the file it is
    /// written to, or else `keplergen`.
    pub fn prefix(self, prefix: impl Into<String>) -> Self {
        Self { prefix: Some(prefix.into()), ..self }
    }

    /// Fills in what the name of the output implies, as [`write_to`](Self::write_to) does:
    /// `NAME.h` is C, and its prefix is `NAME`.
    ///
    /// # Errors
    /// If the name is that of another language's file, or makes no prefix where one is needed.
    #[doc(hidden)]
    pub fn for_file(mut self, path: impl AsRef<Path>) -> Result<Self, Refusal> {
        let implied = Language::of_file(path.as_ref());
        if implied.zip(self.language).is_some_and(|(implied, given)| implied != given) {
            let reason = "the file's name says otherwise; end it in .rs for rust, or in .h for c";
            return Err(Refusal::invalid("language", reason));
        }
        if self.language.or(implied) != Some(Language::C) {
            return Ok(self);
        }
        if self.prefix.is_none() {
            let stem = path.as_ref().file_stem().unwrap_or_default().to_string_lossy();
            let stem = stem.replace(['-', '.', ' '], "_");
            if !is_prefix(&stem) {
                return Err(self
                    .problem
                    .missing("--prefix, since the file's name is no name in C"));
            }
            self.prefix = Some(stem);
        }
        Ok(self.language(Language::C))
    }

    /// The back end, with its options. Refuses those of another language.
    pub(super) fn runner(&self) -> Result<Box<dyn Runner>, Refusal> {
        let refused = |option, reason| Err(Refusal::invalid(option, reason));
        if self.language.unwrap_or_default() == Language::Rust {
            return match self.prefix {
                Some(_) => refused("prefix", "only C takes one; leave it out, or use --language c"),
                None => Ok(Box::new(self.rust.clone())),
            };
        }
        let for_rust = [
            ("no-std", self.rust.runtime == Runtime::Core),
            ("std-feature", matches!(self.rust.runtime, Runtime::Feature(_))),
            ("no-unsafe", self.rust.forbids_unsafe),
            ("shared-dispatch", self.rust.shares_dispatch),
        ];
        if let Some((option, _)) = for_rust.into_iter().find(|(_, is_set)| *is_set) {
            return refused(option, "only Rust takes it, and this is C; leave it out");
        }
        let prefix = self.prefix.as_deref().unwrap_or(DEFAULT_PREFIX);
        if !is_prefix(prefix) {
            let reason = format!(
                "it must start with a letter, and have at most {LONGEST_PREFIX} letters, digits and `_`"
            );
            return Err(Refusal::invalid("prefix", reason));
        }
        Ok(Box::new(C { prefix: prefix.to_owned() }))
    }
}
