//! Expansions with parameters left as symbols.

use keplergen::taylor::{Expansion, SymbolicExpansion, TaylorError};
use keplergen::{Context, Equation, Expr};

fn expand(equation: &str, at: &str, degree: u32) -> Result<SymbolicExpansion, TaylorError> {
    SymbolicExpansion::new(
        &equation.parse().unwrap(),
        &at.parse().unwrap(),
        degree,
        &Context::default(),
    )
}

/// The inverse series at periapsis, as Lagrange's theorem gives it.
#[test]
fn kepler_s_equation_at_periapsis() {
    let expansion = expand("kepler", "M=0", 7).unwrap();
    let terms = expansion.terms().map(|(powers, value)| format!("{powers:?} {value}"));
    let expected = [
        "[1] 1/(1 - e)",
        "[3] -e/(6*(1 - e)^4)",
        "[5] e*(1 + 9*e)/(120*(1 - e)^7)",
        "[7] -e*(1 + 54*e + 225*e^2)/(5040*(1 - e)^10)",
    ];
    assert_eq!(terms.collect::<Vec<_>>(), expected);

    let cubic = expand("kepler", "M=0", 3).unwrap();
    let latex = r"E &= \frac{M}{1 - e} - \frac{e M^{3}}{6 \left(1 - e\right)^{4}}";
    assert_eq!(cubic.to_latex().lines().nth(1), Some(latex));
    let json: serde_json::Value = serde_json::from_str(&cubic.to_json()).unwrap();
    assert_eq!((&json["symbolic"][0], &json["center"]["E"]), (&"e".into(), &"0".into()));
    assert_eq!(json["terms"][1]["coefficient"], "-e/(6*(1 - e)^4)");
    assert_eq!(json["terms"][1]["powers"]["M"], 3);
}

#[test]
fn values_put_in_afterwards_give_the_expansion_in_numbers() {
    let cases = [
        ("kepler", "M=pi", "e=3/10"),
        ("kepler", "E=1", "e=2/3"),
        ("hyperbolic", "M=0", "e=5/2"),
        ("gke", "M=0", "e=1/7,eps=1/50"),
        ("gke", "E=pi/2,e=1/3", "eps=-1/90"),
        ("gke", "E=pi/3,eps=1/100", "e=1/4"),
        ("equinoctial", "F=0", "k=1/5,h=-1/3"),
        ("y = 2x + K sin(x)/(1 + K cos x)^2", "y=2*pi", "K=1/9"),
        ("y = x/a + atan(a*x) + sin(x) + sqrt(2)*atan(x)^2", "y=0", "a=7/5"),
    ];
    for (text, at, values) in cases {
        let (equation, symbolic) =
            (text.parse::<Equation>().unwrap(), expand(text, at, 5).unwrap());
        let full = format!("{at},{values}").parse().unwrap();
        let numeric = Expansion::new(&equation, &full, 5, &Context::default()).unwrap();
        let is_varied = |name: &str| symbolic.center().any(|(own, _)| own == name);
        let agree = |form: &Expr, expected: f64| {
            let names: String = full.iter().map(|(name, _)| format!(" + 0*{name}")).collect();
            let text = format!("{form}{names} where {at},{values}");
            let found = text.parse::<Expr>().unwrap().to_real(200).to_f64();
            assert!((found - expected).abs() <= 1e-15 * expected.abs() + 1e-50, "{text}");
        };
        for ((_, form), (_, value)) in
            symbolic.center().zip(numeric.center().filter(|x| is_varied(x.0)))
        {
            agree(form, value.to_f64());
        }
        let varied: Vec<_> = numeric.center().map(|(name, _)| is_varied(name)).collect();
        let mut expected = numeric.terms().filter(|(powers, _)| {
            powers.iter().zip(&varied).all(|(&power, &is_varied)| is_varied || power == 0)
        });
        for (powers, form) in symbolic.terms() {
            let (own, value) = expected.next().unwrap();
            let own = own.iter().zip(&varied).filter(|x| *x.1).map(|x| x.0);
            assert!(own.eq(powers), "{text}");
            agree(&form, value.to_f64());
        }
        assert!(expected.next().is_none(), "{text}");
    }
}

#[test]
fn refusals_name_the_cause() {
    let cases = [
        ("kepler", "M=1", 3, "give the base point by E="),
        ("M = E - sqrt(1 - e^2)*sin(E)", "E=0", 3, "not rational in it; add e="),
        ("M = E - sin(E + e*sin(E))", "E=1", 3, "not rational in it"),
        ("M = e*(E - sin(E))", "M=0", 3, "dM/dE = 0"),
        ("M = e*(sin(E)^2 + cos(E)^2) + (E - 1)^3*e", "E=1", 3, "dM/dE = 0"),
        ("M = E + e*sin(E)/(sin(1)^2 + cos(1)^2 - 1)", "E=0", 3, "undefined"),
        ("M = sin(E) + e*log(E)", "E=0", 3, "undefined"),
        ("kepler", "M=0,E=0", 3, "by one angle"),
        ("kepler", "m=0", 3, "did you mean `M`?"),
        ("gke", "E=1", 200, "lower --degree"),
        ("M = E + (1+e+a+b+c)^500*sin(E)", "E=0", 3, "expanded equation"),
    ];
    for (equation, at, degree, hint) in cases {
        let message = expand(equation, at, degree).unwrap_err().to_string();
        assert!(message.contains(hint), "{equation} at {at}: {message}");
    }
}
