//! Near the critical inclination the perigee stays in the Hamiltonian, and its terms are integrated.
//!
//! They are Σ kⁿ/n!·Bₙ = Re Σ bₘ·exp(img). Along the orbit g grows as (dθ/df - 1)·f, so the integral
//! of each over f is in closed form, and stays finite where that rate vanishes. That integral is a
//! generator, and its derivatives are the drift of each variable, to first order in the Bₙ.

use std::array::from_fn;
use std::collections::BTreeMap;

use super::amplitude::{self, Amplitude, E, RHO, S};
use super::frame::{Frame, Polar, State, Turn, tilted};
use super::motion::Ellipse;
use crate::compiler::ir::{PolynomialsId, Program, Value};
use crate::methods::field::Field;
use crate::number::ratio;
use crate::series::Trig;
use crate::theory::Theory;

/// The amplitudes of each harmonic: b, Θ∂b/∂Θ for Θ·b at fixed e and s, ∂b/∂e, b/e and ∂b/∂s.
const AMPLITUDES: usize = 5;
/// Below this angle, the first term of its series is the best value of the slope of sin y/y.
const TINY_ANGLE: f64 = 1e-4;

pub(super) struct Drift<'a, 'p> {
    field: &'a Field,
    is_critical: Value<'p>,
    /// The functions of mg, in the order of the table. That ends with k·F₁ and its slope in sin²i.
    harmonics: Vec<(Trig, usize)>,
    table: PolynomialsId,
}

/// The real part of `product`, or for a sine that of -i times it; and the same after a factor i.
fn parts<'p>(trig: Trig, product: Turn<'p>) -> (Value<'p>, Value<'p>) {
    match trig {
        Trig::Cos => (product.cos, -product.sin),
        Trig::Sin => (product.sin, product.cos),
    }
}

impl<'a, 'p> Drift<'a, 'p> {
    pub fn new(program: &Program, field: &'a Field, kept: &Theory, is_critical: Value<'p>) -> Self {
        let mut all = BTreeMap::<_, Amplitude>::new();
        for term in amplitude::terms(field, kept.long_period()) {
            all.entry((term.trig, term.g as usize)).or_default().add(term.powers, term.value);
        }
        let derived = |b: &Amplitude| -> [_; AMPLITUDES] {
            let by_s = b.derivative(S).plus(&b.by_u().weighted(|_| 2).shifted(S, 1));
            [
                b.clone(),
                b.weighted(|powers| 1 - 2 * powers[RHO]),
                b.derivative(E),
                b.shifted(E, -1),
                by_s,
            ]
        };
        let first = Amplitude::of(field, &kept.hamiltonian()[..1]);
        let part = all.values().flat_map(derived).chain([first.clone(), first.by_u()]).collect();
        let doc =
            "The long-period terms and their derivatives, in `radius/p`, e, `sin i`, `1/D` and D.";
        let table = program.add_polynomials(amplitude::table("LONG_PERIOD", doc, &[part]));
        Self { field, is_critical, harmonics: all.into_keys().collect(), table }
    }

