//! Kepler's equation, M = E - e sin E, for 0 ≤ e ≤ 1 and every M.
//!
//! Markley's cubic gives four digits in single precision. Rounded to a third of the bits, that
//! base point has an exact square and cube, so the residual is right to about one rounding, and
//! one correction finishes. Huge and tiny M, and M within rounding of a whole revolution, take a
//! detour: the same steps in double precision, after a long reduction and a change of scale.

use num_rational::BigRational;

use super::scope::is_in_or;
use super::solution::{Direction, Lowered, Solution, narrowed, on_ellipse, widened};
use crate::compiler::functions::bits::{inverse_cube_root, truncated, with_exact_cube};
use crate::compiler::functions::economized::{Even, polynomial};
use crate::compiler::functions::revolutions::{self, Remainder};
use crate::compiler::functions::{Correction, Pair};
use crate::compiler::ir::{Type, Value};
use crate::number::{Float, Interval, integer, pi, ratio, to_f64, two_to};

/// π, and room for the errors of the starter and of the number of revolutions.
pub(super) const HALF_TURN: f64 = 3.0 + 11.0 / 64.0;
/// π/2, and room for rounding.
const QUARTER_TURN: f64 = 1.0 + 37.0 / 64.0;
/// The largest relative error of the starter.
const STARTER_ERROR: f64 = 4e-4;
/// Below 2 to this power, the starter's squares underflow in single precision.
const LEAST_EXPONENT: i32 = -60;
/// With its root magnified by 2 to this power, the starter serves every M at every e below 1.
const MAGNIFICATION: i32 = 12;

/// The solution for any input, with a detour.
pub(crate) fn lower<'p>(m: Value<'p>, e: Value<'p>, within: &[Interval]) -> Lowered<'p> {
    let (program, float) = (m.program(), m.float());
    program.pass("reduce");

    let mut rest = revolutions::short(m);
    let sum = rest.angle.rounded().named("reduced");
    // The supplement crosses to the last pass as its negative.
    (-rest.supplement).named("past_apoapsis");
    program.section("Check e, and take the size of the angle.");
    let is_elliptic = is_in_or(e, within[1], e.ge(0.0) & e.le(1.0)).named("is_elliptic");
    let (size, limit) = (m.abs().named("size"), revolutions::short_limit(float));
    let most = to_f64(&limit) * (1.0 - float.unit_roundoff());
    let (low, high) = (within[0].low.max(-most), within[0].high.min(most));
    // Below a range's low end the size is negated, so that its comparison checks that end too.
    let reduced_size =
        if low == -high { sum.abs() } else { sum.copysign(m - low) }.named("reduced_size");
    program.section("NaN sends an element on the detour, which also serves bad input.");
    let is_moderate = match low == -high {
        true if high == most => size.lt(&limit),
        true => size.le(high),
        false => m.le(high),
    };
    let is_ordinary = is_elliptic & is_moderate & reduced_size.gt(&two_to(LEAST_EXPONENT));
    rest.angle.high = is_ordinary.select(rest.angle.high, m.nan()).named("checked");
    let mut solution = from_estimate(m, e, rest, estimate(sum, e, 0));
    let anomaly = solution.anomaly;
    program.section("Beside a multiple of pi, the sine needs the detour's longer reduction.");
    let clearance = reduced_size.min(rest.supplement.abs());
    let is_clear = clearance.gt(size * &two_to(4 - float.bits() as i32)).named("is_clear");
    let checked = |first| is_clear.select(first, m.nan());
    solution.anomaly = checked(anomaly);
    solution.direction = solution.direction.map(|all| Direction { sin: checked(all.sin), ..all });
    Lowered { solution, detour: Some(detour(m, e, within)), bare_root: anomaly }
}

/// The solution with no check and no detour, for |M| below [`revolutions::short_limit`], zero
/// included, and e below 1. Within rounding of a multiple of π, the sine has only absolute accuracy.
pub(crate) fn unchecked<'p>(m: impl Into<Pair<'p>>, e: Value<'p>) -> Solution<Value<'p>> {
    let Pair { high, low } = m.into();
    let Remainder { angle, supplement } = revolutions::short(high);
    let rest = Remainder {
        angle: Pair { low: angle.low + low, ..angle }.named("rest"),
        supplement: -(-supplement + low).named("past_apoapsis"),
    };
    let base = estimate(rest.angle.rounded().named("reduced"), e, MAGNIFICATION);
    from_estimate(high, e, rest, base)
}

