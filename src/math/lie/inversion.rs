//! The steps from an equation to its series solution.
//!
//! The right side, divided by its slope or not, is a transformation from the unknown to the given
//! angle. Proposition 2 gives the generator of its inverse, and the triangle carries the unknown,
//! or any function of it, through that.

use itertools::Itertools;

use super::error::InversionError;
use super::generator::Generator;
use super::inverse::Inverse;
use super::request::{Inversion, Method, Secular};
use super::{lagrange, slope};
use crate::Context;
use crate::base::suggest::excerpt;
use crate::equation::Expr;
use crate::series::{Ring, RingBuilder, Series, SeriesError};

impl Inversion {
    /// Derives the series.
    pub fn run(&self, context: &Context) -> Result<Inverse, InversionError> {
        let forward = self.forward(context)?;
        let slope = match self.secular {
            Secular::Rescale => Some(slope::closed_form(&self.equation, &forward)?),
            Secular::Expand => None,
        };
        self.invert(&forward, slope.filter(|slope| !slope.is_one()), context)
    }

    /// Derives the series in the given angle over `slope`: for more orders of an earlier result.
    pub(crate) fn run_with_slope(
        &self,
        slope: Option<Expr>,
        context: &Context,
    ) -> Result<Inverse, InversionError> {
        self.invert(&self.forward(context)?, slope, context)
    }

    fn invert(
        &self,
        forward: &Series,
        slope: Option<Expr>,
        context: &Context,
    ) -> Result<Inverse, InversionError> {
        let (unknown, function) = (self.equation.unknown(), self.function()?);
        // A term of the triangle stands in as many columns as its degree, in two products or more.
        let repeats = |n| if self.method == Method::Lie { 2 * n } else { 1 };
        let work = forward.work_of_powers(repeats)?;
        let series = forward.ring().request(u32::MAX, work, |ring| {
            let mut forward = ring.sum([forward])?.relabelled(ring);
            if let Some(slope) = &slope {
                forward = forward.try_div(&ring.series_of(slope)?)?;
            }
            let function = ring.series_of(&function)?;
            slope::divided_out(unknown, &forward, |forward| match self.method {
                Method::Lie => {
                    let small = lie_parameters(ring, &forward.try_sub(&ring.symbol(unknown)?)?);
                    Generator::of_inverse(&[unknown], &small, &[forward])?.triangle(&function)
                }
                Method::Lagrange => lagrange::invert(unknown, &forward, &function),
            })
        })?;
        let series = series.relabelled(&self.ring(self.equation.given(), context)?);
        Ok(Inverse { request: self.clone(), series, slope })
    }

    /// The series of the right side, in the unknown, once it is found to be near the identity.
    fn forward(&self, context: &Context) -> Result<Series, InversionError> {
        let (given, unknown) = (self.equation.given(), self.equation.unknown());
        let ring = self.ring(unknown, context)?;
        let forward = ring.expand(self.equation.right_side()).map_err(|error| match error {
            SeriesError::Limit(_) => error.into(),
            _ => InversionError::NotASeries(error),
        })?;
        let leading = forward.of_degree(ring.small(), 0);
        if leading != ring.symbol(unknown)? {
            let (given, unknown) = (excerpt(given), excerpt(unknown));
            return Err(InversionError::NotIdentity { given, unknown, found: leading.excerpt() });
        }
        Ok(forward)
    }

    fn ring(&self, angle: &str, context: &Context) -> Result<Ring, InversionError> {
        let parameters = self.equation.parameters();
        if self.orders.is_empty() && !parameters.is_empty() {
            let example = parameters.iter().map(|name| format!("{name}=6")).join(",");
            return Err(InversionError::NoOrder(excerpt(&example)));
        }
        let builder = self.orders.declare(parameters)?.angle(angle).context(context);
        Ok(self.further_angles().into_iter().fold(builder, RingBuilder::angle).build()?)
    }
}

/// What ε scales: all the small parameters, or one that is a factor of the whole `perturbation`,
/// as e is in the GKE over its slope, since that makes the triangle smaller.
fn lie_parameters<'a>(ring: &'a Ring, perturbation: &Series) -> Vec<&'a str> {
    let small = ring.orders().map(|(name, _)| name).collect_vec();
    let is_factor = |name: &&str| perturbation.terms().all(|term| term.signed_power(name) > 0);
    small.iter().copied().find(is_factor).map_or(small, |name| vec![name])
}
