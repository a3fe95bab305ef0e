//! When Cargo should run a build script again.
//!
//! Told nothing, Cargo does so after every edit of the crate. Told of one file, it watches only
//! what it was told of, so it is told only where all of the script's own inputs are plain to see.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use itertools::{Itertools, chain};

use super::files;

const SCRIPT: &str = "build.rs";
/// Code with one of these words may read files that it does not name.
const UNNAMED_INPUTS: [&str; 6] =
    ["mod", "include", "Command", "Manifest", "current_dir", "read_dir"];
/// Parts of the names of functions that look at a file.
const READERS: [&str; 9] =
    ["read", "open", "load", "copy", "metadata", "exists", "is_file", "is_dir", "hard_link"];
/// What a path such as `fs::write` may start with. Any other crate may read what it likes.
const KNOWN_ROOTS: [&str; 10] =
    ["keplergen", "std", "core", "env", "fs", "io", "path", "f32", "f64", "consts"];
/// What stands for a string in a script's code.
const STRING: char = '"';

/// What Cargo is to watch, given the request's own `files`; nothing leaves its default alone.
pub(super) fn watched(package: &Path, out_dir: &Path, files: Vec<PathBuf>) -> BTreeSet<PathBuf> {
    let out_dir = fs::canonicalize(out_dir).unwrap_or_else(|_| out_dir.to_owned());
    // A folder that holds the script's output would have it run every time.
    let is_input = |path: &Path| {
        path.to_string_lossy().contains(char::is_alphanumeric)
            && package.join(path).exists()
            && !fs::canonicalize(package.join(path)).is_ok_and(|own| out_dir.starts_with(own))
    };
    let script = fs::read_to_string(package.join(SCRIPT)).ok();
    let own = match script.as_deref().and_then(|script| inputs(script, &is_input)) {
        Some(named) => chain([SCRIPT.into()], named).collect(),
        None if files.is_empty() => Vec::new(),
        // The script has ended the default itself, and answers for its own inputs.
        None if script.is_some_and(|script| script.contains("rerun-if-changed")) => Vec::new(),
        // An @FILE may be where the default does not look, so that is spelled out beside it.
        None => {
            let entries = fs::read_dir(package).into_iter().flatten().flatten();
            let names = entries.map(|entry| PathBuf::from(entry.file_name()));
            names
                .filter(|name| is_input(name) && !is_built(name) && !name.ends_with(".git"))
                .collect()
        }
    };
    chain(own, files).collect()
}

fn is_built(path: &Path) -> bool {
    path.starts_with("target")
}

/// The paths that the strings of `script` name, unless it may have other inputs.
fn inputs(script: &str, is_input: &dyn Fn(&Path) -> bool) -> Option<Vec<PathBuf>> {
    let (code, strings) = without_strings(script)?;
    // A path that is put together at run time is watched from its first folder.
    let place = |string: &str| {
        let folder = |(start, _): (&str, &str)| start.rsplit_once('/').map(|(own, _)| own.into());
        let path: PathBuf = string.split_once('{').map_or(Some(string.into()), folder)?;
        is_input(&path).then_some(path)
    };
    let mut paths = strings.iter().filter_map(|s| place(s)).filter(|p| !is_built(p)).collect_vec();
    for file in strings.iter().flat_map(|string| files::paths(string)) {
        paths.push(place(&file)?);
    }
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut end = 0;
    for word in code.split(|c| !is_in_word(c)).filter(|word| !word.is_empty()) {
        let start = end + code[end..].find(word)?;
        end = start + word.len();
        let (before, after) = (&code[..start], &code[end..]);
        let is_root =
            after.starts_with("::") && !after.starts_with("::<") && !before.ends_with("::");
        let is_crate = is_root && word.starts_with(char::is_lowercase);
        if UNNAMED_INPUTS.contains(&word) || (is_crate && !KNOWN_ROOTS.contains(&word)) {
            return None;
        }
        if READERS.iter().any(|reader| word.starts_with(reader) || word.ends_with(reader)) {
            let argument: String =
                after.chars().filter(|c| !c.is_whitespace() && *c != '&').take(16).collect();
            let forms = ["(\")", "(\",", "(format!(\")", "(format!(\","];
            forms.iter().find(|form| argument.starts_with(**form))?;
            paths.push(place(strings[before.matches(STRING).count()])?);
        }
    }
    strings.iter().all(|string| !string.contains("CARGO_MANIFEST")).then_some(paths)
}

/// The code of `script` without its comments, and its strings. None for their rarer forms.
fn without_strings(script: &str) -> Option<(String, Vec<&str>)> {
    let (mut code, mut strings, mut rest) = (String::new(), Vec::new(), script);
    while let Some(next) = rest.chars().next() {
        rest = if ["/*", "#\"", "'\"", "'\\\""].iter().any(|rare| rest.starts_with(rare)) {
            return None;
        } else if rest.starts_with("//") {
            rest.trim_start_matches(|c| c != '\n')
        } else if next == STRING {
            let (string, after) =
                rest[1..].split_once(STRING).filter(|(own, _)| !own.ends_with('\\'))?;
            strings.push(string);
            code.push(STRING);
            after
        } else {
            code.push(next);
            &rest[next.len_utf8()..]
        };
    }
    Some((code, strings))
}