/// The base point for a reduced `m`, from a pass in single precision.
fn estimate<'p>(m: Value<'p>, e: Value<'p>, magnification: i32) -> Value<'p> {
    let program = m.program();
    program.section("The starter takes M and 1 - e in single precision.");
    let narrow_m = narrowed(m, Float::F32).named("narrow_m");
    let narrow_gap = narrowed((1.0 - e).named("gap"), Float::F32).named("narrow_gap");
    program.pass("estimate");
    with_exact_cube(markley(narrow_m, narrow_gap, magnification), m.float()).named("base")
}

fn from_estimate<'p>(
    m: Value<'p>,
    e: Value<'p>,
    rest: Remainder<'p>,
    base: Value<'p>,
) -> Solution<Value<'p>> {
    m.program().pass("refine");
    let (root, anomaly) = refine(m, e, rest, base);
    m.program().pass("companions");
    companions(e, rest, &Place::new(root), anomaly)
}

/// The solution for any input, in double precision.
fn detour<'p>(m: Value<'p>, e: Value<'p>, within: &[Interval]) -> Solution<Value<'p>> {
    let (program, float) = (m.program(), m.float());
    let [m, e] = widened([(m, "m"), (e, "e")]);
    program.section("A tiny root goes as M, or at e = 1 as its cube root, so it can be scaled.");
    let size = m.abs().named("size");
    let (is_tiny, is_tinier) = (size.lt(&two_to(-450)), size.lt(&two_to(-750)));
    let scale = |step: i32| {
        let [once, twice] = [step, 2 * step].map(|exponent| m.constant(&two_to(exponent)));
        is_tinier.select(twice, is_tiny.select(once, 1.0))
    };
    let scaled = (size * scale(300).named("upscale")).named("scaled");

    let rest = revolutions::long(scaled);
    let start = with_exact_cube(markley(rest.angle.high, 1.0 - e, 0), Float::F64).named("base");
    let (root, anomaly) = refine(scaled, e, rest, start);
    program.section("Undo the scale: now at e = 1, otherwise last, to round subnormals once.");
    let is_radial = e.equals(1.0).named("is_radial");
    let early = is_radial.select(scale(-100), 1.0).named("early");
    let [root, anomaly] = [root, anomaly].map(|x| size.gt(0.0).select(x * early, 0.0));
    let mut place = Place::new(root);
    // Here the root's error can exceed its distance from apoapsis, but then the equation is linear.
    let linear = rest.supplement * place.sign * far_rate(e);
    place.from_apoapsis = linear.abs().lt(&two_to(-30)).select(linear, place.from_apoapsis);
    let mut solution = companions(e, rest, &place, anomaly);
    program.section("At the centre, f and its derivatives are those of periapsis as e tends to 1.");
    let is_centre = solution.radius.equals(0.0).named("is_centre");
    solution.direction = solution.direction.map(|direction| Direction {
        cos: is_centre.select(solution.cos, direction.cos),
        by_m: is_centre.select(solution.by_m, direction.by_m),
        by_e: is_centre.select(solution.by_e, direction.by_e),
        ..direction
    });

    program.section("Restore the scale and the sign. Outside the domain the result is NaN.");
    let late = (!is_radial).select(scale(-300), 1.0).copysign(m).named("late");
    let inside =
        (is_in_or(e, within[1], e.ge(0.0) & e.le(1.0)) & m.is_in(within[0])).named("inside");
    solution.scaled(late).guarded(inside).map(|_, value| narrowed(value, float))
}

