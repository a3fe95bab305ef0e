//! The propagators against another program's values, a numerical integration and Kepler's problem.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use keplergen::Evaluator;
use keplergen::satellite::{Elements, Model, Planet, SatelliteError, TheoryKind, Times};

use crate::{DAY, EARTH, START, distance};

fn model(zonal: u32, order: u32) -> Model {
    Model::new(&Evaluator::propagator().zonal(zonal).theory_order(order)).unwrap()
}

static THIRD_ORDER: LazyLock<Model> = LazyLock::new(|| model(6, 3));

fn gke() -> Evaluator {
    Evaluator::propagator().theory(TheoryKind::Gke)
}

/// The largest error in metres, on the revolution that ends at `time` or else on the first.
fn error(model: &Model, (a, e, degrees): (f64, f64, f64), time: Option<f64>) -> f64 {
    let elements =
        Elements::new(a, e, degrees.to_radians()).node(0.5).perigee(0.7).true_anomaly(1.2);
    let period = TAU * (a.powi(3) / model.mu()).sqrt();
    let end = time.unwrap_or(period);
    let orbit = model.propagator(elements.state(model.mu()).unwrap()).unwrap();
    orbit.compare(&Times::range(end - period, end, period / 47.0).unwrap()).unwrap().position()
        * 1e3
}

/// The inclination in degrees at which 5 sin²i - 4 is `d`.
fn inclination(d: f64) -> f64 {
    ((d + 4.0) / 5.0).sqrt().asin().to_degrees()
}

/// The positions are another program's for the same theories.
#[test]
fn a_day_on_the_orbit() {
    for (model, expected) in [
        (&Model::new(&gke()).unwrap(), [-414.427_610_885, 6_672.245_698_050, 5_110.777_300_908]),
        (&model(2, 3), [-414.947_971_216, 6_672.327_861_007, 5_110.640_553_246]),
        (&model(6, 1), [-414.408_550_213, 6_672.354_727_983, 5_110.645_497_311]),
        (&*EARTH, [-414.403_783_643, 6_672.362_890_214, 5_110.646_824_024]),
        (&*THIRD_ORDER, [-414.403_721_503, 6_672.362_876_327, 5_110.646_792_923]),
    ] {
        let state = model.propagator(START).unwrap().state(DAY);
        assert!(distance(&state, &expected) < 1e-8, "{state:?} for {expected:?}");
    }
    let state = EARTH.propagator(START).unwrap().state(DAY);
    assert!(distance(&state[3..], &[-6.578_856_160, 0.956_834_050, -0.718_934_613]) < 1e-9);
}

#[test]
fn halving_j2_divides_the_error_by_two_for_each_order_and_once_more() {
    let zonal = |order| (Evaluator::propagator().theory_order(order), order, 2);
    for (request, order, count) in [(gke(), 1, 1), zonal(1), zonal(2), zonal(3)] {
        // J3 counts as the square of J2.
        let models = [2e-3, 1e-3].map(|j2: f64| {
            let j = [j2, -2.0 * j2 * j2];
            Model::new(&request.clone().j(j.into_iter().take(count))).unwrap()
        });
        for orbit in
            [(7200.0, 0.001, 98.7), (24_460.0, 0.73, 28.5), (7200.0, 0.05, inclination(0.0))]
        {
            let fall = error(&models[0], orbit, None) / error(&models[1], orbit, None);
            // The drift near the critical inclination holds to second order.
            let order = if orbit.2 == inclination(0.0) { order.min(2) } else { order };
            assert!((fall.log2() - f64::from(order + 1)).abs() < 0.2, "{order}, {orbit:?}: {fall}");
        }
    }
}

#[test]
fn a_month_at_second_order_on_every_kind_of_orbit() {
    for (model, limit) in [(&model(2, 2), 2.0), (&*EARTH, 15.0)] {
        for (a, e) in [(7000.0, 0.0), (7100.0, 0.012), (7600.0, 0.1), (27_000.0, 0.75)] {
            // Each side of the edge of the band in which the perigee is kept.
            let [outer, inner] = [1.01, 0.99].map(|share| inclination(-share * (0.15 + 0.35 * e)));
            for (degrees, days) in [
                (0.0, 30.0),
                (outer, 30.0),
                (inner, -30.0),
                (180.0 - inclination(0.0), 30.0),
                (98.7, -30.0),
            ] {
                let error = error(model, (a, e, degrees), Some(days * DAY));
                assert!(error < limit, "a = {a}, e = {e}, i = {degrees}: {error} m");
            }
        }
    }
}

