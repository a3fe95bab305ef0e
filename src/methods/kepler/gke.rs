//! The generalized Kepler equation, wherever M increases with E.
//!
//! With ρ = 1 - e cos E, d = (1 - e²)³ and k = 4 eps, the equation is d·M = ∫ ρ (d + kρ) dE. Its
//! slope can vanish at either apsis, and measuring from apoapsis only changes the sign of e. So M
//! is reduced, in twice the precision, to a nearby apsis. At an angle y from there the slope is
//! a quadratic in 1 - cos y, and no term of the equation cancels another where y is small.

use super::scope::{capped, is_in_or, least_eps};
use super::solution::{Lowered, Solution, narrowed, on_ellipse, widened, within_one};
use crate::compiler::functions::bits::{normalizer, rough_exp, rough_log, with_exact_cube};
use crate::compiler::functions::economized::{Even, polynomial};
use crate::compiler::functions::{Correction, Pair};
use crate::compiler::ir::Value;
use crate::number::{Float, Interval, Real, exact, integer, pi, power_of_two, ratio, two_to};

/// Roots up to this far from periapsis are measured from there. It is past π/2 because, under a
/// large eps, M is still small there beside its value at apoapsis.
const DIVIDE: f64 = 2.0;
/// The largest y, with room for the error of the starter.
const REACH: f64 = DIVIDE + 1.0 / 128.0;
/// From 2 to this power on, M over the mean slope is the root to within a few of its ulps.
const SECULAR_EXPONENT: i32 = 50;
/// From 2 to this power on, of |M|/s or |M|/s², the place on the orbit is not known well enough.
pub(super) const PHASE_EXPONENT: i32 = 46;

/// The equation's constants, scaled by a power of two that brings the larger of d and k near 1.
struct Orbit<'p> {
    e: Value<'p>,
    scale: Value<'p>,
    d: Pair<'p>,
    k: Value<'p>,
    /// d again, as a pair times a power of two, so that neither underflows.
    weight: (Pair<'p>, Value<'p>),
    /// The mean of the slope over a revolution.
    mean: Pair<'p>,
    /// d + kρ at periapsis and at apoapsis.
    at_apsides: [Value<'p>; 2],
}

impl<'p> Orbit<'p> {
    fn new(e: Value<'p>, eps: Value<'p>, eps_range: Interval) -> Self {
        e.program().section("d = (1 - e^2)^3 and k = 4 eps, scaled alike, in twice the precision.");
        let one = e.constant(1.0);
        let square = Pair::product(e, e).named("e_squared");
        let latus = Pair::ordered_sum(one, -square.high);
        let latus = Pair::ordered_sum(latus.high, latus.low - square.low).named("latus");
        let cube = (latus * latus * latus).named("cube");
        let scale = normalizer(capped(cube.high.max(eps.abs()), eps_range, 1020)).named("scale");
        let (d, k) = (cube.scaled(scale).named("d"), (eps * (scale * 4.0)).named("k"));
        let weight = cube.scaled(scale.max(1.0)).named("weight");
        let damping = scale.min(1.0).named("damping");

        e.program().section("The slope is rho (d + k rho): its mean, and d + k rho at each apsis.");
        let both = (d + k.into()).named("d_plus_k");
        let gap = Pair::ordered_sum(one, (-e).named("minus_e"));
        let periapsis = (d + gap * k.into()).high.named("periapsis");
        Self {
            e,
            scale,
            d,
            k,
            weight: (weight, damping),
            mean: (both + square * (k * 0.5).into()).named("mean_slope"),
            at_apsides: [periapsis, (both + Pair::product(k, e)).high.named("apoapsis")],
        }
    }

    /// e as it is seen from the nearer apsis, and the slope about that.
    fn slope(&self, is_far: Value<'p>) -> (Value<'p>, Slope<'p>) {
        let &Self { e, k, at_apsides: [periapsis, apoapsis], .. } = self;
        e.program().section("At an angle y from there, the slope is a quadratic in 1 - cos y.");
        let signed_e = is_far.select(-e, e).named("signed_e");
        let radius = (1.0 - signed_e).named("apsis");
        let factor = is_far.select(apoapsis.max(0.0).named("far_factor"), periapsis);
        let slope = Slope {
            constant: (radius * factor).named("constant"),
            linear: (signed_e * k.mul_add(radius, factor)).named("linear"),
            quadratic: (k * (e * e)).named("quadratic"),
        };
        (signed_e, slope)
    }

