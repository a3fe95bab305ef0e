//! Typed equations through the command line, and where its files go.

use keplergen::Equation;

use crate::arrangements::GKE_EPS_FIRST;
use crate::support::command::{self, Outcome, keplergen, output_of, shell};

/// Runs `keplergen COMMAND TEXT OPTIONS`.
fn run(command: &str, text: &str, options: &str) -> Outcome {
    command::run(keplergen(command).arg(text).args(options.split_whitespace()))
}

fn printed(command: &str, text: &str, options: &str) -> String {
    let (status, out, err) = run(command, text, options);
    assert_eq!(status, 0, "{text}: {err}");
    out
}

fn root(text: &str, options: &str) -> f64 {
    let report = printed("solve", text, &format!("{options} --format json"));
    serde_json::from_str::<serde_json::Value>(&report).unwrap()["root"].as_f64().unwrap()
}

#[test]
fn rearranged_equations_have_their_roots() {
    let cases = [
        ("E - e*sin(E) - M = 0", "--at M=0.4,e=0.25", 0.525386951352932),
        ("E = M + e sin E", "--at M=1,e=0.05", 1.0432010111431815),
        ("E = M + w + e sin E", "--given M --at M=0.75,w=0.25,e=0.05", 1.0432010111431815),
        ("λ' = E - Δe sin E", "--at λ'=1,Δe=0.05", 1.0432010111431815),
    ];
    for (text, options, expected) in cases {
        assert!((root(text, options) - expected).abs() < 3e-16, "{text}");
    }
}

#[test]
fn every_command_takes_what_its_options_name_for_a_symbol() {
    for (command, text, options) in [
        ("series", "M = E - Pi sin E", "--order Pi=2 --of Pi*E"),
        ("expand", "1/(1 - Pi)", "--order Pi=2 --multiply Pi"),
        ("expand", "x*Pi^2", "--differentiate Pi"),
        ("derivative", "M = E - Pi sin E", "--by Pi=1"),
        ("taylor", "M = E - Pi sin E", "--at Pi=1/2,E=0 --degree 2"),
        ("solve", "M = E - Pi sin E", "--at Pi=0.5,M=1 --of Pi*E --format csv"),
    ] {
        let spelled = |text: &str| text.replace("Pi", "Π");
        let expected = printed(command, &spelled(text), &spelled(options));
        assert_eq!(printed(command, text, options), expected.replace('Π', "Pi"), "{command}");
    }
    assert_ne!(run("expand", "J(2*e)", "").0, 0);
    printed("emit expression", "J(2*e)", "--domain J=0..1,e=0..1");
}

#[test]
fn mathematica_s_elliptic_integrand_has_its_mean() {
    let mean = printed("expand", "Sqrt[1-k^2 Sin[t]^2]", "--order k=6 --average t");
    assert_eq!(mean.trim(), "1 - 1/4*k^2 - 3/64*k^4 - 5/256*k^6");
}

#[test]
fn a_rearranged_preset_is_served_as_the_preset() {
    for options in ["--at M=1,e=0.3,eps=0.002", "--at M=1,e=0.01,a=7200,i=98.7deg"] {
        assert_eq!(printed("solve", GKE_EPS_FIRST, options), printed("solve", "gke", options));
    }
    for (text, preset) in [("M = E - sin(E)*e", "kepler"), (GKE_EPS_FIRST, "gke")] {
        assert_eq!(printed("emit solver", text, ""), printed("emit solver", preset, ""));
    }
    for (command, options) in
        [("series", "--order e=3 --of f"), ("derivative", "--by e=2,M=1 --lambda")]
    {
        let typed = printed(command, "E = M + e cos(E - pi/2)", options);
        assert_eq!(typed, printed(command, "kepler", options));
    }
}

#[test]
fn a_series_takes_the_given_quantity_as_one_angle_and_says_so() {
    let (_, out, err) = run("series", "n*(t - T) = E - e sin E", "--order e=3");
    assert_eq!(out, printed("series", "kepler", "--order e=3"));
    assert!(err.contains("`M` stands for `n*(t - T)`"));
}

#[cfg(unix)]
#[test]
fn an_emitted_file_s_command_reproduces_it() {
    let requests = [
        ("n (t - T) = E - e sin E", "--order e=2"),
        ("E = λ' + Π sin E", "--order Π=2"),
        ("x = y + a x^3", "--order a=2 --domain y=0..1,a=0..0.01"),
        ("E = M + w + e sin E", "--given M --order 2"),
    ];
    for (text, options) in requests {
        let source = printed("emit series", text, options);
        let command = source.lines().find_map(|line| line.split_once(" keplergen emit")).unwrap().1;
        let again = output_of(&mut shell(&format!("\"$0\" emit{command}")));
        assert!(again == source, "{command}");
    }
}

