//! Equations as people type or paste them.

mod arrangements;
#[cfg(feature = "cli")]
mod commands;
mod functions;
mod spellings;
mod symbols;

#[path = "../support/mod.rs"]
mod support;

use std::fs;

use keplergen::equation::{EquationError, Preset};
use keplergen::number::BigRational;
use keplergen::{Equation, Expr};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn expr(text: &str) -> Expr {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn refusal(text: &str) -> String {
    text.parse::<Equation>().expect_err(text).to_string()
}

#[test]
fn pasted_forms_are_the_presets() {
    let forms = [
        (Preset::Kepler, "ℓ = E − e·sin E"),
        (Preset::Kepler, "E - e sin(E) = M."),
        (Preset::Kepler, "# Kepler\r\nM = u\r\n  - ecc × sin u // the only term\r\n"),
        (Preset::Hyperbolic, "M = e sinh H – H;"),
        (Preset::Gke, "M = E − e sin E + ε/(1 − e²)³ [2(e² + 2)E − 8e sin E + e² sin 2E]"),
        (Preset::Gke, "M=E-e*sin(E)+eps/(1-e**2)**3*(2*(e**2+2)*E-8*e*sin(E)+e**2*sin(2*E))"),
    ];
    for (preset, text) in forms {
        assert_eq!(text.parse::<Equation>().unwrap().preset(), Some(preset), "{text}");
    }
    assert_eq!("M = E + e*sin(E)".parse::<Equation>().unwrap().preset(), None);
}

#[test]
fn the_unknown_is_inside_the_innermost_sine() {
    let nested: Equation = "M = E - e*sin(E + k*sin(E))".parse().unwrap();
    assert_eq!((nested.unknown(), nested.parameters()), ("E", &["e".into(), "k".into()][..]));
}

#[test]
fn short_forms_mean_their_long_forms() {
    let pairs = [
        ("2e sin E cos E", "2*e*sin(E)*cos(E)"),
        ("2e - 3", "2*e - 3"),
        ("3/8 e³ sin 3M", "3/8*e^3*sin(3*M)"),
        ("sin² i", "(sin(i))^2"),
        ("-x^2", "-(x^2)"),
        ("x^2^3", "x^8"),
        ("x⁻¹²", "x^(-12)"),
        ("2πεK J₂", "2*pi*eps*K*J2"),
        ("√(1 − e²)", "(1 - e^2)^0.5"),
        ("1e-3 x + 2.5e3", "0.001*x + 2500"),
    ];
    for (short, long) in pairs {
        assert_eq!(expr(short), expr(long), "{short}");
    }
}

#[test]
fn numbers_are_exact() {
    let value = |text| Expr::parse_constant(text).unwrap().to_rational().unwrap().unwrap();
    let fraction = |text: &str| text.parse::<BigRational>().unwrap();
    assert_eq!(value("0.1"), fraction("1/10"));
    assert_eq!(value("-6e-4"), fraction("-3/5000"));
    assert_eq!(value("(8/27)^(-2/3)"), fraction("9/4"));
    assert_eq!(value("10^40 + 1"), fraction("10000000000000000000000000000000000000001"));
    let right_angle = Expr::parse_constant("90deg").unwrap().to_real(100).to_f64();
    assert_eq!(right_angle, std::f64::consts::FRAC_PI_2);
}

#[test]
fn what_reads_two_ways_is_refused() {
    for right in ["2e-3*sin(E)", "1.5e-3 + e sin E", "1/2e sin E", "e sin E/2", "e sinE", "sin⁻¹ E"]
    {
        assert!(refusal(&format!("M = E - {right}")).contains("ambiguous"), "{right}");
    }
}

#[test]
fn errors_name_the_cause_and_the_remedy() {
    let cases = [
        ("keplr", "did you mean `kepler`?"),
        ("M = E - e*sine(E)", "did you mean `sin`?"),
        ("M = E - e*sin(E", "never closed"),
        ("M = E - 0,1*sin(E)", "decimals take a point"),
        ("M = E - e*sin(E + w)", "--for"),
        ("M = E - e*sin(E) + M", "one side only"),
        ("M = E - e^E", "exp(x)"),
        ("M = E^(1/0)", "division by zero"),
        ("", "ends where"),
        ("@no such file", "cannot read"),
    ];
    for (text, hint) in cases {
        assert!(refusal(text).contains(hint), "{text}: {}", refusal(text));
    }
}

#[test]
fn errors_point_at_the_place() {
    let Err(EquationError::Text(error)) = "M = E\n  − ε $ sin E".parse::<Equation>() else {
        panic!("a stray character was accepted");
    };
    assert_eq!(error.position(), Some((2, 7)));
    assert!(error.to_string().ends_with("      − ε $ sin E\n          ^"), "{error}");
}

#[test]
fn limits_are_named_in_a_short_message() {
    let cases = [
        (format!("{}E{}", "(".repeat(200_000), ")".repeat(200_000)), "nesting"),
        (format!("{}E", "-".repeat(200_000)), "nesting"),
        (format!("E{}", "^1".repeat(200_000)), "nesting"),
        ("E*9^9^9^9".to_owned(), "exponent"),
        ("E^((9^99999)^99999)".to_owned(), "integer size"),
        ("E*1e999999999999".to_owned(), "integer size"),
        (format!("{}E{}", "tan(".repeat(60), ")".repeat(60)), "too long"),
        ("E+".repeat(3_000_000), "input size"),
        ("E".to_owned() + &"+tan(E)".repeat(550_000), "number of parts"),
        ("E + M".to_owned() + &"+1".repeat(1_100_000), "parts to rearrange"),
        ("E".to_owned() + &"+1e39000".repeat(500), "size in digits"),
        ("E".to_owned() + &"+E^(9^20000*0)".repeat(500), "work of exact arithmetic"),
        (format!("E{} where a = {}", "+a".repeat(9000), "b".repeat(99_000)), "repeated parts"),
    ];
    for (right, limit) in cases {
        let message = refusal(&format!("M = {right}"));
        assert!(message.contains(limit) && message.len() < 400, "{message}");
    }
}

#[test]
fn a_long_equation_is_real_use() {
    let terms: String = (1..6000).map(|n| format!("\n + e^{n}*sin({n}*E)/{n}")).collect();
    assert!(terms.len() > 100_000);
    assert_eq!(format!("M = E{terms}").parse::<Equation>().unwrap().parameters(), ["e"]);
}

#[test]
fn files_saved_on_windows_are_read() {
    let text = "\u{feff}# Kepler\r\nℓ = E − e·sin E\r\n";
    let wide = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("equation.txt");
    let read = |bytes: &[u8]| {
        fs::write(&path, bytes).unwrap();
        format!("@{}", path.display()).parse::<Equation>()
    };
    for bytes in [text.into(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
        assert_eq!(read(&bytes).unwrap().preset(), Some(Preset::Kepler));
    }
    assert!(read(b"M = E - e\xb7sin E").unwrap_err().to_string().contains("save it as UTF-8"));
}

#[test]
fn derivatives_match_difference_quotients() {
    let function = "sin(x^2)/cosh(x) + atan(3*x)*log(x) - exp(-x)*sqrt(x)*cos(x) + sinh(x)";
    let at = |text: &str, x: &str| {
        expr(&text.replace("exp", "#").replace('x', x).replace('#', "exp")).to_real(300)
    };
    let quotient = (at(function, "(0.7 + 1e-30)") - at(function, "(0.7 - 1e-30)")) * 0.5e30;
    let derivative = at(&expr(function).derivative("x").to_string(), "(0.7)");
    assert!((quotient / derivative - 1.0).abs().to_f64() < 1e-15);
}

const PIECES: [&str; 30] = [
    "1", "2", "0", "0.5", "3e", "1e2", "pi", "+", "-", "−", "*", "/", "^", "**", "(", ")", "[",
    "]", " ", "\n", "sin", "tan", "sqrt", "log", "exp", "²", "⁻", "°", ".", "#",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_parses_prints_as_text_of_the_same_value(
        pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 1..9),
    ) {
        if let Ok(parsed) = pieces.concat().parse::<Expr>() {
            let again = expr(&parsed.to_string());
            prop_assert_eq!(again.symbols(), parsed.symbols());
            let (first, second) = (parsed.to_real(200).to_f64(), again.to_real(200).to_f64());
            prop_assert!(first == second || (first.is_nan() && second.is_nan()), "{}", parsed);
        }
    }

    #[test]
    fn any_text_is_an_equation_or_a_message(text in "[M=E ()e²ε⁻₂\\\\'\\PC]{0,12}") {
        match Equation::read(&format!("M={text}"), None) {
            Ok(equation) => prop_assert!(equation.to_string().is_ascii()),
            Err(error) => prop_assert!(!error.to_string().is_empty()),
        }
    }
}
