//! The series, summed as they stand, against a numerical integration and the exact energy.

use std::array::from_fn;

use keplergen::series::Series;
use keplergen::theory::{Perigee, Theory};

use crate::derive;

const MU: f64 = 398_600.441_8;
const RADIUS: f64 = 6378.137;
const EARTH: [f64; 5] =
    [0.001_082_626_836_196, -2.532_656_49e-6, -1.619_621_59e-6, -2.272_960_83e-7, 5.406_812_39e-7];
const START: State = [7000.0, 1000.0, 2000.0, -1.5, 6.0, 4.5];

type State = [f64; 6];

/// Polar-nodal variables.
#[derive(Clone, Copy)]
struct Polar {
    r: f64,
    rate: f64,
    momentum: f64,
    theta: f64,
    node: f64,
    inclination: f64,
}

impl Polar {
    fn of([x, y, z, u, v, w]: State) -> Self {
        let (r, h) = (x.hypot(y).hypot(z), [y * w - z * v, z * u - x * w, x * v - y * u]);
        let (node, inclination) = (h[0].atan2(-h[1]), h[0].hypot(h[1]).atan2(h[2]));
        let theta = (z / inclination.sin()).atan2(x * node.cos() + y * node.sin());
        let (rate, momentum) = ((x * u + y * v + z * w) / r, h[0].hypot(h[1]).hypot(h[2]));
        Self { r, rate, momentum, theta, node, inclination }
    }

    /// The state with these components of position and velocity: radial, transverse and normal.
    fn state(&self, components: [[f64; 3]; 2]) -> State {
        let turn = |angle: f64, (a, b): (f64, f64)| {
            (a * angle.cos() - b * angle.sin(), a * angle.sin() + b * angle.cos())
        };
        let vectors = components.map(|[radial, transverse, normal]| {
            let (x, y) = turn(self.theta, (radial, transverse));
            let (y, z) = turn(self.inclination, (y, normal));
            let (x, y) = turn(self.node, (x, y));
            [x, y, z]
        });
        from_fn(|i| vectors[i / 3][i % 3])
    }

    /// e and f on the ellipse of this angular momentum.
    fn ellipse(&self, momentum: f64) -> (f64, f64) {
        let (cos, sin) = (momentum.powi(2) / MU / self.r - 1.0, momentum * self.rate / MU);
        (cos.hypot(sin), sin.atan2(cos))
    }
}

struct Model {
    theory: Theory,
    j: Vec<f64>,
}

impl Model {
    fn energy(&self, state: State) -> f64 {
        let Polar { r, rate, momentum, .. } = Polar::of(state);
        let (z, mut legendre, mut field) = (state[2] / r, (1.0, state[2] / r), 1.0);
        for (n, j) in (2..).zip(&self.j) {
            let m = f64::from(n);
            legendre =
                (legendre.1, ((2.0 * m - 1.0) * z * legendre.1 - (m - 1.0) * legendre.0) / m);
            field -= j * (RADIUS / r).powi(n) * legendre.1;
        }
        (rate.powi(2) + (momentum / r).powi(2)) / 2.0 - MU / r * field
    }

