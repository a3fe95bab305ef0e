//! Worst errors over sixty days of a sun-synchronous orbit, from compiled evaluators.

use keplergen::number::Real;
use keplergen::solve::Reference;
use keplergen::{Evaluator, Float};

use crate::requests::{evaluate, gke};
use crate::support::with;

const ORBIT: [f64; 2] = [0.01, 1.978e-4];

/// Worst errors without rounding, by Lagrange inversion and high-precision roots, for e^1 to e^6.
const TABLE: [(&str, u32, [f64; 6]); 3] = [
    ("expand", 1, [5.5e-2, 5.7e-2, 5.7e-2, 5.7e-2, 5.7e-2, 5.7e-2]),
    ("rescale", 1, [5.0e-5, 5.0e-7, 1.0e-8, 6.2e-9, 6.3e-9, 6.3e-9]),
    ("rescale", 3, [5.0e-5, 5.0e-7, 4.6e-9, 5.4e-11, 5.9e-13, 1.1e-14]),
];

#[test]
fn the_table_is_reproduced() {
    // The first and last revolutions closely, and the days between them thinly.
    let first = (0..200).map(|step| f64::from(step) / 31.0);
    let between = (1..100).map(|step| f64::from(step) * 53.5);
    let angles: Vec<f64> = first.clone().chain(between).chain(first.map(|m| 5357.0 - m)).collect();
    let points: Vec<_> = angles.iter().map(|&m| [&[m], &ORBIT[..]].concat()).collect();
    let reference = Reference::new(&"gke".parse().unwrap());
    let roots: Vec<Real> = angles.iter().map(|&m| reference.root(m, &ORBIT).unwrap()).collect();

    let domain = "domain e=0..0.01,eps=0..2e-4,M=0..5357";
    let mut cases = Vec::new();
    for (secular, eps, _) in TABLE {
        for e in 1..=6 {
            let options = format!("order e={e},eps={eps}; secular {secular}; {domain}");
            cases.push((with(Evaluator::series("gke"), &options), points.clone()));
        }
    }
    cases.push((gke(), points));
    let results = evaluate(&cases);

    // What is left of the worst error once `ulps` of each result are put down to rounding.
    let worst = |found: &[f64], ulps: f64| {
        let errors = found.iter().zip(&roots).map(|(&found, root)| {
            assert!(found.is_finite());
            (root - found).abs().to_f64() - ulps * Float::F64.ulp(found)
        });
        errors.fold(0.0, f64::max)
    };
    let expected = TABLE.iter().flat_map(|(_, _, row)| row);
    for (found, expected) in results.iter().zip(expected) {
        let error = worst(found, 0.5);
        assert!((error / expected - 1.0).abs() < 0.05, "{error:e} for {expected:e}");
    }
    assert!(worst(&results[18], 2.0) <= 1e-13);
}
