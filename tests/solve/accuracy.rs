//! The reference root against published digits and its own residual, and the default method
//! against the reference.

use std::f64::consts::{PI, TAU};

use keplergen::number::Real;
use keplergen::solve::{Options, Reference, SolveError, Solver, Starter, gke};
use keplergen::{Expr, Float};

use crate::{Random, equation};

/// The number of random points of each kind; `KEPLERGEN_POINTS` raises it for a long run.
fn points() -> usize {
    std::env::var("KEPLERGEN_POINTS").map_or(1000, |count| count.parse().unwrap())
}

fn ulps(found: f64, exact: &Real) -> f64 {
    ((exact - found) / Float::F64.ulp(exact.to_f64())).to_f64().abs()
}

fn hard_angle(random: &mut Random) -> f64 {
    let size = match random.pick(8) {
        0 => random.decades(-323.0, 0.0),
        1 => random.decades(-25.0, 0.0),
        2 => random.decades(0.0, 308.0),
        3 => random.decades(0.0, 20.0),
        4 => PI * random.decades(0.0, 8.0).floor(),
        5 => PI * random.pick(5) as f64 + random.decades(-16.0, 0.0) * random.between(-1.0, 1.0),
        6 => [0.0, 5e-324, f64::MIN_POSITIVE, f64::MAX, TAU, PI][random.pick(6)],
        _ => random.between(0.0, TAU),
    };
    if random.pick(2) == 0 { size } else { -size }
}

fn hard_parameters(name: &str, random: &mut Random) -> Vec<f64> {
    let e = match random.pick(5) {
        0 | 1 => 1.0 - random.decades(-16.0, 0.0),
        2 => [0.0, 1e-300, 1.0 - f64::EPSILON / 2.0][random.pick(3)],
        _ => random.unit(),
    };
    match (name, random.pick(6)) {
        ("kepler", 0) => vec![1.0],
        ("kepler", _) => vec![e],
        ("hyperbolic", 0) => vec![random.decades(0.1, 308.0)],
        ("hyperbolic", 1) => vec![[f64::MAX, 1.0 + f64::EPSILON][random.pick(2)]],
        ("hyperbolic", _) => vec![1.0 + random.decades(-15.6, 1.0)],
        (_, 0) => vec![e, random.decades(-300.0, 308.0)],
        (_, 1) => vec![e, -random.decades(0.0, 308.0)],
        // Just inside each limit of uniqueness.
        (_, 2) => vec![
            e,
            -0.25 * (1.0 - e).powi(3) * (1.0 + e).powi(2) * (1.0 - random.decades(-15.0, 0.0)),
        ],
        (_, 3) => vec![
            e,
            -0.25 * (1.0 - e).powi(2) * (1.0 + e).powi(3) * (1.0 + random.decades(-15.0, 0.0)),
        ],
        _ => vec![e, random.between(0.0, 3e-4)],
    }
}

/// The equations written out afresh, sharing nothing with the solver.
fn right_side(name: &str, x: &Real, parameters: &[f64]) -> Real {
    let e = Real::from_f64(parameters[0], x.precision());
    if name == "hyperbolic" {
        return e * x.sinh_cosh().0 - x;
    }
    let (sin, cos) = x.sin_cos();
    let bulge = (&e * &e + 2.0) * x * 2.0 - &e * &sin * 8.0 + &e * &e * &sin * cos * 2.0;
    let kepler = x - &e * sin;
    match parameters.get(1) {
        Some(&eps) => kepler + bulge * eps / (-(&e * &e) + 1.0).powi(3),
        None => kepler,
    }
}

#[test]
fn hard_roots_match_their_thirty_digits() {
    for line in include_str!("../data/hard_roots.csv").lines().skip(1) {
        let cells: Vec<_> = line.split(',').collect();
        let equation = equation(cells[0]);
        let numbers: Vec<f64> = cells[1..4].iter().map(|cell| cell.parse().unwrap()).collect();
        let (given, parameters) = (numbers[0], &numbers[1..=equation.parameters().len()]);
        let published = Expr::parse_constant(cells[4]).unwrap().to_real(160);

        let root = Reference::new(&equation).root(given, parameters).unwrap();
        assert!(((root - &published) / &published).to_f64().abs() < 1e-28, "{line}");
        let solution = Solver::new(&equation).solve(given, parameters).unwrap();
        assert_eq!(solution.root, published.to_f64(), "{line}");
    }
}

