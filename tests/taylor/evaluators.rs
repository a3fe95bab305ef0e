//! Emitted polynomials and splines: compiled, run, and held to the bounds that they state.

use std::f64::consts::FRAC_PI_2;

use keplergen::limits::Limits;
use keplergen::{Context, Evaluator};

use crate::requests::{request, run, stated, verified};
use crate::support::passed_unoptimised;

#[test]
fn polynomials_keep_a_proven_bound_that_is_near_their_measured_error() {
    for words in [
        "taylor; kepler; at e=1/2,E=pi/2; degree 5; domain e=0.4..0.6,M=1..1.2",
        "taylor; hyperbolic; at e=2,M=0; degree 5; float f32; no-std true",
        "taylor; gke; at e=0.1,eps=2e-4,M=100; degree 4; domain eps=0..3e-4,M=99.9..100.1",
    ] {
        let generated = verified(words);
        let (bound, measured) = (stated(&generated, "proven:"), stated(&generated, "aside, is"));
        assert!(measured <= bound && bound < 2.0 * measured + 1e-8, "{words}: {bound}, {measured}");
        assert_eq!(generated.warnings(), [""; 0]);
    }
}

#[test]
fn a_divergent_polynomial_gets_a_warning_and_no_bound() {
    let words = "taylor; kepler; at e=0,E=0; degree 5; domain e=0..1,M=0..3";
    let generated = request(words).generate().unwrap();
    assert!(generated.source().contains("no bound is proven"));
    assert!(generated.warnings()[0].contains("may diverge"));
}

#[test]
fn the_elliptic_spline_holds_to_1e_12_on_every_corner_and_seam() {
    let generated = verified("spline; kepler; domain e=0..0.9; tolerance 1e-12");
    assert!(generated.source().len() < 4_000_000);
    assert!(stated(&generated, "at most") <= 1e-12);
    let mut code = generated.source().lines().filter(|line| !line.trim_start().starts_with("//"));
    let forbidden = ["sin(", "cos(", "exp(", "sqrt(", "while ", "loop "];
    assert_eq!(code.find(|line| forbidden.iter().any(|word| line.contains(word))), None);
}

#[test]
fn splines_hold_with_each_symmetry_and_float_type() {
    if passed_unoptimised() {
        return;
    }
    for (words, tolerance) in [
        ("hyperbolic; domain e=1.5..3,M=-20..1e4", 1e-7),
        ("kepler; domain e=0.2..0.8; float f32; no-std true", 2e-7),
        ("M = E + h*cos(E); domain h=-0.3..0.4", 1e-5),
        ("M = D + D^3/3; domain M=2..50", 1e-15),
        ("kepler; domain e=0.9999..0.9999,M=-1..1", 1e-13),
        ("kepler; domain e=0..0.5,M=1..1; degree 3", 1e-9),
    ] {
        let generated = verified(&format!("spline; {words}; tolerance {tolerance}"));
        assert!(stated(&generated, "at most") <= tolerance, "{words}");
    }
}

#[test]
fn splines_hold_where_the_root_is_a_polynomial_or_a_constant_has_no_slope() {
    let cases = [
        ("y = sqrt(x); domain y=0.04..2", "0.05", 0.0025),
        ("y = sqrt(x); domain y=1e-3..1000", "700.5", 490_700.25),
        ("y = -cbrt(x); domain y=-30..-0.01; degree 3", "-0.5", 0.125),
        ("y = sqrt(x + a); for x; domain y=0.5..2,a=0..1", "1.5, 0.25", 2.0),
        ("y = x + acos(-1)*sin(x)/4; domain y=0..3", "0.75 * std::f64::consts::PI", FRAC_PI_2),
        ("y = x + sqrt(0) + sin(x)/4; domain y=0..2", "0.25 + 1_f64.asin()", FRAC_PI_2),
        ("y = 2*x - sqrt(1 - b^2)*sin(x); for x; domain y=0..2,b=1..1", "1.5, 1.0", 0.75),
    ];
    let splines = cases.map(|case| request(&format!("spline; {}; tolerance 1e-8", case.0)));
    let splines = splines.map(|spline| spline.generate().unwrap());
    let calls = splines.iter().zip(cases).map(|(m, case)| (m, format!("[m::solve({})]", case.1)));
    for (found, (words, _, root)) in run(&Vec::from_iter(calls), "").iter().zip(cases) {
        assert!((found[0] - root).abs() <= 1e-8, "{words}: {found:?}");
    }
}

