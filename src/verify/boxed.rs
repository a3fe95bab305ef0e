//! The contract of an evaluator that has a range for each input and an absolute error for each output.

use std::f64::consts::{FRAC_PI_2, TAU};

use itertools::{Itertools, chain};

use super::contract::{
    Bound, Cases, Claim, Contract, Expected, Measure, Point, Points, past_ends, with,
};
use super::oracle::Oracle;
use crate::compiler::ir::{Role, Signature};
use crate::number::{Float, Interval, Libm, Random, Real};
use crate::solve::SolveError;

/// An angle is tried at this many sizes, evenly spaced in their logarithms up to the largest float.
const RUNGS: u32 = 16;
/// Past this angle, a root may be too large for a double, and so have no reference.
const OVERFLOWING: f64 = 1e300;

pub(crate) struct BoxContract {
    /// Its varying inputs are tried as angles.
    pub signature: Signature,
    pub oracle: Box<dyn Oracle>,
    /// The ranges outside which the results are NaN.
    pub domain: Vec<Interval>,
    /// The ranges, inside those, where the claims hold. Only an angle's may be infinite.
    pub checked: Vec<Interval>,
    pub claims: Vec<Claim>,
    /// Points that are tried in any case.
    pub hard: Vec<Point>,
}

fn has_many_revolutions(range: Interval) -> bool {
    range.magnitude() > 1e4 && range.least_magnitude() < 1.0
}

fn angle(range: Interval, turn: usize, random: &mut Random) -> f64 {
    let decades = range.magnitude().libm_log10();
    let wished = match turn % 8 {
        0..=3 if has_many_revolutions(range) => random.between(-TAU, TAU),
        4 => random.sign() * random.decades(0.0, decades.clamp(0.0, 18.0)),
        // A reference root takes longer the larger it is, so the largest are few.
        5 if turn % 64 == 5 => random.sign() * random.decades(0.0, decades.max(0.0)),
        5 => random.sign() * random.decades(-30.0, decades.clamp(0.0, 18.0)),
        6 => random.sign() * random.decades(0.0, decades.clamp(0.0, 6.0)).round() * FRAC_PI_2,
        7 if turn % 64 == 7 => [range.low, range.high, 0.0][turn / 64 % 3],
        _ if has_many_revolutions(range) => random.between(-1e4, 1e4),
        _ => f64::NAN,
    };
    let choices = [wished, -wished, random.between(range.low, range.high)];
    choices.into_iter().find(|&angle| range.contains(angle)).unwrap_or(range.low)
}

/// `ranges`, with the largest floats for infinite ends.
fn finite(ranges: &[Interval], float: Float) -> Vec<Interval> {
    let largest = float.largest();
    let finite = |range: &Interval| Interval::new(range.low.max(-largest), range.high.min(largest));
    ranges.iter().map(finite).collect()
}

/// Endless points in `ranges`, many of them at the edges.
pub(crate) fn scattered<'a>(
    signature: &'a Signature,
    ranges: &[Interval],
) -> impl Iterator<Item = Point> + use<'a> {
    let (ranges, mut random) = (finite(ranges, signature.float), Random::default());
    let mut value = move |turn, range: Interval, role| match role {
        Role::Varying => angle(range, turn, &mut random),
        // Errors peak at the edges and corners, so half of the values lie there.
        Role::Fixed => match random.between(0.0, 1.0) {
            ..0.2 => range.low,
            ..0.5 => range.high,
            _ => random.between(range.low, range.high),
        },
    };
    (0..).map(move |turn| {
        let inputs = ranges.iter().zip(&signature.inputs);
        inputs.map(|(&range, input)| value(turn, range, input.role)).collect()
    })
}

impl BoxContract {
    /// `count` points in the checked ranges.
    pub fn scattered(&self, count: usize) -> impl Iterator<Item = Point> {
        scattered(&self.signature, &self.checked).take(count)
    }
}

impl From<BoxContract> for Contract {
    fn from(cases: BoxContract) -> Self {
        let angles = || cases.signature.places(Role::Varying).map(|place| cases.checked[place]);
        let reaches_zero = angles().all(|range| range.least_magnitude() < 1.0);
        let is_wide = reaches_zero && angles().any(has_many_revolutions);
        let measure = if is_wide { Measure::AbsoluteNearZero } else { Measure::Absolute };
        let (domain, claims) = (cases.domain.clone(), cases.claims.clone());
        Self { domain, claims, measure, may_lack_roots: false, cases: Box::new(cases) }
    }
}

impl Cases for BoxContract {
    fn inside(&self, count: usize) -> Points<'_> {
        let ranges = finite(&self.checked, self.signature.float);
        let ends = ranges.iter().map(|range| [range.low, range.high]);
        let corners = ends.multi_cartesian_product().take(256);
        let largest = self.signature.float.largest();
        let sizes = (1..RUNGS).map(|rung| largest.libm_powf(f64::from(rung) / f64::from(RUNGS)));
        let rungs =
            self.signature.places(Role::Varying).cartesian_product(sizes.flat_map(|x| [x, -x]));
        let rungs = rungs.filter(|&(place, angle)| ranges[place].contains(angle));
        let far =
            rungs.zip(self.scattered(usize::MAX)).map(|((place, x), point)| with(&point, place, x));
        let chosen = chain!(corners, far, self.hard.iter().cloned()).collect_vec();
        Box::new(chain(self.scattered(count), chosen))
    }

    fn outside(&self) -> Vec<Point> {
        past_ends(&self.scattered(1).concat(), &self.domain, self.signature.float)
    }

    fn expected(&self, point: &[f64]) -> Result<Vec<Expected>, SolveError> {
        let angles = self.signature.places(Role::Varying).map(|place| point[place].abs());
        let angle = angles.fold(0.0, f64::max);
        let near = |(value, claim): (Real, &Claim)| {
            let Bound { absolute, per_radian, ulps, .. } = claim.checked;
            let size = value.to_f64().abs().min(self.signature.float.largest());
            let allowed = absolute + per_radian * angle + ulps * self.signature.float.ulp(size);
            Expected::Near { value, allowed }
        };
        match self.oracle.values(point) {
            Err(SolveError::NoRoot | SolveError::NoRootWithin { is_shown: false, .. })
                if angle > OVERFLOWING =>
            {
                Ok(Vec::new())
            }
            values => Ok(values?.into_iter().zip(&self.claims).map(near).collect()),
        }
    }
}
