//! `solve` and `map` as scripts call them: output, messages and exit status.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::command::{Outcome, feed, keplergen_in};

/// Runs a command line in `folder`, and returns its status, output and messages.
pub fn run_in(folder: &Path, line: &str, input: &str) -> Outcome {
    feed(&mut keplergen_in(folder, line), input)
}

pub fn run(line: &str) -> Outcome {
    run_in(Path::new("."), line, "")
}

#[test]
fn one_point_in_each_format() {
    let (status, text, _) = run("solve kepler --at M=0.991,e=0.1");
    assert!(status == 0 && text.starts_with("E = 1.079155967639099\nsteps = "), "{text}");
    assert_eq!(
        run("solve kepler --at M=0.991,e=0.1 --format csv").1,
        "M,e,E\n0.991,0.1,1.079155967639099\n"
    );
    for at in ["M=30", "M=30deg", "M=pi/6"] {
        let (_, json, _) = run(&format!("solve kepler --at {at},e=0.1 --degrees --format json"));
        let json: Value = serde_json::from_str(&json).unwrap();
        assert!((json["E"].as_f64().unwrap() - 33.13157869).abs() < 1e-8, "{json}");
    }
}

#[test]
fn a_trace_is_a_table_of_steps() {
    let (_, text, _) = run("solve kepler --at M=30deg,e=1 --method secant --trace");
    assert!(
        text.lines().nth(2).unwrap().starts_with("1     4.25200") && text.contains("steps = 8"),
        "{text}"
    );
    let (status, csv, message) = run(
        "solve kepler --at M=0.4,e=0.995 --method newton --start M --max-steps 5 --trace --format csv",
    );
    assert_eq!((status, csv.lines().count()), (1, 7));
    assert!(
        csv.starts_with("step,E,residual,change\n0,0.4,") && message.contains("no convergence")
    );
}

#[test]
fn an_orbit_stands_in_for_eps() {
    let eps = |options: &str| {
        let (_, json, _) = run(&format!("solve gke --format json --at M=1,e=0.01,{options}"));
        serde_json::from_str::<Value>(&json).unwrap()["eps"].as_f64().unwrap()
    };
    assert!((eps("a=7200,i=98.7deg") - 1.978e-4).abs() < 5e-8);
    assert_eq!(eps("a=7200000m,i=98.7 --degrees"), eps("a=7200km,i=98.7deg"));
    assert_eq!(eps("a=3396.2,i=0 --planet mars"), -0.00196045 / 2.0);
    assert_eq!(eps("a=4,i=0 --j2 0.5 --radius 2"), -0.0625);
}

#[test]
fn past_the_limit_it_says_so_and_lists_the_roots() {
    let (status, text, message) = run("solve gke --at M=0.01,e=0.95,a=7200,i=0");
    assert_eq!((status, text.matches("E = ").count()), (1, 3));
    assert!(message.contains("not unique") && message.contains("0.92282"), "{message}");
    let (status, text, message) = run("solve gke --at M=0.2,e=0.925,a=7200,i=0");
    assert!(status == 0 && text.contains("e_p = 0.93030") && message.contains("past the limit"));
}

#[test]
fn a_bad_row_gives_status_1_and_its_line() {
    let (status, output, message) =
        run_in(Path::new("."), "solve kepler --input -", "M,e\nx,0.1\n0.991,0.1\n");
    assert_eq!((status, output.as_str()), (1, "M,e,E\nx,0.1,\n0.991,0.1,1.079155967639099\n"));
    assert!(message.contains("line 2"), "{message}");
}

#[test]
fn bad_requests_are_refused_and_write_nothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("old.png"), "old").unwrap();
    let cases = [
        ("solve kepler --at M=1", "`e` has no value"),
        ("solve kepler --at M=1,e=1.5", "hyperbolic"),
        ("solve hyperbolic --at M=1,e=0.5", "kepler"),
        ("solve kepler --at M=nan,e=0.5", "finite"),
        ("solve kepler --at M=1/0,e=0.5", "zero"),
        ("solve kepler --at M=9^9^9^9,e=0.5", "limit"),
        ("solve gke --at M=1,e=0.1,epss=0", "did you mean `eps`"),
        ("solve gke --at M=1,e=0.1,eps=0,a=7200", "not both"),
        ("solve gke --at M=1,e=0.1,a=7200,i=98.7", "98.7deg"),
        ("solve kepler --at M=1,e=0.5 --tolerance 0", "positive"),
        ("solve kepler --at M=1,e=0.5 --method newtno", "did you mean `newton`"),
        ("solve kepler --at M=1,e=0.5 --start bessel:1000000", "limit"),
        ("solve kepler --at M=1,e=0.5 --max-steps 1000000000", "limit"),
        ("solve kepler --input missing.csv", "missing.csv"),
        ("map iterations kepler -o new.jpg", ".png or .svg"),
        ("map iterations gke -o old.png", "`eps` has no value"),
        ("map iterations kepler --samples 100000 -o old.png", "limit"),
        ("map iterations kepler --max-work 1000 -o old.png", "--max-work"),
        ("map error kepler --order e=100000 -o old.png", "limit"),
        ("map convergence kepler --at e=0,E=0 --degree 1000000 -o old.png", "limit"),
    ];
    for (line, reason) in cases {
        let (status, output, message) = run_in(folder.path(), line, "");
        assert!(status == 2 && output.is_empty() && message.contains(reason), "{line}: {message}");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_eq!(fs::read(folder.path().join("old.png")).unwrap(), b"old");
}

#[test]
fn each_kind_of_map_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let cases = [
        ("iterations gke --at a=7200,i=0deg --at eps=0 --start s1,s3", "a.png", "fails"),
        ("iterations equinoctial --at h=0.1 --method halley", "b.svg", "fails"),
        ("error kepler --order e=4 --domain e=0..0.3,M=-pi..pi", "c.svg", "largest error"),
        ("error gke --at e=0.1,eps=2e-4,E=1 --degree 3", "d.PNG", "largest error"),
        ("convergence hyperbolic --at e=2,E=0 --log", "e.svg", "criteria"),
    ];
    for (request, name, summary) in cases {
        let (status, output, message) =
            run_in(folder.path(), &format!("map {request} --samples 20 -o {name}"), "");
        assert!(status == 0 && output.contains(summary), "{request}: {message}");
        let signature: &[u8] = if name.ends_with("svg") { b"<svg" } else { b"\x89PNG" };
        assert!(fs::read(folder.path().join(name)).unwrap().starts_with(signature));
    }
}
