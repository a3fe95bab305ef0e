//! The errors that come from an angle: from the shift, and from the reduction by π.
//!
//! What the reduction gets wrong is an error of phase, which costs the slope of the waves times its
//! size. Part of it grows with the angle; where the result does too, its ulps can pay for that.
//!
//! The reduction is r = ((angle - k·π_high) + shift) - k·π_low, with k·π_high exact. Below, u is
//! the unit roundoff and R = 1.575 is the most that |r| can be.

use crate::compiler::functions::ReducedAngle;
use crate::compiler::rounding::{Enclosure, SPARE_ULPS};
use crate::number::{Float, Interval};
use crate::verify::Allowance;

/// An ulp is reckoned from the true result, and the last rounding is of the computed one. They
/// differ by a few u, which this part of the spare ulps leaves room for.
const SPARE_MARGIN: f64 = 0.999;
/// The error of r, in u, if there is no shift. The first difference is then exact, since both terms
/// are multiples of the ulp of 1 and it is below 2. That leaves one rounding of a number below 2.
const PLAIN_ROUNDOFFS: f64 = 1.0;
/// The same with a shift, or with the low part of an angle in its place. Without a fused
/// instruction the first difference is rounded twice at the size R + |shift|, and the two sums
/// after it once each below 2. The part that is not the shift's is 2·1.575 + 2 = 5.15.
const SHIFTED_ROUNDOFFS: f64 = 5.2;
/// The shift's part of those roundings, in u·|shift|.
const ROUNDINGS_AT_SHIFT: f64 = 2.0;
/// The errors of second order, in u²·|angle|. The product k·π_low is below 0.64·u·|angle|; it has
/// a rounded constant and a rounding of its own, and enlarges three others: 3.2. Dekker's error
/// term enlarges one by u·|angle|: 1. Past the limit, a k that is off enlarges all four by at most
/// 4·u·|angle|: 16. The sum is 20.2.
const SECOND_ORDER: f64 = 32.0;
/// Covers the products of two errors, where first-order terms are counted in whole roundings. Each
/// is a few u times a term that is counted, and u is at most 6e-8.
const CROSS_TERMS: f64 = 0.01;
/// Below π by more than the few u that the quotient by π can be off. So an angle of less than this
/// many radians for each half turn has not reached that many half turns.
const LEAST_HALF_TURN: f64 = 3.1;

/// How one result depends on one angle.
#[derive(Clone, Copy)]
pub(super) struct Waves {
    /// Bounds its slope by the angle times `frequency`, the leading term aside.
    pub steepness: f64,
    /// Bounds all its terms but the leading one.
    pub size: f64,
    pub frequency: u32,
    pub has_lead: bool,
}

pub(super) struct Phase {
    pub float: Float,
    pub waves: Waves,
    /// 1/slope - 1.
    pub rate: Enclosure,
    /// The largest angle that is reduced.
    pub reach: f64,
    /// Whether some angles come in two parts, from an exact reduction.
    pub is_split: bool,
}

impl Phase {
    /// Adds them to the error of `rest`, for an angle in `range`. Also says whether those that grow
    /// with the angle fit in the ulps of the result; if not, `must_fold` adds their largest.
    pub fn allowance(
        &self,
        rest: Enclosure,
        range: Interval,
        must_fold: bool,
    ) -> (Allowance, bool) {
        let (waves, u) = (self.waves, Interval::from(self.float.unit_roundoff()));
        let rate = self.rate.computed().abs();
        let has_shift = rate != Interval::ZERO;
        let gain = self.rate.computed() + 1.0;
        let (steepness, frequency) = (Interval::from(waves.steepness), f64::from(waves.frequency));

        let roundoffs =
            if has_shift || self.is_split { SHIFTED_ROUNDOFFS } else { PLAIN_ROUNDOFFS };
        let shift_error = rate * u + self.rate.error;
        let mut phase =
            shift_error + rate * u * ROUNDINGS_AT_SHIFT + gain.abs() * u * u * SECOND_ORDER;
        if self.reach > ReducedAngle::limit(self.float) {
            // k comes from one rounded product (with a shift, of a rounded sum). The clamp moves r
            // by no more than those errors have put it past π/2.
            let roundings = if has_shift { 2.0 } else { 1.0 } + CROSS_TERMS;
            phase =
                phase + gain.abs() * u * (ReducedAngle::reciprocal_error(self.float) + roundings);
        }
        let mut per_radian = steepness * phase * frequency;
        let mut absolute = steepness * (u * roundoffs) + rest.error;
        let mut drift = Interval::ZERO;
        if waves.has_lead && has_shift {
            // The sum of the shift and the rest is rounded once more.
            drift = shift_error + rate * u * (1.0 + CROSS_TERMS);
            per_radian = per_radian + drift;
            absolute = absolute + rest.computed().abs() * u;
        }

        // Past 2^(bits - 2) half turns even k's parity is lost, and the waves may be anywhere.
        let lost_at = Interval::from((1_u64 << (self.float.bits() - 2)) as f64) * LEAST_HALF_TURN;
        let swing = Interval::from(waves.size) * 2.0;
        let is_lost = self.reach > lost_at.low;
        let result_there = lost_at / frequency - swing;
        let lost_ulps = swing / self.float.ulp(result_there.low) + drift / (gain * u);
        let covers_loss = !is_lost || lost_ulps.high <= SPARE_ULPS;

        // An ulp exceeds u times the result, which is the angle times the gain, but for the rest.
        let ulps = per_radian / (gain * u);
        let fits = ulps.high <= SPARE_ULPS * SPARE_MARGIN;
        if waves.has_lead && gain.low > 0.0 && fits && covers_loss {
            let slack = ulps * u * (rest.computed().abs() + absolute);
            return (Allowance::constant((absolute + slack).high), true);
        }
        if is_lost {
            absolute = absolute + swing;
        }
        let at_most = per_radian * range.magnitude();
        if must_fold || at_most.high <= absolute.high {
            let allowance = Allowance::constant((absolute + at_most).high);
            return (allowance, per_radian == Interval::ZERO && !is_lost);
        }
        (Allowance { absolute: absolute.high, per_radian: per_radian.high }, false)
    }
}
