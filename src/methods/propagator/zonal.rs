//! The propagator of the zonal theory.
//!
//! The osculating state is the primed one plus a correction, which a search undoes once. The primed
//! state moves on a turning ellipse, and at each time the correction is added again. There are two
//! routes: the perigee is removed, but near the critical inclination it is kept, and drifts.

use std::array::from_fn;

use itertools::{Itertools, chain};

use super::corrections::{Corrections, Route};
use super::drift::Drift;
use super::frame::{COORDINATES, Polar, State, Turn};
use super::motion::{Ellipse, Rates};
use super::start::{Checks, ROUNDS, Start, carried, unsettled};
use crate::compiler::ir::{Program, Value};
use crate::methods::field::Field;
use crate::number::two_to;
use crate::theory::{Perigee, Theory, Zonal};
use crate::{Context, Error};

/// The perigee is kept where |D| is below the first plus e times the second. There the two routes'
/// errors after a month are about equal.
pub(super) const CRITICAL_BAND: (f64, f64) = (0.15, 0.35);
/// The sizes of the terms that an orbit skips add up to less than this, times the first power of
/// the small parameter that the theory lacks. Its own error is a few times that power, or more.
const NEGLECT: f64 = 0.15;

const SUMS: [&str; 6] = ["dr", "dt", "dw", "dvr", "dvt", "dvw"];

fn route<'a>(theory: &'a Theory, ranges: &'a [(f64, f64)]) -> Route<'a, 6> {
    let vectors = [theory.position(), theory.velocity()];
    Route {
        series: from_fn(|i| vectors[i / 3].iter().map(|order| &order[i % 3]).collect()),
        ranges,
    }
}

/// `local` plus the correction that these `sums` make, in the frame of `at`.
fn corrected<'p>(field: &Field, at: &Polar<'p>, sums: State<'p>, local: State<'p>) -> State<'p> {
    at.r.program().section("The corrections are radial, transverse and normal.");
    let scales = [at.r, (field.mu / at.momentum).named("speed")];
    let normal = |i: usize| {
        if i % 3 == 2 { scales[i / 3] * at.frame.inclination.cos } else { scales[i / 3] }
    };
    from_fn(|i| normal(i).mul_add(sums[i], local[i]))
}

/// Bounds |Z| along the orbit through `at`. Z goes round a centre that is within k of zero.
fn reach<'p>(field: &Field, at: &Polar<'p>) -> Value<'p> {
    let (shape, rho) = (at.shape(at.momentum, field), field.radius / at.latus(field));
    (rho * rho).mul_add(2.0 * field.j[0].abs(), Turn::toward(shape.cos, shape.sin).0)
}

pub(super) fn lower<'p>(
    program: &'p Program,
    field: &Field,
    order: u32,
    band: (f64, f64),
    context: &Context,
) -> Result<(State<'p>, Checks), Error> {
    let request = Zonal::default().degree(field.degree()).order(order).corrections(true);
    let removed = request.perigee(Perigee::Remove).run(context)?;
    let kept = request.perigee(Perigee::Keep).run(context)?;
    let edge = CRITICAL_BAND.0;
    let (outside, inside) = ([(-4.0, -edge), (edge, 1.0)], [(-edge, edge)]);
    let neglect = (0..=order).fold(NEGLECT, |share, _| share * field.smallness());
    let routes = [route(&removed, &outside), route(&kept, &inside)];
    let corrections = Corrections::new(program, field, SUMS, &routes, neglect);

    let start = Start::new(program, field);
    program.section("Near the critical inclination the perigee is kept.");
    let margin =
        (start.polar.criticality().abs() - start.e.mul_add(band.1, band.0)).named("margin");
    let routes = |margin: Value<'p>| {
        let is_critical = margin.lt(0.0).named("is_critical");
        [(!is_critical).named("is_regular"), is_critical]
    };
    let first = carried(
        &COORDINATES,
        &start.state,
        &[("band_margin", margin), ("reach", margin.constant(0.0))],
    );
    let doc = "The primed state: the one whose correction leads to the given state.";
    let found = program.iterate(["undo", doc], ROUNDS, &first, |values| {
        let (given, guess, margin) = (&values[..6], from_fn(|i| values[i + 6]), values[12]);
        let at = Polar::of(guess);
        // As it only grows, the choice of terms cannot swing to and fro.
        let reach = reach(field, &at).max(values[13]);
        let folded = corrections.fold(field, &at, &routes(margin), reach);
        let sums = folded.at(at.shape(at.momentum, field), at.frame.theta);
        let change = at.frame.state(corrected(field, &at, sums, [margin.constant(0.0); 6]));
        let next: State<'p> = from_fn(|i| given[i] - change[i]);
        let scales = [at.r, field.mu / at.momentum];
        let unsettled = unsettled((0..6).map(|i| (next[i] - guess[i], scales[i / 3])));
        chain!(given.iter().copied(), next, [margin, reach, unsettled]).collect_vec()
    });
    let (primed, routes @ [_, is_critical]) =
        (Polar::of(from_fn(|i| found[i + 6])), routes(margin));
    let folded = corrections.fold(field, &primed, &routes, found[13]);

    let secular = [(removed.hamiltonian(), routes[0]), (kept.hamiltonian(), is_critical)];
    let rates = Rates::new(field, &secular, &primed, start.energy);
    let phi = rates.secular.mul_add(2.0, 1.0).sqrt().named("phi");
    let drift = Drift::new(program, field, &kept, is_critical);
    let long_period =
        drift.first_value(&primed, &Ellipse::new(primed.shape(primed.momentum * phi, field)));
    let stretch = (rates.secular + long_period).mul_add(2.0, 1.0).named("latus_ratio");
    let momentum = (primed.momentum * stretch.sqrt()).named("kepler_momentum");
    let ellipse = Ellipse::new(primed.shape(momentum, field));
    let (e, binding) = (ellipse.e, start.energy * -2.0);
    let is_elliptic = (1.0 - e).ge(&two_to(-30));
    let (motion, checks) =
        start.checked(binding * binding.sqrt() / field.mu, found[14], is_elliptic);

    let (sweep, f) = ellipse.advance(motion, rates.delay / phi, start.time, context)?;
    let frame = rates.frame(phi, &primed.frame, sweep);
    let now = || Polar {
        r: ((primed.latus(field) * stretch).named("latus") / e.mul_add(f.cos, 1.0)).named("r"),
        rate: (f.sin * (e * field.mu / momentum).named("radial_speed")).named("r_dot"),
        momentum: primed.momentum,
        frame,
    };
    let shift = program.when(is_critical, "drift", || {
        drift.shift((&primed, e), rates.theta / phi, &now(), (sweep, f))
    });
    // The corrections take Z from Θ, and not from the ellipse's own angular momentum.
    let shape = || {
        let xi =
            f.cos.mul_add((e / stretch).named("xi_size"), (1.0 / stretch - 1.0).named("xi_mean"));
        Turn::new(xi.named("xi"), (f.sin * (e / stretch.sqrt()).named("sigma_size")).named("sigma"))
    };
    let sums = folded.in_passes(shape, frame.theta, "osculate");
    let now = now();
    let mut local = now.local();
    // Θ/r, with no second division.
    local[4] = (shape().cos + 1.0) * (field.mu / primed.momentum);
    let state = frame.state(corrected(field, &now, sums, local));
    Ok((from_fn(|i| state[i] + shift[i].named(format!("drift_{}", COORDINATES[i]))), checks))
}
