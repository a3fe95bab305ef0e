//! Many solvers in one program, as a user would call them, and their errors against true roots.

use std::ops::RangeInclusive;

use keplergen::solve::Reference;
use keplergen::{Equation, Float};

use crate::support::folder::{calls, numbers};

/// A solver's source, and the inputs to call it with.
pub struct Case {
    pub source: String,
    pub points: Vec<Vec<f64>>,
}

/// For each case and point: the root, then what `solve_derivatives` gives.
pub fn run(cases: &[Case]) -> Vec<Vec<Vec<f64>>> {
    let functions = ["solve", "solve_derivatives"];
    let lists = cases.iter().map(|case| (case.source.as_str(), calls(&functions, &case.points)));
    let by_point = |(all, case): (Vec<f64>, &Case)| {
        all.chunks(all.len() / case.points.len()).map(<[f64]>::to_vec).collect()
    };
    numbers(&Vec::from_iter(lists), "").into_iter().zip(cases).map(by_point).collect()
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
