//! The generated whole-domain solvers.

mod companions;
mod contract;
mod roots;
mod sines;
mod slices;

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
