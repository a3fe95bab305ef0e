//! Roots that doubles cannot show: where terms cancel or underflow, and beside poles and edges.

use std::f64::consts::FRAC_PI_2;

use keplergen::number::Real;
use keplergen::solve::{Reference, SolveError, Solver};
use keplergen::{Expr, Float};

use crate::branches::{assert_close, listed, within};
use crate::equation;

/// Functions that are x^power/divisor near zero, by their Taylor series.
const FLAT: [(&str, i32, f64); 9] = [
    ("tan(x) - x", 3, 3.0),
    ("sinh(x) - sin(x)", 3, 3.0),
    ("sin(x) - x + x^3/6", 5, 120.0),
    ("log(1 + x)", 1, 1.0),
    ("x^9", 9, 1.0),
    ("1 - cos(x)", 2, 2.0),
    ("exp(x) - 1 - x", 2, 2.0),
    ("(1 + x)^2 - 1 - 2*x", 2, 1.0),
    ("cos(x) - 1 + x^2/2", 4, 24.0),
];

fn real(text: &str) -> Real {
    Expr::parse_constant(text).unwrap().to_real(300)
}

#[test]
fn a_root_at_a_flat_point_is_that_of_the_leading_term() {
    for (function, power, divisor) in FLAT {
        let text = format!("y = {function}");
        for given in [1e-200, 1e-310, 5e-324] {
            let expected = ((Real::from_f64(given, 99) * divisor).ln() / f64::from(power)).exp();
            let (expected, place) = (expected.to_f64(), format!("{text} at {given:e}"));
            let outcome = within(&text, 0.0..=1.5).solve(given, &[]);
            assert_close(outcome.unwrap_or_else(|e| panic!("{place}: {e}")).root, expected);
            let reference = Reference::new(&equation(&text)).within(0.0..=1.5).unwrap();
            assert_close(reference.root(given, &[]).unwrap().to_f64(), expected);

            let mut roots = match Solver::new(&equation(&text)).solve(given, &[]) {
                Ok(solution) => vec![solution.root],
                several => listed(several),
            };
            roots.retain(|root| root.abs() < 1.0);
            assert_eq!(roots.len(), if power % 2 == 0 { 2 } else { 1 }, "{place}: {roots:?}");
            roots.iter().for_each(|root| assert_close(root.abs(), expected));
            if power % 2 == 0 {
                let outcome = within(&text, -0.5..=1.0).solve(-given, &[]);
                assert!(matches!(outcome, Err(SolveError::NoRootWithin { .. })), "{place}");
            }
        }
    }
}

#[test]
fn a_flat_point_may_be_anywhere() {
    let solve = |text, given| Solver::new(&equation(text)).solve(given, &[]);
    let cube = "y = x^3 - 3*x^2 + 3*x - 1";
    assert_eq!(solve(cube, 0.0).unwrap().root, 1.0);
    assert_close(Reference::new(&equation(cube)).root(0.0, &[]).unwrap().to_f64(), 1.0);
    let fourth = "y = x^4 - 4*x^3 + 6*x^2 - 4*x + 1";
    assert_eq!(listed(solve(fourth, 1e-40)), [1.0 - 1e-10, 1.0 + 1e-10]);
    assert_eq!(solve(fourth, -1e-300), Err(SolveError::NoRoot));
    assert_eq!(solve("y = x^2 - 2*x/3 + 1/9", -1e-250), Err(SolveError::NoRoot));
    assert_close(solve("y = x^2 - 2*x/3 + 1/9", 0.0).unwrap().root, 1.0 / 3.0);
    assert_close(solve("y = sqrt(x^2 + 1) - x", 1e-30).unwrap().root, 5e29);
    assert_eq!(solve("y = x^99999", 0.0).unwrap().root, 0.0);
    // At zero this is 0/0.
    let quotient = within("y = (x - sin(x))/x^2", 0.0..=1.0);
    assert_close(quotient.solve(1e-310, &[]).unwrap().root, 6.0 * 1e-310);
    // Here the third derivative overflows.
    assert_close(within("y = sqrt(x)", -1.0..=1.0).solve(1e-70, &[]).unwrap().root, 1e-140);
    assert!(solve("y = (x - 1)^99999", 0.0).ok().is_none_or(|solution| solution.root == 1.0));
    // The first two only fade into rounding, and the third is an identity.
    assert_eq!(solve("y = tanh(10000*x)", 1.0), Err(SolveError::NoRoot));
    assert_eq!(solve("y = tanh(x)", 1.0), Err(SolveError::NoRoot));
    assert!(listed(solve("y = sin(x)^2 + cos(x)^2", 1.0)).is_empty());
}

#[test]
fn a_subnormal_root_is_one_root() {
    let (solver, reference) =
        (Solver::new(&equation("difference")), Reference::new(&equation("difference")));
    for c0 in [-0.9, -0.5, 0.0, 0.3, 0.7, 0.875, 0.999] {
        for (given, s0) in [(5e-324, 0.04), (-5e-324, 0.01), (1e-322, -0.03), (1e-310, 0.0)] {
            let expected = given / (1.0 - c0);
            assert_close(solver.solve(given, &[c0, s0]).unwrap().root, expected);
            assert_close(reference.root(given, &[c0, s0]).unwrap().to_f64(), expected);
        }
    }
}

#[test]
fn a_root_may_be_nearer_to_a_pole_or_an_edge_than_any_double() {
    let cases = [
        ("atanh(x)", 30.0, "tanh(30)"),
        ("atanh(x)", -300.0, "-1"),
        ("log(x - 1/3)", -60.0, "1/3 + exp(-60)"),
        ("1/(x - 1)", 1e20, "1 + 1e-20"),
        ("1/(x - 1/3)", -1e300, "1/3"),
        ("tan(x)", 1e22, "atan(1e22)"),
        ("(x - 0.1)^(1/9)", 0.0, "0.1"),
        ("cbrt(cbrt(x - 0.1))", 0.0, "0.1"),
    ];
    for (function, given, root) in cases {
        let (equation, root) = (equation(&format!("y = {function}")), real(root));
        let solver = Solver::new(&equation);
        let found = solver.clone().within(-1.0..=2.0).unwrap().solve(given, &[]);
        assert!(solver.solve(given, &[]).is_ok() || function == "tan(x)", "{function}");
        let found = found.unwrap_or_else(|error| panic!("{function}: {error}")).root;
        assert!((&root - found).abs().to_f64() <= Float::F64.ulp(found), "{function}: {found}");
        let fine = Reference::new(&equation).within(-1.0..=2.0).unwrap().root(given, &[]).unwrap();
        assert!((fine - root).abs().to_f64() < 1e-31, "{function}");
    }
    // Each of these stops short of the given value.
    for (text, given) in [
        ("y = (x - 0.1)^(1/9)", -1e-30),
        ("y = x - 1/3 + sqrt(x - 1/3)", -1e-20),
        ("y = atan(1/sqrt(x - 1/3))", FRAC_PI_2 + 1e-15),
    ] {
        assert_eq!(Solver::new(&equation(text)).solve(given, &[]), Err(SolveError::NoRoot));
    }
    assert!(within("y = (x - 1/3)*log(x - 1/3)", 0.0..=1.0).solve(1e-70, &[]).is_err());
}

#[test]
fn a_constant_may_be_nearer_to_an_edge_than_any_precision() {
    let solver = Solver::new(&equation("y = x + asin(1 - 1e-3000)"));
    assert_close(solver.solve(3.0, &[]).unwrap().root, 3.0 - FRAC_PI_2);
}
