//! The files that an option's value names: `@FILE`, or `NAME=@FILE` in a list.

use itertools::Itertools;

/// `value`, with each path replaced.
pub(crate) fn with_paths(value: &str, mut replace: impl FnMut(&str) -> String) -> String {
    if let Some(path) = value.strip_prefix('@') {
        return format!("@{}", replace(path));
    }
    let item = |item: &str| {
        let assigned = item.split_once('=');
        match assigned.and_then(|(name, value)| Some((name, value.trim().strip_prefix('@')?))) {
            Some((name, path)) => format!("{name}=@{}", replace(path)),
            None => item.to_owned(),
        }
    };
    value.split(',').map(item).join(",")
}

pub(super) fn paths(value: &str) -> Vec<String> {
    let mut paths = Vec::new();
    with_paths(value, |path| {
        paths.push(path.to_owned());
        String::new()
    });
    paths
}

/// `value` without its folders, so that an emitted file is the same wherever it is made.
pub(super) fn without_folders(value: &str) -> String {
    with_paths(value, |path| path.rsplit(['/', '\\']).next().unwrap_or(path).to_owned())
}
