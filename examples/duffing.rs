//! The normal form of Duffing's oscillator, x″ + w²x + eps·x³ = 0, for a symbolic frequency w.

use keplergen::Error;
use keplergen::lie::Canonical;
use keplergen::series::{Grouping, Ring};

/// Prints the normal form and the frequency, and checks them by what an action is.
pub fn main() -> Result<(), Error> {
    // In action and angle, x = √(2J/w)·sin q.
    let ring = Ring::builder().small("eps", 4).exact("J").exact("w").angle("q").build()?;
    let hamiltonian = ring.parse("w*J + eps*(J/w)^2*sin(q)^4")?;

    let transformation = Canonical::normalizing(&hamiltonian, &[("q", "J")], "eps")?;
    let normal = transformation.apply(&hamiltonian)?;
    println!("K = {}\n", normal.to_text(Grouping::Order));
    println!("frequency = {}\n", normal.derivative("J")?.to_text(Grouping::Order));
    assert_eq!(normal.average("q")?, normal);

    // The new action, in the old variables, is a constant of the motion.
    let action = transformation.inverse()?.triangle(&ring.symbol("J")?)?;
    assert!(action.poisson_bracket(&hamiltonian, &[("q", "J")])?.is_zero());

    // It is the area within the orbit over 2π: the mean of the J at which the energy is K.
    let mut level = ring.symbol("J")?;
    for _ in 0..4 {
        let excess = hamiltonian.substitute(&[("J", &level)])? - &normal;
        level -= excess / ring.symbol("w")?;
    }
    assert_eq!(level.average("q")?, ring.symbol("J")?);
    Ok(())
}
