//! `keplergen generate`.

use std::fs;

use tempfile::TempDir;

use crate::command::{keplergen, run};
use crate::harness::gke;

const ENTRY: &str =
    "[[evaluator]]\noutput = 'a.rs'\nkind = 'series'\nequation = 'kepler'\norder = 3\n";

fn folder_with(manifest: impl AsRef<[u8]>) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("generated")).unwrap();
    fs::write(folder.path().join("generated/keplergen.toml"), manifest).unwrap();
    folder
}

#[test]
fn a_version_1_manifest_opens_whole() {
    let folder = folder_with(include_str!("../data/manifest_v1.toml"));
    let (status, _, message) = run(&mut keplergen(folder.path(), "generate"));
    assert_eq!(status, 0, "{message}");
    let read =
        |name| fs::read_to_string(folder.path().join(format!("generated/out/{name}.rs"))).unwrap();
    assert_eq!(read("gke"), gke().to_source().unwrap());
    let commands = [
        (
            "tables",
            "series 'y = x + a*x^2 + b*sin(x)' --for x --order a=3,b=2 --total 4 \
                    --domain a=0..0.01,b=0..0.01,y=-1..1 --secular expand --method lagrange --std-feature std\n",
        ),
        (
            "radius",
            "series kepler --tolerance 1e-5 --domain e=0..0.1 --of r --float f32 --no-std\n",
        ),
        ("taylor", "taylor kepler --at E=pi/2,e=1/2 --degree 3\n"),
        ("spline", "spline kepler --tolerance 0.0001 --domain e=0..0.2\n"),
        ("solver", "solver hyperbolic\n"),
    ];
    for (name, command) in commands {
        assert!(read(name).contains(command), "{name}");
    }
}

#[test]
fn a_check_writes_nothing_and_fails_on_a_stale_file() {
    let folder = folder_with(format!("format = 1\n{ENTRY}"));
    let path = folder.path().join("generated/a.rs");
    let status = |arguments| run(&mut keplergen(folder.path(), arguments)).0;
    assert_eq!((status("generate --check"), path.exists()), (1, false));
    assert_eq!((status("generate --verify"), status("generate --check")), (0, 0));
    fs::write(&path, "edited").unwrap();
    assert_eq!(status("generate --check"), 1);
    assert_eq!(fs::read_to_string(&path).unwrap(), "edited");
}

#[test]
fn one_invalid_entry_stops_them_all() {
    let second = |from, to| {
        format!("format = 1\n{ENTRY}{}", ENTRY.replace("a.rs", "b.rs").replace(from, to))
    };
    let cases = [
        (second("order", "ordr"), "did you mean `order`?"),
        (second("'series'", "'seris'"), "did you mean `series`?"),
        (second("'kepler'", "'keplr'"), "evaluator 2"),
        (second("order = 3", "order = 'x=3'"), "unknown parameter"),
        (second("order = 3", "order = [1, 2, 3]"), "type"),
        (second("equation = 'kepler'", ""), "`equation` is missing"),
        (second("b.rs", "./x/../a.rs"), "different file"),
        (second("b.rs", "keplergen.toml"), ".rs"),
        (second("b.rs", "keplergen.toml/b.rs"), "cannot write"),
        (
            second("format", "").replace("[[evaluator]]", "[[evaluators]]"),
            "did you mean `evaluator`?",
        ),
        (format!("format = 2\n{ENTRY}"), "later keplergen"),
        ("format = ".to_owned(), "not valid TOML"),
    ];
    for (manifest, hint) in cases {
        let folder = folder_with(&manifest);
        let (status, _, message) = run(&mut keplergen(folder.path(), "generate"));
        assert!(status == 2 && message.contains(hint), "{manifest}: {message}");
        assert_eq!(fs::read_dir(folder.path().join("generated")).unwrap().count(), 1);
    }
}

#[test]
fn a_manifest_saved_on_windows_is_read() {
    let entry = ENTRY.replace("a.rs", "src\\a.rs").replace("'kepler'", "'@..\\kepler.txt'");
    let text = format!("\u{feff}format = 1\n{entry}").replace('\n', "\r\n");
    for bytes in [text.encode_utf16().flat_map(u16::to_le_bytes).collect(), text.into_bytes()] {
        let folder = folder_with(bytes);
        fs::write(folder.path().join("kepler.txt"), "M = E - e sin E\r\n").unwrap();
        assert_eq!(run(&mut keplergen(folder.path(), "generate")).0, 0);
        let source = fs::read_to_string(folder.path().join("generated/src/a.rs")).unwrap();
        assert!(source.contains("keplergen emit series kepler --order 3\n"));
    }
}

#[test]
fn the_checked_in_files_are_fresh() {
    let (status, _, message) =
        run(&mut keplergen(env!("CARGO_MANIFEST_DIR").as_ref(), "generate --check"));
    assert_eq!(status, 0, "{message}");
}
