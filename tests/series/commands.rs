//! `keplergen series` and `keplergen expand`, as a user calls them.

use serde_json::Value;

use crate::fixtures::data;
use crate::support::command::{exits, keplergen, output_of};

/// The result, on one line.
fn result(line: &str) -> String {
    let (out, err) = exits(&mut keplergen(line), 0);
    assert!(err.is_empty(), "{line}: {err}");
    out.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn series_writes_the_reference_json() {
    let reference: Value = serde_json::from_str(&data("gke_e6_eps1_rescale.json")).unwrap();
    let line = format!("{} --format json", reference["request"].as_str().unwrap());
    let written: Value = serde_json::from_str(&result(&line)).unwrap();
    assert_eq!(
        (&written["format"], &written["terms"]),
        (&reference["format"], &reference["terms"])
    );
    assert_eq!(written["slope"], "1 + 2*eps*(e^2 + 2)/(1 - e^2)^3");
}

#[test]
fn options_reach_the_engine() {
    for (line, expected) in [
        (
            "series kepler --order 2 --of f-M --method lagrange",
            "f - M = 2*e*sin(M) + 5/4*e^2*sin(2*M)",
        ),
        ("series equinoctial --order h=9,k=9 --total 1", "F = L - h*cos(L) + k*sin(L)"),
        ("series y=x+a*x --for x --order 2 --secular expand", "x = (1 - a + a^2)*y"),
        ("expand -cos(a)^2", "-1/2 - 1/2*cos(2*a)"),
        ("expand sin(a-b) --angles b,a", "-sin(b - a)"),
        ("expand y*sin(x) --order y=4,x=4 --total 4", "y*x - 1/6*y*x^3"),
        ("expand sin(x) --order 4", "x - 1/6*x^3"),
        ("expand cos(M+e*sin(M)) --order 1", "-1/2*e + cos(M) + 1/2*e*cos(2*M)"),
        (
            "expand exp(ε*cos(θ)) --angles θ --total 2 --group order",
            "1 + eps*cos(theta) + eps^2*(1/4 + 1/4*cos(2*theta))",
        ),
        ("expand exp(x) --order x=2 --differentiate x", "1 + x + 1/2*x^2"),
        ("expand cos(a)^2 --integrate a", "1/2*a + 1/4*sin(2*a)"),
        ("expand cos(a) --multiply cos(a) --average a", "1/2"),
        ("expand cos(a) --average a --multiply cos(a)", "0"),
        ("expand sin(E) --order e=1 --substitute E=M+e*sin(M)", "sin(M) + 1/2*e*sin(2*M)"),
        ("expand x-y^2 --substitute x=y,y=x", "y - x^2"),
        ("expand J*cos(q) --bracket J^2 --pairs q:J", "-2*J^2*sin(q)"),
        ("expand (x+y*sin(a))^3 --coefficient y^3*sin(-3*a)", "1/4"),
        ("expand (x+cos(a))^2 --coefficient x^0*cos(0)", "1/2"),
        ("expand cos(M) --substitute M=a-b", "cos(a - b)"),
        ("expand cos(M) --substitute M=2*(a-b) --substitute b=-c", "cos(2*a + 2*c)"),
        ("expand sin(M) --order e=1 --substitute M=a+e*p", "e*p*cos(a) + sin(a)"),
        ("expand cos(M)+sin(2*M) --substitute M=a+pi/2", "-sin(a) - sin(2*a)"),
        ("expand sin(M+b)+cos(3*M) --substitute M=-pi/2", "-cos(b)"),
        ("expand sin(3*M) --substitute M=a-pi/3", "-sin(3*a)"),
        ("expand sin(a-2*b) --substitute a=b+pi,b=a+pi/4", "cos(2*a - b)"),
        ("expand x/L^2 --differentiate L", "-2*x/L^3"),
        ("expand (x+1/L)^3 --coefficient x/L^2", "3"),
        ("expand cos(l)/L --bracket -1/(2*L^2) --pairs l:L", "-1/L^4*sin(l)"),
        ("expand (3*sin(i)^2*sin(u)^2-1)/2 --coefficient cos(2*u)", "-3/8"),
        ("expand (3*sin(i)^2*sin(u)^2-1)/2 --factor cos(2*u)", "-3/8 + 3/8*cos(2*i)"),
        ("expand (3*sin(i)^2*sin(u)^2-1)/2 --factor cos(0*u)", "-1/8 - 3/8*cos(2*i)"),
        ("expand e*cos(i-u)+sin(i+u) --factor e*sin(u)", "sin(i)"),
        ("expand sin(i-u+g)+cos(i+u) --factor sin(g-u)", "cos(i)"),
    ] {
        assert_eq!(result(line), expected, "{line}");
    }
}

#[test]
fn expand_reads_a_series_back_and_never_claims_more_orders() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kepler.json");
    std::fs::write(&path, output_of(&mut keplergen("series kepler --order e=3 --format json")))
        .unwrap();
    let expand = |options: &str| result(&format!("expand @{} {options}", path.display()));
    assert_eq!(expand("--coefficient sin(M)"), "e - 1/8*e^3");
    assert_eq!(expand("--order e=1"), "M + e*sin(M)");
    assert_eq!(
        expand("--order e=9 --multiply 1/(1-e) --coefficient sin(2*M)"),
        "1/2*e^2 + 1/2*e^3"
    );
    let derivative: Value =
        serde_json::from_str(&expand("--differentiate e --format json")).unwrap();
    assert_eq!(derivative["orders"]["e"], 2);
}

#[test]
fn refusals_exit_with_2_and_name_the_remedy() {
    for (line, expected) in [
        ("series kepler", "--order e=6"),
        ("series kepler --order e=100000", "past the limit"),
        ("series kepler --order e=-1", "whole number"),
        ("series gke --order e=2,esp=1", "did you mean `eps`"),
        ("series hyperbolic --order e=3", "taylor"),
        ("series kepler --order 3 --method lagrang", "did you mean `lagrange`"),
        ("series kepler --order e=30 --max-terms 100", "--max-terms"),
        ("expand 1/(1+x)", "--order"),
        ("expand x --order y=2", "unknown parameter `y`"),
        ("expand sin(a) --angles a --order a=2", "declared twice"),
        ("expand x --bracket x", "--pairs"),
        ("expand cos(M) --angles M --substitute M=a-b", "--angles"),
        ("expand M*cos(M) --substitute M=a+pi", "not a rational number"),
        ("expand cos(M) --substitute M=a+pi/3", "not a rational number"),
        ("expand 1/L --integrate L", "logarithm"),
        ("expand x --substitute x", "NAME=EXPR"),
        ("expand x --coefficient x+1", "powers of symbols"),
        ("expand x --coefficient x*x", "powers of symbols"),
    ] {
        let (out, message) = exits(&mut keplergen(line), 2);
        assert!(out.is_empty(), "{line}");
        assert!(message.contains(expected), "{line}: {message}");
    }
}

#[test]
fn stored_terms_that_lose_their_meaning_bring_a_warning() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (line, hint) in
        [("series gke --order 2", "slope"), ("taylor kepler --at e=0,E=0 --degree 2", "offsets")]
    {
        std::fs::write(&file, result(&format!("{line} --format json"))).unwrap();
        let line = format!("expand @{}", file.path().display());
        assert!(exits(&mut keplergen(&line), 0).1.contains(hint));
    }
}
