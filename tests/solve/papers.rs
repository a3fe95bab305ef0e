//! The papers' methods and starters against their printed tables and their theory.

use std::f64::consts::{PI, TAU};

use keplergen::number::Real;
use keplergen::solve::{Method, Options, Reference, SolveError, Solver, Starter, Step};

use crate::{Random, equation};

const METHODS: [Method; 5] =
    [Method::Safeguarded, Method::Newton, Method::Halley, Method::Danby, Method::Secant];
const STARTERS: [&str; 9] =
    ["M", "danby", "kepler", "vallado", "polynomial", "cubic", "hybrid", "table", "bessel:4"];

fn solver(name: &str, method: Method, starter: &str) -> Solver {
    let options = Options::default().method(method).starter(starter.parse::<Starter>().unwrap());
    Solver::with_options(&equation(name), options).unwrap()
}

fn start(starter: &str, given: f64, e: f64) -> f64 {
    solver("kepler", Method::Newton, starter).trace(given, &[e]).0[0].value
}

fn kepler_root(given: f64, e: f64) -> f64 {
    Solver::new(&equation("kepler")).solve(given, &[e]).unwrap().root
}

/// Dike's run, which needs no option but the method.
fn dike(e: f64) -> Vec<Step> {
    let solver =
        Solver::with_options(&equation("kepler"), Options::default().method(Method::Secant));
    let (steps, solution) = solver.unwrap().trace(PI / 6.0, &[e]);
    assert_eq!(solution.unwrap().steps as usize, steps.len() - 1);
    steps
}

#[test]
#[expect(clippy::approx_constant, reason = "the digits are as printed")]
fn dike_tables_1_to_3() {
    // E, (1 + α)E and the residual at each, from the start to the cycle of convergence.
    let tables: [(f64, &[[f64; 4]]); 3] = [
        (
            0.01,
            &[
                [0.523599, 0.524122, -5.00000e-3, -4.48094e-3],
                [0.528642, 0.529171, 5.71775e-8, 5.24136e-4],
                [0.528642, 0.529171, 7.69385e-14, 5.24078e-4],
            ],
        ),
        (
            0.1,
            &[
                [0.523599, 0.524122, -5.00000e-2, -4.95217e-2],
                [0.578339, 0.578917, 7.65431e-5, 6.06462e-4],
                [0.578255, 0.578833, 1.51158e-9, 5.29842e-4],
                [0.578255, 0.578833, 2.60902e-14, 5.29840e-4],
            ],
        ),
        (
            1.0,
            &[
                [0.523599, 0.524122, -5.00000e-1, -4.99930e-1],
                [4.252006, 4.256258, 4.62429, 4.63042],
                [1.046005, 1.047051, -3.43022e-1, -3.42500e-1],
                [1.732846, 1.734579, 2.22348e-1, 2.24362e-1],
                [1.541528, 1.54307, 1.83579e-2, 1.98555e-2],
                [1.522632, 1.524155, 1.92980e-4, 1.64346e-3],
                [1.52243, 1.523952, 1.74547e-7, 1.45016e-3],
                [1.522429, 1.523952, 1.39363e-10, 1.44998e-3],
                [1.522429, 1.523952, 1.11466e-13, 1.44998e-3],
            ],
        ),
    ];
    for (e, rows) in tables {
        let steps = dike(e);
        assert_eq!(steps.len(), rows.len());
        for (step, printed) in steps.iter().zip(rows) {
            let (beside, residual_beside) = step.perturbed.unwrap();
            assert!((step.value - printed[0]).abs() <= 5e-7 && (beside - printed[1]).abs() <= 5e-7);
            for (found, printed) in [(step.residual, printed[2]), (residual_beside, printed[3])] {
                assert!(
                    (found - printed).abs() <= 5e-6 * printed.abs() + 3e-16,
                    "{found} {printed}"
                );
            }
        }
    }
}

#[test]
fn dike_table_4() {
    // The first count is printed as 1, but the residual after one step is 2.9e-12.
    let rows = [
        (0.001, 30.02867272, 2),
        (0.005, 30.14386194, 2),
        (0.01, 30.28897786, 2),
        (0.05, 31.49670777, 3),
        (0.1, 33.13157869, 3),
        (0.5, 52.82708717, 5),
        (1.0, 87.22877464, 8),
    ];
    for (e, degrees, cycles) in rows {
        let steps = dike(e);
        assert_eq!(steps.len() - 1, cycles, "e = {e}");
        assert!((steps[cycles].value.to_degrees() - degrees).abs() <= 5e-9, "e = {e}");
    }
}

#[test]
fn the_lectures_newton_step() {
    let (steps, _) = solver("kepler", Method::Newton, "0.11").trace(0.0051583, &[0.95]);
    let (before, after) = (steps[0].value, steps[1].value);
    assert!((steps[0].residual - 0.0005523).abs() < 5e-8);
    // The lecture divides a residual and a slope of four digits each.
    assert!((after - 0.10009154).abs() < 1e-6, "{after}");
    assert!((2.0 * (before - after) / (before + after) - 0.0943).abs() < 5e-5);
}

