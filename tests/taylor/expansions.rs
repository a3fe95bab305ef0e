//! Coefficients against the paper, the classical series, and roots in high precision.

use itertools::Itertools;
use keplergen::Context;
use keplergen::lie::Inversion;
use keplergen::number::{BigRational, Real};
use keplergen::series::{Ring, Series};
use keplergen::solve::Reference;
use keplergen::taylor::{Expansion, TaylorError, Value};

use crate::{equation, expand, try_expand};

/// Power series in these symbols, to a total degree.
fn ring(symbols: &[&str], degree: u32) -> Ring {
    let builder = symbols.iter().fold(Ring::builder(), |ring, &name| ring.small(name, degree));
    builder.total(degree).build().unwrap()
}

/// The terms, which must be exact, with the ring's symbols as the offsets.
fn series(expansion: &Expansion, ring: &Ring) -> Series {
    let mut terms = expansion.terms().map(|(powers, value)| {
        assert!(matches!(value, Value::Exact(_)), "{value} is not exact");
        let factors = ring.symbols().iter().zip(powers).map(|(x, n)| format!("*{x}^{n}")).join("");
        format!("({value}){factors}")
    });
    ring.parse(&terms.join(" + ")).unwrap()
}

#[test]
fn equations_27_30_and_31_come_out_exactly() {
    let ring = ring(&["x", "y"], 5);
    let equation_30 = "y + x - (x^2 + 2*x*y + y^2)/4 + (-3*x^3 - 5*x^2*y - x*y^2 + y^3)/8 \
        + (85*x^4 + 244*x^3*y + 222*x^2*y^2 + 52*x*y^3 - 11*y^4)/192 \
        + (37*x^5 - 35*x^4*y - 318*x^3*y^2 - 374*x^2*y^3 - 119*x*y^4 + 9*y^5)/384";
    let equation_27 = "y + x*y + x^2*y + x^3*y - x/6*y^3 + x^4*y - 2/3*x^2*y^3";
    let equation_31 =
        "y - y*x + y*x^2 - y^3/3 - y*x^3 + 7*y^3*x/6 + y*x^4 - 8*y^3*x^2/3 + 19*y^5/60";
    for (name, points, printed) in [
        ("kepler", ["e=0,E=0", "e=0,M=0"], equation_27),
        ("kepler", ["e=1/2,E=pi/2", "M=(pi-1)/2,e=0.5"], equation_30),
        ("kepler", ["e=1/2,E=90deg", "e=1/2,E=pi/2+1000*pi"], equation_30),
        ("hyperbolic", ["e=2,E=0", "e=2,M=0"], equation_31),
    ] {
        for at in points {
            assert_eq!(series(&expand(name, at, 5), &ring), ring.parse(printed).unwrap(), "{at}");
        }
    }
}

#[test]
fn the_lie_series_expands_to_the_same_polynomial_about_the_origin() {
    for (name, at, symbols, degree) in [
        ("kepler", "e=0,E=0", &["e", "M"][..], 14),
        ("gke", "e=0,eps=0,E=0", &["e", "eps", "M"], 7),
        ("equinoctial", "k=0,h=0,F=0", &["k", "h", "L"], 7),
    ] {
        let mut inversion = Inversion::new(equation(name), degree.to_string().parse().unwrap());
        inversion.secular = "expand".parse().unwrap();
        let lie = inversion.run(&Context::default()).unwrap().series().to_expr();
        let ring = ring(symbols, degree);
        assert_eq!(series(&expand(name, at, degree), &ring), ring.expand(&lie).unwrap(), "{name}");
    }
}

#[test]
fn stumpffs_series_is_the_part_up_to_the_fifth_power_of_m() {
    let ring = Ring::builder().small("x", 12).small("M", 5).total(12).build().unwrap();
    let stumpff = "M/(1-@) - M^3*@/(6*(1-@)^4) + M^5*@*(9*@+1)/(120*(1-@)^7)";
    for e in ["0", "1/3", "0.9"] {
        let expected = ring.parse(&stumpff.replace('@', &format!("({e} + x)"))).unwrap();
        assert_eq!(series(&expand("kepler", &format!("e={e},M=0"), 12), &ring), expected);
    }
}

