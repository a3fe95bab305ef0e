//! A Lie transformation of two variables, and its inverse: the flow of a pendulum over a time t.

use keplergen::Error;
use keplergen::lie::Generator;
use keplergen::series::{Grouping, Ring};

/// Prints the flow and its inverse, and checks that energy is kept and that time runs back.
pub fn main() -> Result<(), Error> {
    let ring = Ring::builder().small("t", 4).exact("p").angle("q").build()?;
    let variables = ["q", "p"];

    // Proposition 1: from the generator, dq/dt = p and dp/dt = -sin q, to the transformation.
    let flow = Generator::new(&variables, "t", &[ring.parse("p")?, ring.parse("-sin(q)")?])?;
    let later = flow.transformation()?;
    let energy = ring.parse("p^2/2 - cos(q)")?;
    assert_eq!(flow.triangle(&energy)?, energy);

    // Proposition 2: from the transformation to the generator of its inverse.
    let earlier = Generator::of_inverse(&variables, &["t"], &later)?.transformation()?;
    for ((name, later), earlier) in variables.iter().zip(&later).zip(&earlier) {
        println!("{name}(t) = {}\n", later.to_text(Grouping::Order));
        println!("{name}(-t) = {}\n", earlier.to_text(Grouping::Order));
        assert_eq!(*earlier, later.substitute(&[("t", &ring.parse("-t")?)])?);
    }
    Ok(())
}
