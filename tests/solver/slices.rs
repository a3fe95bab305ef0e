//! Slices of every length give what the scalar form gives, whatever their other elements are.

use keplergen_kernels::{gke, hyperbolic, kepler, kepler_f32};

use crate::scattered;

/// Mean anomalies, with elements for the detour and bad ones among them.
fn angles(count: usize) -> Vec<f64> {
    let odd = [0.0, f64::NAN, 1e30, f64::INFINITY, -1e-40, std::f64::consts::PI];
    let angle = |n: usize| if n % 11 == 5 { odd[n / 11 % 6] } else { 20.0 * scattered(n)[0] - 9.0 };
    (0..count).map(angle).collect()
}

fn assert_same(found: &[impl Copy + Into<f64>], expected: impl Fn(usize) -> f64) {
    for (i, &x) in found.iter().enumerate() {
        let (x, y): (f64, f64) = (x.into(), expected(i));
        assert!(x.to_bits() == y.to_bits() || (x.is_nan() && y.is_nan()), "{i}: {x} for {y}");
    }
}

macro_rules! every_length {
    ($module:ident, $float:ty, $($parameter:ident = $value:expr),*) => {
        #[test]
        fn $module() {
            let lengths = (0..=35).chain([63, 64, 65, 127, 129, 255, 256, 257, 777]);
            for (path, count) in lengths.flat_map(|n| $module::Path::available().map(move |p| (p, n))) {
                let m: Vec<$float> = angles(count).into_iter().map(|m| m as $float).collect();
                $(let $parameter: Vec<$float> = (0..count).map(|n| $value(scattered(n + 1)) as $float).collect();)*
                let [mut out, mut f, mut radius] = [0; 3].map(|_| vec![0.0; count]);

                path.solve_slice(&m, $(&$parameter,)* &mut out);
                assert_same(&out, |i| path.solve(m[i], $($parameter[i]),*).into());
                path.solve_polar_slice(&m, $(&$parameter,)* &mut out, &mut f, &mut radius);
                assert_same(&f, |i| path.solve_polar(m[i], $($parameter[i]),*).1.into());
                assert_same(&radius, |i| path.solve_polar(m[i], $($parameter[i]),*).2.into());

                $(let $parameter = $value(scattered(1)) as $float;)*
                path.fixed($($parameter),*).solve_slice(&m, &mut out);
                assert_same(&out, |i| path.solve(m[i], $($parameter),*).into());
            }
        }
    };
}

// Some of these parameters are outside the domain.
every_length!(kepler, f64, e = |[_, b, _]: [f64; 3]| 1.1 * b);
every_length!(kepler_f32, f32, e = |[_, b, _]: [f64; 3]| 1.1 * b);
every_length!(hyperbolic, f64, e = |[_, b, _]: [f64; 3]| 0.9 + 2.0 * b);
every_length!(gke, f64, e = |[_, b, _]: [f64; 3]| b, eps = |[.., c]: [f64; 3]| 1e-3 * (c - 0.5));

#[test]
#[should_panic(expected = "`cos_e` has 2 elements for 3 angles")]
fn unequal_lengths_panic_with_the_slice_named() {
    kepler::solve_sin_cos_slice(&[1.0; 3], &[0.5; 3], &mut [0.0; 3], &mut [0.0; 3], &mut [0.0; 2]);
}
