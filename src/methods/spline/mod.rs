//! A two-dimensional spline of Taylor polynomials that follows one root to a tolerance everywhere.
//!
//! A quick plan from error estimates chooses the degree and refuses a table that would be too
//! large (`plan`). The same layout is then made again with each patch proven, and shrunk where it
//! must be (`patch`). Last, the patches are proven to hold one and the same root (`cover`).

mod advice;
mod cover;
mod demand;
mod design;
mod estimate;
mod failure;
pub(crate) mod formula;
mod layout;
mod locator;
mod patch;
mod plan;
mod problem;
mod side;
mod symmetry;
mod table;
mod tube;

pub(crate) use self::demand::Demand;
use self::demand::{Effort, Surface};
pub(crate) use self::locator::Locator;
pub(crate) use self::side::Side;
pub(crate) use self::table::Spline;
use super::kind::Kind;
use super::method::Method;
use crate::{Context, Refusal};

pub(super) const METHOD: Method =
    Method::new(Kind::Spline, |question| question.of_equation(design::design));

/// The spline for `demand`, or a refusal that names changes under which one was built.
pub(crate) fn build(demand: Demand, context: &Context) -> Result<Spline, Refusal> {
    let surface = Surface::new(demand, context)?;
    Spline::new(&surface, &Effort::unlimited())
        .map_err(|failure| advice::refusal(&surface, &failure))
}
