//! Emitted code keeps its digits where terms cancel, underflow or overflow; or says that it cannot.

use keplergen::Evaluator;

use crate::requests::{evaluate, verified};
use crate::support::{passed_unoptimised, with};

fn expression(text: &str, options: &str) -> Evaluator {
    with(Evaluator::expression(text), options)
}

/// Each request must give the value at the point, to this relative error, with no warning.
fn assert_values(cases: &[(Evaluator, &[f64], f64)], error: f64) {
    let requests: Vec<_> =
        cases.iter().map(|(request, at, _)| (request.clone(), vec![at.to_vec()])).collect();
    for ((request, _, truth), found) in cases.iter().zip(evaluate(&requests)) {
        assert!((found[0] / truth - 1.0).abs() < error, "{request:?}: {found:?} for {truth}");
        assert_eq!(request.generate().unwrap().warnings(), [""; 0], "{request:?}");
    }
}

#[test]
fn nothing_cancels_that_does_not_as_typed() {
    let (cube, days) = ("(t - 2451545)^3", "domain t=2451545..2451645");
    let dated = |text, options: &str| expression(text, &format!("{days}; {options}"));
    let tiny = 2_f64.powi(-10);
    let cases: [(_, &[f64], _); 19] = [
        (dated(cube, ""), &[2_451_547.5], 15.625),
        (dated(cube, "order t=3"), &[2_451_547.5], 15.625),
        (dated(cube, "tolerance 1e-8"), &[2_451_547.5], 15.625),
        (dated(cube, "differentiate t"), &[2_451_547.5], 18.75),
        (dated("(t - 2451545)*(t - 2451546)", ""), &[2_451_546.0 + tiny], tiny * (1.0 + tiny)),
        (dated("t^2 - 4903090*t + 6010072887025", ""), &[2_451_545.0 + tiny], tiny * tiny),
        (dated("(t - 2451545)^2*sin(t)", ""), &[2_451_547.5], 6.25 * 2_451_547.5_f64.sin()),
        (
            expression("(t - 2451545)^3*exp(e)", &format!("order e=8; {days},e=0..0.01")),
            &[2_451_547.5, 0.01],
            15.625 * 0.01_f64.exp(),
        ),
        (expression(cube, "domain t=0..1e7"), &[2_451_547.5], 15.625),
        (expression("(x - 1)^10", ""), &[1.0 + tiny], tiny.powi(10)),
        (expression("(x - 1)^10/x", "domain x=0.5..2"), &[1.25], 0.25_f64.powi(10) / 1.25),
        // The double nearest to a tenth is above it by 2^-55/5.
        (expression("(x - 0.1)^2", "domain x=0..1"), &[0.1], 2_f64.powi(-110) / 25.0),
        (expression("(x - y)^3", "domain x=1e6..2e6,y=1e6..2e6"), &[1.5e6, 1_499_999.5], 0.125),
        (
            expression("(x - y)^3", "differentiate x; domain x=1e6..1000001,y=1e6..1000001"),
            &[1_000_000.75, 1_000_000.25],
            0.75,
        ),
        (expression("x - 1e6 + y", "domain x=0..2e6,y=0..1"), &[1e6, 1e-9], 1e-9),
        (expression("sin(a)^10", "domain a=0..0.01"), &[0.005], 0.005_f64.sin().powi(10)),
        (expression("1e-20*sin(a)", "domain a=0..1"), &[0.5], 1e-20 * 0.5_f64.sin()),
        // Here the series is the better.
        (expression("(x + 1)*(x - 1) - x^2", "domain x=-1e9..1e9"), &[7e8], -1.0),
        (expression("(x^2 - 1)/(x - 1)", ""), &[1.0], 2.0),
    ];
    assert_values(&cases, 1e-14);
}

#[test]
fn what_would_leave_the_float_type_is_scaled() {
    let single = |text, domain| expression(text, &format!("float f32; domain {domain}"));
    let taylor = "at x=0; degree 7; float f32; domain y=0..1e19";
    let series = "order e=8; float f32; domain e=0..1e19";
    let cases: [(_, &[f64], _); 8] = [
        (single("6.626e-34*x^3/9e16", "x=1e9..1e12"), &[1e12], 6.626e2 / 9e16),
        (single("x^5/1e40", "x=1e7..1e8"), &[9e7], 0.59049),
        (single("1e30*x^5", "x=1e-10..1e-9"), &[2e-10], 3.2e-19),
        (single("1e50/x^3", "x=1e14..1e15"), &[1e15], 1e5),
        (single("1e-50*(x - 2^40)^3", "x=0..2e12"), &[0.0], -1e-50 * 2_f64.powi(120)),
        (expression("x^5/1e400", "domain x=1e79..1e80"), &[9e79], 0.59049),
        // The roots are 1/16 and 1.
        (with(Evaluator::taylor("y = 1e20*(x + x^3)"), taylor), &[1e20 * 257.0 / 4096.0], 0.0625),
        (
            with(Evaluator::series("M = E - 1e-20*e*sin(E)"), series),
            &[1.0 - 0.1 * 1_f64.sin(), 1e19],
            1.0,
        ),
    ];
    assert_values(&cases, 1e-6);
}

#[test]
fn each_way_keeps_its_proven_bound() {
    if passed_unoptimised() {
        return;
    }
    let mixed = "domain x=0..2,a=-0.5..0.5,b=3..3.5";
    verified(&expression("(x - 1)^4*(sin(2*a - b) + cos(4*a))^2", mixed).also("x*cos(2*a)"));
    verified(&expression("x*sin(a)^2*cos(b)", "float f32"));
    verified(&expression(
        "(t - 2451545)^3*exp(e)",
        "tolerance 1e-6; domain t=2451545..2451645,e=0..0.01",
    ));
    // The true values here need more bits than a reference has.
    verified(&expression("(t - 2451545)^12", "differentiate t; domain t=2451545..2451546"));
    verified(&expression("sin(a)^2 + cos(a)^2 - 1", ""));
}

#[test]
fn lost_digits_are_refused_or_warned_of() {
    let single = |text, domain| expression(text, &format!("float f32; domain {domain}"));
    let spline = with(Evaluator::spline("y = 1e50*x"), "tolerance 1e-5; float f32; domain y=0..1");
    for (request, cause) in [
        (single("1e-50*x", "x=1..2"), "underflow f32"),
        (single("x^5", "x=1e9..1e10"), "overflow f32"),
        (expression("1e-400*x", "domain x=1..2"), "underflow f64"),
        (spline, "underflow f32"),
    ] {
        let message = request.to_source().unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    for (request, warning) in [
        (single("1e-43*x", "x=1..2"), "under half the digits"),
        (expression("1 - cos(a)", "domain a=0..1e-5"), "under half the digits"),
        (expression("x + 1e-50*x^3", "float f32"), "a coefficient underflows f32"),
    ] {
        let warnings = request.generate().unwrap().warnings().concat();
        assert!(warnings.contains(warning), "{request:?}: {warnings}");
    }
}

#[test]
fn a_proven_bound_does_not_verify_code_without_a_digit() {
    if passed_unoptimised() {
        return;
    }
    let generated = expression("1e-15*x^3", "tolerance 1e-6; domain x=0..1").generate().unwrap();
    assert!(generated.warnings().concat().contains("no digit is sure"));
    let report = generated.verify_source(generated.source(), 50).unwrap();
    assert!(!report.passed() && report.to_string().contains("no digit is right"), "{report}");
}