/// The value of the right side of `formula`, where each symbol has a number of its own.
fn value(formula: &str) -> f64 {
    let equation = Equation::read(formula, Some("M"));
    let formula = equation.map_or_else(|_| crate::expr(formula), |x| x.right_side().clone());
    let symbols = formula.symbols();
    let number =
        |name: &&str| format!("{name} = {}/1000", name.bytes().map(u32::from).sum::<u32>());
    let numbers = symbols.iter().map(number).collect::<Vec<_>>().join(", ");
    crate::expr(&format!("{formula} where {numbers}")).to_real(100).to_f64()
}

#[test]
fn our_own_latex_and_text_read_back() {
    let requests = [
        ("series", "kepler", "--order e=9"),
        ("series", "gke", "--order e=3,eps=1"),
        ("series", "gke", "--order e=6,eps=1 --secular expand --group order"),
        ("expand", "δ*ecc*J_2*sin(λ' + 2ω)^3/(1 + Δ*x_ab)/L^2", "--order Δ=2"),
        ("taylor", "kepler", "--at e=1/2,E=pi/2 --degree 6"),
        ("taylor", "gke", "--at e=0.1,eps=1e-9,E=1 --degree 2"),
        ("taylor", "kepler", "--at e=asinh(1/2)*cbrt(1/3),E=acos(1/3)+atanh(1/9) --degree 1"),
    ];
    for (command, source, options) in requests {
        let [text, latex] = ["text", "latex"].map(|format| {
            value(&printed(command, source, &format!("{options} --format {format}")))
        });
        assert!((text / latex - 1.0).abs() < 1e-15, "{source}: {text} against {latex}");
    }
}

#[cfg(unix)]
mod files {
    use std::fs;
    use std::os::unix::fs::symlink;
    use std::path::Path;

    use super::*;

    const EMIT: &str = "\"$0\" emit series kepler --order e=1";
    const MAP: &str = "\"$0\" map iterations kepler --samples 4";

    fn succeeds(folder: &Path, script: &str) -> bool {
        command::run(shell(script).current_dir(folder)).0 == 0
    }

    #[test]
    fn a_stream_keeps_what_it_holds() {
        let folder = tempfile::tempdir().unwrap();
        symlink("/dev/stdout", folder.path().join("out.svg")).unwrap();
        let scripts = [
            format!("echo first > log; {EMIT} -o /dev/stdout >> log; echo last >> log"),
            format!("echo first > log; {EMIT} -o /dev/stderr 2>> log; echo last >> log"),
            format!("echo first > log; {EMIT} -o /dev/fd/3 3>> log; echo last >> log"),
            format!("(echo first; {EMIT} -o /dev/stdout; echo last) > log"),
            format!("(echo first; {MAP} -o out.svg; echo last) > log"),
        ];
        for script in scripts {
            assert!(succeeds(folder.path(), &script));
            let log = fs::read_to_string(folder.path().join("log")).unwrap();
            assert!(log.starts_with("first\n") && log.ends_with("last\n"), "{script}");
            assert!(log.contains("pub fn eval(") || log.contains("</svg>"), "{script}");
        }
    }

    #[test]
    fn a_dangling_link_is_followed() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        fs::create_dir(at("sub")).unwrap();
        let manifest =
            "format = 1\n[[evaluator]]\nkind = 'solver'\nequation = 'kepler'\noutput = 'g.rs'";
        fs::write(at("m.toml"), manifest).unwrap();
        let commands = [
            ("e.rs", format!("{EMIT} -o e.rs")),
            ("m.svg", format!("{MAP} -o m.svg")),
            ("g.rs", "\"$0\" generate m.toml".to_owned()),
        ];
        for (name, script) in commands {
            symlink(format!("sub/{name}"), at(name)).unwrap();
            symlink(format!("real-{name}"), at(&format!("sub/{name}"))).unwrap();
            assert!(succeeds(folder.path(), &script), "{script}");
            assert!(at(name).is_symlink() && at(&format!("sub/real-{name}")).is_file(), "{script}");
        }
        symlink("circle.rs", at("circle.rs")).unwrap();
        assert!(!succeeds(folder.path(), &format!("{EMIT} -o circle.rs")));
        assert!(at("circle.rs").is_symlink());
    }
}
