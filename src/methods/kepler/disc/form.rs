//! The two equations, as one, and what is promised of their solver.

use std::ops::Neg;

/// The largest errors of the root and its sine and cosine, and of a derivative, in their units.
pub(super) const LIMIT: f64 = 4.0;
pub(super) const DERIVATIVE_LIMIT: f64 = 8.0;
/// Below this slope the root can go as the cube root of a rounding error, and a secant of that
/// curve is up to four times as steep as the tangent. The unit is then four times as large.
pub(super) const FLAT: f64 = 1e-9;

/// Each is y = x - k sin x - h (1 - cos x), plus h in the equinoctial form.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Equinoctial,
    /// Its parameters are k and -h.
    Difference,
}

impl Form {
    /// The right side at x = 0.
    pub fn offset(self, h: f64) -> f64 {
        if self == Self::Equinoctial { h } else { 0.0 }
    }

    /// h from the second parameter, or that from h.
    pub fn signed<T: Neg<Output = T>>(self, value: T) -> T {
        if self == Self::Difference { -value } else { value }
    }
}
