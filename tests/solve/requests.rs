//! `solve` with ranges, further results and any equation, and `anomaly`, as they are typed.

use std::path::Path;

use serde_json::Value;

use crate::Random;
use crate::cli::{run, run_in};

#[track_caller]
pub fn assert_gives(line: &str, expected: &[(&str, f64)]) {
    let (status, json, message) = run(&format!("{line} --format json"));
    assert_eq!(status, 0, "{line}: {message}");
    let json: Value = serde_json::from_str(&json).unwrap();
    for (name, value) in expected {
        let error = json[name].as_f64().unwrap() - value;
        assert!(error.abs() <= 1e-15 * value.abs(), "{line}: {name} in {json}");
    }
}

#[test]
fn a_domain_chooses_the_root_at_a_point_and_in_a_table() {
    let barker = "solve M=tan(f/2)+tan(f/2)^3/3";
    for domain in ["-pi..pi", "-180deg..180", "0..3"] {
        assert_gives(
            &format!("{barker} --at M=10 --domain f={domain}"),
            &[("f", 2.4525163361087574)],
        );
    }
    assert_gives("solve y=x^2 --at y=2 --domain x=0..inf", &[("x", 2f64.sqrt())]);
    assert_gives("solve y=sin(x) --at y=0.5rad --domain x=90..180 --degrees", &[("x", 150.0)]);
    let (status, _, message) = run(&format!("{barker} --at M=10"));
    assert!(status == 0 && message.contains("other roots"), "{message}");

    let table = |line: &str, rows| run_in(Path::new("."), &format!("{line} --input -"), rows);
    let (status, output, message) = table("solve y=tan(x)-x --domain x=0..1.5", "y\n0.0149\n-1\n");
    assert_eq!(
        (status, output.as_str()),
        (1, "y,x\n0.0149,0.3490327547889746\n-1,\n"),
        "{message}"
    );
    assert!(table(barker, "M\n1\n").2.contains("other roots"));
    assert_eq!(table("solve M=x+atan(1/(x-1/3))", "M\n0.5\n").1, "M,x\n0.5,\n");
}

#[test]
fn the_given_quantity_may_be_an_expression() {
    assert_gives("solve E-e*sin(E)-M=0 --at M=0.4,e=0.25", &[("E", 0.525386951352932)]);
    assert_gives("solve E=M+e*sin(E) --at M=1,e=0.05", &[("E", 1.0432010111431815)]);
    assert_gives("solve x=cos(x)", &[("x", 0.7390851332151607)]);
    let mollweide = "solve 2t+sin(2t)=pi*sin(phi) --for t --at";
    assert_gives(&format!("{mollweide} phi=0.5"), &[("t", 0.3967051468642533)]);
    let degrees = format!("{mollweide} phi={} --degrees", 0.5f64.to_degrees());
    assert_gives(&degrees, &[("t", 0.3967051468642533f64.to_degrees())]);

    // A quarter of a period after periapsis, M is 90°.
    let at = "--at t=12,tp=2,P=40,e=0.5";
    let (timed, root) = ("2*pi*(t-tp)/P=E-e*sin(E)", 2.02097993808977f64);
    assert_gives(&format!("solve {timed} {at}"), &[("E", root)]);
    for line in [
        format!("{timed} {at}"),
        format!("{timed} --given t {at}"),
        format!("t-tp=P*(E-e*sin(E))/(2*pi) {at}"),
        "L-w=E-e*sin(E) --at L=100,w=10,e=0.5".to_owned(),
        "M0+n*t=E-e*sin(E) --at M0=30,n=6deg,t=10,e=0.5".to_owned(),
    ] {
        assert_gives(&format!("solve {line} --degrees"), &[("E", root.to_degrees())]);
    }
    let line = format!("solve {timed} --at tp=2,P=40 --degrees --input -");
    assert!(run_in(Path::new("."), &line, "t,e\n12,0.5\n").1.contains("\n12,0.5,115.79362093"));
}

