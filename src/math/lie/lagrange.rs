//! Lagrange's inversion theorem: a second route to the series, which needs no generator.
//!
//! If x = y + φ(x) and φ is small, then for any function F
//!
//! ```text
//! F(x) = F(y) + Σ 1/n! · (d/dy)ⁿ⁻¹ [φ(y)ⁿ F′(y)],    n = 1, 2, ...
//! ```

use std::iter;

use crate::series::{Series, SeriesError};

const TASK: &str = "Lagrange's series";

/// `function` at the x for which `forward(x)` is y, with both named `variable`.
pub(super) fn invert(
    variable: &str,
    forward: &Series,
    function: &Series,
) -> Result<Series, SeriesError> {
    let ring = forward.ring();
    let phi = ring.symbol(variable)?.try_sub(forward)?;
    let last = u64::from(ring.top_degree(ring.small()));
    let (mut product, mut n) = (function.derivative(variable)?, 0);
    // φⁿ F′/n! has degree n at least, so truncation ends the sum.
    let mut next_term = || {
        ring.context().report(TASK, n.into(), last + 1);
        n += 1;
        product = product.try_mul(&phi.over(n)?)?;
        (!product.is_zero()).then(|| product.nth_derivative(variable, n - 1)).transpose()
    };
    let terms = iter::from_fn(|| next_term().transpose());
    let sum = ring.sum_as_made(iter::once(Ok(function.clone())).chain(terms))?;
    ring.context().report(TASK, last + 1, last + 1);
    Ok(sum)
}
