//! What the radial velocity is held to, and where.

use std::f64::consts::{PI, TAU};

use itertools::iproduct;

use crate::methods::kepler::points::Sampler;
use crate::methods::kepler::truth::{kepler, real};
use crate::number::{Float, Interval, Libm, Real};
use crate::solve::SolveError;
use crate::verify::{Cases, Contract, Expected, Measure, Point, Points};

/// The largest error, in units of |k| times the float's epsilon.
pub(super) const LIMIT: f64 = 12.0;
/// Exact products with a period in this range neither overflow nor underflow.
pub(super) const PERIOD: (f64, f64) = (1e-150, 1e150);
/// The largest |omega|, which is within the reach of an angle's reduction.
pub(super) const OMEGA: f64 = 1e12;
/// Up to 2 to this power, a count of periods leaves well under a whole one.
pub(super) const PERIODS_EXPONENT: i32 = 48;

struct VelocityCases {
    float: Float,
}

pub(super) fn contract(float: Float) -> Contract {
    let period = Interval::new(PERIOD.0.max(float.ulp(0.0)), PERIOD.1.min(float.largest()));
    let (e, omega) = (Interval::new(0.0, 1.0 - float.unit_roundoff()), Interval::within(OMEGA));
    let domain = vec![Interval::WHOLE, period, Interval::WHOLE, e, omega, Interval::WHOLE];
    Contract::measured(domain, [LIMIT], Measure::Ulps, VelocityCases { float })
}

impl VelocityCases {
    fn sample(&self, sampler: &mut Sampler) -> Point {
        let reach = if self.float == Float::F64 { 149.0 } else { 20.0 };
        let (period, t_peri) = match sampler.choice(8) {
            0..=4 => (sampler.random.decades(-1.0, 4.0), sampler.random.between(2.4e6, 2.5e6)),
            5 | 6 => (sampler.random.decades(-1.0, 4.0), sampler.random.between(-1.0, 1.0)),
            _ => (sampler.random.decades(-reach, reach), 0.0),
        };
        let t = t_peri + period * (sampler.angle() % 1e15 / TAU);
        let turns = if sampler.choice(8) == 0 { sampler.random.decades(0.0, 11.0) } else { 1.0 };
        let omega = sampler.random.between(-PI, TAU) * turns;
        let k = sampler.random.sign() * sampler.random.decades(-3.0, 5.0);
        vec![t, period, t_peri, sampler.bound(), omega, k]
    }
}

impl Cases for VelocityCases {
    fn inside(&self, count: usize) -> Points<'_> {
        let mut sampler = Sampler::new(self.float);
        let times = [
            0.0,
            self.float.ulp(0.0),
            1e-30,
            1e-20,
            1.5,
            -1.5,
            3.0,
            3e6,
            3.0 * 2_f64.libm_powi(PERIODS_EXPONENT),
        ];
        let hard = iproduct!(times, [0.0, 0.5, 1.0 - self.float.unit_roundoff()], [0.0, 1.0]);
        let hard = hard.map(|(t, e, omega)| vec![t, 3.0, 0.0, e, omega, 1.0]);
        Box::new((0..count).map(move |_| self.sample(&mut sampler)).chain(hard))
    }

    fn outside(&self) -> Vec<Point> {
        let least = self.float.ulp(0.0);
        let changes =
            [(0, 1e15), (1, 0.0), (1, -3.0), (2, 1e30), (3, -least), (3, 1.0), (4, -2e12)];
        let changed = |(place, value): (usize, f64)| {
            let mut point = vec![1.0, 3.0, 0.0, 0.5, 1.0, 1.0];
            point[place] = value;
            point
        };
        changes.map(changed).to_vec()
    }

    fn expected(&self, point: &[f64]) -> Result<Vec<Expected>, SolveError> {
        // Up to 48 bits cancel with the whole periods, and as many again beside periapsis.
        let [t, period, t_peri, e, omega, k] =
            [0, 1, 2, 3, 4, 5].map(|i| real(point[i]).with_precision(320));
        let phase = (t - t_peri) / period;
        let f = kepler(&((&phase - phase.round()) * Real::pi(320) * 2.0), &e)?.true_anomaly;
        let value = k * ((f + &omega).sin_cos().1 + e * omega.sin_cos().1);
        let unit = point[5].abs() * self.float.ulp(1.0);
        Ok(vec![Expected::InUnits { value, unit, limit: LIMIT }])
    }
}
