//! The program for all conics: a mean anomaly, three solutions, and the one that applies.

use crate::compiler::functions::bits::{normalizer, with_exact_cube};
use crate::compiler::functions::economized::atan2;
use crate::compiler::functions::revolutions::{self, MEDIUM_EXPONENT};
use crate::compiler::functions::{Correction, Pair};
use crate::compiler::ir::Value;
use crate::methods::kepler::{elliptic, hyperbolic};
use crate::number::{Float, Interval, integer, pi, ratio, two_to};

/// Past 2 to this power, e scales M and changes sinh E in no other way.
const LARGE_E: i32 = 100;
/// Past 2 to this power of M, the motion on a hyperbola is uniform.
const FAR: i32 = 700;

/// The sine, cosine and versine of an anomaly. On a parabola, g, 1 and g²/2, with g = √2 tan(f/2).
type Trigonometry<'p> = [Value<'p>; 3];

/// The true anomaly, and the position and velocity. The inputs are doubles.
pub(super) fn lower<'p>(tau: Value<'p>, e: Value<'p>) -> (Value<'p>, [Value<'p>; 4]) {
    let program = tau.program();
    let (is_ellipse, is_hyperbola) =
        (e.lt(1.0).named("is_ellipse"), e.gt(1.0).named("is_hyperbola"));
    let shape = Shape::new(e);

    program.section("Scale a tiny time up and a huge one down: the motion is uniform at both.");
    let is_tiny = (tau.abs() * shape.speed).lt(&two_to(-600)).named("is_tiny");
    let scale = |exponent| is_tiny.select(e.constant(&two_to(exponent)), 1.0);
    let time = (tau.abs() * scale(300)).named("time");
    let shrink =
        normalizer((time.max(1.0) * &two_to(-FAR) * shape.rate.high).max(1.0)).named("shrink");
    let m = (shape.rate * (time * shrink).into()).named("m");
    let inside =
        ((e.ge(0.0) & e.le(f64::MAX)).named("is_valid") & tau.abs().le(f64::MAX)).named("inside");
    let restore = inside.select(scale(-300).copysign(tau), e.nan()).named("restore");

    program.section("Each solver gets a harmless e where the orbit is another conic.");
    let is_counted = m.high.lt(&two_to(MEDIUM_EXPONENT)).named("is_counted");
    let bound_e = is_ellipse.select(e, 0.5).named("bound_e");
    let open_e = is_hyperbola.select(e.min(&two_to(LARGE_E)), 2.0).named("open_e");
    let open_m = m.rounded().named("open_m");
    let rest = revolutions::medium(Pair::select(is_counted, m, e.constant(1.0).into()));
    let ellipse = elliptic::unchecked(rest, bound_e);
    let ellipse = [ellipse.sin, ellipse.cos, ellipse.versine];
    let hyperbola = hyperbolic::lower(open_m, open_e, &[Interval::WHOLE; 2]).solution;
    let hyperbola = [
        hyperbola.sin.named("open_sin"),
        hyperbola.cos.named("open_cos"),
        hyperbola.versine.named("open_versine"),
    ];
    let parabola = barker(time);

    program.pass("place");
    program.section("Take the conic that applies.");
    let [sin, cos, versine] =
        [(0, "conic_sin"), (1, "conic_cos"), (2, "conic_versine")].map(|(i, name)| {
            is_ellipse
                .select(ellipse[i], is_hyperbola.select(hyperbola[i], parabola[i]))
                .named(name)
        });
    let height = (shape.opening * sin).named("height");

    program.section("tan(f/2), in the form that does not cancel on this side of the orbit.");
    let is_far = cos.lt(0.0).named("is_far");
    let rise = is_far.select((shape.opening * versine).copysign(sin), height).named("rise");
    let half = atan2(rise, is_far.select(sin.abs(), 1.0 + cos).named("run")).named("half_f");
    program.section("f and M are in the same half of the same revolution.");
    let turn = pi() * integer(2);
    let middle = e.constant(&(pi() / integer(2))).copysign(half);
    let turns = is_ellipse.select((m.high - middle).nearest_integer(&turn.recip()).0, 0.0);
    let is_placed = (is_counted | (!is_ellipse).named("is_open")).named("is_placed");
    let stretch = normalizer(shrink).named("stretch");
    let f =
        is_placed.select(turns.named("revolutions").mul_add(&turn, half + half), open_m * stretch);

    program.section("The position and the velocity.");
    let stretch = is_hyperbola.select(stretch, 1.0);
    let odd = is_placed.select(restore, e.nan()).named("odd_factor");
    let even = |value: Value<'p>| odd.equals(odd).select(value, odd);
    let x = even((-(versine / shape.gap)).mul_add(stretch, 1.0));
    let inverse =
        (1.0 / (e / shape.gap).named("e_by_gap").mul_add(versine, 1.0)).named("inverse_r");
    let vx = -(sin * inverse * shape.inverse_root) * odd;
    (f * restore, [x, height * (stretch * odd), vx, even(cos * inverse * shape.speed)])
}

