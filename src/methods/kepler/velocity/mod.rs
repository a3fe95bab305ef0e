//! `emit solver radial-velocity`: a star's velocity along the line of sight, from the time.
//!
//! A Julian date is millions of days, and a mean anomaly formed from it has lost that many ulps.
//! So whole periods come off the time itself, exactly, before anything is rounded.

mod contract;

use super::elliptic;
use super::solution::{minor_axis, narrowed, widened};
use crate::compiler::functions::{Pair, Reduced, ReducedAngle};
use crate::compiler::ir::{Module, Output, Program, Routine, Signature, Value};
use crate::methods::design::Design;
use crate::number::{Float, Interval, integer, pi, two_to};
use contract::{LIMIT, OMEGA, PERIOD, PERIODS_EXPONENT, contract};

const INPUTS: [&str; 6] = ["t", "period", "t_peri", "e", "omega", "k"];

pub(super) fn design(float: Float) -> Design {
    let symbols = INPUTS.map(str::to_owned);
    let program = Program::new(Signature::new(float, &symbols, &symbols[..1]));
    let velocity = narrowed(lower(&program), float);
    let doc = vec![
        "The radial velocity at the time `t`, in the unit of the semi-amplitude `k`:".to_owned(),
        "    k*(cos(f + omega) + e*cos(omega))".to_owned(),
        "Here `f` is the true anomaly, `t_peri` a time of periapsis, and `omega` the argument of \
         periapsis, in radians. The three times are in any one unit."
            .to_owned(),
        format!(
            "Domain: `0 <= e < 1`, `{:e} <= period <= {:e}`, `|omega| <= {OMEGA:e}`, any finite `k`, \
             and `t` within 2^{PERIODS_EXPONENT} periods of `t_peri`. Elsewhere the result is NaN.",
            PERIOD.0, PERIOD.1
        ),
        format!(
            "Error: at most {LIMIT} times `|k| {float}::EPSILON`. The times are taken as exact, so \
             that holds at Julian dates too. It is measured against high precision, not proven."
        ),
    ];
    let routine = Routine::new("solve", doc, vec![Output::new("out", "v", velocity)]);
    let module = Module::new(&program, vec![routine]);
    Design { module, contract: contract(float), warnings: Vec::new() }
}

fn lower(program: &Program) -> Value<'_> {
    program.pass("phase");
    let inputs = std::array::from_fn(|place| (program.input(place), INPUTS[place]));
    let [t, period, t_peri, e, omega, k] = widened(inputs);

    program.section("Take whole periods off the time since periapsis, exactly.");
    let elapsed = Pair::sum(t, -t_peri).named("elapsed");
    let frequency = (1.0 / period).named("frequency");
    let periods = elapsed.high.nearest_integer(frequency).0.named("periods");
    let left = (periods.exact_mul_add(-period, elapsed.high) + elapsed.low).named("time_left");
    let m = left * (frequency * &(pi() * integer(2))).named("mean_motion");

    program.section("Outside the domain the result is NaN.");
    let is_valid = e.ge(0.0)
        & e.lt(1.0)
        & period.is_in(Interval::new(PERIOD.0, PERIOD.1))
        & omega.abs().le(OMEGA)
        & k.abs().le(f64::MAX);
    let horizon = (period * &two_to(PERIODS_EXPONENT)).named("horizon");
    let inside = (is_valid.named("is_valid") & elapsed.high.abs().le(horizon)).named("inside");
    let solution = elliptic::unchecked(inside.select(m, m.nan()).named("m"), e);

    program.pass("project");
    let angle = ReducedAngle::new(omega, omega.constant(0.0), 1.0, Reduced::WithinLimit);
    let (sin, cos) = (angle.sin(0.0).value, angle.cos(0.0).value);
    program.section("cos f + e = (b/a)^2 (a/r) cos E, and sin f = (b/a) (a/r) sin E.");
    let along = (cos * ((1.0 - e) * (1.0 + e))).named("along");
    let across = (sin * minor_axis(e)).named("across");
    (along.mul_add(solution.cos, -(across * solution.sin)) / solution.radius * k).named("velocity")
}
