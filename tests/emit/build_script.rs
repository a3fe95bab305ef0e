//! What a build script tells Cargo to watch.

use std::fs;
use std::process::Command;

use keplergen::Evaluator;

use crate::support::command::output_of;

/// Stands in for a build script, in a process and a folder of its own.
#[test]
fn as_a_build_script() {
    if let Ok(equation) = std::env::var("EQUATION_OF_THE_SCRIPT") {
        let request = match equation.split_once(" for ") {
            Some((operand, symbol)) => Evaluator::expression("x").substitute([(symbol, operand)]),
            None => Evaluator::series(equation).order("e", 1),
        };
        let path = request.write_to_out_dir("k.rs").unwrap();
        assert!(path.is_file());
        return;
    }
    let watched = |script: &str, equation: &str| {
        let package = tempfile::tempdir().unwrap();
        fs::create_dir_all(package.path().join("data")).unwrap();
        fs::create_dir_all(package.path().join("target")).unwrap();
        let files = [("order.txt", "e"), ("targets.txt", ""), ("eq.txt", "kepler")];
        for (name, text) in [("build.rs", script)].into_iter().chain(files) {
            fs::write(package.path().join(name), text).unwrap();
        }
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args(["--exact", "build_script::as_a_build_script", "--nocapture"]);
        command
            .env("EQUATION_OF_THE_SCRIPT", equation)
            .env("OUT_DIR", package.path().join("target"));
        let text = output_of(command.current_dir(&package));
        let paths = text.lines().filter_map(|line| line.split_once("cargo:rerun-if-changed="));
        paths.map(|(_, path)| path).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(watched(r#"series("kepler").write_to_out_dir("k.rs")"#, "kepler"), "build.rs");
    let reads = r#"read("order.txt"); read(format!("data/{name}.txt"))"#;
    assert_eq!(watched(reads, "@eq.txt"), "build.rs data eq.txt order.txt");
    assert_eq!(watched("", "@order.txt for x"), "build.rs order.txt");
    let targets =
        "// Don't read \"this.\nfs::read(\"targets.txt\"); to(format!(\"{name}.rs\"), \"target\")";
    assert_eq!(watched(targets, "kepler"), "build.rs targets.txt");
    let doubtful = [
        r#"bindings(env!("CARGO_MANIFEST_DIR"))"#,
        r#"fs::read_to_string(format!("{}.txt", name))"#,
        r#"fs::read_to_string("order".to_owned() + ".txt")"#,
        r#"File::open(Path::new(name).with_extension("txt"))"#,
        r#"names.map(fs::read_to_string)"#,
        r#"fs::read("not_there_yet.txt")"#,
        r#"series(format!("@{name}.txt")).to_source()"#,
        r#"cc::Build::new().file("order.txt")"#,
        r#"Command::new("make")"#,
        r#"let quote = '"'; fs::read(name); let again = '"';"#,
    ];
    for script in doubtful {
        assert_eq!(watched(script, "kepler"), "", "{script}");
    }
    assert_eq!(watched(doubtful[1], "@eq.txt"), "build.rs data eq.txt order.txt targets.txt");
}
