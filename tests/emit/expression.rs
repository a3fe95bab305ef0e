//! `emit expression`: any series, in any angles.

use std::fs;

use keplergen::series::Ring;
use keplergen::{Evaluator, Float};

use crate::requests::{evaluate, verified};
use crate::support::command::{keplergen_in, run};
use crate::support::folder::Folder;
use crate::support::{passed_unoptimised, with};

fn expression(text: &str, options: &str) -> Evaluator {
    with(Evaluator::expression(text), options)
}

fn inputs(request: &Evaluator) -> String {
    let generated = request.generate().unwrap();
    generated.domain().into_iter().map(|(symbol, _)| symbol).collect::<Vec<_>>().join(",")
}

#[test]
fn it_computes_what_was_typed() {
    type Formula = fn(&[f64]) -> f64;
    let cases: [(&str, &str, usize, Formula); 6] = [
        ("x*cos(a + b) + x^2*sin(a - 2*b)", "", 3, |v| {
            v[2] * (v[0] + v[1]).cos() + v[2] * v[2] * (v[0] - 2.0 * v[1]).sin()
        }),
        ("x*cos(a)*sin(3*b)", "inputs b,x,a", 3, |v| v[1] * v[2].cos() * (3.0 * v[0]).sin()),
        ("a^2*b*sin(4*a) + b", "angles a,b", 2, |v| v[0] * v[0] * v[1] * (4.0 * v[0]).sin() + v[1]),
        ("cos(77*a) - x/L^2*sin(a)", "", 3, |v| {
            (77.0 * v[0]).cos() - v[1] / (v[2] * v[2]) * v[0].sin()
        }),
        ("1 + x + x^2*y", "", 2, |v| 1.0 + v[0] + v[0] * v[0] * v[1]),
        ("x*sin(a)^2*cos(b)", "average a; differentiate b", 2, |v| -v[1] / 2.0 * v[0].sin()),
    ];
    let points = |count| {
        (1..20)
            .map(|i| (0..count).map(|k| f64::from((i * 7 + k * 5) % 23) / 8.0 - 1.3125).collect())
            .collect()
    };
    let requests =
        cases.map(|(text, options, count, _)| (expression(text, options), points(count as i32)));
    for ((case, (_, points)), found) in cases.iter().zip(&requests).zip(evaluate(&requests)) {
        for (point, found) in points.iter().zip(found) {
            let expected = case.3(point);
            assert!(
                (found - expected).abs() < 1e-13 * expected.abs().max(1.0),
                "{}: {found} at {point:?}",
                case.0
            );
        }
    }
}

#[test]
fn the_angles_come_first_unless_the_inputs_are_ordered() {
    assert_eq!(inputs(&expression("y*x*cos(b - a)", "")), "b,a,y,x");
    assert_eq!(inputs(&expression("y*x*cos(b - a)", "inputs x,a,y,b")), "x,a,y,b");
    assert_eq!(inputs(&Evaluator::expression("a + x").also("y*cos(a)")), "a,x,y");
    let main = "mod m0; fn main() {
        let (fixed, mut out) = (m0::Fixed::new(2.0, 3.0), [0.0; 2]);
        fixed.eval_slice(&[0.5, f64::NAN], &[0.5, 1.0], &mut out);
        assert!(out[1].is_nan() && out[0] == m0::eval(2.0, 0.5, 3.0, 0.5) && out[0] == fixed.eval(0.5, 0.5));
        print!(\"{:.12}\", out[0]);
    }";
    assert_eq!(
        Folder::of_crate(&[expression("y*x*cos(b - a)", "inputs x,a,y,b")], main).run_rust(),
        "6.000000000000"
    );
}

