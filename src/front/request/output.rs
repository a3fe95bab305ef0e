//! The ends of a request: its source as a value, in a file, or in a build script's folder.

use std::path::{Component, Path, PathBuf};

use itertools::chain;

use super::builder::Evaluator;
use super::generated::Generated;
use super::wording::Caller;
use super::{files, rerun};
use crate::methods::EvaluatorError;
use crate::verify::VerifyError;
use crate::{Error, Refusal, file};

impl Evaluator {
    /// Derives the evaluator.
    ///
    /// # Errors
    /// If the request is incomplete, past a limit or cannot be met, or if it asks for a check and
    /// that fails.
    pub fn generate(&self) -> Result<Generated, Error> {
        Ok(self.try_generate()?)
    }

    /// The same, but a refusal comes as data.
    ///
    /// # Errors
    /// As [`generate`](Self::generate).
    pub fn try_generate(&self) -> Result<Generated, Refusal> {
        let generated = Generated::new(self)?;
        if self.verify {
            let report = generated.verify()?;
            if !report.passed() {
                return Err(VerifyError::Failed(Box::new(report)).into());
            }
        }
        Ok(generated)
    }

    /// The source.
    ///
    /// # Errors
    /// As [`generate`](Self::generate).
    pub fn to_source(&self) -> Result<String, Error> {
        Ok(self.generate()?.source().to_owned())
    }

    /// Writes the source to `path`, in one step and only if it differs. Returns whether it did.
    ///
    /// A file named `NAME.h` is C, and its prefix is `NAME` unless another is given.
    ///
    /// # Errors
    /// As [`generate`](Self::generate), or if the file cannot be written. It is then as it was.
    pub fn write_to(&self, path: impl AsRef<Path>) -> Result<bool, Error> {
        let generated = self.clone().for_file(&path)?.generate()?;
        Ok(file::write_if_changed(path.as_ref(), generated.source().as_bytes())?)
    }

    /// From a build script, writes the source to `name` in `OUT_DIR` and returns that path.
    ///
    /// Cargo is told of any warning, and to run the script again only when `build.rs` changes, or
    /// an `@FILE`, or a path that a string in `build.rs` names. A script that may have other inputs
    /// (it has modules, uses other crates, or reads a path that it computes) runs after every edit.
    ///
    /// # Errors
    /// As [`write_to`](Self::write_to), or if `OUT_DIR` is not set or `name` leads out of it.
    pub fn write_to_out_dir(&self, name: impl AsRef<Path>) -> Result<PathBuf, Error> {
        let folder = PathBuf::from(std::env::var_os("OUT_DIR").ok_or(EvaluatorError::NoOutDir)?);
        let is_inside = |part| matches!(part, Component::Normal(_) | Component::CurDir);
        if !name.as_ref().components().all(is_inside) {
            let reason = "it leads out of OUT_DIR; give a plain name, such as gke.rs";
            return Err(EvaluatorError::invalid("name", reason).into());
        }
        let values = chain!(
            &self.problem.subjects,
            &self.problem.of,
            self.problem.steps.iter().map(|(_, value)| value)
        );
        let files = values.flat_map(|value| files::paths(value));
        for path in rerun::watched(Path::new("."), &folder, files.map(PathBuf::from).collect()) {
            println!("cargo:rerun-if-changed={}", path.to_string_lossy().replace('\n', " "));
        }
        let generated = self.clone().for_file(&name)?.generate()?;
        for warning in generated.warnings_for(Caller::Builder) {
            println!("cargo:warning={warning}");
        }
        let path = folder.join(name);
        file::create_folder_for(&path)?;
        file::write_if_changed(&path, generated.source().as_bytes())?;
        Ok(path)
    }
}
