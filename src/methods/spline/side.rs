//! One side of a patch.

use crate::number::{Float, Interval};

/// An interval, and the point about which its polynomial is expanded.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Side {
    pub span: Interval,
    pub center: f64,
}

impl Side {
    /// The side that reaches `2 radius` from `start` toward `end`, with bounds in `float`.
    pub(super) fn toward(start: f64, end: f64, radius: f64, float: Float) -> Self {
        let far = match end - start {
            rest if rest.abs() <= 2.0 * radius => end,
            rest => float.narrow(start + (2.0 * radius).copysign(rest)),
        };
        let span = Interval { low: start.min(far), high: start.max(far) };
        Self { span, center: float.narrow(0.5 * start + 0.5 * far) }
    }

    /// At least the distance from the centre to either end.
    pub fn radius(self) -> f64 {
        (self.center - self.span.low).max(self.span.high - self.center) * (1.0 + f64::EPSILON)
    }

    /// The distance of `x` from the centre, in radii.
    pub(super) fn share(self, x: f64) -> f64 {
        if x == self.center { 0.0 } else { (x - self.center) / self.radius() }
    }

    /// The end that is not `end`.
    pub(super) fn opposite(self, end: f64) -> f64 {
        if end == self.span.low { self.span.high } else { self.span.low }
    }

    /// A power of two near the radius: the unit of the polynomial's variable.
    pub fn unit(self) -> f64 {
        const EXPONENT: u64 = 0x7ff << 52;
        let radius = if self.radius() > 0.0 { self.radius().max(1e-30) } else { 1.0 };
        f64::from_bits(radius.to_bits() & EXPONENT)
    }
}
