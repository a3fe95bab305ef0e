//! The hyperbolic equation, M = e sinh E - E, for e > 1 and every M.
//!
//! Powers of two bring e, and any tiny or huge M, into range without rounding. Mikkola's cubic
//! gives the base point as n ln 2 + t, where the exponential of n ln 2 is exact, so that the two
//! polynomials in t that a small root needs serve a large root too.

use super::scope::{capped, is_in_or};
use super::solution::{Lowered, Solution, narrowed, widened};
use crate::compiler::functions::Correction;
use crate::compiler::functions::bits::{
    halvings, inverse_cube_root, normalizer, truncated, with_exact_cube,
};
use crate::compiler::functions::economized::{Even, atan2, ln, ln_of_mantissa, polynomial};
use crate::compiler::ir::Value;
use crate::number::{Float, Interval, integer, power_of_two, ratio, two_to};

/// Up to this sinh(E/3), which is E = 2.01, no multiple of ln 2 is taken off.
const SMALL: f64 = 23.0 / 32.0;
/// The largest t, with room for the error of the starter.
const REACH: f64 = 2.0 + 1.0 / 32.0;

/// The solution, in the type of `m`, with no detour.
pub(crate) fn lower<'p>(m: Value<'p>, e: Value<'p>, within: &[Interval]) -> Lowered<'p> {
    let (program, float) = (m.program(), m.float());
    program.pass("cubic");
    let [given, given_e] = widened([(m, "m"), (e, "e")]);

    program.section("Divide by a power of two near e: m = e sinh x - unit x.");
    let unit = normalizer(capped(given_e, within[1], 1000)).named("unit");
    let e = (given_e * unit).named("scaled_e");
    program.section("A tiny root is proportional to M, and a huge one gains ln 2 as M doubles.");
    let is_tiny = (given.abs() * unit).named("m_in_units").lt(&two_to(-600)).named("is_tiny");
    let scale = |exponent| is_tiny.select(e.constant(&two_to(exponent)), 1.0);
    let upscale = scale(300).named("upscale");
    let whole = given.abs() * (unit * upscale);
    let shrink = match within[0].magnitude() <= power_of_two(100) {
        true => whole.constant(1.0),
        false => normalizer((whole * &two_to(-100)).max(1.0)).named("shrink"),
    };
    let m = (whole * shrink).named("scaled_m");

    let s = mikkola(m, e, unit);
    program.section("The estimate 3 asinh(s), as n ln 2 + t.");
    let third = (s + s.mul_add(s, 1.0).sqrt()).named("exp_third");
    let exp = third.powi(3).named("exp");
    let is_small = s.lt(SMALL).named("is_small");
    let down = is_small.select(s.constant(1.0), normalizer(exp)).named("down");
    let tripled: Vec<_> = Even::Asinh.fit(SMALL, 1e-4).iter().map(|c| c * integer(3)).collect();
    let t = is_small.select(s * (s * s).horner(&tripled), ln_of_mantissa(exp * down, 1e-4));
    let t = with_exact_cube(t, Float::F64).named("t");
    program.pass("residual");

    program.section("The residual there, by the addition theorem.");
    let n = halvings(down, shrink).named("n");
    let up = normalizer(down).named("up");
    let half_e = (e * 0.5).named("half_e");
    let (odd, even) = ((half_e * (up - down)).named("odd"), (half_e * (up + down)).named("even"));
    let square = (t * t).named("square");
    let roundoff = Float::F64.unit_roundoff();
    let series = |even: Even, tolerance| polynomial(square, &even.fit(REACH, tolerance));
    let sinh_excess = (square * t * series(Even::SinhExcess, roundoff / 25.0)).named("sinh_excess");
    let cosh_excess = (square * series(Even::CoshExcess, roundoff * 8.0)).named("cosh_excess");
    let linear = (even - unit).named("linear");
    let linear_high = truncated(linear, 13).named("linear_high");
    let linear_low = ((even - linear_high) - unit).named("linear_low");
    let ln2 = ln(2.0);
    let terms = [(linear_high, t), (even, sinh_excess), (odd, cosh_excess), (linear_low, t)];
    let constant = (unit * n).mul_add(&ln2, m - odd);
    let residual =
        terms.iter().fold(constant, |sum, &(a, b)| (-a).mul_add(b, sum)).named("residual");
    program.section("The derivatives there.");
    let sinh = (t + sinh_excess).named("sinh_t");
    let growth = even.mul_add(cosh_excess, odd * sinh).named("growth");
    let slope = (linear + growth).named("slope");
    let second = even.mul_add(sinh, odd.mul_add(cosh_excess, odd)).named("second");
    program.pass("correct");

    program.section("Newton's step. The higher derivatives are e sinh x and e cosh x in turn.");
    let inverse = (1.0 / slope).named("inverse_slope");
    let (second, third) = (second * inverse, unit.mul_add(inverse, 1.0));
    let newton = (residual * inverse).named("newton");
    let correction = Correction::new(newton, &[second, third, second, third, second]);
    program.section("Add the series to n ln 2 + t, with ln 2 in two parts.");
    let ln2_high = (&ln2 * two_to(32)).round() / two_to(32);
    let small_part = correction.plus(n * &(ln2 - &ln2_high));
    let root = (n.mul_add(&ln2_high, t) + small_part).named("root");

    program.section("Restore the scale and the sign. Outside the domain the result is NaN.");
    let is_hyperbolic =
        is_in_or(given_e, within[1], given_e.gt(1.0) & given_e.le(f64::MAX)).named("is_hyperbolic");
    let inside = (is_hyperbolic & given.is_in(within[0])).named("inside");
    let factor = inside.select(scale(-300).copysign(given), e.nan()).named("restore");
    let bare_root = narrowed((root * factor).named("signed_root"), float);
    program.pass("companions");

    program.section("The equation itself gives sinh E, from a sum of like signs.");
    let solution = companions((given.abs() * upscale + root).named("e_sinh"), given_e, root);
    program.section("Restore the scale and the sign. Outside the domain the result is NaN.");
    let solution = solution.scaled(factor).guarded(inside);
    Lowered { solution: solution.map(|_, x| narrowed(x, float)), detour: None, bare_root }
}

