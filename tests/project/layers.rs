//! Each folder of `src/` uses only those above it in the architecture's table.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::ROOT;

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The row of each name that can follow `crate::`: a folder, or what `lib.rs` takes from one.
fn rows() -> HashMap<&'static str, usize> {
    let page = include_str!("../../docs/architecture.md");
    let table = page.split("## Folders").nth(1).unwrap().split("\n## ").next().unwrap();
    let places = table.lines().filter_map(|line| line.strip_prefix("| `")?.split('|').next());
    let mut rows: HashMap<_, _> =
        places.enumerate().flat_map(|(row, names)| words(names).map(move |n| (n, row))).collect();
    for line in include_str!("../../src/lib.rs").lines() {
        let mut names = words(line.strip_prefix("pub use ").unwrap_or_default());
        if let Some(&row) = names.next().and_then(|folder| rows.get(folder)) {
            rows.extend(names.map(|name| (name, row)));
        }
    }
    rows
}

fn sources(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

/// What follows each `crate::` outside comments and unit tests.
fn imports(source: &str) -> Vec<String> {
    let lines = source.lines().take_while(|line| *line != "#[cfg(test)]");
    let code: String = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
    let first = |path: &str| words(path).next().map(str::to_owned);
    let names = |rest: &str| -> Vec<String> {
        match rest.strip_prefix('{').and_then(|list| list.split_once(';')) {
            Some((list, _)) => list.split(',').filter_map(first).collect(),
            None => first(rest).into_iter().collect(),
        }
    };
    code.split("crate::").skip(1).flat_map(names).collect()
}

#[test]
fn folders_depend_one_way() {
    let (rows, src) = (rows(), Path::new(ROOT).join("src"));
    let mut count = 0;
    for path in sources(src.clone()) {
        let place = words(path.strip_prefix(&src).unwrap().to_str().unwrap()).next().unwrap();
        if ["lib", "main", "error"].contains(&place) {
            continue;
        }
        let own = rows.get(place).unwrap_or_else(|| panic!("the table lacks {place}"));
        for name in imports(&fs::read_to_string(&path).unwrap()) {
            assert!(
                rows.get(&*name).is_none_or(|row| row <= own),
                "{} uses {name}",
                path.display()
            );
            count += usize::from(rows.contains_key(&*name));
        }
    }
    assert!(count > 500, "only {count} imports were found");
}
