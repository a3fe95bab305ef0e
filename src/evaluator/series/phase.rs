//! The errors that come from the angle: from the shift, and from the reduction by π.
//!
//! What the reduction gets wrong is an error of phase, which costs the slope of the waves times its
//! size. Part of it grows with the angle; where the result does too, its ulps can pay for that.

use super::terms::{Terms, total_size};
use crate::bound::Enclosure;
use crate::number::{Float, Interval};
use crate::program::ReducedAngle;
use crate::verify::Allowance;

/// The ulps of the result that a contract allows, less the half of the last rounding.
const SPARE_ULPS: f64 = 1.5;

pub(super) struct Phase<'a> {
    pub float: Float,
    pub terms: &'a Terms,
    /// 1/slope - 1.
    pub rate: Enclosure,
    /// The largest angle that is reduced.
    pub reach: f64,
    pub has_detour: bool,
}

impl Phase<'_> {
    /// Adds them to the error of `rest`, for a given angle in `range`. Also says whether those that
    /// grow with the angle fit in the ulps of the result; if not, `must_fold` adds their largest.
    pub fn allowance(
        &self,
        rest: Enclosure,
        range: Interval,
        must_fold: bool,
    ) -> (Allowance, bool) {
        let (terms, u) = (self.terms, Interval::from(self.float.unit_roundoff()));
        let rate = self.rate.computed().abs();
        let has_shift = rate != Interval::ZERO;
        let gain = self.rate.computed() + 1.0;
        let steepness = Interval::from(terms.weighted_size(|shape| shape.index.into()));

        // Without a shift, angle - k·π is exact but for the last part of π. With one, or
        // with the detour's two-part angle, r is rounded four times, twice at the size of the shift.
        let fixed_phase = u * if has_shift || self.has_detour { 5.2 } else { 1.0 };
        let shift_error = rate * u + self.rate.error;
        let mut phase = shift_error + rate * u * 2.0 + gain.abs() * u * u * 32.0;
        if self.reach > ReducedAngle::limit(self.float) {
            // k comes from one rounded product (with a shift, of a rounded sum), and r is clamped.
            let roundings = if has_shift { 2.01 } else { 1.01 };
            phase =
                phase + gain.abs() * u * (ReducedAngle::reciprocal_error(self.float) + roundings);
        }
        let mut per_radian = steepness * phase * f64::from(terms.frequency);
        let mut absolute = steepness * fixed_phase + rest.error;
        let mut drift = Interval::ZERO;
        if terms.has_lead && has_shift {
            drift = shift_error + rate * u * 1.01;
            per_radian = per_radian + drift;
            absolute = absolute + rest.computed().abs() * u;
        }

        // Past 2^(bits - 2) half turns even k's parity is lost, and the waves may be anywhere.
        let lost_at = Interval::from((1_u64 << (self.float.bits() - 2)) as f64) * 3.1;
        let swing = Interval::from(total_size(&terms.items)) * 2.0;
        let is_lost = self.reach > lost_at.low;
        let result_there = lost_at / f64::from(terms.frequency) - swing;
        let lost_ulps = swing / self.float.ulp(result_there.low) + drift / (gain * u);
        let covers_loss = !is_lost || lost_ulps.high <= SPARE_ULPS;

        // An ulp exceeds u times the result, which is the angle times the gain, but for the rest.
        let ulps = per_radian / (gain * u);
        if terms.has_lead && gain.low > 0.0 && ulps.high <= SPARE_ULPS * 0.999 && covers_loss {
            let slack = ulps * u * (rest.computed().abs() + absolute);
            return (Allowance { absolute: (absolute + slack).high, per_radian: 0.0 }, true);
        }
        if is_lost {
            absolute = absolute + swing;
        }
        let at_most = per_radian * range.magnitude();
        if must_fold || at_most.high <= absolute.high {
            let allowance = Allowance { absolute: (absolute + at_most).high, per_radian: 0.0 };
            return (allowance, per_radian == Interval::ZERO && !is_lost);
        }
        (Allowance { absolute: absolute.high, per_radian: per_radian.high }, false)
    }
}
