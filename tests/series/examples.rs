//! Each example checks its own results; here they run.

#[path = "../../examples/duffing.rs"]
mod duffing;
#[path = "../../examples/equinoctial.rs"]
mod equinoctial;
#[path = "../../examples/kaula.rs"]
mod kaula;
#[path = "../../examples/latitude.rs"]
mod latitude;
#[path = "../../examples/pendulum.rs"]
mod pendulum;

#[test]
fn examples_run() -> Result<(), keplergen::Error> {
    duffing::main()?;
    equinoctial::main()?;
    kaula::main()?;
    latitude::main()?;
    pendulum::main()
}
