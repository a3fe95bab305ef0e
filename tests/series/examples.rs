//! Each example checks its own results; here they run.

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
    equinoctial::main()?;
    kaula::main()?;
    latitude::main()?;
    pendulum::main()
}