#[test]
fn a_table_far_past_the_limit_is_refused() {
    let words = "spline; kepler; domain e=0..0.9; tolerance 1e-8; float f32";
    let message = request(words).generate().unwrap_err().to_string();
    assert!(message.contains("--max-source-bytes") && message.contains("would fit"), "{message}");
}

#[test]
fn one_wrong_coefficient_in_one_patch_fails_the_check() {
    if passed_unoptimised() {
        return;
    }
    let generated = request("spline; kepler; domain e=0..0.5; tolerance 1e-6").generate().unwrap();
    let (head, table) = generated.source().split_once("static PATCHES").unwrap();
    let row = table.lines().nth(40).unwrap();
    let (kept, _) = row.rsplit_once(", ").unwrap();
    let source =
        format!("{head}static PATCHES{}", table.replacen(row, &format!("{kept}, 1e-5],"), 1));
    assert!(!generated.verify_source(&source, 0).unwrap().passed());
}

#[test]
fn what_a_refusal_suggests_does_fit() {
    let mut limits = Limits::default();
    limits.source_bytes = 400_000;
    let context = Context::default().with_limits(limits);
    for (equation, domain, tolerance, suggestions) in [
        ("kepler", "e=0..0.99", "1e-12", 2),
        ("kepler", "e=0..1", "1e-6", 1),
        ("kepler", "e=0..0.1", "1e-25", 1),
        ("hyperbolic", "e=1..2,M=0..1", "1e-8", 1),
    ] {
        let attempt = |domain: &str, tolerance: &str| {
            let words = format!("spline; {equation}; domain {domain}; tolerance {tolerance}");
            request(&words).context(&context).generate()
        };
        let message = attempt(domain, tolerance).unwrap_err().to_string();
        let fitting = message.split("; ").find_map(|part| part.strip_suffix(" would fit")).unwrap();
        assert_eq!(fitting.split(" or ").count(), suggestions, "{message}");
        for option in fitting.split(" or ") {
            let result = match option.strip_prefix("--tolerance ") {
                Some(looser) => attempt(domain, looser),
                None => attempt(option.strip_prefix("--domain ").unwrap(), tolerance),
            };
            assert!(result.is_ok(), "{message}: {result:?}");
        }
    }
}

#[test]
fn incomplete_requests_say_what_to_add() {
    for (words, remedy) in [
        ("taylor; kepler; degree 3", "--at and --degree"),
        ("taylor; gke; at e=0.1,eps=0,E=1; degree 50", "operation count"),
        ("taylor; kepler; at e=0,E=0; degree 5; domain M=0..1e300", "overflows"),
        ("taylor; kepler; at e=1,E=1e-9; degree 5; float f32", "past the range of f32"),
        ("spline; kepler; domain e=0..0.5", "--tolerance"),
        ("spline; kepler; tolerance 1e-9", "add e=LOW..HIGH"),
        ("spline; kepler; tolerance 1e-3; domain e=0..0.1; degree 0", "at least 1"),
        ("spline; hyperbolic; tolerance 1e-9; domain e=2..3", "add M=LOW..HIGH"),
        ("spline; gke; tolerance 1e-9; domain e=0..0.1", "one parameter"),
        ("spline; kepler; tolerance 1e-9; domain e=1.5..2", "not unique"),
    ] {
        let message = request(words).generate().unwrap_err().to_string();
        assert!(message.contains(remedy), "{words}: {message}");
    }
}

#[test]
fn patches_that_cannot_be_proven_are_refused() {
    let equation = "M = E + e*(10^30 - sin(2*E))*(E - 1/2)/(1 + e*cos(E))";
    let request = Evaluator::spline(equation).domain("e", 0.0..=0.01).domain("M", 0.0..=1.0);
    let message = request.tolerance(1e-4).generate().unwrap_err().to_string();
    assert!(message.contains("no patch meets the tolerance"), "{message}");
}
