//! Lagrange's inversion theorem: a second route to the series, which needs no generator.
//!
//! If x = y + φ(x) and φ is small, then for any function F
//!
//! ```text
//! F(x) = F(y) + Σ 1/n! · (d/dy)ⁿ⁻¹ [φ(y)ⁿ F′(y)],    n = 1, 2, ...
//! ```

use crate::series::{Series, SeriesError};

const TASK: &str = "Lagrange's series";
/// How many terms may wait to be added in one pass, if the sum so far has fewer.
const BATCH: usize = 20_000;

/// `function` at the x for which `forward(x)` is y, with both named `variable`.
pub(super) fn invert(
    variable: &str,
    forward: &Series,
    function: &Series,
) -> Result<Series, SeriesError> {
    let ring = forward.ring();
    let phi = ring.symbol(variable)?.try_sub(forward)?;
    let last = u64::from(ring.top_degree(ring.small()));
    let mut parts = vec![function.clone()];
    // φⁿ F′/n! has degree n at least, so truncation ends the sum.
    let mut product = function.derivative(variable)?;
    for n in 1.. {
        product = product.try_mul(&phi.over(n)?)?;
        if product.is_zero() {
            break;
        }
        parts.push(product.nth_derivative(variable, n - 1)?);
        if parts[1..].iter().map(Series::len).sum::<usize>() > BATCH.max(parts[0].len()) {
            parts = vec![ring.sum(&parts)?];
        }
        ring.context().report(TASK, n.into(), last + 1);
    }
    ring.context().report(TASK, last + 1, last + 1);
    ring.sum(&parts)
}
