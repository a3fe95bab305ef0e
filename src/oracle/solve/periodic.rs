//! The generalized Kepler equation at fixed e and eps. Kepler's own is the case eps = 0.
//!
//! With u = 1 - e and v = 1 - cos E, the slope dM/dE is a quadratic in v:
//!
//! ```text
//! dM/dE = u(1 + κu) + e(1 + 2κu)·v + κe²·v²,        κ = 4 eps / (1 - e²)³
//! ```
//!
//! Its integral, term by term, does not cancel near e = 1. The equation is odd, and M gains 2πs
//! in each revolution, so every root is found on [-π, π] and carried back.

use std::f64::consts::{PI, TAU};

use super::cubic::cubic_root;
use super::jet::Jet;
use super::safeguard::{Bracket, Estimate, Frame, Search, magnify};
use crate::number::tails::{sine_tail, squared_versine_integral};
use crate::number::{Double, Libm, power_of_two};

/// Beyond this an angle's ulp is many revolutions, and the periodic terms cannot show.
const HUGE_ANGLE: f64 = power_of_two(60);

/// Bounds on the relative rounding of double-double arithmetic, and of the tails.
const DOUBLE_NOISE: f64 = power_of_two(-100);
const TAIL_NOISE: f64 = power_of_two(-62);

/// How M varies with E.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Rising,
    Falling,
    /// Rising near perigee and falling near apogee: one M may have many roots.
    Folded,
}

impl Shape {
    /// The conditions κ(1 + e) ≥ -1 and κ(1 - e) ≤ -1, cleared of fractions so that a case on the
    /// very limit is decided exactly.
    pub fn of(e: f64, eps: f64) -> Self {
        if eps >= 0.0 {
            return Self::Rising;
        }
        let (below, above) = (Double::from(1.0) - e, Double::from(1.0) + e);
        let quarter_square = below * below * above * above * 0.25;
        let rising = (quarter_square * below + eps).high >= 0.0;
        let falling = (quarter_square * above + eps).high <= 0.0;
        match (rising, falling) {
            (true, false) => Self::Rising,
            (false, true) => Self::Falling,
            // Both hold only at e = 0, κ = -1, where M is zero for every E.
            _ => Self::Folded,
        }
    }
}

/// The equation as the papers write it, in plain `f64`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Periodic {
    pub e: f64,
    pub eps: f64,
    pub kappa: f64,
}

impl Periodic {
    pub fn new(e: f64, eps: f64) -> Self {
        let kappa = if eps == 0.0 { 0.0 } else { 4.0 * eps / ((1.0 - e) * (1.0 + e)).libm_powi(3) };
        Self { e, eps, kappa }
    }

    /// The mean of dM/dE over a revolution.
    pub fn slope(self) -> f64 {
        1.0 + self.kappa * (1.0 + 0.5 * self.e * self.e)
    }

    pub fn jet(self, given: f64, x: f64) -> Jet<f64> {
        let (sin, cos) = x.libm_sin_cos();
        let (e_sin, e_cos) = (self.e * sin, self.e * cos);
        let (radius, kappa) = (1.0 - e_cos, self.kappa);
        let bulge = (1.0 + 0.5 * self.e * self.e) * x - 2.0 * e_sin + 0.5 * e_sin * e_cos;
        let growth = 1.0 + 2.0 * kappa * radius;
        Jet {
            value: (x - given) - e_sin + if kappa == 0.0 { 0.0 } else { kappa * bulge },
            slope: radius * (1.0 + kappa * radius),
            curvature: e_sin * growth,
            third: e_cos * growth + 2.0 * kappa * e_sin * e_sin,
        }
    }

    /// The root of an equation that is not folded.
    pub fn root(self, given: f64, rising: bool, search: &mut Search) -> Estimate {
        let mirrored = if rising { given } else { -given };
        let estimate = Stable::new(self, if rising { 1.0 } else { -1.0 }).root(mirrored, search);
        Estimate { rising, ..estimate }
    }

    /// The number of roots of a folded equation, which may be infinite, and up to `most` of them
    /// in increasing order.
    pub fn folded_roots(self, given: f64, most: usize) -> (f64, Vec<Estimate>) {
        if self.e == 0.0 {
            return (if given == 0.0 { f64::INFINITY } else { 0.0 }, Vec::new());
        }
        Stable::new(self, 1.0).folded_roots(given, most)
    }
}

