#![doc = include_str!("../README.md")]
#![cfg_attr(not(feature = "std"), no_std)]

mod dispatch;

pub use dispatch::Path;

/// Kepler's equation for every ellipse, `M = E - e sin E`, within 2 ulp.
///
/// ```
/// use keplergen_kernels::kepler;
///
/// // Where a planet is, a quarter of its period after perihelion.
/// let (_, true_anomaly, r_over_a) = kepler::solve_polar(90_f64.to_radians(), 0.2056);
/// assert_eq!(format!("{:.2} {r_over_a:.4}", true_anomaly.to_degrees()), "112.93 1.0411");
///
/// // The result stays on the caller's revolution, and bad input gives NaN.
/// assert!((kepler::solve(40.0, 0.9) - 40.39112675038681).abs() < 2e-14);
/// assert!(kepler::solve(1.0, 1.5).is_nan());
/// ```
pub mod kepler;

/// Kepler's equation for every ellipse, in single precision, within 2 ulp.
///
/// ```
/// let anomaly = keplergen_kernels::kepler_f32::solve(0.991, 0.1);
/// assert!((anomaly - 1.079156).abs() < 3e-7);
/// ```
pub mod kepler_f32;

/// Kepler's equation for every hyperbola, `M = e sinh E - E`, within 4 ulp.
///
/// ```
/// let (anomaly, sinh, _) = keplergen_kernels::hyperbolic::solve_sinh_cosh(10.0, 1.2);
/// assert!((anomaly.sinh() - sinh).abs() < 1e-13 && (1.2 * sinh - anomaly - 10.0).abs() < 1e-13);
/// ```
pub mod hyperbolic;

/// The generalized Kepler equation of first-order J2 theory, wherever M increases with E.
///
/// The small parameter is `eps = J2 (R / 2a)² (3 sin²i - 2)`.
///
/// ```
/// // Sixty days of a low orbit.
/// let anomaly = keplergen_kernels::gke::solve(5357.0, 0.01, 1.978e-4);
/// assert!((anomaly - 5352.758478244167).abs() < 1e-11);
///
/// // Here the equation has several roots for some M.
/// assert!(keplergen_kernels::gke::solve(1.0, 0.93, -4.2e-4).is_nan());
/// ```
pub mod gke;

/// Kepler's equation in equinoctial elements, `L = F - k sin F + h cos F`, for `k² + h² ≤ 1`.
///
/// ```
/// let (l, k, h) = (2.0, 0.6, -0.7);
/// let (f, sin, cos) = keplergen_kernels::equinoctial::solve_sin_cos(l, k, h);
/// assert!((f - k * sin + h * cos - l).abs() < 1e-15);
/// ```
pub mod equinoctial;

/// The change `x` in E over a change `dM` in M, from an epoch with `c0 = e cos E` and `s0 = e sin E`.
///
/// ```
/// // The smallest step keeps its digits: here dM/dE is 1 - c0.
/// assert_eq!(keplergen_kernels::difference::solve(1e-30, 0.5, 0.3), 2e-30);
/// ```
pub mod difference;

/// The motion on any conic, at `tau = (t - T) √(μ/q³)`, for every `e ≥ 0`.
///
/// ```
/// // Three comets, 100 days after a perihelion at 1 au.
/// let (tau, e) = ([100.0 * 0.01720209895; 3], [0.999, 1.0, 1.001]);
/// let mut f = [0.0; 3];
/// keplergen_kernels::conic::solve_slice(&tau, &e, &mut f);
/// assert_eq!(format!("{:.3?}", f.map(f64::to_degrees)), "[86.445, 86.441, 86.437]");
/// ```
pub mod conic;

/// A star's radial velocity, `k (cos(f + omega) + e cos omega)`, from the time.
///
/// ```
/// // At periapsis, a thousand periods on.
/// let (period, t_peri) = (4.25, 2_450_000.5);
/// let star = keplergen_kernels::radial_velocity::Fixed::new(period, t_peri, 0.5, 0.0, 10.0);
/// assert!((star.solve(t_peri + 1000.0 * period) - 15.0).abs() < 1e-14);
/// ```
pub mod radial_velocity;

/// An Earth satellite's state at any time, by a second-order theory of the harmonics J2 to J6.
///
/// ```
/// use keplergen_kernels::propagator::Propagator;
///
/// let orbit = Propagator::new([7000.0, 1000.0, 2000.0, -1.5, 6.0, 4.5]);
/// let mut states = [[0.0; 6]; 2];
/// orbit.state_slice(&[-60.0, 86_400.0], &mut states);
/// // A numerical integration gives x = -414.40372 km.
/// assert!((states[1][0] + 414.40372).abs() < 1e-4);
/// ```
#[cfg(feature = "propagator")]
pub mod propagator;

// Samples of what else keplergen makes.

/// A sample: series for nearly circular orbits, each on a small domain. For a solver, see [`kepler`].
///
/// ```
/// use keplergen_kernels::{kepler, series};
///
/// assert!((series::kepler::eval(1.0, 0.005) - kepler::solve(1.0, 0.005)).abs() < 2e-15);
/// assert!(series::kepler::eval(1.0, 0.02).is_nan());
/// ```
pub mod series {
    /// The equation of the centre, `f - M`, to 1e-12 for `e` up to 0.1.
    pub mod centre;
    /// E of the generalized equation to e⁶ and eps³, for `e` up to 0.01 in orbit about the Earth.
    pub mod gke;
    /// E to e⁷, for `e` up to 0.01.
    pub mod kepler;
    /// E to 1e-15, for `e` up to 0.01, with only the terms that this takes.
    pub mod kepler_1e15;
    /// The radius `r/a`, to 1e-12 for `e` up to 0.1.
    pub mod radius;
}

/// A sample: Tommasini's three expansions of degree 5, in the offsets of e and M from a base point.
pub mod taylor {
    /// Kepler's equation about e = 0, E = 0.
    pub mod circular;
    /// Kepler's equation about e = 1/2, E = π/2.
    pub mod elliptic;
    /// The hyperbolic equation about e = 2, E = 0.
    pub mod hyperbolic;
}

/// A sample: a small spline of Taylor polynomials: E to 1e-9 for `e` up to 0.5 and any M.
pub mod spline;
