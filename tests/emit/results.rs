//! Several results from one call, and what `Generated` says of an evaluator.

use keplergen::Evaluator;

use crate::requests::{gke, verified};
use crate::support::folder::Folder;
use crate::support::{passed_unoptimised, with};

fn position(options: &str) -> Evaluator {
    with(Evaluator::series("kepler"), options).of("r*cos(f)").also_of("r*sin(f)")
}

#[test]
fn a_position_costs_under_one_and_a_half_coordinates() {
    if passed_unoptimised() {
        return;
    }
    for options in ["tolerance 1e-12; domain e=0..0.1", "tolerance 1e-9; domain e=0..0.3"] {
        let both = verified(&position(options)).operations().total;
        for coordinate in ["r*cos(f)", "r*sin(f)"] {
            let one = position(options).of(coordinate).generate().unwrap().operations().total;
            assert!(2 * both < 3 * one, "{both} against {one} for {coordinate}");
        }
    }
}

#[test]
fn the_results_are_a_tuple_in_the_order_given() {
    let main = "mod m0; fn main() {
        let (mut x, mut y) = ([0.0], [0.0]);
        m0::eval_slice(&[std::f64::consts::FRAC_PI_2 - 0.1], &[0.1], &mut x, &mut y);
        assert_eq!((x[0], y[0]), m0::Fixed::new(0.1).eval(std::f64::consts::FRAC_PI_2 - 0.1));
        print!(\"{:.10} {:.10}\", x[0], y[0] * y[0]);
    }";
    // At the end of the minor axis, x = -e and y² = 1 - e².
    let request = position("tolerance 1e-12; domain e=0..0.1");
    assert_eq!(Folder::of_crate(&[request], main).run_rust(), "-0.1000000000 0.9900000000");
}

#[test]
fn each_result_keeps_its_own_bound() {
    if passed_unoptimised() {
        return;
    }
    let several = |equation: &str, options, functions: &[&str]| {
        functions.iter().fold(with(Evaluator::series(equation), options), |all, f| all.also_of(*f))
    };
    let cases = [
        several("kepler", "order e=6; domain e=0..0.05", &["E", "cos(2*E)", "e", "r", "r"]),
        several("kepler", "tolerance 1e-5; domain e=0..0.2; float f32", &["f", "1/r", "E"]),
        several("gke", "tolerance 1e-11; domain e=0..0.02,eps=0..1e-4,M=-99..99", &["E", "sin(E)"]),
        several(
            "t = s + n*sin(2*s)",
            "tolerance 1e-13; domain n=0..0.02",
            &["cos(2*s)", "sin(4*s)"],
        ),
    ];
    let counts = cases.map(|request| verified(&request).bounds().len());
    assert_eq!(counts, [5, 3, 2, 2]);
}

#[test]
fn generated_gives_what_the_documentation_states() {
    let generated = gke().generate().unwrap();
    let (bound, cost) = (generated.bound().unwrap(), generated.operations());
    let doc = generated.source().replace("\n///", "");
    assert!(bound.is_proven && doc.contains(&format!("Error: at most {bound} of the result")));
    assert!(doc.contains(&format!("Operations: {} a call, or {} through", cost.total, cost.fixed)));
    let whole = f64::NEG_INFINITY..=f64::INFINITY;
    assert_eq!(generated.domain(), [("M", whole), ("e", 0.0..=0.01), ("eps", -6e-4..=3e-4)]);

    let solver = Evaluator::solver("kepler").generate().unwrap();
    assert!(solver.bound().is_some_and(|bound| !bound.is_proven && bound.ulps == 2.0));
    assert_eq!(solver.domain()[1], ("e", 0.0..=1.0));
}

#[test]
fn a_series_may_divide_by_a_parameter() {
    if passed_unoptimised() {
        return;
    }
    verified(&with(Evaluator::series("M = E - e/L*sin(E)"), "order e=5; domain e=0..0.05,L=1..3"));
}
