//! Any `left = right`: which symbol is which, and when it is a preset.

use keplergen::Equation;
use keplergen::equation::Preset;
use keplergen::solve::{Reference, Solver};

use crate::refusal;

pub const GKE_EPS_FIRST: &str =
    "M = eps*(2*(e^2+2)*E - 8*e*sin(E) + e^2*sin(2*E))/(1-e^2)^3 + E - e*sin(E)";

fn equation(text: &str) -> Equation {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[test]
fn a_preset_is_recognised_however_it_is_arranged() {
    let kepler = [
        "M = E - sin(E)*e",
        "M = -sin(E)*e + E",
        "E = M + e sin E",
        "E - e*sin(E) - M = 0",
        "0 = M - E + e sin E",
        "E - (M + e sin E) = 0",
        "E - M = e sin E",
        "-M = e sin E - E",
        "(E - M)/e = sin E",
        "2M = 2E - 2e sin E",
        "M = E + e sin(-E)",
        "M = E - e cos(E - pi/2)",
        "M = E - 2e sin(E/2) cos(E/2)",
        "M = E - e tan(E) cos(E)",
    ];
    let others = [
        (Preset::Hyperbolic, "M + H = e sinh H"),
        (Preset::Hyperbolic, "M = e (exp(H) - cosh H) - H"),
        (Preset::Gke, GKE_EPS_FIRST),
        (
            Preset::Gke,
            "M = (1 + (2e^2 + 4) k/(1-e^2)^3) E - (e + 8 e k (1-e)^-3 (1+e)^-3) sin E \
             + 2 k e^2 sin(E) cos(E)/(1 - 3e^2 + 3e^4 - e^6)",
        ),
        (Preset::Equinoctial, "M = F + h cos F - k sin F"),
        (Preset::Difference, "M = x + 2 s sin(x/2)^2 - c sin x"),
    ];
    for (preset, text) in kepler.map(|text| (Preset::Kepler, text)).into_iter().chain(others) {
        let equation = equation(text);
        assert_eq!(equation.preset(), Some(preset), "{text}");
        assert_eq!((equation.given(), equation.given_quantity()), ("M", None), "{text}");
    }
}

#[test]
fn what_is_only_near_a_preset_is_none() {
    let texts = [
        "M = E - e sin E + 10^-70 E^2",
        "M = E - e sin E + exp(-1000 E^2)",
        "M = sqrt(E^2) - e sin E",
        "M = atan(tan(E)) - e sin E",
        "M = E - e sin(E + pi)",
        "M = E - e sin(E + 1/10^30)",
        "M = E - e sinh E",
        "M = e sin E - E",
        "M = E - e^2 sin E",
        "M = E - e sin E + 0*k",
        "M = (E - e sin E)*(e - e)/(e - e)",
        "L = F - k sin F - h cos F",
        &GKE_EPS_FIRST.replace("8*", "9*"),
    ];
    for text in texts {
        assert_eq!(equation(text).preset(), None, "{text}");
    }
}

#[test]
fn parameters_keep_their_order_of_appearance() {
    let typed = equation(GKE_EPS_FIRST);
    assert_eq!(typed.parameters(), ["eps", "e"]);
    for (given, e, eps) in [(1.0, 0.3, 0.002), (-40.0, 0.01, -6e-4), (3e7, 0.7, 1e-5)] {
        let exact = Reference::new(&equation("gke")).root(given, &[e, eps]).unwrap();
        assert_eq!(Reference::new(&typed).root(given, &[eps, e]).unwrap(), exact);
        let root = Solver::new(&typed).solve(given, &[eps, e]).unwrap().root;
        assert!((root / exact.to_f64() - 1.0).abs() < 4e-16);
    }
    let error = Solver::new(&typed).solve(1.0, &[0.002, 1.5]).unwrap_err().to_string();
    assert!(error.contains("1.5"), "{error}");
}

#[test]
fn the_terms_without_the_unknown_are_given() {
    let cases = [
        ("2*M = E - e*sin(E)", None, "2*M = E - e*sin(E)", "M2"),
        ("E = M0 + n t + e sin E", None, "M0 + n*t = E - e*sin(E)", "M"),
        ("e sin E - E = n t", None, "-n*t = -e*sin(E) + E", "M"),
        ("E - e sin E = -a + b + c", None, "-a + b + c = E - e*sin(E)", "M"),
        ("2t + sin(2t) = pi*sin(phi)", Some("t"), "pi*sin(phi) = 2*t + sin(2*t)", "M"),
        ("x^3 + x - y = 0", Some("x"), "y = x^3 + x", "y"),
        ("x = y + a x^3", None, "y = x - a*x^3", "y"),
        ("E = M + e sin(E + w)", None, "M = E - e*sin(E + w)", "M"),
        ("cos x = x", None, "0 = cos(x) - x", "M"),
        ("M = E - M sin E", None, "M = E - M*sin(E)", "M2"),
    ];
    for (text, unknown, arranged, given) in cases {
        let equation = Equation::read(text, unknown).unwrap();
        assert_eq!((equation.to_string().as_str(), equation.given()), (arranged, given));
        assert_eq!(Equation::read(arranged, Some(equation.unknown())).unwrap(), equation, "{text}");
    }
    assert!(refusal("2t + sin(2t) = pi*sin(phi)").contains("--for (one of t, phi)"));
}

#[test]
fn a_named_symbol_is_solved_for() {
    let read = |text, given| Equation::read_with(text, Some("E"), Some(given));
    let cases = [
        ("n*(t - T) = E - e sin E", "t", "t = (E - e*sin(E))/n + T"),
        ("n*(t - T) = E - e sin E", "T", "T = t - (E - e*sin(E))/n"),
        ("2 pi t/P = E - e sin E", "P", "P = 1/((E - e*sin(E))/2/pi/t)"),
        ("E = M + w + e sin E", "M", "M = E - w - e*sin(E)"),
        ("kepler", "e", "e = (E - M)/sin(E)"),
        ("E + sin E = pi sin(phi) + c", "phi", "pi*sin(phi) = E + sin(E) - c"),
    ];
    for (text, given, arranged) in cases {
        assert_eq!(read(text, given).unwrap().to_string(), arranged);
    }
    let message = |text, given| read(text, given).unwrap_err().to_string();
    assert!(message("M = E - sin(e*E)", "e").contains("cannot be parted"));
    assert!(message("kepler", "E").contains("cannot be parted"));
    assert!(message("kepler", "m").contains("did you mean `M`?"));
}
