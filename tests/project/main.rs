//! What the project promises of itself: its manual runs, its layout holds, its parsers keep to
//! the fuzzers' properties, and it is light in a build script.
#![cfg(feature = "cli")]

mod fuzzed;
mod layers;
#[cfg(unix)]
mod manual;

#[path = "../support/mod.rs"]
mod support;

use std::collections::BTreeSet;
use std::process::Command;

use support::command::{BINARY, output_of};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn every_help_has_an_example() {
    let (mut pending, mut seen) = (vec![Vec::<String>::new()], 0);
    while let Some(path) = pending.pop() {
        let help = output_of(Command::new(BINARY).args(&path).arg("--help"));
        let example = help.split_once("Example").unwrap_or_else(|| panic!("{path:?}")).1;
        assert!(example.contains(&format!("keplergen {}", path.join(" "))), "{path:?}");
        let commands = help.lines().skip_while(|&line| line != "Commands:").skip(1);
        let names = commands.map_while(|line| line.split_whitespace().next());
        pending.extend(
            names.filter(|&name| name != "help").map(|name| [&path[..], &[name.into()]].concat()),
        );
        seen += 1;
    }
    assert!(seen >= 17, "only {seen} commands were found");
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(output_of(Command::new(BINARY).args(["completions", shell])).contains("tolerance"));
    }
}

#[test]
fn a_build_script_pulls_at_most_30_crates() {
    let tree = "tree --offline -p keplergen --no-default-features -e normal,build --prefix none";
    let listing = output_of(Command::new(env!("CARGO")).args(tree.split(' ')).current_dir(ROOT));
    let crates: BTreeSet<_> = listing.lines().map(|line| line.trim_end_matches(" (*)")).collect();
    assert!((10..=30).contains(&crates.len()), "{crates:#?}");
}
