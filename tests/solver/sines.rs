//! Sines and cosines where they are largest: within their range, and within 4 ulp.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use keplergen::Float;
use keplergen_kernels::{gke, hyperbolic, kepler, kepler_f32};

use crate::{scattered, ulps};

fn single_ulps(found: f32, expected: f64) -> f64 {
    (f64::from(found) - expected).abs() / Float::F32.ulp(expected)
}

#[test]
fn at_a_quarter_turn_the_sine_is_right_and_not_above_one() {
    // By mpmath, the sines are 1 - 3e-33 and 0.9999998459.
    for path in kepler::Path::available() {
        let (_, sin, _) = path.solve_sin_cos(1.1486374317469679, 0.4221588950479288);
        assert!((1.0 - f64::EPSILON..=1.0).contains(&sin), "{sin}");
    }
    for path in kepler_f32::Path::available() {
        let (_, sin, _) = path.solve_sin_cos(1.091453, 0.4798986);
        assert!(single_ulps(sin, 0.9999998459) <= 2.0, "{sin}");
    }
}

#[test]
fn about_a_quarter_turn_the_sine_is_that_of_the_root() {
    // Here an ulp of the root moves its sine by less than a quarter of an ulp.
    for n in 0..100_000 {
        let [a, b, _] = scattered(n);
        let (anomaly, e) = (FRAC_PI_2 + 0.2 * (a - 0.5), 0.4 + 0.2 * b);
        let m = anomaly - e * anomaly.sin();
        for path in kepler::Path::available() {
            let (root, sin, _) = path.solve_sin_cos(m, e);
            assert!(ulps(sin, root.sin()) <= 3.0, "M={m}, e={e}: {sin}");
        }
        let (m, e) = (m as f32, e as f32);
        let expected = kepler::solve(m.into(), e.into()).sin();
        for path in kepler_f32::Path::available() {
            assert!(single_ulps(path.solve_sin_cos(m, e).1, expected) <= 4.0, "M={m}, e={e}");
        }
    }
}

#[test]
fn no_sine_or_cosine_exceeds_one() {
    for n in 0..20_000 {
        let [e, b, c] = scattered(n);
        // The later revolutions take the detour, in single and then in double precision.
        let whole = TAU * [0.0, 0.0, 1.0, 3e3, 5e7][n % 5];
        let peak = [FRAC_PI_2 - e, e - FRAC_PI_2, 0.0, PI][n % 4];
        let m = whole + peak + (b - 0.5) * 10_f64.powf(-3.0 - 14.0 * c);
        let assert_in_range = |(_, sin, cos): (f64, f64, f64)| {
            assert!(sin.abs() <= 1.0 && cos.abs() <= 1.0, "M={m}, e={e}: {sin}, {cos}");
        };
        kepler::Path::available().for_each(|path| assert_in_range(path.solve_sin_cos(m, e)));
        gke::Path::available().for_each(|path| assert_in_range(path.solve_sin_cos(m, e, 0.0)));
        for path in kepler_f32::Path::available() {
            let (_, sin, cos) = path.solve_sin_cos(m as f32, e as f32);
            assert_in_range((0.0, sin.into(), cos.into()));
        }
    }
}

#[test]
fn no_hyperbolic_cosine_is_below_one() {
    for n in 0..5000 {
        let [a, b, _] = scattered(n);
        let (m, e) = (10_f64.powf(-30.0 * a), 1.0 + 10_f64.powf(3.0 - 18.0 * b));
        assert!(hyperbolic::Path::available().all(|path| path.solve_sinh_cosh(m, e).2 >= 1.0));
    }
}

#[test]
fn beside_apoapsis_the_detour_keeps_the_digits_of_the_sine() {
    for n in 0..2000 {
        let [e, b, c] = scattered(n);
        // So near to an odd multiple of π, sin E = sin M/(1 + e) to the last bit.
        let m = PI * (2.0 * (b * 100.0).floor() + 1.0) + 10_f64.powf(-9.0 - 8.0 * c);
        for path in kepler::Path::available() {
            assert!(ulps(path.solve_sin_cos(m, e).1, m.sin() / (1.0 + e)) <= 4.0, "M={m}, e={e}");
        }
    }
}
