//! The request for a theory.

use std::ops::RangeInclusive;

use super::algebra::Algebra;
use super::corrections;
use super::meter::Meter;
use super::normal::{NormalForm, Perigee};
use super::result::Theory;
use crate::Context;
use crate::base::refusal::{Message, message};
use crate::number::Libm;
use crate::series::{Series, SeriesError};

pub(crate) const DEGREES: RangeInclusive<u32> = 2..=10;
pub(crate) const ORDERS: RangeInclusive<u32> = 1..=3;
/// About the work for each term that a long derivation holds at its end.
const WORK_PER_TERM: f64 = 1.2e4;

/// A theory cannot be derived.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[error("{}", self.message().text())]
pub enum TheoryError {
    /// The highest harmonic is not one of those that are offered.
    Degree(u32),
    /// The order is not one of those that are offered.
    Order(u32),
    /// The derivation is past a limit.
    #[error(transparent)]
    Series(#[from] SeriesError),
}

impl TheoryError {
    pub(crate) fn message(&self) -> Message {
        match self {
            Self::Degree(degree) => message!(
                "there is no theory through J{}; choose from --zonal 2 to --zonal 10",
                degree
            ),
            Self::Order(order) => message!(
                "there is no theory of order {}; choose from --order 1 to --order 3",
                order
            ),
            Self::Series(error) => error.message(),
        }
    }
}

/// A request for the theory of a zonal field. By default it is of order 2, through J₆.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Zonal {
    degree: u32,
    order: u32,
    perigee: Perigee,
    corrections: bool,
}

impl Default for Zonal {
    fn default() -> Self {
        Self { degree: 6, order: 2, perigee: Perigee::default(), corrections: false }
    }
}

impl Zonal {
    /// Takes the harmonics J₂ to this one, which is at most J₁₀. Those past J₂ count as J₂².
    pub fn degree(self, degree: u32) -> Self {
        Self { degree, ..self }
    }

    /// Sets the generator's order in J₂, from 1 to 3. The Hamiltonian goes one order further, since
    /// its error grows with time.
    pub fn order(self, order: u32) -> Self {
        Self { order, ..self }
    }

    /// Keeps or removes the terms in the argument of the perigee.
    pub fn perigee(self, perigee: Perigee) -> Self {
        Self { perigee, ..self }
    }

    /// Also derives the corrections to the position and the velocity.
    pub fn corrections(self, corrections: bool) -> Self {
        Self { corrections, ..self }
    }

    /// Derives the theory.
    ///
    /// # Errors
    /// If the degree or the order is not offered, or the work is past a limit.
    pub fn run(&self, context: &Context) -> Result<Theory, TheoryError> {
        let Self { degree, order, perigee, .. } = *self;
        if !DEGREES.contains(&degree) {
            return Err(TheoryError::Degree(degree));
        } else if !ORDERS.contains(&order) {
            return Err(TheoryError::Order(order));
        }
        let mut algebra = Algebra::new(degree, context)?.to_order(order);
        let work = self.work();
        algebra.ring = algebra.ring.admit(work / WORK_PER_TERM, work)?;
        let vectors = [order; 2].into_iter().filter(|_| self.corrections);
        let meter = Meter::new(NormalForm::triangles(order + 1, perigee).chain(vectors), context);
        let form = NormalForm::new(&algebra, order + 1, perigee, &meter)?;
        let [position, velocity] = match self.corrections {
            true => corrections::cartesian(&algebra, &form.generator, &meter)?,
            false => Default::default(),
        };
        let export = |terms: &[Series]| -> Result<Vec<_>, _> {
            terms.iter().map(|term| algebra.export(term)).collect()
        };
        Ok(Theory {
            degree,
            perigee,
            secular: export(&form.secular)?,
            long_period: export(&form.long_period)?,
            generator: export(&form.generator)?,
            position,
            velocity,
        })
    }

    /// A fit to the work that the engine counts; past order 1 and J₃ it is good to a factor of two.
    fn work(&self) -> f64 {
        let (size, order) = (f64::from(self.degree) / 6.0, self.order.cast_signed());
        let (perigee, corrections) = match self.perigee {
            Perigee::Keep => (1.0, 2.5),
            // Each Vₙ then holds the higher harmonics to the power n, and not to n/2.
            Perigee::Remove => ((2.2 * size.sqrt()).libm_powi(order), 4.0),
        };
        let kept = 1e6 * 8_f64.libm_powi(order - 1) * size.libm_powi(4);
        kept * perigee * if self.corrections { corrections } else { 1.0 }
    }
}
