//! Every ufunc, one a row. The names of a row's arguments and results head its docstring.

use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::kernel::kernel;
use super::register;

/// A row is `name(arguments) -> (results) = module [| its f32 twin]::{scalar, slice}`.
macro_rules! ufuncs {
    ($($(#[doc = $doc:literal])+ $name:ident $inputs:tt -> $results:tt
        = $double:ident $(| $single:ident)? :: $functions:tt;)+) => {
        #[expect(non_snake_case, reason = "the names are those of the equations")]
        pub fn add_all(module: &Bound<'_, PyModule>) -> PyResult<()> {
            module.setattr("ADDRESSES", PyDict::new(module.py()))?;
            $(
                let head = concat!(stringify!($name), stringify!($inputs), " -> ");
                let doc = docstring(head, stringify!($results), &[$($doc),+]);
                let double = &const { kernel!($double::$functions $inputs -> $results) };
                let single = None $(.or(Some(&const { kernel!($single::$functions $inputs -> $results) })))?;
                register::add(module, stringify!($name), &doc, double, single)?;
            )+
            Ok(())
        }
    };
}

fn docstring(head: &str, results: &str, lines: &[&str]) -> String {
    let text: Vec<_> = lines.iter().map(|line| line.trim()).collect();
    let results = results.trim_matches(['(', ')']);
    format!("{head}{results}\n\n{}\n\nAngles are in radians. Bad input gives NaN.", text.join("\n"))
}

ufuncs! {
    /// The eccentric anomaly: the root of M = E - e sin E, within 2 ulp, for 0 <= e <= 1 and any
    /// finite M. It stays on the revolution of M.
    kepler(M, e) -> (E) = kepler | kepler_f32::{solve, solve_slice};
    /// As `kepler`, with the sine and cosine of E.
    kepler_sin_cos(M, e) -> (E, sin_E, cos_E) = kepler | kepler_f32::{solve_sin_cos, solve_sin_cos_slice};
    /// As `kepler`, with the true anomaly, on the same revolution, and the radius r/a.
    kepler_polar(M, e) -> (E, f, r) = kepler | kepler_f32::{solve_polar, solve_polar_slice};
    /// As `kepler`, with the partial derivatives of E.
    kepler_derivatives(M, e) -> (E, dE_dM, dE_de) = kepler | kepler_f32::{solve_derivatives, solve_derivatives_slice};
    /// The sine and cosine of the true anomaly, for 0 <= e <= 1 and any finite M. They keep their
    /// digits near e = 1.
    sin_cos_true(M, e) -> (sin_f, cos_f) = kepler | kepler_f32::{solve_sin_cos_true, solve_sin_cos_true_slice};
    /// As `sin_cos_true`, with the partial derivatives of the true anomaly.
    true_derivatives(M, e) -> (sin_f, cos_f, df_dM, df_de) = kepler | kepler_f32::{solve_true_derivatives, solve_true_derivatives_slice};

    /// The radial velocity k (cos(f + omega) + e cos omega), for 0 <= e < 1. `t_peri` is a time of
    /// periapsis, and the three times are in any one unit. Whole periods come off exactly, so the
    /// phase keeps its digits at Julian dates.
    radial_velocity(t, period, t_peri, e, omega, k) -> (v) = radial_velocity::{solve, solve_slice};

    /// The hyperbolic anomaly: the root of M = e sinh E - E, within 4 ulp, for e > 1 and any finite M.
    hyperbolic(M, e) -> (E) = hyperbolic::{solve, solve_slice};
    /// As `hyperbolic`, with the hyperbolic sine and cosine of E.
    hyperbolic_sinh_cosh(M, e) -> (E, sinh_E, cosh_E) = hyperbolic::{solve_sinh_cosh, solve_sinh_cosh_slice};
    /// As `hyperbolic`, with the true anomaly and the radius r/|a|.
    hyperbolic_polar(M, e) -> (E, f, r) = hyperbolic::{solve_polar, solve_polar_slice};
    /// As `hyperbolic`, with the partial derivatives of E.
    hyperbolic_derivatives(M, e) -> (E, dE_dM, dE_de) = hyperbolic::{solve_derivatives, solve_derivatives_slice};

    /// The root of the generalized Kepler equation of first-order J2 theory,
    /// M = E - e sin E + eps/(1 - e^2)^3 (2 (e^2 + 2) E - 8 e sin E + e^2 sin 2E),
    /// for 0 <= e < 1, wherever M increases with E. Here eps = J2 (R/2a)^2 (3 sin^2 i - 2).
    gke(M, e, eps) -> (E) = gke::{solve, solve_slice};
    /// As `gke`, with the sine and cosine of E.
    gke_sin_cos(M, e, eps) -> (E, sin_E, cos_E) = gke::{solve_sin_cos, solve_sin_cos_slice};
    /// As `gke`, with the true anomaly, on the same revolution, and the radius r/a.
    gke_polar(M, e, eps) -> (E, f, r) = gke::{solve_polar, solve_polar_slice};
    /// As `gke`, with the partial derivatives of E.
    gke_derivatives(M, e, eps) -> (E, dE_dM, dE_de, dE_deps) = gke::{solve_derivatives, solve_derivatives_slice};
    /// The sine and cosine of the true anomaly at the root of `gke`.
    gke_sin_cos_true(M, e, eps) -> (sin_f, cos_f) = gke::{solve_sin_cos_true, solve_sin_cos_true_slice};
    /// As `gke_sin_cos_true`, with the partial derivatives of the true anomaly.
    gke_true_derivatives(M, e, eps) -> (sin_f, cos_f, df_dM, df_de, df_deps) = gke::{solve_true_derivatives, solve_true_derivatives_slice};

    /// The eccentric longitude: the root of L = F - k sin F + h cos F, for k^2 + h^2 <= 1 and any
    /// finite L.
    equinoctial(L, k, h) -> (F) = equinoctial::{solve, solve_slice};
    /// As `equinoctial`, with the sine and cosine of F.
    equinoctial_sin_cos(L, k, h) -> (F, sin_F, cos_F) = equinoctial::{solve_sin_cos, solve_sin_cos_slice};
    /// As `equinoctial`, with the partial derivatives of F.
    equinoctial_derivatives(L, k, h) -> (F, dF_dL, dF_dk, dF_dh) = equinoctial::{solve_derivatives, solve_derivatives_slice};

    /// The change in the eccentric anomaly from an epoch at which e cos E = c0 and e sin E = s0: the
    /// root of dM = x - c0 sin x + s0 (1 - cos x), for c0^2 + s0^2 <= 1 and any finite dM.
    difference(dM, c0, s0) -> (x) = difference::{solve, solve_slice};
    /// As `difference`, with the sine and cosine of x.
    difference_sin_cos(dM, c0, s0) -> (x, sin_x, cos_x) = difference::{solve_sin_cos, solve_sin_cos_slice};
    /// As `difference`, with the partial derivatives of x.
    difference_derivatives(dM, c0, s0) -> (x, dx_ddM, dx_dc0, dx_ds0) = difference::{solve_derivatives, solve_derivatives_slice};

    /// The true anomaly on an ellipse, a parabola or a hyperbola, for any e >= 0, at
    /// tau = (t - T) sqrt(mu/q^3). T is the time of periapsis, and q the distance there.
    conic(tau, e) -> (f) = conic::{solve, solve_slice};
    /// As `conic`, the position in units of q, with x toward periapsis.
    conic_position(tau, e) -> (x, y) = conic::{solve_position, solve_position_slice};
    /// As `conic_position`, with the velocity in units of sqrt(mu/q).
    conic_state(tau, e) -> (x, y, vx, vy) = conic::{solve_state, solve_state_slice};
}