    fn fold(&self, at: &Polar<'p>, e: Value<'p>) -> Vec<Value<'p>> {
        e.program().polynomials(
            self.table,
            &[self.is_critical],
            &amplitude::variables(self.field, at, e),
        )
    }

    fn multiples(&self, angle: Turn<'p>) -> Vec<Turn<'p>> {
        angle.multiples(self.harmonics.iter().map(|own| own.1).max().unwrap_or(0))
    }

    /// Σ kⁿ/n!·Bₙ at the start; zero away from the critical inclination.
    pub fn first_value(&self, at: &Polar<'p>, ellipse: &Ellipse<'p>) -> Value<'p> {
        at.r.program().section("The long-period terms at the start.");
        let (values, perigee) =
            (self.fold(at, ellipse.e), at.frame.theta.then(ellipse.first.back()));
        let multiples = self.multiples(perigee);
        let terms = self.harmonics.iter().zip(values.chunks(AMPLITUDES));
        terms.fold(at.r.constant(0.0), |sum, (&(trig, m), own)| {
            own[0].mul_add(parts(trig, multiples[m]).0, sum)
        })
    }

    /// What the drift adds to the state at `now`, once the true anomaly `f` has grown by `sweep`
    /// from `start`. `theta_rate` is dθ/df.
    pub fn shift(
        &self,
        (start, e): (&Polar<'p>, Value<'p>),
        theta_rate: Value<'p>,
        now: &Polar<'p>,
        (sweep, f): (Value<'p>, Turn<'p>),
    ) -> State<'p> {
        let (program, values) = (e.program(), self.fold(start, e));
        let Turn { cos: c, sin: s } = start.frame.inclination;
        program
            .section("Half the angle through which the perigee has turned, and g in mid-course.");
        let half = sweep * ((theta_rate - 1.0) * 0.5).named("half_perigee_rate");
        let half = half.abs().max(1e-100).copysign(half).named("half_turned");
        let (turned, inverse) = (Turn::by(half).named("turned"), (1.0 / half).named("inverse"));
        let middle = now.frame.theta.then(f.back()).then(turned.back()).named("g");
        let (middles, turns) = (self.multiples(middle), self.multiples(turned));

        program.section("The means over the course of the long-period terms' derivatives.");
        let zero = e.constant(0.0);
        let [mut by_g, mut by_size, mut by_e, mut by_turn, mut by_s, mut by_rate] = [zero; 6];
        for (&(trig, m), own) in self.harmonics.iter().zip(values.chunks(AMPLITUDES)) {
            let (y, inverse) = (half * m as f64, inverse * &ratio(1, m as i64));
            let mean = (turns[m].sin * inverse).named(format!("sinc{m}"));
            let slope =
                y.abs().lt(TINY_ANGLE).select(y * &ratio(-1, 3), (turns[m].cos - mean) * inverse);
            let (along, across) = parts(trig, middles[m]);
            let (even, odd) = (along * mean, across * mean * m as f64);
            by_g = own[0].mul_add(odd, by_g);
            by_size = own[1].mul_add(even, by_size);
            by_e = own[2].mul_add(even, by_e);
            by_turn = own[3].mul_add(odd, by_turn);
            by_s = own[4].mul_add(even, by_s);
            by_rate = own[0].mul_add((along * slope).mul_add(m as f64, -odd), by_rate);
        }
        let Turn { cos: by_xi, sin: by_sigma } = Turn::new(by_e, -by_turn).then(f);

        program
            .section("The drift of each variable. The perigee's rate depends on the momenta too.");
        let (first, first_by_u) = (values[values.len() - 2], values[values.len() - 1]);
        let perigee_rate = (c * c * first_by_u).mul_add(2.0, first * -3.0);
        let rate_by_node = (c * first_by_u * 10.0).named("rate_by_node");
        let rate_by_momentum =
            perigee_rate.mul_add(-4.0, -(c * rate_by_node)).named("rate_by_momentum");
        let by_rate = by_rate * sweep * 0.5;
        let (q, cotangent) = (e.mul_add(f.cos, 1.0), (c / s).named("cot_i"));
        let in_plane = (q + q).mul_add(by_xi, (e * f.sin).mul_add(by_sigma, by_size));
        let theta = rate_by_momentum.mul_add(by_rate, (c * cotangent).mul_add(by_s, in_plane));
        let node = rate_by_node.mul_add(by_rate, -(cotangent * by_s));
        let (inclination, stretch) = tilted(
            start.frame.inclination,
            sweep * by_g * (-1.0 / (s * s)).named("minus_csc_squared"),
        );
        let speed = (self.field.mu / start.momentum).named("speed");
        let drifted = Polar {
            r: now.r * (sweep * q).mul_add(by_sigma, 1.0),
            rate: (sweep * q * q * speed).mul_add(by_xi, now.rate),
            momentum: now.momentum * stretch,
            frame: Frame {
                theta: now.frame.theta.then(Turn::by(sweep * theta)),
                inclination,
                node: now.frame.node.then(Turn::by(sweep * node)),
            },
        };
        program.section("The drifted state, less the undrifted one.");
        let [after, before] = [&drifted, now].map(|at| at.frame.state(at.local()));
        from_fn(|i| after[i] - before[i])
    }
}