/// The starter of F. L. Markley, "Kepler equation solver", Celestial Mechanics and Dynamical
/// Astronomy 63 (1995): a Padé approximant to the sine makes the equation a cubic. `gap` is 1 - e.
/// The cubic is solved for its root times 2^`magnification`, which keeps small powers in range.
pub(super) fn markley<'p>(m: Value<'p>, gap: Value<'p>, magnification: i32) -> Value<'p> {
    let magnified = |x: Value<'p>, power: i32| x * &two_to(power * magnification);
    m.program().section("Start from the root of Markley's cubic.");
    let pi = pi();
    let divisor = &pi * &pi - integer(6);
    let rate = (m.constant(&(ratio(8, 5) * &pi / &divisor)) / (2.0 - gap)).named("alpha_rate");
    let at_apoapsis = integer(3) * &pi * &pi / divisor;
    let alpha = (m.constant(&pi) - m.abs()).mul_add(rate, &at_apoapsis).named("alpha");
    let d =
        alpha.mul_add((1.0 - gap).named("narrow_e"), (gap * 3.0).named("thrice_gap")).named("d");
    let (product, square) = ((alpha * d).named("alpha_d"), (m * m).named("m_squared"));
    let twice_gap = magnified(gap + gap, 2).named("twice_gap");
    let q = product.mul_add(twice_gap, -magnified(square, 2)).named("q");
    let thrice_m = m * &(integer(3) * two_to(3 * magnification));
    let r = product.mul_add((d - gap) * thrice_m, square * magnified(m, 3)).named("r");
    let cube = (r.abs() + (q * q).mul_add(q, r * r).sqrt()).named("cardano");
    let (guess, polish) = inverse_cube_root(cube);
    let w = (cube * guess * polish).named("w");
    // (2 r w/(w² + w q + q²) + m)/d, arranged so that little has to wait for w.
    let (m, d) = (magnified(m, 1), magnified(d, 1));
    let top = w.mul_add(m.mul_add(w, m.mul_add(q, r + r)), m * (q * q));
    top / (w * d).mul_add(w + q, d * (q * q))
}

/// The root of the reduced equation and the root on the revolution of `m`, from `base` near the first.
fn refine<'p>(
    m: Value<'p>,
    e: Value<'p>,
    rest: Remainder<'p>,
    base: Value<'p>,
) -> (Value<'p>, Value<'p>) {
    let (program, float) = (m.program(), m.float());
    let roundoff = float.unit_roundoff();
    let start_error = STARTER_ERROR + 1.0 / f64::from(1 << (float.bits() / 3));

    program.section("The residual there, as M - (1 - e) x - e (x - sin x).");
    let x = base.cast(Type::Float(float)).named("x");
    let square = (x * x).named("square");
    let cube = (square * x).named("cube");
    // An eighth of the cube is exact, and leaves the polynomial only a small part to round.
    let mut fit = Even::SineDeficit.fit(HALF_TURN, roundoff / 50.0);
    fit[0] -= ratio(1, 8);
    let (eighth, remainder) = (cube * 0.125, polynomial(square, &fit).named("past_eighth"));
    let (gap, minus_e) = ((1.0 - e).named("gap"), (-e).named("minus_e"));
    let gap_high = truncated(gap, float.bits() / 4).named("gap_high");
    let gap_low = ((1.0 - gap_high) - e).named("gap_low");
    let minus_gap_high = (-gap_high).named("minus_gap_high");
    let high = minus_gap_high.mul_add(x, rest.angle.high).named("high");
    // What that sum has lost, exactly. It is worth a third of an ulp of the root.
    let lost = minus_gap_high.mul_add(x, rest.angle.high - high).named("lost");
    let leading = (minus_e * cube).mul_add(remainder, minus_e.mul_add(eighth, high));
    let low = (-gap_low).named("minus_gap_low").mul_add(x, rest.angle.low);
    let residual = (leading + (low + lost)).named("residual");

    program.section("The derivatives there, and Newton's step.");
    let fit = Even::Versine.fit(HALF_TURN, roundoff / start_error / 64.0);
    let slope = (e * square).mul_add(estrin(square, &fit), gap).named("slope");
    let inverse = (1.0 / slope).named("inverse_slope");

    // The higher derivatives are e sin x, e cos x = 1 - slope, and their negatives.
    let sin = (x - cube.mul_add(remainder, eighth)).named("sin_x");
    let degree = if float == Float::F64 { 4 } else { 3 };
    let newton = (residual * inverse).named("newton");
    let correction = Correction::circular(newton, [e * sin * inverse, inverse - 1.0], degree);
    let root = correction.plus(x).named("root");
    program.section("On a later revolution, add the small E - M to M.");
    let excess = ((x - rest.angle.high) + correction.plus(-rest.angle.low)).named("e_less_m");
    (root, rest.angle.high.equals(m).select(root, m + excess).named("unwrapped"))
}

