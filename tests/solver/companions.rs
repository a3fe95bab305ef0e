//! The quantities beside the root, against closed forms and finite differences.

use std::f64::consts::PI;

use keplergen_kernels::kepler::Solution;
use keplergen_kernels::{gke, hyperbolic, kepler};

use crate::{assert_slope, scattered, ulps};

#[test]
fn on_a_circle_they_are_the_standard_functions_of_m() {
    for m in [1e-310, 1e-20, 0.5, PI, -2.0 * PI, 355.0, 1e15, 1e22, 1e300, f64::MAX] {
        let Solution { anomaly, sin_e: sin, cos_e: cos, f, r_over_a, de_dm, de_de } =
            kepler::solve_all(m, 0.0);
        assert_eq!([anomaly, f, r_over_a, de_dm], [m, m, 1.0, 1.0]);
        assert!(ulps(sin, m.sin()) <= 4.0 && ulps(de_de, m.sin()) <= 4.0, "{m}: {sin}");
        assert!((cos - m.cos()).abs() <= 5e-16, "{m}: {cos}");
    }
}

#[test]
fn at_apoapsis_the_sine_keeps_its_digits() {
    for e in [0.0, 0.3, 0.999, 1.0] {
        // The double nearest to π falls short of it by its own sine.
        let expected = PI.sin() / (1.0 + e);
        let Solution { sin_e: sin, cos_e: cos, f, r_over_a, de_dm, de_de, .. } =
            kepler::solve_all(PI, e);
        assert_eq!([cos, f], [-1.0, PI]);
        assert!(ulps(r_over_a, 1.0 + e) <= 1.0 && ulps(de_dm, 1.0 / (1.0 + e)) <= 2.0, "{e}");
        assert!(ulps(sin, expected) <= 3.0 && ulps(de_de, expected / (1.0 + e)) <= 4.0, "{e}");
    }
}

#[test]
fn a_radial_orbit_has_its_limits_at_the_centre() {
    let Solution { anomaly, sin_e, cos_e, f, r_over_a, de_dm, de_de } = kepler::solve_all(0.0, 1.0);
    assert_eq!([anomaly, sin_e, f, r_over_a, de_de], [0.0; 5]);
    assert_eq!([cos_e, de_dm], [1.0, f64::INFINITY]);
    assert_eq!(kepler::solve_polar(-1e-300, 1.0).1, -PI);
}

#[test]
fn derivatives_match_finite_differences() {
    for n in 1..300 {
        let [a, b, c] = scattered(n);
        let (m, e, eps) = (30.0 * a - 15.0, 0.01 + 0.8 * b, 8e-4 * c - 5e-4);

        let (_, by_m, by_e) = kepler::solve_derivatives(m, e);
        assert_slope(by_m, |m| kepler::solve(m, e), m, 1e-6);
        assert_slope(by_e, |e| kepler::solve(m, e), e, 1e-6);

        let (_, by_m, by_e) = hyperbolic::solve_derivatives(m, 2.0 - e);
        assert_slope(by_m, |m| hyperbolic::solve(m, 2.0 - e), m, 1e-6);
        assert_slope(by_e, |e| hyperbolic::solve(m, e), 2.0 - e, 1e-6);

        let (_, by_m, by_e, by_eps) = gke::solve_derivatives(m, e, eps);
        assert_slope(by_m, |m| gke::solve(m, e, eps), m, 1e-6);
        assert_slope(by_e, |e| gke::solve(m, e, eps), e, 1e-6);
        assert_slope(by_eps, |eps| gke::solve(m, e, eps), eps, 1e-8);
    }
}

#[test]
fn polar_coordinates_lie_on_the_conic() {
    for n in 1..300 {
        let [a, e, _] = scattered(n);
        let m = 30.0 * a - 15.0;
        let orbits = [
            (e, kepler::solve_polar(m, e)),
            (e, gke::solve_polar(m, e, 1e-4)),
            (1.0 + e, hyperbolic::solve_polar(m, 1.0 + e)),
        ];
        for (e, (anomaly, f, radius)) in orbits {
            assert!((radius * (1.0 + e * f.cos()) - (1.0 - e * e).abs()).abs() < 1e-13, "{m} {e}");
            assert!(
                (f - anomaly).abs() < PI && f.sin() * if e < 1.0 { anomaly.sin() } else { m } > 0.0
            );
        }
    }
}

#[test]
fn the_generalized_phase_is_nan_once_it_is_lost() {
    let (anomaly, sin, cos) = gke::solve_sin_cos(1e20, 0.1, 1e-4);
    assert!(anomaly.is_finite() && sin.is_nan() && cos.is_nan());
}
