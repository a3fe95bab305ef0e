//! The true value of every output, and its unit of error as docs/solvers.md defines it.
//!
//! Roots come from Newton's method in a bracket. The solver's answer is only the first guess.

use std::f64::consts::TAU;

use crate::functions::{PI, atan2, circular, hyperbolic, quintic};
use crate::number::{Double, Number};

/// E, sine, cosine, true anomaly, radius, and the derivatives by M and e; then the true anomaly's
/// sine, cosine and derivatives; then both derivatives by eps.
pub type Outputs<T> = [T; 13];

/// Nearer than this to an apsis, the low half of a [`Double`] could underflow on the way.
const LEAST_ANGLE: f64 = 1e-235;

pub struct Truth {
    pub values: Outputs<Double>,
    /// The numbers whose ulps are the units.
    pub sizes: Outputs<f64>,
    /// What the generalized equation adds to each unit.
    pub slack: Outputs<f64>,
    /// How many of the outputs, from the first, have a value.
    pub count: usize,
}

impl Truth {
    fn new<T: Number>(given: &[T], count: usize) -> Self {
        let values: Outputs<T> = std::array::from_fn(|i| given.get(i).map_or(0.0.into(), |&x| x));
        let mut sizes = values.map(T::rough);
        sizes[2] = sizes[2].abs().max(1.0);
        (sizes[7], sizes[8]) = ((4.0 * sizes[7].abs()).min(1.0), 1.0);
        Self { values: values.map(T::into), sizes, slack: Outputs::default(), count }
    }
}

pub fn ulp(x: f64) -> f64 {
    x.abs().next_up() - x.abs()
}

/// The zero between `low` and `high` of an increasing function, which gives its slope too.
fn root<T: Number>(function: impl Fn(T) -> (T, T), guess: f64, mut low: f64, mut high: f64) -> T {
    let mut x = T::from(guess);
    for _ in 0..2000 {
        if !(low..=high).contains(&x.rough()) {
            x = low.midpoint(high).into();
        }
        let (miss, slope) = function(x);
        *(if miss.rough() > 0.0 { &mut high } else { &mut low }) = x.rough();
        let step = miss / slope;
        x = x - step;
        if step.rough().abs() <= T::LAST_STEP * x.rough().abs() {
            break;
        }
    }
    x
}

pub fn on_hyperbola(m: f64, e: f64, guess: f64) -> Option<Truth> {
    let [m, e, one, two] = [m, e, 1.0, 2.0].map(Double::from);
    let equation = |x| {
        let (odd, even) = hyperbolic(x);
        ((e - one) * x + e * odd - m, (e - one) + e * even)
    };
    if m.0 / e.0 < LEAST_ANGLE {
        return None;
    }
    let x = root(equation, guess, 0.0, 700.0);
    let (odd, even) = hyperbolic(x);
    let (sinh, radius) = (x + odd, (e - one) + e * even);
    let f = atan2((e + one).sqrt() * (sinh / (even + two)), (e - one).sqrt()) * two;
    Some(Truth::new(&[x, sinh, even + one, f, radius, one / radius, -sinh / radius], 7))
}

/// M = ∫ ρ (1 + κρ) dE, with E measured from an apsis.
struct Ellipse<T> {
    e: T,
    kappa: T,
    /// E at the apsis.
    apsis: T,
    /// cos E there.
    side: T,
}

impl<T: Number> Ellipse<T> {
    /// sin y, 1 - cos y, ρ, and the integrals of ρ and ρ² from the apsis.
    fn along(&self, y: T) -> [T; 5] {
        let (e, (deficit, versine)) = (self.e * self.side, circular(y));
        let least = T::from(1.0) - e;
        let mut area = least * (least * y + (e + e) * deficit);
        // Only the generalized equation reads the area, and it is judged in pairs.
        if T::TERMS == Double::TERMS {
            area = area + e * e * quintic(y);
        }
        [y - deficit, versine, least + e * versine, least * y + e * deficit, area]
    }

    fn slope(&self, radius: T) -> T {
        radius * (self.kappa * radius + 1.0.into())
    }

    /// The angle from the apsis at which M has grown by `rest`.
    fn angle(&self, rest: T, [sin, cos]: [f64; 2]) -> T {
        let equation = |y| {
            let [.., radius, mean, area] = self.along(y);
            (mean + self.kappa * area - rest, self.slope(radius))
        };
        let side = self.side.rough();
        root(equation, (sin * side).atan2(cos * side), -PI.0, PI.0)
    }

