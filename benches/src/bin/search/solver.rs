//! The checked-in solvers, and their errors at one point.

use keplergen_kernels::{gke, hyperbolic, kepler, kepler_f32};

use crate::functions::reduce;
use crate::number::Double;
use crate::truth::{self, Outputs, Truth, ulp};

/// M, e and eps.
pub type Point = [f64; 3];

/// AVX2 and AVX-512 round alike, so the processor's best path stands for both.
pub const PATHS: [&str; 2] = ["best", "portable"];
pub const OUTPUTS: Outputs<&str> = [
    "E", "sin", "cos", "f", "r/a", "dE/dM", "dE/de", "sin f", "cos f", "df/dM", "df/de", "dE/deps",
    "df/deps",
];

/// By path and then by output; zero where there is nothing to judge.
pub type Errors = [Outputs<f64>; 2];

#[derive(Clone, Copy, PartialEq)]
pub enum Solver {
    Kepler,
    KeplerF32,
    Hyperbolic,
    Gke,
}

/// What `solve` and the functions with the most outputs give on one path.
struct Found {
    root: f64,
    all: Outputs<f64>,
}

macro_rules! found {
    ($module:ident($($input:expr),*), $sin:ident, $cos:ident, |$path:pat_param, $all:pat_param| $others:expr) => {
        [$module::Path::best(), $module::Path::PORTABLE].map(|path| {
            let s = path.solve_all($($input),*);
            let ($path, $all) = (path, s);
            let given = [s.anomaly, s.$sin, s.$cos, s.f, s.r_over_a, s.de_dm, s.de_de];
            let mut given = given.into_iter().chain($others);
            let all = std::array::from_fn(|_| given.next().map_or(0.0, f64::from));
            Found { root: path.solve($($input),*).into(), all }
        })
    };
}

impl Solver {
    pub const ALL: [Self; 4] = [Self::Kepler, Self::KeplerF32, Self::Hyperbolic, Self::Gke];

    pub fn name(self) -> &'static str {
        ["kepler", "kepler_f32", "hyperbolic", "gke"][self as usize]
    }

    pub fn inputs(self) -> usize {
        if self == Self::Gke { 3 } else { 2 }
    }

    pub fn outputs(self) -> usize {
        [11, 11, 7, 13][self as usize]
    }

    /// Whether a point is in the domain, and within the reference's range of exponents.
    fn covers(self, [m, e, eps]: Point) -> bool {
        let is_moderate = (1e-235..1e290).contains(&m);
        match self {
            Self::Kepler | Self::KeplerF32 => is_moderate && (0.0..=1.0).contains(&e),
            Self::Hyperbolic => is_moderate && e > 1.0 && e < 1e290,
            Self::Gke => is_moderate && (0.0..1.0).contains(&e) && eps.abs() < 1e100,
        }
    }

    pub fn errors(self, point: Point) -> Errors {
        if !self.covers(point) {
            return Errors::default();
        }
        let [m, e, eps] = point;
        let (found, truth);
        match self {
            Self::KeplerF32 => return single_errors(m as f32, reduce(m), e as f32),
            Self::Kepler => {
                found = found!(kepler(m, e), sin_e, cos_e, |path, _| <[_; 4]>::from(
                    path.solve_true_derivatives(m, e)
                ));
                truth = Some(truth::on_ellipse::<Double>(m, reduce(m), e, found[0].direction()));
            }
            Self::Hyperbolic => {
                found = found!(hyperbolic(m, e), sinh_e, cosh_e, |_, _| []);
                truth = truth::on_hyperbola(m, e, found[0].root);
            }
            Self::Gke => {
                found = found!(gke(m, e, eps), sin_e, cos_e, |path, all| {
                    let (sin, cos, by_m, by_e, by_eps) = path.solve_true_derivatives(m, e, eps);
                    [sin, cos, by_m, by_e, all.de_deps, by_eps]
                });
                truth = truth::generalized(point, found[0].direction());
            }
        }
        truth.map(|truth| found.map(|found| found.errors(self, &truth))).unwrap_or_default()
    }
}

/// The errors of `kepler_f32`, for a sweep that reduces each M once.
pub fn single_errors(m: f32, reduced: (Double, bool), e: f32) -> Errors {
    let found = found!(kepler_f32(m, e), sin_e, cos_e, |path, _| <[_; 4]>::from(
        path.solve_true_derivatives(m, e)
    ));
    let truth = truth::on_ellipse::<f64>(m.into(), reduced, e.into(), found[0].direction());
    found.map(|found| found.errors(Solver::KeplerF32, &truth))
}

impl Found {
    fn direction(&self) -> [f64; 2] {
        [self.all[1], self.all[2]]
    }

    /// NaN, and a sine or cosine outside its range, are infinite errors.
    fn errors(&self, solver: Solver, truth: &Truth) -> Outputs<f64> {
        let error = |i: usize, found: f64| {
            let is_in_range = match (solver, i) {
                (Solver::Hyperbolic, 2) => found >= 1.0,
                (Solver::Kepler | Solver::KeplerF32 | Solver::Gke, 1 | 2 | 7 | 8) => {
                    found.abs() <= 1.0
                }
                _ => true,
            };
            let mut unit = ulp(truth.sizes[i]);
            if solver == Solver::KeplerF32 {
                unit = (unit * f64::from(1 << 29)).max(f32::from_bits(1).into());
            }
            let error = (truth.values[i] - found.into()).0.abs() / (unit + truth.slack[i]);
            if is_in_range && !error.is_nan() { error } else { f64::INFINITY }
        };
        std::array::from_fn(|i| match i {
            0 => error(0, self.root).max(error(0, self.all[0])),
            _ if i >= truth.count || truth.sizes[i].abs() < 1e-290 => 0.0,
            _ => error(i, self.all[i]),
        })
    }
}