/// An estimate of s = sinh(x/3), within 0.5% in x, from S. Mikkola, "A cubic approximation for
/// Kepler's equation", Celestial Mechanics 40 (1987). The equation is m = e sinh x - unit·x.
fn mikkola<'p>(m: Value<'p>, e: Value<'p>, unit: Value<'p>) -> Value<'p> {
    m.program().section("Start from the root of Mikkola's cubic, s^3 + 3 alpha s = 2 beta.");
    let inverse = (1.0 / e.mul_add(4.0, unit * 0.5)).named("inverse");
    let alpha = ((e - unit) * inverse).named("alpha");
    let two_beta = (m * inverse).named("two_beta");
    let beta = (two_beta * 0.5).named("beta");
    let alpha_squared = (alpha * alpha).named("alpha_squared");
    let cube = (beta + alpha_squared.mul_add(alpha, beta * beta).sqrt()).named("cardano");
    m.program().pass("estimate");
    let s = cardano(alpha, two_beta, cube);

    m.program().section("His correction for the next term of asinh.");
    let square = (s * s).named("s_squared");
    let damping = e * square.mul_add(&ratio(45, 100), 1.0) * square.mul_add(4.0, 1.0);
    let weight = (unit * &ratio(71, 1000)).named("quintic_weight");
    let s = s.mul_add(weight * (square * square) / damping, s).named("s");
    m.program().pass("logarithm");
    s
}

/// The root of s³ + 3αs = 2β to about four digits, from the `cube` β + √(β² + α³). Nothing cancels.
pub(super) fn cardano<'p>(alpha: Value<'p>, two_beta: Value<'p>, cube: Value<'p>) -> Value<'p> {
    let (guess, polish) = inverse_cube_root(cube);
    let inverse_root = (guess * polish).named("inverse_root");
    let other = (alpha * inverse_root).named("other_root");
    (two_beta / other.mul_add(other, cube.mul_add(inverse_root, alpha))).named("cubic_root")
}

/// Everything else, for a `root` that is not negative. `sum` is M + E, which is e sinh E.
fn companions<'p>(sum: Value<'p>, e: Value<'p>, root: Value<'p>) -> Solution<Value<'p>> {
    let program = e.program();
    let sin = (sum / e).named("sinh");
    program.section("cosh E, and r/|a| = (e - 1) + e sinh E tanh(E/2).");
    let cos = sin.lt(&two_to(30)).select(sin.mul_add(sin, 1.0).sqrt(), sin).named("cosh");
    let half = (sin / (cos + 1.0)).named("tanh_half");
    // The radius may overflow where its reciprocal does not underflow.
    let quarter_gap = ((e - 1.0) * 0.25).named("quarter_gap");
    let quarter = (sum * 0.25).mul_add(half, quarter_gap).named("quarter_radius");
    let radius = (quarter * 4.0).named("radius");
    program.section("tan(f/2) = sqrt((e + 1)/(e - 1)) tanh(E/2).");
    let opening = ((e + 1.0) / (e - 1.0)).sqrt().named("opening");
    let true_anomaly = (atan2(opening * half, e.constant(1.0)) * 2.0).named("true_anomaly");
    program.section("The derivatives.");
    let (by_m, by_e) = ((0.25 / quarter).named("by_m"), (sin * -0.25 / quarter).named("by_e"));
    let versine = (sin * half).named("cosh_excess");
    Solution {
        anomaly: root,
        sin,
        cos,
        versine,
        true_anomaly,
        radius,
        by_m,
        by_e,
        by_eps: None,
        direction: None,
    }
}
