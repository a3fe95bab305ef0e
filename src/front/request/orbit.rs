//! The builder's methods for a propagator.

use super::builder::Evaluator;
use crate::methods::field::{Planet, TheoryKind};
use crate::methods::propagator::Request;
use crate::methods::{EvaluatorError, Kind};
use crate::{Context, Refusal};

impl Evaluator {
    /// A satellite's propagator. By default it is the zonal theory of order 2, for the Earth
    /// through J₆. [`satellite::Model`](crate::satellite::Model) runs it with no compiler.
    ///
    /// ```
    /// let source = keplergen::Evaluator::propagator().zonal(2).theory_order(1).to_source()?;
    /// assert!(source.contains("pub fn state(&self, t: f64) -> [f64; 6]"));
    /// # Ok::<(), keplergen::Error>(())
    /// ```
    pub fn propagator() -> Self {
        Self::new(Kind::Propagator, Vec::new())
    }

    /// Chooses a propagator's theory.
    pub fn theory(mut self, theory: TheoryKind) -> Self {
        self.problem.orbit.theory = Some(theory);
        self
    }

    /// Sets a propagator's order in J₂, from 1 to 3: its `--order`.
    pub fn theory_order(self, order: u32) -> Self {
        self.total(order)
    }

    /// Takes the harmonics J₂ to this one, which is at most J₁₀.
    pub fn zonal(mut self, degree: u32) -> Self {
        self.problem.orbit.zonal = Some(degree);
        self
    }

    /// Takes this planet's constants, but for those that are given.
    pub fn planet(mut self, planet: Planet) -> Self {
        self.problem.orbit.planet = Some(planet);
        self
    }

    /// Sets the planet's gravitational parameter, in km³/s².
    pub fn mu(mut self, mu: f64) -> Self {
        self.problem.orbit.mu = Some(mu);
        self
    }

    /// Sets the radius that the harmonics refer to, in km.
    pub fn radius(mut self, radius: f64) -> Self {
        self.problem.orbit.radius = Some(radius);
        self
    }

    /// Sets the planet's unnormalised zonal harmonics, from J₂ on.
    pub fn j(mut self, harmonics: impl IntoIterator<Item = f64>) -> Self {
        self.problem.orbit.j = Some(harmonics.into_iter().collect());
        self
    }

    /// What this asks for, if it is a propagator.
    pub(crate) fn propagator_request(&self) -> Result<(Request, Context), Refusal> {
        if self.problem.kind != Kind::Propagator {
            let reason = "a satellite's model begins as `Evaluator::propagator()`";
            return Err(EvaluatorError::invalid("kind", reason).into());
        }
        self.settings()?;
        Ok((Request::new(&self.problem.orbit, &self.problem.orders)?, self.problem.context.clone()))
    }
}
