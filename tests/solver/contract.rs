//! Each solver against high-precision roots. The four chief ones are compiled with optimisation, on
//! every path and without `std`.

use keplergen::verify::Report;
use keplergen::{Evaluator, Float};
use keplergen_kernels::kepler_f32;

use crate::support::passed_unoptimised;

const POINTS: usize = 1500;

fn check(request: Evaluator, source: Option<&str>) -> Report {
    let generated = request.generate().unwrap();
    generated.verify_source(source.unwrap_or(generated.source()), POINTS).unwrap()
}

fn assert_holds(request: Evaluator, source: Option<&str>) {
    let report = check(request, source);
    assert!(report.passed(), "{report}");
    let paths = kepler_f32::Path::available().map(kepler_f32::Path::name);
    for path in paths.chain(["portable without std"]) {
        assert!(report.paths().iter().any(|run| run == path), "{report}");
    }
}

fn checked_in(equation: &str) -> Evaluator {
    Evaluator::solver(equation).std_feature("std")
}

#[test]
fn the_elliptic_solver_keeps_its_contract() {
    assert_holds(checked_in("kepler"), Some(include_str!("../../generated/src/kepler.rs")));
}

#[test]
fn the_hyperbolic_solver_keeps_its_contract() {
    assert_holds(checked_in("hyperbolic"), Some(include_str!("../../generated/src/hyperbolic.rs")));
}

#[test]
fn the_generalized_solver_keeps_its_contract() {
    assert_holds(checked_in("gke"), Some(include_str!("../../generated/src/gke.rs")));
}

/// On the portable path alone, which compiles in a third of the time.
fn assert_holds_portably(request: Evaluator) {
    let generated = request.no_std().generate().unwrap();
    let report = generated.verify_source(generated.source(), 300).unwrap();
    assert!(report.passed(), "{report}");
}

#[test]
fn the_solvers_that_are_built_on_those_keep_their_contracts() {
    if passed_unoptimised() {
        return;
    }
    for name in ["conic", "difference", "radial-velocity"] {
        assert_holds_portably(Evaluator::solver(name));
    }
    // The equinoctial form, with its parameters in the other order.
    assert_holds_portably(Evaluator::solver("y = x + a*cos(x) - b*sin(x)").float(Float::F32));
}

fn narrower_gke(e: f64, eps: f64) -> Evaluator {
    Evaluator::solver("gke").domain("e", 0.0..=e).domain("eps", -eps..=eps)
}

#[test]
fn the_faster_generalized_solver_keeps_its_contract_to_the_edge_of_its_reach() {
    if passed_unoptimised() {
        return;
    }
    let cost = |eps| narrower_gke(0.9, eps).generate().unwrap().operations().total;
    assert!(3 * cost(2.14e-4) < 2 * cost(2.15e-4));
    assert_holds_portably(narrower_gke(0.9, 2.14e-4).domain("M", -1e20..=1e9));
}

#[test]
fn a_domain_that_cannot_be_used_is_refused() {
    let refusal = |name, e| Evaluator::solver(name).domain("e", e).to_source().unwrap_err();
    assert!(refusal("conic", 0.0..=2.0).to_string().contains("leave it out"));
    assert!(refusal("gke", 1.0..=2.0).to_string().contains("no point of e=1..2"));
}

#[test]
fn single_precision_keeps_its_contract_on_every_path() {
    let source = include_str!("../../generated/src/kepler_f32.rs");
    assert_holds(checked_in("kepler").float(Float::F32), Some(source));
}

#[test]
fn the_other_solvers_keep_their_contracts_in_single_precision() {
    if passed_unoptimised() {
        return;
    }
    for equation in ["hyperbolic", "gke"] {
        assert_holds(checked_in(equation).float(Float::F32), None);
    }
}

#[test]
fn a_reduction_without_the_third_part_of_two_pi_is_caught() {
    if passed_unoptimised() {
        return;
    }
    let request = Evaluator::solver("kepler").no_std();
    let source = request.to_source().unwrap();
    let damaged = source.replace("turns * -2.4492935982947064e-16", "turns * 0.0");
    assert_ne!(source, damaged);
    let report = check(request, Some(&damaged));
    assert!(!report.passed() && report.findings()[0].worst.ulps > 100.0, "{report}");
}

#[test]
fn the_worst_known_points_are_among_those_checked() {
    if passed_unoptimised() {
        return;
    }
    // An error that the search measured with its own reference is met again with no random point.
    let generated = Evaluator::solver("kepler").float(Float::F32).no_std().generate().unwrap();
    let report = generated.verify_source(generated.source(), 1).unwrap();
    let known = include_str!("../../src/methods/kepler/worst.csv");
    let row = known.lines().find_map(|line| line.strip_prefix("kepler_f32,E,portable,")).unwrap();
    let error: f64 = row.split(',').next().unwrap().parse().unwrap();
    assert!((report.findings()[0].worst.ulps - error).abs() < 0.01, "{row}: {report}");
}

#[test]
fn a_preset_may_be_typed_out_but_another_equation_is_refused() {
    assert!(Evaluator::solver("M = E - e*sin(E)").to_source().unwrap().contains("pub fn solve("));
    let message = Evaluator::solver("M = E - e*sin(2*E)").to_source().unwrap_err().to_string();
    assert!(message.contains("`hyperbolic`") && message.contains("emit series"), "{message}");
}
