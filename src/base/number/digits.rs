//! Numbers and ranges with few digits, for a table, a message or a doc comment.

use crate::number::{Float, Interval, Shortest};

/// Enough decimals after the leading digit for any double.
const MOST_DECIMALS: usize = 16;

/// `value` with this many decimals after its leading digit.
pub(crate) fn rounded(value: f64, decimals: usize) -> f64 {
    format!("{value:.decimals$e}").parse().unwrap_or(value)
}

/// A short decimal within `slack` of `value`.
pub(crate) fn shortened(value: f64, slack: f64) -> f64 {
    if value.abs() <= slack {
        return 0.0;
    }
    let (mut decimals, mut error) = (0, 0.5 * value.abs());
    while error > slack && decimals < MOST_DECIMALS {
        (decimals, error) = (decimals + 1, error / 10.0);
    }
    rounded(value, decimals)
}

/// The number with the fewest digits from `near` to `far`, and as close to `far` as they allow.
pub(crate) fn roundest(near: f64, far: f64) -> f64 {
    let between = Interval::from(near).hull(far.into());
    let candidates = (0..=MOST_DECIMALS).flat_map(|decimals| {
        (0..=8).map(move |eighths| rounded(far + (near - far) * f64::from(eighths) / 8.0, decimals))
    });
    std::iter::once(0.0).chain(candidates).find(|&x| between.contains(x)).unwrap_or(near)
}

/// `range` with round ends, each moved outward by at most `margin`.
pub(crate) fn widened(range: Interval, margin: f64) -> Interval {
    let Interval { low, high } = range;
    Interval::new(roundest(low - margin, low), roundest(high + margin, high))
}

/// The shortest decimal that `float` reads as it reads `value`.
pub(crate) fn typed(value: f64, float: Float) -> Shortest {
    let mut candidates = (0..=MOST_DECIMALS).map(|decimals| rounded(value, decimals));
    Shortest(candidates.find(|&x| float.narrow(x) == float.narrow(value)).unwrap_or(value))
}

/// An item of `--domain`.
pub(crate) fn range_text(name: &str, range: Interval, float: Float) -> String {
    format!("{name}={}..{}", typed(range.low, float), typed(range.high, float))
}
