//! The generated whole-domain solvers.

mod companions;
mod conics;
mod contract;
mod domains;
mod origins;
mod roots;
mod sines;
mod slices;
mod true_anomaly;

#[path = "../support/mod.rs"]
mod support;

use keplergen::Float;

/// How far `found` is from `expected`, in ulps of the latter; infinite for NaN.
fn ulps(found: f64, expected: f64) -> f64 {
    let error = (found - expected).abs() / Float::F64.ulp(expected);
    if error.is_nan() { f64::INFINITY } else { error }
}

/// The `n`th point of a sequence that fills the unit cube evenly.
fn scattered(n: usize) -> [f64; 3] {
    [2.0, 3.0, 5.0].map(|prime: f64| (n as f64 * prime.sqrt()).fract())
}

/// Holds a derivative to a central difference.
fn assert_slope(found: f64, of: impl Fn(f64) -> f64, at: f64, step: f64) {
    let difference = (of(at + step) - of(at - step)) / (2.0 * step);
    assert!((found - difference).abs() < 1e-6 * (1.0 + found.abs()), "{found} for {difference}");
}
