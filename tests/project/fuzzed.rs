//! The fuzzers' seeds, which include what they have found, keep to the fuzzers' properties.

#[path = "../../fuzz/src/lib.rs"]
mod properties;

use std::fs;
use std::path::Path;

use crate::ROOT;

fn replay(target: &str, check: fn(&[u8])) {
    let seeds = fs::read_dir(Path::new(ROOT).join("fuzz/seeds").join(target)).unwrap();
    let paths: Vec<_> = seeds.map(|entry| entry.unwrap().path()).collect();
    assert!(!paths.is_empty());
    for path in paths {
        println!("{}", path.display());
        check(&fs::read(path).unwrap());
    }
}

#[test]
fn equations() {
    replay("equation", properties::equation);
}

#[test]
fn stored_series() {
    replay("series_json", properties::series_json);
}

#[test]
fn tables() {
    replay("table", properties::table);
}
