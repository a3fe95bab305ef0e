//! Canonical transformations, and the normal form of a Hamiltonian by Deprit's method.
//!
//! The flow of a generating function W is canonical, and carries a Hamiltonian H into K by the
//! triangle. Its term Wₙ first enters K at order n, through the unperturbed H₀ alone:
//!
//! ```text
//! Kₙ = (what the lower terms of W give) - ω·∂Wₙ/∂q,    ω = ∂H₀/∂p.
//! ```
//!
//! So each Wₙ can be chosen to cancel every harmonic k·q of that order whose k·ω is not zero.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::generator::Generator;
use crate::number::integer;
use crate::series::{Series, SeriesError, Term, Trig};

/// A near-identity canonical transformation: dq/dε = ∂W/∂p and dp/dε = -∂W/∂q.
///
/// ```
/// use keplergen::lie::Canonical;
/// use keplergen::series::Ring;
///
/// // A pendulum that whirls fast.
/// let ring = Ring::builder().small("eps", 2).exact("p").angle("q").build()?;
/// let hamiltonian = ring.parse("p^2/2 - eps*cos(q)")?;
/// let averaging = Canonical::normalizing(&hamiltonian, &[("q", "p")], "eps")?;
/// assert_eq!(averaging.apply(&hamiltonian)?, ring.parse("p^2/2 + eps^2/(4*p^2)")?);
/// # Ok::<(), keplergen::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Canonical {
    function: Series,
    flow: Generator,
    variables: Vec<String>,
    parameter: String,
}

impl Canonical {
    /// The transformation that `function`, W = Σ εⁿ/n!·Wₙ₊₁, generates. ε is the small `parameter`,
    /// and each coordinate and momentum of the `pairs` is an angle or an exact parameter.
    pub fn new(
        function: &Series,
        pairs: &[(&str, &str)],
        parameter: &str,
    ) -> Result<Self, SeriesError> {
        let (mut variables, mut field) = (Vec::new(), Vec::new());
        for &(q, p) in pairs {
            variables.extend([q, p]);
            field.extend([function.derivative(p)?, -function.derivative(q)?]);
        }
        Ok(Self {
            function: function.clone(),
            flow: Generator::new(&variables, parameter, &field)?,
            variables: variables.into_iter().map_into().collect(),
            parameter: parameter.into(),
        })
    }

    /// The transformation after which `hamiltonian` is free of the coordinates, to the order of
    /// `parameter`, but for resonant terms. The coordinates must be angles, and the Hamiltonian
    /// free of them when the parameter vanishes.
    pub fn normalizing(
        hamiltonian: &Series,
        pairs: &[(&str, &str)],
        parameter: &str,
    ) -> Result<Self, SeriesError> {
        let ring = hamiltonian.ring();
        let (grading, epsilon) = (ring.grading(&[parameter])?, ring.symbol(parameter)?);
        let (unperturbed, mut frequencies) = (hamiltonian.of_degree(&grading, 0), Vec::new());
        for &(q, p) in pairs {
            let secular = hamiltonian.try_sub(&hamiltonian.coefficient(q, 0)?)?;
            let fault = secular
                .try_add(&unperturbed)?
                .try_sub(&unperturbed.coefficient(q, 0)?.average(q)?)?;
            if !fault.is_zero() {
                return Err(SeriesError::NotActionAngle(fault.excerpt()));
            }
            frequencies.push((q, unperturbed.derivative(p)?));
        }
        let mut function = ring.zero();
        for n in 1..=ring.top_degree(&grading) {
            // Higher orders cannot matter yet.
            let field = ring.field(parameter)?;
            let lower =
                ring.with_orders(|own, order| if own == field { n } else { order }, ring.total());
            let so_far = Self::new(&lower.sum([&function])?, pairs, parameter)?;
            let known = so_far.apply(hamiltonian)?.coefficient(parameter, n)?.to_ring(ring)?;
            let term = homological(&known, &frequencies)?.scale(&integer(n))?;
            function = function.try_add(&term.try_mul(&epsilon.pow(n.cast_signed() - 1)?)?)?;
        }
        Self::new(&function, pairs, parameter)
    }

    /// The generating function W.
    pub fn function(&self) -> &Series {
        &self.function
    }

    /// A function of the old variables in the new ones, which take their names.
    pub fn apply(&self, function: &Series) -> Result<Series, SeriesError> {
        self.flow.triangle(function)
    }

    /// The generator of the way back, whose [triangle](Generator::triangle) gives a function of
    /// the new variables in the old ones.
    pub fn inverse(&self) -> Result<Generator, SeriesError> {
        let variables = self.variables.iter().map(String::as_str).collect_vec();
        Generator::of_inverse(&variables, &[&self.parameter], &self.flow.transformation()?)
    }
}

/// The W for which ω·∂W/∂q is `known` without its resonant terms; ω is given for each q.
fn homological(known: &Series, frequencies: &[(&str, Series)]) -> Result<Series, SeriesError> {
    let ring = known.ring();
    let multipliers =
        |term: Term| frequencies.iter().map(|(q, _)| term.multiplier(q)).collect_vec();
    // A harmonic and its negative are one, whatever other angles stand beside them.
    let oriented = |k: Vec<i32>| k.iter().map(|k| -k).collect_vec().max(k);
    let harmonics: BTreeSet<_> = known.terms().map(multipliers).map(oriented).collect();
    let mut parts = Vec::new();
    for harmonic in harmonics {
        let rates =
            frequencies.iter().zip(&harmonic).map(|((_, rate), &k)| rate.scale(&integer(k)));
        let rate = ring.sum(&rates.collect::<Result<Vec<_>, _>>()?)?;
        if rate.is_zero() {
            continue;
        }
        let angle = frequencies.iter().map(|&(q, _)| q).zip(harmonic).collect_vec();
        let wave =
            |from, to| known.fourier_coefficient(from, &angle)?.try_mul(&ring.trig(to, &angle)?);
        let integral = wave(Trig::Cos, Trig::Sin)?.try_sub(&wave(Trig::Sin, Trig::Cos)?)?;
        parts.push(integral.try_div(&rate).map_err(|error| match error {
            SeriesError::Limit(_) => error,
            _ => SeriesError::Frequency(rate.excerpt()),
        })?);
    }
    ring.sum(&parts)
}
