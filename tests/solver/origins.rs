//! The equinoctial and difference forms, against their equations.

use std::f64::consts::TAU;

use keplergen_kernels::{difference, equinoctial};

use crate::{assert_slope, scattered, ulps};

/// An angle, and a point of the disc of this radius.
fn case(n: usize, radius: f64) -> (f64, f64, f64) {
    let [a, b, c] = scattered(n);
    let (e, (sin, cos)) = (radius * (1.0 - b.powi(8)), (TAU * c).sin_cos());
    (14.0 * a - 7.0, e * cos, e * sin)
}

#[test]
fn the_roots_satisfy_their_equations_on_the_whole_disc() {
    for (y, a, b) in (0..20_000).map(|n| case(n, 1.0 - 3e-16)) {
        let f = equinoctial::solve(y, a, b);
        assert!((f - a * f.sin() + b * f.cos() - y).abs() < 4e-15, "{y}, {a}, {b}");
        let x = difference::solve(y, a, b);
        assert!((x - a * x.sin() + b * (1.0 - x.cos()) - y).abs() < 4e-15, "{y}, {a}, {b}");
    }
}

#[test]
fn a_small_step_keeps_its_digits() {
    for (y, c0, s0) in (0..2000).map(|n| case(n, 0.5)) {
        // The inverse series, whose next term is below an ulp.
        let dm = 10_f64.powf(-9.0 - y * y);
        let first = dm / (1.0 - c0);
        let expected = first - s0 * first * first / (2.0 - 2.0 * c0);
        assert!(ulps(difference::solve(dm, c0, s0), expected) <= 4.0, "{dm}, {c0}, {s0}");
    }
}

#[test]
fn derivatives_match_finite_differences() {
    for (y, a, b) in (0..300).map(|n| case(n, 0.8)) {
        let forms: [(fn(_, _, _) -> _, _); 2] = [
            (equinoctial::solve, equinoctial::solve_derivatives(y, a, b)),
            (difference::solve, difference::solve_derivatives(y, a, b)),
        ];
        for (solve, (_, by_y, by_a, by_b)) in forms {
            assert_slope(by_y, |y| solve(y, a, b), y, 1e-6);
            assert_slope(by_a, |a| solve(y, a, b), a, 1e-6);
            assert_slope(by_b, |b| solve(y, a, b), b, 1e-6);
        }
    }
}
