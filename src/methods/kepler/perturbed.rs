//! The generalized equation where eps is only a perturbation, as it is about a planet.
//!
//! Divided by its mean slope, the equation is m = y - ẽ sin y + c sin y (1 - cos y), with a period
//! of 2π and a small c. So Kepler's starter is near, and one of Halley's steps in single precision
//! brings it within reach of the correction. Nothing cancels, so nothing needs twice the precision.

use super::elliptic::{HALF_TURN, markley};
use super::gke::{self, PHASE_EXPONENT};
use super::solution::{Lowered, Solution, narrowed, widened};
use crate::compiler::functions::economized::{Even, polynomial};
use crate::compiler::functions::{Correction, revolutions};
use crate::compiler::ir::Value;
use crate::number::{Float, Interval, Libm, two_to};

/// The largest e, and the largest |κ| = 4 |eps|/(1 - e²)³, on which this has been measured.
pub(super) const REACH: (f64, f64) = (0.9, 0.125);

/// Whether every e and eps in these ranges is within [`REACH`].
pub(super) fn serves(e: Interval, eps: Interval) -> bool {
    e.high <= REACH.0 && 4.0 * eps.magnitude() <= REACH.1 * (1.0 - e.high * e.high).libm_powi(3)
}

/// m = `gap`·y + (1 - `gap`) (y - sin y) + `twist`·sin y (1 - cos y)
#[derive(Clone, Copy)]
struct Equation<'p> {
    gap: Value<'p>,
    twist: Value<'p>,
}

impl<'p> Equation<'p> {
    /// m less the right side at `y`, and that side's first three derivatives. The sine is within
    /// `tolerance`, and the cosine, which matters less, within `loose`.
    fn at(self, y: Value<'p>, m: Value<'p>, [tolerance, loose]: [f64; 2]) -> [Value<'p>; 4] {
        let Self { gap, twist } = self;
        let square = (y * y).named("square");
        let series = |even: Even, tolerance| polynomial(square, &even.fit(HALF_TURN, tolerance));
        let deficit = (square * y * series(Even::SineDeficit, tolerance)).named("deficit");
        let versine = (square * series(Even::Versine, loose)).named("versine");
        let (sin, e) = ((y - deficit).named("sin_y"), (1.0 - gap).named("scaled_e"));
        let residual =
            (-(twist * sin)).mul_add(versine, (-e).mul_add(deficit, (-gap).mul_add(y, m)));
        // The slope is a quadratic in the versine.
        let (linear, quadratic) = (twist.mul_add(3.0, e), twist * -2.0);
        let inner = quadratic.mul_add(versine, linear);
        let change = quadratic.mul_add(versine, inner).named("change");
        let third = change.mul_add(1.0 - versine, (quadratic + quadratic) * (sin * sin));
        [
            residual.named("residual"),
            inner.mul_add(versine, gap).named("slope"),
            change * sin,
            third,
        ]
    }
}

/// The solution, in the type of `m`, wherever [`serves`] holds. Nothing is checked, but a NaN
/// stays. It goes on in the present pass.
pub(crate) fn lower<'p>(m: Value<'p>, e: Value<'p>, eps: Value<'p>) -> Lowered<'p> {
    let (program, float) = (m.program(), m.float());
    let [given, e, eps] = widened([(m, "m"), (e, "e"), (eps, "eps")]);
    program.section("Divide the equation by its mean slope, 1 + kappa (1 + e^2/2).");
    let (radius, half_square) = (1.0 - e, (e * 0.5 * e).named("half_e_squared"));
    let (quarter_d, weight) = ((radius * (1.0 + e)).powi(3) * 0.25, 1.0 + half_square);
    let kappa = (eps / eps.mul_add(weight, quarter_d)).named("scaled_kappa");
    let lag = (kappa * weight).named("lag");
    let gap = (-(kappa * (e + half_square))).mul_add(radius, radius).named("scaled_gap");
    let equation = Equation { gap, twist: (-kappa * half_square).named("twist") };
    let secular = (-lag).mul_add(given.abs(), given.abs()).named("secular");
    let rest = revolutions::single(secular, 2_f64.libm_powi(revolutions::MEDIUM_EXPONENT));

    program.section("The estimate is made in single precision.");
    let [narrow_m, gap, twist] = [(rest, "m"), (gap, "gap"), (equation.twist, "twist")]
        .map(|(value, name)| narrowed(value, Float::F32).named(format!("narrow_{name}")));
    program.pass("estimate");
    let start = markley(narrow_m, gap, 0).named("start");
    program.pass("improve");
    program.section("One of Halley's steps.");
    let [residual, slope, second, _] = Equation { gap, twist }.at(start, narrow_m, [2e-7, 2e-5]);
    let base = start + residual * slope / (residual * 0.5).mul_add(second, slope * slope);
    let base = base.named("base");

    program.pass("refine");
    program.section("The residual and the derivatives there, and Newton's step.");
    let (y, roundoff) = (narrowed(base, Float::F64).named("y"), Float::F64.unit_roundoff());
    let [residual, slope, second, third] = equation.at(y, rest, [roundoff / 50.0, roundoff * 2.0]);
    let inverse = (1.0 / slope).named("inverse_slope");
    let correction =
        Correction::new((residual * inverse).named("newton"), &[second * inverse, third * inverse]);
    let reduced = correction.plus(y).named("reduced_root");
    program.section("On a later revolution, add the small periodic part to the secular one.");
    let root = rest.equals(secular).select(reduced, secular + (reduced - rest)).named("root");
    let bare_root = narrowed(root.copysign(given).named("signed_root"), float);

    program.pass("companions");
    let solution = gke::about(e, eps, reduced, root).scaled(e.constant(1.0).copysign(given));
    program.section("After too many revolutions only the root itself is known.");
    let is_known = (secular * (1.0 - lag).max(1.0)).lt(&two_to(PHASE_EXPONENT)).named("is_known");
    let solution = Solution { anomaly: bare_root, ..solution.guarded(is_known) };
    Lowered { solution: solution.map(|_, x| narrowed(x, float)), detour: None, bare_root }
}
