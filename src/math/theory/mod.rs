//! The motion of a satellite about a planet with zonal harmonics, in closed form in e.
//!
//! One Lie transformation of the polar-nodal variables (r, θ, ν, R, Θ, N) takes the Hamiltonian to
//!
//! ```text
//! K = (R² + Θ²/r²)/2 - μ/r + (Θ/r)² Σ kⁿ/n!·(Fₙ + Bₙ),    k = J₂ (α/p)²,    p = Θ²/μ,
//! ```
//!
//! where α is the planet's radius. Fₙ depends on the inclination and on x = 1 + 2KΘ²/μ², so on each
//! level of K the motion is Kepler's, with another angular momentum. Bₙ is what depends on the
//! perigee, and is zero if that is removed too. The generator is Wₙ = Θ·kⁿ·Vₙ.
//!
//! | Symbol of a series | Meaning |
//! | --- | --- |
//! | `e`, `f` | e cos f = p/r - 1 and e sin f = pR/Θ |
//! | `g` | θ - f, the argument of the perigee |
//! | `s` | sin i; its power is 0 or 1 |
//! | `D` | 5s² - 4, which vanishes at the critical inclination |
//! | `x` | As above; it takes the place of e² in Fₙ |
//! | `lambda3`, ... | Jₙ (α/p)ⁿ/k² |
//!
//! ```
//! use keplergen::theory::Zonal;
//!
//! let theory = Zonal::default().degree(2).order(1).run(&Default::default())?;
//! let first = &theory.hamiltonian()[0];
//! assert_eq!(*first, first.ring().parse("3/4*(D + 4)/5 - 1/2")?);
//! # Ok::<(), keplergen::Error>(())
//! ```

mod algebra;
mod corrections;
mod flow;
mod meter;
mod normal;
mod print;
mod request;
mod result;

pub(crate) use corrections::Parallax;
pub use normal::Perigee;
pub(crate) use request::{DEGREES, ORDERS};
pub use request::{TheoryError, Zonal};
pub use result::Theory;
