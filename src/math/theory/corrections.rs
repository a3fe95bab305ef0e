//! From the new variables to the osculating state: each is carried through the triangle.

use std::array;

use super::algebra::{Algebra, Result};
use super::flow::{Flow, Scale, Top};
use super::meter::Meter;
use super::normal::{NormalForm, Perigee};
use crate::Context;
use crate::series::Series;

/// The terms of each order of a vector's three components.
pub(super) type Vector = Vec<[Series; 3]>;

/// The corrections to the position over r, and to the velocity over Θ/p = μ/Θ.
pub(super) fn cartesian(
    algebra: &Algebra,
    generator: &[Series],
    meter: &Meter,
) -> Result<[Vector; 2]> {
    let flow = Flow::new(algebra, generator, Top::Whole)?;
    let correction = |[radial, transverse]: [&str; 2], scale| {
        let start = [algebra.parse(radial)?, algebra.parse(transverse)?, algebra.ring.zero()];
        let moved = flow.carry_vector(&start, scale, meter)?;
        let terms = |n| {
            let [a, b, c] = array::from_fn(|i| algebra.export(&algebra.term(&moved[i], n)?));
            Ok([a?, b?, c?])
        };
        (1..=algebra.order).map(terms).collect::<Result<Vector>>()
    };
    Ok([
        correction(["1", "0"], Scale { j: 1, w: 0 })?,
        correction(["e*sin(f)", "1 + e*cos(f)"], Scale { j: 0, w: -1 })?,
    ])
}

/// The elimination of the parallax for J₂, to first order: the map of the GKE's own theory. Each
/// series is the factor of k in a correction to a polar-nodal variable.
pub(crate) struct Parallax {
    /// F₁.
    pub hamiltonian: Series,
    /// δr/r.
    pub r: Series,
    /// δθ.
    pub theta: Series,
    /// δν/cos i.
    pub node: Series,
    /// δR·p/Θ.
    pub radial_velocity: Series,
    /// δΘ/(Θs²).
    pub momentum: Series,
}

impl Parallax {
    pub fn new() -> Result<Self> {
        let context = Context::default();
        let algebra = Algebra::new(2, &context)?.to_order(1);
        let meter = Meter::new([].into_iter(), &context);
        let form = NormalForm::new(&algebra, 2, Perigee::Keep, &meter)?;
        let flow = Flow::new(&algebra, &form.generator, Top::Whole)?;
        let first = |series: Series| algebra.export(&algebra.term(&series, 1)?);
        let of =
            |a, j, w| flow.carry(&algebra.ring.zero(), algebra.parse(a)?, Scale { j, w }, &meter);
        let [theta, node] = flow.of_angles();
        Ok(Self {
            hamiltonian: algebra.export(&form.secular[0])?,
            r: first(of("1", 1, 0)?)?,
            theta: first(theta)?,
            node: first(node)?,
            radial_velocity: first(of("e*sin(f)", 0, -1)?)?,
            momentum: first(
                of("1", 0, 1)?
                    .try_sub(&algebra.parse("1")?)?
                    .exact_div(&algebra.parse("(D + 4)/5")?)?,
            )?,
        })
    }
}

#[cfg(test)]
mod tests {
    /// The corrections that follow by hand from the generator in López's appendix.
    #[test]
    fn the_parallax_map_is_the_published_one() {
        let map = super::Parallax::new().unwrap();
        for (series, expected) in [
            (map.hamiltonian, "(3*U - 2)/4"),
            (map.r, "(1 + X)*(3*U - 2 + U*C)/4"),
            (map.theta, "((20 - 24*U + (4 - 8*U)*C)*Y - (6 - 7*U + (8 - 12*U)*X)*S)/8"),
            (map.node, "((3 + 4*X)*S - (6 + 2*C)*Y)/4"),
            (map.radial_velocity, "-(1 + X)^2*U*S/2"),
            (map.momentum, "((3 + 4*X)*C + 2*Y*S)/4"),
        ] {
            let letters = [
                ('U', "((D + 4)/5)"),
                ('X', "e*cos(f)"),
                ('Y', "e*sin(f)"),
                ('C', "cos(2*f + 2*g)"),
                ('S', "sin(2*f + 2*g)"),
            ];
            let text = letters.iter().fold(expected.to_owned(), |text, (a, b)| text.replace(*a, b));
            assert_eq!(series, series.ring().parse(&text).unwrap(), "{expected}");
        }
    }
}
