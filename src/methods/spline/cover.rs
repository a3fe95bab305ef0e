//! The proof that all patches hold one and the same root, and the values that it takes.
//!
//! Each patch has a tube about its polynomial in which the equation is smooth and its slope is not
//! zero, so the tube holds one root, a continuous one. If two tubes overlap at a single point, the
//! slope keeps its sign across both, and their roots are equal there. They are then equal along the
//! whole seam, since a simple root has one continuation. So one point of each seam is checked.

use std::f64::consts::TAU;

use itertools::Itertools;

use super::failure::Place;
use super::layout::Strip;
use super::patch::Patch;
use super::problem::SplineProblem;
use crate::math::calculus::model::PRECISION;
use crate::number::{Ball, Interval, Libm, Real, Scalar};
use crate::solve::Reference;

/// The proven patches of a problem, by rising parameter.
pub(super) struct Cover<'a> {
    pub problem: &'a SplineProblem<'a>,
    pub strips: &'a [Strip<Patch>],
}

pub(super) fn ball(value: f64) -> Ball {
    Ball::from_f64(value, PRECISION)
}

/// The patch that holds `angle`.
pub(super) fn patch_at(strip: &Strip<Patch>, angle: f64) -> &Patch {
    let after = strip.patches.partition_point(|patch| patch.angle.span.low <= angle);
    &strip.patches[after.saturating_sub(1)]
}

impl Cover<'_> {
    /// A place at which two tubes are not proven to meet, or the first misses the anchor.
    pub fn parting(&self) -> Option<Place> {
        let within = self.strips.iter().flat_map(|strip| {
            strip.patches.iter().tuple_windows().map(|(before, after)| {
                (before, after, Place { parameter: strip.side.center, given: after.angle.span.low })
            })
        });
        let between = self.strips.iter().tuple_windows().map(|(below, above)| {
            let place = Place { parameter: above.side.span.low, given: self.problem.table.low };
            (&below.patches[0], &above.patches[0], place)
        });
        let parted = within.chain(between).find(|(one, other, place)| {
            let tube = |patch: &Patch| patch.proven.tube(place.parameter, &ball(place.given));
            !tube(one).meets(&tube(other))
        });
        parted.map(|(.., place)| place).or_else(|| self.parting_at_the_ends())
    }

    /// The seams with the anchor, with the table's mirror image and with its copy a turn later.
    fn parting_at_the_ends(&self) -> Option<Place> {
        let SplineProblem { odd, periodic, anchor, .. } = self.problem;
        let start @ Place { parameter, given } = self.problem.start();
        let strip = self.strips.iter().find(|strip| strip.side.span.contains(parameter))?;
        let tube = |angle: &Ball| patch_at(strip, angle.split().0).proven.tube(parameter, angle);

        let radius = Ball::exact(anchor.clone()).largest() - Reference::BITS as f64;
        let shift = ball(if *periodic { given } else { 0.0 });
        let (first, root) =
            (tube(&ball(given)), Ball::around(anchor.clone(), radius).minus(&shift));
        if !first.holds(&root) || (*odd && !first.meets(&first.mirrored())) {
            return Some(start);
        }
        let pi = shift.constant_pi();
        let closes =
            || tube(&pi).meets(&if *odd { tube(&pi).mirrored() } else { tube(&pi.negated()) });
        (*periodic && !closes()).then(|| Place { parameter, given: pi.split().0 })
    }

    /// Holds the root for all `angles`. It is monotonic in them, so their ends decide.
    pub fn roots(&self, angles: Interval) -> Interval {
        let SplineProblem { odd, periodic, .. } = *self.problem;
        let at = |(strip, angle): (&Strip<Patch>, f64)| {
            let reduced = if periodic { reduced(angle) } else { ball(angle) };
            let near = reduced.split().0;
            let values = match odd && near < 0.0 {
                true => -patch_at(strip, -near).proven.roots(&reduced.negated()),
                false => patch_at(strip, near).proven.roots(&reduced),
            };
            if periodic { values + angle } else { values }
        };
        let ends = [angles.low, angles.high].into_iter().filter(|end| end.is_finite());
        self.strips.iter().cartesian_product(ends).map(at).reduce(Interval::hull).unwrap_or(angles)
    }
}

/// `angle` less the nearest multiple of 2π.
fn reduced(angle: f64) -> Ball {
    let bits = PRECISION + (angle / TAU).abs().libm_log2().max(0.0) as usize;
    let (angle, turn) = (Real::from_f64(angle, bits), Real::pi(bits) * 2.0);
    let turns = Ball::exact((&angle / &turn).round() * 2.0);
    Ball::exact(angle).minus(&turns.times(&turns.constant_pi()))
}