/// What follows from e alone.
struct Shape<'p> {
    /// γ, but 1 on a parabola.
    gap: Value<'p>,
    /// 1/√γ
    inverse_root: Value<'p>,
    /// dM/dτ, for an e that is cut off at 2^[`LARGE_E`].
    rate: Pair<'p>,
    /// √(1 + e), the speed at periapsis.
    speed: Value<'p>,
    /// √((1 + e)/γ)
    opening: Value<'p>,
}

impl<'p> Shape<'p> {
    fn new(e: Value<'p>) -> Self {
        e.program().section("|1 - e|^(3/2) in twice the precision, which later revolutions need.");
        let one = e.constant(1.0);
        let signed = Pair::ordered_sum(one.max(e), -one.min(e));
        let gap = e.equals(1.0).select(one, signed.high).named("conic_gap");
        let root = gap.sqrt().named("root_of_gap");
        let inverse_root = (1.0 / root).named("inverse_root_of_gap");
        let miss = root.exact_mul_add(-root, gap) + signed.low;
        let is_large = gap.gt(&two_to(LARGE_E)).named("is_large");
        let root = Pair { high: root, low: (!is_large).select(miss * inverse_root * 0.5, 0.0) };
        let cut = Pair::select(
            is_large,
            e.constant(&two_to(LARGE_E)).into(),
            Pair { high: gap, low: signed.low },
        );
        Self {
            gap,
            inverse_root,
            rate: (root * cut).named("rate"),
            speed: (1.0 + e).sqrt().named("speed"),
            opening: ((1.0 + e) / gap).sqrt().named("conic_opening"),
        }
    }
}

/// Barker's equation, τ = g + g³/6, for a `time` that is not negative.
fn barker(time: Value<'_>) -> Trigonometry<'_> {
    let program = time.program();
    program.pass("barker");
    program
        .section("With g = 2 s, Barker's equation is s^3 + 3 s/2 = 2 beta, and cannot overflow.");
    let beta = (time * 0.375).named("barker_beta");
    let hypotenuse = beta.lt(&two_to(30)).select(beta.mul_add(beta, 0.125).sqrt(), beta);
    let cube = (beta + hypotenuse).named("barker_cardano");
    let estimate = hyperbolic::cardano(time.constant(0.5), beta + beta, cube);
    let s = with_exact_cube(estimate, Float::F64).named("barker_base");

    program.pass("parabola");
    program.section("The residual there, over 3, and Newton's step.");
    let square = s * s;
    let residual = (-square).mul_add(s, time.mul_add(0.75, s * -1.5)) * &ratio(1, 3);
    let inverse = (1.0 / (square + 0.5)).named("inverse_slope");
    let bends = [(s + s) * inverse, inverse + inverse, s.constant(0.0)];
    let s = Correction::new(residual * inverse, &bends).plus(s).named("half_g");
    let g = (s + s).named("g");
    [g, s.constant(1.0), (g * s).named("g_versine")]
}
