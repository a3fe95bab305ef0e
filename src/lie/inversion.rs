//! The request for the series solution of an equation, and the steps from one to the other.
//!
//! The right side, divided by its slope or not, is a transformation from the unknown to the given
//! angle. Proposition 2 gives the generator of its inverse, and the triangle carries the unknown,
//! or any function of it, through that.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::{Generator, Inverse, anomalies, lagrange, slope};
use crate::equation::{Equation, Expr};
use crate::series::{Orders, Ring, RingBuilder, Series, SeriesError};
use crate::suggest::excerpt;
use crate::{Context, UnknownName};

/// An equation cannot be inverted as a series.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum InversionError {
    /// The request has no order; here is an example for its parameters.
    #[error("no order is given; say how far to expand, as in --order {0}")]
    NoOrder(String),
    /// An order or a function names a symbol that the equation does not have.
    #[error(transparent)]
    Name(#[from] UnknownName),
    /// A function uses `r` or `f`, and the equation is not Kepler's.
    #[error(
        "`{0}` is known only for Kepler's equation; write it out in the unknown, as in 1 - e*cos(E)"
    )]
    NotKepler(String),
    /// The right side is no Poisson series in the unknown.
    #[error("the equation has no series to invert (`taylor` and `solve` need none): {0}")]
    NotASeries(SeriesError),
    /// The equation is not the identity when its small parameters vanish.
    #[error(
        "when its small parameters vanish the equation must be {given} = {unknown}, but it is \
         {given} = {found}; give more parameters an order, or expand about a point with `taylor`"
    )]
    NotIdentity {
        /// The given angle.
        given: String,
        /// The unknown.
        unknown: String,
        /// What is left of the right side.
        found: String,
    },
    /// The function has no series, or a limit is passed.
    #[error(transparent)]
    Series(#[from] SeriesError),
}

/// What becomes of the terms of an equation that grow with the unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Secular {
    /// Divide the equation by its slope first: the series is in M/slope, and holds for all time.
    #[default]
    Rescale,
    /// Expand them: the series has powers of M, and its error grows with M.
    Expand,
}

/// The route to the series. Both give the same one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The inverse generator and the Lie triangle.
    #[default]
    Lie,
    /// Lagrange's inversion theorem, which is quicker at high orders.
    Lagrange,
}

impl fmt::Display for Secular {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Rescale { "rescale" } else { "expand" })
    }
}

impl FromStr for Secular {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        UnknownName::find("secular form", name, &[Self::Rescale, Self::Expand])
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Lie { "lie" } else { "lagrange" })
    }
}

impl FromStr for Method {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        UnknownName::find("method", name, &[Self::Lie, Self::Lagrange])
    }
}

/// A request for the series of an equation's unknown, or of a function of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inversion {
    /// An equation that is the identity when its small parameters vanish.
    pub equation: Equation,
    /// Which parameters are small, and how far to expand in them.
    pub orders: Orders,
    /// A function of the unknown, the given angle and the parameters, and for Kepler's equation of
    /// `r` (r/a) and `f` (the true anomaly). Other symbols inside its sines and cosines are further
    /// angles. With none, the series is the unknown's.
    pub of: Option<Expr>,
    /// What becomes of terms that grow with the unknown.
    pub secular: Secular,
    /// The route.
    pub method: Method,
}

impl Inversion {
    /// A request for the unknown itself, rescaled, by Lie transforms.
    pub fn new(equation: Equation, orders: Orders) -> Self {
        Self { equation, orders, of: None, secular: Secular::default(), method: Method::default() }
    }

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
        let work = forward.work_of_powers(unknown, repeats)?;
        let series = forward.ring().request_of_work(work, u32::MAX, |ring| {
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

    /// What the series is of, in closed form in the unknown, the parameters and the further angles.
    pub(crate) fn function(&self) -> Result<Expr, InversionError> {
        let Some(of) = &self.of else {
            return Ok(Expr::symbol(self.equation.unknown()));
        };
        anomalies::resolve(of, &self.equation)
    }

    /// The angles that the function brings in. In the series they follow the given one.
    pub(crate) fn further_angles(&self) -> Vec<&str> {
        self.of.as_ref().map(|of| anomalies::further_angles(of, &self.equation)).unwrap_or_default()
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
