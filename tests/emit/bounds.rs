//! Stated bounds hold, are not far off, and are refused where they cannot be had.

use std::f64::consts::TAU;

use keplergen::number::Real;
use keplergen::solve::Reference;
use keplergen::{Error, Evaluator, EvaluatorError, Float};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::requests::{evaluate, gke};
use crate::support::{passed_unoptimised, with};

fn stated(evaluator: &Evaluator) -> f64 {
    evaluator.generate().unwrap().bound().unwrap().absolute
}

#[test]
fn a_tolerance_is_met_and_not_wasted() {
    let cases = [
        ("kepler", "e=0..0.25", 1e-12),
        ("kepler", "e=0..0.45", 1e-6),
        ("gke", "e=0..0.08,eps=-5.4e-4..2.7e-4", 1e-13),
    ];
    for (equation, domain, tolerance) in cases {
        let evaluator = with(Evaluator::series(equation), &format!("domain {domain}"));
        let evaluator = evaluator.tolerance(tolerance);
        assert!(stated(&evaluator) <= tolerance);
        let report = evaluator.generate().unwrap().verify().unwrap();
        let worst = report.findings()[0].worst.error;
        assert!(report.passed() && (tolerance / 100.0..tolerance).contains(&worst), "{report}");
    }
}

#[test]
fn no_error_is_above_the_stated_bound() {
    let mut runner = TestRunner::deterministic();
    let mut draw = |low: f64, high: f64| (low..=high).new_tree(&mut runner).unwrap().current();
    let mut cases = Vec::new();
    for turn in 0..18 {
        let (name, ranges) = match turn % 3 {
            0 => ("kepler", vec![(draw(0.0, 0.01), draw(0.01, 0.45))]),
            1 => ("gke", vec![(0.0, draw(0.001, 0.15)), (draw(-2e-3, 0.0), draw(0.0, 2e-3))]),
            _ => ("equinoctial", vec![(draw(-0.06, 0.0), 0.03), (0.0, draw(0.001, 0.06))]),
        };
        let equation: keplergen::Equation = name.parse().unwrap();
        let named = equation.parameters().iter().zip(&ranges);
        let request = named
            .fold(Evaluator::series(name), |r, (name, &(low, high))| r.domain(name, low..=high));
        let request = match turn % 2 {
            0 => request.tolerance(10_f64.powf(draw(-14.0, -3.0))),
            _ => request.total(draw(1.0, 12.0) as u32),
        };
        let mut point = |step: u32| {
            let angle = draw(-TAU, TAU)
                * if step.is_multiple_of(4) { 10_f64.powf(draw(0.0, 12.0)) / 2.0 } else { 1.0 };
            let inside = |&(low, high)| draw(2.0 * low - high, 2.0 * high - low).clamp(low, high);
            [angle].into_iter().chain(ranges.iter().map(inside)).collect::<Vec<f64>>()
        };
        cases.push((equation, (request, (0..120).map(&mut point).collect::<Vec<_>>())));
    }
    let (equations, cases): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
    for ((equation, (request, points)), found) in equations.iter().zip(&cases).zip(evaluate(&cases))
    {
        let (bound, reference) = (stated(request), Reference::new(equation));
        for (point, found) in points.iter().zip(found) {
            let error = (reference.root(point[0], &point[1..]).unwrap() - found).abs().to_f64();
            assert!(
                error <= bound + 2.0 * Float::F64.ulp(found),
                "{error:e} at {point:?}: {request:?}"
            );
        }
    }
}

#[test]
fn functions_of_the_solution_match_their_textbook_forms() {
    let points: Vec<_> = (-30..30).map(|step| vec![f64::from(step) / 10.0, 0.1]).collect();
    let request = |of| Evaluator::series("kepler").of(of).domain("e", 0.0..=0.1).tolerance(1e-13);
    let cases = ["f", "r", "r^(-3)*cos(2*f)"].map(|of| (request(of), points.clone()));
    let (found, reference) = (evaluate(&cases), Reference::new(&"kepler".parse().unwrap()));
    for (index, point) in points.iter().enumerate() {
        let anomaly = Real::to_f64(&reference.root(point[0], &point[1..]).unwrap());
        let f = 2.0 * ((1.1_f64 / 0.9).sqrt() * (anomaly / 2.0).tan()).atan();
        let r = (1.0 - 0.01) / (1.0 + 0.1 * f.cos());
        for (found, expected) in found.iter().zip([f, r, (2.0 * f).cos() / r.powi(3)]) {
            assert!((found[index] - expected).abs() < 1.1e-13, "{point:?}");
        }
    }
}

#[test]
fn a_periodic_function_is_right_at_huge_angles() {
    let angles = [4e12, 5e12, -1e16, 1e22, 1e300, f64::MAX];
    let request = Evaluator::series("kepler").of("sin(E)").domain("e", 0.0..=0.1).tolerance(1e-14);
    let found = evaluate(&[(request, angles.iter().map(|&m| vec![m, 0.1]).collect())]);
    let reference = Reference::new(&"kepler".parse().unwrap());
    for (m, found) in angles.into_iter().zip(&found[0]) {
        let sine = reference.root(m, &[0.1]).unwrap().sin_cos().0.to_f64();
        assert!((found - sine).abs() < 1.1e-14, "{found} for {sine} at {m:e}");
    }
}

