//! C from the command line and from a manifest.

use std::fs;

use crate::requests::{in_c, series};
use crate::support::command::BINARY;
use crate::support::folder::Folder;

const SERIES: &str = "emit series kepler --order e=3 --domain e=0..0.1";

fn keplergen(folder: &Folder, environment: &str, arguments: &str) -> Result<String, String> {
    folder.try_run(&format!("{environment} '{BINARY}' {arguments}"))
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
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), expected, "{name}");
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
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn verify_builds_the_header_with_cc_and_its_flags() {
    let folder = Folder::new();
    let verify = |cc| keplergen(&folder, cc, &format!("{SERIES} --verify --points 50 -o low.h"));
    assert!(verify("CC=no-such-compiler").unwrap_err().contains("set CC"));
    assert!(verify("CC='cc -ffast-math'").unwrap_err().contains("wrong results"));
    assert!(!folder.path().join("low.h").exists());
    let report = verify("CC='cc -O1 -Wall -Werror'").unwrap();
    assert!(report.starts_with("verified") && report.contains("by cc -O1"), "{report}");
    assert!(report.contains("portable in plain loops"), "{report}");
}

#[test]
fn a_compiler_s_failings_are_put_down_to_it() {
    // Stand-ins, which write what they make to the file after `-o`.
    let script = |body: &str| format!("while [ \"$1\" != -o ]; do shift; done\n{body}\n");
    // The head of a 64-bit ELF program for SPARC.
    let foreign = r"printf '\177ELF\2\2\1\0\0\0\0\0\0\0\0\0\0\2\0\53' > $2; chmod +x $2";
    let folder = Folder::new()
        .file("my cross", &script(foreign))
        .file("loud", &script("echo 'main.c(3): error C2065'; exit 2"))
        .file("mute", &script("exit 3"))
        .file("idle", &script(""));
    for (variable, language) in [("CC", "c"), ("RUSTC", "rust")] {
        for (compiler, said) in [
            ("\"my cross\" -O1", "builds for another machine"),
            ("loud", "error C2065"),
            ("mute", "exit status: 3"),
            ("idle", "made no program"),
        ] {
            let arguments = format!("{SERIES} --verify --language {language}");
            let refusal = keplergen(&folder, &format!("{variable}='sh {compiler}'"), &arguments);
            assert!(refusal.as_ref().unwrap_err().contains(said), "{refusal:?}");
        }
    }
}

#[test]
fn the_next_run_removes_what_a_killed_one_left() {
    let folder = Folder::new().file("killer", "kill -TERM $PPID").file(".keplergen-notes.tmp", "");
    let left = || folder.try_run("LC_ALL=C ls -A | grep '^.keplergen-' | tr -d 0-9").unwrap();
    let verify = format!("{SERIES} --verify --language c");
    keplergen(&folder, "TMPDIR=. CC='sh killer'", &verify).unwrap_err();
    assert_eq!(left(), ".keplergen--.dir\n.keplergen--.tmp\n.keplergen-notes.tmp\n");
    // A run that is still writing holds its lock.
    let busy = fs::File::create(folder.path().join(".keplergen-1-0.tmp")).unwrap();
    busy.lock().unwrap();
    keplergen(&folder, "", &format!("{SERIES} -o low.h")).unwrap();
    assert_eq!(left(), ".keplergen--.tmp\n.keplergen-notes.tmp\n");
    busy.unlock().unwrap();
    keplergen(&folder, "", &format!("{SERIES} -o low.h")).unwrap();
    assert_eq!(left(), ".keplergen-notes.tmp\n");
}

#[test]
fn verify_finds_a_wrong_coefficient() {
    let generated = in_c(&series()).generate().unwrap();
    let wrong = generated.source().replace("0.15915494309189535", "0.25");
    let wrong = wrong.replace("0.3183098861837907", "0.25");
    assert!(!generated.verify_source(&wrong, 50).unwrap().passed());
}
