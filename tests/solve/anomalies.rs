//! The anomalies of every conic against the textbook formulas in high precision.

use std::f64::consts::{PI, TAU};

use keplergen::Float;
use keplergen::number::Real;
use keplergen::solve::anomaly::{Anomalies, Position};
use keplergen::solve::{Reference, SolveError};

use crate::{Random, equation};

fn real(x: f64) -> Real {
    Real::from_f64(x, 320)
}

fn points() -> usize {
    std::env::var("KEPLERGEN_POINTS").map_or(200, |count| count.parse().unwrap())
}

fn hard_e(random: &mut Random) -> f64 {
    match random.pick(6) {
        0 => random.unit(),
        1 | 2 => 1.0 - random.decades(-16.0, 0.0),
        3 => 1.0,
        4 => 1.0 + random.decades(-15.6, 0.0),
        _ => random.decades(-10.0, 10.0),
    }
}

fn hard_angle(random: &mut Random) -> f64 {
    let size = match random.pick(4) {
        0 => random.between(0.0, TAU),
        1 => random.decades(-30.0, 2.0),
        _ => {
            PI * (1 + random.pick(4)) as f64
                + random.decades(-16.0, 0.0) * random.between(-1.0, 1.0)
        }
    };
    if random.pick(2) == 0 { size } else { -size }
}

/// The angle on the same revolution whose half has `factor` times the tangent.
fn scale_half_tangent(angle: &Real, factor: &Real) -> Real {
    let turn = Real::pi(320) * 2.0;
    let (sin, cos) = (angle * 0.5).sin_cos();
    (angle / &turn).round() * turn + (factor * sin / cos).atan() * 2.0
}

/// √(|1 - e|/(1 + e)).
fn k(e: f64) -> Real {
    ((real(1.0) - e).abs() / (real(1.0) + e)).sqrt()
}

/// M, E and f, each with its derivative by E.
fn from_eccentric(x: &Real, e: f64) -> [(Real, f64); 3] {
    let (mean, slope, f) = if e < 1.0 {
        let (sin, cos) = x.sin_cos();
        (x - sin * e, -cos * e + 1.0, scale_half_tangent(x, &(real(1.0) / k(e))))
    } else if e == 1.0 {
        (x + x.powi(3) / 3.0, x * x + 1.0, x.atan() * 2.0)
    } else {
        let (sinh, cosh) = x.sinh_cosh();
        (&sinh * e - x, &cosh * e - 1.0, (sinh / (cosh + 1.0) / k(e)).atan() * 2.0)
    };
    let area = if e == 1.0 { 2.0 } else { ((1.0 - e) * (1.0 + e)).abs().sqrt() };
    [(mean, slope.to_f64()), (x.clone(), 1.0), (f, area / slope.to_f64())]
}

fn eccentric_from_mean(mean: &Real, e: f64) -> Real {
    let (text, parameters) = match e {
        ..1.0 => ("kepler", vec![real(e)]),
        1.0 => ("M = D + D^3/3", vec![]),
        _ => ("hyperbolic", vec![real(e)]),
    };
    Reference::new(&equation(text)).root_to(mean, &parameters, 200).unwrap().with_precision(320)
}

fn eccentric_from_true(f: &Real, e: f64) -> Real {
    let (sin, cos) = (f * 0.5).sin_cos();
    match e {
        ..1.0 => scale_half_tangent(f, &k(e)),
        1.0 => sin / cos,
        _ => ((&cos + k(e) * &sin) / (cos - k(e) * sin)).ln(),
    }
}

#[test]
fn every_conversion_is_within_four_conditioned_ulp() {
    let mut random = Random(21);
    for given in 0..3 {
        let mut worst = 0f64;
        for _ in 0..points() {
            let (e, mut angle) = (hard_e(&mut random), hard_angle(&mut random));
            if given == 2 && e >= 1.0 {
                let asymptote = 2.0 * (e + 1.0).sqrt().atan2((e - 1.0).sqrt());
                angle = (asymptote * (1.0 - random.decades(-15.0, 0.0))).copysign(angle);
            }
            let (found, eccentric) = match given {
                0 => (Anomalies::from_mean(angle, e), eccentric_from_mean(&real(angle), e)),
                1 => (Anomalies::from_eccentric(angle, e), real(angle)),
                _ => (Anomalies::from_true(angle, e), eccentric_from_true(&real(angle), e)),
            };
            let (found, exact) = (found.unwrap(), from_eccentric(&eccentric, e));
            let found = [found.mean, found.eccentric, found.true_anomaly];
            for (value, (truth, slope)) in found.into_iter().zip(&exact) {
                let moved = slope / exact[given].1 * Float::F64.ulp(angle);
                let error = (truth - value).to_f64().abs() / Float::F64.ulp(value).max(moved);
                assert!(error <= 4.0, "from {given} at {angle:e}, e = {e}: {error}");
                worst = worst.max(error);
            }
        }
        println!("from {}: {worst:.2} conditioned ulp", ["M", "E", "f"][given]);
    }
}