#[test]
fn degree_30_solves_the_equation_exactly_to_that_degree() {
    let ring = ring(&["x", "y"], 30);
    let offset = series(&expand("kepler", "e=1/2,E=pi/2", 30), &ring);
    // sin(π/2 + u) = cos u.
    let e_sin = &ring.parse("1/2 + x").unwrap() * &offset.cos().unwrap();
    assert_eq!(&offset - &e_sin, ring.parse("y - 1/2").unwrap());
}

/// A root a tiny step away, less the terms before, isolates the terms of one degree.
#[test]
fn decimals_are_right_to_their_last_digit() {
    const BITS: usize = 3000;
    for (text, at) in [
        ("kepler", "e=0.3,E=1"),
        ("kepler", "e=0.3,M=1"),
        ("kepler", "e=1,M=1e-30"),
        ("kepler", "e=1-1e-20,E=1e-10"),
        ("kepler", "e=1/2,E=pi/2+1e-60"),
        ("kepler", "e=sqrt(1/2),M=1e15"),
        ("hyperbolic", "e=3,M=1e6"),
        ("gke", "e=0.01,eps=2e-4,E=pi/2"),
        ("M = E + a*log(2 + cos(E))", "a=0.25,M=2"),
    ] {
        let (expansion, equation) = (expand(text, at, 3), equation(text));
        let reference = Reference::new(&equation);
        let typed: keplergen::equation::Assignments<keplergen::Expr> = at.parse().unwrap();
        let count = equation.parameters().len();
        let mut base =
            equation.parameters().iter().map(|x| typed.get(x).unwrap().to_real(BITS)).collect_vec();
        base.push(typed.get("M").map_or_else(
            || {
                let right =
                    typed.iter().sorted_by_key(|(name, _)| std::cmp::Reverse(name.len())).fold(
                        equation.right_side().to_string().replace("eps", "@"),
                        |text, (name, x)| {
                            text.replace(&name.replace("eps", "@"), &format!("({x})"))
                        },
                    );
                right.parse::<keplergen::Expr>().unwrap().to_real(BITS)
            },
            |given| given.to_real(BITS),
        ));
        let step = Real::from_f64(0.5, BITS).powi(400);
        let root = |steps: &[u32]| {
            let moved =
                base.iter().zip(steps).map(|(x, &n)| x + &step * f64::from(n)).collect_vec();
            reference.root_to(&moved[count], &moved[..count], BITS - 200).unwrap()
        };
        for (powers, value) in expansion.terms() {
            // The forward difference of these orders, over the step's power and the factorials.
            let mut difference = Real::from_f64(0.0, BITS);
            for steps in powers.iter().map(|&n| 0..=n).multi_cartesian_product() {
                let factorial = |n: u32| f64::from((1..=n).product::<u32>());
                let weight = |(&n, &k): (&u32, &u32)| {
                    factorial(k) * factorial(n - k) * if (n - k) % 2 == 0 { 1.0 } else { -1.0 }
                };
                difference = difference
                    + root(&steps) / powers.iter().zip(&steps).map(weight).product::<f64>();
            }
            let expected = difference / step.powi(powers.iter().sum::<u32>() as i32);
            let found = Real::from_rational(&value.to_rational(), BITS);
            assert_eq!(found.to_decimal(32), expected.to_decimal(32), "{at}: {powers:?}");
        }
    }
}

#[test]
fn zeros_are_exact_even_where_irrationals_cancel() {
    // About e = 0, Lagrange's series has (sin 2M)/2 at e², which vanishes with its curvature here.
    let at_45 = expand("kepler", "e=0,E=pi/4", 5);
    assert_eq!(at_45.coefficient(&[2, 0]).unwrap().to_f64(), 0.5);
    assert!(at_45.coefficient(&[2, 1]).unwrap().is_zero());
    assert!(at_45.coefficient(&[2, 3]).unwrap().is_zero());
    assert!(at_45.coefficient(&[0, 2]).unwrap().is_zero());
    // A small number is not taken for one: here it is cos 2M = -2e-200.
    let beside = expand("kepler", "e=0,E=pi/4+1e-200", 5);
    assert_eq!(beside.coefficient(&[2, 1]).unwrap().to_f64(), -2e-200);
    assert_eq!(expand("M = E + sin(E)^2 + cos(E)^2", "E=1", 6).terms().count(), 1);
}

