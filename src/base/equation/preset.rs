//! Names for the common equations. A preset is nothing but its text.

use super::expr::Expr;
use crate::base::words::words;

/// A named equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Preset {
    /// Kepler's equation for an ellipse.
    Kepler,
    /// Kepler's equation for a hyperbola.
    Hyperbolic,
    /// The generalized Kepler equation of first-order J2 theory.
    Gke,
    /// Kepler's equation in equinoctial elements.
    Equinoctial,
    /// Kepler's equation for the change x in E from an epoch, where e cos E = c0 and e sin E = s0.
    Difference,
}

impl Preset {
    pub(super) const ALL: [Self; 5] =
        [Self::Kepler, Self::Hyperbolic, Self::Gke, Self::Equinoctial, Self::Difference];

    /// The equation.
    pub fn text(self) -> &'static str {
        match self {
            Self::Kepler => "M = E - e*sin(E)",
            Self::Hyperbolic => "M = e*sinh(E) - E",
            Self::Gke => {
                "M = E - e*sin(E) + eps/(1-e^2)^3*(2*(e^2+2)*E - 8*e*sin(E) + e^2*sin(2*E))"
            }
            Self::Equinoctial => "L = F - k*sin(F) + h*cos(F)",
            Self::Difference => "dM = x - c0*sin(x) + s0*(1 - cos(x))",
        }
    }

    /// The right side, and its symbols: the unknown, then the parameters.
    pub(super) fn model(self) -> (Expr, &'static [&'static str]) {
        let symbols: &[&str] = match self {
            Self::Kepler | Self::Hyperbolic => &["E", "e"],
            Self::Gke => &["E", "e", "eps"],
            Self::Equinoctial => &["F", "k", "h"],
            Self::Difference => &["x", "c0", "s0"],
        };
        let right_side = self.text().split_once('=').and_then(|(_, side)| side.parse().ok());
        (right_side.expect("every preset is a valid equation"), symbols)
    }
}

words! {
    Preset, "preset":
    Kepler = "kepler", Hyperbolic = "hyperbolic", Gke = "gke", Equinoctial = "equinoctial", Difference = "difference",
}
