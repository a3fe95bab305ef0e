//! Poisson brackets with a generator, in the symbols of the theory.
//!
//! The pairs (r, R), (θ, Θ) and (ν, N) are canonical, and nothing depends on ν. A series sees r and
//! R through the polar coordinates e and f, and sees Θ through those, k, the λₙ and s. With
//! εW = Θ·V, q = 1 + e cos f, c = cos i, and ∂φ = ∂f - ∂g for a turn of f at fixed θ,
//!
//! ```text
//! {rʲΘʷA; εW} = rʲΘʷ [q²(∂φA ∂eV - ∂eA ∂φV)/e + ∂gA T₁V - T_wA ∂gV + j q A ∂σV]
//! T_w = Θ∂/∂Θ = U_w + (c²/s) ∂s,    U_w = weight + 2q ∂ξ + σ ∂σ,
//! ```
//!
//! where ξ = e cos f and σ = e sin f. All that depends on V alone is found once.

use std::borrow::Cow;

use itertools::Itertools;

use super::algebra::{Algebra, Result};
use super::meter::Meter;
use crate::lie::triangle;
use crate::series::Series;

/// The powers of r and of Θ that stand before a series.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub j: i32,
    pub w: i32,
}

/// What is wanted of the highest order. Nothing else in a triangle depends on that order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Top {
    Whole,
    /// Its mean over f, which takes a small part of the work.
    Mean,
}

/// The derivatives of a series that a bracket takes.
struct Partials {
    e: Series,
    phi: Series,
    g: Series,
    /// ∂s/s, with D as a function of s.
    s: Series,
}

impl Partials {
    fn of(algebra: &Algebra, series: &Series) -> Result<Self> {
        let g = series.derivative("g")?;
        let direct = series.derivative("s")?.try_mul(&algebra.parse("1/s")?)?;
        let through_d = series.derivative("D")?.try_mul(&algebra.ring.integer(10))?;
        Ok(Self {
            e: series.derivative("e")?,
            phi: series.derivative("f")?.try_sub(&g)?,
            s: direct.try_add(&through_d)?,
            g,
        })
    }
}

/// The bracket with one generator.
pub(super) struct Flow<'a> {
    algebra: &'a Algebra,
    top: Top,
    generator: Partials,
    /// Ω = U₁V, the rate at which the frame turns in the orbit's plane.
    omega: Series,
    /// The rates of e, of f and of θ.
    e_rate: Series,
    f_rate: Series,
    theta_rate: Series,
    /// The rates of r over r, and of Θ over Θ.
    r_rate: Series,
    momentum_rate: Series,
}

/// The factors of a product.
type Pair<'a> = (&'a Series, &'a Series);

impl<'a> Flow<'a> {
    /// For the generator's `terms` V₁, V₂, ...
    pub fn new(algebra: &'a Algebra, terms: &[Series], top: Top) -> Result<Self> {
        let parts = (1..).zip(terms).map(|(n, term)| algebra.lifted(term, n, n - 1));
        let v = algebra.ring.sum(&parts.collect::<Result<Vec<_>>>()?)?;
        let generator = Partials::of(algebra, &v)?;
        let Partials { e, phi, g, s } = &generator;
        let combine = |pairs: &[(&str, &Series)]| combination(algebra, pairs);
        // 2q ∂ξ + σ ∂σ, along e and along φ.
        let stretch = "2*(1 + e*cos(f))*cos(f) + e*sin(f)^2";
        let turn = "-(2/e + cos(f))*sin(f)";
        let q2_over_e = "(1 + e*cos(f))^2/e";
        let omega = combine(&[("1", &algebra.weighted(&v, 1)?), (stretch, e), (turn, phi)])?;
        let momentum_rate = -g;
        let by_sigma = combine(&[("sin(f)", e), ("cos(f)/e", phi)])?;
        Ok(Self {
            e_rate: combine(&[(q2_over_e, &-phi), (stretch, &momentum_rate)])?,
            f_rate: combine(&[(q2_over_e, e), (turn, &momentum_rate)])?,
            theta_rate: combine(&[("1", &omega), (COS_SQUARED, s)])?,
            r_rate: combine(&[("1 + e*cos(f)", &by_sigma)])?,
            algebra,
            top,
            generator,
            omega,
            momentum_rate,
        })
    }

    /// The bracket of Kepler's Hamiltonian, over (Θ/r)².
    pub fn of_kepler(&self) -> Result<Series> {
        Ok(-self.generator.phi.try_add(&self.generator.g)?)
    }

