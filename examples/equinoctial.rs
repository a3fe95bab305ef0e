//! Kepler's equation in equinoctial elements, L = F - k·sin F + h·cos F: two small parameters.

use keplergen::lie::Inversion;
use keplergen::series::Grouping;
use keplergen::{Context, Error};

/// Prints the eccentric longitude F to total order 3, and checks order 10 against the equation.
pub fn main() -> Result<(), Error> {
    let context = Context::default();
    let short = Inversion::new("equinoctial".parse()?, "3".parse()?).run(&context)?;
    println!("{}", short.to_text(Grouping::Harmonic));

    let long = Inversion::new("equinoctial".parse()?, "10".parse()?).run(&context)?;
    let (mean, k, h) = (2.5, 0.02, -0.03);
    let eccentric = long.evaluate(mean, &[k, h])?;
    let residual = eccentric - k * eccentric.sin() + h * eccentric.cos() - mean;
    println!("order 10 at L = {mean}, k = {k}, h = {h}: F = {eccentric}, residual {residual:.1e}");
    assert!(residual.abs() < 1e-15);
    Ok(())
}
