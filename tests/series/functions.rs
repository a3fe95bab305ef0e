//! Elementary functions and substitution.

use keplergen::series::{Ring, SeriesError};
use proptest::prelude::*;

use crate::fixtures::{config, ratio, ring, series_in, small_series};

proptest! {
    #![proptest_config(config(32))]

    #[test]
    fn functions_obey_their_identities(u in small_series()) {
        let (sin, cos) = u.sin_cos().unwrap();
        prop_assert_eq!(&sin * &sin + &cos * &cos, ring().integer(1));
        prop_assert_eq!((&sin / &cos).atan().unwrap(), u.clone());
        prop_assert_eq!(u.exp().unwrap().log().unwrap(), u.clone());
        prop_assert_eq!(u.cosh().unwrap() + u.sinh().unwrap(), u.exp().unwrap());
        prop_assert_eq!((4 + &u).sqrt().unwrap().pow(2).unwrap(), 4 + &u);
        let root = (8 + &u).pow_rational(&ratio(-2, 3)).unwrap();
        prop_assert_eq!(root.pow(3).unwrap() * (8 + &u) * (8 + &u), ring().integer(1));
    }

    #[test]
    fn substitution_respects_products(f in series_in(ring(), 3), g in series_in(ring(), 3), u in small_series()) {
        let angle = ring().parse("b - 2*a").unwrap() + &u;
        let (parameter, small) = (1 + &u, &u * ring().symbol("x").unwrap());
        let values = [("a", &angle), ("p", &parameter), ("x", &small)];
        let product = f.substitute(&values).unwrap() * g.substitute(&values).unwrap();
        prop_assert_eq!((&f * &g).substitute(&values).unwrap(), product);
    }
}

#[test]
fn functions_match_floating_point() {
    let ring = Ring::builder().small("x", 16).angle("a").build().unwrap();
    let (x, a) = (0.05, 0.7f64);
    let u = x * a.cos() + x * x;
    for (function, expected) in [
        ("exp(u)", u.exp()),
        ("log(1 + u)", u.ln_1p()),
        ("atan(u)", u.atan()),
        ("tan(u)", u.tan()),
        ("sinh(u)", u.sinh()),
        ("cosh(u)", u.cosh()),
        ("sqrt(9/4 + u)", (2.25 + u).sqrt()),
        ("(u - 2)^-3", (u - 2.0).powi(-3)),
        ("sin(3*a + u)", (3.0 * a + u).sin()),
        ("cos(a*u - 2*a)", (a * u - 2.0 * a).cos()),
        ("sin(u - 3*(a + pi/2))", (u - 3.0 * (a + std::f64::consts::FRAC_PI_2)).sin()),
        ("cos(a + 180°)", -a.cos()),
    ] {
        let series = ring.parse(&function.replace('u', "(x*cos(a) + x^2)")).unwrap();
        let value = series.evaluate(&[("x", x), ("a", a)]).unwrap();
        assert!((value - expected).abs() < 2e-15, "{function}: {value} is not {expected}");
    }
}

#[test]
fn what_is_no_poisson_series_is_a_typed_error() {
    let check = |texts: &[&str], is_expected: fn(&SeriesError) -> bool| {
        for text in texts {
            let error = ring().parse(text).unwrap_err();
            assert!(is_expected(error.reason()), "{text}: {error:?}");
        }
    };
    check(&["1/0", "1/(a - a)", "1/x^9"], |e| matches!(e, SeriesError::DivisionByZero));
    // The root of x^6 would be x^3, although x^6 itself is dropped.
    check(&["1/x", "x^2/x", "sqrt(x)", "sqrt(x^6)"], |e| matches!(e, SeriesError::VanishingBase));
    check(&["1/(1 + p)", "1/cos(a)", "sqrt(a)"], |e| matches!(e, SeriesError::VariableBase(_)));
    check(&["sqrt(2 + x)", "sqrt(x - 1)", "pi*x", "sin(a + pi/3)"], |e| {
        matches!(e, SeriesError::Irrational(_))
    });
    check(
        &[
            "sin(a/2)",
            "cos(p)",
            "sin(1 + x)",
            "sin(a^2)",
            "sin(sin(a))",
            "exp(a)",
            "log(x)",
            "atan(1)",
        ],
        |e| matches!(e, SeriesError::Argument { .. }),
    );
}

#[test]
fn an_error_points_at_its_place() {
    let Err(SeriesError::At { place, .. }) = ring().parse("1 + x*exp(p)") else { panic!() };
    assert_eq!(place.position(), Some((1, 7)));
}

#[test]
fn substitution_is_simultaneous_and_never_revives_dropped_terms() {
    let parse = |text| ring().parse(text).unwrap();
    let swapped = parse("a*sin(2*a - b)").substitute(&[("a", &parse("b")), ("b", &parse("a"))]);
    assert_eq!(swapped.unwrap(), parse("b*sin(2*b - a)"));

    let geometric = parse("1/(1 - y)");
    assert_eq!(geometric.substitute(&[("y", &parse("1/2"))]).unwrap(), parse("15/8"));
    assert_eq!(geometric.substitute(&[("y", &parse("x^2"))]).unwrap(), parse("1/(1 - x^2)"));
    for value in ["x", "1 + y"] {
        let revived = geometric.substitute(&[("y", &parse(value))]);
        assert!(matches!(revived, Err(SeriesError::LostOrders(_))), "{value}");
    }
}
