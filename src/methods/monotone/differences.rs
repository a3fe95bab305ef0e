//! The derivatives of a root as differences of high-precision roots, with no formula for them.

use itertools::Itertools;

use super::curve::middle;
use crate::number::{Float, Interval, Real, two_to};
use crate::solve::{Reference, SolveError};

/// A step is this many binary orders below the input's ulp, and below what moves the root by its
/// unit. The later ones are for a derivative that nearly vanishes, where the curvature shows.
const DEPTHS: [isize; 3] = [24, 256, 1280];
/// The roots' own errors cost a difference about 2 to minus this of its unit.
const SPARE_BITS: isize = 12;

pub(super) struct Differences<'a> {
    reference: Reference,
    point: &'a [f64],
    /// The exponents of the root and of its unit of error.
    size: isize,
    unit: isize,
    /// The root, and its right bits.
    base: Option<(Real, isize)>,
}

fn exponent(size: f64) -> isize {
    Real::from_f64(size.min(f64::MAX), 53).exponent().unwrap_or(-1074)
}

impl<'a> Differences<'a> {
    pub fn new(reference: Reference, point: &'a [f64], root: &Real, unit: f64) -> Self {
        let unit = exponent(unit);
        Self { reference, point, size: root.exponent().unwrap_or(unit).max(unit), unit, base: None }
    }

    /// The derivative by the input at `place`, whose values are in `range`, to a small part of
    /// `unit`. The `guess` only sizes the step: whatever it is, the result is a difference.
    pub fn derivative(
        &mut self,
        place: usize,
        range: Interval,
        guess: &Real,
        unit: f64,
    ) -> Result<Real, SolveError> {
        let input = self.point[place];
        let own = exponent(Float::F64.ulp(if input == 0.0 { 1.0 } else { input }));
        let longest = guess.exponent().map_or(own, |rate| own.min(self.unit - rate));
        let inward = if input > middle(range) { -1.0 } else { 1.0 };
        let mut at = |depth: isize| {
            let step = longest - depth;
            let bits = self.size - step - exponent(unit) + SPARE_BITS;
            // At an end of the branch there are roots on one side only.
            let mut toward = |side| self.quotient(place, side, step, bits.max(64));
            toward(inward).or_else(|_| toward(-inward))
        };
        let mut rate = at(DEPTHS[0])?;
        for &depth in &DEPTHS[1..] {
            if (&rate - guess).abs().to_f64() > unit / 8.0 {
                rate = at(depth)?;
            }
        }
        Ok(rate)
    }

    /// The change of the root over that of one input, which is `side` times 2^`step`.
    fn quotient(
        &mut self,
        place: usize,
        side: f64,
        step: isize,
        bits: isize,
    ) -> Result<Real, SolveError> {
        let precision = (bits.max(exponent(self.point[place].abs()) - step) + 8) as usize;
        let mut inputs = self.point.iter().map(|&x| Real::from_f64(x, precision)).collect_vec();
        let root =
            |inputs: &[Real]| self.reference.root_to(&inputs[0], &inputs[1..], bits as usize);
        let base = match self.base.take().filter(|base| base.1 >= bits) {
            Some(base) => base,
            None => (root(&inputs)?, bits),
        };
        let change = Real::from_rational(&two_to(step as i32), precision) * side;
        inputs[place] = &inputs[place] + &change;
        let moved = root(&inputs);
        Ok((moved? - &self.base.insert(base).0) / change)
    }
}
