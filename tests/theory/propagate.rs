//! `keplergen propagate` and `emit propagator`, as a user calls them.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use keplergen::limits::Limits;
use keplergen::satellite::Planet;
use keplergen::{Context, Evaluator};

use crate::support::command::{exits, keplergen};
use crate::{DAY, EARTH, START};

const QUICK: &str = "propagate --zonal 2 --order 1 --state 7000,1000,2000,-1.5,6,4.5";

fn run(words: &str, status: i32) -> (String, String) {
    exits(&mut keplergen(words), status)
}

fn rows(table: &str) -> Vec<Vec<f64>> {
    let row = |line: &str| line.split([',', '\t']).map(|cell| cell.parse().unwrap()).collect();
    table.lines().skip(1).map(row).collect()
}

#[test]
fn each_format_has_the_librarys_states() {
    let (csv, messages) = run("propagate --state 7000,1000,2000,-1.5,6,4.5 --times 86400,-60", 0);
    assert!(csv.starts_with("t,x,y,z,vx,vy,vz\n") && messages.is_empty());
    let orbit = EARTH.propagator(START).unwrap();
    assert_eq!(rows(&csv), [DAY, -60.0].map(|time| [&[time][..], &orbit.state(time)].concat()));

    let [csv, tsv, json] = ["csv", "tsv", "json"]
        .map(|format| run(&format!("{QUICK} --times 60,120 --format {format}"), 0).0);
    assert_eq!(tsv, csv.replace(',', "\t"));
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert!(
        json[1]["t"] == 120.0 && (json[1]["vz"].as_f64().unwrap() - rows(&csv)[1][6]).abs() < 1e-14
    );
}

#[test]
fn ranges_run_either_way_and_decimals_do_not_drift() {
    for (times, expected) in [
        ("0..120 --step 60", &[0.0, 60.0, 120.0][..]),
        ("0..100 --step 60", &[0.0, 60.0]),
        ("-60..-180 --step 60", &[-60.0, -120.0, -180.0]),
        ("0..0.3 --step 0.1", &[0.0, 0.1, 0.2, 0.3]),
        ("5..5 --step 1", &[5.0]),
    ] {
        let table = rows(&run(&format!("{QUICK} --times {times}"), 0).0);
        assert_eq!(table.iter().map(|row| row[0]).collect::<Vec<_>>(), expected);
    }
}

/// At the apogee of a polar orbit whose perigee is over the north pole.
#[test]
fn elements_are_osculating() {
    let elements = "a=20000,e=0.5,i=90deg,raan=90deg,argp=pi/2,M=180deg";
    let table = rows(&run(&format!("propagate --theory gke --elements {elements} --times 0"), 0).0);
    let speed = (EARTH.mu() / 20_000.0 / 3.0).sqrt();
    for (found, expected) in table[0].iter().zip([0.0, 0.0, 0.0, -30_000.0, 0.0, speed, 0.0]) {
        assert!((found - expected).abs() < 1e-9, "{table:?}");
    }
}

#[test]
fn a_long_run_streams_and_stops_with_its_reader() {
    let mut child = keplergen(&format!("{QUICK} --times 0..1e10 --step 1"))
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let line = BufReader::new(child.stdout.take().unwrap()).lines().nth(2000).unwrap().unwrap();
    assert!(line.starts_with("1999,") && child.wait().unwrap().success());
}

#[test]
fn the_distance_is_reported_and_plotted() {
    let folder = tempfile::tempdir().unwrap();
    // Another program gives this theory's position, which is 544 m from its integration's.
    let request = "propagate --theory gke --state 7000,1000,2000,-1.5,6,4.5 --times 86400";
    let (table, report) = run(&format!("{request} --verify"), 0);
    assert!(
        table == run(request, 0).0 && report.contains("distance 544 m, at t = 86400 s"),
        "{report}"
    );
    for (name, mark) in [("a.png", &b"\x89PNG"[..]), ("a.svg", b"<svg")] {
        let path = folder.path().join(name);
        run(&format!("{request},0,-3600 -o {}", path.display()), 0);
        assert!(fs::read(path).unwrap().starts_with(mark));
    }
}

