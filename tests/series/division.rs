//! Negative powers of exact parameters, and exact division.

use keplergen::Context;
use keplergen::lie::{Method, Secular};
use keplergen::series::{Grouping, Ring, Series, SeriesError};
use proptest::prelude::*;

use crate::fixtures::{config, request, ring, run, series, series_in, small_series};

fn parse(text: &str) -> Series {
    ring().parse(text).unwrap()
}

/// A series with powers of p from -3 to -2 and from 0 to 1.
fn laurent() -> impl Strategy<Value = Series> {
    (series(), series()).prop_map(|(f, g)| f * parse("1/p^3") + g)
}

/// A series free of the small parameters, with low harmonics.
fn divisor() -> impl Strategy<Value = Series> {
    let term = (-3..=3, -1..=2, 0..=1, prop::sample::select(&["sin", "cos"]), -2..=2, -2..=2)
        .prop_map(|(c, p, a, trig, j, k)| {
            format!("+({c})*p^({p})*a^{a}*{trig}(({j})*a + ({k})*b)")
        });
    prop::collection::vec(term, 1..4).prop_map(|terms| parse(&terms.concat()))
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn negative_powers_obey_the_calculus(f in laurent(), g in laurent(), u in small_series()) {
        let by_p = |x: &Series| x.derivative("p").unwrap();
        prop_assert_eq!(by_p(&(&f * &g)), by_p(&f) * &g + &f * by_p(&g));
        prop_assert_eq!(f.nth_derivative("p", 3).unwrap(), by_p(&by_p(&by_p(&f))));
        prop_assert_eq!(by_p(&f.integral("p").unwrap()), f);
        let base = parse("-2/3*p^2") + u;
        prop_assert_eq!(base.pow(-2).unwrap() * &base * &base, parse("1"));
    }

    #[test]
    fn negative_powers_are_written_and_read_back(f in laurent()) {
        let grouped = [Grouping::Harmonic, Grouping::Order].map(|grouping| f.to_text(grouping));
        for text in grouped.into_iter().chain([f.to_string(), f.to_expr().to_string()]) {
            prop_assert_eq!(&parse(&text), &f, "{}", text);
        }
        let (json, format) = (f.to_json(), 1 + u8::from(f.has_negative_powers()));
        prop_assert_eq!(&json[..12], format!(r#"{{"format": {format}"#));
        prop_assert_eq!(Series::from_json(&json, &Context::default()).unwrap(), f);
    }

    #[test]
    fn division_undoes_a_product(f in series_in(ring(), 4), d in divisor(), u in small_series()) {
        prop_assume!(!d.is_zero());
        let d = d + u;
        prop_assert_eq!((&f * &d).exact_div(&d).unwrap(), f);
    }

    #[test]
    fn a_quotient_is_never_wrong(f in divisor(), d in divisor()) {
        prop_assume!(!d.is_zero());
        match f.exact_div(&d) {
            Ok(quotient) => prop_assert_eq!(quotient * d, f),
            Err(error) => prop_assert!(matches!(error, SeriesError::Remainder(_))),
        }
    }
}

#[test]
fn a_negative_power_stands_below_the_line() {
    let series = parse("3*x*cos(a)/(8*p^2)");
    assert_eq!(series.to_string(), "3*x/(8*p^2)*cos(a)");
    assert!(series.to_latex(Grouping::Harmonic).contains(r"\frac{3 x}{8 p^{2}} \cos a"));
    let term = series.terms().next().unwrap();
    assert_eq!(term.signed_powers().collect::<Vec<_>>(), [("x", 1), ("p", -2)]);
    assert_eq!(series.signed_coefficient("p", -2).unwrap(), parse("3/8*x*cos(a)"));
    assert_eq!(series.evaluate(&[("x", 2.0), ("p", 0.5), ("a", 0.0)]).unwrap(), 3.0);
    let replaced = parse("1/p^2 + 1 + p").substitute(&[("p", &parse("2*p + x"))]).unwrap();
    assert_eq!(replaced, parse("1/(2*p + x)^2 + 1 + 2*p + x"));
}

#[test]
fn an_expression_may_divide_exactly() {
    assert_eq!(parse("(p^3 - 1)/(p - 1)"), parse("p^2 + p + 1"));
    assert_eq!(parse("(p + 1)^-2*(p^2 - 1)^2"), parse("(p - 1)^2"));
    assert_eq!(parse("sin(3*a)/sin(a)"), parse("1 + 2*cos(2*a)"));
}

#[test]
fn what_is_no_series_is_still_refused() {
    for text in ["sqrt(p^2)", "1/a", "sin(a)/a", "p/(1 + p)", "cos(a)/sin(a)", "sin(a + b)/cos(b)"]
    {
        let error = ring().parse(text).unwrap_err();
        assert!(matches!(error.reason(), SeriesError::VariableBase(_)), "{text}: {error}");
    }
    // Long division would run for hours before these showed their remainders.
    for text in
        ["sin(50000*a + 50000*b)/(3 + cos(a) + cos(b))", "(1 + (p*a*b)^9999)/(1 + p + a + b)"]
    {
        assert!(matches!(ring().parse(text).unwrap_err().reason(), SeriesError::VariableBase(_)));
    }
    // To expand each divisor twice would take 2⁶⁰ steps.
    let nested = format!("{}p{}", "1/(1 + p*".repeat(60), ")".repeat(60));
    assert!(matches!(ring().parse(&nested).unwrap_err().reason(), SeriesError::VariableBase(_)));
    let error = ring().parse("sin(a/p)").unwrap_err();
    assert!(matches!(error.reason(), SeriesError::Argument { .. }));
    let series = parse("1/p");
    assert!(matches!(series.integral("p"), Err(SeriesError::Logarithm(_))));
    assert!(matches!(series.nth_derivative("p", u32::MAX), Err(SeriesError::Limit(_))));
    assert!(matches!(series.substitute(&[("p", &parse("0"))]), Err(SeriesError::DivisionByZero)));
    assert!(matches!(parse("x^2").exact_div(&parse("x")), Err(SeriesError::VanishingBase)));
    let small = Ring::builder().small("p", 2).build().unwrap();
    assert!(matches!(series.to_ring(&small), Err(SeriesError::NegativePower(_))));
    let stored = series.to_json().replace(r#""x": 4"#, r#""p": 4"#);
    let read = Series::from_json(&stored, &Context::default());
    assert!(matches!(read, Err(SeriesError::NegativePower(_))));
}

#[test]
fn an_equation_may_divide_by_an_exact_parameter() {
    for method in [Method::Lie, Method::Lagrange] {
        let mut inversion = request("M = E - e/L*sin(E)", "e=2", Secular::Rescale);
        inversion.method = method;
        let expected = "M + e/L*sin(M) + e^2/(2*L^2)*sin(2*M)";
        assert_eq!(run(&inversion).series().to_string(), expected);
    }
}