#[test]
fn every_form_keeps_its_proven_bound() {
    if passed_unoptimised() {
        return;
    }
    let cases = [
        ("(1 + x*cos(a) + y*sin(2*b - c))^3", "domain x=-1..1,y=0..2"),
        (
            "exp(x*cos(a))/(1 + y*sin(b))",
            "order x=6,y=4; domain x=0..0.1,y=0..0.05; float f32; no-std true",
        ),
        ("sqrt(1 - k^2*sin(t)^2)", "tolerance 1e-13; domain k=0..0.3"),
        ("t + x/L*cos(300*t) + sin(t)", "domain x=0..1,L=-3..-2"),
        ("a*b*cos(a + b)", "domain a=1e6..2e6,b=-1..1"),
        ("sin(x)", "order x=9; domain x=-0.5..0.5; no-unsafe true"),
        ("1/3", ""),
    ];
    for (text, options) in cases {
        assert!(verified(&expression(text, options)).bound().unwrap().is_proven);
    }
}

/// The series of `examples/latitude.rs`, for the Earth's third flattening and past it.
#[test]
fn the_meridian_arc_and_the_latitude_are_verified_evaluators() {
    if passed_unoptimised() {
        return;
    }
    let element = "(1 - n)^2*(1 + n)*(1 + 2*n*cos(2*phi) + n^2)^(-3/2)";
    let arc = expression(element, "order n=6; integrate phi; domain n=0..0.002,phi=-1.6..1.6");
    let ring = Ring::builder().small("n", 6).angle("phi").build().unwrap();
    let series = ring.parse(element).unwrap();
    let rectifying = (&series / series.average("phi").unwrap()).integral("phi").unwrap();
    let forward = expression(&rectifying.to_json(), "domain n=0..0.002");
    let back =
        with(Evaluator::series(format!("mu = {rectifying}")), "order n=6; domain n=0..0.002");
    for request in [&arc, &forward, &back] {
        assert!(verified(request).bound().unwrap().absolute < 2e-15);
    }

    // WGS 84: Simpson's rule on a(1 - e²)/(1 - e² sin²φ)^(3/2) gives the arc.
    let (a, f) = (6_378_137.0, 1.0 / 298.257_223_563);
    let (n, e2) = (f / (2.0 - f), f * (2.0 - f));
    let simpson = |end: f64| {
        let radius =
            |step: u32| (1.0 - e2 * (end * f64::from(step) / 2000.0).sin().powi(2)).powf(-1.5);
        let sum: f64 =
            (0..1000).map(|k| radius(2 * k) + 4.0 * radius(2 * k + 1) + radius(2 * k + 2)).sum();
        a * (1.0 - e2) * sum * end / 6000.0
    };
    let (phi, quarter) = (0.9, std::f64::consts::FRAC_PI_2);
    let mu = quarter * simpson(phi) / simpson(quarter);
    let found = evaluate(&[
        (arc, vec![vec![phi, n]]),
        (forward, vec![vec![phi, n]]),
        (back, vec![vec![mu, n]]),
    ]);
    assert!((a * found[0][0] - simpson(phi)).abs() < 1e-7, "{found:?}");
    assert!((found[1][0] - mu).abs() < 1e-14 && (found[2][0] - phi).abs() < 1e-14, "{found:?}");
}

#[test]
fn a_long_series_is_compiled_in_parts_and_keeps_its_bound() {
    let term = |k: i32| {
        let trig = if k % 3 == 0 { "sin" } else { "cos" };
        format!(
            "{}/{}*x^{}*{trig}({}*a + {}*b + {}*c)",
            k % 17 + 1,
            k + 1,
            k % 4,
            k % 7,
            k / 7 % 9 - 4,
            k / 63 - 4
        )
    };
    let text = (0..520).map(term).collect::<Vec<_>>().join(" + ").replace("+ -", "- ");
    let generated = expression(&text, "domain x=0..1").generate().unwrap();
    assert!(
        generated.source().contains("fn apart<") && generated.bound().unwrap().absolute < 1e-11
    );
    let report = generated.verify_source(generated.source(), 40).unwrap();
    assert!(report.is_verified(), "{report}");
}

