//! What every map asks of the solver: the parameters of its points, their cost, and their faults.

use itertools::Itertools;

use super::error::MapError;
use super::plane::Grid;
use crate::Context;
use crate::equation::{Assignments, Preset};
use crate::solve::{Point, Quantity, Solver, Starter, Units, slip};

/// The parameters that `at` fixes, with a stand-in for the one that varies.
pub(super) fn fixed_parameters(
    solver: &Solver,
    grid: &Grid,
    at: &Assignments<Quantity>,
    units: Units,
    context: &Context,
) -> Result<Vec<f64>, MapError> {
    let is_bare =
        |axis: &&Quantity| axis.unit.is_none() && solver.equation().preset() == Some(Preset::Gke);
    let axis = at.get("a").filter(is_bare);
    let slip = axis.and_then(|a| slip::metres(&format!("a = {a}"), a.value, units.planet.radius()));
    slip.inspect(|slip| context.warn(slip));
    let mut at = at.clone();
    for axis in [&grid.across, &grid.up] {
        if at.get(&axis.name).is_some() {
            return Err(MapError::Plane(format!(
                "`{}` varies over the map; give its range with --domain, not --at",
                axis.name
            )));
        }
        at.set(&axis.name, axis.low.into());
    }
    Ok(Point::read(solver, &at, units)?.parameters)
}

/// Why a map has no point with a root.
pub(super) fn nowhere_defined(solver: &Solver, grid: &Grid, parameters: &[f64]) -> MapError {
    let mut corner = parameters.to_vec();
    corner[grid.parameter] = grid.across.low;
    let reason = solver.solve(grid.up.low, &corner).err().map(|error| format!(" ({error})"));
    MapError::Plane(format!(
        "no point of the map has a single root{}; choose another --domain",
        reason.unwrap_or_default()
    ))
}

/// A case as it is typed.
pub(super) fn describe(at: &Assignments<Quantity>) -> String {
    at.iter().map(|(name, quantity)| format!("{name}={quantity}")).join(",")
}

/// About the nanoseconds that one point takes.
pub(super) fn work(solver: &Solver) -> u64 {
    let evaluation = match solver.equation().preset() {
        Some(Preset::Kepler | Preset::Hyperbolic | Preset::Gke) => 50,
        _ => 40 * solver.equation().right_side().parts().count() as u64,
    };
    let start = if let Some(Starter::Bessel(terms)) = solver.options().starter {
        20 * u64::from(terms)
    } else {
        0
    };
    // A few points in a hundred use up all their steps.
    start + evaluation * (5 + u64::from(solver.options().max_steps) / 20)
}
