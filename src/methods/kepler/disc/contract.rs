//! What the solvers on the disc are held to, and where.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use itertools::{Itertools, iproduct};

use super::form::{DERIVATIVE_LIMIT, FLAT, Form, LIMIT};
use crate::compiler::functions::revolutions::MEDIUM_EXPONENT;
use crate::methods::kepler::fit::is_on_disc;
use crate::methods::kepler::points::{Sampler, confined, hard_angles};
use crate::methods::kepler::scope::is_narrowed;
use crate::methods::kepler::truth::{BITS, kepler, real, split};
use crate::number::{Float, Interval, Libm, Real};
use crate::solve::SolveError;
use crate::verify::{Cases, Contract, Expected, Measure, Point, Points, past_ends};

/// A slope whose relative unit of error is past this tells nothing of the derivatives.
const ROUGH: f64 = 1.0 / 64.0;

pub(super) struct DiscCases {
    pub form: Form,
    pub float: Float,
    /// Whether the parameters stand in the other order than the preset's.
    pub is_swapped: bool,
    /// The range that was asked for each input.
    pub within: Vec<Interval>,
}

/// The root of y = x - k sin x - h (1 - cos x), as the difference of two eccentric anomalies.
fn true_root(y: Real, k: f64, h: f64) -> Result<Real, SolveError> {
    let [k, h] = [k, h].map(|x| real(x).with_precision(2 * BITS));
    let (gap, e) = (-&k + 1.0, (&k * &k + &h * &h).sqrt());
    // So small a root would be lost in that difference, but it is proportional to y.
    if y.abs() < &gap * 1e-28 || e.is_zero() {
        return Ok(y / gap);
    }
    let periapsis = if h.is_zero() && k.is_negative() {
        Real::pi(2 * BITS)
    } else {
        (if k.is_negative() { (&e - k) / &h } else { &h / (&e + k) }).atan() * 2.0
    };
    let (m, whole) = split(&(y + h - &periapsis));
    Ok(kepler(&m, &e)?.anomaly + whole + periapsis)
}

impl DiscCases {
    pub fn contract(self, domain: Vec<Interval>) -> Contract {
        let limits = [[LIMIT; 5].as_slice(), &[DERIVATIVE_LIMIT; 3]].concat();
        Contract::measured(domain, limits, Measure::ConditionedUlps, self)
    }

    /// From the preset's order to the signature's, or back.
    fn arranged<T>(&self, [given, first, second]: [T; 3]) -> [T; 3] {
        if self.is_swapped { [given, second, first] } else { [given, first, second] }
    }

    fn point(&self, given: f64, [k, h]: [f64; 2]) -> Point {
        self.arranged([given, k, self.form.signed(h)]).to_vec()
    }

    /// k and h for periapsis at `angle`, moved inward if rounding has left them outside the disc.
    fn parameters(&self, e: f64, angle: f64) -> [f64; 2] {
        let [k, h] = [angle.libm_cos(), angle.libm_sin()].map(|x| self.float.narrow(e * x));
        if is_on_disc(k, h) {
            [k, h]
        } else {
            self.parameters(e - self.float.unit_roundoff(), angle)
        }
    }

    fn sample(&self, sampler: &mut Sampler) -> Point {
        let angle = match sampler.choice(4) {
            0 => f64::from(sampler.choice(4)) * FRAC_PI_2 + sampler.random.sign() * sampler.gap(),
            1 => sampler.random.sign() * sampler.gap(),
            _ => sampler.random.between(-PI, PI),
        };
        let [k, h] = self.parameters(sampler.elliptic(), angle);
        let offset = self.form.offset(h);
        let near = sampler.random.sign() * sampler.gap().libm_powf(1.5);
        let given = match sampler.choice(4) {
            // Beside periapsis, and beside the origin.
            0 => angle - h + offset + near,
            1 => offset + near,
            _ => sampler.angle(),
        };
        self.point(given, [k, h])
    }
}

