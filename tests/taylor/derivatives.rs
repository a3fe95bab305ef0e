//! Closed forms against Tommasini's equations 7 to 17, and against the recursion at a point.

use itertools::Itertools;
use keplergen::Context;
use keplergen::series::{Ring, Series};
use keplergen::taylor::{Derivative, TaylorError};

use crate::{derive, equation, expand};

/// With `D = 1/(1 - e C)`.
const PAPER: [(&str, &str); 9] = [
    ("M=1", "lambda*D"),
    ("e=1", "S*D"),
    ("e=2", "2*C*S*D^2 - lambda*e*S^3*D^3"),
    ("M=2", "-lambda*e*S*D^3"),
    ("e=1,M=1", "lambda*C*D^2 - e*S^2*D^3"),
    ("e=3", "(6*C^2*S - 3*lambda*S^3)*D^3 - 10*lambda*e*C*S^3*D^4 + 3*e^2*S^5*D^5"),
    ("M=3", "-e*C*D^4 + 3*lambda*e^2*S^2*D^5"),
    ("e=2,M=1", "(2*lambda*C^2 - 2*S^2)*D^3 - 7*e*C*S^2*D^4 + 3*lambda*e^2*S^4*D^5"),
    ("e=1,M=2", "-lambda*S*D^3 - 4*lambda*e*C*S*D^4 + 3*e^2*S^3*D^5"),
];

fn parse(text: &str) -> Series {
    let symbols = ["lambda", "e", "C", "S", "D"].into_iter();
    symbols
        .fold(Ring::builder(), |ring, name| ring.exact(name))
        .build()
        .unwrap()
        .parse(text)
        .unwrap()
}

fn polynomial(derivative: &Derivative) -> Series {
    let mut terms = derivative.terms().map(|(coefficient, powers)| {
        format!("({coefficient}){}", powers.iter().map(|(x, n)| format!("*{x}^{n}")).join(""))
    });
    parse(&terms.join(" + "))
}

fn with_lambda(text: &str, by: &str) -> Result<Derivative, TaylorError> {
    Derivative::with_lambda(&equation(text), &by.parse().unwrap(), &Context::default())
}

#[test]
fn equations_7_to_17_come_out_exactly() {
    for (by, printed) in PAPER {
        for (name, lambda) in [("kepler", "(1)"), ("hyperbolic", "(-1)")] {
            let own = parse(&printed.replace("lambda", lambda));
            assert_eq!(polynomial(&derive(name, by)), own, "{name} by {by}");
            assert_eq!(polynomial(&with_lambda(name, by).unwrap()), parse(printed), "{by}");
        }
    }
}

/// Each way of reaching a mixed partial ends in a different last step. Here that step is taken by
/// equations 7 to 10, on the library's closed form of one order less.
#[test]
fn mixed_partials_commute() {
    for (name, lambda) in [("kepler", 1), ("hyperbolic", -1)] {
        let step = |of: &Series, [e, s, c]: [&str; 3]| {
            let rule = |text: &str| parse(&text.replace("lambda", &format!("({lambda})")));
            let d = format!("D^2*(({e})*C + e*({c}))");
            let rules = [("e", e), ("S", s), ("C", c), ("D", &d)];
            let parts = rules.map(|(x, text)| &of.derivative(x).unwrap() * &rule(text));
            of.ring().sum(&parts).unwrap()
        };
        let closed = |k: u32, q: u32| polynomial(&derive(name, &format!("e={k},M={q}")));
        for (k, q) in (1..=4).cartesian_product(1..=4) {
            let last_by_e = step(&closed(k - 1, q), ["1", "C*S*D", "-lambda*S^2*D"]);
            let last_by_m = step(&closed(k, q - 1), ["0", "lambda*C*D", "-S*D"]);
            assert_eq!(last_by_e, last_by_m, "{name}: {k}, {q}");
            assert_eq!(last_by_e, closed(k, q), "{name}: {k}, {q}");
        }
    }
}

#[test]
fn closed_forms_agree_with_the_coefficients_for_any_equation() {
    let cases: [(&str, &[f64]); 6] = [
        ("hyperbolic", &[1.5]),
        ("gke", &[0.25, 0.03125]),
        ("equinoctial", &[0.25, -0.125]),
        ("M = E + S*atan(sin(E)/(2 + D*cos(E)))", &[0.5, 0.25]),
        ("y = x*exp(a*sin(x)) + log(3 + x)*sqrt(1 + a^2) + pi*cosh(x)^(1/3)", &[0.5]),
        ("M = D + D^3/3", &[]),
    ];
    for (text, parameters) in cases {
        let equation = equation(text);
        let values = equation.parameters().iter().zip(parameters).map(|(x, v)| format!("{x}={v},"));
        let at = format!("{}{}=0.75", values.collect::<String>(), equation.unknown());
        let expansion = expand(text, &at, 4);
        assert!(expansion.terms().count() >= 4);
        for (powers, coefficient) in expansion.terms() {
            let names = expansion.center().map(|(name, _)| name);
            let by = names.zip(&powers).map(|(name, n)| format!("{name}={n}")).join(",");
            let factorials: u32 = powers.iter().flat_map(|&n| 1..=n).product();
            let closed = derive(text, &by).evaluate(0.75, parameters) / f64::from(factorials);
            let expected = coefficient.to_f64();
            assert!((closed - expected).abs() < 1e-11 * expected.abs().max(1.0), "{text} by {by}");
        }
    }
}

#[test]
fn text_and_latex_read_like_the_paper() {
    assert_eq!(
        derive("kepler", "e=2,M=1").to_string(),
        "d^3E/(de^2 dM) = (2*C^2 - 2*S^2)/(1 - e*C)^3 - 7*e*C*S^2/(1 - e*C)^4 + 3*e^2*S^4/(1 - e*C)^5\n\
         where C = cos(E), S = sin(E)"
    );
    let latex = with_lambda("hyperbolic", "e=2").unwrap().to_latex();
    let equation_11 = r"\frac{\partial^{2} E}{\partial e^{2}} &= \frac{2 C S}{(1 - e C)^{2}} - \frac{\lambda e S^{3}}{(1 - e C)^{3}}";
    assert!(latex.contains(equation_11) && latex.contains(r"\lambda = -1"), "{latex}");
    assert_eq!(derive("kepler", "e=0").to_string(), "E = E");
    assert_eq!(derive("M = 2*E", "M=2").to_string(), "d^2E/dM^2 = 0");
}

#[test]
fn bad_requests_name_their_cause() {
    let refusal = |text: &str, by: &str| {
        let result = Derivative::new(&equation(text), &by.parse().unwrap(), &Context::default());
        result.unwrap_err().to_string()
    };
    assert!(refusal("kepler", "E=1").contains("unknown variable `E`"));
    assert!(refusal("kepler", "e=4000000000,M=4000000000").contains("limit of 200"));
    assert!(refusal("gke", "e=60,eps=60,M=60").contains("--max-"));
    assert!(refusal("M = E + (1+e+a+b+c)^500*sin(E)", "e=1").contains("expanded equation"));
    assert!(refusal("M = sin(E) - sin(E)", "M=1").contains("does not depend on `E`"));
    assert!(matches!(with_lambda("gke", "e=1"), Err(TaylorError::NoLambda)));
}