    /// The brackets of θ, and of ν over c. With an odd harmonic they are singular at s = 0.
    pub fn of_angles(&self) -> [Series; 2] {
        [self.theta_rate.clone(), -&self.generator.s]
    }

    /// What X + rʲΘʷ·A becomes, less X and over rʲΘʷ. X is a function of order 0 that is no series;
    /// its bracket is rʲΘʷ·`seed`.
    pub fn carry(&self, seed: &Series, a: Series, scale: Scale, meter: &Meter) -> Result<Series> {
        let ring = &self.algebra.ring;
        // The first component counts the X in a column.
        let bracket = |column: &[Series]| {
            let rate = self.bracket(&column[1], scale, &[])?.try_add(&column[0].try_mul(seed)?)?;
            meter.advance(self.algebra.order);
            Ok(vec![ring.zero(), rate])
        };
        Ok(triangle(&[ring.integer(1), a], &["k"], bracket)?.remove(1))
    }

    /// What the vector rʲΘʷ·(A₁**u** + A₂**t** + cA₃**w**) becomes, in the same form. **u** is radial,
    /// **w** is normal to the orbit, and **t** = **w**×**u**. That frame turns with the flow.
    pub fn carry_vector(&self, a: &[Series], scale: Scale, meter: &Meter) -> Result<Vec<Series>> {
        let (algebra, Partials { g, s, .. }) = (self.algebra, &self.generator);
        let regular = |pairs: &[_]| algebra.reduce(&combination(algebra, pairs)?);
        // By χ = s cos θ and by ζ = s sin θ.
        let chi = regular(&[("s*cos(f + g)", s), ("-sin(f + g)/s", g)])?;
        let zeta = regular(&[("s*sin(f + g)", s), ("cos(f + g)/s", g)])?;
        triangle(a, &["k"], |a| {
            let (normal, omega) = (combination(algebra, &[(COS_SQUARED, &a[2])])?, &self.omega);
            // c = N/Θ lowers the third component's power of Θ.
            let lowered = Scale { w: scale.w - 1, ..scale };
            let rates = vec![
                self.bracket(&a[0], scale, &[(&-&a[1], omega), (&-&normal, &chi)])?,
                self.bracket(&a[1], scale, &[(&a[0], omega), (&normal, &zeta)])?,
                self.bracket(&a[2], lowered, &[(&a[0], &chi), (&-&a[1], &zeta)])?,
            ];
            meter.advance(algebra.order);
            Ok(rates)
        })
    }

    /// The bracket of rʲΘʷ·A over rʲΘʷ, plus further products.
    fn bracket(&self, a: &Series, scale: Scale, more: &[Pair]) -> Result<Series> {
        let (algebra, lower) = (self.algebra, self.algebra.to_order(self.algebra.order - 1));
        // The bracket raises the order, so the highest one, which is the longest, has no part in it.
        let a = algebra.adopt(&lower.adopt(a)?)?;
        let Partials { e, phi, g, s } = Partials::of(algebra, &a)?;
        let weighted = algebra.weighted(&a, scale.w)?;
        let by_momentum = combination(algebra, &[("1", &weighted), (COS_SQUARED, &s)])?;
        let by_r = a.try_mul(&algebra.ring.integer(scale.j.into()))?;
        let own = [
            (&e, &self.e_rate),
            (&phi, &self.f_rate),
            (&g, &self.theta_rate),
            (&by_momentum, &self.momentum_rate),
            (&by_r, &self.r_rate),
        ];
        let mut products = Vec::new();
        for &(a, b) in own.iter().chain(more) {
            let product = match self.top {
                Top::Whole => a.try_mul(b)?,
                Top::Mean => {
                    let mean = a.mean_product(b, "f")?.of_degree(algebra.grading(), algebra.order);
                    algebra.adopt(&lower.adopt(a)?.try_mul(&lower.adopt(b)?)?)?.try_add(&mean)?
                }
            };
            products.push(Cow::Owned(product));
        }
        algebra.reduce(&algebra.ring.sum_over(products, 1)?)
    }
}

/// c² = 1 - s².
const COS_SQUARED: &str = "(1 - D)/5";

/// Σ factor·series, with each factor as text.
fn combination(algebra: &Algebra, pairs: &[(&str, &Series)]) -> Result<Series> {
    let products = pairs.iter().map(|(factor, series)| series.try_mul(&algebra.parse(factor)?));
    algebra.ring.sum(&products.try_collect::<_, Vec<_>, _>()?)
}
