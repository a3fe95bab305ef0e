//! Polar-nodal variables, to and from a position and a velocity, with nothing singular on the way.

use std::array::from_fn;

use crate::compiler::functions::economized::atan2;
use crate::compiler::functions::{Reduced, ReducedAngle};
use crate::compiler::ir::Value;
use crate::methods::field::Field;
use crate::number::{pi, ratio};

/// A position and a velocity.
pub(super) type State<'p> = [Value<'p>; 6];

pub(crate) const COORDINATES: [&str; 6] = ["x", "y", "z", "vx", "vy", "vz"];

pub(super) fn dot<'p>(a: &[Value<'p>], b: &[Value<'p>]) -> Value<'p> {
    a.iter().zip(b).fold(a[0].constant(0.0), |sum, (a, &b)| a.mul_add(b, sum))
}

/// A point of the plane, as a complex number. Most are on the unit circle, and stand for an angle.
#[derive(Clone, Copy)]
pub(super) struct Turn<'p> {
    pub cos: Value<'p>,
    pub sin: Value<'p>,
}

impl<'p> Turn<'p> {
    pub fn new(cos: Value<'p>, sin: Value<'p>) -> Self {
        Self { cos, sin }
    }

    pub fn by(angle: Value<'p>) -> Self {
        let reduced = ReducedAngle::new(angle, angle.constant(0.0), 1.0, Reduced::WithinLimit);
        Self::new(reduced.cos(0.0).value, reduced.sin(0.0).value)
    }

    /// The distance of a point from the origin, and its direction; at the origin, the angle 0.
    pub fn toward(x: Value<'p>, y: Value<'p>) -> (Value<'p>, Self) {
        let size = dot(&[x, y], &[x, y]).sqrt();
        // Below this the squares lose digits.
        let is_zero = size.lt(1e-140);
        let part = |part: Value<'p>, at_zero| is_zero.select(x.constant(at_zero), part / size);
        (size, Self::new(part(x, 1.0), part(y, 0.0)))
    }

    pub fn named(self, name: &str) -> Self {
        Self::new(self.cos.renamed(format!("cos_{name}")), self.sin.renamed(format!("sin_{name}")))
    }

    /// From -π to π.
    pub fn angle(self) -> Value<'p> {
        let near = atan2(self.sin, self.cos.abs());
        self.cos.lt(0.0).select(near.constant(&pi()).copysign(self.sin) - near, near)
    }

    /// The product, which adds the angles.
    pub fn then(self, other: Self) -> Self {
        let cos = self.cos.mul_add(other.cos, -(self.sin * other.sin));
        Self::new(cos, self.sin.mul_add(other.cos, self.cos * other.sin))
    }

    pub fn back(self) -> Self {
        Self::new(self.cos, -self.sin)
    }

    /// The multiples of the angle from 0 to `most`, by Chebyshev's recursion.
    pub fn multiples(self, most: usize) -> Vec<Self> {
        let twice = self.cos + self.cos;
        let mut all = vec![Self::new(twice.constant(1.0), twice.constant(0.0)), self];
        for n in 2..=most {
            let (last, before) = (all[n - 1], all[n - 2]);
            let next = |last, before: Value<'p>| twice.mul_add(last, -before);
            all.push(Self::new(next(last.cos, before.cos), next(last.sin, before.sin)));
        }
        all
    }
}

/// The directions of a satellite and of its orbit.
#[derive(Clone, Copy)]
pub(super) struct Frame<'p> {
    /// The argument of latitude.
    pub theta: Turn<'p>,
    pub inclination: Turn<'p>,
    pub node: Turn<'p>,
}

impl<'p> Frame<'p> {
    /// The state with these components: radial, transverse and normal, of each vector.
    pub fn state(&self, local: State<'p>) -> State<'p> {
        let vectors = [0, 3].map(|first| {
            let plane = Turn::new(local[first], local[first + 1]).then(self.theta);
            let tilted = Turn::new(plane.sin, local[first + 2]).then(self.inclination);
            let equator = Turn::new(plane.cos, tilted.cos).then(self.node);
            [equator.cos, equator.sin, tilted.sin]
        });
        from_fn(|i| vectors[i / 3][i % 3])
    }
}

#[derive(Clone, Copy)]
pub(super) struct Polar<'p> {
    pub r: Value<'p>,
    /// R = dr/dt.
    pub rate: Value<'p>,
    /// Θ, the angular momentum.
    pub momentum: Value<'p>,
    pub frame: Frame<'p>,
}

