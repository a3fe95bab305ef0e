//! C from the command line and from a manifest.

use std::fs;

use crate::harness::{Folder, in_c, series};

const SERIES: &str = "emit series kepler --order e=3 --domain e=0..0.1";

fn keplergen(folder: &Folder, environment: &str, arguments: &str) -> Result<String, String> {
    folder.try_run(&format!("{environment} '{}' {arguments}", env!("CARGO_BIN_EXE_keplergen")))
}

#[test]
fn a_headers_name_gives_the_language_and_the_prefix() {
    let entry = "kind = 'series'\nequation = 'kepler'\norder = 'e=3'\ndomain = 'e=0..0.1'";
    let manifest = format!(
        "format = 1\n[[evaluator]]\noutput = 'a/low_e.h'\n{entry}\n\
         [[evaluator]]\noutput = 'b.h'\nlanguage = 'c'\nprefix = 'low_e'\n{entry}\n"
    );
    let folder = Folder::new().file("m.toml", &manifest);
    keplergen(&folder, "", &format!("{SERIES} -o low-e.h")).unwrap();
    keplergen(&folder, "", "generate m.toml").unwrap();
    let expected = in_c(&series()).prefix("low_e").to_source().unwrap();
    assert!(expected.contains("double low_e_eval(double m, double e);"));
    for name in ["low-e.h", "a/low_e.h", "b.h"] {
        assert_eq!(fs::read_to_string(folder.0.path().join(name)).unwrap(), expected, "{name}");
    }
    let command = expected.lines().nth(2).unwrap().split_once("keplergen").unwrap().1;
    assert_eq!(keplergen(&folder, "", command).unwrap(), expected);
}

#[test]
fn what_does_not_fit_is_refused_by_name() {
    let folder = Folder::new();
    for (options, named) in [
        ("--no-std -o a.h", "`no-std`"),
        ("--language c --no-unsafe", "`no-unsafe`"),
        ("--language c --std-feature std", "`std-feature`"),
        ("--language c --shared-dispatch", "`shared-dispatch`"),
        ("--prefix a", "--language c"),
        ("--language c --prefix 'a*/b'", "`prefix`"),
        ("--language c --prefix ''", "`prefix`"),
        ("--language cc", "rust, c"),
        ("--language c -o a.rs", ".h for c"),
        ("--language rust -o a.h", ".rs for rust"),
        ("-o 2body.h", "--prefix"),
    ] {
        let refusal = keplergen(&folder, "", &format!("{SERIES} {options}")).unwrap_err();
        assert!(refusal.starts_with("error:") && refusal.contains(named), "{options}: {refusal}");
    }
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 0);
}

#[test]
fn verify_builds_the_header_with_cc_and_its_flags() {
    let folder = Folder::new();
    let verify = |cc| keplergen(&folder, cc, &format!("{SERIES} --verify --points 50 -o low.h"));
    assert!(verify("CC=no-such-compiler").unwrap_err().contains("set CC"));
    assert!(verify("CC='cc -ffast-math'").unwrap_err().contains("wrong results"));
    assert!(!folder.0.path().join("low.h").exists());
    let report = verify("CC='cc -O1 -Wall -Werror'").unwrap();
    assert!(report.starts_with("verified") && report.contains("by cc -O1"), "{report}");
    assert!(report.contains("portable in plain loops"), "{report}");
}

#[test]
fn verify_finds_a_wrong_coefficient() {
    let generated = in_c(&series()).generate().unwrap();
    let wrong = generated.source().replace("0.15915494309189535", "0.25");
    let wrong = wrong.replace("0.3183098861837907", "0.25");
    assert!(!generated.verify_source(&wrong, 50).unwrap().passed());
}
