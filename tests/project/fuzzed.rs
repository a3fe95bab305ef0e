//! The fuzzers' seeds, which include what they have found, keep to the fuzzers' properties.

#[path = "../../fuzz/src/lib.rs"]
mod properties;

use std::fs;
use std::path::Path;

use crate::ROOT;

fn replay(folder: &str, check: fn(&[u8])) {
    let seeds = fs::read_dir(Path::new(ROOT).join(folder)).unwrap();
    let paths = seeds.map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.filter(|path| path.is_file()).collect();
    assert!(!paths.is_empty());
    for path in paths {
        println!("{}", path.display());
        check(&fs::read(path).unwrap());
    }
}

#[test]
fn equations() {
    replay("fuzz/seeds/equation", properties::equation);
}

#[test]
fn stored_series() {
    replay("fuzz/seeds/series_json", properties::series_json);
    replay("tests/data", properties::series_json);
}

#[test]
fn tables() {
    replay("fuzz/seeds/table", properties::table);
    replay("tests/data/tables", properties::table);
}