impl Cases for DiscCases {
    fn inside(&self, count: usize) -> Points<'_> {
        let mut sampler = Sampler::new(self.float);
        let below_one = 1.0 - self.float.unit_roundoff();
        let edges =
            [[0.0, 0.0], [1.0, 0.0], [below_one, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.5, -0.75]];
        let hard = iproduct!(hard_angles(self.float), edges).map(|(y, edge)| self.point(y, edge));
        let all = (0..count).map(move |_| self.sample(&mut sampler)).chain(hard);
        if !is_narrowed(&self.within) {
            return Box::new(all);
        }
        Box::new(confined(all, &self.within, self.float).filter(|at| is_on_disc(at[1], at[2])))
    }

    fn outside(&self) -> Vec<Point> {
        let (above_one, largest) = (1.0 + self.float.ulp(1.0), self.float.largest());
        let past = [[above_one, 0.0], [0.0, -above_one], [0.71, 0.71], [-largest, 0.0]];
        let off_disc = iproduct!([0.0, 1.0, -largest], past).map(|(y, edge)| self.point(y, edge));
        let ranges = if is_narrowed(&self.within) { &self.within[..] } else { &[] };
        let inner = ranges.iter().map(|range| 0_f64.clamp(range.low, range.high)).collect_vec();
        off_disc.chain(past_ends(&inner, ranges, self.float)).collect()
    }

    fn expected(&self, point: &[f64]) -> Result<Vec<Expected>, SolveError> {
        let [given, k, second] = self.arranged([point[0], point[1], point[2]]);
        let bits = 2 * BITS + given.abs().max(1.0).libm_log2() as usize;
        let (rest, whole) = split(&Real::from_f64(given, bits));
        let h = self.form.signed(second);
        let x = true_root(rest - self.form.offset(h), k, h)?;
        let (half_sin, half_cos) = (&x / 2.0).sin_cos();
        let (sin, versine) = (&half_sin * half_cos * 2.0, half_sin.powi(2) * 2.0);
        let cos = -&versine + 1.0;
        let terms = [-real(k) + 1.0, &versine * k, &sin * -h];
        let slope = terms.iter().fold(real(0.0), |sum, term| sum + term);
        let by_second = if self.form == Form::Equinoctial { -&cos } else { -versine };

        let (ulp, size) = (|x: f64| self.float.ulp(x), |x: &Real| x.abs().to_f64());
        let of_parameters = sin.abs() * ulp(k) + by_second.abs() * ulp(h);
        let slope_of_unit = if size(&slope) < FLAT { &slope / 4.0 } else { slope.clone() };
        let unit = |x: f64, y: f64| {
            if slope.is_zero() {
                0.0
            } else {
                ulp(x) + size(&((&of_parameters + ulp(y)) / &slope_of_unit))
            }
        };
        let within = |value: Real, unit, limit| Expected::InUnits { value, unit, limit };
        let unwrapped = whole + x;
        let first = unit(size(&unwrapped).min(TAU), given.abs().min(TAU));
        let root = within(unwrapped.clone(), unit(size(&unwrapped), given), LIMIT);
        if given.abs() >= 2_f64.libm_powi(MEDIUM_EXPONENT) {
            let lost =
                |count| [vec![root.clone()], vec![Expected::Exactly(f64::NAN); count]].concat();
            return Ok([lost(0), lost(2), lost(3)].concat());
        }
        let sin_cos = [(&sin, size(&sin)), (&cos, 1.0)]
            .map(|(value, size)| within(value.clone(), ulp(size) + first, LIMIT));
        let mut expected =
            [vec![root.clone(), root.clone()], sin_cos.to_vec(), vec![root]].concat();

        let bend = size(&(&sin * k - &cos * h)) + first;
        let rounding: f64 = terms.iter().map(|term| ulp(size(term))).sum();
        let relative = (rounding + bend * first) / size(&slope);
        if relative < ROUGH {
            let of_second = if self.form == Form::Equinoctial { ulp(1.0) } else { 0.0 };
            let of_second = of_second + (size(&sin) + first) * first;
            let tops = [(real(1.0), 0.0), (sin, first), (by_second, of_second)];
            let partials = tops.map(|(top, change)| {
                let value = top / &slope;
                let unit = ulp(size(&value))
                    + size(&value) * relative
                    + (change + ulp(0.0)) / size(&slope);
                within(value, unit, DERIVATIVE_LIMIT)
            });
            expected.extend(self.arranged(partials));
        }
        Ok(expected)
    }
}
