//! The inverse and reciprocal functions, in each part that serves them.

use std::f64::consts::{FRAC_PI_2, PI};

use keplergen::series::Ring;
use keplergen::solve::{Reference, Solver};
use keplergen::taylor::{Derivative, Expansion};
use keplergen::{Context, Equation, Evaluator};

use crate::expr;

/// `y = f(x)`, the same solved for x in other functions, and a y at which both hold.
const PAIRS: [(&str, &str, &str); 9] = [
    ("asin(x)", "sin(y)", "-1/2"),
    ("arccos(x)", "cos(y)", "2"),
    ("arsinh(x)", "sinh(y)", "-3"),
    ("ArcCosh[x]", "cosh(y)", "3/4"),
    ("np.arctanh(x)", "tanh(y)", "1/3"),
    ("cbrt(x)", "y^3", "-3/2"),
    ("arcsec(x)", "1/cos(y)", "1"),
    ("acsch(x)", "1/sinh(y)", "2"),
    ("acot(x)", "cos(y)/sin(y)", "1/2"),
];

fn inverted(function: &str) -> Equation {
    format!("y = {function}").parse().unwrap()
}

#[test]
fn values_are_mpmath_s() {
    let cases = [
        ("asin(0.3)", "0.30469265401539750797200296122753"),
        ("acos(-0.3)", "1.8754889808102941272033246528673"),
        ("asinh(-2.5)", "-1.6472311463710957106248586104436"),
        ("acosh(1.5)", "0.96242365011920689499551782684874"),
        ("atanh(0.9)", "1.4722194895832202300045137159439"),
        ("arcsec(-3)", "1.9106332362490185563277142050315"),
        ("arcoth(3)", "0.34657359027997265470861606072909"),
        ("2*asin(1)", "3.1415926535897932384626433832795"),
        ("acos(-1)", "3.1415926535897932384626433832795"),
        (r"\sqrt[3]{-27}", "-3.0000000000000000000000000000000"),
        ("acosh(1) + acos(1) + cbrt(0)", "0"),
    ];
    for (text, value) in cases {
        assert_eq!(expr(text).to_real(200).to_decimal(32), value, "{text}");
    }
    for text in ["asin(1 + 10^-40)", "acos(-2)", "acosh(1 - 10^-40)", "acosh(-3)", "atanh(1)"] {
        assert!(expr(text).to_real(200).is_nan(), "{text}");
    }
}

#[test]
fn roots_are_the_direct_functions() {
    for (function, direct, y) in PAIRS {
        let (equation, given) = (inverted(function), expr(y).to_real(400));
        let exact = expr(&direct.replace('y', &format!("({y})"))).to_real(400);
        let root = Reference::new(&equation).root_to(&given, &[], 300).unwrap();
        assert!((root / &exact - 1.0).abs().to_f64() < 1e-89, "{function}");
        let root = Solver::new(&equation).solve(given.to_f64(), &[]).unwrap().root;
        assert!((root / exact.to_f64() - 1.0).abs() < 3e-16, "{function}");
    }
}

#[test]
fn roots_are_found_at_the_edges() {
    let cases = [
        ("asin(2x)", FRAC_PI_2, 0.5),
        ("asin(x/3)", 1e-9 - FRAC_PI_2, -3.0),
        ("acos(x/3)", 0.0, 3.0),
        ("acos(1 - x)", 1e-10, 5e-21),
        ("acosh(1 + x)", 1e-12, 5e-25),
        ("acosh(x/3)", 1e-9, 3.0),
        ("sqrt(1 - 2x)", 0.0, 0.5),
        ("sqrt(x - 1/3)", 1e-9, 1.0 / 3.0),
        ("asin(10x)", FRAC_PI_2, 0.1),
        ("acos(3x)", 0.0, 1.0 / 3.0),
        ("asin(x)", FRAC_PI_2 - 3e-8, 3e-8f64.cos()),
        ("asin(x)", 1e-300, 1e-300),
        ("acos(x)", 0.0, 1.0),
        ("acos(x)", PI, -1.0),
        ("acos(x)", 1e-7, 1e-7f64.cos()),
        ("acosh(x)", 0.0, 1.0),
        ("acosh(x)", 700.0, 700f64.cosh()),
        ("asinh(x)", -700.0, -700f64.sinh()),
        ("atanh(x)", -17.0, -17f64.tanh()),
        ("cbrt(x)", 0.0, 0.0),
        ("cbrt(x)", -1e-100, -1e-300),
        ("x + cbrt(x)", -10.0, -8.0),
    ];
    for (function, y, x) in cases {
        let found = Solver::new(&inverted(function)).solve(y, &[]);
        let root = found.unwrap_or_else(|error| panic!("{function} = {y}: {error}")).root;
        assert!((root - x).abs() <= 3e-16 * x.abs(), "{function} = {y}: {root}");
    }
    for end in [1.0, -1.0] {
        let solution = Solver::new(&inverted("asin(x)")).solve(end * FRAC_PI_2, &[]).unwrap();
        assert!(solution.root == end && solution.residual.abs() < 1e-16, "{solution:?}");
    }
    let root = Reference::new(&inverted("acos(x/3)")).root(1e-12, &[]).unwrap();
    assert!((root - expr("3*cos(10^-12)").to_real(200)).abs().to_f64() < 1e-31);
    for (function, y) in [
        ("asin(x)", 1.6),
        ("acos(x/3)", -1e-12),
        ("acos(1 - x)", -1e-12),
        ("acos(3x)", -1e-12),
        ("acos(x)", -1e-9),
        ("acosh(x)", -0.1),
    ] {
        assert!(Solver::new(&inverted(function)).solve(y, &[]).is_err(), "{function} = {y}");
    }
}

