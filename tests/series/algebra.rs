//! Ring laws, the product against a plain one, and calculus.

use std::collections::BTreeMap;

use keplergen::number::{BigInt, BigRational};
use keplergen::series::{Ring, Series, SeriesError, Term, Trig};
use num_traits::Zero;
use proptest::prelude::*;

use crate::fixtures::{config, exact_ring, ratio, ring, series, series_in};

type Plain = BTreeMap<(Vec<u32>, [i32; 2], Trig), BigRational>;

fn key(term: &Term) -> (Vec<u32>, [i32; 2], Trig) {
    let powers = ["x", "p", "y", "b", "a"].map(|name| term.power(name)).to_vec();
    (powers, [term.multiplier("b"), term.multiplier("a")], term.trig())
}

/// Term by term, with the product-to-sum formulas and rational arithmetic.
fn plain_product(f: &Series, g: &Series) -> Plain {
    let mut product = Plain::new();
    for (s, t) in f.terms().flat_map(|s| g.terms().map(move |t| (s, t))) {
        let ((left, k, _), (right, l, _)) = (key(&s), key(&t));
        let powers: Vec<_> = left.iter().zip(right).map(|(m, n)| m + n).collect();
        let (trig, of_sum, of_difference) = match (s.trig(), t.trig()) {
            (Trig::Cos, Trig::Cos) => (Trig::Cos, 1, 1),
            (Trig::Sin, Trig::Sin) => (Trig::Cos, -1, 1),
            (Trig::Sin, Trig::Cos) => (Trig::Sin, 1, 1),
            (Trig::Cos, Trig::Sin) => (Trig::Sin, 1, -1),
        };
        for (side, sign) in [(1, of_sum), (-1, of_difference)] {
            let angle = [k[0] + side * l[0], k[1] + side * l[1]];
            let flip = angle.cmp(&[0, 0]) as i32;
            let sign = if trig == Trig::Sin { sign * flip } else { sign };
            *product.entry((powers.clone(), angle.map(|m| m * flip), trig)).or_default() +=
                s.coefficient() * t.coefficient() * ratio(sign, 2);
        }
    }
    product.retain(|_, coefficient| !coefficient.is_zero());
    product
}

proptest! {
    #![proptest_config(config(96))]

    #[test]
    fn ring_laws(f in series(), g in series(), h in series()) {
        prop_assert_eq!(&f + &g, &g + &f);
        prop_assert_eq!((&f + &g) + &h, &f + (&g + &h));
        prop_assert_eq!(&f * &g, &g * &f);
        prop_assert_eq!((&f * &g) * &h, &f * (&g * &h));
        prop_assert_eq!(&f * (&g + &h), &f * &g + &f * &h);
        prop_assert_eq!(&f * 1 + 0, f.clone());
        prop_assert_eq!(&f + -&f, ring().zero());
    }

    #[test]
    fn product_and_term_order_match_a_plain_product(f in series_in(exact_ring(), 24), g in series_in(exact_ring(), 24)) {
        let terms: Vec<_> = (&f * &g).terms().map(|term| (key(&term), term.coefficient())).collect();
        prop_assert_eq!(terms, plain_product(&f, &g).into_iter().collect::<Vec<_>>());
    }

    #[test]
    fn truncation_drops_exactly_the_terms_past_the_orders(f in series(), g in series()) {
        let mut kept = plain_product(&f, &g);
        kept.retain(|(n, ..), _| n[0] <= 4 && n[2] <= 3 && n[0] + n[2] <= 5);
        let product: Plain = (&f * &g).terms().map(|term| (key(&term), term.coefficient())).collect();
        prop_assert_eq!(product, kept);
    }

    #[test]
    fn leibniz_rule(f in series(), g in series(), name in "[xpyab]") {
        let d = |series: &Series| series.derivative(&name).unwrap();
        prop_assert_eq!(d(&(&f * &g)), d(&f) * &g + &f * d(&g));
    }

    #[test]
    fn nth_derivative_is_n_derivatives(f in series(), name in "[xpab]", n in 0..5u32) {
        let repeated = (0..n).fold(f.clone(), |f, _| f.derivative(&name).unwrap());
        prop_assert_eq!(f.nth_derivative(&name, n).unwrap(), repeated);
    }

    #[test]
    fn derivative_undoes_integral(f in series_in(exact_ring(), 8), name in "[xab]") {
        prop_assert_eq!(f.integral(&name).unwrap().derivative(&name).unwrap(), f);
    }

    #[test]
    fn powers_are_repeated_products(f in series_in(ring(), 4), constant in 0..3i64, n in 0..9) {
        let f = f + constant;
        prop_assert_eq!(f.pow(n).unwrap(), (0..n).fold(ring().integer(1), |power, _| power * &f));
    }

    #[test]
    fn bracket_obeys_jacobi(f in series_in(exact_ring(), 3), g in series_in(exact_ring(), 3), h in series_in(exact_ring(), 3)) {
        let bracket = |f: &Series, g: &Series| f.poisson_bracket(g, &[("a", "p"), ("b", "y")]).unwrap();
        let cycle = |f, g, h| bracket(f, &bracket(g, h));
        prop_assert!((cycle(&f, &g, &h) + cycle(&g, &h, &f) + cycle(&h, &f, &g)).is_zero());
    }
}

fn parse(text: &str) -> Series {
    ring().parse(text).unwrap()
}

