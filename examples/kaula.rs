//! Kaula's eccentricity functions G_lpq(e), exactly.
//!
//! They are Hansen coefficients: with m = l - 2p, G_lpq is the coefficient of exp(i(m + q)M) in
//! (a/r)^(l+1)·exp(imf).

use keplergen::lie::Inversion;
use keplergen::series::{Series, Trig};
use keplergen::{Context, Error};

/// G_lpq through e^8.
fn eccentricity_function(l: i32, p: i32, q: i32) -> Result<Series, Error> {
    let m = l - 2 * p;
    // G_lpq is the mean over M of the real part of that function times exp(-i(m + q)M).
    let mut request = Inversion::new("kepler".parse()?, "e=8".parse()?);
    request.of = Some(format!("r^({}) * cos(({m})*f - ({})*M)", -l - 1, m + q).parse()?);
    Ok(request.run(&Context::default())?.series().harmonic(Trig::Cos, &[])?)
}

/// Prints the functions of degree 2, and checks two that have closed forms.
pub fn main() -> Result<(), Error> {
    for p in 0..=1 {
        for q in -2..=2 {
            println!("G(2, {p}, {q:2}) = {}", eccentricity_function(2, p, q)?);
        }
    }

    for (l, p, q, closed_form) in [(2, 1, 0, "(1 - e^2)^(-3/2)"), (3, 1, -1, "e*(1 - e^2)^(-5/2)")]
    {
        let function = eccentricity_function(l, p, q)?;
        assert_eq!(function, function.ring().parse(closed_form)?);
    }
    Ok(())
}