#[test]
fn derivatives_and_taylor_coefficients_are_the_direct_functions() {
    let context = Context::default();
    for (function, direct, y) in PAIRS {
        let (equation, at) = (inverted(function), format!("y={y}").parse().unwrap());
        let expansion = Expansion::new(&equation, &at, 4, &context).unwrap();
        let value = |text: String| expr(&text.replace('y', &format!("({y})"))).to_real(99).to_f64();
        let (x, mut rate, mut factorial) = (value(direct.into()), expr(direct), 1.0);
        for order in 1..=4 {
            (rate, factorial) = (rate.derivative("y"), factorial * f64::from(order));
            let expected = value(rate.to_string());
            let by = format!("y={order}").parse().unwrap();
            let closed = Derivative::new(&equation, &by, &context).unwrap().evaluate(x, &[]);
            let coefficient = expansion.coefficient(&[order]).unwrap().to_f64();
            for found in [closed, coefficient * factorial] {
                assert!((found - expected).abs() < 1e-11 * (1.0 + expected.abs()), "{function}");
            }
        }
    }
}

#[test]
fn special_values_are_exact() {
    let taylor = |function, at: &str| {
        Expansion::new(&inverted(function), &at.parse().unwrap(), 3, &Context::default())
    };
    assert_eq!(taylor("asin(x)", "x=0").unwrap().to_string(), "x = y - y^3/6");
    assert!(taylor("acos(x)", "x=-1/2").unwrap().to_string().ends_with("y - 2*pi/3"));
    assert!(taylor("cbrt(x)", "x=-8").unwrap().to_string().starts_with("x = -8 + 12*dy - 6*dy^2"));
    assert!(taylor("asin(x)", "x=1").unwrap_err().to_string().contains("undefined"));
}

#[test]
fn series_undo_the_direct_functions() {
    let ring = Ring::builder().small("e", 9).angle("M").build().unwrap();
    let pairs = [
        ("sin(asin(u))", "u"),
        ("cos(acos(u))", "u"),
        ("sin(M + acos(u))", "u*sin(M) + sqrt(1 - u^2)*cos(M)"),
        ("sinh(asinh(u))", "u"),
        ("2*atanh(u)", "log((1 + u)/(1 - u))"),
        ("cbrt(u - 8)^3", "u - 8"),
        ("sec(u)^2", "1 + tan(u)^2"),
    ];
    for (left, right) in pairs {
        let series = |text: &str| ring.parse(&text.replace('u', "(e*sin(M) + e^2)")).unwrap();
        assert_eq!(series(left), series(right), "{left}");
    }
    for text in ["acos(e)", "acosh(1 + e)", "asin(1/2 + e)", "cbrt(e)", "csc(e)"] {
        assert!(ring.parse(text).is_err(), "{text}");
    }
}

#[test]
fn evaluators_keep_their_proven_bounds() {
    let all = "M = E - asin(e*sin(E)) + e*(atanh(e*cos(E)) + asinh(e) + cbrt(e - 1))";
    let requests = [
        Evaluator::series(all).domain("e", 0.0..=0.02).tolerance(1e-7),
        Evaluator::spline("y = acosh(x + 3) - acos(x/2) + cbrt(x - 9) + asinh(x)")
            .domain("y", -3.0..=-1.0)
            .tolerance(1e-10),
    ];
    for request in requests {
        let generated = request.generate().unwrap();
        assert!(generated.source().to_lowercase().contains("proven"));
        let report = generated.verify_source(generated.source(), 200).unwrap();
        assert!(report.passed(), "{report}");
    }
}
