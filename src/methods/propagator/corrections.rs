//! The periodic corrections, as sums whose coefficients are constant along an orbit.
//!
//! With Z = ξ + iσ = e exp(if) and θ = f + g, each term of a correction is an amplitude times
//! |Z|^2n, the real or imaginary part of Zʲ, and a cosine or sine of mθ. Nothing divides by e.
//!
//! Most terms hold a high power of Z, and a nearly circular orbit cannot feel them. So the terms
//! stand in tiers, and an orbit pays only for the tiers that its eccentricity reaches.

use std::array::from_fn;
use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};

use super::amplitude::{self, Amplitude, E, Term};
use super::frame::{Polar, Turn, dot};
use crate::compiler::ir::{PolynomialsId, Program, Value};
use crate::methods::field::Field;
use crate::series::{Series, Trig};

/// The largest |Z| that each tier but the last serves, with those before it.
const REACHES: [f64; 3] = [0.006, 0.016, 0.064];
/// The most terms in a pass. A compiler's time grows much faster than a loop's length.
const PASS_TERMS: usize = 400;
/// The steps of D from one end of a route's range to the other, when sizes are sampled.
const SAMPLES: u32 = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Harmonic {
    /// The power of e, which is 2n + j.
    degree: u32,
    /// The part of Zʲ, and j.
    radial: (Trig, u32),
    /// The correction that it is a term of.
    sum: usize,
    /// The function of mθ, and m.
    around: (Trig, u32),
}

/// One theory's corrections, and where they are used.
pub(super) struct Route<'a, const COUNT: usize> {
    /// Each correction's series, from order 1.
    pub series: [Vec<&'a Series>; COUNT],
    /// The ranges of D.
    pub ranges: &'a [(f64, f64)],
}

impl<const COUNT: usize> Route<'_, COUNT> {
    fn amplitudes(&self, field: &Field) -> BTreeMap<Harmonic, Amplitude> {
        use Trig::{Cos, Sin};
        let mut all = BTreeMap::<_, Amplitude>::new();
        for (sum, orders) in self.series.iter().enumerate() {
            for Term { value, mut powers, trig, f, g } in
                amplitude::terms(field, orders.iter().copied())
            {
                let (degree, j) = (std::mem::take(&mut powers[E]).cast_unsigned(), f - g);
                let products = match trig {
                    Cos => [(Cos, Cos, 1), (Sin, Sin, -j.signum() * g.signum())],
                    Sin => [(Sin, Cos, j.signum()), (Cos, Sin, g.signum())],
                };
                for (of_f, of_theta, sign) in products {
                    let (radial, around) = ((of_f, j.unsigned_abs()), (of_theta, g.unsigned_abs()));
                    let harmonic = Harmonic { degree, radial, sum, around };
                    all.entry(harmonic).or_default().add(powers, value * f64::from(sign));
                }
            }
        }
        all.retain(|_, amplitude| !amplitude.is_zero());
        all
    }

    /// About the largest size of each amplitude, for a satellite that skims the planet.
    fn sizes(&self, amplitudes: &[Amplitude]) -> Vec<f64> {
        let table = amplitude::table("", "", &[amplitudes.to_vec()]);
        let mut sizes = vec![0.0; amplitudes.len()];
        for (&(low, high), step) in iproduct!(self.ranges, 0..=SAMPLES) {
            let d = low + (high - low) * f64::from(step) / f64::from(SAMPLES);
            let values = table.evaluate([true], &[1.0, 0.0, ((d + 4.0) / 5.0).sqrt(), 1.0 / d, d]);
            sizes.iter_mut().zip(values).for_each(|(size, value)| *size = value.abs().max(*size));
        }
        sizes
    }
}

/// The tier of each harmonic. Within a tier's reach, the later ones add up to less than `neglect`.
fn tiers(harmonics: &[Harmonic], sizes: &[f64], neglect: f64) -> Vec<usize> {
    let mut tiers = vec![REACHES.len(); harmonics.len()];
    for (tier, reach) in REACHES.into_iter().enumerate().rev() {
        let size = |i: usize| (0..harmonics[i].degree).fold(sizes[i], |size, _| size * reach);
        let mut totals = BTreeMap::new();
        for i in (0..harmonics.len()).sorted_by(|&a, &b| size(a).total_cmp(&size(b))) {
            let total = totals.entry(harmonics[i].sum).or_insert(0.0);
            *total += size(i);
            if *total > neglect {
                tiers[i] = tier;
            }
        }
    }
    tiers
}