    /// d·M where E is `anomaly`.
    fn right_side(&self, anomaly: f64) -> Value<'p> {
        let sin = |x| exact(Real::from_f64(x, 64).sin_cos().0.to_f64());
        let first = self.k.mul_add(2.0, self.d.high) * &-sin(anomaly);
        let second = self.k * &(sin(2.0 * anomaly) / integer(4));
        self.e.horner([self.mean.high * anomaly, first, second])
    }
}

/// The slope at an angle y from an apsis: `constant + linear·v + quadratic·v²`, v = 1 - cos y.
#[derive(Clone, Copy)]
struct Slope<'p> {
    constant: Value<'p>,
    linear: Value<'p>,
    quadratic: Value<'p>,
}

impl<'p> Slope<'p> {
    fn at(self, versine: Value<'p>) -> Value<'p> {
        versine.horner([self.constant, self.linear, self.quadratic])
    }

    /// `addend` plus the integral of the slope from 0 to y.
    fn integral(self, arc: Arc<'p>, addend: Value<'p>) -> Value<'p> {
        let sum = self.linear.mul_add(arc.deficit, self.constant.mul_add(arc.y, addend));
        self.quadratic.mul_add(arc.squared, sum)
    }
}

/// An angle of up to [`REACH`], with v = 1 - cos y and the integrals of v and v².
#[derive(Clone, Copy)]
struct Arc<'p> {
    y: Value<'p>,
    versine: Value<'p>,
    deficit: Value<'p>,
    squared: Value<'p>,
}

impl<'p> Arc<'p> {
    fn new(y: Value<'p>) -> Self {
        let square = (y * y).named("square");
        let cube = (square * y).named("cube");
        let series = |even: Even, share: f64| {
            polynomial(square, &even.fit(REACH, Float::F64.unit_roundoff() / share))
        };
        Self {
            y,
            versine: (square * series(Even::Versine, 8.0)).named("versine"),
            deficit: (cube * series(Even::SineDeficit, 16.0)).named("deficit"),
            squared: (cube * square * series(Even::VersineSquared, 32.0)).named("squared"),
        }
    }
}

/// The solution, in the type of `m`, with no detour. It goes on in the present pass.
pub(crate) fn lower<'p>(
    m: Value<'p>,
    e: Value<'p>,
    eps: Value<'p>,
    within: &[Interval],
) -> Lowered<'p> {
    let (program, float) = (m.program(), m.float());
    let [given, e, eps] = widened([(m, "m"), (e, "e"), (eps, "eps")]);
    let orbit = Orbit::new(e, eps, within[2]);
    let Orbit { mean, weight: (weight, damping), at_apsides: [_, apoapsis], .. } = orbit;
    program.section("The mean rate of E, and d M at apoapsis and where the far side begins.");
    let rate = (weight.rounded().named("rounded_weight") / mean.high).named("rate");
    let half_period = (mean * Pair::constant(e, &pi())).named("half_period");
    let divide = orbit.right_side(DIVIDE).named("divide");
    program.section("The domain: M must increase with E.");
    let is_bound = is_in_or(e, within[1], e.ge(0.0) & e.lt(1.0));
    // Within its rounding error the limit counts as met: roots that differ there differ by an ulp.
    let rises = || is_bound & apoapsis.ge(&-two_to(-100));
    let is_unique = match within[2] {
        Interval::WHOLE => rises() & mean.high.gt(0.0),
        range if range.low >= least_eps(within[1].high.min(1.0), float) => {
            is_bound & eps.is_in(range)
        }
        // The mean can only vanish at eps = -1/4, which this leaves out.
        range => {
            rises() & eps.is_in(Interval { low: range.low.max(least_eps(0.0, float)), ..range })
        }
    };
    let inside = (is_unique.named("is_unique") & given.is_in(within[0])).named("inside");

    program.section("A tiny root is proportional to M. Outside the domain the result is NaN.");
    let secular = (given.abs() * damping * rate).named("secular");
    let is_tiny = secular.lt(&two_to(-600)).named("is_tiny");
    let scale = |exponent| is_tiny.select(e.constant(&two_to(exponent)), 1.0);
    let restore = inside.select(scale(-300).copysign(given), e.nan()).named("restore");
    let m = (weight * (given.abs() * (damping * scale(300))).into()).named("scaled_m");
    program.pass("apsis");

    program.section("Measure from a nearby apsis.");
    let turns = secular.nearest_integer(&(pi() * integer(2)).recip()).0.named("turns");
    let taken = half_period * (turns * 2.0).into();
    let rest = Pair::ordered_sum(m.high - taken.high, m.low - taken.low).named("reduced");
    let is_far = rest.high.abs().gt(divide).named("is_far");
    let side = is_far.select(e.constant(1.0).copysign(rest.high), 0.0).named("side");
    let rest =
        (-side).mul_add(half_period.high, rest.high) + (-side).mul_add(half_period.low, rest.low);
    let half_turns = turns.mul_add(2.0, side).named("half_turns");
    // The floor keeps the starter's logarithms finite, and vanishes when the scale is undone.
    let target = rest.named("from_apsis").abs().max(&two_to(-980)).named("target");

    let (signed_e, slope) = orbit.slope(is_far);
    let start = starter(slope, target);
    let (correction, y) = refine(slope, target, start);
    let y = correction.plus(y);
    program.section("Back to the caller's revolution, scale and sign.");
    let y = y.copysign(rest).named("y");
    let pi_pair = Pair::constant(e, &pi());
    let apsis = pi_pair * half_turns.into();
    let root = apsis.high + (y + apsis.low);
    // From eps = -1/8 up, the mean slope is above 1/16.
    let is_near = within[2].low >= -0.125
        && within[0].magnitude() < power_of_two((SECULAR_EXPONENT - 4).into());
    let root =
        if is_near { root } else { secular.lt(&two_to(SECULAR_EXPONENT)).select(root, secular) }
            .named("root");
    let bare_root = narrowed((root * restore).named("signed_root"), float);

    program.pass("companions");
    program.section("At M = 0 the root is exactly zero.");
    let [y, root] = [y, root].map(|angle| given.abs().gt(0.0).select(angle, 0.0));
    let place = Place { half_turns, side, signed_e, y, root };
    let solution = companions(&orbit, slope, &place);
    program.section("Restore the scale and the sign.");
    let solution = solution.scaled(restore);
    program.section("After too many revolutions only the root itself is known.");
    let amplified = secular * (rate * damping).max(1.0).named("amplification");
    let is_known =
        (restore.equals(restore) & amplified.lt(&two_to(PHASE_EXPONENT))).named("is_known");
    let solution = Solution { anomaly: bare_root, ..solution.guarded(is_known) };
    Lowered { solution: solution.map(|_, x| narrowed(x, float)), detour: None, bare_root }
}

