//! Short ways to ask for series, and random ones.

use keplergen::Context;
use keplergen::lie::{Inverse, Inversion, Secular};
use keplergen::number::{BigInt, BigRational};
use keplergen::series::{Ring, Series, Trig};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1609);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

pub fn data(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub fn ratio(above: impl Into<BigInt>, below: impl Into<BigInt>) -> BigRational {
    BigRational::new(above.into(), below.into())
}

pub fn request(equation: &str, orders: &str, secular: Secular) -> Inversion {
    let mut request = Inversion::new(equation.parse().unwrap(), orders.parse().unwrap());
    request.secular = secular;
    request
}

pub fn run(request: &Inversion) -> Inverse {
    request.run(&Context::default()).unwrap()
}

pub fn invert(equation: &str, orders: &str, secular: Secular) -> Series {
    run(&request(equation, orders, secular)).series().clone()
}

/// The series of a function of the solution.
pub fn invert_of(equation: &str, orders: &str, of: &str) -> Inverse {
    let mut request = request(equation, orders, Secular::Rescale);
    request.of = Some(of.parse().unwrap());
    run(&request)
}

/// Two small parameters under a total order, an exact one between them, and two angles.
pub fn ring() -> Ring {
    let parameters = Ring::builder().small("x", 4).exact("p").small("y", 3).total(5);
    parameters.angle("b").angle("a").build().unwrap()
}

/// The symbols of [`ring`], with nothing truncated.
pub fn exact_ring() -> Ring {
    Ring::builder().exact("x").exact("p").exact("y").angle("b").angle("a").build().unwrap()
}

/// Mostly short, but also on either side of one, two and several machine words.
fn coefficient() -> impl Strategy<Value = BigRational> {
    let shift = prop_oneof![6 => Just(0u32), 2 => 50..66u32, 1 => 108..130u32, 1 => 130..400u32];
    (-9..=9i64, shift, -1..=1i64, 1..=12i64).prop_map(|(digit, shift, offset, below)| {
        ratio((BigInt::from(digit) << shift) + offset, below)
    })
}

/// Up to `most` random terms in the symbols of [`ring`].
pub fn series_in(ring: Ring, most: usize) -> impl Strategy<Value = Series> {
    let powers = (0..3, 0..2, 0..3, prop_oneof![4 => Just(0), 1 => 1..3]);
    let multiplier = || prop_oneof![9 => -2..=2, 1 => -3000..3000];
    let term = (coefficient(), powers, any::<bool>(), multiplier(), multiplier());
    prop::collection::vec(term, 0..=most).prop_map(move |terms| {
        terms.into_iter().fold(ring.zero(), |sum, (coefficient, (x, p, y, bare), sine, a, b)| {
            let monomial = ring.parse(&format!("x^{x} * p^{p} * y^{y} * a^{bare}")).unwrap();
            let trig = if sine { Trig::Sin } else { Trig::Cos };
            let harmonic = ring.trig(trig, &[("a", a), ("b", b)]).unwrap();
            sum + (monomial * harmonic).scale(&coefficient).unwrap()
        })
    })
}

pub fn series() -> impl Strategy<Value = Series> {
    series_in(ring(), 8)
}

/// A series that vanishes with the small parameters.
pub fn small_series() -> impl Strategy<Value = Series> {
    (series_in(ring(), 2), series_in(ring(), 2))
        .prop_map(|(f, g)| f * ring().symbol("x").unwrap() + g * ring().symbol("y").unwrap())
}
