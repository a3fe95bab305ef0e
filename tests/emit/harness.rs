//! Compiles emitted files as a user's crate would, apart from the library's own verifier.

use std::fs;
use std::process::Command;

use keplergen::{Evaluator, Generated};
use tempfile::TempDir;

/// The README's evaluator.
pub fn gke() -> Evaluator {
    let series = Evaluator::series("gke").order("e", 6).order("eps", 3);
    series.domain("e", 0.0..=0.01).domain("eps", -6e-4..=3e-4)
}

/// `start` with options as the command line gives them: `"order e=6; domain e=0..0.1"`.
pub fn with(start: Evaluator, options: &str) -> Evaluator {
    let pairs = options.split("; ").filter_map(|option| option.split_once(' '));
    pairs.fold(start, |request, (name, value)| request.option(name, value).unwrap())
}

/// A folder with `main.rs`, and the evaluators as `m0.rs`, `m1.rs` and so on.
pub struct Crate(pub TempDir);

impl Crate {
    pub fn new(evaluators: &[Evaluator], main: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (number, evaluator) in evaluators.iter().enumerate() {
            evaluator.write_to(folder.path().join(format!("m{number}.rs"))).unwrap();
        }
        fs::write(folder.path().join("main.rs"), main).unwrap();
        Self(folder)
    }

    /// Runs `tool` in the folder and returns its output. It must succeed.
    pub fn tool(&self, tool: impl AsRef<std::ffi::OsStr>, arguments: &str) -> String {
        let mut command = Command::new(tool);
        let output =
            command.args(arguments.split_whitespace()).current_dir(&self.0).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        assert!(output.status.success(), "{command:?}\n{out}\n{err}");
        out
    }

    pub fn run(&self) -> String {
        self.tool("rustc", "--edition=2024 -Dwarnings main.rs");
        self.tool(self.0.path().join("main"), "")
    }
}

/// For each evaluator, its results at its points (the angle, then the parameters).
pub fn evaluate(cases: &[(Evaluator, Vec<Vec<f64>>)]) -> Vec<Vec<f64>> {
    let (mut modules, mut calls) = (String::new(), String::new());
    for (number, (_, points)) in cases.iter().enumerate() {
        let arguments: String = (0..points[0].len()).map(|i| format!("x[{i}], ")).collect();
        modules += &format!("mod m{number};\n");
        calls += &format!(
            "for x in &{points:?} {{ print!(\"{{:?}} \", m{number}::eval({arguments})); }} println!();\n"
        );
    }
    let evaluators: Vec<_> = cases.iter().map(|(evaluator, _)| evaluator.clone()).collect();
    let output = Crate::new(&evaluators, &format!("{modules}fn main() {{ {calls} }}")).run();
    output
        .lines()
        .map(|line| line.split_whitespace().map(|x| x.parse().unwrap()).collect())
        .collect()
}

/// Checks an evaluator on a few hundred points. It must pass, with a proven bound and no warning.
pub fn verified(request: &Evaluator) -> Generated {
    let generated = request.generate().unwrap();
    let report = generated.verify_source(generated.source(), 300).unwrap();
    assert!(report.is_verified() && generated.warnings().is_empty(), "{request:?}\n{report}");
    generated
}