/// The equation in the form that does not cancel, multiplied through by `weight`.
struct Stable {
    /// A power of two that keeps a huge κ in range.
    weight: f64,
    /// The coefficients of 1, v and v² in the slope.
    linear: Double,
    cubic: Double,
    quintic: Double,
    mean_slope: Double,
    /// The sizes of the terms in `linear` and `mean_slope` before they cancel.
    linear_size: f64,
    slope_size: f64,
}

impl Stable {
    /// `sign` is -1 to turn a falling equation over.
    fn new(Periodic { e, eps, .. }: Periodic, sign: f64) -> Self {
        let weight = if eps.abs() > power_of_two(500) { power_of_two(-600) } else { 1.0 };
        let (one, below) = (sign * weight, Double::from(1.0) - e);
        let (mut kappa, mut linear) = (Double::default(), below);
        if eps != 0.0 {
            let above = Double::from(1.0) + e;
            let denominator = below * above * above * above;
            kappa = Double::from(eps * one * 4.0) / (denominator * below * below);
            linear = (denominator * below * one + eps * one * 4.0) / denominator;
        }
        let quintic = kappa * e * e;
        Self {
            weight,
            linear,
            cubic: (kappa * below * 2.0 + one) * e,
            quintic,
            mean_slope: kappa + quintic * 0.5 + one,
            linear_size: below.high * (weight + kappa.high.abs() * below.high),
            slope_size: weight + 2.0 * kappa.high.abs(),
        }
    }

    /// The right side at |x| ≤ 4, and a bound on its rounding.
    fn value(&self, x: f64) -> (Double, f64) {
        let cubic = self.cubic * sine_tail(x);
        let quintic = match self.quintic.high {
            0.0 => Double::default(),
            _ => self.quintic * squared_versine_integral(x),
        };
        let noise = DOUBLE_NOISE * self.linear_size * x.abs()
            + TAIL_NOISE * (cubic.high.abs() + quintic.high.abs());
        (self.linear * x + cubic + quintic, noise)
    }

    /// The residual's jet. `turns` revolutions were taken from `target`, and left their rounding.
    fn sample(&self, target: Double, turns: f64, x: f64) -> (Jet<f64>, f64) {
        let (value, noise) = self.value(x);
        let (half_sin, half_cos) = (0.5 * x).libm_sin_cos();
        let (sin, v) = (2.0 * half_sin * half_cos, 2.0 * half_sin * half_sin);
        let (cubic, quintic) = (self.cubic.high, self.quintic.high);
        let growth = cubic + 2.0 * quintic * v;
        let jet = Jet {
            value: (value - target).high,
            slope: self.linear.high + v * (cubic + quintic * v),
            curvature: growth * sin,
            third: growth * (1.0 - v) + 2.0 * quintic * sin * sin,
        };
        (jet, noise + DOUBLE_NOISE * TAU * self.slope_size * turns.abs())
    }

    /// Splits a weighted M into whole revolutions and a rest of at most half of one.
    fn reduce(&self, given: f64) -> (Double, Double) {
        let period = Double::TAU * self.mean_slope;
        if given.abs() <= 0.5 * period.high.abs() {
            return (Double::default(), given.into());
        }
        let revolutions = Double::from(given) / period;
        let turns = revolutions.round();
        (turns, (revolutions - turns) * period)
    }

    /// M/s, if that is too large for the periodic terms to matter. It may overflow.
    fn huge_root(&self, given: f64) -> Option<Estimate> {
        let slope = self.mean_slope.high;
        let rough = given / slope;
        (rough.abs() > HUGE_ANGLE).then(|| {
            let shrunk = Double::from(given * power_of_two(-128)) / self.mean_slope;
            let root =
                if shrunk.high.is_finite() { shrunk.high * power_of_two(128) } else { rough };
            let doubt = (DOUBLE_NOISE * self.slope_size / slope * root).abs();
            Estimate { doubt, ..Estimate::direct(root, slope > 0.0) }
        })
    }

