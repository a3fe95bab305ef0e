//! What the bits of a float give for one or two instructions: exponents, short numbers and roots.

use num_traits::ToPrimitive;

use super::economize::economize;
use super::economized::binomial_series;
use crate::compiler::ir::Value;
use crate::number::{Float, integer, ratio, two_to};

/// The bits of the whole format. The last is the sign.
pub(crate) fn width(float: Float) -> u64 {
    if float == Float::F64 { 64 } else { 32 }
}

/// The factor that splits a float into two halves.
pub(crate) fn splitter(float: Float) -> u32 {
    (1 << float.bits().div_ceil(2)) + 1
}

/// A sum with this has no room for a fraction.
pub(crate) fn shifter(float: Float) -> u64 {
    3 << (float.bits() - 2)
}

/// The width of the whole format, the width of its fraction, and the bias of its exponent.
fn layout(float: Float) -> (u64, u64, u64) {
    let (width, fraction) = (width(float), u64::from(float.bits()) - 1);
    (width, fraction, (1 << (width - fraction - 2)) - 1)
}

/// `x` cut to `kept` significant bits, so that products with it can be exact.
pub(crate) fn truncated(x: Value<'_>, kept: u32) -> Value<'_> {
    keep(x.bits(), kept)
}

/// `x` rounded to a third of the bits of `float`, so that its cube is exact there.
pub(crate) fn with_exact_cube(x: Value<'_>, float: Float) -> Value<'_> {
    x.program().section("Round it to a base point whose square and cube are exact.");
    let kept = float.bits() / 3;
    keep(x.bits() + (1_u64 << (x.float().bits() - kept - 1)), kept)
}

fn keep(bits: Value<'_>, kept: u32) -> Value<'_> {
    let dropped = bits.float().bits() - kept;
    let all = u64::MAX >> (64 - width(bits.float()));
    (bits & (all >> dropped << dropped)).as_float()
}

/// The power of two that brings a positive `x`, normal and below the last binade, into `1..2`.
pub(crate) fn normalizer(x: Value<'_>) -> Value<'_> {
    let (_, fraction, bias) = layout(x.float());
    let exponent = x.bits() & ((2 * bias + 1) << fraction);
    (exponent.constant((2 * bias) << fraction) - exponent).as_float()
}

/// 2^k, which must be normal, from the two's complement of k.
pub(super) fn two_to_the(k: Value<'_>) -> Value<'_> {
    let (_, fraction, bias) = layout(k.float());
    ((k + bias) << fraction).as_float()
}

/// The k for which 2^k is nearest in ratio to a positive `x`, and 2^-k. Both powers must be normal.
pub(super) fn exponent_near(x: Value<'_>) -> (Value<'_>, Value<'_>) {
    let (_, fraction, bias) = layout(x.float());
    let biased = ((x * std::f64::consts::SQRT_2).bits() >> fraction).named("exponent");
    let raised = (biased | ((bias + fraction) << fraction)).as_float();
    let scale = ((biased.constant(2 * bias) - biased) << fraction).as_float();
    ((raised - &(two_to(fraction as i32) + integer(bias))).named("octaves"), scale.named("scale"))
}

/// An integer below 2^52 as a double, plus 2^52. Unlike a cast, this vectorises everywhere.
fn raised(integer: Value<'_>) -> Value<'_> {
    (integer | (1075_u64 << 52)).as_float()
}

/// The `n` for which the product of two powers of two is 2^-n, though that product may underflow.
pub(crate) fn halvings<'p>(a: Value<'p>, b: Value<'p>) -> Value<'p> {
    a.constant(&(two_to(52) + integer(2 * 1023))) - raised((a.bits() + b.bits()) >> 52)
}

/// Roughly 2^40 · log2 `x` plus a constant, for a positive double.
pub(crate) fn rough_log(x: Value<'_>) -> Value<'_> {
    raised(x.bits() >> 12)
}

/// The ratio of two numbers, from the difference of their [`rough_log`]s.
pub(crate) fn rough_exp(log: Value<'_>) -> Value<'_> {
    ((log + &(two_to(52) + integer(1023) * two_to(40))).bits() << 12).as_float()
}

/// x^(-1/3) for a positive normal `x`, to about one part in 10,000, as a product of two factors.
pub(crate) fn inverse_cube_root(x: Value<'_>) -> (Value<'_>, Value<'_>) {
    // Read as an integer, a float is its logarithm plus the bias, less 0 to 0.086. Taking 1/20
    // for that shortfall balances the errors, and leaves |1 - x·guess³| below 7/64.
    let (width, fraction, bias) = layout(x.float());
    let offset = (integer(bias) - ratio(1, 20)) * ratio(4, 3) * two_to(fraction as i32);
    let offset = offset.to_integer().to_u64().expect("the bits of a float");
    let third = (x.bits() >> (width / 2)) * ((1_u64 << (width / 2)) / 3);
    let guess = (third.constant(offset) - third).as_float().named("guess");
    let excess = (x * guess).mul_add(guess * guess, -1.0).named("excess");
    let (polish, _) = economize(binomial_series(&ratio(-1, 3), 7), &ratio(7, 64), 1e-4);
    (guess, excess.horner(&polish).named("polish"))
}

/// The cube root of a double that is normal and positive, or zero, with no division.
pub(super) fn cube_root(x: Value<'_>) -> Value<'_> {
    let (guess, polish) = inverse_cube_root(x);
    let inverse = guess * polish;
    let square = inverse * inverse;
    let rough = (x * square).named("rough");
    let near = rough * rough.mul_add(inverse, -1.0).horner(&binomial_series(&ratio(-2, 3), 4));
    // Newton's step takes off the roundings so far.
    (-near).mul_add(near * near, x).mul_add(square * &ratio(1, 3), near)
}
