//! Many solvers in one program, as a user would call them, and their errors against true roots.

use std::fs;
use std::ops::RangeInclusive;
use std::process::Command;

use keplergen::solve::Reference;
use keplergen::{Equation, Float};

/// A solver's source, and the inputs to call it with.
pub struct Case {
    pub source: String,
    pub points: Vec<Vec<f64>>,
}

/// For each case and point: the root, then what `solve_derivatives` gives.
pub fn run(cases: &[Case]) -> Vec<Vec<Vec<f64>>> {
    let folder = tempfile::tempdir().unwrap();
    let (mut modules, mut calls) = (String::new(), String::new());
    for (n, Case { source, points }) in cases.iter().enumerate() {
        fs::write(folder.path().join(format!("m{n}.rs")), source).unwrap();
        let arguments: String = (0..points[0].len()).map(|i| format!("x[{i}], ")).collect();
        let results = format!("m{n}::solve({arguments}), m{n}::solve_derivatives({arguments})");
        modules += &format!("mod m{n};\n");
        calls +=
            &format!("for x in &{points:?} {{ print!(\"{{:?}};\", ({results})); }} println!();\n");
    }
    fs::write(folder.path().join("main.rs"), format!("{modules}fn main() {{ {calls} }}")).unwrap();
    let output = |command: &mut Command| {
        let output = command.current_dir(&folder).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    output(Command::new("rustc").args(["--edition=2024", "-Dwarnings", "main.rs"]));
    let numbers = |tuple: &str| {
        tuple.split(',').map(|x| x.trim_matches(['(', ')', ' ']).parse().unwrap()).collect()
    };
    let printed = output(&mut Command::new(folder.path().join("main")));
    printed.lines().map(|line| line.split_terminator(';').map(numbers).collect()).collect()
}

/// The error of `found`, over its ulp plus what an ulp of each input does to the true root.
pub fn units(equation: &Equation, branch: RangeInclusive<f64>, point: &[f64], found: f64) -> f64 {
    let mut reference = Reference::new(equation);
    if branch.end().is_finite() {
        reference = reference.within(branch).unwrap();
    }
    let root = |point: &[f64]| reference.root(point[0], &point[1..]);
    let truth = root(point).unwrap_or_else(|error| panic!("{equation} at {point:?}: {error}"));
    let (error, ulp) = ((&truth - found).abs().to_f64(), Float::F64.ulp(truth.to_f64()));
    if error <= ulp {
        return error / ulp;
    }
    let shift = |place: usize| {
        let mut moved = point.to_vec();
        moved[place] -= Float::F64.ulp(point[place]).copysign(point[place]);
        (root(&moved).unwrap() - &truth).abs().to_f64()
    };
    error / (ulp + (0..point.len()).map(shift).sum::<f64>())
}
