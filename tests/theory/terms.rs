//! Terms that separate programs derived, in other variables.

use std::sync::{Arc, Mutex};

use keplergen::series::Series;
use keplergen::theory::{Perigee, Zonal};
use keplergen::{Context, Progress};

use crate::derive;

/// `expected` has U for sin² i.
#[track_caller]
fn check(series: &Series, expected: &str) {
    assert_eq!(*series, series.ring().parse(&expected.replace('U', "((D + 4)/5)")).unwrap());
}

fn part(series: &Series, symbol: &str, power: u32) -> Series {
    series.coefficient(symbol, power).unwrap()
}

const V1: &str =
    "(3*U - 2)/4*e*sin(f) - U/8*(3*e*sin(f + 2*g) + 3*sin(2*f + 2*g) + e*sin(3*f + 2*g))";
const F2: &str = "-(21*U^2 - 42*U + 20)/16 + 3*(5*U^2 + 8*U - 8)*x/64";
const B2: &str = "-3*U*(15*U - 14)/32*e^2*cos(2*g)";
const A3: &str = "3*(795*U^3 - 2016*U^2 + 1632*U - 464)/128";
const V1_GAIN: &str = "U*(15*U - 14)/(32*D)*e^2*sin(2*g)";

#[test]
fn j2_with_the_perigee_kept() {
    let theory = derive(2, 2, Perigee::Keep);
    let (f, b, v) = (theory.hamiltonian(), theory.long_period(), theory.generator());
    check(&f[0], "(3*U - 2)/4");
    check(&f[1], F2);
    check(&f[2], &format!("{A3} + 3*(1335*U^3 - 2292*U^2 + 1176*U - 256)*x/128"));
    check(&b[0], "0");
    check(&b[1], B2);
    check(&b[2], "-9*U*(285*U^2 - 208*U - 32)/512*e^2*cos(2*g)");
    check(&v[0], V1);
    check(
        &v[1],
        "-(27*U^2 - 108*U + 64)/32*e*sin(f) + 3*(5*U^2 + 8*U - 8)/128*e^2*sin(2*f) \
         - 7*U*(12*U - 11)/16*e*sin(f + 2*g) - U*((21*U - 20)/16 + 3*(U - 2)*e^2/32)*sin(2*f + 2*g) \
         + U*(8*U - 5)/16*e*sin(3*f + 2*g) + 3*U*(13*U - 10)/128*e^2*sin(4*f + 2*g) \
         + 3*U^2/256*(-5*e^2*sin(2*f + 4*g) - 4*e*sin(3*f + 4*g) + (4 - e^2)*sin(4*f + 4*g) \
         + 4*e*sin(5*f + 4*g) + e^2*sin(6*f + 4*g))",
    );
    let position = &theory.position()[0];
    check(&position[0], "(1 + e*cos(f))*(3*U - 2 + U*cos(2*f + 2*g))/4");
    check(&position[1], "(2 - 3*U)*e*sin(f)/2 + U/8*(sin(2*f + 2*g) + 4*e*sin(f + 2*g))");
    check(&position[2], "s/4*(2*e*sin(2*f + g) - 3*sin(f + g) - 6*e*sin(g))");
}

#[test]
fn j2_with_the_perigee_removed() {
    let theory = derive(2, 2, Perigee::Remove);
    check(&theory.generator()[0], &format!("{V1} + {V1_GAIN}"));
    let third = "3*(26025*U^4 - 65940*U^3 + 59604*U^2 - 23936*U + 4096)*x/(512*D) \
                 - 9*U*(15*U - 14)*(450*U^3 - 925*U^2 + 590*U - 112)*x^2/(1024*D^2)";
    check(&theory.hamiltonian()[2], &format!("{A3} + {third}"));
}

#[test]
fn a_stored_theory_opens_whole() {
    let stored: serde_json::Value =
        serde_json::from_str(include_str!("../data/theory_v2.json")).unwrap();
    let expected = [("F1", "(3*U - 2)/4"), ("F2", F2), ("V1", &format!("{V1} + {V1_GAIN}"))];
    assert_eq!(stored["series"].as_object().unwrap().len(), expected.len());
    for (name, expected) in expected {
        let series =
            Series::from_json(&stored["series"][name].to_string(), &Context::default()).unwrap();
        let u = series.ring().parse("(D + 4)/5").unwrap();
        check(&series.substitute(&[("u", &u)]).unwrap(), expected);
    }
}

