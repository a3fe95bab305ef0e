//! The interpreter gives the compiled code's very bits: for every function, on every path, with every
//! input varying or with the parameters fixed. The points are those of `--verify`, which include huge
//! angles that take a detour, points outside the domain, and ones that are not finite.

use itertools::Itertools;
use keplergen::frontend::Arithmetic;
use keplergen::{Evaluator, Float};

const POINTS: usize = 400;
/// One point in so many is run on its own as well, with its parameters fixed.
const STRIDE: usize = 23;

fn agrees(request: Evaluator) {
    let generated = request.generate().unwrap();
    let (points, compiled) =
        (generated.points(POINTS).unwrap(), generated.results(POINTS).unwrap());
    let fixed = generated.fixed_inputs();
    for path in compiled.keys().map(|key| &key.0).unique() {
        let is_fused =
            path != "portable" || cfg!(any(target_feature = "fma", target_arch = "aarch64"));
        let arithmetic = if is_fused { Arithmetic::Fused } else { Arithmetic::Portable };
        let check = |form, place: usize, found: Vec<f64>| {
            assert!(!compiled.contains_key(&(path.clone(), form, found.len())));
            for (output, found) in found.into_iter().enumerate() {
                let expected = compiled[&(path.clone(), form, output)][place];
                // No language promises which NaN an operation gives.
                assert!(
                    found.to_bits() == expected.to_bits() || found.is_nan() && expected.is_nan(),
                    "{path}, {form}, output {output} at {:?}: {found:e} for {expected:e}",
                    points[place]
                );
            }
        };
        let routines = generated.interpreters(&[], arithmetic);
        let rows = routines.iter().map(|routine| routine.at(&points)).collect_vec();
        for place in (0..points.len()).filter(|_| !rows.is_empty()) {
            check("slice", place, rows.iter().flat_map(|rows| rows[place].clone()).collect());
        }
        for (place, point) in points.iter().enumerate().step_by(STRIDE) {
            let (given, varying): (Vec<_>, Vec<_>) =
                (0..point.len()).partition(|input| fixed.contains(input));
            let [given, varying] =
                [given, varying].map(|own| own.iter().map(|&i| point[i]).collect_vec());
            let routines = generated.interpreters(&given, arithmetic);
            check(
                "Fixed scalar",
                place,
                routines.iter().flat_map(|own| own.at(&[&varying]).remove(0)).collect(),
            );
        }
    }
}

#[test]
fn solvers() {
    agrees(Evaluator::solver("kepler"));
    agrees(
        Evaluator::solver("y = x*exp(a*x)")
            .unknown("x")
            .domain("y", 0.0..=1e3)
            .domain("a", 1.0..=2.0)
            .float(Float::F32),
    );
}

#[test]
fn series_in_several_angles_and_tables() {
    agrees(
        Evaluator::expression("x*cos(a + 2*b)/y")
            .also("sin(b)")
            .domain("x", 0.0..=1.0)
            .domain("y", 1.0..=2.0),
    );
    agrees(Evaluator::spline("kepler").tolerance(1e-6).domain("e", 0.0..=0.5));
}

#[test]
fn a_propagator() {
    agrees(Evaluator::propagator().zonal(3).theory_order(1));
}

#[test]
fn a_table_costs_more_than_a_solver_and_that_more_than_a_short_series() {
    let cost = |request: Evaluator| request.generate().unwrap().cost();
    let near = |request: Evaluator| request.tolerance(1e-12).domain("e", 0.0..=0.01);
    let spline = Evaluator::spline("kepler").tolerance(1e-10).domain("e", 0.0..=0.5);
    let costs = [near(Evaluator::series("kepler")), Evaluator::solver("kepler"), spline].map(cost);
    assert!(costs.is_sorted() && costs.iter().all(|cost| cost.fixed < cost.total), "{costs:?}");
}