#[test]
fn the_residual_changes_sign_within_a_hundred_bits_of_the_reference() {
    let mut random = Random(1);
    for name in ["kepler", "hyperbolic", "gke"] {
        let reference = Reference::new(&equation(name));
        for _ in 0..points() / 8 {
            let (given, parameters) = (hard_angle(&mut random), hard_parameters(name, &mut random));
            let root = match reference.root(given, &parameters) {
                Err(SolveError::NoRoot)
                    if (given / gke::slope(parameters[0], parameters[1])).is_infinite() =>
                {
                    continue;
                }
                outcome => outcome
                    .unwrap_or_else(|error| panic!("{name} {given:e} {parameters:?}: {error}")),
            };
            assert_eq!(root.is_zero(), given == 0.0);
            let root = root.with_precision(1400);
            let margin =
                if root.abs().to_f64() < 1.0 { root.abs() } else { Real::from_f64(1.0, 64) }
                    * 2f64.powi(-100);
            let [below, above] = [&root - &margin, &root + &margin]
                .map(|x| right_side(name, &x, &parameters) - given);
            assert!(
                given == 0.0 || below.is_negative() != above.is_negative(),
                "{name} {given:e} {parameters:?}"
            );
        }
    }
}

#[test]
fn the_default_method_is_within_two_ulp_everywhere() {
    let mut random = Random(2);
    for name in ["kepler", "hyperbolic", "gke"] {
        let (solver, reference) = (Solver::new(&equation(name)), Reference::new(&equation(name)));
        let (mut worst, mut most_steps) = (0.0, 0);
        for _ in 0..points() {
            let (given, parameters) = (hard_angle(&mut random), hard_parameters(name, &mut random));
            let place = format!("{name} at {given:e}, {parameters:?}");
            let solution = match solver.solve(given, &parameters) {
                Err(SolveError::NoRoot)
                    if (given / gke::slope(parameters[0], parameters[1])).is_infinite() =>
                {
                    continue;
                }
                outcome => outcome.unwrap_or_else(|error| panic!("{place}: {error}")),
            };
            let exact = reference
                .root(given, &parameters)
                .unwrap_or_else(|error| panic!("{place}: {error}"));
            let error = ulps(solution.root, &exact);
            assert!(error <= 2.0, "{place}: {error} ulp");
            (worst, most_steps) = (error.max(worst), solution.steps.max(most_steps));
        }
        println!("{name}: worst {worst:.3} ulp, most steps {most_steps}");
    }
}

#[test]
fn no_start_leads_the_default_method_astray() {
    let mut random = Random(3);
    for name in ["kepler", "hyperbolic"] {
        let reference = Reference::new(&equation(name));
        for _ in 0..points() / 4 {
            let (given, parameters) = (hard_angle(&mut random), hard_parameters(name, &mut random));
            let start = hard_angle(&mut random);
            let solver = Solver::with_options(
                &equation(name),
                Options::default().starter(Starter::Value(start)),
            );
            let root = solver.unwrap().solve(given, &parameters).unwrap().root;
            let error = ulps(root, &reference.root(given, &parameters).unwrap());
            assert!(
                error <= 2.0,
                "{name} at {given:e}, {parameters:?} from {start:e}: {error} ulp"
            );
        }
    }
}

#[test]
fn zero_keeps_its_sign() {
    for (name, e) in [("kepler", 0.3), ("kepler", 1.0), ("hyperbolic", 2.0)] {
        for zero in [0.0, -0.0f64] {
            let root = Solver::new(&equation(name)).solve(zero, &[e]).unwrap().root;
            assert_eq!(root.to_bits(), zero.to_bits());
        }
    }
}

/// With a root of 1 as a factor, the presets are not recognised and take any equation's route.
#[test]
fn typed_equations_agree_with_the_presets() {
    let mut random = Random(4);
    for (name, text) in
        [("kepler", "M = -sin(E)*e*sqrt(1) + E"), ("hyperbolic", "M = -E + sinh(E)*e*sqrt(1)")]
    {
        let typed = equation(text);
        assert_eq!(typed.preset(), None);
        let (solver, reference) = (Solver::new(&typed), Reference::new(&typed));
        let preset = Reference::new(&equation(name));
        for _ in 0..points() / 10 {
            let (given, parameters) = (hard_angle(&mut random), hard_parameters(name, &mut random));
            if given.abs().max(parameters[0]) > 1e305 {
                continue;
            }
            let place = format!("{text} at {given:e}, {parameters:?}");
            let exact = preset.root(given, &parameters).unwrap();
            let root = reference
                .root(given, &parameters)
                .unwrap_or_else(|error| panic!("{place}: {error}"));
            assert!((root - &exact).abs() <= exact.abs() * 2f64.powi(-100), "{place}");
            let error = ulps(solver.solve(given, &parameters).unwrap().root, &exact);
            assert!(error <= 2.0, "{place}: {error} ulp");
        }
    }
}