#[test]
fn orders_of_convergence_are_2_3_and_4() {
    let real = |x| Real::from_f64(x, 3000);
    let cases: [(_, &[f64]); 4] = [
        ("kepler", &[0.5]),
        ("gke", &[0.5, 1e-3]),
        ("hyperbolic", &[1.5]),
        ("equinoctial", &[0.3, 0.2]),
    ];
    for (name, parameters) in cases {
        let reference = Reference::new(&equation(name));
        let (given, parameters) =
            (real(1.0), parameters.iter().copied().map(real).collect::<Vec<_>>());
        let root = reference.root_to(&given, &parameters, 2900).unwrap();
        // The secant's second point stays a fixed fraction away, so its order is only 1.
        for (method, order) in [
            (Method::Secant, 1.0),
            (Method::Newton, 2.0),
            (Method::Halley, 3.0),
            (Method::Danby, 4.0),
        ] {
            let iterates = reference.iterates(
                Options::default().method(method),
                &root + 1e-3,
                &given,
                &parameters,
            );
            let errors: Vec<_> = iterates
                .unwrap()
                .take(4)
                .map(|x| (x - &root).abs().with_precision(64).ln().to_f64())
                .take_while(|&error| error > -1900.0)
                .collect();
            let [.., a, b, c] = errors[..] else { panic!("too few errors: {errors:?}") };
            let measured = (c - b) / (b - a);
            assert!((measured - order).abs() < 1e-3, "{name}, {method}: {measured}");
        }
    }
}

#[test]
fn starters_follow_their_definitions() {
    let close =
        |found: f64, expected: f64| assert!((found - expected).abs() < 1e-14, "{found} {expected}");
    close(start("s1", 7.0, 0.5), 7.0);
    close(start("s2", 0.036, 0.5), 0.036 + 0.25 * (0.6 - 0.036));
    close(start("s2", 0.1, 0.5), 0.525);
    close(start("s3", 0.991, 0.1), 1.079_155_967_639_099);
    close(start("vallado", 3.0, 0.5), 3.5);
    close(start("vallado", 4.0, 0.5), 3.5);
    close(start("polynomial", 0.08, 0.5), 0.15);
    close(start("hybrid", 0.26, 0.5), 0.76);
    close(start("hybrid", TAU - 0.2, 0.5), TAU - start("cubic", 0.2, 0.5));
    for e in [0.0, 1e-9, 0.5, 1.0] {
        let x = start("cubic", 0.2, e);
        close(x - e * (x - x.powi(3) / 6.0), 0.2);
    }
    // The table is exact at its own entries, and near in between.
    close(start("table", PI / 2.0 - 0.5, 0.5), PI / 2.0);
    assert!((start("table", 0.7, 0.61) - kepler_root(0.7, 0.61)).abs() < 1e-3);
    // J₁(1) from Abramowitz and Stegun's table 9.1; the whole sum converges past the Laplace limit.
    close(start("bessel:1", PI / 2.0, 1.0), PI / 2.0 + 2.0 * 0.440_050_585_744_933_5);
    assert!((start("bessel:400", 1.0, 0.8) - kepler_root(1.0, 0.8)).abs() < 1e-13);
}

#[test]
fn every_method_works_with_every_starter() {
    let mut random = Random(5);
    for (name, starters) in [
        ("kepler", &STARTERS[..]),
        ("gke", &STARTERS),
        ("hyperbolic", &["M", "cubic"]),
        ("equinoctial", &["M"]),
    ] {
        let default = Solver::new(&equation(name));
        for (method, starter) in
            METHODS.iter().flat_map(|&method| starters.iter().map(move |starter| (method, starter)))
        {
            let solver = solver(name, method, starter);
            for _ in 0..40 {
                let e = random.between(0.0, 0.6);
                let parameters = match name {
                    "kepler" => vec![e],
                    "gke" => vec![e, random.between(-5e-4, 3e-4)],
                    "hyperbolic" => vec![e + 1.5],
                    _ => vec![e, 0.2],
                };
                let given = random.between(-20.0, 20.0);
                let found = solver
                    .solve(given, &parameters)
                    .unwrap_or_else(|error| panic!("{name} {method} {starter}: {error}"));
                let error = found.root - default.solve(given, &parameters).unwrap().root;
                assert!(
                    error.abs() < 4e-12 && found.residual.abs() < 2e-12,
                    "{name} {method} {starter} {given}"
                );
            }
        }
    }
}

#[test]
fn failures_are_typed() {
    let options = Options::default().method(Method::Newton).starter(Starter::Given).max_steps(8);
    let newton = Solver::with_options(&equation("kepler"), options).unwrap();
    let (steps, outcome) = newton.trace(0.4, &[0.995]);
    assert!(matches!(outcome, Err(SolveError::NotConverged { steps: 8, .. })) && steps.len() == 9);
    let flat = solver("kepler", Method::Newton, "0").solve(1.0, &[1.0]);
    assert!(matches!(flat, Err(SolveError::Breakdown { step: 1, .. })));
    // Halley's step all but vanishes where the slope does; that is no convergence.
    let stalled = solver("M = x^2", Method::Halley, "1e-20").solve(-1.0, &[]);
    assert!(matches!(stalled, Err(SolveError::NotConverged { .. })), "{stalled:?}");
    let unsuited = Solver::with_options(&equation("hyperbolic"), options.starter(Starter::Vallado));
    assert!(matches!(unsuited, Err(SolveError::Starter { .. })));
}

#[test]
fn the_secant_leaves_zero_and_no_tolerance_is_unreachable() {
    let root = solver("kepler", Method::Secant, "0").solve(0.991, &[0.1]).unwrap().root;
    assert!((root - kepler_root(0.991, 0.1)).abs() < 1e-12);
    for method in METHODS {
        let solver = Solver::with_options(
            &equation("kepler"),
            Options::default().method(method).tolerance(1e-300),
        )
        .unwrap();
        for given in [0.991, 6283.5] {
            assert!(
                (solver.solve(given, &[0.1]).unwrap().root / kepler_root(given, 0.1) - 1.0).abs()
                    < 1e-15
            );
        }
    }
}
