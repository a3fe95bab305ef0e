//! The generalized equation's engineering quantities, and its roots past the limit of uniqueness.

use std::f64::consts::{FRAC_PI_2, TAU};

use keplergen::solve::gke::{self, Planet};
use keplergen::solve::{Method, Options, Reference, Roots, SolveError, Solver};

use crate::{Random, equation};

fn right_side(x: f64, e: f64, eps: f64) -> f64 {
    let bulge = 2.0 * (e * e + 2.0) * x - 8.0 * e * x.sin() + e * e * (2.0 * x).sin();
    x - e * x.sin() + eps / (1.0 - e * e).powi(3) * bulge
}

fn equatorial_eps() -> f64 {
    Planet::EARTH.eps(7200.0, 0.0).unwrap()
}

#[test]
fn eps_spans_lopezs_range() {
    let at_surface = |i| Planet::EARTH.eps(Planet::EARTH.radius(), i).unwrap();
    assert!((at_surface(0.0) + 0.00054131341).abs() < 1e-11);
    assert!((at_surface(FRAC_PI_2) - 0.000270656709).abs() < 1e-12);
    assert!(at_surface((2f64 / 3.0).sqrt().asin()).abs() < 1e-18);
    assert_eq!(Planet::new(0.5, 2.0).unwrap().eps(4.0, 0.0), Ok(-0.0625));
    for (a, i) in [(800.0, 1.0), (7200.0, 98.7), (f64::NAN, 1.0)] {
        assert!(matches!(Planet::EARTH.eps(a, i), Err(SolveError::OutOfRange { .. })));
    }
}

#[test]
fn uniqueness_ends_before_e_p() {
    let eps = equatorial_eps();
    let (limit, periodic) =
        (gke::uniqueness_limit(eps).unwrap(), gke::periodic_eccentricity(eps).unwrap());
    assert!((limit - 0.922830).abs() < 5e-7 && (periodic - 0.930310).abs() < 5e-7);
    assert!(gke::is_unique(limit, eps) && !gke::is_unique(limit.next_up(), eps));
    assert!((gke::kappa(limit, eps) * (1.0 + limit) + 1.0).abs() < 1e-14);
    assert!(right_side(TAU, periodic, eps).abs() < 1e-12);
    assert_eq!((gke::uniqueness_limit(1e-4), gke::periodic_eccentricity(0.0)), (None, None));
    // Here κ(1 + e) is -1 exactly, and there κ(1 - e).
    assert_eq!(gke::uniqueness_limit(-9.0 / 128.0), Some(0.5));
    assert!(
        gke::is_unique(0.5, -27.0 / 128.0) && !gke::is_unique(0.5, (-27.0f64 / 128.0).next_up())
    );
}

#[test]
fn a_triple_root_on_either_limit_is_still_within_two_ulp() {
    let (solver, reference) = (Solver::new(&equation("gke")), Reference::new(&equation("gke")));
    for (given, eps) in [(TAU / 8.0, -9.0 / 128.0), (1e-30, -27.0 / 128.0), (5e-324, -27.0 / 128.0)]
    {
        let (root, exact) = (
            solver.solve(given, &[0.5, eps]).unwrap().root,
            reference.root(given, &[0.5, eps]).unwrap(),
        );
        assert!((root / exact.to_f64() - 1.0).abs() <= f64::EPSILON, "{given}");
    }
}

#[test]
fn past_the_limit_every_root_is_listed() {
    let (mut random, eps, solver) = (Random(6), equatorial_eps(), Solver::new(&equation("gke")));
    let mut most = 0;
    for _ in 0..150 {
        let (e, given) =
            (random.between(0.9229, 0.95), random.between(-1.0, 1.0) * random.decades(-2.0, 1.0));
        let slope = gke::slope(e, eps);
        if slope.abs() < 0.01 {
            continue;
        }
        let roots = match solver.solve(given, &[e, eps]) {
            Ok(solution) if solution.past_limit => vec![solution.root],
            Err(SolveError::NotUnique(roots)) if roots.count == Some(roots.listed.len() as f64) => {
                roots.listed
            }
            other => panic!("{other:?}"),
        };
        // The periodic terms stay below 4, so a plain scan of this range meets every root.
        let (reach, spacing) = (4.0 / slope.abs(), 0.01);
        let scan = (0..(2.0 * reach / spacing) as u32)
            .map(|n| given / slope - reach + f64::from(n) * spacing);
        let crossings: Vec<_> = scan
            .filter(|&x| {
                (right_side(x, e, eps) > given) != (right_side(x + spacing, e, eps) > given)
            })
            .collect();
        assert_eq!(roots.len(), crossings.len(), "e = {e}, M = {given}");
        for (root, crossing) in roots.iter().zip(crossings) {
            assert!(
                (root - crossing).abs() <= spacing
                    && (right_side(*root, e, eps) - given).abs() < 1e-11
            );
        }
        most = most.max(roots.len());
    }
    assert!(most > 5);
}

#[test]
fn no_method_chooses_a_root_silently() {
    for method in [Method::Newton, Method::Danby, Method::Secant] {
        let with = |text| {
            Solver::with_options(&equation(text), Options::default().method(method)).unwrap()
        };
        assert!(matches!(
            with("gke").solve(0.01, &[0.95, equatorial_eps()]),
            Err(SolveError::NotUnique(_))
        ));
        assert!(matches!(with("M = E - 2*sin(E)").solve(0.1, &[]), Err(SolveError::NotUnique(_))));
    }
    let reference = Reference::new(&equation("gke")).root(0.01, &[0.95, equatorial_eps()]);
    assert!(matches!(reference, Err(SolveError::NotUnique(_))));
}

#[test]
fn countless_roots_are_counted_and_the_list_is_cut() {
    let (eps, solver) = (equatorial_eps(), Solver::new(&equation("gke")));
    let e = gke::periodic_eccentricity(eps).unwrap();
    let Err(SolveError::NotUnique(roots)) = solver.solve(0.01, &[e, eps]) else { panic!() };
    assert!(roots.count.unwrap() > 1e10 && roots.listed.len() == Roots::MOST_LISTED);
    assert!(roots.listed.iter().all(|&root| (right_side(root, e, eps) - 0.01).abs() < 1e-9));
    // At e = 0 and κ = -1 the right side is zero for every E.
    assert_eq!(solver.solve(1.0, &[0.0, -0.25]), Err(SolveError::NoRoot));
    assert!(matches!(solver.solve(0.0, &[0.0, -0.25]), Err(SolveError::NotUnique(_))));
}
