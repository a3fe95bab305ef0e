//! The satellite theory: its exact terms, and the orbits that its series give.

#[cfg(feature = "cli")]
mod command;
mod emitted;
mod energy;
mod orbits;
#[cfg(feature = "cli")]
mod propagate;
mod terms;

#[path = "../support/mod.rs"]
mod support;

use std::sync::LazyLock;

use keplergen::satellite::Model;
use keplergen::theory::{Perigee, Theory, Zonal};
use keplergen::{Context, Evaluator};

const START: [f64; 6] = [7000.0, 1000.0, 2000.0, -1.5, 6.0, 4.5];
const DAY: f64 = 86_400.0;

/// The default model: order 2, through J6.
static EARTH: LazyLock<Model> = LazyLock::new(|| Model::new(&Evaluator::propagator()).unwrap());

/// The distance between two states' positions.
fn distance(a: &[f64], b: &[f64]) -> f64 {
    (0..3).map(|i| a[i] - b[i]).fold(0.0, f64::hypot)
}

fn derive(degree: u32, order: u32, perigee: Perigee) -> Theory {
    let request = Zonal::default().degree(degree).order(order).perigee(perigee);
    request.corrections(true).run(&Context::default()).unwrap()
}