#[test]
fn the_documentation_says_what_is_known_of_the_truncation() {
    let doc = |request: Evaluator| request.to_source().unwrap().replace("\n///", "");
    let series = |options| expression("1/(1 - e*cos(a))", &format!("order e=4; {options}"));
    // The omitted terms are largest at a = 0, where they are geometric.
    let (bound, truth) =
        (series("domain e=0..0.5").generate().unwrap().bound().unwrap(), 0.5_f64.powi(5) / 0.5);
    assert!(bound.is_proven && (truth..1.2 * truth).contains(&bound.absolute), "{bound}");
    assert!(
        doc(series("domain e=0..0.5; average a"))
            .contains("is not bounded: the next 2 orders reach 4.9e-3")
    );

    let unproven = expression("1/(1 + e^2)", "order e=2; domain e=0..1").generate().unwrap();
    assert!(unproven.bound().is_none() && unproven.warnings().len() == 1);
    assert!(unproven.source().replace("\n///", "").contains("measured at 256 points, is 5.0e-1"));

    let stored = Ring::builder()
        .small("e", 4)
        .angle("a")
        .build()
        .unwrap()
        .parse("1/(1 - e*cos(a))")
        .unwrap();
    assert!(doc(expression(&stored.to_json(), "")).contains("untruncated function is not known"));
    let cut = verified(&expression(&stored.to_json(), "order e=3; domain e=0..0.5"));
    assert!((0.0625..0.064).contains(&cut.bound().unwrap().absolute));
}

#[test]
fn the_command_line_a_manifest_and_the_header_agree() {
    let folder = tempfile::tempdir().unwrap();
    let (_, json, _) =
        run(&mut keplergen_in(folder.path(), "series kepler --order e=3 --format json"));
    fs::write(folder.path().join("k.json"), json).unwrap();
    let request = "emit expression -e*sin(M) @k.json --inputs e,M --float f32 --domain e=0..0.1";
    let (_, source, message) = run(&mut keplergen_in(folder.path(), request));
    assert!(source.contains("pub fn eval(e: f32, m: f32) -> (f32, f32)"), "{message}");
    let header = source.lines().find_map(|line| line.strip_prefix("//     keplergen ")).unwrap();
    assert_eq!(run(&mut keplergen_in(folder.path(), &header.replace('\'', ""))).1, source);

    let manifest = "format = 1\n[[evaluator]]\noutput = 'a.rs'\nkind = 'expression'\nfloat = 'f32'\n\
                    expression = ['-e*sin(M)', '@k.json']\ninputs = ['e', 'M']\ndomain = 'e=0..0.1'\n";
    fs::write(folder.path().join("m.toml"), manifest).unwrap();
    assert_eq!(run(&mut keplergen_in(folder.path(), "generate m.toml")).0, 0);
    assert_eq!(fs::read_to_string(folder.path().join("a.rs")).unwrap(), source);
}

#[test]
fn bad_requests_name_the_cause() {
    let cases = [
        (expression("x*cos(a)", "inputs a"), "each input once: a,x"),
        (expression("x*cos(a)", "inputs a,y"), "unknown input `y`"),
        (expression("x*cos(a)", "order y=2"), "unknown parameter `y`"),
        (expression("cos(a)/x", "domain x=-1..1"), "range without 0"),
        (expression("x*a + cos(a)", "tolerance 1e-9; domain x=0..1"), "a in --domain"),
        (expression("10^50*cos(a)", "").float(Float::F32), "overflows f32"),
        (expression("cos(a)", "of r"), "does not take `of`"),
        (Evaluator::series("kepler").order("e", 2).also("x"), "does not take `also`"),
    ];
    for (request, hint) in cases {
        let message = request.to_source().unwrap_err().to_string();
        assert!(message.contains(hint), "{message}");
    }
}
