//! A proven bound on a polynomial's distance from the root, from its residual.
//!
//! If `|f(p, P) - M| ≤ r` on a box, and `|f_E| ≥ μ` within `δ` of `P`, and `r/μ ≤ δ`, then by the
//! mean value theorem a root lies within `r/μ` of `P` everywhere on the box. Nothing is assumed
//! about where `P` came from, so the rounding of its coefficients is covered too.

use super::model::{Model, PRECISION, inflated};
use super::replay::Replay;
use super::tape::{Node, Tape};
use crate::equation::Expr;
use crate::number::{Ball, Scalar};

/// The slope needs only a digit or two.
const SLOPE_ORDER: usize = 3;

pub(crate) struct Prover {
    /// A model in the parameters and the given angle, to make others from.
    pub zero: Model,
    value: (Replay<Model>, Node),
    slope: (Replay<Model>, Node),
}

impl Prover {
    pub fn new(tape: &Tape, order: usize) -> Self {
        let zero = Model::zero(tape.parameters() + 1, order);
        // A model of `acos(-1)` would ask for the slope there, which is infinite.
        let like = Ball::from_f64(0.0, PRECISION);
        let constant =
            |value: &Expr| zero.polynomial(value.evaluate(&like, &|_| like.clone()), &[]);
        let replay = |node| (tape.replay_with(&[node], constant), node);
        Self { value: replay(tape.value), slope: replay(tape.slope()), zero }
    }

    /// `r/μ` for `δ = reach`; infinite if the slope may vanish. It is a bound of the distance from
    /// `unknown` to a root if it is at most `reach`. `point` is the parameters and the given angle.
    pub fn distance(&self, point: &[Model], unknown: &Model, reach: f64) -> f64 {
        let (parameters, given) = (&point[..point.len() - 1], &point[point.len() - 1]);
        let residual = self.value.0.run(parameters, unknown)[self.value.1].plus(&given.negated());
        let coarse: Vec<_> = parameters.iter().map(|p| p.coarsened(SLOPE_ORDER, 0.0)).collect();
        let slopes = self.slope.0.run(&coarse, &unknown.coarsened(SLOPE_ORDER, reach));
        let (largest, least) = (residual.sizes().1, slopes[self.slope.1].sizes().0);
        if least > 0.0 && largest.is_finite() { inflated(largest / least) } else { f64::INFINITY }
    }
}