#[test]
fn refusals_and_warnings_name_their_cause() {
    let gke = "propagate --theory gke --times 60";
    for (words, status, cause) in [
        (format!("{gke} --state 7000,0,0,0,11,0"), 2, "unbound"),
        (format!("{gke} --state -7000,0,0,0,7,0"), 2, "perigee is inside the planet"),
        (format!("{gke} --state 7e6,0,0,0,7546,0"), 2, "metres"),
        (format!("{gke} --state 7000,0,0"), 2, "six numbers"),
        (format!("{gke} --elements a=7000,e=1.2"), 2, "unbound"),
        (format!("{gke} --elements a=7000,i=98"), 2, "i=98.7deg"),
        (format!("{gke} --elements a=7000,ran=1"), 2, "raan"),
        (format!("{gke} --elements a=7e6"), 0, "metres"),
        (format!("{gke} --elements a=7000 --mu 3.986e14"), 0, "metres"),
        (format!("{gke} --elements a=7000 -o a.csv"), 2, ".png"),
        (format!("{QUICK} --times 0..60"), 2, "--step"),
        (format!("{QUICK} --times 0..60 --step 0"), 2, "above 0"),
        (format!("{QUICK} --times 0..1 --step 1e-20"), 2, "larger --step"),
        (format!("{QUICK} --times 1e15"), 2, "revolutions"),
        (format!("{QUICK} --times 1e10 --verify"), 2, "100000 revolutions"),
        (format!("{QUICK} --times 0..1 --step 1e-300"), 2, "larger --step"),
        (format!("{QUICK} --times 0..1e5 --step 1e-6 --verify"), 2, "--max-work"),
        // These theories take a minute to derive.
        (
            "propagate --order 3 --zonal 8 --elements a=7200 --times 1e15".to_owned(),
            2,
            "revolutions",
        ),
        (
            "propagate --order 3 --zonal 8 --elements a=7200 --times 1e10 --verify".to_owned(),
            2,
            "100000",
        ),
        ("propagate --order 3 --zonal 8 --elements a=72 --times 0".to_owned(), 2, "inside"),
        ("emit propagator --order 3 --zonal 8".to_owned(), 2, "estimated source size"),
        ("emit propagator --zonal 1000".to_owned(), 2, "--zonal 10"),
        // With h² < √(6·J2)·μα, nothing holds a satellite on the equator away from the centre.
        (
            "propagate --j 0.2 --order 1 --elements a=6400 --times 9000 --verify".to_owned(),
            2,
            "falls",
        ),
        ("emit propagator --theory gke --zonal 4".to_owned(), 2, "J2 alone"),
        ("emit propagator --order 4".to_owned(), 2, "--order 3"),
        ("emit propagator --zonal 11".to_owned(), 2, "--zonal 10"),
        ("emit propagator --planet mars --zonal 6".to_owned(), 2, "--zonal 4"),
        ("emit propagator --j 0,1e-6".to_owned(), 2, "Jn/J2"),
        ("emit propagator --mu -1".to_owned(), 2, "`mu`"),
        ("emit propagator --order 1 --j 2.03e-4,8.5e-6".to_owned(), 0, "poor"),
    ] {
        let (output, message) = run(&words, status);
        assert!(
            message.contains(cause) && output.is_empty() == (status == 2),
            "{words}: {message}"
        );
    }
}

#[test]
fn a_file_that_fits_is_not_refused_for_its_estimate() {
    for (zonal, order) in [(2, 1), (10, 1), (6, 2), (4, 3)] {
        let request = Evaluator::propagator().zonal(zonal).theory_order(order);
        let mut limits = Limits::default();
        limits.source_bytes = request.clone().to_source().unwrap().len() as u64;
        request.context(&Context::default().with_limits(limits)).to_source().unwrap();
    }
}

#[test]
fn the_builder_a_manifest_and_the_command_line_give_one_file() {
    let request = Evaluator::propagator().planet(Planet::Mars).theory_order(1).zonal(3);
    let source = request.mu(42_828.0).radius(3400.0).j([2e-3, -3e-5, 1e-5]).to_source().unwrap();
    let header = source.lines().nth(2).unwrap().split_once("keplergen ").unwrap().1;
    assert_eq!(run(header, 0).0, source);

    let folder = tempfile::tempdir().unwrap();
    let manifest = "format = 1\n[[evaluator]]\noutput = 'a.rs'\nkind = 'propagator'\nplanet = 'mars'\n\
                    order = 1\nzonal = 3\nmu = 42828.0\nradius = 3400\nj = [2e-3, -3e-5, 1e-5]\n";
    let path = folder.path().join("keplergen.toml");
    fs::write(&path, manifest).unwrap();
    let batch = keplergen::manifest::Manifest::read(path).unwrap().generate(&Default::default());
    assert_eq!(batch.unwrap().iter().next().unwrap().1.source(), source);
}
