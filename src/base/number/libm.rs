//! The elementary functions of doubles, with the same bits on every system.
//!
//! Those of `std` come from the system's library, so a constant that was fitted with them, and the file
//! that holds it, could differ from one machine to the next. `clippy.toml` keeps them out.

macro_rules! functions {
    ($($name:ident($($other:ident)?) = $function:ident,)*) => {
        /// Each is the method of `f64` without the prefix.
        pub(crate) trait Libm {
            $(fn $name(self $(, $other: f64)?) -> f64;)*
            fn libm_sin_cos(self) -> (f64, f64);
            fn libm_powi(self, power: i32) -> f64;
        }

        impl Libm for f64 {
            $(#[inline] fn $name(self $(, $other: f64)?) -> f64 {
                libm::$function(self $(, $other)?)
            })*

            #[inline]
            fn libm_sin_cos(self) -> (f64, f64) {
                libm::sincos(self)
            }

            #[inline]
            fn libm_powi(self, power: i32) -> f64 {
                let (mut product, mut square, mut bits) = (1.0, self, power.unsigned_abs());
                while bits > 0 {
                    product *= if bits & 1 == 1 { square } else { 1.0 };
                    (square, bits) = (square * square, bits >> 1);
                }
                if power < 0 { 1.0 / product } else { product }
            }
        }
    };
}

functions! {
    libm_sin() = sin,
    libm_cos() = cos,
    libm_tan() = tan,
    libm_asin() = asin,
    libm_acos() = acos,
    libm_atan() = atan,
    libm_atan2(x) = atan2,
    libm_sinh() = sinh,
    libm_cosh() = cosh,
    libm_asinh() = asinh,
    libm_exp() = exp,
    libm_exp2() = exp2,
    libm_exp_m1() = expm1,
    libm_ln() = log,
    libm_ln_1p() = log1p,
    libm_log2() = log2,
    libm_log10() = log10,
    libm_powf(power) = pow,
    libm_cbrt() = cbrt,
    libm_hypot(other) = hypot,
}
