//! The osculating state at the time 0: what both theories take from it, and whether it is an orbit.

use super::frame::{COORDINATES, Polar, State, Turn, energy};
use crate::compiler::ir::{Id, Program, Value};
use crate::methods::field::Field;
use crate::number::integer;

/// The search for the primed state ends once it moves by less than this share, or fails after so
/// many rounds. Each round gains the digits of the small parameter.
const SETTLED: f64 = 4e-15;
pub(super) const ROUNDS: usize = 40;

/// The fixed values that tell why a state is refused.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Checks {
    pub is_bound: Id,
    /// The osculating perigee's distance from the centre.
    pub perigee: Id,
    /// The mean motion; NaN if the state is refused.
    pub motion: Id,
}

pub(super) struct Start<'p> {
    pub time: Value<'p>,
    pub state: State<'p>,
    pub polar: Polar<'p>,
    pub energy: Value<'p>,
    pub e: Value<'p>,
    is_bound: Value<'p>,
    perigee: Value<'p>,
    is_orbit: Value<'p>,
}

impl<'p> Start<'p> {
    /// The inputs are the time and then the state.
    pub fn new(program: &'p Program, field: &Field) -> Self {
        let (time, state) = (program.input(0), std::array::from_fn(|i| program.input(i + 1)));
        let polar = Polar::of(state);
        let energy = energy(state, polar.r, field);
        program.section("An orbit is bound, and its perigee is above the planet.");
        let shape = polar.shape(polar.momentum, field);
        let e = Turn::toward(shape.cos, shape.sin).0.named("osculating_e");
        let (is_bound, perigee) =
            (energy.lt(0.0), (polar.latus(field) / (e + 1.0)).named("perigee"));
        let is_orbit = (is_bound & perigee.ge(field.radius)).named("is_orbit");
        Self { time, state, polar, energy, e, is_bound, perigee, is_orbit }
    }

    pub fn symbols() -> Vec<String> {
        ["t"].into_iter().chain(COORDINATES).map(str::to_owned).collect()
    }

    /// The mean `motion`, or NaN unless this is an orbit whose primed state has been found and
    /// `is_elliptic`. `unsettled` is the last value of the search.
    pub fn checked(
        &self,
        motion: Value<'p>,
        unsettled: Value<'p>,
        is_elliptic: Value<'p>,
    ) -> (Value<'p>, Checks) {
        let is_valid = (self.is_orbit & unsettled.equals(0.0) & is_elliptic).named("is_valid");
        let motion = is_valid.select(motion, motion.nan()).named("mean_motion");
        let [is_bound, perigee] = [self.is_bound, self.perigee].map(Value::id);
        (motion, Checks { is_bound, perigee, motion: motion.id() })
    }
}

/// 1 if the search must go on after these changes, each with its scale, and otherwise 0.
pub(super) fn unsettled<'p>(changes: impl Iterator<Item = (Value<'p>, Value<'p>)>) -> Value<'p> {
    let moves = changes.map(|(change, scale)| change.abs().gt(scale * SETTLED));
    let any = moves.reduce(|any, one| any | one).expect("some changes");
    let one = any.program().constant(&integer(1));
    any.select(one, 0.0)
}

/// The values that a search carries: those given, the same as its first guess, and some `more`.
pub(super) fn carried<'p>(
    names: &[&str],
    given: &[Value<'p>],
    more: &[(&str, Value<'p>)],
) -> Vec<(String, Value<'p>)> {
    let named = |prefix: &'static str| {
        names.iter().zip(given).map(move |(name, &value)| (format!("{prefix}_{name}"), value))
    };
    let last = [("unsettled", given[0].constant(1.0))];
    let more = more.iter().chain(&last).map(|&(name, value)| (name.to_owned(), value));
    named("given").chain(named("primed")).chain(more).collect()
}