    /// Σ kⁿ/n!·Aₙ.
    fn sum<'a>(&self, terms: impl IntoIterator<Item = &'a Series>, at: &Polar, energy: f64) -> f64 {
        let (ratio, s) = (RADIUS * MU / at.momentum.powi(2), at.inclination.sin());
        let (k, (e, f)) = (self.j[0] * ratio.powi(2), at.ellipse(at.momentum));
        let x = 1.0 + 2.0 * energy * (at.momentum / MU).powi(2);
        let mut values = vec![
            ("x", x),
            ("s", s),
            ("D", 5.0 * s * s - 4.0),
            ("e", e),
            ("f", f),
            ("g", at.theta - f),
        ];
        let names = ["lambda3", "lambda4", "lambda5", "lambda6"].into_iter().zip(3..);
        let lambdas =
            names.zip(&self.j[1..]).map(|((name, n), j)| (name, j * ratio.powi(n) / k / k));
        values.extend(lambdas);
        let weights = (1..).scan(1.0, |weight, n| {
            *weight *= k / f64::from(n);
            Some(*weight)
        });
        terms.into_iter().zip(weights).map(|(term, w)| w * term.evaluate(&values).unwrap()).sum()
    }

    fn osculating(&self, at: &Polar) -> State {
        let vector = |terms: &[[Series; 3]], size: f64| {
            let [a, b, c] =
                from_fn(|i| size * self.sum(terms.iter().map(|term| &term[i]), at, 0.0));
            [a, b, c * at.inclination.cos()]
        };
        let mut position = vector(self.theory.position(), at.r);
        let mut velocity = vector(self.theory.velocity(), MU / at.momentum);
        position[0] += at.r;
        velocity[0] += at.rate;
        velocity[1] += at.momentum / at.r;
        at.state([position, velocity])
    }

    /// With the perigee removed, by Hamilton and Jacobi's method.
    fn propagate(&self, start: State, time: f64) -> State {
        let mut primed = start;
        for _ in 0..12 {
            let image = self.osculating(&Polar::of(primed));
            primed = from_fn(|i| primed[i] + (start[i] - image[i]));
        }
        let (at, energy) = (Polar::of(primed), self.energy(start));
        let polar = at.momentum * at.inclination.cos();
        // Φ - Θ as a function of Θ, N and the energy, whose slopes give the three rates.
        let excess = |[momentum, polar, energy]: [f64; 3]| {
            let at = Polar { momentum, inclination: (polar / momentum).acos(), ..at };
            let twice = 2.0 * self.sum(self.theory.hamiltonian(), &at, energy);
            momentum * twice / (1.0 + (1.0 + twice).sqrt())
        };
        let point = [at.momentum, polar, energy];
        let [by_momentum, by_polar, by_energy] = from_fn(|i| {
            let step = 1e-4 * point[i];
            let moved =
                |n: f64| excess(from_fn(|m| point[m] + if m == i { n * step } else { 0.0 }));
            (8.0 * (moved(1.0) - moved(-1.0)) - moved(2.0) + moved(-2.0)) / (12.0 * step)
        });
        let (phi, motion) = (at.momentum + excess(point), (-2.0 * energy).powf(1.5) / MU);
        let (e, first) = at.ellipse(phi);
        let eta = (1.0 - e * e).sqrt();
        let mean = |f: f64| {
            let eccentric = f - 2.0 * (e * f.sin() / (1.0 + eta + e * f.cos())).atan();
            eccentric - e * eccentric.sin() - motion * by_energy * f
        };
        let f = (0..50).fold(first, |f, _| f + mean(first) + motion * time - mean(f));
        self.osculating(&Polar {
            r: phi * phi / MU / (1.0 + e * f.cos()),
            rate: MU / phi * e * f.sin(),
            theta: at.theta + (1.0 + by_momentum) * (f - first),
            node: at.node + by_polar * (f - first),
            ..at
        })
    }
}

/// The first position is from an 80-bit Taylor integration. The others are from another program for
/// the same theory, and the last of them is within 0.13 mm of such an integration.
#[test]
fn a_day_on_the_orbit() {
    for (degree, order, expected) in [
        (2, 3, [-414.947_971_219, 6_672.327_861_009, 5_110.640_553_248]),
        (6, 1, [-414.408_550_213, 6_672.354_727_983, 5_110.645_497_311]),
        (6, 2, [-414.403_783_643, 6_672.362_890_214, 5_110.646_824_024]),
        (6, 3, [-414.403_721_503, 6_672.362_876_327, 5_110.646_792_923]),
    ] {
        let j = EARTH[..degree as usize - 1].to_vec();
        let state =
            Model { theory: derive(degree, order, Perigee::Remove), j }.propagate(START, 86_400.0);
        for (found, expected) in state.iter().zip(expected) {
            assert!((found - expected).abs() < 2e-8, "J{degree}, order {order}: {state:?}");
        }
    }
}

#[test]
fn the_new_hamiltonian_is_the_old_one_to_the_order_of_the_corrections() {
    for perigee in [Perigee::Keep, Perigee::Remove] {
        for order in 1..=3 {
            let mut model = Model { theory: derive(3, order, perigee), j: Vec::new() };
            let [large, small] = [4e-3, 2e-3].map(|j2| {
                model.j = vec![j2, -2.0 * j2 * j2];
                let at = Polar::of(START);
                let energy = model.energy(model.osculating(&at));
                let parts = [model.theory.hamiltonian(), model.theory.long_period()];
                let sum: f64 = parts.map(|terms| model.sum(terms, &at, energy)).iter().sum();
                let kinetic = at.rate.powi(2) + (at.momentum / at.r).powi(2) * (1.0 + 2.0 * sum);
                kinetic / 2.0 - MU / at.r - energy
            });
            let fall = (large / small).log2();
            assert!((fall - f64::from(order + 1)).abs() < 0.1, "{perigee}, {order}: {fall}");
        }
    }
}
