//! A mean anomaly less its whole revolutions.
//!
//! Near e = 1 the root follows the cube root of that remainder, and its sine follows the distance
//! to π, so both must keep their relative accuracy however much cancels.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use crate::compiler::functions::pair::Pair;
use crate::compiler::ir::{Table, TableId, Type, Value};
use crate::number::{Float, Real, exact, integer, pi, two_to};

/// The digits of the long reduction: the product of two, and a few such products summed, fit a
/// `u64`, and two digits side by side fit a double.
const DIGIT_BITS: u64 = 26;
const DIGIT_MASK: u64 = (1 << DIGIT_BITS) - 1;
/// Digits of 1/2π that one reduction reads: 53 bits for the angle, 64 that can cancel, 65 to keep.
const WINDOW: usize = 7;

/// An angle within about half a revolution of zero.
#[derive(Clone, Copy)]
pub(crate) struct Remainder<'p> {
    /// `high` is the angle itself if no revolution was taken from it.
    pub angle: Pair<'p>,
    /// ±π less the angle, with the sign that makes it small.
    pub supplement: Value<'p>,
}

/// `angle` less the nearest multiple of 2π, right to three roundings of the result. An angle
/// past `limit` is taken as that.
pub(crate) fn single(angle: Value<'_>, limit: f64) -> Value<'_> {
    let float = angle.float();
    angle.program().section("Reduce the angle by the nearest multiple of 2 pi.");
    let turn = pi() * integer(2);
    let leading = exact(float.round(&turn));
    let (minus_leading, trailing) = (-&leading, &leading - &turn);
    let angle = angle.min(limit).max(-limit).named("clamped");
    let turns = angle.nearest_integer(&turn.recip()).0.named("turns");
    let rest = turns.mul_add(&trailing, turns.exact_mul_add(&minus_leading, angle)).named("rest");
    // The count is one off where the quotient's rounding crosses a half.
    let extra = rest.nearest_integer(&turn.recip()).0.named("extra");
    extra.mul_add(&trailing, extra.mul_add(&minus_leading, rest)).named("reduced")
}

/// Angles below this in size can be reduced by [`short`].
pub(crate) fn short_limit(float: Float) -> BigRational {
    two_to(float.bits() as i32 / 2 + 2)
}

/// Cody and Waite's reduction: 2π in three parts, the first two short enough for exact products.
/// The error is about 2^(2 - 2·bits) of the angle.
pub(crate) fn short(angle: Value<'_>) -> Remainder<'_> {
    angle.program().section("Take off whole revolutions, with 2 pi in three parts.");
    let tau = pi() * integer(2);
    let half = angle.float().bits() as i32 / 2;
    let leading = |bits: i32| (&tau * two_to(bits - 3)).round() / two_to(bits - 3);
    let (first, both) = (leading(half), leading(2 * half));
    let turns = angle.nearest_integer(&tau.recip()).0.named("turns");
    let high = turns.mul_add(&(&first - &both), turns.mul_add(&-&first, angle));
    let rest = Pair { high, low: turns * &(both - &tau) }.named("rest");
    angle.program().section("The distance to the nearer end of the revolution.");
    Remainder { angle: rest, supplement: -past_half_turn(rest).rounded() }
}

/// Angles below 2 to this power in size can be reduced by [`medium`].
pub(crate) const MEDIUM_EXPONENT: i32 = 52;

/// A pair of doubles less its whole revolutions, to about 2^-105 of the angle. Near the limit the
/// count can be one off, which leaves up to 4.3 radians.
pub(crate) fn medium(angle: Pair<'_>) -> Pair<'_> {
    angle.high.program().section("Take off whole revolutions, with 2 pi in two parts.");
    let turn = pi() * integer(2);
    let turns = angle.high.nearest_integer(&turn.recip()).0.named("turns");
    let back = Pair::constant(turns, &-turn);
    // The first is exact, and a multiple of the second's ulp, which is all that the sum needs.
    Pair::ordered_sum(
        turns.exact_mul_add(back.high, angle.high),
        turns.mul_add(back.low, angle.low),
    )
}

/// `angle` less π if it is positive, else plus π. The leading part is exact where it cancels.
fn past_half_turn(angle: Pair<'_>) -> Pair<'_> {
    let sign = angle.high.constant(1.0).copysign(angle.high).named("side");
    let half_turn = Pair::constant(sign, &-pi());
    Pair {
        high: sign.mul_add(half_turn.high, angle.high),
        low: sign.mul_add(half_turn.low, angle.low),
    }
}

/// Payne and Hanek's reduction of any double that is not negative. The bits of 1/2π that would
/// give whole revolutions are skipped, and the next ones multiplied in integers.
pub(crate) fn long(angle: Value<'_>) -> Remainder<'_> {
    let program = angle.program();
    program.section("Take off whole revolutions exactly, with the digits of 1/(2 pi).");
    let table = reciprocal_digits(angle);
    let is_small = angle.lt(2.0).named("is_small");
    let bits = is_small.select(angle.constant(2.0), angle).bits().named("bits");
    let exponent = ((bits >> 52) - 1023_u64).named("exponent");
    let first = (exponent / DIGIT_BITS).named("first");
    let shift = ((first + 1_u64) * DIGIT_BITS - exponent).named("shift");
    let digit =
        |i: usize| (((first + i as u64).load(table, 0) >> shift) & DIGIT_MASK).named("digit");
    let mantissa = ((bits & ((1_u64 << 52) - 1)) | (1_u64 << 52)).named("mantissa");
    let (upper, lower) =
        ((mantissa >> DIGIT_BITS).named("upper"), (mantissa & DIGIT_MASK).named("lower"));

    // The fraction of a revolution, its last digit first.
    let mut carry = bits.constant(0_u64);
    let mut places = Vec::new();
    for i in (0..WINDOW - 1).rev() {
        let column = (lower * digit(i) + upper * digit(i + 1) + carry).named("column");
        let weight = two_to(-(DIGIT_BITS as i32) * (i as i32 + 1));
        places.push((column & DIGIT_MASK).cast(Type::Float(Float::F64)) * &weight);
        carry = column >> DIGIT_BITS;
    }
    let [tail, middle, head] = [0, 2, 4].map(|i| (places[i] + places[i + 1]).named("fraction"));
    let half_turns = head.nearest_integer(2.0).0.named("half_turns");
    let near = Pair::ordered_sum(half_turns.mul_add(-0.5, head), middle);
    let turn = Pair::constant(angle, &(pi() * integer(2)));
    let offset = Pair { high: near.high, low: near.low + tail } * turn;
    let offset = Pair::select(is_small, angle.into(), offset).named("offset");

    let is_odd = (half_turns.equals(1.0) & !is_small).named("is_odd");
    let side = angle.constant(1.0).copysign(offset.rounded());
    let opposite = (offset + Pair::constant(angle, &-pi()).scaled(side)).named("opposite");
    let rest = Pair::select(is_odd, opposite, offset);
    Remainder {
        angle: Pair::ordered_sum(rest.high, rest.low).named("rest"),
        supplement: -is_odd.select(offset.rounded(), opposite.high),
    }
}

/// Row `i` holds digits `i` and `i + 1` of 2^-52/2π, so that one shift aligns a digit.
fn reciprocal_digits(like: Value<'_>) -> TableId {
    let rows = 1023 / DIGIT_BITS as usize + WINDOW;
    let bits = DIGIT_BITS as usize * (rows + 1) - 52;
    let pi = Real::pi(bits + 64).to_rational().expect("pi is a number");
    let digits: BigInt = (pi.denom() << (bits - 1)) / pi.numer();
    let row = |i: usize| {
        let pair =
            (&digits >> (DIGIT_BITS as usize * (rows - 1 - i))) % (1_u64 << (2 * DIGIT_BITS));
        vec![pair.to_f64().expect("52 bits")]
    };
    like.program().add_table(Table {
        name: "TURN_DIGITS",
        doc: "Overlapping pairs of the 26-bit digits of 1/(2 pi), after two zeros.".to_owned(),
        ty: Type::Bits(Float::F64),
        rows: (0..rows).map(row).collect(),
    })
}
