//! The series, summed as they stand, against the exact energy.

use std::array::from_fn;

use keplergen::series::Series;
use keplergen::theory::{Perigee, Theory};

use crate::{START, derive};

const MU: f64 = 398_600.441_8;
const RADIUS: f64 = 6378.137;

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