/// The y at which the integral of `slope` is `target`, to about one part in 20,000.
fn starter<'p>(slope: Slope<'p>, target: Value<'p>) -> Value<'p> {
    let program = target.program();
    program.section("Start where the first of the terms in y, y^3 and y^5 would reach the target.");
    let deficit = Even::SineDeficit.fit(REACH, 1e-5);
    let squared = Even::VersineSquared.fit(REACH, 5e-6);
    let cubic = (slope.linear * &deficit[0]).named("cubic");
    let leading = [slope.constant, cubic, (slope.quadratic * &squared[0]).named("quintic")];
    let reach = |(term, power): (Value<'p>, i64)| {
        let log = rough_log(term.max(&two_to(-900))).named(format!("log_of_term{power}"));
        (rough_log(target) - log) * &ratio(1, power)
    };
    let log = leading.into_iter().zip([1, 3, 5]).map(reach).reduce(Value::min);
    let mut y = rough_exp(log.expect("three terms").named("log")).min(DIVIDE).named("rough_y");

    program.section("Two of Halley's steps on a short polynomial, relative to y and the target.");
    let inverse = (1.0 / target).named("inverse_target");
    program.pass("estimate");
    let coefficient = |j: usize| {
        let part = j.checked_sub(2).and_then(|i| squared.get(i)).map_or(y.constant(0.0), |c| {
            (slope.quadratic * c).named(format!("quadratic_y{}", 2 * j + 1))
        });
        deficit.get(j - 1).map_or(part, |c| slope.linear.mul_add(c, part))
    };
    let terms = (deficit.len() + 1).max(squared.len() + 2);
    let coefficients: Vec<_> =
        [slope.constant].into_iter().chain((1..terms).map(coefficient)).collect();
    for _ in 0..2 {
        // The polynomial in y², its derivative, and half its second derivative.
        let (square, ratio) = ((y * y).named("square"), (y * inverse).named("ratio"));
        let step = |[value, first, second]: [Value<'p>; 3], &next| {
            [(value, next), (first, value), (second, first)].map(|(a, b)| a.mul_add(square, b))
        };
        let [value, first, second] = coefficients.iter().rev().fold([y.constant(0.0); 3], step);
        let miss = ratio.mul_add(value, -1.0).named("miss");
        let rise = (ratio * (square * 2.0).mul_add(first, value)).named("rise");
        let curve = (ratio * square * (square * 4.0).mul_add(second, first * 3.0)).named("curve");
        y = (-y).mul_add(miss * rise / rise.mul_add(rise, -(miss * curve)), y).named("halley");
    }
    y
}