#[test]
fn each_further_result_is_named_as_typed() {
    let (root, f) = (1.4987011335178484f64, 2.030806214849156f64);
    let radius = 1.0 - 0.5 * root.cos();
    let line = "solve kepler --at M=1rad,e=0.5,a=2,w=1rad --of f --of a*r --of -E --of cos(f+w)";
    assert_gives(
        line,
        &[("f", f), ("a*r", 2.0 * radius), ("-E", -root), ("cos(f+w)", (f + 1.0).cos())],
    );
    assert_gives(&format!("{line} --degrees"), &[("f", f.to_degrees()), ("a*r", 2.0 * radius)]);
    // The root's rounding does not show in a difference: E - M = e sin E.
    assert_gives(
        "solve kepler --at M=1,e=1e-12 --of E-M",
        &[("E-M", 1e-12 * (1.0 + 8.4147e-13f64).sin())],
    );
    let hyperbola =
        format!("solve hyperbolic --at M={},e=2 --of f --of r", 12f64.sqrt() - 2f64.acosh());
    assert_gives(&hyperbola, &[("f", std::f64::consts::FRAC_PI_2), ("r", 3.0)]);

    let line = "solve kepler --of a*cos(E) --of log(M) --input -";
    let (status, output, message) = run_in(Path::new("."), line, "M,e,a\n0,0.5,3\n");
    assert_eq!((status, output.as_str()), (1, "M,e,a,E,a*cos(E),log(M)\n0,0.5,3,0,3,\n"));
    assert!(message.contains("`log(M)` has no finite value"), "{message}");
}

#[test]
fn anomaly_adds_the_other_two() {
    assert_gives("anomaly --at M=1,e=0.5", &[("E", 1.4987011335178484), ("f", 2.030806214849156)]);
    assert_gives("anomaly --at f=450,e=0.5 --degrees", &[("E", 420.0)]);
    assert_gives("anomaly --at t=4/3,q=1,e=1,mu=2 --degrees", &[("f", 90.0), ("r", 2.0)]);
    // Half and whole revolutions in degrees are exact, however much they would be magnified.
    for angle in [180, -360, 1080] {
        let line = format!("anomaly --at M={angle},e=0.9999999999999999 --degrees --format csv");
        assert_eq!(run(&line).1, format!("M,e,E,f\n{angle},0.9999999999999999,{angle},{angle}\n"));
    }
    let line = "anomaly --column M=A,e=B,b --input -";
    assert_eq!(run_in(Path::new("."), line, "A;B,b\n1;0\n").1, "A,\"B,b\",E,f\n1,0,1,1\n");
}

#[test]
fn bad_requests_name_their_cause() {
    let cases = [
        ("anomaly --at f=120deg,e=2", "asymptote"),
        ("anomaly --at f=180,e=1 --degrees", "asymptote"),
        ("anomaly --at M=1,f=1,e=0.5", "one of M, E and f"),
        ("anomaly --at t=1,q=1,e=0.5", "`mu` has no value"),
        ("anomaly --at M=1,e=-1", "at least 0"),
        ("solve kepler --at M=1,e=0.5 --domain e=0..1", "the unknown, `E`"),
        ("solve kepler --at M=1,e=0.5 --domain E=2..1", "lower value"),
        ("solve kepler --at M=1,e=0.5 --of b*E", "`b` has no value"),
        ("solve t/P=E-e*sin(E) --at t=1,P=0,e=0.5", "no finite value"),
        ("solve gke --at M=1,e=0.1,a=7200,i=200deg", "at most 180deg"),
    ];
    for (line, reason) in cases {
        let (status, output, message) = run(line);
        assert!(status == 2 && output.is_empty() && message.contains(reason), "{line}: {message}");
    }
}

#[test]
fn the_advice_of_random_requests_can_be_followed() {
    let equations = ["y=tan(x)-x", "y=x-3*sin(x)", "y=tan(x/2)", "y=x+1/x", "y=x*cos(40*x)"];
    let (mut random, mut followed) = (Random(31), 0);
    for _ in 0..25 {
        let (equation, given) = (equations[random.pick(5)], random.between(-3.0, 3.0));
        let options = ["", " --degrees", " --method halley"][random.pick(3)];
        let line = format!("solve {equation} --at y={given}rad{options}");
        let message = run(&line).2;
        if let Some((_, advice)) = message.split_once("; --domain ") {
            let (domain, promised) = advice.split_once(" chooses ").unwrap();
            let (status, output, message) = run(&format!("{line} --domain {domain}"));
            assert!(
                status == 0 && output.starts_with(promised),
                "{line}: {advice} {output} {message}"
            );
            followed += 1;
        }
    }
    assert!(followed >= 15, "{followed}");
}