/// A polynomial by Estrin's scheme, whose chain of dependent operations is short.
fn estrin<'p>(x: Value<'p>, coefficients: &[BigRational]) -> Value<'p> {
    if coefficients.len() <= 3 {
        return x.horner(coefficients);
    }
    let (low, high) = coefficients.split_at(if coefficients.len() > 5 { 4 } else { 2 });
    estrin(x, high).mul_add(x.powi(low.len() as u32), estrin(x, low))
}

/// The root of the reduced equation, as its sign and its distances from the two apsides.
struct Place<'p> {
    sign: Value<'p>,
    from_periapsis: Value<'p>,
    /// It has the root's absolute error, which must be small beside it.
    from_apoapsis: Value<'p>,
}

impl<'p> Place<'p> {
    fn new(root: Value<'p>) -> Self {
        root.program().section("The angle y from the nearer apsis.");
        let half_turn = Pair::constant(root, &pi());
        Self {
            sign: root.constant(1.0).copysign(root).named("sign"),
            from_periapsis: root.abs(),
            from_apoapsis: (half_turn.high - root.abs()) + half_turn.low,
        }
    }
}

/// Everything else, from the place on the orbit.
fn companions<'p>(
    e: Value<'p>,
    rest: Remainder<'p>,
    place: &Place<'p>,
    anomaly: Value<'p>,
) -> Solution<Value<'p>> {
    let (program, float) = (e.program(), e.float());
    let is_far = place.from_apoapsis.lt(place.from_periapsis).named("is_far");
    let y = is_far.select(place.from_apoapsis, place.from_periapsis).named("y");

    let (shortfall, versine) = quarter_turn(y);
    let sin_y = (-y).mul_add(shortfall, y).named("sin_y");
    let cos_y = (1.0 - versine).named("cos_y");

    // The slope is 1 + e cos y, but the step matters only where y is small, so 1 + e serves.
    program.section("Beside apoapsis y lacks digits: take Newton's step on y + e sin y = pi - M.");
    let miss = (-e).mul_add(sin_y, rest.supplement.mul_add(place.sign, -y)).named("miss");
    let polished = (cos_y * is_far.select(far_rate(e), 0.0)).mul_add(miss, sin_y).named("polished");

    program.section("The sine and cosine of E. Rounding must not take the sine past 1.");
    let sin = (e.constant(1.0).min(polished) * place.sign).named("sin");
    let cos = is_far.select(versine - 1.0, cos_y).named("cos");
    let versine = is_far.select(2.0 - versine, versine).named("versine");
    let (radius, true_anomaly) = on_ellipse(e, anomaly, sin, versine);

    program.section("The derivatives. At e = 1 and M = 0, dE/dM is infinite but dE/de is zero.");
    let by_m = (1.0 / radius).named("by_m");
    let by_e = (sin * by_m.min(float.largest())).named("by_e");
    Solution {
        anomaly,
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
    .with_direction(e)
}

/// 1 - sin(y)/y and 1 - cos y, for a `y` within a quarter turn of zero.
pub(super) fn quarter_turn(y: Value<'_>) -> (Value<'_>, Value<'_>) {
    y.program().section("The sine and cosine of y.");
    let square = (y * y).named("y_squared");
    let series = |even: Even| {
        square * polynomial(square, &even.fit(QUARTER_TURN, y.float().unit_roundoff() / 8.0))
    };
    (series(Even::SineDeficit), series(Even::Versine).named("versine"))
}

/// dE/dM at apoapsis.
fn far_rate(e: Value<'_>) -> Value<'_> {
    (1.0 / (1.0 + e)).named("far_rate")
}
