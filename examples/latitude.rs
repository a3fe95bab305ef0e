//! From geodesy: the series for the rectifying latitude μ, and its reversion.
//!
//! On an ellipsoid of third flattening n, the meridian's element of length at latitude φ is
//! proportional to (1 + 2n·cos 2φ + n²)^(-3/2), and μ is that length scaled to grow as φ does.

use keplergen::lie::Inversion;
use keplergen::series::{Grouping, Ring, Trig};
use keplergen::{Context, Error, Evaluator};

/// Prints both series through n^4, checks the first harmonic of each, and makes evaluators of them.
pub fn main() -> Result<(), Error> {
    let ring = Ring::builder().small("n", 4).angle("phi").build()?;
    let element = ring.parse("(1 + 2*n*cos(2*phi) + n^2)^(-3/2)")?;
    let rectifying = (&element / element.average("phi")?).integral("phi")?;
    println!("mu = {}\n", rectifying.to_text(Grouping::Harmonic));

    let request = Inversion::new(format!("mu = {rectifying}").parse()?, "n=4".parse()?);
    let latitude = request.run(&Context::default())?;
    println!("{}", latitude.to_text(Grouping::Harmonic));

    let forward = rectifying.harmonic(Trig::Sin, &[("phi", 2)])?;
    let reverted = latitude.series().harmonic(Trig::Sin, &[("mu", 2)])?;
    assert_eq!(forward.to_string(), "-3/2*n + 9/16*n^3");
    assert_eq!(reverted.to_string(), "3/2*n - 27/32*n^3");

    // The Earth's n is 0.00168.
    for (name, series) in [("mu", &rectifying), ("phi", latitude.series())] {
        let evaluator = Evaluator::expression(series.to_json()).domain("n", 0.0..=0.002);
        println!("\n{name} as code: {}", evaluator.generate()?.verify()?);
    }
    Ok(())
}
