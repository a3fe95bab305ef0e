//! `keplergen emit`: its streams, its exit status, and that it loses nothing.

use std::fs;
use std::process::{Command, Stdio};

use crate::support::command::{keplergen, keplergen_in, run};

const SMALL: &str = "emit series kepler --order e=4 --domain e=0..0.01";

#[test]
fn a_file_is_written_only_when_it_changes() {
    let folder = tempfile::tempdir().unwrap();
    let (_, printed, _) = run(&mut keplergen_in(folder.path(), SMALL));
    assert_eq!(run(&mut keplergen_in(folder.path(), &format!("{SMALL} -o -"))).1, printed);
    let write = || run(&mut keplergen_in(folder.path(), &format!("{SMALL} -o k.rs")));
    let path = folder.path().join("k.rs");
    assert_eq!(write(), (0, String::new(), "wrote k.rs\n".to_owned()));
    assert_eq!(fs::read_to_string(&path).unwrap(), printed);
    let stamp = || fs::metadata(&path).unwrap().modified().unwrap();
    let before = stamp();
    assert!(write().2.starts_with("unchanged"));
    assert_eq!(stamp(), before);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_refusal_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("k.rs"), "old").unwrap();
    let cases = [
        ("emit series kepler --tolerance 1e-6 --domain e=0..0.7", "converge"),
        ("emit series kepler --order e=3 --domain e=0..NaN", "not a finite number"),
        ("emit series kepler --order e=3 --domain e=0...5", "ambiguous"),
        ("emit series kepler --tolerance -1 --domain e=0..0.1", "above 0"),
        ("emit series kepler --order e=3 --float f16", "f32"),
        ("emit series kepler --order e=3 --max-source-bytes 100", "--max-source-bytes"),
        ("emit series kepler --order e=3 --verify", "install Rust"),
    ];
    for (arguments, hint) in cases {
        let mut command = keplergen_in(folder.path(), &format!("{arguments} -o k.rs"));
        let (status, _, message) = run(command.env("RUSTC", folder.path().join("missing")));
        assert!(status == 2 && message.contains(hint), "{arguments}: {message}");
    }
    assert_eq!(fs::read_to_string(folder.path().join("k.rs")).unwrap(), "old");
}

#[cfg(unix)]
#[test]
fn a_failed_check_exits_with_1_and_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let compiler = folder.path().join("corrupting-rustc");
    let script = "#!/bin/sh\nfor last; do :; done\nfile=$(dirname \"$last\")/evaluator.rs\n\
                  sed 's/-0\\.5\\([,)]\\)/-0.6\\1/' \"$file\" > \"$file.new\"\n\
                  mv \"$file.new\" \"$file\"\nexec rustc \"$@\"\n";
    // Another process writes it, so that no thread here holds it open when it is run.
    let mut install = Command::new("sh");
    install.args(["-c", "printf %s \"$1\" > \"$0\" && chmod +x \"$0\""]).arg(&compiler).arg(script);
    assert!(install.status().unwrap().success());
    fs::write(folder.path().join("k.rs"), "old").unwrap();
    let mut command =
        keplergen_in(folder.path(), &format!("{SMALL} --verify --points 200 -o k.rs"));
    let (status, _, message) = run(command.env("RUSTC", &compiler));
    assert!(status == 1 && message.contains("FAILED"), "{message}");
    assert_eq!(fs::read_to_string(folder.path().join("k.rs")).unwrap(), "old");
}

#[cfg(unix)]
#[test]
fn the_header_reproduces_the_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("eq.txt"), "ℓ = u − ε sin u + 0.1 k²/3 # it's mine\r\n").unwrap();
    let requests = [
        "emit series @eq.txt --order ε=3,k=2 --total 4 --of -cos(u) --domain ℓ=-pi..pi --no-std",
        "emit series gke --order 3 --float f32 --secular rescale --std-feature std",
        "emit taylor kepler --at e=0.5,E=90deg --degree 3",
    ];
    for request in requests {
        let (_, source, message) = run(&mut keplergen_in(folder.path(), request));
        let header = source.lines().find_map(|line| line.strip_prefix("//     keplergen "));
        let again = format!("\"$0\" {}", header.expect(&message));
        assert_eq!(run(&mut crate::support::command::shell(&again)).1, source);
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut command = keplergen("emit series kepler --order e=90 --method lagrange");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}