    fn root(&self, given: f64, search: &mut Search) -> Estimate {
        let direct = if given == 0.0 {
            Some(Estimate::direct(given, true))
        } else {
            self.huge_root(given * self.weight)
        };
        if let Some(estimate) = direct {
            search.record(Frame::scaled(1.0), estimate.root);
            return estimate;
        }
        let (turns, rest) = self.reduce(given * self.weight);
        let (target, gain) = if turns.high == 0.0 {
            let (target, gain) = magnify(given.abs(), self.weight, self.linear.high.abs());
            (target.into(), gain.copysign(given))
        } else {
            (rest * rest.high.signum(), rest.high.signum())
        };
        // A little past π, because the rest may be a rounding past half a revolution.
        let bracket = Bracket { low: 0.0, high: 3.25, rising: true };
        let frame = Frame { origin: Double::TAU * turns, gain };
        search.run(frame, bracket, self.guess(target.high), |x| self.sample(target, turns.high, x))
    }

    /// The root with each tail cut to its first term.
    fn guess(&self, target: f64) -> f64 {
        let (cubic, quintic) = (self.cubic.high, self.quintic.high);
        let guess = cubic_root(self.linear.high.max(0.0), cubic.max(0.0), target);
        if quintic * guess.libm_powi(5) > 20.0 * target {
            (20.0 * target / quintic).libm_powf(0.2)
        } else {
            guess
        }
    }

    /// Each revolution has three monotonic pieces, split where the slope vanishes. A piece holds a
    /// root in every revolution that brings M into its range, and those revolutions are consecutive.
    fn folded_roots(&self, given: f64, most: usize) -> (f64, Vec<Estimate>) {
        // The slope is (u + ev)(1 + κu + κev), so its larger root in v is the turning point.
        let (a, b, c) = (self.quintic.high, self.cubic.high, self.linear.high);
        let spread = (b * b - 4.0 * a * c).max(0.0).sqrt();
        let versine = if b > 0.0 { (b + spread) / (-2.0 * a) } else { 2.0 * c / (spread - b) };
        let turning = 2.0 * (0.5 * versine).clamp(0.0, 1.0).sqrt().libm_asin();
        let period = Double::TAU * self.mean_slope;
        let (peak, end) = (self.value(turning).0.high, 0.5 * period.high);

        let far = self.huge_root(given).filter(|_| given.abs() > peak);
        if far.is_some_and(|far| far.root.high.is_infinite()) {
            return (0.0, Vec::new());
        }
        let (base, rest) = match far {
            Some(far) => ((far.root * 0.5 / Double::TAU * 2.0).round(), Double::default()),
            None if given.abs() <= peak => (Double::default(), given.into()),
            None => self.reduce(given),
        };
        let pieces = [
            (Bracket { low: -PI, high: -turning, rising: false }, -end, -peak),
            (Bracket { low: -turning, high: turning, rising: true }, -peak, peak),
            (Bracket { low: turning, high: PI, rising: false }, peak, end),
        ];
        let (mut count, mut roots) = (0.0, Vec::new());
        for (bracket, from, to) in pieces {
            // The far end belongs to the next piece.
            let (near, far) = ((rest - from).high / period.high, (rest - to).high / period.high);
            let (first, last) = if near < far {
                (near.ceil(), far.ceil() - 1.0)
            } else {
                (far.floor() + 1.0, near.floor())
            };
            if first > last || first == f64::INFINITY || last == f64::NEG_INFINITY {
                continue;
            }
            count += last - first + 1.0;
            let lowest = (-(most as f64) / 2.0).round().min(last - most as f64 + 1.0).max(first);
            for shift in (0..most).map(|n| lowest + n as f64).take_while(|&shift| shift <= last) {
                let (turns, target) = (base + shift, rest - period * shift);
                let frame = Frame { origin: Double::TAU * turns, gain: 1.0 };
                let guess = if bracket.rising {
                    target.high / c
                } else {
                    bracket.low.midpoint(bracket.high)
                };
                let sample = |x| self.sample(target, turns.high, x);
                roots.push((shift.abs(), Search::default().run(frame, bracket, guess, sample)));
            }
        }
        roots.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut roots: Vec<_> = roots.into_iter().take(most).map(|(_, root)| root).collect();
        roots.sort_by(|a, b| a.root.high.total_cmp(&b.root.high));
        (count, roots)
    }
}
