//! The error of a patch, estimated from the first two omitted degrees of its series.

use super::demand::Surface;
use super::side::Side;
use crate::math::calculus::monomials::Monomials;
use crate::math::calculus::recursion;

/// The estimated error of a patch as a function of its size.
pub(super) struct Estimate {
    pub root: f64,
    /// The root's series in offsets that are measured in the two radii.
    pub series: Vec<f64>,
    /// The size of each contribution, and its powers of the strip's and the patch's radius.
    terms: Vec<(f64, usize, usize)>,
}

impl Estimate {
    /// `monomials` run to two degrees more than the patch has.
    pub fn new(
        surface: &Surface,
        monomials: &Monomials,
        parameter: Side,
        angle: Side,
        near_root: f64,
    ) -> Option<Self> {
        let root = surface.root(parameter.center, angle.center, near_root)?;
        let base = surface.nodes(parameter.center, root);
        let radii = surface.each_variable(parameter.radius(), angle.radius());
        let series = recursion::expand(&surface.tape, monomials, &base, &radii, &|_| ());

        // The linear terms stand for the rounding, in the emitted code and in the proof.
        let magnified = base[surface.tape.slope()].abs().recip().max(1.0);
        let rounding = 8.0 * surface.demand.float.unit_roundoff() + 6.0 * f64::EPSILON * magnified;
        let weights = [(1, rounding), (monomials.degree() - 1, 1.0), (monomials.degree(), 1.5)];
        let terms = weights.into_iter().flat_map(|(degree, weight)| {
            monomials.of_degree(degree).map(move |monomial| (degree, weight, monomial))
        });
        let terms = terms.map(|(degree, weight, monomial)| {
            let along = monomials.exponents(monomial).last().unwrap_or(0) as usize;
            (weight * series[monomial].abs(), degree - along, along)
        });
        let estimate = Self { root, terms: terms.collect(), series };
        estimate.error(1.0, 1.0).is_finite().then_some(estimate)
    }

    /// The error if the strip's and the patch's radius were multiplied by these factors.
    pub fn error(&self, across: f64, along: f64) -> f64 {
        let power = |x: f64, n: usize| (0..n).fold(1.0, |power, _| power * x);
        self.terms.iter().map(|&(size, k, q)| size * power(across, k) * power(along, q)).sum()
    }
}

/// The largest factor from 1/64 to 64 that `fits`, to one per cent; 1/64 if none does.
pub(super) fn largest_factor(fits: impl Fn(f64) -> bool) -> f64 {
    let (mut factor, mut step) = (1.0 / 64.0, 64.0_f64);
    for _ in 0..10 {
        factor *= if fits(factor * step) { step } else { 1.0 };
        step = step.sqrt();
    }
    factor
}
