//! `emit solver conic`: the motion on any conic, from the time since periapsis.
//!
//! The elliptic and hyperbolic solvers keep their relative accuracy up to e = 1, so no series has
//! to bridge the parabola. With γ = |1 - e|, each solves for M = τ γ^(3/2), and its sine over √γ
//! and its versine over γ are smooth through e = 1. Every element goes through all three conics.

mod contract;
mod motion;

use super::solution::{narrowed, widened};
use crate::compiler::functions::revolutions::MEDIUM_EXPONENT;
use crate::compiler::ir::{Module, Output, Program, Routine, Signature};
use crate::methods::design::Design;
use crate::number::Float;
use contract::{ANOMALY_LIMIT, DRIFT_EXPONENT, POSITION_LIMIT, VELOCITY_LIMIT, contract};

pub(super) fn design(float: Float) -> Design {
    let symbols = ["tau", "e"].map(str::to_owned);
    let program = Program::new(Signature::new(float, &symbols, &symbols[..1]));
    program.pass("mean");
    let [tau, e] = widened([(program.input(0), "tau"), (program.input(1), "e")]);
    let (true_anomaly, state) = motion::lower(tau, e);

    let output = |(name, value)| Output::new(name, name, narrowed(value, float));
    let state: Vec<_> = ["x", "y", "vx", "vy"].into_iter().zip(state).map(output).collect();
    let routines = vec![
        Routine::new("solve", anomaly_doc(), vec![output(("f", true_anomaly))]),
        Routine::new("solve_position", position_doc(float), state[..2].to_vec()),
        Routine::new("solve_state", state_doc(float), state),
    ];
    let module = Module::new(&program, routines);
    Design { module, contract: contract(float), warnings: Vec::new() }
}

fn anomaly_doc() -> Vec<String> {
    vec![
        "The true anomaly, in radians, on an ellipse, a parabola or a hyperbola, at".to_owned(),
        "    tau = (t - T) sqrt(mu/q^3)".to_owned(),
        "Here T is the time of periapsis, and q the distance there. On an ellipse the result is \
         never wrapped to one revolution."
            .to_owned(),
        "Domain: any finite `tau`, and any finite `e >= 0`. Elsewhere the result is NaN."
            .to_owned(),
        format!(
            "Error: at most {ANOMALY_LIMIT} ulp, through e = 1. This is measured against \
             high-precision roots, not proven. On later revolutions, `tau` counts as known to one \
             part in 2^{DRIFT_EXPONENT}."
        ),
    ]
}

fn position_doc(float: Float) -> Vec<String> {
    vec![
        "The position `(x, y)` in units of q, with x toward periapsis and y along the motion there."
            .to_owned(),
        format!(
            "The domain is as for [`solve`], but on an ellipse the result is NaN once the mean \
             anomaly, `tau (1 - e)^(3/2)`, reaches 2^{MEDIUM_EXPONENT} in size."
        ),
        format!(
            "The measured error of each is within {POSITION_LIMIT} times `{float}::EPSILON` times \
             the distance."
        ),
    ]
}

fn state_doc(float: Float) -> Vec<String> {
    vec![
        "The values `(x, y, vx, vy)`: as [`solve_position`], and the velocity in units of \
         `sqrt(mu/q)`."
            .to_owned(),
        format!(
            "The measured error of `vx` and `vy` is within {VELOCITY_LIMIT} times \
             `{float}::EPSILON` times the speed."
        ),
    ]
}