#[test]
fn other_forms_keep_their_contracts() {
    if passed_unoptimised() {
        return;
    }
    let cases = [
        ("kepler", "tolerance 1e-6; domain e=0..0.25; float f32; no-std true"),
        ("gke", "order 4; domain e=0..0.05,eps=-6e-4..3e-4; float f32"),
        ("kepler", "of f - M; order e=8; domain e=0..0.2"),
        ("kepler", "order e=40; domain e=0.3..0.55"),
        ("kepler", "order e=5"),
        ("kepler", "of r; tolerance 1e-6; domain e=0..0.2; float f32"),
        ("kepler", "of f; tolerance 1e-9; domain e=0..0.3,M=0..1e20"),
        ("t = s + n*sin(2*s)", "of cos(2*s); order n=8; domain n=0..0.01"),
        ("gke", "of cos(E); order e=6,eps=2; domain e=0..0.01,eps=0..1e-4,M=-1e4..1e4"),
        ("M = E - 1e100*a*sin(E)", "tolerance 1e-5; domain a=0..1e-103"),
        ("gke", "order e=6,eps=2; secular expand; domain e=0..0.01,eps=0..1e-4,M=-10..100"),
        ("y = x + a*x^2", "for x; tolerance 1e-9; domain a=0..0.05,y=-1..1"),
        ("t = s + n*sin(2*s) + n^2/3*cos(4*s)", "tolerance 1e-14; domain n=0..0.01"),
        (
            "M = (1 + a)^(1/2)*E + e*k*sin(E)",
            "order a=3,e=4; domain a=0..0.01,e=0..0.01,k=1..2,M=-99..99; no-std true",
        ),
    ];
    for (equation, options) in cases {
        let generated = with(Evaluator::series(equation), options).generate().unwrap();
        let report = generated.verify_source(generated.source(), 400).unwrap();
        assert!(report.passed() && generated.warnings().is_empty(), "{options}: {report}");
    }
}

#[test]
fn a_corrupted_coefficient_fails_the_check() {
    if passed_unoptimised() {
        return;
    }
    let generated = gke().generate().unwrap();
    // The coefficient of e^5 sin M cos^4 M is 125/24.
    let corrupted = generated.source().replace("5.208333333333333", "5.218333333333333");
    assert_ne!(corrupted, generated.source());
    assert!(!generated.verify_source(&corrupted, 500).unwrap().passed());
    let unguarded = generated.source().replace("<= 0.01;", "<= 0.02;");
    assert!(!generated.verify_source(&unguarded, 500).unwrap().passed());
}

#[test]
fn a_tolerance_takes_fewer_operations_than_the_order_it_needs() {
    let kepler = Evaluator::series("kepler").domain("e", 0.0..=0.01);
    let operations = |request: Evaluator| request.generate().unwrap().operations().total;
    assert!(operations(kepler.clone().tolerance(1e-15)) < operations(kepler.order("e", 7)));
}

#[test]
fn what_cannot_be_had_is_refused_with_what_would_serve() {
    let kepler =
        |e: f64, tolerance| Evaluator::series("kepler").domain("e", 0.0..=e).tolerance(tolerance);
    let refusal = |request: Evaluator| match request.generate() {
        Err(Error::Evaluator(error)) => error,
        other => panic!("{other:?}"),
    };
    let EvaluatorError::Divergent { remedy } = refusal(kepler(0.7, 1e-6)) else { panic!() };
    assert!(remedy.contains("e=0..0.66274") && remedy.contains("emit solver kepler"), "{remedy}");

    let after = |text: &str, words: &str| -> f64 {
        text.split_once(words).unwrap().1.split([' ', ',']).next().unwrap().parse().unwrap()
    };
    let message = refusal(kepler(0.66, 1e-12)).to_string();
    kepler(after(&message, "--domain e=0.."), 1e-12).generate().unwrap();
    let message = refusal(kepler(0.3, 1e-300)).to_string();
    kepler(0.3, after(&message, "ask for ")).generate().unwrap();

    let explicit =
        Evaluator::series("kepler").order("e", 8).domain("e", 0.0..=0.7).generate().unwrap();
    assert!(explicit.warnings()[0].contains("converge"));
    assert!(explicit.source().contains("no bound is proven"));
}

#[test]
fn the_domain_is_never_changed_in_silence() {
    let cosine = with(gke(), "of cos(E); float f32");
    assert!(cosine.generate().unwrap().warnings()[0].contains("M=-8192..8192"));

    let far = with(Evaluator::series("kepler"), "of r; order 4; domain e=0..0.01,M=1e13..1e14");
    let found = evaluate(&[(far, vec![vec![2_f64.powi(42), 0.01], vec![2e13, 0.0]])]);
    assert!(found[0][0].is_nan() && found[0][1] == 1.0, "{found:?}");
}

#[test]
fn an_infinite_error_is_not_called_a_bound() {
    let request = with(Evaluator::series("M = E*(1 + a)"), "for E; order 2; domain a=-1..1");
    let generated = request.generate().unwrap();
    assert!(!generated.warnings().is_empty() && generated.source().contains("no bound is proven"));
}

#[test]
fn a_dear_extension_is_given_up_for_a_looser_bound() {
    // Its next orders have integers of thousands of bits.
    let equation = "M = E + e*(e/(1 + e*cos(E))*a/(1 + e*1e-30))^7 + a*E";
    let request = with(Evaluator::series(equation), "order 3; domain e=-0.1..0.1,a=0..0.01");
    assert!(stated(&request) < 1.0);
}
