//! The evaluator that build.rs wrote gives the root of the equation.

#[test]
fn the_last_line_is_the_root_at_sixty_days() {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_consumer")).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    let found: f64 = text.split_whitespace().last().unwrap().parse().unwrap();
    // From tests/data/hard_roots.csv; one ulp here is 9.1e-13.
    let root: f64 = "5352.75847824416666123972980812".parse().unwrap();
    assert!((found - root).abs() < 2e-12, "{text}");
}
