//! The checked-in solvers against published roots, the iterative solver and exact identities.

use std::f64::consts::{PI, TAU};

use keplergen::solve::Solver;
use keplergen_kernels::{gke, hyperbolic, kepler, kepler_f32};

use crate::{scattered, ulps};

#[test]
fn hard_roots_are_within_two_ulps_on_every_path() {
    for line in include_str!("../data/hard_roots.csv").lines().skip(1) {
        let fields: Vec<&str> = line.split(',').collect();
        let [m, e, eps, root] = [1, 2, 3, 4].map(|i| fields[i].parse().unwrap());
        let found: Vec<f64> = match fields[0] {
            "kepler" => kepler::Path::available().map(|path| path.solve(m, e)).collect(),
            "hyperbolic" => hyperbolic::Path::available().map(|path| path.solve(m, e)).collect(),
            _ => gke::Path::available().map(|path| path.solve(m, e, eps)).collect(),
        };
        assert!(found.iter().all(|&x| ulps(x, root) <= 2.0), "{line}: {found:?}");
    }
}

/// Two values that are each within an ulp or so of the root can be this far apart.
const APART: f64 = 2.0;

#[test]
fn a_dense_sweep_agrees_with_the_iterative_solver() {
    let [ellipse, hyperbola] =
        ["kepler", "hyperbolic"].map(|name| Solver::new(&name.parse().unwrap()));
    for n in 1..40_000 {
        let [a, b, c] = scattered(n);
        let m = if n % 2 == 0 { a * TAU } else { 10_f64.powf(40.0 * a - 28.0) };
        let gap = if c < 0.5 { b } else { 10_f64.powf(-15.0 * b) };

        let root = ellipse.solve(m, &[1.0 - gap]).unwrap().root;
        for path in kepler::Path::available() {
            assert!(ulps(path.solve(m, 1.0 - gap), root) <= APART, "M={m:e}, 1 - e={gap:e}");
        }
        let root = hyperbola.solve(m, &[1.0 + gap]).unwrap().root;
        for path in hyperbolic::Path::available() {
            assert!(ulps(path.solve(m, 1.0 + gap), root) <= APART, "M={m:e}, e - 1={gap:e}");
        }
    }
}

#[test]
fn a_circle_gives_m_itself() {
    for n in 0..5000 {
        let [a, b, _] = scattered(n);
        for m in [a * 20.0, 10_f64.powf(630.0 * b - 323.0)] {
            for path in kepler::Path::available() {
                assert_eq!(path.solve(m, 0.0), m);
            }
            assert_eq!(kepler_f32::solve(m.min(1e38) as f32, 0.0), m.min(1e38) as f32);
        }
    }
}

#[test]
fn roots_are_odd_in_m_to_the_last_bit() {
    for n in 0..2000 {
        let [a, e, c] = scattered(n);
        let m = a * 10_f64.powf(30.0 * c - 15.0);
        assert_eq!(kepler::solve(-m, e).to_bits(), (-kepler::solve(m, e)).to_bits());
        assert_eq!(
            hyperbolic::solve(-m, 2.0 - e).to_bits(),
            (-hyperbolic::solve(m, 2.0 - e)).to_bits()
        );
        assert_eq!(gke::solve(-m, e, 1e-4).to_bits(), (-gke::solve(m, e, 1e-4)).to_bits());
    }
}

#[test]
fn the_generalized_equation_without_eps_is_keplers() {
    for n in 1..2000 {
        let [a, e, _] = scattered(n);
        assert!(ulps(gke::solve(a * PI, e, 0.0), kepler::solve(a * PI, e)) <= 8.0, "{a} {e}");
    }
}

#[test]
fn the_generalized_root_ends_where_it_is_no_longer_unique() {
    // At e = 1/2 the limit -(1 - e)³ (1 + e)² / 4 is a double.
    let limit = -9.0_f64 / 128.0;
    assert!(gke::solve(0.1, 0.5, limit).is_finite());
    assert!(gke::solve(0.1, 0.5, limit.next_down()).is_nan());
    // This eps is inside the limit by one part in 2^108.
    assert!(gke::solve(0.1, 1_f64.next_down(), -1.368455531567204e-48).is_finite());
    // With e = 0 the equation is M = (1 + 4 eps) E.
    assert!(gke::solve(1.0, 0.0, -0.25).is_nan());
    assert_eq!(gke::solve(1e308, 0.0, -0.125), f64::INFINITY);
    assert_eq!(gke::solve(0.0, 0.0, f64::MAX), 0.0);
    assert!(ulps(gke::solve(f64::MAX, 0.0, f64::MAX), 0.25) <= 2.0);
}