#[test]
fn a_comet_passes_smoothly_through_e_of_one() {
    let (mut random, mut worst) = (Random(22), 0f64);
    for _ in 0..points() {
        let (e, q, mu) =
            (hard_e(&mut random), random.decades(-2.0, 8.0), random.decades(-4.0, 20.0));
        let t = random.decades(-25.0, 12.0) * random.between(-1.0, 1.0) * (q.powi(3) / mu).sqrt();
        let (tau, gap) = ((real(mu) / real(q).powi(3)).sqrt() * t, (real(1.0) - e).abs());
        let mean = if e == 1.0 { tau / real(2.0).sqrt() } else { tau * &gap * gap.sqrt() };
        let [.., (f, _)] = from_eccentric(&eccentric_from_mean(&mean, e), e);
        let radius = (real(1.0) + e) * q / (f.sin_cos().1 * e + 1.0);
        let found = Position::at(t, q, e, mu).unwrap();
        for (value, truth) in [(found.true_anomaly, f), (found.radius, radius)] {
            let error = (truth - value).to_f64().abs() / Float::F64.ulp(value);
            assert!(error <= 4.0, "t = {t:e}, q = {q}, e = {e}, mu = {mu}: {error}");
            worst = worst.max(error);
        }
    }
    println!("from t: {worst:.2} ulp");
}

#[test]
fn edges_give_a_number_or_a_reason() {
    let conversions = [Anomalies::from_mean, Anomalies::from_eccentric, Anomalies::from_true];
    let angles = [0.0, -0.0, 5e-324, -1e-310, PI, 700.0, -1e17, 1e30, f64::MAX];
    let eccentricities = [0.0, 5e-324, 1f64.next_down(), 1.0, 1f64.next_up(), 2.0, 1e308];
    for (given, convert) in conversions.into_iter().enumerate() {
        for (angle, e) in angles.into_iter().flat_map(|angle| eccentricities.map(|e| (angle, e))) {
            match convert(angle, e) {
                Ok(found) => {
                    let all = [found.mean, found.eccentric, found.true_anomaly];
                    let is_sound = |x: f64| x.is_finite() && (x * angle.signum() >= 0.0);
                    assert!(all.into_iter().all(is_sound), "{given} {angle} {e}: {found:?}");
                    assert!(e >= 1.0 || all.iter().all(|x| (x - angle).abs() <= 16.0));
                }
                Err(error) => assert!(given > 0 && e >= 1.0 && angle.abs() >= PI, "{error}"),
            }
        }
        assert!(convert(f64::NAN, 0.5).is_err() && convert(1.0, -0.1).is_err());
    }
    assert!(
        Position::at(1.0, 0.0, 1.0, 1.0).is_err() && Position::at(1e300, 1.0, 0.5, 1.0).is_err()
    );
}

#[test]
fn the_last_float_before_an_asymptote_is_taken_and_the_next_refused() {
    for e in [1.0, 1f64.next_up(), 1.0 + 1e-9, 1.2011, 2.0, 3.36, 1e6] {
        let exact = if e == 1.0 { Real::pi(320) } else { (real(1.0) / k(e)).atan() * 2.0 };
        let nearest = exact.to_f64();
        let inside = if real(nearest) < exact { nearest } else { nearest.next_down() };
        assert!(Anomalies::from_true(-inside, e).is_ok(), "{e}");
        for beyond in [inside.next_up(), -4.0, TAU] {
            let error = Anomalies::from_true(beyond, e).unwrap_err();
            assert!(matches!(&error, SolveError::OutOfRange { name, .. } if name == "f"));
            assert!(error.to_string().contains("asymptote"));
        }
    }
}
