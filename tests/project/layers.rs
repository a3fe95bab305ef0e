//! Each place in `src/` uses only those above it in the architecture's table, and no method another.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::ROOT;

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

#[derive(Clone, Copy, PartialEq)]
struct Row {
    number: usize,
    is_method: bool,
}

struct Table(HashMap<Vec<&'static str>, Row>);

impl Table {
    /// A group stands for its first row. What `lib.rs` takes from a place is there under its name too.
    fn read() -> Self {
        let page = include_str!("../../docs/architecture.md");
        let table = page.split("## Folders").nth(1).unwrap().split("\n## ").next().unwrap();
        let mut rows = HashMap::new();
        for (number, line) in table.lines().filter_map(|line| line.strip_prefix("| `")).enumerate()
        {
            let (places, job) = line.split_once('|').unwrap();
            let (row, mut names) =
                (Row { number, is_method: job.contains("A method:") }, words(places));
            let group = names.next().unwrap();
            rows.entry(vec![group]).or_insert(row);
            rows.extend(names.map(|name| (vec![group, name], row)));
        }
        let mut table = Self(rows);
        let lines = include_str!("../../src/lib.rs").lines();
        for path in lines.filter_map(|line| line.strip_prefix("pub use ")).flat_map(paths) {
            table.0.extend(table.row(&path).map(|row| (vec![path[path.len() - 1]], row)));
        }
        table
    }

    fn row(&self, path: &[&str]) -> Option<Row> {
        let found = |length| self.0.iter().find(|(own, _)| path.get(..length) == Some(own));
        found(2).or_else(|| found(1)).map(|(_, &row)| row)
    }
}

/// The paths that a text such as `a::{b, c::D}` begins with.
fn paths(text: &str) -> Vec<Vec<&str>> {
    let end = text.find(|c: char| !c.is_alphanumeric() && !"_:".contains(c)).unwrap_or(text.len());
    let stem: Vec<_> = words(&text[..end]).collect();
    match text[end..].strip_prefix('{').and_then(|list| list.split_once('}')) {
        Some((list, _)) => {
            list.split(',').map(|item| words(item).fold(stem.clone(), push)).collect()
        }
        None => vec![stem],
    }
}

fn push<'a>(mut path: Vec<&'a str>, name: &'a str) -> Vec<&'a str> {
    path.push(name);
    path
}

fn sources(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

/// What `module` may not use, of all that its `source` names outside comments and unit tests; and
/// the number of names that were checked.
fn trespasses(table: &Table, module: &[&str], source: &str) -> (Vec<String>, usize) {
    let lines = source.lines().take_while(|line| *line != "#[cfg(test)]");
    let code: String = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
    let beside = code.split("super::").skip(1).flat_map(paths);
    let beside = beside.map(|path| [&module[..module.len() - 1], &path].concat());
    let used = code.split("crate::").skip(1).flat_map(paths).chain(beside);
    let used: Vec<_> = used.filter_map(|path| Some((table.row(&path)?, path))).collect();
    let own = table.row(module).unwrap();
    let is_barred = |(row, path): &&(Row, Vec<&str>)| {
        let is_rival = own.is_method && row.is_method && *row != own;
        row.number > own.number || is_rival && (module[1], path[1]) != ("propagator", "kepler")
    };
    (used.iter().filter(is_barred).map(|(_, path)| path.join("::")).collect(), used.len())
}

#[test]
fn places_depend_one_way() {
    let (table, src) = (Table::read(), Path::new(ROOT).join("src"));
    let mut count = 0;
    for path in sources(src.clone()) {
        let name = path.strip_prefix(&src).unwrap().with_extension("");
        let module: Vec<_> = words(name.to_str().unwrap()).filter(|&word| word != "mod").collect();
        // A group's own file only lists its places.
        if module.len() == 1 && module != ["verify"] {
            assert!(table.row(&module).is_some() || ["lib", "main", "error"].contains(&module[0]));
            continue;
        }
        let is_listed = module[0] == "verify" || table.0.keys().any(|own| own[..] == module[..2]);
        assert!(is_listed, "the table lacks {}", path.display());
        let (barred, checked) = trespasses(&table, &module, &fs::read_to_string(&path).unwrap());
        assert!(barred.is_empty(), "{} uses {barred:?}", path.display());
        count += checked;
    }
    assert!(count > 2000, "only {count} imports were found");
}

#[test]
fn each_way_to_trespass_is_seen() {
    let source = "use crate::{Equation, Evaluator};\nuse super::kepler::Scope;\n\
        use crate::methods::{design::Design, spline};\nfn f() { crate::table::g() }";
    let (barred, _) = trespasses(&Table::read(), &["methods", "monotone"], source);
    assert_eq!(barred, ["Evaluator", "methods::spline", "table::g", "methods::kepler::Scope"]);
}
