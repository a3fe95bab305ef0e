//! When Cargo should run a build script again.
//!
//! Told nothing, Cargo does so after every edit of the crate. Told of one file, it watches only
//! what it was told of, so the script's own inputs must be told too, or they would be hidden.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

const SCRIPT: &str = "build.rs";
/// A script with one of these may read files that it does not name.
const UNNAMED_INPUTS: [&str; 5] = ["CARGO_MANIFEST", "current_dir", "read_dir", "mod ", "include!"];

/// What Cargo is to watch, given the request's own `files`; nothing leaves its default alone.
pub(super) fn watched(package: &Path, files: Vec<PathBuf>) -> Vec<PathBuf> {
    let script = fs::read_to_string(package.join(SCRIPT)).ok();
    let is_plain = |text: &String| !UNNAMED_INPUTS.iter().any(|sign| text.contains(sign));
    if files.is_empty() && !script.as_ref().is_some_and(is_plain) {
        return Vec::new();
    }
    let named = script.iter().flat_map(|text| text.split('"')).filter_map(|literal| {
        // A path that is put together at run time is watched from its first folder.
        let path = match literal.split_once('{') {
            Some((start, _)) => start.rsplit_once('/')?.0,
            None => literal,
        };
        let is_named = path.contains(|c: char| c.is_alphanumeric()) && !path.starts_with("target");
        (is_named && package.join(path).exists()).then(|| PathBuf::from(path))
    });
    let all: BTreeSet<_> = script.iter().map(|_| SCRIPT.into()).chain(named).chain(files).collect();
    all.into_iter().collect()
}