#[test]
fn equal_series_have_one_form() {
    for zero in
        ["sin(-a) + sin(a)", "cos(b - a) - cos(a - b)", "sin(a)^2 + cos(a)^2 - 1", "sin(a - a)"]
    {
        assert!(parse(zero).is_zero(), "{zero}");
    }
    // `b` is declared first, so its multiplier is the positive one.
    assert_eq!(parse("sin(a - 2*b)").to_string(), "-sin(2*b - a)");
}

#[test]
fn cells_hold_the_largest_sums_of_digits() {
    // Every digit is all ones, and the middle term of the square is a sum of 256 such products.
    let ring = Ring::builder().exact("x").build().unwrap();
    let ones = ring.parse(&(0..256).map(|n| format!("+x^{n}")).collect::<String>()).unwrap();
    for digits in [1, 127, 128] {
        let largest = ratio((BigInt::from(1) << (56 * digits)) - 1, 1);
        let f = ones.scale(&largest).unwrap();
        let middle = ring.number(&(&largest * &largest * ratio(-256, 1)));
        assert_eq!((&f * -&f).coefficient("x", 255).unwrap(), middle.unwrap());
    }
}

#[test]
fn a_ring_takes_any_number_of_symbols() {
    let names = |letter| (0..40).map(move |n| format!("{letter}{n}"));
    let builder = names('x').fold(Ring::builder().total(2), |ring, name| ring.small(name, 2));
    let ring = names('a').fold(builder, |ring, name| ring.angle(name)).build().unwrap();
    let sum: String = (0..40).map(|n| format!("+x{n}*cos(a{n})")).collect();
    let square = ring.parse(&sum).unwrap().pow(2).unwrap();
    assert_eq!(square.len(), 40 * 2 + 40 * 39);
    let part = square.harmonic(Trig::Cos, &[("a39", 1), ("a3", -1)]).unwrap();
    assert_eq!(part, ring.parse("x3*x39").unwrap());
}

#[test]
fn a_result_is_known_to_the_lower_order() {
    let in_order =
        |order| Ring::builder().small("x", order).build().unwrap().parse("exp(x)").unwrap();
    assert_eq!(in_order(5).derivative("x").unwrap(), in_order(4));
    assert_eq!(in_order(5) * in_order(2), in_order(2) * in_order(2));
    assert!((in_order(5) - in_order(2)).is_zero());
    assert!(matches!(in_order(0).derivative("x"), Err(SeriesError::BeyondOrder { .. })));
    assert!(matches!(in_order(3).coefficient("x", 4), Err(SeriesError::BeyondOrder { .. })));
    assert!(matches!(in_order(3).try_add(&parse("x")), Err(SeriesError::DifferentRings(..))));
    assert_eq!(parse("x^2*y").coefficient("x", 2).unwrap().ring().total(), Some(3));
}

#[test]
fn integrals_keep_secular_terms() {
    assert_eq!(parse("cos(a)^2").integral("a").unwrap(), parse("a/2 + sin(2*a)/4"));
    assert_eq!(parse("a*cos(a)").integral("a").unwrap(), parse("a*sin(a) + cos(a)"));
    assert_eq!(parse("sin(b)").integral("a").unwrap(), parse("a*sin(b)"));
}

#[test]
fn averages_brackets_and_coefficients() {
    assert_eq!(parse("cos(a)*cos(a - b) + p").average("a").unwrap(), parse("cos(b)/2 + p"));
    assert!(matches!(parse("a*cos(a)").average("a"), Err(SeriesError::SecularAverage(_))));
    assert!(matches!(parse("p").average("p"), Err(SeriesError::NotAnAngle(_))));
    assert_eq!(
        parse("sin(a)").poisson_bracket(&parse("p^2"), &[("a", "p")]).unwrap(),
        parse("2*p*cos(a)")
    );
    assert_eq!(parse("(1 + p*sin(a))^3").coefficient("p", 2).unwrap(), parse("3*sin(a)^2"));
    assert_eq!(parse("p*sin(a)^3").harmonic(Trig::Sin, &[("a", -3)]).unwrap(), parse("p/4"));
}

#[test]
fn operators_mix_references_values_and_integers() {
    let x = parse("x");
    let mut total = 2 - &x;
    total *= &x;
    total += 1;
    total /= 1 + x.clone();
    total -= x * 3;
    assert_eq!(total, parse("((2 - x)*x + 1)/(1 + x) - 3*x"));
}

#[test]
fn evaluation_needs_each_symbol_that_appears() {
    let f = parse("p^2*a*sin(2*b - a)/3");
    let value = f.evaluate(&[("p", 1.5), ("a", 0.3), ("b", 2.0)]).unwrap();
    assert!((value - 0.75 * 0.3 * 3.7f64.sin()).abs() < 1e-15);
    assert!(matches!(f.evaluate(&[("p", 1.5), ("a", 0.3)]), Err(SeriesError::NoValue(_))));
}

#[test]
fn many_small_parameters_multiply_as_exact_ones_do() {
    // Small parameters order the product's blocks; exact ones are packed inside a block.
    let names = ["a", "b", "c", "d", "g"];
    let small = names.into_iter().fold(Ring::builder(), |ring, name| ring.small(name, 3));
    let exact = names.into_iter().fold(Ring::builder(), |ring, name| ring.exact(name));
    let [small, exact] = [small, exact].map(|ring| ring.angle("u").build().unwrap());
    let text = "(1 + a - b*cos(u) + c + 2*d*sin(3*u) + g)^3*(1 - g + d*g + a*cos(2*u))^2";
    assert_eq!(small.parse(text).unwrap(), exact.parse(text).unwrap().to_ring(&small).unwrap());
}
