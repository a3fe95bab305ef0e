//! C gives the very bits that the Rust of the same request gives, on every path and in every form.
//! The points are those of `--verify`: random, hard, outside the domain and not finite.

use keplergen::{Evaluator, Float};

use crate::requests::{in_c, long};
use crate::support::{passed_unoptimised, with};

fn agrees(request: &Evaluator) {
    let results = |request: &Evaluator| request.generate().unwrap().results(500).unwrap();
    let (rust, c) = (results(request), results(&in_c(request)));
    assert!(rust.keys().all(|entry| c.contains_key(entry)), "{:?}", c.keys());
    assert!(rust.values().flatten().any(|value| value.is_finite()));
    for ((path, form, output), found) in &c {
        let path = path.trim_end_matches(" in plain loops");
        let expected = &rust[&(path.to_owned(), *form, *output)];
        // No language promises which NaN an operation gives.
        let differ =
            |(a, b): (&f64, &f64)| a.to_bits() != b.to_bits() && !(a.is_nan() && b.is_nan());
        if let Some(point) = found.iter().zip(expected).position(differ) {
            let (found, expected) = (found[point], expected[point]);
            panic!(
                "{request:?}\n{path}, {form}, output {output}, point {point}: {found:e} for {expected:e}"
            );
        }
    }
}

#[test]
fn series_agree() {
    let kepler = |options| with(Evaluator::series("kepler"), options);
    agrees(&kepler("tolerance 1e-9; domain e=0..0.1; of r*cos(f); of r*sin(f)"));
    agrees(&with(
        Evaluator::series("gke"),
        "order e=3,eps=1; domain e=0..0.01,eps=0..1e-4; float f32",
    ));
}

#[test]
fn expressions_agree() {
    agrees(&with(
        Evaluator::expression("x*cos(a + 2*b)/y"),
        "inputs x,a,y,b; domain x=0..1,y=1..2",
    ));
    agrees(&Evaluator::expression("x^2").also("x").domain("x", -1.0..=1.0));
}

#[test]
fn polynomials_and_tables_agree() {
    agrees(&with(
        Evaluator::taylor("kepler"),
        "at e=1/2,E=pi/2; degree 4; domain e=0.4..0.6,M=1..1.2",
    ));
    agrees(&with(Evaluator::spline("kepler"), "tolerance 1e-6; domain e=0..0.5"));
}

#[test]
fn the_kepler_solver_agrees() {
    if passed_unoptimised() {
        return;
    }
    agrees(&Evaluator::solver("kepler"));
}

#[test]
fn a_typed_solver_agrees() {
    if passed_unoptimised() {
        return;
    }
    agrees(&with(Evaluator::solver("y = x*exp(x)"), "for x; domain y=0..10"));
}

#[test]
fn a_typed_solver_keeps_its_contract() {
    let request = with(Evaluator::solver("y = a*x + sin(x)"), "for x; domain a=2..3; float f32");
    let generated = in_c(&request).generate().unwrap();
    let report = generated.verify_source(generated.source(), 400).unwrap();
    assert!(report.passed() && report.findings().len() == 4, "{report}");
}

#[test]
fn a_propagator_agrees() {
    agrees(&with(Evaluator::propagator(), "zonal 3; order 1"));
}

#[test]
#[ignore = "takes minutes to compile; extras.py runs it, and `shipped` is its quick form"]
fn the_other_solvers_and_long_programs_agree() {
    agrees(&long());
    agrees(&with(Evaluator::spline("kepler"), "tolerance 1e-4; domain e=0..0.5; float f32"));
    agrees(&Evaluator::solver("kepler").float(Float::F32));
    for equation in ["hyperbolic", "gke", "equinoctial", "difference", "conic", "radial-velocity"] {
        agrees(&Evaluator::solver(equation));
    }
    agrees(&with(Evaluator::propagator(), "theory gke"));
    agrees(&Evaluator::propagator());
}
