//! Equations from practice, each typed as text, at the places where they are hard.

use std::f64::consts::{E, FRAC_PI_2, FRAC_PI_4, PI};
use std::ops::RangeInclusive;

use keplergen::{Equation, Float};

use crate::compiled::{Case, run, units};
use crate::solver;
use crate::support::passed_unoptimised;

const ALL: RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;
const POST_NEWTONIAN: &str = "y = x - e*sin(x) + 2*a*atan(e*sin(x)/(1 + sqrt(1 - e^2) - e*cos(x))) \
    + b*sqrt(1 - e^2)*sin(x)/(1 - e*cos(x))";

/// An equation, its domain, the range of its roots, given values, and values of its parameters.
type Row = (&'static str, &'static str, RangeInclusive<f64>, &'static [f64], &'static [f64]);

const ANGLES: &[f64] = &[0.0, 1e-300, -1e-9, 3e-5, 0.01, 1.0, PI, -4.0, 100.0, 1e15, -1e300];
const ROWS: &[Row] = &[
    ("y = x - k*sin(x) - h*cos(x)", "k=-0.65..0.65,h=-0.65..0.65", ALL, ANGLES, &[0.65, 1e-20]),
    (
        "y = x - c*sin(x) - s*(1 - cos(x))",
        "c=-0.65..0.65,s=-0.65..0.65",
        ALL,
        ANGLES,
        &[0.65, -0.65],
    ),
    (POST_NEWTONIAN, "e=0..0.6,a=0..0.01,b=-0.01..0.01", ALL, ANGLES, &[0.6, 0.01, -0.01]),
    ("y = 3*x + a*sin(2*pi*x)", "a=0..0.4", ALL, &[1e-200, 1.5, -2.9, 7.0, 1e9, -1e200], &[0.4]),
    (
        "y = x*exp(x)",
        "x=-1..inf",
        -1.0..=700.0,
        &[-0.3678794411714423, -0.3, 5e-324, 2.0, 1e300],
        &[],
    ),
    ("y = x + x^3/3", "", ALL, &[1e-310, -1e-5, 1.0, -30.0, 1e100, -1e300], &[]),
    (
        "y = tan(x) - x",
        "x=0..1.5",
        0.0..=1.5,
        &[5e-324, 1e-100, 1e-9, 1e-4, 0.0149, 0.2, 12.6],
        &[],
    ),
    ("y = 2*x + sin(2*x)", "y=-pi..pi", ALL, &[1e-300, -1.0, 2.4, 3.13, PI - 1e-12, -PI], &[]),
    ("y = acos(x)", "x=-0.9..0.9", -0.9..=0.9, &[0.46, FRAC_PI_2, 2.69], &[]),
];

#[test]
fn roots_are_within_four_units_and_derivatives_are_the_known_ones() {
    let case = |(text, domain, _, givens, parameters): &Row| Case {
        source: solver(text, domain).no_unsafe().to_source().unwrap(),
        points: givens.iter().map(|&given| [&[given], *parameters].concat()).collect(),
    };
    let mut cases: Vec<Case> = ROWS.iter().map(case).collect();
    let known = [(4, E), (5, 4.0 / 3.0), (7, FRAC_PI_2 + 1.0), (4, -0.37), (6, -1e-300), (6, 12.7)];
    known.iter().for_each(|&(row, given)| cases[row].points.push(vec![given]));
    let results = run(&cases);

    for (((text, _, branch, givens, _), case), results) in ROWS.iter().zip(&cases).zip(&results) {
        let equation = Equation::read(text, Some("x")).unwrap();
        for (point, found) in case.points.iter().zip(results).take(givens.len()) {
            let error = units(&equation, branch.clone(), point, found[0]);
            assert!(error <= 4.0 && found[0] == found[1], "{text} at {point:?}: {error} units");
        }
    }
    let extra = |row: usize, place: usize| &results[row][ROWS[row].3.len() + place];
    // W(e) = 1 with W′(e) = 1/2e; Barker's root is 1 with a slope of 2; Mollweide's is π/4.
    for (row, root, rate) in [(4, 1.0, 0.5 / E), (5, 1.0, 0.5), (7, FRAC_PI_4, 0.5)] {
        let found = extra(row, 0);
        assert!((found[0] - root).abs() < 4e-16 && (found[2] - rate).abs() < 4e-16, "{found:?}");
    }
    // Past the ends of a branch there is no root.
    assert!(
        [extra(4, 1), extra(6, 0), extra(6, 1)].iter().all(|all| all.iter().all(|x| x.is_nan()))
    );
    // Implicit differentiation of the first equation, at y = 1.
    let [x, _, by_y, by_k, by_h] = results[0][5][..] else { panic!("two parameters") };
    let slope = 1.0 - 0.65 * x.cos();
    for (found, expected) in [(by_y, 1.0), (by_k, x.sin()), (by_h, x.cos())] {
        assert!((found - expected / slope).abs() < 1e-15, "{found}");
    }
}

#[test]
fn every_form_keeps_the_contract_on_every_path() {
    let requests = [
        solver("y = a*(sinh(x) - x)", "a=1..2,y=-1e10..1e10"),
        solver("y = a*x + sin(x)", "a=2..3").float(Float::F32).no_std(),
    ];
    for request in requests {
        let generated = request.generate().unwrap();
        let report = generated.verify_source(generated.source(), 400).unwrap();
        assert!(report.passed() && report.findings().len() == 4, "{report}");
        assert!(generated.bound().is_some_and(|bound| !bound.is_proven && bound.ulps == 4.0));
    }
}

#[test]
fn a_damaged_step_fails_the_check() {
    if passed_unoptimised() {
        return;
    }
    let generated = solver("y = x*exp(x)", "y=0..10").no_std().generate().unwrap();
    let damaged = generated.source().replace("= 1.0 / slope", "= 1.001 / slope");
    assert_ne!(damaged, generated.source());
    assert!(!generated.verify_source(&damaged, 200).unwrap().passed());
}

#[test]
fn what_is_decided_for_the_user_is_said() {
    let warnings =
        |domain| solver("y = x*exp(x)", domain).generate().unwrap().warnings().join("\n");
    assert_eq!(warnings("y=0..10"), "");
    assert!(warnings("y=-0.3..10").contains("other roots"));
    assert!(warnings("y=-1..10").contains("NaN where that has none"));
    assert!(warnings("y=0..inf").contains("NaN for `y` above 1e300"));
}

#[test]
fn a_report_says_how_many_points_had_a_root() {
    if passed_unoptimised() {
        return;
    }
    let share = |domain| {
        let generated = solver("y = x^3 + x", domain).no_std().generate().unwrap();
        let report = generated.verify_source(generated.source(), 60).unwrap().to_string();
        let (before, _) = report.split_once("% of the points in the domain had a root").unwrap();
        assert!(report.starts_with("verified"), "{report}");
        before.rsplit(' ').next().unwrap().parse::<u32>().unwrap()
    };
    // The right side runs from 130 to 222.
    assert_eq!(share("y=140..200,x=5..6"), 100);
    assert!((1..90).contains(&share("y=0..140,x=5..6")));
}
