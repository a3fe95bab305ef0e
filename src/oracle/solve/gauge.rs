//! What each arithmetic can tell of the size of its values.

use crate::number::image::{Image, Regularity};
use crate::number::{Ball, Bounded, Double, Interval, Libm, Noisy, Real, Scalar};

/// An arithmetic in which a formula can be chosen to suit the values.
pub(super) trait Gauge: Scalar {
    /// About where the value lies. It is the whole line if the value is undefined.
    fn span(&self) -> Interval;

    /// Whether this is known to be zero.
    fn is_nil(&self) -> bool {
        self.span() == Interval::ZERO
    }
}

impl Gauge for f64 {
    fn span(&self) -> Interval {
        (*self).into()
    }
}

impl Gauge for Double {
    fn span(&self) -> Interval {
        self.high.into()
    }
}

/// Its middle alone, so that the error is that of the formula which a plain number is given.
impl Gauge for Noisy {
    fn span(&self) -> Interval {
        self.middle.into()
    }

    fn is_nil(&self) -> bool {
        self.middle == 0.0 && self.radius == 0.0
    }
}

impl Gauge for Bounded {
    fn span(&self) -> Interval {
        self.value.span()
    }

    fn is_nil(&self) -> bool {
        self.value.is_nil() && self.radius == 0.0
    }
}

impl Gauge for Image {
    fn span(&self) -> Interval {
        self.values
    }

    fn is_nil(&self) -> bool {
        self.values == Interval::ZERO && self.regularity == Regularity::Continuous
    }
}

impl Gauge for Real {
    fn span(&self) -> Interval {
        self.to_f64().into()
    }

    fn is_nil(&self) -> bool {
        self.is_zero()
    }
}

impl Gauge for Ball {
    fn span(&self) -> Interval {
        self.middle().span() + Interval::within(self.radius().libm_exp2())
    }

    fn is_nil(&self) -> bool {
        self.middle().is_zero() && self.is_exact()
    }
}
