//! An equation with its parameters fixed: M as a function of E alone.
//!
//! Kepler's, the hyperbolic and the generalized equation are known by their structure, whatever
//! their symbols are called, and get arithmetic that suits them.

use itertools::Itertools;

use super::error::{Roots, SolveError, check_finite};
use super::gke;
use super::hyperbolic::Hyperbolic;
use super::jet::Jet;
use super::periodic::{Periodic, Shape};
use super::safeguard::{Estimate, Search};
use super::typed::Typed;
use crate::equation::Preset;

#[derive(Clone, Copy)]
pub(super) enum Curve<'a> {
    Periodic(Periodic, Shape),
    Hyperbolic(Hyperbolic),
    Typed(Typed<'a>),
}

impl<'a> Curve<'a> {
    /// A preset whose eccentricity is outside its range is treated like any typed equation.
    pub fn new(typed: Typed<'a>) -> Result<Self, SolveError> {
        let Typed { equation, parameters, .. } = typed;
        let names = equation.parameters();
        if parameters.len() != names.len() {
            let (wanted, found) = (names.len(), parameters.len());
            return Err(SolveError::Input(format!(
                "the equation has {wanted} parameters, but {found} values were given"
            )));
        }
        for (name, &value) in names.iter().zip(parameters) {
            check_finite(name, value)?;
        }
        let periodic = |e, eps| Self::Periodic(Periodic::new(e, eps), Shape::of(e, eps));
        Ok(
            match (
                equation.preset(),
                equation.preset_values(parameters).map(|value| value.copied()),
            ) {
                (Some(Preset::Kepler), [Some(e), _]) if (0.0..=1.0).contains(&e) => {
                    periodic(e, 0.0)
                }
                (Some(Preset::Gke), [Some(e), Some(eps)]) if (0.0..1.0).contains(&e) => {
                    periodic(e, eps)
                }
                (Some(Preset::Hyperbolic), [Some(e), _]) if e >= 1.0 => {
                    Self::Hyperbolic(Hyperbolic { e })
                }
                _ => Self::Typed(typed),
            },
        )
    }

    /// The residual and its derivatives in plain `f64`, as the papers compute them.
    pub fn jet(self, given: f64, x: f64) -> Jet<f64> {
        match self {
            Self::Periodic(periodic, _) => periodic.jet(given, x),
            Self::Hyperbolic(hyperbolic) => hyperbolic.jet(given, x),
            Self::Typed(typed) => typed.at(given).jet(x),
        }
    }

    /// Whether this is the generalized equation past its limit of uniqueness.
    pub fn is_folded(self) -> bool {
        matches!(self, Self::Periodic(_, Shape::Folded))
    }

    /// The one root, by the safeguarded method.
    pub fn root(self, given: f64, search: &mut Search) -> Result<Estimate, SolveError> {
        let estimate = match self {
            Self::Periodic(periodic, Shape::Folded) => only_root(periodic, given)?,
            Self::Periodic(periodic, shape) => periodic.root(given, shape == Shape::Rising, search),
            Self::Hyperbolic(hyperbolic) => hyperbolic.root(given, search),
            Self::Typed(typed) => typed.root(given, search)?,
        };
        if !estimate.root.high.is_finite() {
            return Err(SolveError::NoRoot);
        }
        Ok(estimate)
    }
}

fn only_root(periodic: Periodic, given: f64) -> Result<Estimate, SolveError> {
    let (count, roots) = periodic.folded_roots(given, Roots::MOST_LISTED);
    match roots[..] {
        [only] if count == 1.0 => Ok(only),
        _ if count == 0.0 => Err(SolveError::NoRoot),
        _ => Err(SolveError::NotUnique(Roots {
            listed: roots.iter().map(|estimate| estimate.root.high).dedup().collect(),
            count: Some(count),
            limit: gke::uniqueness_limit(periodic.eps),
        })),
    }
}
