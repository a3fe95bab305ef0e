//! Iterative solvers, tables and maps.

mod accuracy;
mod anomalies;
mod branches;
#[cfg(feature = "table")]
mod catalogues;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "table")]
mod dates;
#[cfg(feature = "cli")]
mod edges;
mod flat;
#[cfg(feature = "table")]
mod formats;
mod generalized;
#[cfg(feature = "map")]
mod maps;
mod papers;
#[cfg(feature = "cli")]
mod requests;
#[cfg(feature = "table")]
mod tables;
#[cfg(feature = "cli")]
mod units;

#[path = "../support/mod.rs"]
mod support;

use keplergen::Equation;

fn equation(text: &str) -> Equation {
    text.parse().unwrap()
}

/// A small seeded generator, so that a failure can be repeated.
struct Random(u64);

impl Random {
    /// Uniform in [0, 1).
    fn unit(&mut self) -> f64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    /// Ten to a uniform power.
    fn decades(&mut self, low: f64, high: f64) -> f64 {
        10f64.powf(self.between(low, high))
    }

    fn pick(&mut self, choices: usize) -> usize {
        (self.unit() * choices as f64) as usize
    }
}
