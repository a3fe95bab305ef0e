//! The self-consistent error and the convergence criteria, against the paper's figures.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::expand;

#[test]
fn convergence_ends_at_1_21_along_the_diagonal() {
    let polynomial = expand("kepler", "e=0,E=0", 5).polynomial();
    let limit = polynomial.convergence_limit(PI, &[1.0], 3.0).unwrap();
    assert!((limit - 1.21).abs() < 0.005, "{limit}");
}

#[test]
fn convergence_ends_near_the_laplace_limit_for_small_m() {
    let polynomial = expand("kepler", "e=0,E=0", 5).polynomial();
    let converges = |e: &f64| polynomial.criteria(0.001, &[*e]).unwrap().converges();
    let end = (0..1000).map(|i| f64::from(i) / 1000.0).take_while(converges).last().unwrap();
    assert!((end - 0.677).abs() < 0.0015, "{end}");
}

#[test]
fn the_self_consistent_error_is_not_the_true_error() {
    let polynomial = expand("kepler", "e=0,E=0", 5).polynomial();
    let estimate = polynomial.self_consistent_error(5, FRAC_PI_2, &[0.5]);
    let error = polynomial.true_error(5, FRAC_PI_2, &[0.5]).unwrap();
    assert_eq!(format!("{estimate:.1e} {error:.1e}"), "5.5e-4 5.3e-2");
}

#[test]
fn rounding_near_the_base_point_is_not_taken_for_divergence() {
    for (name, at, e, m) in
        [("kepler", "e=1/2,E=pi/2", 0.5, FRAC_PI_2 - 0.5), ("hyperbolic", "e=2,E=0", 2.0, 0.0)]
    {
        let polynomial = expand(name, at, 5).polynomial();
        for step in (2..18).map(|digits| 0.1_f64.powi(digits)).chain([0.0]) {
            assert!(
                polynomial.criteria(m + step, &[e + step / 3.0]).unwrap().converges(),
                "{step}"
            );
        }
        assert!(!polynomial.criteria(f64::NAN, &[e]).unwrap().converges());
        assert!(!polynomial.criteria(1e300, &[e]).unwrap().converges());
    }
    assert_eq!(expand("kepler", "e=0,E=0", 4).polynomial().criteria(0.1, &[0.1]), None);
}
