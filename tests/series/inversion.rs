//! Inversion: the residual, the two methods, functions of the solution, and what is refused.

use keplergen::lie::{Inversion, InversionError, Method, Secular};
use keplergen::series::{Orders, Ring, Series};
use keplergen::{Context, Equation};
use proptest::prelude::*;

use crate::fixtures::{config, invert, invert_of, request, run};

/// The right side at the series, minus the given angle: by substitution, which no method uses.
fn residual(request: &Inversion) -> Series {
    let (inverse, equation) = (run(request), &request.equation);
    let own = inverse.series().ring();
    let order = |name: &str| request.orders.of(name);
    let builder = own
        .parameters()
        .iter()
        .fold(Ring::builder(), |ring, name| ring.parameter(name, order(name)));
    let ring = builder
        .total(own.total())
        .angle(equation.given())
        .angle(equation.unknown())
        .build()
        .unwrap();
    let slope = inverse.slope().map_or(ring.integer(1), |slope| ring.expand(slope).unwrap());
    let solution = inverse.series().to_ring(&ring).unwrap();
    let right = ring.expand(equation.right_side()).unwrap();
    right.substitute(&[(equation.unknown(), &solution)]).unwrap()
        - slope * ring.symbol(equation.given()).unwrap()
}

#[test]
fn the_residual_vanishes_to_the_order_asked() {
    for (equation, orders) in [
        ("kepler", "e=20"),
        ("kepler", "e=0"),
        ("gke", "e=8,eps=3"),
        ("gke", "6"),
        ("equinoctial", "h=4,k=5"),
        // The paper's equation 5, to the second order.
        ("M = E - e*sin(E) + eps*(E + e*sin(2*E)) + eps^2/2*(e*E^2 - E*cos(E) + 3)", "e=4,eps=3"),
        ("M = E + a*(c + c^2*cos(3*E))", "a=5"),
        ("M = E/(1 - a*cos(E)) + b*E*sin(E)^2", "4"),
        ("M = E - e*sin(E)*exp(e*cos(E)) + log(1 + e*E)", "e=5"),
    ] {
        for secular in [Secular::Rescale, Secular::Expand] {
            let left = residual(&request(equation, orders, secular));
            assert!(left.is_zero(), "{equation}, {secular}: {left}");
        }
    }
}

fn random_equation() -> impl Strategy<Value = Equation> {
    let small = prop::sample::select(&["a", "b", "a*b", "a^2", "b*c", "a/(1 - b)"][..]);
    let shape =
        prop::sample::select(&["1", "E", "E^2", "sin(E)", "cos(E)", "sin(3*E)", "E*cos(2*E)"][..]);
    prop::collection::vec((-5..=5, 1..=4, small, shape), 1..4).prop_map(|terms| {
        let terms =
            terms.iter().map(|(p, q, small, shape)| format!(" + ({p}/{q})*{small}*{shape}"));
        let text = format!("M = E - a*sin(E) + b*cos(2*E){}", terms.collect::<String>());
        text.parse().unwrap()
    })
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn lie_and_lagrange_agree(
        equation in random_equation(),
        (a, b, total) in (0..5u32, 0..4u32, prop::option::of(2..6u32)),
        secular in prop::sample::select(&[Secular::Rescale, Secular::Expand][..]),
        of in prop::sample::select(&["E^2 - M", "cos(2*E)/(1 + a*sin(E))", "sin(M) + b"][..]),
    ) {
        let mut lie = Inversion::new(equation, Orders::default().with("a", a).with("b", b).with_total(total));
        lie.secular = secular;
        prop_assert!(residual(&lie).is_zero());
        for of in [None, Some(of.parse().unwrap())] {
            lie.of = of;
            let mut lagrange = lie.clone();
            lagrange.method = Method::Lagrange;
            prop_assert_eq!(run(&lie).series().clone(), run(&lagrange).series().clone());
        }
    }
}

#[test]
fn a_power_series_reverts_to_the_catalan_numbers() {
    let equation = Equation::read("y = x - a*x^2", Some("x")).unwrap();
    let inverse = run(&Inversion::new(equation, "a=5".parse().unwrap()));
    let expected = "y + a*y^2 + 2*a^2*y^3 + 5*a^3*y^4 + 14*a^4*y^5 + 42*a^5*y^6";
    assert_eq!(inverse.series().to_string(), expected);
}

#[test]
fn the_slope_is_in_closed_form_and_leaves_a_periodic_series() {
    let inverse = run(&request("gke", "e=2,eps=1", Secular::Rescale));
    assert!(inverse.series().terms().skip(1).all(|term| term.power("M") == 0));
    let far_past_the_orders = Ring::builder().small("e", 20).exact("eps").build().unwrap();
    let slope = far_past_the_orders.parse("1 + 4*eps/(1 - e^2)^3*(1 + e^2/2)").unwrap();
    assert_eq!(far_past_the_orders.expand(inverse.slope().unwrap()).unwrap(), slope);

    assert_eq!(run(&request("kepler", "e=2", Secular::Rescale)).slope(), None);
    assert_eq!(run(&request("gke", "2", Secular::Expand)).slope(), None);
    let hidden = run(&request("M = E + a*E*cos(E)^2", "a=2", Secular::Rescale));
    assert_eq!(hidden.slope().unwrap().to_string(), "1 + 1/2*a");
}