#[test]
fn a_month_at_third_order_on_inclined_low_orbits() {
    for orbit in
        [(7200.0, 0.001, 98.7), (7200.0, 0.01, 98.7), (6790.0, 0.0005, 51.64), (7000.0, 0.03, 80.0)]
    {
        let error = error(&THIRD_ORDER, orbit, Some(30.0 * DAY));
        assert!(error < 0.05, "{orbit:?}: {error} m");
    }
}

#[test]
fn nothing_is_singular_on_a_circle_or_on_the_equator() {
    let speed = (EARTH.mu() / 7000.0).sqrt();
    for (model, limit) in [(&*EARTH, 1e-3), (&Model::new(&gke()).unwrap(), 0.3)] {
        for (vy, vz) in [(speed, 0.0), (-speed, 0.0), (speed, 1e-300), (-speed, 1e-9), (0.0, speed)]
        {
            let start = [7000.0, 0.0, 0.0, 0.0, vy, vz];
            let orbit = model.propagator(start).unwrap();
            assert!(distance(&orbit.state(0.0), &start) < 1e-9, "{start:?}");
            let error = orbit.compare(&Times::range(-6000.0, 6000.0, 250.0).unwrap()).unwrap();
            assert!(
                error.position() < limit && error.velocity() < limit / 500.0,
                "{start:?}: {error}"
            );
        }
    }
}

/// On each side of the eccentricity at which the series gives way to the solver.
#[test]
fn with_no_oblateness_the_orbit_is_keplers() {
    for request in [Evaluator::propagator(), gke()] {
        let model = Model::new(&request.j([0.0]).mu(1.0).radius(1e-3)).unwrap();
        for e in [0.0, 1e-9, 0.0156, 0.0157, 0.5, 0.99] {
            let at = |time: f64| {
                Elements::new(1.0, e, 1.0).perigee(2.0).mean_anomaly(3.0 + time).state(1.0).unwrap()
            };
            let orbit = model.propagator(at(0.0)).unwrap();
            for time in [-20.0, -1.0, 0.0, 0.3, 2.0, 8.0] {
                let (found, expected) = (orbit.state(time), at(time));
                assert!(
                    distance(&found, &expected) < 5e-14 / (1.0 - e),
                    "e = {e}, t = {time}: {found:?}"
                );
                assert!(
                    distance(&found[3..], &expected[3..]) < 5e-14 / (1.0 - e),
                    "e = {e}, t = {time}"
                );
            }
        }
    }
}

#[test]
fn other_fields() {
    let mars = Model::new(&Evaluator::propagator().planet(Planet::Mars)).unwrap();
    assert!(error(&mars, (3796.0, 0.01, 93.0), Some(DAY)) < 50.0 && mars.warnings().is_empty());
    assert!(error(&model(7, 2), (7200.0, 0.01, 98.7), Some(DAY)) < 0.5);
    let moon = Evaluator::propagator().mu(4902.8).radius(1738.0).j([2.03e-4, 8.5e-6, -9.6e-6]);
    assert!(Model::new(&moon).unwrap().warnings()[0].contains("poor"));
}

#[test]
fn what_is_no_orbit_is_refused_by_name() {
    let fault = |state| EARTH.propagator(state).unwrap_err();
    assert!(matches!(fault([7000.0, 0.0, 0.0, 0.0, 11.0, 0.0]), SatelliteError::Unbound { .. }));
    for state in [[7000.0, 0.0, 0.0, 0.0, 7.0, 0.0], [7000.0, 0.0, 0.0, 1.0, 0.0, 0.0], [0.0; 6]] {
        assert!(matches!(fault(state), SatelliteError::Inside { .. }), "{state:?}");
    }
    for (r, v) in [(7e6, 7546.0), (7e6, 7.546), (7e3, 7546.0)] {
        assert!(matches!(fault([r, 0.0, 0.0, 0.0, v, 0.0]), SatelliteError::Metres(_)));
    }
    assert_eq!(fault([f64::NAN; 6]), SatelliteError::NotFinite);
    assert!(Model::new(&Evaluator::solver("kepler")).is_err());
}
