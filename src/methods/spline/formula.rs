//! A patch's polynomial as operations. The emitted code and the bound on its rounding are both made
//! from these, so they cannot differ.

use itertools::Itertools;

use crate::compiler::ir::Value;
use crate::number::Float;

/// The largest angle whose number of turns is found. A count is rounded correctly up to a quarter of
/// the reciprocal unit roundoff, and 2π/4 is just above 1.5.
pub(crate) fn reduction_limit(float: Float) -> f64 {
    1.5 / float.unit_roundoff()
}

/// A polynomial's variable. `side` gives the centre for 0, and the scale for 1.
pub(crate) fn offset<'p>(x: Value<'p>, side: impl Fn(usize) -> Value<'p>) -> Value<'p> {
    (x - side(0)) * side(1)
}

/// The polynomial without its constant term, by Horner's rule. `powers` has the powers of the
/// parameter's offset, if there is one, and of the angle's in each term.
pub(crate) fn change<'p>(
    powers: &[Vec<u32>],
    across: Value<'p>,
    along: Value<'p>,
    coefficient: impl Fn(usize) -> Value<'p>,
) -> Value<'p> {
    let degree = powers.iter().flatten().copied().max().unwrap_or(0);
    let by_power = (0..=degree).map(|power| {
        let terms = powers.iter().positions(|powers| powers.last() == Some(&power));
        let load = |term| if term == 0 { along.constant(0.0) } else { coefficient(term) };
        across.horner(terms.map(load).collect_vec())
    });
    along.horner(by_power.collect_vec())
}
