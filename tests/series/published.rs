//! Series that were published, or computed by other means.

use keplergen::lie::{Method, Secular};
use keplergen::number::BigInt;
use keplergen::series::{Ring, Series, Trig};
use serde_json::Value;

use crate::fixtures::{data, invert, invert_of, ratio, request, run};

#[test]
fn both_methods_give_the_reference_series() {
    for (file, equation, orders, secular) in [
        ("kepler_e12", "kepler", "e=12", Secular::Rescale),
        ("gke_e6_eps1_rescale", "gke", "e=6,eps=1", Secular::Rescale),
        ("gke_e6_eps1_expand", "gke", "e=6,eps=1", Secular::Expand),
        ("gke_e8_eps3_rescale", "gke", "e=8,eps=3", Secular::Rescale),
        ("gke_e8_eps3_expand", "gke", "e=8,eps=3", Secular::Expand),
    ] {
        let terms = |json: &str| serde_json::from_str::<Value>(json).unwrap()["terms"].take();
        for method in [Method::Lie, Method::Lagrange] {
            let mut request = request(equation, orders, secular);
            request.method = method;
            let expected = terms(&data(&format!("{file}.json")));
            assert_eq!(terms(&run(&request).to_json()), expected, "{file} by {method}");
        }
    }
}

/// San-Juan and Abad's equation 4, with `k` for their εK.
const SAN_JUAN: &str =
    "l = E - e*sin(E) + k/(1 - e^2)^3*((1 + e^2/2)*E - 2*e*sin(E) + e^2/4*sin(2*E))";

/// Compares the coefficients of eⁿ/n!.
fn assert_coefficients(series: &Series, printed: &[&str]) {
    let mut factorial = 1;
    for (n, text) in (0..).zip(printed) {
        factorial *= i64::from(n).max(1);
        let expected = series.ring().parse(text).unwrap();
        assert_eq!(series.coefficient("e", n).unwrap() * factorial, expected, "n = {n}");
    }
}

#[test]
fn san_juans_equation_12_and_its_inverse() {
    let ring = Ring::builder().small("e", 6).small("k", 1).angle("E").build().unwrap();
    let forward = ring.parse(&SAN_JUAN[3..]).unwrap() / ring.parse("1 + k").unwrap();
    let equation_12 = [
        "E",
        "-sin(E) - k*sin(E)",
        "k*(7*E + sin(2*E)/2)",
        "-36*k*sin(E)",
        "k*(180*E + 18*sin(2*E))",
        "-1440*k*sin(E)",
        "k*(9360*E + 1080*sin(2*E))",
    ];
    assert_coefficients(&forward, &equation_12);

    // In print: +3/4 at n = 3, 605/16 and 3759/8 at n = 5, and 16 sin l at n = 6.
    let inverse = [
        "l",
        "sin(l) + k*sin(l)",
        "sin(2*l) + k*(-7*l + 3/2*sin(2*l))",
        "-3/4*sin(l) + 9/4*sin(3*l) + k*(-21*l*cos(l) + 27/2*sin(l) + 9/2*sin(3*l))",
        "-4*sin(2*l) + 8*sin(4*l) + k*(-180*l - 84*l*cos(2*l) + 32*sin(2*l) + 20*sin(4*l))",
        "5/8*sin(l) - 405/16*sin(3*l) + 625/16*sin(5*l) + k*(-1695/2*l*cos(l) - 945/2*l*cos(3*l) \
         + 3795/8*sin(l) + 2025/16*sin(3*l) + 1875/16*sin(5*l))",
        "15*sin(2*l) - 192*sin(4*l) + 243*sin(6*l) + k*(-9360*l - 4560*l*cos(2*l) \
         - 3360*l*cos(4*l) + 3105/2*sin(2*l) + 648*sin(4*l) + 1701/2*sin(6*l))",
    ];
    assert_coefficients(&invert(&format!("l = {forward}"), "e=6,k=1", Secular::Expand), &inverse);
}

#[test]
fn san_juans_equation_13() {
    // In print: -72 at n = 4, and +6785/8 and +3125/16 at n = 5.
    let printed = [
        "l - k*l",
        "sin(l) + k*(-l*cos(l) + sin(l))",
        "sin(2*l) + k*(-7*l - 2*l*cos(2*l) + 3/2*sin(2*l))",
        "-3/4*sin(l) + 9/4*sin(3*l) \
         + k*(-81/4*l*cos(l) - 27/4*l*cos(3*l) + 27/2*sin(l) + 9/2*sin(3*l))",
        "-4*sin(2*l) + 8*sin(4*l) \
         + k*(-180*l - 76*l*cos(2*l) - 32*l*cos(4*l) + 32*sin(2*l) + 20*sin(4*l))",
        "5/8*sin(l) - 405/16*sin(3*l) + 625/16*sin(5*l) + k*(-6785/8*l*cos(l) \
         - 6345/16*l*cos(3*l) - 3125/16*l*cos(5*l) \
         + 3795/8*sin(l) + 2025/16*sin(3*l) + 1875/16*sin(5*l))",
    ];
    assert_coefficients(&invert(SAN_JUAN, "e=6,k=1", Secular::Expand), &printed);
}

/// Jₙ(n·e) = Σ (-1)ʲ (n·e/2)^(n+2j) / (j! (n+j)!).
fn bessel(ring: &Ring, n: i32) -> Series {
    let factorial = |n: i32| (1..=n).map(BigInt::from).product::<BigInt>();
    let half = ring.parse(&format!("{n}*e/2")).unwrap();
    (0..=15).fold(ring.zero(), |sum, j| {
        let weight = ratio(1 - 2 * (j % 2), factorial(j) * factorial(n + j));
        sum + half.pow(n + 2 * j).unwrap().scale(&weight).unwrap()
    })
}

#[test]
fn bessels_closed_forms_to_order_30() {
    let eccentric = invert("kepler", "e=30", Secular::Rescale);
    let ring = eccentric.ring();
    let harmonic = |trig, n| 2 * bessel(ring, n) * ring.trig(trig, &[("M", n)]).unwrap();
    let mean = ring.symbol("M").unwrap();
    assert_eq!(
        eccentric,
        (1..=30).fold(mean, |sum, n| sum + harmonic(Trig::Sin, n) / i64::from(n))
    );

    let inverse_radius = (1..=30).fold(ring.integer(1), |sum, n| sum + harmonic(Trig::Cos, n));
    assert_eq!(*invert_of("kepler", "e=30", "1/r").series(), inverse_radius);
}

#[test]
fn the_equation_of_the_centre_and_the_radius() {
    let centre = "(2*e - e^3/4 + 5/96*e^5)*sin(M) + (5/4*e^2 - 11/24*e^4)*sin(2*M) \
        + (13/12*e^3 - 43/64*e^5)*sin(3*M) + 103/96*e^4*sin(4*M) + 1097/960*e^5*sin(5*M)";
    let radius = "1 + e^2/2 - (e - 3/8*e^3)*cos(M) - e^2/2*cos(2*M) - 3/8*e^3*cos(3*M)";
    for (of, orders, expected) in [("f - M", "e=5", centre), ("r", "e=3", radius)] {
        let inverse = invert_of("kepler", orders, of);
        assert_eq!(*inverse.series(), inverse.series().ring().parse(expected).unwrap());
    }
}
