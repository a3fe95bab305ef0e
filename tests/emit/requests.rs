//! Requests that several tests make, and what their code computes.

use keplergen::{Evaluator, Generated};

use crate::support::folder::{calls, numbers};

/// The README's evaluator.
pub fn gke() -> Evaluator {
    let series = Evaluator::series("gke").order("e", 6).order("eps", 3);
    series.domain("e", 0.0..=0.01).domain("eps", -6e-4..=3e-4)
}

/// For each evaluator, its results at its points (the angle, then the parameters).
pub fn evaluate(cases: &[(Evaluator, Vec<Vec<f64>>)]) -> Vec<Vec<f64>> {
    let sources = Vec::from_iter(cases.iter().map(|(request, _)| request.to_source().unwrap()));
    let pairs = sources.iter().zip(cases);
    let cases = pairs.map(|(source, (_, points))| (source.as_str(), calls(&["eval"], points)));
    numbers(&Vec::from_iter(cases), "")
}

/// Checks an evaluator on a few hundred points. It must pass, with a proven bound and no warning.
pub fn verified(request: &Evaluator) -> Generated {
    let generated = request.generate().unwrap();
    let report = generated.verify_source(generated.source(), 300).unwrap();
    assert!(report.is_verified() && generated.warnings().is_empty(), "{request:?}\n{report}");
    generated
}
