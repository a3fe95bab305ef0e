//! Requests as text, what their documentation states, and what their code computes.

use keplergen::{Evaluator, Generated};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::support::folder::numbers;

/// A request from its command line, without `keplergen emit`; `;` separates the words.
pub fn request(words: &str) -> Evaluator {
    let words: Vec<_> = words.split(';').map(str::trim).collect();
    let start = if words[0] == "taylor" { Evaluator::taylor } else { Evaluator::spline };
    words[2..].iter().fold(start(words[1]), |request, word| {
        let (name, value) = word.split_once(' ').unwrap();
        request.option(name, value).unwrap()
    })
}

/// The source with its documentation's lines joined.
pub fn prose(generated: &Generated) -> String {
    generated.source().replace("\n/// ", " ")
}

/// The number that follows `words` in the documentation.
pub fn stated(generated: &Generated, words: &str) -> f64 {
    let text = prose(generated);
    let (_, rest) = text.split_once(words).unwrap_or_else(|| panic!("no `{words}` in the source"));
    rest.split_whitespace().next().unwrap().trim_end_matches(['.', ';']).parse().unwrap()
}

pub fn verified(words: &str) -> Generated {
    let generated = request(words).generate().unwrap();
    let report = generated.verify_source(generated.source(), 600).unwrap();
    assert!(report.passed(), "{words}: {report}");
    generated
}

/// The same `count` values on every run.
pub fn seeded<S: Strategy>(count: usize, strategy: S) -> Vec<S::Value> {
    let mut runner = TestRunner::deterministic();
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

/// As [`numbers`], of evaluators.
pub fn run(cases: &[(&Generated, String)], shared: &str) -> Vec<Vec<f64>> {
    let cases = cases.iter().map(|(generated, list)| (generated.source(), list.clone()));
    numbers(&Vec::from_iter(cases), shared)
}