/// The correction to a base point near `start`, and that point.
fn refine<'p>(
    slope: Slope<'p>,
    target: Value<'p>,
    start: Value<'p>,
) -> (Correction<'p>, Value<'p>) {
    let y = with_exact_cube(start, Float::F64).named("base");
    y.program().pass("residual");
    y.program().section("The residual and the derivatives there, and Newton's step.");
    let arc = Arc::new(y);
    let excess = slope.integral(arc, -target).named("excess");
    let inverse = (1.0 / slope.at(arc.versine)).named("inverse_slope");
    let (sin, cos) = ((y - arc.deficit).named("sin_y"), (1.0 - arc.versine).named("cos_y"));
    let twice = (slope.quadratic * 2.0).named("twice_quadratic");
    let change = twice.mul_add(arc.versine, slope.linear).named("change");
    let second = change * sin;
    let third = change.mul_add(cos, twice * sin * sin);
    let fourth = sin * (twice * 3.0).named("six_quadratic").mul_add(cos, -change);
    let bends = [(second, "second"), (third, "third"), (fourth, "fourth")]
        .map(|(derivative, order)| (derivative * inverse).named(format!("{order}_by_slope")));
    let newton = (-excess * inverse).named("newton");
    y.program().pass("correct");
    (Correction::new(newton, &bends), y)
}

/// The root as `half_turns`·π + `y`.
struct Place<'p> {
    half_turns: Value<'p>,
    /// Zero beside periapsis.
    side: Value<'p>,
    /// Negated beside apoapsis.
    signed_e: Value<'p>,
    y: Value<'p>,
    root: Value<'p>,
}

/// The solution about a `root` that was found elsewhere, and is `reduced` less whole revolutions.
pub(super) fn about<'p>(
    e: Value<'p>,
    eps: Value<'p>,
    reduced: Value<'p>,
    root: Value<'p>,
) -> Solution<Value<'p>> {
    let orbit = Orbit::new(e, eps, Interval::WHOLE);
    e.program().section("Measure from a nearby apsis.");
    let is_far = reduced.abs().gt(DIVIDE).named("is_far");
    let side = is_far.select(e.constant(1.0).copysign(reduced), 0.0).named("side");
    let half_turn = Pair::constant(e, &-pi());
    let y = side.mul_add(half_turn.low, side.mul_add(half_turn.high, reduced)).named("from_apsis");
    let half_turns = (root - y).nearest_integer(&pi().recip()).0.named("half_turns");
    let (signed_e, slope) = orbit.slope(is_far);
    companions(&orbit, slope, &Place { half_turns, side, signed_e, y, root })
}

fn companions<'p>(orbit: &Orbit<'p>, slope: Slope<'p>, place: &Place<'p>) -> Solution<Value<'p>> {
    let &Orbit { e, scale, d, k, weight: (weight, damping), .. } = orbit;
    let &Place { half_turns, side, signed_e, y, root } = place;
    e.program().section("The sine and cosine, and the integrals, at the angle y from the apsis.");
    let arc = Arc::new(y);
    let is_near = side.equals(0.0).named("is_near");
    let sin = within_one(is_near.select(y - arc.deficit, arc.deficit - y)).named("sin");
    let cos = is_near.select(1.0 - arc.versine, arc.versine - 1.0).named("cos");
    let versine = is_near.select(arc.versine, 2.0 - arc.versine);
    let (radius, true_anomaly) = on_ellipse(e, root, sin, versine);

    e.program()
        .section("Each derivative is the equation's, over its slope. The area is that of rho^2.");
    let inverse = (1.0 / slope.at(arc.versine)).named("inverse_slope");
    let apsis = 1.0 - signed_e;
    let rho_squared =
        Slope { constant: apsis * apsis, linear: apsis * signed_e * 2.0, quadratic: e * e };
    let whole = half_turns * &pi() * (e * e).mul_add(0.5, 1.0).named("mean_rho_squared");
    let area = (rho_squared.integral(arc, y.constant(0.0)) + whole).named("area");
    let stretch = (e * 6.0 / ((1.0 - e) * (1.0 + e))).named("stretch");
    let area_by_e = e.mul_add(sin.mul_add(cos, root), sin * -2.0).named("area_by_e");
    let by_e = d.high.mul_add(sin, -(k * stretch.mul_add(area, area_by_e))) * inverse;
    Solution {
        anomaly: root,
        sin,
        cos,
        versine,
        true_anomaly,
        radius,
        by_m: weight.rounded() * inverse * damping,
        by_e,
        by_eps: Some(area * inverse * (scale * -4.0).named("minus_k_by_eps")),
        direction: None,
    }
    .with_direction(e)
}
