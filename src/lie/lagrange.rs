//! Lagrange's inversion theorem: a second route to the series, which shares only the arithmetic.
//!
//! If x = y + φ(x) and φ is small, then for any function F
//!
//! ```text
//! F(x) = F(y) + Σ 1/n! · (d/dy)ⁿ⁻¹ [φ(y)ⁿ F′(y)],    n = 1, 2, ...
//! ```

use crate::series::{Series, SeriesError};

/// `function` at the x for which `forward(x)` is y, with both named `variable`.
pub(super) fn invert(
    variable: &str,
    forward: &Series,
    function: &Series,
) -> Result<Series, SeriesError> {
    let ring = forward.ring();
    let phi = ring.symbol(variable)?.try_sub(forward)?;
    let steps = 2 * u64::from(ring.top_degree(ring.small())) + 1;
    let report = |done| ring.context().report("Lagrange's series", done, steps);

    // φⁿ F′ has degree n at least, so truncation ends this list.
    let mut products = Vec::new();
    let mut product = function.derivative(variable)?.try_mul(&phi)?;
    while !product.is_zero() {
        let next = product.try_mul(&phi)?;
        products.push(std::mem::replace(&mut product, next));
        report(products.len() as u64);
    }

    // Horner's rule, with the derivative in place of a factor.
    let mut sum = ring.zero();
    while let Some(product) = products.pop() {
        let n = products.len() as u32 + 1;
        sum = sum.derivative(variable)?.over(n + 1)?.try_add(&product)?;
        report(steps - u64::from(n));
    }
    report(steps);
    function.try_add(&sum)
}
