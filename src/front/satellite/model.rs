//! A derived theory, and the orbits that it takes.

use std::sync::Arc;

use super::error::SatelliteError;
use super::propagator::Propagator;
use crate::compiler::ir::Module;
use crate::compiler::run::{Arithmetic, Interpreter};
use crate::frontend::Caller;
use crate::methods::field::Field;
use crate::methods::propagator::{self, Checks, Request};
use crate::number::Libm;
use crate::{Context, Error, Evaluator, Refusal};

/// A theory for one field, as the program that [`Evaluator::propagator`] prints.
#[derive(Clone, Debug)]
pub struct Model {
    request: Arc<Request>,
    module: Arc<Module>,
    checks: Checks,
    context: Context,
}

/// The values of the [`Checks`] for one state.
struct Findings {
    is_bound: bool,
    perigee: f64,
    motion: f64,
}

impl Model {
    /// Derives the theory of a request that began as [`Evaluator::propagator`].
    ///
    /// # Errors
    /// If the request is invalid or past a limit.
    pub fn new(request: &Evaluator) -> Result<Self, Error> {
        Ok(Self::try_new(request)?)
    }

    /// The same, but a refusal comes as data.
    #[doc(hidden)]
    pub fn try_new(request: &Evaluator) -> Result<Self, Refusal> {
        let (request, context) = request.propagator_request()?;
        let (module, checks) = propagator::lower(&request, &context)?;
        Ok(Self { request: request.into(), module: module.into(), checks, context })
    }

    /// What the user should know, such as that the theory is poor for this field.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings_for(Caller::CommandLine)
    }

    /// The same, with each option as `caller` spells it.
    #[doc(hidden)]
    pub fn warnings_for(&self, caller: Caller) -> Vec<String> {
        self.request.warnings().iter().map(|warning| caller.word(warning)).collect()
    }

    /// The planet's gravitational parameter, in km³/s².
    pub fn mu(&self) -> f64 {
        self.request.field.mu
    }

    /// The program for one orbit, and what it finds of that orbit. Its arithmetic is the same on
    /// every processor.
    fn prepare(&self, state: [f64; 6]) -> (Interpreter, Findings) {
        let Checks { is_bound, perigee, motion } = self.checks;
        let (given, watched) =
            (self.module.signature.with_fixed(&state), [is_bound, perigee, motion]);
        let orbit = Interpreter::new(&self.module, 0, &given, &watched, Arithmetic::Portable);
        let [is_bound, perigee, motion] = [0, 1, 2].map(|place| orbit.watched()[place]);
        (orbit, Findings { is_bound: is_bound != 0.0, perigee, motion })
    }

    /// The orbit with the osculating state `[x, y, z, vx, vy, vz]` at the time 0, in km and km/s.
    ///
    /// # Errors
    /// Where the emitted code gives NaN: if the orbit is unbound, or meets the planet.
    pub fn propagator(&self, state: [f64; 6]) -> Result<Propagator, SatelliteError> {
        let (prepared, findings @ Findings { motion, .. }) = self.prepare(state);
        if motion.is_nan() {
            return Err(self.fault(state, findings));
        }
        let (request, context) = (Arc::clone(&self.request), self.context.clone());
        Ok(Propagator { request, start: state, motion, prepared, context })
    }

    fn fault(
        &self,
        state: [f64; 6],
        Findings { is_bound, perigee, .. }: Findings,
    ) -> SatelliteError {
        let Field { mu, radius, .. } = self.request.field;
        let [distance, speed] = [&state[..3], &state[3..]]
            .map(|vector| vector.iter().copied().fold(0.0, f64::libm_hypot));
        if state.iter().any(|value| !value.is_finite()) {
            SatelliteError::NotFinite
        } else if distance < radius {
            SatelliteError::Inside { perigee: distance, radius }
        } else if !is_bound {
            let slips = [
                ("position and velocity seem", [1e3, 1e3]),
                ("position seems", [1e3, 1.0]),
                ("velocity seems", [1.0, 1e3]),
            ];
            let is_orbit = |divisors: [f64; 2]| {
                let mended = self.prepare(std::array::from_fn(|i| state[i] / divisors[i / 3]));
                !mended.1.motion.is_nan()
            };
            let unbound = SatelliteError::Unbound { speed, escape: (2.0 * mu / distance).sqrt() };
            slips
                .into_iter()
                .find(|slip| is_orbit(slip.1))
                .map_or(unbound, |slip| SatelliteError::Metres(slip.0))
        } else if perigee < radius {
            SatelliteError::Inside { perigee, radius }
        } else {
            SatelliteError::NoMeanOrbit
        }
    }
}
