//! A planet's gravity as zonal harmonics, and the options that choose it and its theory.

use crate::base::words::words;

/// A planet whose constants are built in. `docs/satellite.md` says where they come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Planet {
    /// Through J₁₀, of which J₂ to J₆ are taken by default.
    #[default]
    Earth,
    /// Through J₄.
    Mars,
}

impl Planet {
    pub(super) fn field(self) -> Field {
        let (mu, radius, j): (_, _, &[_]) = match self {
            Self::Earth => (
                398_600.441_8,
                6378.137,
                &[
                    1.082_626_836_196e-3,
                    -2.532_656_49e-6,
                    -1.619_621_59e-6,
                    -2.272_960_83e-7,
                    5.406_812_39e-7,
                    -3.505_517_96e-7,
                    -2.039_931_26e-7,
                    -1.221_279_59e-7,
                    -2.443_907_70e-7,
                ],
            ),
            Self::Mars => (42_828.37, 3396.0, &[1.956_61e-3, 3.147_6e-5, -1.538_8e-5]),
        };
        Field { mu, radius, j: j.to_vec() }
    }
}

words!(Planet, "planet", to_lowercase: Earth = "earth", Mars = "mars");

/// The potential -(μ/r)·[1 - Σ Jₙ (α/r)ⁿ Pₙ(z/r)].
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub mu: f64,
    /// α.
    pub radius: f64,
    /// From J₂ on. The last is not zero, unless it is J₂.
    pub j: Vec<f64>,
}

impl Field {
    pub fn degree(&self) -> u32 {
        self.j.len() as u32 + 1
    }

    /// The theory's small parameter at the surface: the largest of J₂ and the Jₙ/J₂.
    pub fn smallness(&self) -> f64 {
        self.j[1..].iter().map(|j| (j / self.j[0]).abs()).fold(self.j[0].abs(), f64::max)
    }
}

/// The theory that a propagator follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TheoryKind {
    /// That of [`theory`](crate::theory), for any zonal harmonics and of order 1 to 3.
    #[default]
    Zonal,
    /// The first-order theory of J₂ whose time equation is the generalized Kepler equation.
    Gke,
}

words!(TheoryKind, "theory": Zonal = "zonal", Gke = "gke");

/// What was asked for, besides the order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub theory: Option<TheoryKind>,
    pub zonal: Option<u32>,
    pub planet: Option<Planet>,
    pub mu: Option<f64>,
    pub radius: Option<f64>,
    pub j: Option<Vec<f64>>,
}
