//! Deprit's triangle, over any bracket.
//!
//! A Lie transformation is a flow over a time ε, and a function after it is Taylor's series of the
//! function along that flow. Deprit writes each function as a list of coefficients of εⁿ/n!:
//!
//! ```text
//! F[n, p] = F[n+1, p-1] + Σ C(n, i) {F[i, p-1]; W[n-i+1]},    i = 0 ... n.
//! ```
//!
//! Column p is the p-th derivative along the flow, and its top entry F[0, p] is the result's
//! coefficient of ε^p/p!. Here ε stays inside the series, so a whole column is one series, and its
//! binomial sums are one bracket. With θ = ε·d/dε, which multiplies a term by its degree,
//!
//! ```text
//! ε·dF/dε = θF + {F; εW}.
//! ```
//!
//! Each column is kept multiplied by its ε^p/p!, so that the ring's truncation is what makes the
//! table a triangle. Nothing else of ε is needed, so it may as well be a bookkeeping parameter that
//! scales several small parameters at once.

use std::borrow::Cow;

use itertools::Itertools;

use crate::series::{Grading, Series, SeriesError};

/// A quantity with these `components` after a Lie transformation, in the new variables.
///
/// ε scales all the `small` parameters; one alone is ε itself. The `bracket` takes the components
/// of any F to those of {F; εW}. It must be linear, and raise the degree in ε.
///
/// ```
/// use keplergen::lie::triangle;
/// use keplergen::series::Ring;
///
/// // A vector in a frame that turns by the angle t.
/// let ring = Ring::builder().small("t", 6).build()?;
/// let (t, start) = (ring.symbol("t")?, [ring.integer(1), ring.zero()]);
/// let turned = triangle(&start, &["t"], |v| Ok(vec![-&v[1] * &t, &v[0] * &t]))?;
/// assert_eq!(turned, [t.cos()?, t.sin()?]);
/// # Ok::<(), keplergen::Error>(())
/// ```
pub fn triangle(
    components: &[Series],
    small: &[&str],
    bracket: impl FnMut(&[Series]) -> Result<Vec<Series>, SeriesError>,
) -> Result<Vec<Series>, SeriesError> {
    let Some(first) = components.first() else { return Ok(Vec::new()) };
    graded(components, &first.ring().grading(small)?, bracket)
}

/// [`triangle`], for at least one component.
pub(super) fn graded(
    components: &[Series],
    grading: &Grading,
    mut bracket: impl FnMut(&[Series]) -> Result<Vec<Series>, SeriesError>,
) -> Result<Vec<Series>, SeriesError> {
    let ring = components[0].ring();
    // The grading is by place, so all components must have the same symbols.
    let mut column: Vec<_> = components.iter().map(|entry| ring.sum([entry])).try_collect()?;
    let mut tops = column.iter().map(|entry| vec![entry.of_degree(grading, 0)]).collect_vec();
    let columns = ring.top_degree(grading);
    for p in 1..=columns {
        let carried = bracket(&column)?;
        if carried.len() != column.len() {
            return Err(SeriesError::Dimension { expected: column.len(), found: carried.len() });
        }
        for ((entry, carried), tops) in column.iter_mut().zip(carried).zip(&mut tops) {
            let shifted = entry.by_degree(grading, |degree| degree - i64::from(p - 1), 1)?;
            *entry = ring.sum_over(vec![Cow::Owned(shifted), Cow::Owned(carried)], p)?;
            if entry.lowest_degree(grading).is_some_and(|degree| degree < p) {
                return Err(SeriesError::FlatBracket);
            }
            tops.push(entry.of_degree(grading, p));
        }
        // The columns shrink, and their work with the square of their height.
        let (all, left) = (u64::from(columns).pow(3), u64::from(columns - p).pow(3));
        ring.context().report("Lie triangle", all - left, all);
    }
    tops.iter().map(|tops| ring.sum(tops)).collect()
}
