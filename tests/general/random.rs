//! Random monotone equations, at points that the generator has not seen.

use keplergen::Equation;
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::compiled::{Case, run, units};
use crate::solver;

const EQUATIONS: usize = 5;
const POINTS: usize = 48;

type Term = (&'static str, fn(f64) -> f64);

/// Terms whose slope is at most 1 in size on -2..2, the periodic ones first.
const TERMS: [Term; 16] = [
    ("sin(x)", f64::sin),
    ("cos(2*x + 1)/2", |x| (2.0 * x + 1.0).cos() / 2.0),
    ("(1 - cos(x))", |x| 1.0 - x.cos()),
    ("sin(x)/(2 - cos(x))", |x| x.sin() / (2.0 - x.cos())),
    ("atan(sin(x))", |x| x.sin().atan()),
    ("log(2 + cos(x))", |x| (2.0 + x.cos()).ln()),
    ("(exp(x/2) - 1)/2", |x| (x / 2.0).exp_m1() / 2.0),
    ("x^3/12", |x| x.powi(3) / 12.0),
    ("tanh(x)", f64::tanh),
    ("asin(x/3)", |x| (x / 3.0).asin()),
    ("acos(x/4)", |x| (x / 4.0).acos()),
    ("asinh(x)", f64::asinh),
    ("acosh(x + 4)", |x| (x + 4.0).acosh()),
    ("atanh(x/3)", |x| (x / 3.0).atanh()),
    ("(sqrt(1 + x^2) - 1)", |x| x.hypot(1.0) - 1.0),
    ("cbrt(x + 3)", |x| (x + 3.0).cbrt()),
];
const PERIODIC: usize = 6;

/// An equation, its domain, and points in that. Its terms take at most nine tenths of the slope.
fn draw(random: &mut TestRng, number: usize) -> (String, String, Vec<Vec<f64>>) {
    let (is_periodic, count) = (number.is_multiple_of(3), 1 + number % 4);
    let slope: f64 = [1.0, -1.0, 0.3, 7.0][random.random_range(0..4)];
    let limit = (slope.abs() * random.random_range(300.0..900.0) / count as f64).floor() / 1000.0;
    let (mut text, mut ranges, mut terms) = (format!("y = {slope}*x"), Vec::new(), Vec::new());
    for name in &["a", "b", "c", "d"][..count] {
        let (term, function) =
            TERMS[random.random_range(0..if is_periodic { PERIODIC } else { TERMS.len() })];
        text += &format!(" + {name}*{term}");
        terms.push(function);
        ranges.push(format!("{name}=-{limit}..{limit}"));
    }
    ranges.extend((!is_periodic).then(|| "x=-2..2".to_owned()));
    let point = |turn: usize| {
        let mut parameter = || limit * random.random_range(-1.5..1.5_f64).clamp(-1.0, 1.0);
        let parameters: Vec<f64> = (0..count).map(|_| parameter()).collect();
        let size = [1.0, 1e-3, 1e-9, if is_periodic { 1e4 } else { 1.0 }][turn % 4];
        let root = size * random.random_range(-1.99..1.99);
        let sum: f64 = terms.iter().zip(&parameters).map(|(term, p)| p * term(root)).sum();
        let given = slope * root + sum;
        [vec![given], parameters].concat()
    };
    let points = (0..POINTS).map(point).collect();
    (text, ranges.join(","), points)
}

#[test]
fn no_error_is_above_the_limit() {
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    let drawn: Vec<_> = (0..EQUATIONS).map(|number| draw(&mut random, number)).collect();
    let case = |(text, domain, points): &(String, String, Vec<Vec<f64>>)| {
        let source = solver(text, domain).no_std().to_source();
        Case {
            source: source.unwrap_or_else(|error| panic!("{text}: {error}")),
            points: points.clone(),
        }
    };
    let results = run(&drawn.iter().map(case).collect::<Vec<_>>());
    for ((text, domain, points), results) in drawn.iter().zip(results) {
        let equation = Equation::read(text, Some("x")).unwrap();
        let reach = if domain.contains("x=") { 2.0 } else { f64::INFINITY };
        assert_eq!(results.len(), POINTS);
        for (point, found) in points.iter().zip(results) {
            let error = units(&equation, -reach..=reach, point, found[0]);
            assert!(error <= 4.0, "{text} at {point:?}: {error} units");
        }
    }
}