#[test]
fn typed_equations_with_known_roots() {
    let cases = [
        ("y = x^3", -8.0, -2.0),
        ("y = log(x)", -700.0, (-700f64).exp()),
        ("y = exp(x)", 1e300, 1e300f64.ln()),
        ("y = sqrt(x - 20)", 0.25, 20.0625),
        ("y = atan(x)", 1.0, 1f64.tan()),
        ("y = 1/x", -4.0, -0.25),
        ("y = 1/(x - 1)", 0.5, 3.0),
        ("y = 3 - x - sin(x)/2 + cos(x)/4", 3.25, 0.0),
    ];
    for (text, given, expected) in cases {
        let root = Solver::new(&equation(text)).solve(given, &[]);
        let root = root.unwrap_or_else(|error| panic!("{text}: {error}")).root;
        assert!((root - expected).abs() <= Float::F64.ulp(expected), "{text}: {root}");
    }
    assert_eq!(Solver::new(&equation("y = atan(x)")).solve(2.0, &[]), Err(SolveError::NoRoot));
    let equinoctial = Reference::new(&equation("equinoctial"));
    assert!(equinoctial.root(0.25, &[0.5, 0.25]).unwrap().is_zero());
}

#[test]
fn degenerate_equations_give_no_number() {
    let solve = |text, given| Solver::new(&equation(text)).solve(given, &[]);
    assert_eq!(solve("M = E/0", 1.0), Err(SolveError::Undefined));
    assert!(matches!(solve("M = E - E", 0.0), Err(SolveError::NotUnique(_))));
    assert!(matches!(
        solve("M = E + sin(99999999999999999999*E)", 1.0),
        Err(SolveError::Unconfirmed(_))
    ));
}

#[test]
fn an_equation_past_the_limits_is_refused() {
    let symbols: String = (0..10_001).map(|n| format!("+a{n}")).collect();
    for (text, limit) in [
        (format!("M = E{}", "+1".repeat(200_000)), "number of parts"),
        (format!("M{} = sin(E)", "+1".repeat(200_000)), "number of parts"),
        (format!("M = sin(E){symbols}"), "number of inputs"),
    ] {
        let error = Solver::with_options(&equation(&text), Options::default()).unwrap_err();
        assert!(matches!(error, SolveError::Limit(_)) && error.to_string().contains(limit));
    }
}

#[test]
fn the_residual_survives_an_overflow_on_the_way() {
    let solution =
        Solver::new(&equation("hyperbolic")).solve(f64::MAX, &[1.0 + f64::EPSILON]).unwrap();
    assert!(solution.residual.abs() < 1e-13 * f64::MAX);
    // The root underflows to zero, and κ overflows.
    let solution = Solver::new(&equation("gke")).solve(1.0, &[1.0 - f64::EPSILON, 1e308]).unwrap();
    assert!(solution.root < 1e-320 && solution.residual.abs() <= 1.0);
}

#[test]
fn real_inputs_give_any_precision() {
    let real = |text: &str| Expr::parse_constant(text).unwrap().to_real(1200);
    for text in ["kepler", "M = -sin(E)*e*sqrt(1) + E"] {
        let reference = Reference::new(&equation(text));
        let root = reference.root_to(&real("(pi - 1)/2"), &[real("1/2")], 1000).unwrap();
        assert!((root - real("pi/2")).exponent().is_none_or(|exponent| exponent < -999));
        // This M is below every f64, so the start is useless.
        let root = reference.root_to(&real("1e-600/6"), &[real("1")], 200).unwrap();
        assert!((root / real("1e-200") - 1.0).to_f64().abs() < 1e-60);
    }
}

#[test]
fn a_huge_root_of_a_typed_equation_has_its_fraction() {
    // With x = 2s this is Kepler's equation for 2t and 2n, which takes another route.
    let typed = Reference::new(&"t = s - n*sin(2*s)".parse().unwrap());
    let kepler = Reference::new(&"kepler".parse().unwrap());
    for (t, n) in [(2.0705867098675666e248, 0.003), (-1e40, 0.25), (3e300, 0.45)] {
        let exact = |x| Real::from_f64(x, 1200);
        let root = typed.root_to(&exact(t), &[exact(n)], 1100).unwrap();
        let difference = root * 2.0 - kepler.root(2.0 * t, &[2.0 * n]).unwrap();
        assert!(difference.abs().to_f64() < 1e-25, "{t:e}");
    }
}