impl<'p> Polar<'p> {
    /// On the equator, the node is 0.
    pub fn of(state: State<'p>) -> Self {
        state[0].program().section("Polar-nodal variables.");
        let (position, velocity) = state.split_at(3);
        let h: [_; 3] = from_fn(|i| {
            let (j, k) = ((i + 1) % 3, (i + 2) % 3);
            (position[j] * velocity[k] - position[k] * velocity[j])
                .named(format!("h_{}", COORDINATES[i]))
        });
        let (r, momentum) =
            (dot(position, position).sqrt().named("r"), dot(&h, &h).sqrt().named("momentum"));
        let (across, node) = Turn::toward(-h[1], h[0]);
        let inclination = Turn::new(h[2] / momentum, across / momentum).named("i");
        let equator = Turn::new(position[0], position[1]).then(node.back());
        let upward = Turn::new(equator.sin, position[2]).then(inclination.back()).cos;
        let theta = Turn::new(equator.cos / r, upward / r).named("theta");
        let frame = Frame { theta, inclination, node: node.named("node") };
        Self { r, rate: (dot(position, velocity) / r).named("r_dot"), momentum, frame }
    }

    /// The components of its state in its own frame.
    pub fn local(&self) -> State<'p> {
        let zero = self.r.constant(0.0);
        [self.r, zero, zero, self.rate, self.momentum / self.r, zero]
    }

    /// p = Θ²/μ.
    pub fn latus(&self, field: &Field) -> Value<'p> {
        (self.momentum * self.momentum / field.mu).named("p")
    }

    /// (e cos f, e sin f) on Kepler's ellipse of this angular momentum.
    pub fn shape(&self, momentum: Value<'p>, field: &Field) -> Turn<'p> {
        let slowness = momentum / field.mu;
        Turn::new(momentum * slowness / self.r - 1.0, slowness * self.rate)
    }

    /// D = 5 sin²i - 4.
    pub fn criticality(&self) -> Value<'p> {
        let sin = self.frame.inclination.sin;
        (sin * sin).named("sin_i_squared").mul_add(5.0, -4.0).named("d")
    }
}

/// The exact energy of a state, whose distance from the centre is `r`.
pub(super) fn energy<'p>(state: State<'p>, r: Value<'p>, field: &Field) -> Value<'p> {
    r.program().section("The energy, with Legendre's polynomials by Bonnet's recursion.");
    let (latitude, nearness) =
        ((state[2] / r).named("sin_latitude"), (field.radius / r).named("nearness"));
    let (mut before, mut legendre, mut sum) = (r.constant(1.0), latitude, r.constant(0.0));
    for (n, &j) in (2..).zip(&field.j) {
        let next = latitude * legendre * &ratio(2 * n - 1, n) - before * &ratio(n - 1, n);
        (before, legendre) = (legendre, next.named(format!("legendre{n}")));
        sum = (nearness.powi(n as u32) * legendre).mul_add(j, sum);
    }
    (dot(&state[3..], &state[3..]) * 0.5 - field.mu / r * (1.0 - sum)).named("energy")
}

/// The inclination once Θ is multiplied by 1 + `gain`·sin²i while N stays, and that factor.
pub(super) fn tilted<'p>(inclination: Turn<'p>, gain: Value<'p>) -> (Turn<'p>, Value<'p>) {
    let Turn { cos, sin } = inclination;
    let factor = (sin * sin).mul_add(gain, 1.0).named("stretch");
    let inverse = 1.0 / factor;
    (Turn::new(cos * inverse, sin * gain.mul_add(factor + 1.0, 1.0).sqrt() * inverse), factor)
}
