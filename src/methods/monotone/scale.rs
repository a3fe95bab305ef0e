//! The coordinates in which a start is fitted and a bracket is halved.

use crate::compiler::functions::bits::{rough_exp, rough_log};
use crate::compiler::ir::Value;
use crate::number::{Float, Interval, power_of_two};

/// One binade, in the units of [`rough_log`].
pub(super) const BINADE: f64 = power_of_two(40);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scale {
    Linear,
    /// The bits of `|x| + knee` less those of the knee, a power of two, with the sign of `x`: a line
    /// below the knee, and nearly the logarithm above it.
    Bits(f64),
}

fn rank(x: f64) -> f64 {
    x.to_bits() as f64 / 4096.0
}

impl Scale {
    /// With the knee at about `size`.
    pub fn bent_at(size: f64) -> Self {
        Self::Bits(Float::F64.ulp(size.clamp(1e-300, 1e300)) * power_of_two(52))
    }

    pub fn of(self, x: f64) -> f64 {
        match self {
            Self::Linear => x,
            Self::Bits(knee) => (rank(x.abs() + knee) - rank(knee)).copysign(x),
        }
    }

    pub fn back(self, v: f64) -> f64 {
        match self {
            Self::Linear => v,
            Self::Bits(knee) => {
                let bits = ((v.abs() + rank(knee)).min(rank(f64::MAX / 2.0)) * 4096.0) as u64;
                (f64::from_bits(bits) - knee).copysign(v)
            }
        }
    }

    /// Bounds what the emitted code and the two functions above lose to truncation.
    pub fn slack(self) -> f64 {
        if self == Self::Linear { 0.0 } else { 4.0 }
    }

    pub fn image(self, x: Interval) -> Interval {
        Interval::new(self.of(x.low), self.of(x.high)) + Interval::within(self.slack())
    }

    pub fn preimage(self, v: Interval) -> Interval {
        let v = v + Interval::within(self.slack());
        Interval::new(self.back(v.low), self.back(v.high))
    }

    /// At most dx/dv at this size of x, and at least half of it.
    pub fn least_rate(self, size: f64) -> f64 {
        match self {
            Self::Linear => 1.0,
            Self::Bits(knee) => (size + knee) / 2.0 / BINADE,
        }
    }

    /// [`Self::of`] a double in `range`.
    pub fn lower(self, x: Value<'_>, range: Interval) -> Value<'_> {
        let Self::Bits(knee) = self else { return x };
        let origin = power_of_two(52) + rank(knee);
        mirrored(x, range, |size| rough_log(size + knee) - origin)
    }

    /// [`Self::back`] to a double in `range`.
    pub fn lower_back(self, v: Value<'_>, range: Interval) -> Value<'_> {
        let Self::Bits(knee) = self else { return v };
        mirrored(v, range, |size| rough_exp(size + (rank(knee) - rank(1.0))) - knee)
    }
}

/// An odd function of `x`, which has a sign that `range` has.
fn mirrored<'p>(
    x: Value<'p>,
    range: Interval,
    of_size: impl Fn(Value<'p>) -> Value<'p>,
) -> Value<'p> {
    if range.low >= 0.0 { of_size(x) } else { of_size(x.abs()).copysign(x) }
}
