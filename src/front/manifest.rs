//! A TOML file that lists evaluators, and keeping their files up to date.
//!
//! ```toml
//! format = 1
//!
//! [[evaluator]]
//! output = "src/gke.rs"
//! kind = "series"
//! equation = "gke"
//! order = "e=6,eps=3"
//! domain = { e = "0..0.01", eps = "-6e-4..3e-4" }
//! ```
//!
//! The other keys are the options of `keplergen emit`. Paths are relative to the manifest. An
//! output that ends in `.h` is a C header.

use std::collections::HashSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use itertools::Itertools;
use toml::{Table, Value};

use super::request::files;
use crate::base::refusal::{Refusal, message};
use crate::base::suggest::excerpt;
use crate::file::{self, FileError};
use crate::frontend::{self, Caller, Kind, SETTINGS, Setting, Subject};
use crate::{Context, Error, Evaluator, EvaluatorError, Generated, Language, UnknownName};

/// The newest version of the format.
const FORMAT: i64 = 1;
const ENTRY_KEYS: [&str; 4] = ["output", "kind", "equation", "expression"];

/// A manifest is invalid.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ManifestError {
    /// The file is not TOML.
    #[error("the manifest is not valid TOML: {0}")]
    Syntax(String),
    /// The format is missing, or from a later release.
    #[error(
        "the manifest must start with `format = {FORMAT}`; a later format needs a later keplergen"
    )]
    Format,
    /// There is no list of evaluators.
    #[error("the manifest lists no evaluator; add an [[evaluator]] table for each")]
    Empty,
    /// An entry lacks a key.
    #[error(
        "`{0}` is missing; an [[evaluator]] has an output and a kind, and most kinds an equation"
    )]
    Missing(&'static str),
    /// A value has a type that its key cannot have.
    #[error("`{0}` cannot have this type; write it as on the command line, in quotes")]
    Type(String),
    /// An output is neither a Rust file nor a C header, or is another entry's too.
    #[error("each `output` must be a different file whose name ends in .rs, or in .h for C")]
    Output,
    /// An entry has several operations, whose order TOML does not keep.
    #[error(
        "a table has no order, so it takes one kind of operation; store the others' result as JSON"
    )]
    Steps,
    /// An entry is invalid.
    #[error("evaluator {number} ({output}): {}", error.message_for(Caller::Manifest))]
    Entry {
        /// Its place in the manifest, from 1.
        number: usize,
        /// Its output.
        output: String,
        /// What is wrong.
        error: Box<Error>,
    },
}

/// The requests of a manifest, each with the file that it is written to.
#[derive(Clone, Debug)]
pub struct Manifest {
    entries: Vec<(PathBuf, Evaluator)>,
}

/// The evaluators of a manifest, derived but not yet written.
#[derive(Debug)]
pub struct Batch {
    files: Vec<(PathBuf, Generated)>,
}

fn in_entry(index: usize, output: &str, refusal: impl Into<Refusal>) -> Refusal {
    let (number, output, Refusal { cause, message }) = (index + 1, excerpt(output), refusal.into());
    let message = message!("evaluator {} ({}): {}", number, output, message);
    Refusal::new(ManifestError::Entry { number, output, error: cause }, message)
}

impl Manifest {
    /// Reads the manifest at `path`.
    ///
    /// # Errors
    /// If it cannot be read, or has an unknown key or a malformed value.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::try_read(path)?)
    }

    pub(crate) fn try_read(path: impl AsRef<Path>) -> Result<Self, Refusal> {
        let text = file::read_text(path.as_ref())?;
        let table: Table = text.parse().map_err(|error: toml::de::Error| {
            ManifestError::Syntax(error.to_string().lines().map(excerpt_line).join("\n"))
        })?;
        for key in table.keys() {
            UnknownName::find("manifest key", key, &["format", "evaluator"])?;
        }
        if table.get("format").and_then(Value::as_integer) != Some(FORMAT) {
            return Err(ManifestError::Format.into());
        }
        let listed = table.get("evaluator").and_then(Value::as_array);
        let listed = listed.filter(|list| !list.is_empty()).ok_or(ManifestError::Empty)?;
        let folder = path.as_ref().parent().unwrap_or(Path::new(""));
        let (mut entries, mut outputs) = (Vec::new(), HashSet::new());
        for (index, entry) in listed.iter().enumerate() {
            let entry = entry.as_table().ok_or(ManifestError::Empty)?;
            let name = entry.get("output").and_then(Value::as_str).unwrap_or("no output");
            let (output, request) =
                read_entry(entry, folder).map_err(|e| in_entry(index, name, e))?;
            if !outputs.insert(output.clone()) || Language::of_file(&output).is_none() {
                return Err(in_entry(index, name, ManifestError::Output));
            }
            let request = request.for_file(&output).map_err(|e| in_entry(index, name, e))?;
            entries.push((output, request));
        }
        Ok(Self { entries })
    }

    /// Derives every evaluator, and writes nothing.
    ///
    /// # Errors
    /// At the first request that cannot be met.
    pub fn generate(&self, context: &Context) -> Result<Batch, Error> {
        Ok(self.try_generate(context)?)
    }

    pub(crate) fn try_generate(&self, context: &Context) -> Result<Batch, Refusal> {
        let generate = |(index, (path, request)): (usize, &(PathBuf, Evaluator))| match request
            .clone()
            .context(context)
            .try_generate()
        {
            Ok(generated) => Ok((path.clone(), generated)),
            Err(error) => Err(in_entry(index, &path.to_string_lossy(), error)),
        };
        Ok(Batch { files: self.entries.iter().enumerate().map(generate).try_collect()? })
    }
}

