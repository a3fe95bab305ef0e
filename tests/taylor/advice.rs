//! What a refusal or a warning suggests is accepted when it is asked for.

use proptest::sample::select;

use crate::requests::{prose, request, seeded};

/// Follows each suggestion in the refusal of a spline, and counts them; `None` if it is built.
fn follow(equation: &str, domain: &str, options: &str) -> Option<usize> {
    let attempt = |domain: &str, more: &str| {
        request(&format!("spline; {equation}; domain {domain}; {options}{more}")).generate()
    };
    let message = attempt(domain, "").err()?.to_string();
    let fitting = message.split("; ").find_map(|part| part.strip_suffix(" would fit"));
    let changes = Vec::from_iter(fitting.into_iter().flat_map(|list| list.split(" or ")));
    for change in &changes {
        let result = attempt(domain, &format!("; {}", change.strip_prefix("--").unwrap()));
        assert!(result.is_ok(), "{equation} on {domain}, {options}: {message}: {result:?}");
    }
    Some(changes.len())
}

#[test]
fn each_kind_of_refusal_finds_a_spline_that_is_built() {
    for (equation, domain, options) in [
        ("y = 2t + sin(2t)", "y=-pi..pi", "tolerance 1e-12"),
        ("y = x - sin(x)", "y=0..4", "tolerance 1e-9"),
        ("M = E^3 - E + 1", "M=-3..5", "tolerance 1e-5"),
        ("M = E^3 - E + 1", "M=0.9..1.1", "tolerance 1e-5"),
        ("kepler", "e=0..0.5,M=0..7,E=0..7", "tolerance 1e-6"),
        ("kepler", "e=0.3", "tolerance 1e-14; degree 1"),
        ("kepler", "e=0.3", "tolerance 1e-12; float f32"),
    ] {
        assert!(follow(equation, domain, options) >= Some(1), "{equation} on {domain}");
    }
}

#[test]
fn the_advice_of_random_spline_refusals_holds() {
    let equations = select(vec![
        "M = x - a*sin(x)",
        "M = x - a*sin(x - 1)",
        "M = x^3 - a*x; for x",
        "M = a*sinh(x) - x",
        "M = x + a*atan(1/(x - 1/3)); for x",
        "M = x*exp(a*x); for x",
    ]);
    let options = select(vec!["1e-3", "1e-6", "1e-19", "1e-4; float f32", "1e-14; float f32"]);
    let mut followed = 0;
    for (equation, a, width, low, length, options) in
        seeded(8, (equations, 5..15, 0..3, -30..5, 10..60, options))
    {
        let [a, b, low, high] = [a, a + width, low, low + length].map(|n| f64::from(n) / 10.0);
        let domain = format!("a={a}..{b},M={low}..{high}");
        followed += follow(equation, &domain, &format!("tolerance {options}")).unwrap_or(0);
    }
    assert!(followed >= 4, "only {followed} suggestions were made");
}

#[test]
fn the_advice_of_random_polynomials_without_a_bound_holds() {
    let equations =
        select(vec!["M = x - sin(x)*9/10", "M = x^3 - x", "M = tan(x)", "M = x*exp(x)"]);
    let reaches = select(vec!["3", "40", "1e300"]);
    let mut followed = 0;
    for (equation, base, degree, reach, float) in
        seeded(12, (equations, -4..5, 2..7, reaches, select(vec!["f32", "f64"])))
    {
        let attempt = |domain: &str| {
            let at = format!("at x={base}/10; degree {degree}; float {float}");
            request(&format!("taylor; {equation}; {at}; domain {domain}")).generate()
        };
        let message = match attempt(&format!("M=-{reach}..{reach}")) {
            Ok(generated) => generated.warnings().concat(),
            Err(error) => error.to_string(),
        };
        let Some(advice) = message.strip_suffix(" would have a proven bound") else { continue };
        let generated = attempt(advice.rsplit_once("--domain ").unwrap().1).unwrap();
        assert!(prose(&generated).contains("This bound is proven"), "{equation}: {message}");
        followed += 1;
    }
    assert!(followed >= 8, "only {followed} suggestions were made");
}
