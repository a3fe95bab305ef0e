//! What a caller of an emitted module can rely on.

use keplergen::lie::{Inversion, Secular};
use keplergen::{Context, Evaluator};

use crate::requests::{evaluate, gke};
use crate::support::folder::Folder;
use crate::support::with;

const CALLER: &str = r#"
mod m0;
mod m1 { include!("m1.rs"); }

fn main() {
    let eval: fn(f64, f64, f64) -> f64 = m0::eval;
    let _: fn(&[f64], &[f64], &[f64], &mut [f64]) = m0::eval_slice;
    let _: fn(f64, f64, f64) -> f64 = m1::eval;

    assert!(eval(1.0, 0.01, -6e-4).is_finite() && eval(1.0, 0.0, 3e-4).is_finite());
    assert!(eval(1.0, 0.01_f64.next_up(), 0.0).is_nan() && eval(1.0, -1e-300, 0.0).is_nan());
    assert!(eval(f64::INFINITY, 0.0, 0.0).is_nan() && eval(1.0, 0.0, f64::NAN).is_nan());
    assert_eq!(eval(-1e300, 0.01, 0.0), -1e300);
    assert_eq!(eval(-7.0, 0.01, 1e-4), -eval(7.0, 0.01, 1e-4));
    assert!((eval(1e-200, 0.001, 0.0) * 0.999 / 1e-200 - 1.0).abs() < 1e-15);

    let (m, mut each, mut fixed) = ([0.5, f64::NAN, 100.0], [0.0; 3], [0.0; 3]);
    m0::eval_slice(&m, &[0.01; 3], &[1e-4; 3], &mut each);
    let orbit = m0::Fixed::new(0.01, 1e-4);
    orbit.eval_slice(&m, &mut fixed);
    assert!(each[1].is_nan() && fixed[1].is_nan());
    assert_eq!([each[2], fixed[2], orbit.eval(100.0)], [eval(100.0, 0.01, 1e-4); 3]);
    m0::eval_slice(&[], &[], &[], &mut []);

    let short = std::panic::catch_unwind(|| m0::eval_slice(&m, &[0.0; 2], &[0.0; 3], &mut [0.0; 3]));
    print!("{}", short.unwrap_err().downcast::<String>().unwrap());
}
"#;

#[test]
fn a_caller_gets_the_documented_behaviour() {
    let message =
        Folder::of_crate(&[gke(), Evaluator::series("equinoctial").total(3)], CALLER).run_rust();
    assert!(message.contains("equal lengths") && message.contains("`e`"), "{message}");
}

#[test]
fn the_code_computes_every_term_of_its_series() {
    // Parameters this large make the last term as visible as the first.
    let requests = [
        ("gke", "e=2,eps=1", Secular::Rescale),
        ("gke", "e=6,eps=3", Secular::Rescale),
        ("gke", "e=11,eps=2", Secular::Rescale),
        ("gke", "e=4,eps=3", Secular::Expand),
        ("equinoctial", "k=6,h=5", Secular::Rescale),
    ];
    let points: Vec<_> = (-8..8).map(|step| vec![f64::from(step) * 0.37, 0.4, 0.125]).collect();
    let cases = requests.map(|(equation, orders, secular)| {
        let request =
            with(Evaluator::series(equation), &format!("order {orders}")).secular(secular);
        (request.domain(if equation == "gke" { "M" } else { "L" }, -3.0..=3.0), points.clone())
    });
    for ((equation, orders, secular), found) in requests.into_iter().zip(evaluate(&cases)) {
        let mut request = Inversion::new(equation.parse().unwrap(), orders.parse().unwrap());
        request.secular = secular;
        let series = request.run(&Context::default()).unwrap();
        for (point, found) in points.iter().zip(found) {
            let expected = series.evaluate(point[0], &point[1..]).unwrap();
            assert!((found - expected).abs() < 1e-13, "{orders}: {found} for {expected}");
        }
    }
}

#[test]
fn the_emitted_text_is_pinned() {
    let options = "order e=2,eps=1; domain e=0..0.01,eps=-6e-4..3e-4";
    insta::assert_snapshot!("gke", with(Evaluator::series("gke"), options).to_source().unwrap());
    let options = "order e=3; domain e=0..0.1; float f32; no-std true";
    let small = with(Evaluator::series("kepler"), options);
    insta::assert_snapshot!("kepler_f32_no_std", small.to_source().unwrap());
}

#[test]
fn both_routes_and_every_run_give_the_same_code() {
    let code =
        |request: Evaluator| request.to_source().unwrap().split_once("///").unwrap().1.to_owned();
    assert_eq!(code(gke()), code(gke().method(keplergen::lie::Method::Lagrange)));
}

#[test]
fn bad_requests_name_the_cause() {
    let kepler = || Evaluator::series("kepler");
    let huge = || with(Evaluator::series("kepler"), "of 10^50*sin(E); domain e=0..0.1; float f32");
    let cases = [
        (kepler(), "--order, or --tolerance"),
        (kepler().order("x", 3), "unknown parameter `x`"),
        (kepler().order("e", 100_000), "limit"),
        (kepler().order("e", 3).domain("e", 0.2..=0.1), "reversed"),
        (kepler().order("e", 3).domain("e", 0.0..=f64::NAN), "not finite"),
        (kepler().order("e", 3).domain("ecc", 0.0..=0.1), "unknown input `ecc`"),
        (kepler().order("e", 3).degree(3), "does not take `degree`"),
        (kepler().order("e", 3).tolerance(1e-6), "not both"),
        (kepler().tolerance(0.0).domain("e", 0.0..=0.1), "above 0"),
        (kepler().tolerance(1e-6), "e in --domain"),
        (kepler().order("e", 3).std_feature("a\"b"), "feature's name"),
        (gke().secular(Secular::Expand), "M in --domain"),
        (huge().total(6), "overflows f32"),
        (huge().tolerance(1e-6), "overflows f32"),
        (Evaluator::series("hyperbolic").order("e", 3), "taylor"),
        (Evaluator::series("M = exp(a)*E").unknown("E").order("a", 3), "--secular expand"),
    ];
    for (request, hint) in cases {
        let message = request.to_source().unwrap_err().to_string();
        assert!(message.contains(hint), "{message}");
    }
}
