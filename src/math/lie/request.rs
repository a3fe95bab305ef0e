//! The request for the series solution of an equation.

use super::anomalies;
use super::error::InversionError;
use crate::base::words::words;
use crate::equation::{Equation, Expr};
use crate::series::Orders;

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

words!(Secular, "secular form": Rescale = "rescale", Expand = "expand");

words!(Method, "method": Lie = "lie", Lagrange = "lagrange");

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
}
