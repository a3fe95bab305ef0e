//! An expansion in double precision, with Tommasini's measures of its error and convergence
//! (his equations 18 to 26).

use itertools::Itertools;

use super::{Expansion, TaylorError};
use crate::math::calculus::monomials::Monomials;
use crate::math::calculus::replay::Replay;
use crate::math::calculus::tape::Node;
use crate::number::Libm;
use crate::solve::Reference;

/// The truncations `S_n` of an [`Expansion`], for quick evaluation at many points.
///
/// Every method takes the given angle and then the parameters, in the equation's order.
///
/// ```
/// use keplergen::{Context, taylor::Expansion};
///
/// let expansion = Expansion::new(&"kepler".parse()?, &"e=0,E=0".parse()?, 5, &Context::default())?;
/// let polynomial = expansion.polynomial();
/// assert!(polynomial.self_consistent_error(5, 0.1, &[0.05]) < 1e-6);
/// assert!(polynomial.criteria(0.1, &[0.05]).unwrap().converges());
/// assert!(!polynomial.criteria(0.1, &[0.9]).unwrap().converges());
/// # Ok::<(), keplergen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Polynomial {
    reference: Reference,
    monomials: Monomials,
    /// The parameters and the given angle.
    center: Vec<f64>,
    coefficients: Vec<f64>,
    forward: (Replay<f64>, Node),
}

impl Expansion {
    /// This expansion with its numbers rounded to doubles.
    pub fn polynomial(&self) -> Polynomial {
        let center = &self.center[..self.monomials.variables()];
        Polynomial {
            reference: Reference::new(&self.equation),
            monomials: self.monomials.clone(),
            center: center.iter().map(|coordinate| coordinate.value.to_f64()).collect(),
            coefficients: self.coefficients.iter().map(|value| value.to_f64()).collect(),
            forward: (self.tape.replay_for(&0.0, &[self.tape.value]), self.tape.value),
        }
    }
}

impl Polynomial {
    /// The highest total degree.
    pub fn degree(&self) -> u32 {
        self.monomials.degree() as u32
    }

    /// `S_n`, the sum of the terms up to total degree `n` (equation 18).
    ///
    /// # Panics
    /// Here and in the other methods, if `n` is past the degree or the number of parameters is not
    /// the equation's.
    pub fn truncation(&self, n: u32, given: f64, parameters: &[f64]) -> f64 {
        assert!(n <= self.degree(), "degree {n} is past the polynomial's, {}", self.degree());
        assert_eq!(parameters.len() + 1, self.center.len(), "give one value for each parameter");
        let point = parameters.iter().chain([&given]);
        let offsets = point.zip(&self.center).map(|(x, center)| x - center).collect_vec();
        let values = self.monomials.values(1.0, &offsets, n as usize);
        // From the small terms up.
        values.iter().zip(&self.coefficients).rev().map(|(value, factor)| value * factor).sum()
    }

    /// `|S_n(M) - S_n(f(S_n(M)))|` (equation 19), which needs no root.
    ///
    /// It is not the true error, and far from the base point it can be a hundred times smaller.
    pub fn self_consistent_error(&self, n: u32, given: f64, parameters: &[f64]) -> f64 {
        let first = self.truncation(n, given, parameters);
        let (replay, value) = &self.forward;
        let implied = replay.run(parameters, &first)[*value];
        (first - self.truncation(n, implied, parameters)).abs()
    }

    /// The distance of `S_n` from the root, which is found in high precision.
    ///
    /// # Errors
    /// If the equation has no single root there.
    pub fn true_error(&self, n: u32, given: f64, parameters: &[f64]) -> Result<f64, TaylorError> {
        let value = self.truncation(n, given, parameters);
        let root = self.reference.root(given, parameters)?;
        Ok(if value.is_finite() { (root - value).abs().to_f64() } else { f64::INFINITY })
    }

    /// The convergence criteria at a point; `None` if the degree is below the 5 that they need.
    pub fn criteria(&self, given: f64, parameters: &[f64]) -> Option<Criteria> {
        (self.degree() >= 5).then(|| {
            // What is left of an error by rounding says nothing about convergence.
            let size = self.truncation(1, given, parameters).abs() + self.coefficients[0].abs();
            let slope = self.coefficients[Monomials::linear(parameters.len())].abs();
            let noise = 8.0 * f64::EPSILON * (size + given.abs() * slope) * slope.max(1.0);
            let error = |n| self.self_consistent_error(n, given, parameters);
            Criteria { errors: [1, 2, 3, 4, 5].map(error), noise }
        })
    }

    /// How far from the base point the criteria first fail, along the ray in the direction
    /// (`given`, `parameters`): the paper's ρ. `None` if they hold up to the distance `farthest`,
    /// the direction is zero, or the degree is below 5.
    pub fn convergence_limit(&self, given: f64, parameters: &[f64], farthest: f64) -> Option<f64> {
        const STEPS: u32 = 4096;
        let direction = || parameters.iter().chain([&given]);
        let length = direction().fold(0.0, |length: f64, x| length.libm_hypot(*x));
        if length == 0.0 {
            return None;
        }
        let fails = |distance: f64| {
            let along = direction().zip(&self.center).map(|(x, c)| c + distance * x / length);
            let point = along.collect_vec();
            let criteria = self.criteria(point[parameters.len()], &point[..parameters.len()]);
            criteria.is_some_and(|criteria| !criteria.converges())
        };
        let mut step = farthest / f64::from(STEPS);
        let mut limit =
            (1..=STEPS).map(|i| f64::from(i) * step).find(|&distance| fails(distance))?;
        for _ in 0..30 {
            step /= 2.0;
            limit -= if fails(limit - step) { step } else { 0.0 };
        }
        Some(limit)
    }
}

/// Tommasini's numerical tests of whether the series converges at a point. They are estimates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Criteria {
    errors: [f64; 5],
    noise: f64,
}

impl Criteria {
    /// The self-consistent errors of degrees 1 to 5.
    pub fn errors(&self) -> [f64; 5] {
        self.errors
    }

    /// Whether degrees 4 and 5 are as good as doubles can show, which passes both tests.
    fn is_settled(&self) -> bool {
        self.errors[3..].iter().all(|&error| error <= self.noise && error.is_finite())
    }

    /// Whether the errors fall on average (equation 20).
    pub fn decreases(&self) -> bool {
        let [e1, e2, e3, e4, e5] = self.errors;
        self.is_settled() || e1 + e2 + e3 > 1.5 * (e4 + e5)
    }

    /// Whether they scale with the distance as a convergent series' do (equations 23 to 26).
    pub fn scales(&self) -> bool {
        let [e1, e2, e3, e4, e5] = self.errors;
        let e12 = (e1.libm_powf(1.5) + e2) / 2.0;
        let e123 = (e1 * e1 + e2.libm_powf(4.0 / 3.0) + e3) / 3.0;
        let e345 = (e3.libm_powf(1.5) + e4.libm_powf(1.2) + e5) / 3.0;
        let e45 = (e4.libm_powf(1.2) + e5) / 2.0;
        self.is_settled() || (e345 < e12 && e45 < e123)
    }

    /// Whether both tests pass, which is the paper's region of convergence.
    pub fn converges(&self) -> bool {
        self.decreases() && self.scales()
    }
}
