//! A temporary folder in which emitted Rust or C is compiled and run.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use keplergen::Evaluator;
use tempfile::TempDir;

use super::command::output_of;

pub const STRICT_C: &str = "-std=c99 -Wall -Wextra -pedantic -Werror";

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A crate: `main.rs`, and the evaluators as `m0.rs`, `m1.rs` and so on.
    pub fn of_crate(evaluators: &[Evaluator], main: &str) -> Self {
        let add = |folder: Self, (k, request)| folder.emitted(&format!("m{k}.rs"), request);
        evaluators.iter().enumerate().fold(Self::new().file("main.rs", main), add)
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn emitted(self, name: &str, request: &Evaluator) -> Self {
        request.write_to(self.path().join(name)).unwrap();
        self
    }

    pub fn file(self, name: &str, text: &str) -> Self {
        fs::write(self.path().join(name), text).unwrap();
        self
    }

    /// Runs `tool` in the folder and returns its output. It must succeed.
    pub fn tool(&self, tool: impl AsRef<OsStr>, arguments: &str) -> String {
        output_of(Command::new(tool).args(arguments.split_whitespace()).current_dir(self.path()))
    }

    /// What a shell's command prints; or its messages, if it fails.
    pub fn try_run(&self, line: &str) -> Result<String, String> {
        let output = Command::new("sh").args(["-c", line]).current_dir(&self.0).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        output.status.success().then(|| text(&output.stdout)).ok_or_else(|| text(&output.stderr))
    }

    /// Builds `main.rs` with no warning, runs it, and returns what it prints.
    pub fn run_rust(&self) -> String {
        self.tool("rustc", "--edition=2024 -Dwarnings main.rs");
        self.tool(self.path().join("main"), "")
    }

    pub fn try_cc(&self, arguments: &str) -> Result<String, String> {
        self.try_run(&format!("{} {arguments}", env::var("CC").unwrap_or("cc".to_owned())))
    }

    pub fn cc(&self, arguments: &str) -> String {
        self.try_cc(arguments).unwrap_or_else(|messages| panic!("{arguments}\n{messages}"))
    }

    /// Builds a C program with no warning, runs it, and returns what it prints.
    pub fn run_c(&self, arguments: &str) -> String {
        self.cc(&format!("{STRICT_C} {arguments} -lm -o main && ./main"))
    }
}

/// For each source, the numbers of its expression, all from one compilation. An expression knows
/// its source as the module `m`, may use the items of `shared`, and gives nested lists or tuples.
pub fn numbers(cases: &[(&str, String)], shared: &str) -> Vec<Vec<f64>> {
    let (mut folder, mut items, mut calls) = (Folder::new(), shared.to_owned(), String::new());
    for (k, (source, expression)) in cases.iter().enumerate() {
        folder = folder.file(&format!("m{k}.rs"), source);
        items += &format!("mod m{k};\n");
        calls += &format!("{{ use m{k} as m; println!(\"{{:?}}\", {expression}); }}\n");
    }
    let printed = folder.file("main.rs", &format!("{items}fn main() {{ {calls} }}")).run_rust();
    let read = |line: &str| {
        let words = line.split(['[', ']', '(', ')', ',', ' ']).filter(|word| !word.is_empty());
        words.map(|word| word.parse().unwrap()).collect()
    };
    assert_eq!(printed.lines().count(), cases.len(), "{printed}");
    printed.lines().map(read).collect()
}

/// The expression that calls each of `functions` at each of `points`, for [`numbers`].
pub fn calls(functions: &[&str], points: &[Vec<f64>]) -> String {
    let arguments: String = (0..points[0].len()).map(|i| format!("x[{i}], ")).collect();
    let results: String =
        functions.iter().map(|name| format!("m::{name}({arguments}), ")).collect();
    format!("{points:?}.map(|x| ({results}))")
}
