//! A derived theory.

use super::corrections::Vector;
use super::normal::Perigee;
use crate::series::Series;

/// The series of a theory, in the symbols that the [module](super) lists. Each list starts from
/// the term of order 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Theory {
    pub(super) degree: u32,
    pub(super) perigee: Perigee,
    pub(super) secular: Vec<Series>,
    pub(super) long_period: Vec<Series>,
    pub(super) generator: Vec<Series>,
    pub(super) position: Vector,
    pub(super) velocity: Vector,
}

impl Theory {
    /// The Fₙ, to one order past the generator.
    pub fn hamiltonian(&self) -> &[Series] {
        &self.secular
    }

    /// The Bₙ, to the same order. They are zero if the perigee is removed.
    pub fn long_period(&self) -> &[Series] {
        &self.long_period
    }

    /// The Vₙ.
    pub fn generator(&self) -> &[Series] {
        &self.generator
    }

    /// The terms (A₁, A₂, A₃) of the osculating position less the new one, which is
    /// r·Σ kⁿ/n!·(A₁**u** + A₂**t** + A₃**w** cos i) at the new state. **u** is radial, **w** is
    /// along the angular momentum, and **t** = **w**×**u**. Empty unless corrections were asked for.
    pub fn position(&self) -> &[[Series; 3]] {
        &self.position
    }

    /// As [`Self::position`] for the velocity, with Θ/p in place of the factor r.
    pub fn velocity(&self) -> &[[Series; 3]] {
        &self.velocity
    }
}
