//! Names that could be a symbol's or something else's.

use keplergen::series::Ring;
use keplergen::{Equation, Expr};

use crate::expr;

fn symbols(text: &str, named: &str) -> Result<String, String> {
    let named: Vec<_> = named.split(' ').collect();
    let read = Expr::parse_naming(text, &named).map_err(|error| error.to_string())?;
    let printed = Expr::parse_naming(&read.to_string(), &named).unwrap();
    assert_eq!(printed.symbols(), read.symbols(), "{text}");
    Ok(read.symbols().join(" "))
}

#[test]
fn a_later_function_s_name_with_no_argument_is_a_symbol() {
    for name in ["sec", "Sin", "EXP", "Ln", "asin", "arsec", "log2", "log_10", "cbrt", "sech"] {
        for text in ["_*x", "x _", "2*_^2 - x", "_²/x", "_^(-1/2)*x", "x*sin _", "x*cos(_)"] {
            let read = symbols(&text.replace('_', name), "").unwrap();
            assert!(read.split(' ').any(|own| own == name), "{name} in {text}");
        }
        for text in ["_ x", "_(x)", "_[x]", "_^2 x", "_²(x)", "_^{2}(x)"] {
            assert_eq!(symbols(&text.replace('_', name), "").unwrap(), "x", "{name} in {text}");
        }
    }
    assert_eq!("M = E - sec*sin(E)".parse::<Equation>().unwrap().parameters(), ["sec"]);
}

/// Each list of symbols is what 0.1.0 found in the text.
#[test]
fn what_an_option_names_is_a_symbol() {
    let cases = [
        ("Pi*x", "Pi", "Pi x"),
        ("sec x + sec^2 (1 + x)", "sec", "sec x"),
        ("2 Degree", "Degree", "Degree"),
        ("Δe + Δω", "Delta", "Delta e omega"),
        ("δe", "delta", "delta e"),
        ("tank + k", "tank", "tank k"),
        ("sign sin(x)", "sign", "sign x"),
        ("pow[1 + x]", "pow", "pow x"),
        ("ecc{1 + x} + e[x]", "ecc e", "ecc x e"),
        ("J(2*e)", "J", "J e"),
    ];
    for (text, named, expected) in cases {
        assert_eq!(symbols(text, named).as_deref(), Ok(expected), "{text}");
        assert_ne!(symbols(text, "").as_deref(), Ok(expected), "{text}");
    }
    let ring = Ring::builder().small("Pi", 2).build().unwrap();
    assert_eq!(ring.parse("Pi").unwrap(), ring.symbol("Pi").unwrap());
}

#[test]
fn an_option_changes_nothing_else() {
    assert_eq!(symbols("Δ + Δe", "Delta Delta_e").unwrap(), "Delta Delta_e");
    let naming = |text, name| Expr::parse_naming(text, &[name]).unwrap();
    assert_eq!(naming("Pi*Π", "Pi"), expr("pi*Π"));
    for (text, name) in [("pi*x", "pi"), ("sin x", "sin"), ("sec(x)", "sec"), (r"\sec x", "sec")] {
        assert_eq!(naming(text, name), expr(text));
    }
    for (text, name) in [("E(t)", "E"), ("ecc(1 + x)", "ecc"), (r"\sin E[t]", "E")] {
        assert!(symbols(text, name).is_err(), "{text}");
    }
}

#[test]
fn a_name_before_a_bracket_is_a_factor_only_where_that_is_plain() {
    let calls = [
        "J(2*e)",
        "K(2e)",
        "K(e/2)",
        "K(-e)",
        "K(e^-2)",
        "K[2 e]",
        "K(sin(x + 1))",
        "K(2*(1 + x))",
        "K(1, e)",
        "K (e)",
        "K²(e)",
        "J_1 (e)",
        "Γ(x + 1)",
        "f(x + h)",
        "K(x/2) + K(x/3)",
        r"\zeta\left(2 s\right)",
    ];
    for text in calls {
        assert!(symbols(text, "").unwrap_err().contains("unknown function"), "{text}");
    }
    let products = [
        ("e(1 - e^2)", "e*(1 - e^2)"),
        ("n(t - T)", "n*(t - T)"),
        ("a(-1 + x)(2x)", "a*(-1 + x)*(2*x)"),
        ("e(2x) + e", "e*(2*x) + e"),
        ("f(2 - f)", "f*(2 - f)"),
        ("J2 (R/a)^2", "J2*(R/a)^2"),
        ("e²(1 + x)", "e^2*(1 + x)"),
        ("π(2x)", "pi*(2*x)"),
        ("e(sin E)", "e*sin(E)"),
        (r"n{\sqrt {x}}", "n*sqrt(x)"),
    ];
    for (short, long) in products {
        assert_eq!(expr(short), expr(long), "{short}");
    }
}
