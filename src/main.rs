//! The `keplergen` command.

fn main() -> std::process::ExitCode {
    keplergen::cli::main(std::env::args_os().collect()).into()
}