/// The corrections of all routes, in one layout.
pub(super) struct Corrections<const COUNT: usize> {
    names: [&'static str; COUNT],
    /// Each with its tier, in the order of the table.
    harmonics: Vec<(usize, Harmonic)>,
    table: PolynomialsId,
}

impl<const COUNT: usize> Corrections<COUNT> {
    pub fn new(
        program: &Program,
        field: &Field,
        names: [&'static str; COUNT],
        routes: &[Route<'_, COUNT>],
        neglect: f64,
    ) -> Self {
        let maps = routes.iter().map(|route| route.amplitudes(field)).collect_vec();
        let all = maps.iter().flat_map(BTreeMap::keys).copied().sorted().dedup().collect_vec();
        let listed = |mut map: BTreeMap<_, Amplitude>| {
            all.iter().map(|key| map.remove(key).unwrap_or_default()).collect_vec()
        };
        let mut lists = maps.into_iter().map(listed).collect_vec();
        let mut sizes = vec![0.0; all.len()];
        for (route, list) in routes.iter().zip(&lists) {
            sizes.iter_mut().zip(route.sizes(list)).for_each(|(size, own)| *size = own.max(*size));
        }
        let order = tiers(&all, &sizes, neglect).into_iter().zip(0..).sorted().collect_vec();
        let part = |(route, tier): (usize, usize)| {
            let own = |&(own, i): &(usize, usize)| match own == tier {
                true => std::mem::take(&mut lists[route][i]),
                false => Amplitude::default(),
            };
            order.iter().map(own).collect()
        };
        let parts = iproduct!(0..routes.len(), 0..=REACHES.len()).map(part).collect_vec();
        let doc = "The coefficients of the periodic corrections, in `radius/p`, e (unused), `sin i`, `1/D` \
                   and `D = 5 sin^2 i - 4`. There is a part for each route and each range of e.";
        let table = program.add_polynomials(amplitude::table("AMPLITUDES", doc, &parts));
        Self { names, harmonics: order.iter().map(|&(tier, i)| (tier, all[i])).collect(), table }
    }

    /// The coefficients on the orbit through `at`, along which |Z| stays within `reach`. One of
    /// the conditions `routes` holds.
    pub fn fold<'p>(
        &self,
        field: &Field,
        at: &Polar<'p>,
        routes: &[Value<'p>],
        reach: Value<'p>,
    ) -> Folded<'_, 'p, COUNT> {
        let program = reach.program();
        program.section("Fold the orbit's constants into the coefficients that it needs.");
        let past = |(tier, limit): (usize, f64)| reach.gt(limit).named(format!("needs_tier{tier}"));
        let needs = (1..).zip(REACHES).map(past).collect_vec();
        let parts = |&route: &Value<'p>| {
            [route].into_iter().chain(needs.iter().map(move |&own| route & own))
        };
        let conditions = routes.iter().flat_map(parts).collect_vec();
        let variables = amplitude::variables(field, at, reach.constant(0.0));
        let coefficients = program.polynomials(self.table, &conditions, &variables);
        Folded { corrections: self, coefficients, needs, zero: reach.constant(0.0) }
    }
}

pub(super) struct Folded<'a, 'p, const COUNT: usize> {
    corrections: &'a Corrections<COUNT>,
    coefficients: Vec<Value<'p>>,
    /// Whether the orbit needs each tier after the first.
    needs: Vec<Value<'p>>,
    zero: Value<'p>,
}

impl<'p, const COUNT: usize> Folded<'_, 'p, COUNT> {
    /// The corrections where Z is `shape`.
    pub fn at(&self, shape: Turn<'p>, theta: Turn<'p>) -> [Value<'p>; COUNT] {
        let all = (0..self.coefficients.len()).collect_vec();
        self.add([self.zero; COUNT], &all, shape, theta)
    }

    /// The same in passes, of which an orbit skips those that it does not need. The first tier
    /// begins the pass `last`. Each pass finds Z anew, which costs less than to store it.
    pub fn in_passes(
        &self,
        shape: impl Fn() -> Turn<'p>,
        theta: Turn<'p>,
        last: &str,
    ) -> [Value<'p>; COUNT] {
        let (program, harmonics) = (self.zero.program(), &self.corrections.harmonics);
        let of_tier = |tier| harmonics.iter().positions(|own| own.0 == tier).collect_vec();
        let mut sums = [self.zero; COUNT];
        // Where a tier is needed, so are those before it: a pass that is skipped loses nothing.
        for (before, &is_needed) in self.needs.iter().enumerate().rev() {
            for places in of_tier(before + 1).chunks(PASS_TERMS) {
                let name = format!("tier{}", before + 1);
                sums = program.when(is_needed, &name, || self.add(sums, places, shape(), theta));
                sums = from_fn(|i| sums[i].named(format!("{}_{name}", self.corrections.names[i])));
            }
        }
        program.pass(last);
        self.add(sums, &of_tier(0), shape(), theta)
    }

    /// `sums` plus the terms with these places.
    fn add(
        &self,
        mut sums: [Value<'p>; COUNT],
        places: &[usize],
        shape: Turn<'p>,
        theta: Turn<'p>,
    ) -> [Value<'p>; COUNT] {
        let (program, harmonic) = (self.zero.program(), |i: usize| self.corrections.harmonics[i].1);
        let most = |of: fn(Harmonic) -> u32| {
            places.iter().map(|&i| of(harmonic(i)) as usize).max().unwrap_or(0)
        };
        let part = |all: &[Turn<'p>], (trig, n): (Trig, u32)| match trig {
            Trig::Cos => all[n as usize].cos,
            Trig::Sin => all[n as usize].sin,
        };
        program.section("The multiples of theta, and the powers of Z = e exp(i f).");
        let multiples = theta.multiples(most(|own| own.around.1));
        let mut powers = vec![multiples[0], shape];
        for j in 2..=most(|own| own.radial.1) {
            powers.push(powers[j - 1].then(shape).named(&format!("z{j}")));
        }
        for (m, multiple) in multiples.iter().enumerate().skip(2) {
            multiple.named(&format!("{m}theta"));
        }
        let square = dot(&[shape.cos, shape.sin], &[shape.cos, shape.sin]).named("z_squared");
        program
            .section("The periodic corrections: for each power of Z, a sum over those multiples.");
        let key = |i: usize| (harmonic(i).degree, harmonic(i).radial, harmonic(i).sum);
        for run in places.chunk_by(|&a, &b| key(a) == key(b)) {
            let (degree, radial, sum) = key(run[0]);
            let factor = square.powi((degree - radial.1) / 2) * part(&powers, radial);
            let add = |inner, &i: &usize| {
                self.coefficients[i].mul_add(part(&multiples, harmonic(i).around), inner)
            };
            sums[sum] = factor.mul_add(run.iter().fold(self.zero, add), sums[sum]);
        }
        sums
    }
}
