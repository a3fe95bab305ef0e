fn main() -> Result<(), keplergen::Error> {
    keplergen::Evaluator::series("gke")
        .order("e", 6)
        .order("eps", 3)
        .domain("e", 0.0..=0.01)
        .domain("eps", -6e-4..=3e-4)
        .write_to_out_dir("gke.rs")?;
    Ok(())
}
