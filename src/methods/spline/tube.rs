//! The region about a patch's polynomial that is proven to hold exactly one root.

use std::sync::Arc;

use super::side::Side;
use crate::math::calculus::monomials::Monomials;
use crate::number::{Ball, Interval, Scalar};

/// How often a side is halved in search of a polynomial's extremes.
const MOST_HALVINGS: u32 = 12;

/// The polynomial of a patch's proof, in offsets that are measured in each side's radius.
pub(super) struct Proven {
    pub monomials: Arc<Monomials>,
    /// The parameter's, if there is one, and the angle's.
    pub sides: Vec<Side>,
    pub constant: Ball,
    /// One for each monomial; the first is 0.
    pub terms: Vec<f64>,
    /// Within this of the polynomial the equation is smooth, and its slope is not zero.
    pub reach: f64,
    /// The root is within this of it.
    pub distance: f64,
}

/// All within `reach` of a number that is `constant` plus a member of `change`.
pub(super) struct Tube {
    constant: Ball,
    change: Interval,
    reach: f64,
}

fn enclosure(ball: &Ball) -> Interval {
    let (near, error) = ball.split();
    Interval::within(error) + near
}

fn in_radii(offset: Interval, side: Side) -> Interval {
    if side.radius() == 0.0 { Interval::ZERO } else { offset / side.radius() }
}

fn horner(coefficients: &[Interval], x: Interval) -> Interval {
    coefficients.iter().rev().fold(Interval::ZERO, |sum, &c| sum * x + c)
}

/// Holds a polynomial's values on `span`, and little else. `slope` is its derivative.
fn extent(polynomial: &[Interval], slope: &[Interval], span: Interval, halvings: u32) -> Interval {
    let (at, rates) = (|x: f64| horner(polynomial, x.into()), horner(slope, span));
    let middle = 0.5 * (span.low + span.high);
    let (value, change) = (at(middle), rates * (span - middle));
    if rates.low >= 0.0 || rates.high <= 0.0 {
        at(span.low).hull(at(span.high))
    } else if halvings == 0 || change.magnitude() <= value.high - value.low {
        value + change
    } else {
        let half = |low, high| extent(polynomial, slope, Interval::new(low, high), halvings - 1);
        half(span.low, middle).hull(half(middle, span.high))
    }
}

impl Proven {
    /// The change from the constant at `angle`, as a polynomial in the parameter's offset.
    fn edge(&self, angle: &Ball) -> Vec<Interval> {
        let side = self.sides[self.sides.len() - 1];
        let center = Ball::from_f64(side.center, angle.middle().precision());
        let along = in_radii(enclosure(&angle.minus(&center)), side);
        let mut edge = vec![Interval::ZERO; self.monomials.degree() + 1];
        // The powers of the angle that go with one of the parameter fall by one at each step.
        for (monomial, &term) in self.terms.iter().enumerate().rev() {
            let power = self.monomials.exponents(monomial).last().unwrap_or(0) as usize;
            let sum = &mut edge[self.monomials.degree_of(monomial) - power];
            *sum = *sum * along + term;
        }
        edge
    }

    fn across(&self, parameter: Interval) -> Interval {
        match self.sides[..] {
            [side, _] => in_radii(parameter - side.center, side),
            _ => Interval::ZERO,
        }
    }

    pub fn tube(&self, parameter: f64, angle: &Ball) -> Tube {
        let change = horner(&self.edge(angle), self.across(parameter.into()));
        Tube { constant: self.constant.clone(), change, reach: self.reach }
    }

    /// Holds what the polynomial stands for at `angle`, for every parameter of the patch.
    pub fn roots(&self, angle: &Ball) -> Interval {
        let edge = self.edge(angle);
        let slope: Vec<_> = (1..edge.len()).map(|power| edge[power] * power as f64).collect();
        let change = extent(&edge, &slope, self.across(self.sides[0].span), MOST_HALVINGS);
        change + Interval::within(self.distance) + enclosure(&self.constant)
    }
}

impl Tube {
    /// Its numbers, give or take the rounding of its ends.
    pub fn span(&self) -> Interval {
        self.change + Interval::within(self.reach) + enclosure(&self.constant)
    }

    /// The distance between the two tubes' middles, at most.
    fn distance(&self, other: &Self) -> f64 {
        (self.change - other.change + enclosure(&self.constant.minus(&other.constant))).magnitude()
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.distance(other) <= (Interval::from(self.reach) + other.reach).low
    }

    pub fn holds(&self, value: &Ball) -> bool {
        self.meets(&Self { constant: value.clone(), change: Interval::ZERO, reach: 0.0 })
    }

    pub fn mirrored(&self) -> Self {
        Self { constant: self.constant.negated(), change: -self.change, reach: self.reach }
    }
}
