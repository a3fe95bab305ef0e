//! The ranges of an evaluator's inputs: read from a request, and told in its documentation.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::error::EvaluatorError;
use crate::base::suggest::excerpt;
use crate::compiler::ir::Signature;
use crate::number::{Float, Interval, Shortest};
use crate::{Error, UnknownName};

/// Refuses a range that is reversed, or that `float` cannot hold.
pub(super) fn checked(
    name: &str,
    range: &RangeInclusive<f64>,
    float: Float,
) -> Result<Interval, EvaluatorError> {
    let (low, high) = (*range.start(), *range.end());
    if low > high || !(float.narrow(low).is_finite() && float.narrow(high).is_finite()) {
        let fault = if low > high { "reversed" } else { &format!("not finite in {float}") };
        let (name, low, high) = (excerpt(name), Shortest(low), Shortest(high));
        let reason = format!("{name}={low}..{high} is {fault}; a range reads low..high");
        return Err(EvaluatorError::invalid("domain", reason));
    }
    Ok(Interval::new(low, high))
}

/// Each input's range, its ends rounded to the float type; [`Interval::WHOLE`] if it has none.
pub(super) fn read<'a>(
    signature: &Signature,
    ranges: impl Iterator<Item = (&'a str, &'a RangeInclusive<f64>)>,
) -> Result<Vec<Interval>, Error> {
    let (mut domain, float) = (vec![Interval::WHOLE; signature.inputs.len()], signature.float);
    for (name, range) in ranges {
        let place = signature.place_of(name);
        let place = place.ok_or_else(|| UnknownName::new("input", name, signature.symbols()))?;
        let Interval { low, high } = checked(name, range, float)?;
        domain[place] = Interval::new(float.narrow(low), float.narrow(high));
    }
    Ok(domain)
}

/// `ranges`, one for each input, as `--domain` would give them. Unbounded ones are left out.
pub(super) fn text(signature: &Signature, ranges: &[Interval]) -> String {
    let typed = |end: f64| match signature.float {
        Float::F64 => Shortest(end),
        Float::F32 => Shortest(format!("{:e}", end as f32).parse().unwrap_or(end)),
    };
    let bounded = signature.symbols().zip(ranges).filter(|(_, r)| **r != Interval::WHOLE);
    bounded.map(|(name, r)| format!("{name}={}..{}", typed(r.low), typed(r.high))).join(",")
}

/// The words that confine a stated error to `trial` ranges, one for each input.
pub(super) fn trial_doc(signature: &Signature, trial: &[Interval]) -> String {
    format!(" where `{}` (nothing is known elsewhere: give a domain)", text(signature, trial))
}

/// The paragraph of documentation that gives the domain, one range for each input.
pub(super) fn doc(signature: &Signature, ranges: &[Interval]) -> String {
    let free = signature.symbols().zip(ranges).filter(|(_, r)| **r == Interval::WHOLE);
    let bounded = text(signature, ranges);
    let bounded = bounded.split_terminator(',').map(|range| format!("`{range}`"));
    let mut parts = bounded.chain(free.map(|(name, _)| format!("any finite `{name}`")));
    format!("Domain, ends included: {}. Elsewhere the result is NaN.", parts.join(", "))
}