#[test]
fn higher_harmonics_with_the_perigee_kept() {
    let theory = derive(6, 2, Perigee::Keep);
    let (b, v) = (theory.long_period(), theory.generator());
    let gain = "3*lambda4*(35*U^2 - 40*U + 8)*(2 + 3*x)/64 \
                + 5*lambda6*(231*U^3 - 378*U^2 + 168*U - 16)*(8 + 40*x + 15*x^2)/1024";
    check(&theory.hamiltonian()[1], &format!("{F2} + {gain}"));
    let gain = "3/4*lambda3*D*e*s*sin(g) - 15/32*lambda4*U*(7*U - 6)*e^2*cos(2*g)";
    check(&part(&part(&b[1], "lambda5", 0), "lambda6", 0), &format!("{B2} + {gain}"));
    check(
        &part(&b[2], "lambda3", 1),
        "9/32*(2*(10*U^2 + 17*U - 24) + 5*U*(7*U - 6)*e^2)*e*s*sin(g) \
         - 15/64*U*(21*U - 20)*e^3*s*sin(3*g)",
    );
    let circular = "-3/4*D*s*cos(f + g) + 5/12*U*s*cos(3*f + 3*g)";
    check(&part(&part(&v[1], "lambda3", 1), "e", 0), circular);
}

#[test]
fn higher_harmonics_with_the_perigee_removed() {
    let theory = derive(4, 2, Perigee::Remove);
    let gain = "lambda3*e*s*cos(g)/2 + 5*lambda4*U*(7*U - 6)*e^2*sin(2*g)/(32*D)";
    check(&theory.generator()[0], &format!("{V1} + {V1_GAIN} + {gain}"));
    let frozen = ["(1 + e*cos(f))*s*sin(f + g)/2", "(2 + e*cos(f))*s*cos(f + g)/2", "e*cos(f)/2"];
    for (component, expected) in theory.position()[0].iter().zip(frozen) {
        check(&part(component, "lambda3", 1), expected);
    }
    let square = "-9/16*(U*D + 2*(10*U^2 - 11*U + 2)*x)";
    check(&part(&theory.hamiltonian()[2], "lambda3", 2), square);
}

/// d'Alembert's rule: e^a·s^b·exp(i(jf + mg)) is regular at e = 0 and s = 0.
#[test]
fn every_term_is_regular_and_the_perigee_is_gone() {
    for (degree, order, perigee) in
        [(10, 1, Perigee::Remove), (3, 3, Perigee::Remove), (4, 3, Perigee::Keep)]
    {
        let theory = derive(degree, order, perigee);
        let vectors = theory.position().iter().chain(theory.velocity());
        for series in theory.generator().iter().chain(vectors.flat_map(|[a, b, _]| [a, b])) {
            assert_eq!(series.has_negative_powers(), perigee == Perigee::Remove);
            for term in series.terms() {
                let spare =
                    term.signed_power("e") - (term.multiplier("f") - term.multiplier("g")).abs();
                assert!(spare >= 0 && spare % 2 == 0, "{term:?}");
                assert_eq!(term.signed_power("s"), term.multiplier("g").rem_euclid(2), "{term:?}");
            }
        }
        assert_eq!(theory.long_period().iter().all(Series::is_zero), perigee == Perigee::Remove);
    }
}

#[test]
fn progress_rises_to_its_total() {
    struct Log(Arc<Mutex<Vec<(u64, u64)>>>);
    impl Progress for Log {
        fn report(&self, _: &str, done: u64, total: u64) {
            self.0.lock().unwrap().push((done, total));
        }
    }
    let log = Arc::default();
    let context = Context::default().with_progress(Log(Arc::clone(&log)));
    Zonal::default().degree(2).perigee(Perigee::Remove).corrections(true).run(&context).unwrap();
    let log = log.lock().unwrap();
    let (done, total) = log[log.len() - 1];
    assert!(log.len() > 10 && log.is_sorted() && done == total, "{log:?}");
}
