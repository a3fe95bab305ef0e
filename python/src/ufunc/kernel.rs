//! One function of the kernels crate in its three forms, with its arguments as arrays.

/// A function of `I` numbers with `O` results.
pub struct Kernel<T, const I: usize, const O: usize> {
    /// For one element.
    pub point: fn([T; I]) -> [T; O],
    /// For slices of one length.
    pub each: fn([&[T]; I], [&mut [T]; O]),
    /// The same for one orbit: only the first input varies, and the others are read at index 0.
    pub fixed: fn([&[T]; I], [&mut [T]; O]),
}

/// The [`Kernel`] of a module's scalar and slice functions.
macro_rules! kernel {
    ($module:ident::{$point:ident, $slice:ident}
        ($angle:ident, $($parameter:ident),+) -> ($($result:ident),+)) => {
        $crate::ufunc::kernel::Kernel {
            point: |[$angle, $($parameter),+]| {
                #[allow(unused_parens)]
                let ($($result),+) = keplergen_kernels::$module::$point($angle, $($parameter),+);
                [$($result),+]
            },
            each: |[$angle, $($parameter),+], [$($result),+]| {
                keplergen_kernels::$module::$slice($angle, $($parameter),+, $($result),+)
            },
            fixed: |[$angle, $($parameter),+], [$($result),+]| {
                let orbit = keplergen_kernels::$module::Fixed::new($($parameter[0]),+);
                orbit.$slice($angle, $($result),+)
            },
        }
    };
}

pub(super) use kernel;
