//! What an evaluator promises, in a form that can be checked point by point.

use std::f64::consts::{FRAC_PI_2, TAU};

use itertools::Itertools;

use crate::equation::{Equation, Expr};
use crate::number::{Float, Interval, Real};
use crate::solve::{Reference, SolveError};

/// The given angle, then the parameters.
pub(crate) type Point = Vec<f64>;

/// What one output must be at one point.
#[derive(Clone, Debug)]
pub(crate) enum Expected {
    Near {
        value: Real,
        allowed: f64,
    },
    /// Within `limit` units, where the unit stands in for the value's own ulp in reports.
    InUnits {
        value: Real,
        unit: f64,
        limit: f64,
    },
    /// This very value, the sign of a zero included; or any NaN.
    Exactly(f64),
}

/// How the worst error is best told.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Measure {
    Ulps,
    /// In units of an ulp of the result plus the effect of an ulp of the given angle.
    ConditionedUlps,
    Absolute,
    /// Absolute, within a revolution of zero: far out, the result's own ulp hides all else.
    AbsoluteNearZero,
}

pub(crate) trait Contract: Send + Sync {
    /// About `count` points inside the domain, the hard ones among them. They are rounded to the
    /// evaluator's float type before use.
    fn inside(&self, count: usize) -> Vec<Point>;
    /// Points where every result must be NaN. Non-finite inputs are tried in any case.
    fn outside(&self) -> Vec<Point>;
    /// One item for each output of each routine, in order.
    fn expected(&self, point: &[f64]) -> Result<Vec<Expected>, SolveError>;
    fn measure(&self) -> Measure;
}

/// A seeded stream of numbers (SplitMix64), so that a check is the same on every run.
#[derive(Default)]
pub(crate) struct Random(u64);

impl Random {
    /// Uniform from `low` to `high`.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        let unit = ((mixed ^ (mixed >> 31)) >> 11) as f64 / (1_u64 << 53) as f64;
        (low * (1.0 - unit) + high * unit).clamp(low, high)
    }

    /// A power of ten with a uniform exponent.
    pub fn decades(&mut self, low: f64, high: f64) -> f64 {
        10_f64.powf(self.between(low, high))
    }

    pub fn sign(&mut self) -> f64 {
        self.between(-1.0, 1.0).signum()
    }
}

/// An error of at most `absolute + per_radian·|angle|`, plus 2 ulp of the result.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Allowance {
    pub absolute: f64,
    pub per_radian: f64,
}

/// For each point, a range of the unknown that holds the root and no other.
pub(crate) type Branch = Box<dyn Fn(&[f64]) -> Interval + Send + Sync>;

/// The contract of an evaluator with one output, and a range for each input.
pub(crate) struct BoxContract {
    pub equation: Equation,
    /// What is computed, in the unknown and the parameters.
    pub function: Expr,
    pub float: Float,
    /// The ranges outside which the result is NaN.
    pub domain: Vec<Interval>,
    /// The ranges, inside those, where the allowance holds. Only the angle's may be infinite.
    pub checked: Vec<Interval>,
    /// Which root is meant, where the equation may have several.
    pub branch: Option<Branch>,
    pub allowance: Allowance,
    /// Points that are tried in any case.
    pub hard: Vec<Point>,
}

impl BoxContract {
    fn has_many_revolutions(&self) -> bool {
        self.checked[0].magnitude() > 1e4 && self.checked[0].least_magnitude() < 1.0
    }

    fn angle(&self, turn: usize, random: &mut Random) -> f64 {
        let range = self.checked[0];
        let largest = self.float.largest() / 1e8;
        let (low, high) = (range.low.max(-largest), range.high.min(largest));
        let decades = low.abs().max(high.abs()).log10();
        let wished = match turn % 8 {
            0..=3 if self.has_many_revolutions() => random.between(-TAU, TAU),
            4 => random.sign() * random.decades(0.0, decades.clamp(0.0, 18.0)),
            // A reference root takes longer the larger it is, so the largest are few.
            5 if turn % 64 == 5 => random.sign() * random.decades(0.0, decades.max(0.0)),
            5 => random.sign() * random.decades(-30.0, decades.clamp(0.0, 18.0)),
            6 => random.sign() * random.decades(0.0, decades.clamp(0.0, 6.0)).round() * FRAC_PI_2,
            7 if turn % 64 == 7 => [low, high, 0.0][turn / 64 % 3],
            _ if self.has_many_revolutions() => random.between(-1e4, 1e4),
            _ => f64::NAN,
        };
        let choices = [wished, -wished, random.between(low.min(high), high.max(low))];
        choices.into_iter().find(|&angle| range.contains(angle)).unwrap_or(range.low)
    }
}

impl Contract for BoxContract {
    fn inside(&self, count: usize) -> Vec<Point> {
        let mut random = Random::default();
        let point = |turn| {
            let mut point = vec![self.angle(turn, &mut random)];
            // Errors peak at the edges and corners, so half of the values lie there.
            point.extend(self.checked[1..].iter().map(|range| match random.between(0.0, 1.0) {
                ..0.2 => range.low,
                ..0.5 => range.high,
                _ => random.between(range.low, range.high),
            }));
            point
        };
        let ends = self.checked.iter().map(|range| [range.low, range.high]);
        let corners = ends.multi_cartesian_product().take(256).filter(|point| point[0].is_finite());
        (0..count).map(point).chain(corners).chain(self.hard.iter().cloned()).collect()
    }

    fn outside(&self) -> Vec<Point> {
        let inside = self.inside(1).swap_remove(0);
        let beyond = |(place, range): (usize, &Interval)| {
            let ends =
                [range.low - self.float.ulp(range.low), range.high + self.float.ulp(range.high)];
            ends.map(|value| [&inside[..place], &[value], &inside[place + 1..]].concat())
        };
        self.domain.iter().enumerate().flat_map(beyond).collect()
    }

    fn expected(&self, point: &[f64]) -> Result<Vec<Expected>, SolveError> {
        let mut reference = Reference::new(&self.equation);
        if let Some(Interval { low, high }) = self.branch.as_ref().map(|branch| branch(point)) {
            reference = reference.within(low.next_down()..=high.next_up())?;
        }
        // A periodic function of a large root needs that root's fraction.
        let bits = Reference::BITS + point[0].abs().log2().max(0.0) as usize;
        let inputs = point.iter().map(|&input| Real::from_f64(input, bits)).collect_vec();
        let root = if self.function.as_symbol() == Some(self.equation.unknown()) {
            reference.root(point[0], &point[1..])?
        } else {
            reference.root_to(&inputs[0], &inputs[1..], bits)?
        };
        let value = self.equation.evaluate(&self.function, &root, &inputs[1..]);
        let Allowance { absolute, per_radian } = self.allowance;
        let allowed = absolute + per_radian * point[0].abs() + 2.0 * self.float.ulp(value.to_f64());
        Ok(vec![Expected::Near { value, allowed }])
    }

    fn measure(&self) -> Measure {
        if self.has_many_revolutions() { Measure::AbsoluteNearZero } else { Measure::Absolute }
    }
}
