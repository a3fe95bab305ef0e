//! A preset on a domain has its own solver: no more work than without one, and the same promises.

use keplergen::{Evaluator, Float};

fn solver(equation: &str, domain: &str, float: Float) -> Evaluator {
    let request = Evaluator::solver(equation).float(float).no_std();
    if domain.is_empty() { request } else { request.option("domain", domain).unwrap() }
}

const DOMAINS: [(&str, &str); 20] = [
    ("kepler", "e=0..0.99"),
    ("kepler", "e=0.5..1,M=-3..3"),
    ("kepler", "M=0..inf"),
    ("kepler", "e=0..0.9,M=0..pi,E=0..pi"),
    ("u - ecc*sin(u) = l", "ecc=0..0.1"),
    ("hyperbolic", "e=1.1..5"),
    ("hyperbolic", "e=2..inf,M=-1..100"),
    ("hyperbolic", "e=1.1..5,M=0..inf,E=0..inf"),
    ("gke", "e=0..0.99"),
    ("gke", "e=0..0.95,eps=-6e-4..3e-4"),
    ("gke", "e=0..0.95,eps=0..0.1,M=0..7"),
    ("gke", "eps=-1..0.1"),
    ("gke", "e=0..0.5,eps=0..0.1,M=-1..1,E=-5..5"),
    ("equinoctial", "k=-0.65..0.65,h=-0.65..0.65"),
    ("equinoctial", "k=-0.1..0.7,h=0.2..0.7,L=0..7"),
    ("equinoctial", "L=-1..7"),
    ("y = x + a*cos(x) - b*sin(x)", "a=0..0.1,b=-0.9..0.5"),
    ("difference", "c0=-0.65..0.65,s0=-0.65..0.65"),
    ("difference", "c0=0..0.9,s0=-0.1..0.4"),
    ("difference", "dM=-1e20..1e20"),
];

#[test]
fn a_domain_costs_no_work_and_no_promise() {
    for ((equation, domain), float) in itertools::iproduct!(DOMAINS, [Float::F64, Float::F32]) {
        let [whole, part] = ["", domain].map(|d| solver(equation, d, float).generate().unwrap());
        let costs = [&part, &whole].map(|generated| generated.operations().total);
        assert!(costs[0] <= costs[1], "{equation} on {domain} in {float}: {costs:?}");
        assert_eq!(part.bounds(), whole.bounds(), "{equation} on {domain}");
        assert!(part.warnings().is_empty());
    }
}

#[test]
fn each_keeps_its_contract_to_the_ends_of_its_domain() {
    for (equation, domain, float) in [
        ("kepler", "e=0.25..0.99,M=-1..1e12", Float::F64),
        ("kepler", "e=0..0.9,M=0..7", Float::F32),
        ("hyperbolic", "e=1.1..5,M=-1..100", Float::F64),
        ("gke", "e=0..0.95,eps=-0.01..0.1,M=-2..7", Float::F64),
        ("difference", "c0=0..0.9,s0=-0.1..0.4,dM=-1..7", Float::F64),
        ("y = x + a*cos(x) - b*sin(x)", "a=0.25..0.5", Float::F32),
    ] {
        let generated = solver(equation, domain, float).generate().unwrap();
        let report = generated.verify_source(generated.source(), 100).unwrap();
        assert!(report.passed(), "{equation} on {domain}: {report}");
    }
}

#[test]
fn a_solver_that_ignores_an_end_fails_the_check() {
    for (equation, asked, made) in [
        ("kepler", "e=0..0.5", "e=0..0.5000001"),
        ("equinoctial", "k=0.1..0.5,h=0..0.5", "k=0.1000001..0.5,h=0..0.5"),
    ] {
        let [asked, made] =
            [asked, made].map(|d| solver(equation, d, Float::F64).generate().unwrap());
        assert!(!asked.verify_source(made.source(), 1).unwrap().passed(), "{equation}");
    }
}

#[test]
fn the_released_signature_stays() {
    let source = solver("l = u - ecc*sin(u)", "ecc=0..0.5", Float::F64).to_source().unwrap();
    assert!(source.contains("fn solve_derivatives(l: f64, ecc: f64) -> (f64, f64, f64)"));
    assert!(source.contains("(l: &[f64], ecc: &[f64], root: &mut [f64], du_dl: &mut [f64],"));
}

#[test]
fn the_typed_solver_serves_what_the_presets_cannot() {
    for domain in ["e=-0.5..0.5", "e=0..0.5,E=0..3", "e=0..0.5,M=0..3,E=0..3"] {
        let source = solver("kepler", domain, Float::F64).to_source().unwrap();
        assert!(source.contains("Branch: ") && !source.contains("solve_polar"), "{domain}");
    }
    let off_disc = solver("equinoctial", "k=-0.8..0.8,h=-0.8..0.8", Float::F64).to_source();
    assert!(off_disc.unwrap_err().to_string().contains("vanishes or changes sign"));
}