/// TOML's messages quote the whole line, however long it is.
fn excerpt_line(line: &str) -> String {
    line.chars().take(160).collect()
}

fn read_entry(entry: &Table, folder: &Path) -> Result<(PathBuf, Evaluator), Error> {
    let known = ENTRY_KEYS.into_iter().chain(SETTINGS.iter().map(|s| s.name)).collect_vec();
    for key in entry.keys() {
        UnknownName::find("manifest key", key, &known)?;
    }
    let text = |key: &str, value: &Value| -> Result<String, ManifestError> {
        let text = as_text(value).ok_or_else(|| ManifestError::Type(key.to_owned()))?;
        let from_here = |path: &str| beside(folder, path).display().to_string();
        Ok(if key == "output" { text } else { files::with_paths(&text, from_here) })
    };
    let required = |key| text(key, entry.get(key).ok_or(ManifestError::Missing(key))?);
    let kind: Kind = required("kind")?.parse()?;
    // A key that may be given again on the command line takes a list here.
    let several = |key: &str| -> Result<Vec<String>, ManifestError> {
        match entry.get(key) {
            Some(Value::Array(values)) => values.iter().map(|value| text(key, value)).collect(),
            value => value.into_iter().map(|value| text(key, value)).collect(),
        }
    };
    let subject = kind.description().subject;
    let stray = match subject {
        Subject::Equation => &["expression"][..],
        Subject::Expressions => &[],
        Subject::Nothing => &["equation", "expression"],
    };
    if let Some(option) = stray.iter().find(|key| entry.contains_key(**key)) {
        return Err(EvaluatorError::NotApplicable { kind: kind.to_string(), option }.into());
    }
    let subjects = match subject {
        Subject::Equation => vec![required("equation")?],
        _ => [several("equation")?, several("expression")?].concat(),
    };
    let given = SETTINGS.iter().filter(|setting| entry.contains_key(setting.name)).collect_vec();
    if given.iter().filter(|setting| setting.is_step() && setting.name != "pairs").count() > 1 {
        return Err(ManifestError::Steps.into());
    }
    let mut request = Evaluator::new(kind, subjects);
    for &Setting { name, value, .. } in given {
        let values = match (value, name) {
            (frontend::Value::Each(_) | frontend::Value::Step(_), _) => several(name)?,
            (_, "inputs" | "j") => vec![several(name)?.join(",")],
            _ => vec![required(name)?],
        };
        request = request.options(values.iter().map(|value| (name, value.as_str())))?;
    }
    Ok((beside(folder, &required("output")?), request))
}

/// `path` from `folder`. A backslash separates, so that a manifest saved on Windows works anywhere.
fn beside(folder: &Path, path: &str) -> PathBuf {
    let mut joined = folder.to_owned();
    for part in Path::new(&path.replace('\\', "/")).components() {
        let can_leave = matches!(joined.components().next_back(), Some(Component::Normal(_)));
        match part {
            Component::CurDir => {}
            Component::ParentDir if can_leave && !joined.is_symlink() => drop(joined.pop()),
            part => joined.push(part),
        }
    }
    joined
}

/// A value as the command line spells it: `{ e = [0, 0.1] }` is `e=0..0.1`.
fn as_text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Integer(number) => Some(number.to_string()),
        Value::Float(number) => Some(format!("{number:?}")),
        Value::Boolean(flag) => Some(flag.to_string()),
        Value::Array(ends) if ends.len() == 2 => {
            Some(format!("{}..{}", as_text(&ends[0])?, as_text(&ends[1])?))
        }
        Value::Table(items) => {
            let item = |(name, value)| Some(format!("{name}={}", as_text(value)?));
            Some(items.iter().map(item).collect::<Option<Vec<_>>>()?.join(","))
        }
        Value::Array(_) | Value::Datetime(_) => None,
    }
}

fn is_stale((path, generated): &(&Path, &Generated)) -> bool {
    !fs::read_to_string(path).is_ok_and(|old| old.replace("\r\n", "\n") == generated.source())
}

impl Batch {
    /// Each file's path and evaluator.
    pub fn iter(&self) -> impl Iterator<Item = (&Path, &Generated)> {
        self.files.iter().map(|(path, generated)| (path.as_path(), generated))
    }

    /// The files that are missing or differ, line ends aside.
    pub fn stale(&self) -> Vec<&Path> {
        self.iter().filter(is_stale).map(|(path, _)| path).collect()
    }

    /// Writes the stale files, each in one step, and returns their paths.
    ///
    /// # Errors
    /// If a file cannot be written.
    pub fn write(&self) -> Result<Vec<&Path>, FileError> {
        let stale = self.iter().filter(is_stale).collect_vec();
        // Every folder first, so that a bad path is met before any file has changed.
        stale.iter().try_for_each(|(path, _)| file::create_folder_for(path))?;
        for (path, generated) in &stale {
            file::write_if_changed(path, generated.source().as_bytes())?;
        }
        Ok(stale.into_iter().map(|(path, _)| path).collect())
    }
}
