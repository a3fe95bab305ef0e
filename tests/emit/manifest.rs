//! `keplergen generate`.

use std::fs;

use keplergen::frontend::{Kind, SETTINGS};
use keplergen::manifest::Manifest;
use keplergen::satellite::{Planet, TheoryKind};
use keplergen::{Evaluator, Language};
use tempfile::TempDir;

use crate::requests::gke;
use crate::support::command::{keplergen_in, run};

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
    let (status, _, message) = run(&mut keplergen_in(folder.path(), "generate"));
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

/// Each must be the code of the same request under names that nothing else has, bit for bit.
#[test]
fn a_version_1_manifest_keeps_symbols_whose_names_have_gained_a_meaning() {
    let text = include_str!("../data/manifest_v1_names.toml");
    let names =
        [("Pi", "Pj"), ("sec", "sek"), ("Exp", "Exq"), ("Degree", "Degref"), ("log2", "lok2")];
    let plain = names.iter().fold(text.to_owned(), |text, (old, new)| text.replace(old, new));
    let plain = plain.replace("Δe", "Δ*e").replace("ecc[", "ecc*[");
    let [stored, plain] = [text, &plain].map(|text| {
        let manifest = Manifest::read(folder_with(text).path().join("generated/keplergen.toml"));
        let batch = manifest.unwrap().generate(&Default::default()).unwrap();
        let lines = batch.iter().flat_map(|(_, generated)| generated.source().lines());
        let code = lines.filter(|line| !line.trim_start().starts_with("//"));
        code.map(|line| line.to_lowercase() + "\n").collect::<String>()
    });
    let restore = |code: String, (old, new): &(&str, &str)| {
        code.replace(&new.to_lowercase(), &old.to_lowercase())
    };
    let plain = names.iter().fold(plain, restore);
    assert_eq!(stored.lines().zip(plain.lines()).find(|(own, other)| own != other), None);
    assert!(stored.len() == plain.len() && stored.contains("pub fn eval(m: f64, pi: f64) -> f64"));
}

const MORE_KEYS: &str = include_str!("../data/manifest_v1_more_keys.toml");

/// Each key also means what the builder's method of its name does.
#[test]
fn a_manifest_with_the_keys_of_version_0_2_opens_whole() {
    let folder = folder_with(MORE_KEYS);
    let (status, _, message) = run(&mut keplergen_in(folder.path(), "generate"));
    assert_eq!(status, 0, "{message}");
    let orbit = Evaluator::series("E - e*sin(E) - M = 0").given("M").order("e", 2);
    let orbit = orbit.domain("e", 0.0..=0.1).language(Language::C).prefix("orbit");
    let mars = Evaluator::propagator().theory(TheoryKind::Zonal).theory_order(1).zonal(3);
    let mars = mars.planet(Planet::Mars).mu(42828.0).radius(3396.0).j([1.9e-3, 3e-5]);
    let turn = Evaluator::expression("x*cos(a + b)").also("x*sin(a + b)").angles(["a", "b"]);
    let wave = || Evaluator::expression("x^2*(1 + cos(a))*cos(b)^2");
    let requests = [
        ("position.h", orbit.of("cos(E)").also_of("sin(E)")),
        ("dispatch.rs", Evaluator::dispatch().no_unsafe()),
        ("mars.rs", mars.shared_dispatch()),
        ("turn.rs", turn.inputs(["x", "b", "a"]).differentiate("a").differentiate("b")),
        ("integrate.rs", wave().integrate("x")),
        ("substitute.rs", wave().substitute([("a", "b"), ("x", "2*y")])),
        ("multiply.rs", wave().multiply("sin(a)")),
        ("average.rs", wave().average("a")),
        ("coefficient.rs", wave().coefficient("cos(a)")),
        ("factor.rs", wave().factor("cos(a)")),
        ("bracket.rs", wave().bracket("x^2").pairs([("a", "x")])),
    ];
    for (name, request) in requests {
        let written = fs::read_to_string(folder.path().join("generated").join(name)).unwrap();
        assert!(written == request.to_source().unwrap(), "{name}");
    }
}

#[test]
fn every_key_and_kind_has_a_fixture() {
    let fixtures = [include_str!("../data/manifest_v1.toml"), MORE_KEYS].concat();
    let keys = SETTINGS.iter().map(|setting| format!("\n{} = ", setting.name));
    for line in keys.chain(Kind::ALL.iter().map(|kind| format!("kind = \"{kind}\""))) {
        assert!(fixtures.contains(&line), "add a fixture with {line}");
    }
}

#[test]
fn a_user_s_own_manifest_is_found() {
    let folder = tempfile::tempdir().unwrap();
    let generate = || run(&mut keplergen_in(folder.path(), "generate"));
    let (status, _, message) = generate();
    assert!(status == 2 && message.contains("name a manifest"), "{message}");
    fs::write(folder.path().join("keplergen.toml"), format!("format = 1\n{ENTRY}")).unwrap();
    assert_eq!(generate(), (0, String::new(), "wrote a.rs\n".to_owned()));

    let both = folder_with(format!("format = 1\n{ENTRY}"));
    fs::write(both.path().join("keplergen.toml"), format!("format = 1\n{ENTRY}")).unwrap();
    let (status, _, message) = run(&mut keplergen_in(both.path(), "generate"));
    assert!(status == 0 && message.contains("`keplergen generate keplergen.toml`"), "{message}");
    assert!(both.path().join("generated/a.rs").exists() && !both.path().join("a.rs").exists());
}

#[test]
fn an_operation_s_file_is_beside_the_manifest_wherever_that_is_run_from() {
    for step in
        ["multiply = '@y.txt'", "substitute = { x = '@y.txt' }", "substitute = 'a=a, x=@y.txt'"]
    {
        let entry = "output = 'a.rs'\nkind = 'expression'\nexpression = 'x*cos(a)'";
        let folder = folder_with(format!("format = 1\n[[evaluator]]\n{entry}\n{step}"));
        let inside = folder.path().join("generated");
        fs::write(inside.join("y.txt"), "y").unwrap();
        for (place, arguments) in [(folder.path(), "generate"), (&inside, "generate --check")] {
            let (status, _, message) = run(&mut keplergen_in(place, arguments));
            assert_eq!(status, 0, "{step}: {message}");
        }
        assert!(fs::read_to_string(inside.join("a.rs")).unwrap().contains("y: f64"));
    }
}

#[test]
fn a_check_writes_nothing_and_fails_on_a_stale_file() {
    let folder = folder_with(format!("format = 1\n{ENTRY}"));
    let path = folder.path().join("generated/a.rs");
    let status = |arguments| run(&mut keplergen_in(folder.path(), arguments)).0;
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
        let (status, _, message) = run(&mut keplergen_in(folder.path(), "generate"));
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
        assert_eq!(run(&mut keplergen_in(folder.path(), "generate")).0, 0);
        let source = fs::read_to_string(folder.path().join("generated/src/a.rs")).unwrap();
        assert!(source.contains("keplergen emit series kepler --order 3\n"));
    }
}

#[test]
fn the_checked_in_files_are_fresh() {
    let (status, _, message) =
        run(&mut keplergen_in(env!("CARGO_MANIFEST_DIR").as_ref(), "generate --check"));
    assert_eq!(status, 0, "{message}");
}
