//! What a propagator promises: to stay near a numerical integration of the same field.

use std::f64::consts::{PI, TAU};

use itertools::{Itertools, chain, iproduct};

use super::elements::Elements;
use super::request::Request;
use super::zonal::CRITICAL_BAND;
use crate::methods::field::Field;
use crate::methods::field::TheoryKind;
use crate::number::{Interval, Libm, Random, Real};
use crate::oracle::integrator::Integrator;
use crate::solve::SolveError;
use crate::verify::{Cases, Contract, Expected, Measure, Point, Points};

/// The limit holds for so many revolutions each way, and up to this eccentricity.
const REVOLUTIONS: f64 = 10.0;
const MOST_ECCENTRIC: f64 = 0.75;
/// The times that are tried on one orbit.
const TIMES: usize = 20;
/// The limit at each order, over the first power of the small parameter that the theory lacks. It is
/// twice the largest error that has been seen, or more.
const FACTORS: [f64; 3] = [10.0, 40.0, 600.0];
/// The rounding error for each radian, as a share of the orbit's size.
const ROUNDING: f64 = 1e-13;

pub(super) struct Integrated(pub Request);

impl Integrated {
    pub fn contract(self) -> Contract {
        Contract::measured(vec![Interval::WHOLE; 7], [1.0; 6], Measure::Integrated, self)
    }

    /// The error at the start and its growth for each radian, as shares of the orbit's size.
    fn shares(&self, is_critical: bool) -> (f64, f64) {
        let Request { theory, order, ref field, .. } = self.0;
        // The drift is of first order in terms that are of second.
        let order = if is_critical { order.min(2) } else { order };
        let first =
            (0..=order).fold(FACTORS[order as usize - 1], |share, _| share * field.smallness());
        // The GKE's theory has first-order rates; the other's go one order further.
        let growth =
            if theory == TheoryKind::Gke { first } else { first * 10.0 * field.j[0].abs() };
        (first + ROUNDING, growth + ROUNDING)
    }

    pub fn doc(&self) -> String {
        let [limit, critical] = [false, true].map(|is_critical| {
            let (first, growth) = self.shares(is_critical);
            format!("`{first:.1e} + {growth:.1e} n |t|`")
        });
        let (least, slope) = CRITICAL_BAND;
        let exception = match critical == limit {
            true => String::new(),
            false => {
                format!(" Where `|5 sin^2 i - 4| < {least} + {slope} e`, the factor is {critical}.")
            }
        };
        format!(
            "Error: for `e <= {MOST_ECCENTRIC}` and {REVOLUTIONS} revolutions each way, with `n` the mean \
             motion, at most {limit} times the distance at apogee, or the speed at perigee.{exception} \
             This is measured against a numerical integration, not proven. Most orbits do far better."
        )
    }

    /// Circular, equatorial, polar and critical orbits, those at the critical band's edge, and any.
    fn orbits(&self, random: &mut Random) -> impl Iterator<Item = Elements> {
        let radius = self.0.field.radius;
        let hard = iproduct!([0.0, 0.002, 0.012, 0.05, MOST_ECCENTRIC], 0..7).map(|(e, case)| {
            let edge = (CRITICAL_BAND.0 + CRITICAL_BAND.1 * e) * 1.05;
            let at = |d: f64| ((d + 4.0) / 5.0).sqrt().libm_asin();
            Some((e, [0.0, PI, PI / 2.0, at(0.0), PI - at(0.0), at(edge), at(-edge)][case]))
        });
        hard.chain(std::iter::repeat(None)).map(move |hard| {
            let any = (MOST_ECCENTRIC * random.decades(-3.0, 0.0), random.between(0.0, PI));
            let ((e, i), height) = (hard.unwrap_or(any), random.decades(-1.5, 0.5));
            let [node, perigee, anomaly] = [(); 3].map(|()| random.between(-PI, PI));
            Elements::new(radius * (1.0 + height) / (1.0 - e), e, i)
                .node(node)
                .perigee(perigee)
                .true_anomaly(anomaly)
        })
    }
}

impl Cases for Integrated {
    fn inside(&self, count: usize) -> Points<'_> {
        let (mu, mut random) = (self.0.field.mu, Random::default());
        let orbits = self.orbits(&mut random).take(35 + count / TIMES).collect_vec();
        let points = iproduct!(orbits, 0..TIMES.min(count.max(2))).map(move |(orbit, number)| {
            let share = if number == 0 { 0.0 } else { random.sign() * random.decades(-2.0, 0.0) };
            let time = share * REVOLUTIONS * TAU * (orbit.a.libm_powi(3) / mu).sqrt();
            chain([time], orbit.state(mu).expect("an ellipse")).collect()
        });
        Box::new(points)
    }

    /// Unbound, falling, inside the planet, in metres, at the centre, and too late.
    fn outside(&self) -> Vec<Point> {
        let Field { mu, radius, .. } = self.0.field;
        let (r, speed) = (1.2 * radius, (mu / (1.2 * radius)).sqrt());
        let cases = [
            (0.0, 1.0, 1.5),
            (0.0, 1.0, 0.8),
            (0.0, 1.0, 0.0),
            (0.0, 0.7, 1.2),
            (0.0, 1e3, 1e3),
            (0.0, 0.0, 1.0),
            (1e9, 1.0, 1.0),
        ];
        cases
            .map(|(t, x, v)| {
                vec![t * r / speed, x * r, 0.0, 0.0, 0.0, 0.6 * v * speed, 0.8 * v * speed]
            })
            .into()
    }

    fn expected(&self, point: &[f64]) -> Result<Vec<Expected>, SolveError> {
        let (Field { mu, radius, j }, time) = (&self.0.field, point[0]);
        let start: [f64; 6] = std::array::from_fn(|i| point[i + 1]);
        let Elements { a, e, inclination, .. } = Elements::outline(start, *mu);
        let d = 5.0 * inclination.libm_sin().libm_powi(2) - 4.0;
        let (first, growth) = self.shares(d.abs() < CRITICAL_BAND.0 + CRITICAL_BAND.1 * e);
        let motion = (mu / a.libm_powi(3)).sqrt();
        let scales = [a * (1.0 + e), motion * a * ((1.0 + e) / (1.0 - e)).sqrt()];
        let share = first + growth * motion * time.abs();
        let Some(state) = Integrator::new(*mu, *radius, j, start).state(time) else {
            return Ok((0..6).map(|_| Expected::Exactly(f64::NAN)).collect());
        };
        let near = |i: usize| Expected::InUnits {
            value: Real::from_f64(state[i], 64),
            unit: share * scales[i / 3],
            limit: 1.0,
        };
        Ok((0..6).map(near).collect())
    }
}
