//! Numbers that are valid as they stand, but were more likely meant in another unit. Every command
//! warns of them in these words.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use super::quantity::{Quantity, Units};
use crate::base::suggest::excerpt;
use crate::number::Shortest;

/// A bare angle in this range is more likely in degrees than in radians.
const LIKELY_DEGREES: RangeInclusive<f64> = 1.001 * TAU..=720.0;
/// So many radii out, other bodies outweigh any planet's oblateness.
const REMOTE: f64 = 1000.0;
/// How far a constant may be from a body's, and still be taken for that body's.
const SAME_BODY: f64 = 0.01;

/// A well-known μ: whose it is, its unit of length, its value, and the distances of its orbits.
type Body = (&'static str, &'static str, f64, RangeInclusive<f64>);

static BODIES: [Body; 5] = [
    ("the Earth's", "km", 3.986e5, 1e2..=5e6),
    ("the Earth's", "metres", 3.986e14, 1e6..=5e9),
    ("the Sun's", "au", 2.959e-4, 0.0..=1e5),
    ("the Sun's", "km", 1.327e11, 1e5..=2e10),
    ("the Sun's", "metres", 1.327e20, 5e8..=1e16),
];

fn body(mu: f64) -> Option<&'static Body> {
    BODIES.iter().find(|body| (mu / body.2 - 1.0).abs() < SAME_BODY)
}

/// For a bare angle that comes round after a revolution.
pub(crate) fn radians(name: &str, angle: f64) -> Option<String> {
    LIKELY_DEGREES.contains(&angle.abs()).then(|| {
        let (name, value) = (excerpt(name), Shortest(angle));
        format!(
            "{name} = {value} is read as radians, more than a revolution; if it is in degrees, write {value}deg"
        )
    })
}

/// The same for any such angle, in a command that has `--degrees`.
pub(crate) fn degrees(name: &str, angle: Quantity, units: Units) -> Option<String> {
    let is_bare = angle.unit.is_none() && !units.degrees;
    Some(radians(name, angle.value).filter(|_| is_bare)? + " or add --degrees")
}

/// Whether a constant is not a planet's `own`, even in the unit that is `metres` times smaller.
pub(crate) fn is_another_body(constant: f64, own: f64, metres: f64) -> bool {
    [1.0, metres].iter().all(|unit| (constant / own / unit - 1.0).abs() > SAME_BODY)
}

/// For a distance from a planet's centre, which `what` names. Both lengths are in km.
pub(crate) fn metres(what: &str, distance: f64, radius: f64) -> Option<String> {
    let radii = distance / radius;
    (radii > REMOTE)
        .then(|| format!("{what} is {radii:.0} radii out, as if metres were given for km"))
}

/// Whether `mu` is a well-known one in seconds.
pub(super) fn is_by_the_second(mu: f64) -> bool {
    body(mu).is_some_and(|body| body.1 != "au")
}

/// For a distance that is not in the unit of `mu`.
pub(super) fn against_mu(name: &str, distance: f64, mu: f64) -> Option<String> {
    let (whose, unit, _, usual) = body(mu)?;
    (!usual.contains(&distance.abs())).then(|| {
        let (mu, distance) = (Shortest(mu), Shortest(distance));
        format!(
            "mu = {mu} is {whose} in {unit}, but {name} = {distance} seems to be in another unit; give both in one"
        )
    })
}
