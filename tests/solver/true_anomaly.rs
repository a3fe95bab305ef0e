//! The true anomaly's sine, cosine and derivatives, and the radial velocity.

use std::f64::consts::{PI, TAU};

use keplergen_kernels::{gke, kepler, kepler_f32, radial_velocity};

use crate::{assert_slope, scattered};

#[test]
fn the_sine_and_cosine_keep_their_digits_beside_a_parabola() {
    for n in 0..5000 {
        // With tan(E/2) = √((1 - e)/(1 + e)) tan(f/2), M is explicit, and a series for so small an E.
        let [a, b, _] = scattered(n);
        let (f, e) = (5.0 * a - 2.5, 1.0 - 10_f64.powf(-10.0 - 5.9 * b));
        let x = 2.0 * (((1.0 - e) / (1.0 + e)).sqrt() * (f / 2.0).tan()).atan();
        let m = (1.0 - e) * x + e * x.powi(3) / 6.0 * (1.0 - x * x / 20.0);
        for path in kepler::Path::available() {
            let (sin, cos) = path.solve_sin_cos_true(m, e);
            assert!((sin - f.sin()).abs().max((cos - f.cos()).abs()) < 1e-15, "M={m}, e={e}");
        }
    }
}

#[test]
fn a_radial_orbit_points_away_from_periapsis() {
    for m in [1e-300, 1.0, PI, 1e30] {
        let (sin, cos) = kepler::solve_sin_cos_true(m, 1.0);
        assert!(sin == 0.0 && (-1.0..-1.0 + 3e-16).contains(&cos), "{m}: {sin}, {cos}");
    }
    assert_eq!(kepler::solve_true_derivatives(-1.0, 1.0).3, f64::NEG_INFINITY);
    assert_eq!(kepler::solve_true_derivatives(0.0, 1.0), (0.0, 1.0, f64::INFINITY, 0.0));
    assert_eq!(kepler_f32::solve_sin_cos_true(0.0, 1.0), (0.0, 1.0));
}

#[test]
fn derivatives_match_finite_differences() {
    for n in 1..300 {
        let [a, b, c] = scattered(n);
        let (m, e, eps) = (30.0 * a - 15.0, 0.01 + 0.8 * b, 8e-4 * c - 5e-4);

        let (_, _, by_m, by_e) = kepler::solve_true_derivatives(m, e);
        assert_slope(by_m, |m| kepler::solve_polar(m, e).1, m, 1e-6);
        assert_slope(by_e, |e| kepler::solve_polar(m, e).1, e, 1e-6);

        let (_, _, by_m, by_e, by_eps) = gke::solve_true_derivatives(m, e, eps);
        assert_slope(by_m, |m| gke::solve_polar(m, e, eps).1, m, 1e-6);
        assert_slope(by_e, |e| gke::solve_polar(m, e, eps).1, e, 1e-6);
        assert_slope(by_eps, |eps| gke::solve_polar(m, e, eps).1, eps, 1e-8);
    }
}

#[test]
fn the_radial_velocity_is_the_same_a_million_periods_on() {
    // Each of these times is exact, and so is its phase.
    let (period, t_peri) = (3.0 + 1.0 / 1024.0, 2_450_000.25);
    for n in 0..500 {
        let [a, e, c] = scattered(n);
        let (phase, omega) = ((a * 4096.0).floor() / 4096.0 - 0.5, TAU * c);
        let f = kepler::solve_polar(TAU * phase, e).1;
        let expected = 7.0 * ((f + omega).cos() + e * omega.cos());
        for periods in [0.0, -1e3, 1e6] {
            let t = t_peri + (periods + phase) * period;
            let found = radial_velocity::solve(t, period, t_peri, e, omega, 7.0);
            assert!((found - expected).abs() < 2e-14, "{t}, e={e}: {found} for {expected}");
        }
    }
}
