//! What the solver for all conics is held to, and where.

use std::f64::consts::{PI, SQRT_2};

use itertools::iproduct;

use crate::compiler::functions::revolutions::MEDIUM_EXPONENT;
use crate::equation::Preset;
use crate::methods::kepler::points::{Sampler, hard_angles};
use crate::methods::kepler::truth::{BITS, LINEAR, kepler, real, split};
use crate::number::{Float, Interval, Libm, Real};
use crate::solve::{Reference, SolveError};
use crate::verify::{Cases, Contract, Expected, Measure, Point, Points};

/// In ulps of the true anomaly.
pub(super) const ANOMALY_LIMIT: f64 = 8.0;
/// In the float's epsilon times the distance.
pub(super) const POSITION_LIMIT: f64 = 6.0;
/// In the float's epsilon times the speed.
pub(super) const VELOCITY_LIMIT: f64 = 8.0;
/// Each unit grows by the change over one part in 2 to this power of the time.
pub(super) const DRIFT_EXPONENT: i32 = 102;
/// Enough for that, beside a periapsis 2^52 radians on.
const PHASE_BITS: usize = 2 * BITS;

/// For each output of each function, its place among f, x, y, vx and vy.
const OUTPUTS: [usize; 7] = [0, 1, 2, 1, 2, 3, 4];
const LIMITS: [f64; 5] =
    [ANOMALY_LIMIT, POSITION_LIMIT, POSITION_LIMIT, VELOCITY_LIMIT, VELOCITY_LIMIT];

struct ConicCases {
    float: Float,
}

pub(super) fn contract(float: Float) -> Contract {
    let domain = vec![Interval::WHOLE, Interval::new(0.0, f64::INFINITY)];
    Contract::measured(domain, OUTPUTS.map(|i| LIMITS[i]), Measure::Ulps, ConicCases { float })
}

/// The true anomaly, then x and y, and the distance.
type Place = [Real; 4];

fn on_ellipse(m: &Real, e: &Real) -> Result<Place, SolveError> {
    let ((rest, whole), gap) = (split(m), -e + 1.0);
    let found = kepler(&rest, e)?;
    let y = (-(e * e) + 1.0).sqrt() * found.sin / &gap;
    Ok([found.true_anomaly + whole, (found.cos - e) / &gap, y, found.radius / gap])
}

fn on_parabola(tau: &Real) -> Place {
    // Newton's method on D + D³/3 = τ/√2, from a bound that is within half of the root.
    let (m, size) = (tau / real(2.0).sqrt(), tau.abs().to_f64() / SQRT_2);
    let start = real(size.min(size.libm_cbrt() * 3_f64.libm_cbrt()).copysign(tau.to_f64()));
    let d = (0..9).fold(start, |d, _| (d.powi(3) * 2.0 / 3.0 + &m) / (&d * &d + 1.0));
    [d.atan() * 2.0, -(&d * &d) + 1.0, &d * 2.0, &d * &d + 1.0]
}

fn on_hyperbola(m: &Real, e: &Real) -> Result<Place, SolveError> {
    let gap = e - 1.0;
    let sinh = if (m / e).abs().to_f64() < LINEAR {
        m / &gap
    } else if (m.abs() + e).to_f64() > 1.0 / LINEAR {
        // E is lost beside M.
        m / e
    } else {
        let reference = Reference::new(&Preset::Hyperbolic.into());
        reference.root_to(m, std::slice::from_ref(e), BITS)?.sinh_cosh().0
    };
    let cosh = (&sinh * &sinh + 1.0).sqrt();
    let y = ((e + 1.0) / &gap).sqrt() * sinh;
    Ok([(&y / (&cosh + 1.0)).atan() * 2.0, (e - &cosh) / &gap, y, (e * cosh - 1.0) / gap])
}

impl ConicCases {
    fn sample(&self, sampler: &mut Sampler) -> Point {
        let e = self.float.narrow(match sampler.choice(9) {
            0..=3 => sampler.elliptic(),
            4 => 1.0,
            _ => sampler.hyperbolic(),
        });
        // The hard places are some at a given M, and some at a given time.
        let tau = sampler.angle();
        let for_m = tau / (1.0 - e).abs().libm_powf(1.5);
        let is_usable = for_m.abs() < self.float.largest() && for_m != 0.0;
        vec![if sampler.choice(2) == 0 && is_usable { for_m } else { tau }, e]
    }
}

impl Cases for ConicCases {
    fn inside(&self, count: usize) -> Points<'_> {
        let (float, mut sampler) = (self.float, Sampler::new(self.float));
        let (below_one, above_one) = (1.0 - float.unit_roundoff(), 1.0 + float.ulp(1.0));
        let edges = [0.0, 0.75, below_one, 1.0, above_one, 2.0, 2e30, float.largest()];
        let hard = iproduct!(hard_angles(float), edges).map(|(tau, e)| vec![tau, e]);
        let apsides = iproduct!([0.1, 0.9, below_one], [PI, 2.0 * PI])
            .map(move |(e, m)| vec![m / (1.0 - float.narrow(e)).libm_powf(1.5), e]);
        Box::new((0..count).map(move |_| self.sample(&mut sampler)).chain(hard).chain(apsides))
    }

    fn outside(&self) -> Vec<Point> {
        iproduct!([0.0, 1.0, -1e30], [-self.float.ulp(0.0), -2.0])
            .map(|(tau, e)| vec![tau, e])
            .collect()
    }

    fn expected(&self, point: &[f64]) -> Result<Vec<Expected>, SolveError> {
        let [tau, e] = [0, 1].map(|i| real(point[i]).with_precision(PHASE_BITS));
        let m = &tau * (&e - 1.0).abs().sqrt().powi(3);
        let is_lost = point[1] < 1.0 && m.abs().to_f64() >= 2_f64.libm_powi(MEDIUM_EXPONENT);
        let [f, x, y, r] = match point[1] {
            // M is within π of f, which these bits cannot tell.
            ..1.0 if m.abs().to_f64() > 1.0 / LINEAR => [m, real(0.0), real(0.0), real(1.0)],
            ..1.0 => on_ellipse(&m, &e)?,
            1.0 => on_parabola(&tau),
            _ => on_hyperbola(&m, &e)?,
        };
        let momentum = (&e + 1.0).sqrt();
        let (vx, vy) = (-&y / &r / &momentum, (&x / &r + &e) / &momentum);
        // Far out on a parabola that sum cancels in all its bits, but then vy is lost beside vx.
        let speed = (&vx * &vx + &vy * &vy).sqrt();

        let revolving = if point[1] < 1.0 && !is_lost { tau.abs() } else { real(0.0) };
        let (drift, epsilon) = (revolving / 2_f64.libm_powi(DRIFT_EXPONENT), self.float.ulp(1.0));
        let of_place = (&r * epsilon + &drift * &speed).to_f64();
        let of_velocity = (speed * epsilon + &drift / (&r * &r)).to_f64();
        let of_anomaly = self.float.ulp(f.to_f64()) + (drift * momentum / (&r * &r)).to_f64();
        let units = [of_anomaly, of_place, of_place, of_velocity, of_velocity];
        let values = [f, x, y, vx, vy];
        let expected = |place: usize| match place {
            0 if point[0] == 0.0 => Expected::Exactly(point[0]),
            1.. if is_lost => Expected::Exactly(f64::NAN),
            _ => Expected::InUnits {
                value: values[place].clone(),
                unit: units[place],
                limit: LIMITS[place],
            },
        };
        Ok(OUTPUTS.map(expected).to_vec())
    }
}