#[test]
fn a_coefficient_stays_exact_when_only_others_are_irrational() {
    let gke = expand("gke", "e=1/2,eps=0,E=pi/2", 3);
    let rational = |text: &str| Value::Exact(text.parse::<BigRational>().unwrap());
    assert_eq!(gke.coefficient(&[2, 0, 1]), Some(&rational("-5/8")));
    assert!(matches!(gke.coefficient(&[0, 1, 0]), Some(Value::Decimal(_))));
    let barker = expand("M = D + D^3/3", "M=4/3", 2);
    assert_eq!(barker.coefficient(&[2]), Some(&rational("-1/8")));
}

#[test]
fn a_long_sum_loses_no_digits() {
    let long = format!("M = E{}", " - e*sin(E)/4096".repeat(4096));
    let [long, short] = [&long, "kepler"].map(|text| expand(text, "e=0.3,E=1", 3).to_string());
    assert_eq!(long, short);
}

#[test]
fn singular_points_are_refused() {
    for (text, at) in [
        ("kepler", "e=1,E=0"),
        ("kepler", "e=1,M=0"),
        ("kepler", "e=1,M=2*pi"),
        ("kepler", "e=2,E=pi/3"),
        ("kepler", "e=sqrt(2),E=pi/4"),
        ("hyperbolic", "e=1,E=0"),
        ("gke", "e=0,eps=-1/4,E=1"),
    ] {
        let error = try_expand(text, at, 3).unwrap_err();
        assert!(matches!(error, TaylorError::Singular { .. }), "{at}: {error}");
    }
}

#[test]
fn bad_requests_name_their_cause() {
    for (text, at, degree, cause) in [
        ("kepler", "E=1", 3, "`e` has no value"),
        ("kepler", "e=0.5", 3, "by one angle"),
        ("kepler", "e=0.5,E=1,M=1", 3, "by one angle"),
        ("gke", "e=0.5,esp=0,E=1", 3, "did you mean `eps`"),
        ("gke", "e=1,eps=0.1,E=1", 3, "undefined"),
        ("gke", "e=0.95,eps=-5e-4,M=1e-4", 3, "not unique"),
        ("M = sqrt(E)", "E=0", 3, "undefined"),
        ("kepler", "e=0.5,E=1", 1_000_000, "limit of 200"),
        ("gke", "e=0.5,eps=0.1,E=1", 150, "--max-"),
        ("kepler", "e=1e-9000,E=1", 3, "size of a base value"),
    ] {
        let message = try_expand(text, at, degree).unwrap_err().to_string();
        assert!(message.contains(cause), "{at}: {message}");
    }
}

#[test]
fn text_and_latex_read_like_the_paper() {
    let expansion = expand("kepler", "e=1/2,E=pi/2", 3);
    assert_eq!(
        expansion.to_string(),
        "E = pi/2 + de + dM - (de^2 + 2*de*dM + dM^2)/4 + (-3*de^3 - 5*de^2*dM - de*dM^2 + dM^3)/8\n\
         where de = e - 1/2, dM = M - pi/2 + 1/2"
    );
    let second = r"- \frac{\delta^{2} + 2 \delta \Delta + \Delta^{2}}{4}";
    assert!(expansion.to_latex().contains(second), "{}", expansion.to_latex());
    assert_eq!(expand("kepler", "e=0,E=0", 4).to_string(), "E = M + e*M + e^2*M + e^3*M - e*M^3/6");
}

#[test]
fn a_long_equation_is_refused_before_it_is_evaluated() {
    let terms = Vec::from_iter((1..3000).map(|k| format!("atan(x/{k})/{}", k * k))).join(" + ");
    for (at, degree) in [("M=1", 200), ("x=1e-1200", 1)] {
        let message = try_expand(&format!("M = x + {terms}"), at, degree).unwrap_err().to_string();
        assert!(message.contains("past the limit"), "{message}");
    }
}
