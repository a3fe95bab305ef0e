//! The satellite theory: its exact terms, and the orbits that its series give.

#[cfg(feature = "cli")]
mod command;
mod orbits;
mod terms;

use keplergen::Context;
use keplergen::theory::{Perigee, Theory, Zonal};

fn derive(degree: u32, order: u32, perigee: Perigee) -> Theory {
    let request = Zonal::default().degree(degree).order(order).perigee(perigee);
    request.corrections(true).run(&Context::default()).unwrap()
}
