//! What counts as a root of a typed equation, and how a range chooses among several.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::RangeInclusive;

use keplergen::Float;
use keplergen::solve::{Method, Options, Reference, SolveError, Solver, Starter};

use crate::{Random, equation};

const JUMP: &str = "M = x + atan(1/(x-1/3))";
const BARKER: &str = "M = tan(f/2) + tan(f/2)^3/3";
const TRUE_ANOMALY: &str =
    "M = 2*atan(sqrt((1-e)/(1+e))*tan(f/2)) - e*sqrt(1-e^2)*sin(f)/(1+e*cos(f))";
const METHODS: [Method; 5] =
    [Method::Safeguarded, Method::Newton, Method::Halley, Method::Danby, Method::Secant];

pub fn within(text: &str, range: RangeInclusive<f64>) -> Solver {
    Solver::new(&equation(text)).within(range).unwrap()
}

fn started(text: &str, method: Method, start: f64) -> Solver {
    let options = Options::default().method(method).starter(Starter::Value(start));
    Solver::with_options(&equation(text), options).unwrap()
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 2.0 * Float::F64.ulp(expected), "{found} for {expected}");
}

pub fn listed(outcome: Result<impl std::fmt::Debug, SolveError>) -> Vec<f64> {
    match outcome {
        Err(SolveError::NotUnique(roots)) => roots.listed,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_jump_or_a_pole_is_no_root() {
    for (text, given) in [(JUMP, 0.5), ("M = 1/(x - 1/3)", 0.0), ("M = x + x/sqrt(x^2)", 0.5)] {
        assert_eq!(Solver::new(&equation(text)).solve(given, &[]), Err(SolveError::NoRoot));
        assert_eq!(Reference::new(&equation(text)).root(given, &[]), Err(SolveError::NoRoot));
        for method in METHODS {
            for start in [0.5, 1.0 / 3.0 + 1e-14, 1e-14] {
                assert!(started(text, method, start).solve(given, &[]).is_err(), "{text} {method}");
            }
        }
    }
    assert_eq!(Solver::new(&equation("y = exp(x)")).solve(0.0, &[]), Err(SolveError::NoRoot));
    // Beside a pole Newton's steps are as short as beside a root.
    let solution = started("y = 1/(x - 1)", Method::Newton, 1.0 + 1e-13).solve(2.0, &[]);
    assert_close(solution.unwrap().root, 1.5);
    assert_close(started("y = sqrt(x)", Method::Newton, 1e-30).solve(2.0, &[]).unwrap().root, 4.0);
    // Far out the residual is small, but the root is at zero.
    let strayed = started("y = x*exp(-x)", Method::Secant, 2.0).solve(0.0, &[]);
    assert!(matches!(strayed, Err(SolveError::Strayed { root: 0.0, .. })), "{strayed:?}");
}

#[test]
fn a_range_chooses_the_branch() {
    let cases: [(&str, f64, &[f64], _, f64); 14] = [
        (TRUE_ANOMALY, 1.0, &[0.5], -PI..=PI, 2.030806214849156),
        (TRUE_ANOMALY, 3.0, &[0.0], -PI..=PI, 3.0),
        (BARKER, 10.0, &[], -PI..=PI, 2.4525163361087574),
        (BARKER, 10.0, &[], PI..=3.0 * PI, 2.4525163361087574 + TAU),
        ("y = tan(x) - x", 0.0149, &[], 0.0..=1.5, 0.3490327547889746),
        ("y = tan(x) - x", 0.0, &[], 0.0..=1.5, 0.0),
        ("y = tan(x)", 1e12, &[], 0.0..=3.0, 1e12f64.atan()),
        ("y = 1/x", 1e200, &[], -1.0..=2.0, 1e-200),
        ("y = log(x)", -100.0, &[], -1.0..=1.0, (-100f64).exp()),
        ("y = x^2", 2.0, &[], f64::NEG_INFINITY..=0.0, -2f64.sqrt()),
        ("y = sqrt(x - 1)", 0.0, &[], 0.0..=3.0, 1.0),
        ("y = sin(x)", 0.5, &[], 1e6..=1e6 + 2.0, 1e6 + 0.881_162_942_684_034),
        ("y = x - sin(x)/2", PI, &[], 0.0..=PI, PI),
        ("kepler", PI, &[0.5], 0.0..=PI, PI),
    ];
    for (text, given, parameters, range, expected) in cases {
        let root = within(text, range.clone()).solve(given, parameters);
        let solution = root.unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_close(solution.root, expected);
        assert_eq!(solution.other_root, None);
        let reference = Reference::new(&equation(text)).within(range).unwrap();
        assert_close(reference.root(given, parameters).unwrap().to_f64(), expected);
    }
}

#[test]
fn a_range_must_hold_exactly_one_root() {
    for (text, parameters) in [("kepler", &[0.5][..]), (JUMP, &[]), ("y = tan(x)", &[])] {
        for method in METHODS {
            let outcome =
                started(text, method, 0.5).within(1.2..=2.0).unwrap().solve(0.5, parameters);
            assert!(outcome.is_err(), "{text} {method}: {outcome:?}");
        }
        let outcome = within(text, 1.2..=2.0).solve(0.5, parameters);
        assert!(matches!(outcome, Err(SolveError::NoRootWithin { .. })), "{outcome:?}");
    }
    assert_eq!(listed(within("y = sin(x)", -1.0..=100.0).solve(0.5, &[])).len(), 32);
    assert!(Solver::new(&equation("kepler")).within(2.0..=f64::NAN).is_err());

    // Past its limit of uniqueness the generalized equation has three roots here.
    let folded = (0.01, [0.95, -4.25e-4]);
    for root in listed(Solver::new(&equation("gke")).solve(folded.0, &folded.1)) {
        let chosen = within("gke", root - 0.01..=root + 0.01).solve(folded.0, &folded.1);
        assert_close(chosen.unwrap().root, root);
    }
}

#[test]
fn roots_that_touch_or_nearly_do_are_seen() {
    assert_close(within("y = sin(x)", 0.0..=3.0).solve(1.0, &[]).unwrap().root, FRAC_PI_2);
    assert_close(
        Solver::new(&equation("y = (x - 1/3)^2")).solve(0.0, &[]).unwrap().root,
        1.0 / 3.0,
    );
    assert!(within("y = sin(x)", 0.0..=3.0).solve(1f64.next_up(), &[]).is_err());
    assert_eq!(listed(within("y = sin(x)", 0.0..=3.0).solve(1f64.next_down(), &[])).len(), 2);
    assert_close(
        within("y = sqrt((x - 1/3)^2)", 0.0..=1.0).solve(0.0, &[]).unwrap().root,
        1.0 / 3.0,
    );
    assert_close(within("y = cos(x)", 0.0..=PI).solve(-1.0, &[]).unwrap().root, PI);
    // A sine reaches no further where x is too large to be added to it.
    for given in [2.5, 1e3] {
        let drowned = "y = 2*sin(x + 2) - x + x";
        assert!(Solver::new(&equation(drowned)).solve(given, &[]).is_err());
        assert!(within(drowned, 1e17..=1e19).solve(given, &[]).is_err());
    }
    // Past 745 the residual underflows, which makes no second root.
    assert_eq!(within("y = x*exp(-x)", -1.0..=1e3).solve(0.0, &[]).unwrap().root, 0.0);
    let cubic = Solver::new(&equation("y = (x - 1)*(x - 2.001)*(x - 2.002)"));
    assert_eq!(listed(cubic.solve(0.0, &[])), [1.0, 2.001, 2.002]);
}

#[test]
fn without_a_range_the_root_is_on_the_branch_of_zero_and_the_others_are_told() {
    let cases: [(&str, f64, &[f64], f64); 3] = [
        (BARKER, 10.0, &[], 2.4525163361087574),
        (TRUE_ANOMALY, 1.0, &[0.5], 2.030806214849156),
        (TRUE_ANOMALY, 3.0, &[0.0], 3.0),
    ];
    for (text, given, parameters, expected) in cases {
        let solution = Solver::new(&equation(text)).solve(given, parameters).unwrap();
        assert_close(solution.root, expected);
        assert!(((solution.other_root.unwrap() - expected).abs() - TAU).abs() < 1e-14);
        let certified = Reference::new(&equation(text)).root(given, parameters);
        assert_close(certified.unwrap().to_f64(), expected);
    }
    let other = |text, given| Solver::new(&equation(text)).solve(given, &[]).unwrap().other_root;
    let beyond_a_pole = Solver::new(&equation("y = x - 1/(x - 5)")).solve(29.96, &[]).unwrap();
    assert!((beyond_a_pole.root - 30.0).abs() < 1e-13 && beyond_a_pole.other_root.is_some());
    assert_eq!(other("y = x + x^2/1000", 0.0), Some(-1000.0));
    assert_eq!(other("y = x - sin(x) + x^3", 2.0), None);
    assert_close(
        started(BARKER, Method::Safeguarded, 9.0).solve(10.0, &[]).unwrap().root,
        8.735701643288344,
    );
}

/// A sum of terms with poles, jumps, folds and edges: its text, and the same in plain `f64`.
fn rough_equation(random: &mut Random) -> (String, impl Fn(f64) -> f64 + use<>) {
    type Shape = (&'static str, fn(f64) -> f64);
    const SHAPES: [Shape; 9] = [
        ("1/u", |u| 1.0 / u),
        ("1/u^2", |u| 1.0 / (u * u)),
        ("tan(u)", f64::tan),
        ("atan(1/u)", |u| (1.0 / u).atan()),
        ("atan(2*tan(u))", |u| (2.0 * u.tan()).atan()),
        ("u/sqrt(u^2)", f64::signum),
        ("sin(3*u)", |u| (3.0 * u).sin()),
        ("sqrt(u + 4)", |u| (u + 4.0).sqrt()),
        ("log(u^2)", |u| (u * u).ln()),
    ];
    let mut term = || {
        let weight = [-2.0, -0.5, 0.125, 1.0, 3.0][random.pick(5)];
        (SHAPES[random.pick(SHAPES.len())], weight, random.pick(13) as f64 - 6.0)
    };
    let terms = [term(), term()];
    let spelled = terms.map(|((shape, _), weight, thirds)| {
        format!("({weight})*{}", shape.replace('u', &format!("(x - ({thirds})/3)")))
    });
    let value = move |x: f64| {
        terms
            .iter()
            .map(|((_, shape), weight, thirds)| weight * shape(x - thirds / 3.0))
            .sum::<f64>()
            + x
    };
    (format!("y = x + {}", spelled.join(" + ")), value)
}

#[test]
fn no_reported_root_has_a_residual_beyond_rounding() {
    let (mut random, mut checked) = (Random(11), 0);
    for _ in 0..200 {
        let (text, value) = rough_equation(&mut random);
        let (given, start) = (random.between(-6.0, 6.0), random.between(-3.0, 3.0));
        let solvers = [
            Solver::new(&equation(&text)),
            within(&text, start - 2.0..=start + 1.0),
            started(&text, METHODS[random.pick(5)], start),
        ];
        let mut roots = Vec::new();
        for solver in solvers {
            match solver.solve(given, &[]) {
                Ok(solution) => {
                    roots.extend(solution.other_root.into_iter().chain([solution.root]))
                }
                Err(SolveError::NotUnique(several)) => roots.extend(several.listed),
                Err(_) => {}
            }
        }
        roots.extend(Reference::new(&equation(&text)).root(given, &[]).map(|root| root.to_f64()));
        for root in roots {
            // The residual is tiny, and a thousand times larger a little way off: at a jump it is not.
            let residual = |x: f64| (value(x) - given).abs();
            let step = 1e-9 * root.abs().max(1.0);
            let beside = residual(root - step).min(residual(root + step));
            assert!(residual(root) < 1e-11 + 1e-3 * beside, "{text} at {given}: {root}");
            checked += 1;
        }
    }
    assert!(checked > 800, "{checked}");
}

#[test]
fn a_range_misses_no_root_that_a_fine_grid_shows() {
    let mut random = Random(12);
    for _ in 0..100 {
        let ((text, value), given) = (rough_equation(&mut random), random.between(-6.0, 6.0));
        let found = match within(&text, -5.0..=5.0).solve(given, &[]) {
            Ok(solution) => vec![solution.root],
            Err(SolveError::NoRootWithin { .. }) => Vec::new(),
            several => listed(several),
        };
        for x in (0..9999).map(|step| f64::from(step) * 1e-3 - 4.9999) {
            let (left, right) = (value(x) - given, value(x + 1e-3) - given);
            if left * right < 0.0 && (left - right).abs() < 0.05 {
                let is_seen = found.iter().any(|root| (x..=x + 1e-3).contains(root));
                assert!(is_seen, "{text} at {given}: {x} is not among {found:?}");
            }
        }
    }
}

#[test]
fn a_tiny_root_beside_the_end_of_a_range_is_found() {
    for given in [5e-324, 1e-310, 1e-300, 1e-270] {
        // The cube is far below an ulp, so the root is the given value.
        assert_close(within("y = x + x^3/3", 0.0..=1.0).solve(given, &[]).unwrap().root, given);
        assert_close(within("y = -x - x^3/3", -1.0..=0.0).solve(given, &[]).unwrap().root, -given);
        assert!(within("y = x + x^3/3", 0.5..=1.0).solve(given, &[]).is_err());
    }
}