#[test]
fn the_rescaled_series_holds_after_many_revolutions() {
    let (e, eps, anomaly) = (0.01f64, 1.978e-4, 5000.5f64);
    let growth =
        2.0 * (e * e + 2.0) * anomaly - 8.0 * e * anomaly.sin() + e * e * (2.0 * anomaly).sin();
    let mean = anomaly - e * anomaly.sin() + eps / (1.0 - e * e).powi(3) * growth;
    let inverse = run(&request("gke", "e=6,eps=3", Secular::Rescale));
    assert!((inverse.evaluate(mean, &[e, eps]).unwrap() - anomaly).abs() < 3e-12);
}

#[test]
fn functions_of_the_solution_obey_the_two_body_identities() {
    let of = |text: &str| invert_of("kepler", "e=10", text).series().clone();
    assert_eq!(of("r*cos(f)"), of("cos(E) - e"));
    assert_eq!(of("r*sin(f)"), of("sqrt(1-e^2)*sin(E)"));
    // These two are derived from closed forms, and not from `f`.
    assert_eq!((of("sin(f)"), of("cos(f)")), of("f").sin_cos().unwrap());
    assert_eq!(of("f").derivative("M").unwrap(), of("sqrt(1-e^2)/r^2"));
    assert_eq!(of("r^(-3)*cos(2*f)"), of("1/r").pow(3).unwrap() * (2 * of("f")).cos().unwrap());
    assert_eq!(of("sin(-3*f)"), -of("sin(3*f)"));
    assert_eq!(of("r^0*cos(0*f)").to_string(), "1");
    assert_eq!(of("M").to_string(), "M");
}

#[test]
fn r_and_f_are_known_for_kepler_however_it_is_typed() {
    let typed = invert_of("l = -2*k*sin(u)/2 + u", "k=2", "f - l");
    assert_eq!(typed.series().to_string(), "2*k*sin(l) + 5/4*k^2*sin(2*l)");
    // An equation's own symbol comes first.
    assert_eq!(invert_of("M = E - f*sin(E)", "f=2", "f").series().to_string(), "f");
}

#[test]
fn one_order_is_a_total_order() {
    let listed = Orders::default().with("e", 5).with("eps", 5).with_total(5);
    let series = invert("gke", "5", Secular::Rescale);
    assert_eq!(*run(&Inversion::new("gke".parse().unwrap(), listed)).series(), series);
    assert_eq!(
        invert("gke", "e=5,eps=5", Secular::Rescale).to_ring(series.ring()).unwrap(),
        series
    );
}

#[test]
fn what_cannot_be_inverted_is_refused_with_the_reason() {
    let refusal = |equation, orders, of: &str| {
        let mut request = request(equation, orders, Secular::Rescale);
        request.of = Some(of.parse().unwrap());
        request.run(&Context::default()).unwrap_err()
    };
    for equation in ["M = 2*E - e*sin(E)", "M = E + 1 - e*sin(E)", "M = E - (e + 1)*sin(E)", "gke"]
    {
        assert!(matches!(refusal(equation, "e=3", "E"), InversionError::NotIdentity { .. }));
    }
    for equation in ["hyperbolic", "M = E - e*sin(E/2)", "M = E - sin(E)/e", "M = E - e*tan(E)"] {
        assert!(matches!(refusal(equation, "e=3", "E"), InversionError::NotASeries(_)));
    }
    assert!(matches!(refusal("kepler", "x=3", "E"), InversionError::Name(_)));
    assert!(matches!(refusal("kepler", "E=3", "E"), InversionError::Name(_)));
    assert!(matches!(refusal("kepler", "e=3", "a*E"), InversionError::Name(_)));
    assert!(matches!(refusal("gke", "3", "f"), InversionError::NotKepler(_)));
    assert!(matches!(refusal("kepler", "e=3", "1/E"), InversionError::Series(_)));
    let no_order = Inversion::new("kepler".parse().unwrap(), Orders::default());
    assert!(matches!(no_order.run(&Context::default()), Err(InversionError::NoOrder(_))));
}

#[test]
fn a_function_may_bring_further_angles() {
    let of = |function| invert_of("kepler", "e=5", function).series().clone();
    let turned = of("cos(f + w)");
    let ring = turned.ring();
    assert_eq!(ring.angles(), ["M", "w"]);
    let times = |a, b| of(a).to_ring(ring).unwrap() * ring.parse(b).unwrap();
    assert_eq!(turned, times("cos(f)", "cos(w)") - times("sin(f)", "sin(w)"));

    // Only the given angle is over the slope.
    let mut request = request("gke", "2", Secular::Rescale);
    request.of = Some("sin(E - w)".parse().unwrap());
    let by_lie = run(&request);
    assert!(by_lie.to_text(Default::default()).contains("sin(M' - w)"));
    request.method = Method::Lagrange;
    assert_eq!(run(&request).series(), by_lie.series());
}
