//! The program: rotate to periapsis, solve Kepler's equation, and correct once.
//!
//! The rotation copes with a vanishing slope, but leaves an error the size of its own angle's ulp,
//! which is every digit of a tiny root. One step on the original equation takes that away.

use super::form::Form;
use crate::compiler::functions::economized::atan2;
use crate::compiler::functions::revolutions::{self, MEDIUM_EXPONENT};
use crate::compiler::functions::{Correction, Pair};
use crate::compiler::ir::Value;
use crate::methods::kepler::elliptic;
use crate::methods::kepler::solution::within_one;
use crate::number::{Float, Interval, Libm, pi, power_of_two, ratio, two_to};

/// Up to this e the slope is far above any rounding error, and needs no guard.
const CLEAR_OF_RIM: f64 = 1.0 - 1e-6;

pub(super) struct Found<'p> {
    pub root: Value<'p>,
    pub sin: Value<'p>,
    pub cos: Value<'p>,
    /// By the given angle, and by the preset's two parameters.
    pub partials: [Value<'p>; 3],
}

/// The inputs are doubles. If k and h both have a range, their box is on the disc.
pub(super) fn lower<'p>(
    form: Form,
    given: Value<'p>,
    k: Value<'p>,
    h: Value<'p>,
    within: [Interval; 3],
) -> Found<'p> {
    let program = given.program();
    program.section("Outside the domain the result is NaN. A huge angle is its own root.");
    let e_squared = (k * k + h * h).named("e_squared");
    let largest_e = within[1].magnitude().libm_hypot(within[2].magnitude());
    let ranged = [(k, within[1]), (h, within[2])].into_iter().filter(|x| x.1 != Interval::WHOLE);
    let on_disc = largest_e.is_infinite().then(|| e_squared.le(1.0));
    let is_valid = ranged.map(|(x, range)| x.is_in(range)).chain(on_disc).reduce(|a, b| a & b);
    let is_valid = is_valid.expect("a range or the disc").named("is_valid");
    let inside = (is_valid & given.is_in(within[0])).named("inside");
    let is_counted = (within[0].magnitude() >= power_of_two(MEDIUM_EXPONENT.into()))
        .then(|| given.abs().lt(&two_to(MEDIUM_EXPONENT)).named("is_counted"));
    let counted = is_counted.map_or(given, |is_counted| is_counted.select(given, 0.0));
    let checked = inside.select(counted, given.nan()).named("checked");
    let rest = revolutions::medium(checked.into()).named("reduced_given");
    let is_clear = largest_e <= CLEAR_OF_RIM;
    let estimate = estimate(form, rest, [k, h], e_squared, is_clear);

    program.section("A root that is nearly zero is better found from zero itself.");
    let offset = if form == Form::Equinoctial { h } else { h.constant(0.0) };
    let (from_zero, gap) =
        ((rest.high - offset).named("from_zero"), (1.0 - k).named("slope_at_zero"));
    let is_tiny = (from_zero + rest.low)
        .abs()
        .lt((gap * &two_to(-28)).named("linear_reach"))
        .named("is_tiny");
    let x = is_tiny.select(h.constant(0.0), estimate).named("base_point");
    let half_turns = x.nearest_integer(&pi().recip()).0.named("half_turns");
    let half_turn = Pair::constant(x, &-pi());
    let y = half_turns.mul_add(half_turn.low, half_turns.mul_add(half_turn.high, x)).named("y");
    let (shortfall, versine) = elliptic::quarter_turn(y);
    let is_odd = half_turns.abs().equals(1.0).named("is_odd");
    let sin_y = (-y).mul_add(shortfall, y);
    let sin = is_odd.select(-sin_y, sin_y).named("base_sin");
    let versine = is_odd.select(2.0 - versine, versine).named("base_versine");

    program.section("The residual there. Beside zero, x - sin x is kept apart.");
    let is_near = half_turns.equals(0.0).named("is_near");
    let linear = is_near.select((-gap).mul_add(x, from_zero), (rest.high - x) - offset);
    let odd_part = k.mul_add(is_near.select(-(y * shortfall), sin), linear);
    let residual = (h.mul_add(versine, odd_part) + rest.low).named("base_residual");

    program.pass("correct");
    program.section("One step, unless the slope is so small that rounding would decide it.");
    let cos = (1.0 - versine).named("base_cos");
    let slope_at = |sin, versine| (-h).mul_add(sin, k.mul_add(versine, gap));
    let slope = slope_at(sin, versine).named("base_slope");
    let second = k.mul_add(sin, -(h * cos)).named("second");
    let inverse = 1.0 / slope;
    let newton = (residual * inverse).named("newton");
    let step = Correction::new(newton, &[second * inverse]).plus(x.constant(0.0));
    let step = if is_clear { step } else { (newton * newton * 4.0).lt(slope).select(step, 0.0) }
        .named("step");
    program.section("On a later revolution, add the small difference to the given angle.");
    let later = given + ((x - rest.high) + (step - rest.low));
    let root = rest.high.equals(given).select(x + step, later).named("root");

    program.section("Move the sine and the cosine by that step.");
    let step = is_counted
        .map_or(step, |is_counted| is_counted.select(step, step.nan()))
        .named("known_step");
    let versine = step.mul_add((step * 0.5).mul_add(cos, sin), versine).named("versine");
    let sin = within_one(step.mul_add(cos, sin));
    let cos = within_one(1.0 - versine);
    let rate = (1.0 / x.constant(0.0).max(slope_at(sin, versine))).named("rate");
    let finite_rate = x.constant(f64::MAX).min(rate);
    let by_second = if form == Form::Equinoctial { cos } else { versine };
    Found { root, sin, cos, partials: [rate, sin * finite_rate, -by_second * finite_rate] }
}

/// The root for the reduced angle `rest`, by Kepler's equation.
fn estimate<'p>(
    form: Form,
    rest: Pair<'p>,
    [k, h]: [Value<'p>; 2],
    e_squared: Value<'p>,
    is_clear: bool,
) -> Value<'p> {
    let program = k.program();
    program.section("Periapsis is at `tilt`, or half a turn from there.");
    let e = e_squared.sqrt();
    let e =
        if is_clear { e } else { e.min(1.0 - Float::F64.unit_roundoff()) }.named("eccentricity");
    let is_behind = k.lt(0.0).named("is_behind");
    let tilt = atan2(is_behind.select(-h, h), k.abs().max(&two_to(-500))).named("tilt");
    let (shift, offset) = match form {
        Form::Equinoctial => (-tilt, h.constant(0.0)),
        Form::Difference => {
            program.section("The mean anomaly at the origin, which cancels beside periapsis.");
            let series = -tilt * (e * &ratio(1, 6)).mul_add(tilt * tilt, 1.0 - e);
            let is_beside = !is_behind & tilt.abs().lt(&two_to(-16));
            (is_beside.select(series, h - tilt).named("shift"), h)
        }
    };
    program.section("The mean anomaly.");
    let side = is_behind.select(k.constant(1.0).copysign(rest.high), 0.0).named("behind");
    let half_turn = Pair::constant(k, &-pi());
    let high = side.mul_add(half_turn.high, rest.high) + shift;
    let m = (high + side.mul_add(half_turn.low, rest.low)).named("m");
    let anomaly = elliptic::unchecked(m, e).anomaly;
    program.pass("trigonometry");
    program.section("Rotate back.");
    ((anomaly - m) + (rest.high + offset)).named("estimate")
}
