//! Emitted propagators: the kernels crate's against the interpreter, and fresh ones by `verify`.

use keplergen::Evaluator;
use keplergen::satellite::{Elements, TheoryKind};
use keplergen_kernels::propagator::{Path, Propagator};

use crate::support::passed_unoptimised;
use crate::{EARTH, START, distance};

#[test]
fn the_kernels_crate_and_the_interpreter_agree() {
    for (e, degrees) in
        [(0.0, 0.0), (0.01, 98.7), (0.04, 180.0), (0.3, 30.0), (0.001, 63.4), (0.72, 116.6)]
    {
        let elements = Elements::new(7000.0 / (1.0 - e), e, f64::to_radians(degrees));
        let start = elements.node(1.0).perigee(2.0).mean_anomaly(3.0).state(EARTH.mu()).unwrap();
        // A short slice, whole blocks, and each kind of remainder.
        for count in [3, 128, 130, 300] {
            let times: Vec<f64> = (0..count).map(|n| f64::from(n - 100) * 777.7).collect();
            let mut expected = vec![[0.0; 6]; times.len()];
            EARTH.propagator(start).unwrap().state_slice(&times, &mut expected);
            for path in Path::available() {
                let (orbit, mut states) = (path.propagator(start), vec![[0.0; 6]; times.len()]);
                orbit.state_slice(&times, &mut states);
                for ((&time, state), expected) in times.iter().zip(states).zip(&expected) {
                    assert_eq!(state, orbit.state(time));
                    assert!(distance(&state, expected) < 1e-9, "{elements:?}, {time}, {path:?}");
                    assert!(distance(&state[3..], &expected[3..]) < 1e-12);
                }
            }
        }
    }
}

#[test]
fn bad_input_gives_nan_and_harms_no_neighbour() {
    let is_nan = |state: [f64; 6]| state.iter().all(|value| value.is_nan());
    for (r, v) in [(7e3, 11.0), (7e3, 7.0), (7e6, 7546.0), (0.0, 0.0), (f64::INFINITY, 1.0)] {
        assert!(is_nan(Propagator::new([r, 0.0, 0.0, 0.0, v, 0.0]).state(60.0)), "{r}, {v}");
    }
    let (orbit, mut states) = (Propagator::new(START), [[0.0; 6]; 64]);
    let times = [60.0, f64::NAN, f64::INFINITY, 1e12].repeat(16);
    orbit.state_slice(&times, &mut states);
    for (time, state) in times.into_iter().zip(states) {
        assert!(if time == 60.0 { state == orbit.state(time) } else { is_nan(state) });
    }
}

#[test]
#[should_panic = "equal lengths"]
fn slices_must_match() {
    Propagator::new(START).state_slice(&[0.0, 1.0], &mut [[0.0; 6]]);
}

#[test]
fn the_gkes_propagator_verifies_without_std() {
    let generated = Evaluator::propagator().theory(TheoryKind::Gke).no_std().generate().unwrap();
    let report = generated.verify_source(generated.source(), 100).unwrap();
    assert!(report.is_verified(), "{report}");
}

#[test]
fn verification_finds_a_wrong_constant() {
    if passed_unoptimised() {
        return;
    }
    let generated = Evaluator::propagator().zonal(2).no_unsafe().generate().unwrap();
    let report = generated.verify_source(generated.source(), 100).unwrap();
    assert!(report.is_verified(), "{report}");
    // This moves the energy's J2 by 1 part in 10,000.
    let wrong = generated.source().replace("0.001082626836196", "0.001082726836196");
    assert!(!generated.verify_source(&wrong, 100).unwrap().passed());
}