    fn at(&self, y: T) -> Truth {
        let Self { e, kappa, apsis, side } = *self;
        let [one, two, four, six] = [1.0, 2.0, 4.0, 6.0].map(T::from);
        let [sin_y, versine, radius, _, area] = self.along(y);
        let (anomaly, sin, cos) = (apsis + y, sin_y * side, (one - versine) * side);
        let (wide, narrow) = ((one + e * side).sqrt(), (one - e * side).sqrt());
        let f = apsis + atan2(wide * sin_y, narrow * (two - versine)) * two;
        let by_m = one / self.slope(radius);

        let (area, latus) = (area + apsis * (one + e * e / two), (one - e) * (one + e));
        let (mut by_e, mut size) = (sin, sin.rough().abs());
        if kappa.rough() != 0.0 {
            for term in [e * anomaly, -two * sin, e * sin * cos, six * e * area / latus] {
                (by_e, size) = (by_e - kappa * term, size + (kappa * term).rough().abs());
            }
        }
        let by_eps = -area * (four / (latus * latus * latus) * by_m);
        let (rate, by_e) = (wide * narrow / radius, by_e * by_m);
        let (sin_f, cos_f) = (rate * sin, ((one - e * side) - versine) * side / radius);
        let direct = sin_f / latus;
        let (f_by_m, f_by_e, f_by_eps) = (rate * by_m, rate * by_e + direct, rate * by_eps);
        #[rustfmt::skip]
        let all = [
            anomaly, sin, cos, f, radius, by_m, by_e, sin_f, cos_f, f_by_m, f_by_e, by_eps, f_by_eps,
        ];
        // At e = 1, df/de is infinite.
        let mut truth = Truth::new(&all, if latus.rough() > 0.0 { 11 } else { 10 });
        truth.sizes[6] = size * by_m.rough();
        truth.sizes[10] = truth.sizes[6] * rate.rough() + direct.rough().abs();
        truth
    }
}

/// `reduced` is what [`crate::functions::reduce`] makes of `m`; `guess` is a sine and cosine.
pub fn on_ellipse<T: Number>(m: f64, reduced: (Double, bool), e: f64, guess: [f64; 2]) -> Truth {
    let (rest, side) = (reduced.0, if reduced.1 { -1.0 } else { 1.0 });
    let apsis = (Double::from(m) - rest).into();
    let ellipse = Ellipse::<T> { e: e.into(), kappa: 0.0.into(), apsis, side: side.into() };
    ellipse.at(ellipse.angle(rest.into(), guess))
}

/// `None` outside the domain, and where the reference has too few digits.
pub fn generalized([m, e, eps]: [f64; 3], guess: [f64; 2]) -> Option<Truth> {
    let [e, one, two] = [e, 1.0, 2.0].map(Double::from);
    let latus = (one - e) * (one + e);
    let kappa = Double::from(4.0 * eps) / (latus * latus * latus);
    let mean = one + kappa * (one + e * e / two);
    let secular = m / mean.0;
    if !((one + kappa * (one + e)).0 > 0.0 && (LEAST_ANGLE..2_f64.powi(52)).contains(&secular)) {
        return None;
    }
    let half_turns = (Double::from(secular) / *PI).0.round();
    let apsis = *PI * half_turns.into();
    let ellipse = Ellipse { e, kappa, apsis, side: (1.0 - half_turns % 2.0 * 2.0).into() };
    let y = ellipse.angle(Double::from(m) - apsis * mean, guess);

    let mut truth = ellipse.at(y);
    let (anomaly, by_m) = (truth.values[0].0, truth.values[5].0);
    let first_unit = ulp(anomaly.min(TAU)) + ulp(m.min(mean.0 * TAU)) * by_m;
    let shifted = ellipse.at(y + first_unit.into()).values;
    truth.slack = std::array::from_fn(|i| (shifted[i] - truth.values[i]).0.abs());
    truth.slack[0] = ulp(m) * by_m;
    truth.count = if secular.max(secular / mean.0) < 0.999 * 2_f64.powi(46) { 13 } else { 1 };
    Some(truth)
}
