//! Every module against the equation itself, with the standard library's sine, or against a
//! solver that has passed that test.

use keplergen_kernels::{gke, hyperbolic, kepler, kepler_f32, series, spline, taylor};

/// `count` evenly spaced values, both ends included.
fn grid(low: f64, high: f64, count: u32) -> impl Iterator<Item = f64> + Clone {
    let at = move |i| low + (high - low) * f64::from(i) / f64::from(count - 1);
    (0..count).map(move |i| at(i).min(high))
}

/// The largest size of `difference` over a grid of M and e. NaN counts as the largest of all.
fn worst(m: [f64; 2], e: [f64; 2], difference: impl Fn(f64, f64) -> f64) -> f64 {
    let points = grid(m[0], m[1], 201).flat_map(|m| grid(e[0], e[1], 21).map(move |e| (m, e)));
    points
        .map(|(m, e)| difference(m, e).abs())
        .max_by(f64::total_cmp)
        .unwrap()
}

const TURNS: [f64; 2] = [-7.0, 7.0];

#[test]
fn solvers_satisfy_their_equations() {
    let elliptic = |m, e| {
        let x = kepler::solve(m, e);
        x - e * x.sin() - m
    };
    assert!(worst(TURNS, [0.0, 1.0], elliptic) < 3e-15);

    let hyperbola = |m, e| {
        let x = hyperbolic::solve(m, e);
        e * x.sinh() - x - m
    };
    assert!(worst(TURNS, [1.001, 5.0], hyperbola) < 1e-14);

    for eps in [-5.42e-4, 2.71e-4] {
        let generalized = |m, e: f64| {
            let x = gke::solve(m, e, eps);
            let bracket = 2.0 * (e * e + 2.0) * x - 8.0 * e * x.sin() + e * e * (2.0 * x).sin();
            x - e * x.sin() + eps / (1.0 - e * e).powi(3) * bracket - m
        };
        assert!(worst(TURNS, [0.0, 0.9], generalized) < 1e-14);
    }
}

#[test]
fn single_precision_agrees_with_double() {
    let in_ulps = |m: f64, e: f64| {
        let (m, e) = (m as f32, e as f32);
        let single = kepler_f32::solve(m, e);
        let ulp = single.abs().next_up() - single.abs();
        (f64::from(single) - kepler::solve(m.into(), e.into())) / f64::from(ulp)
    };
    assert!(worst(TURNS, [0.0, 1.0], in_ulps) <= 2.0);
}

#[test]
fn series_agree_with_the_solvers() {
    let small = [0.0, 0.01];
    for eval in [series::kepler::eval, series::kepler_1e15::eval] {
        assert!(worst(TURNS, small, |m, e| eval(m, e) - kepler::solve(m, e)) < 3e-15);
    }
    let generalized = |m, e| series::gke::eval(m, e, 2e-4) - gke::solve(m, e, 2e-4);
    assert!(worst(TURNS, small, generalized) < 1e-13);

    let centre = |m, e| series::centre::eval(m, e) - (kepler::solve_polar(m, e).1 - m);
    let radius = |m, e| series::radius::eval(m, e) - kepler::solve_polar(m, e).2;
    assert!(worst(TURNS, [0.0, 0.1], centre) < 1.01e-12);
    assert!(worst(TURNS, [0.0, 0.1], radius) < 1.01e-12);
}

#[test]
fn polynomials_agree_with_the_solvers_within_their_stated_bounds() {
    let from_kepler = |eval: fn(f64, f64) -> f64| move |m, e| eval(m, e) - kepler::solve(m, e);
    assert!(worst([-0.3, 0.3], [0.0, 0.1], from_kepler(taylor::circular::eval)) < 4.9e-5);
    assert!(worst([0.9, 1.25], [0.4, 0.6], from_kepler(taylor::elliptic::eval)) < 1.7e-5);
    assert!(worst(TURNS, [0.0, 0.5], from_kepler(spline::solve)) < 1e-9);
    let hyperbola = |m, e| taylor::hyperbolic::eval(m, e) - hyperbolic::solve(m, e);
    assert!(worst([-0.1, 0.1], [1.9, 2.1], hyperbola) < 2.5e-6);
}
