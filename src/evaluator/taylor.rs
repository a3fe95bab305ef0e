//! `emit taylor`.

use super::{Design, EvaluatorError, Request};
use crate::Error;

pub(super) fn design(request: &Request<'_>) -> Result<Design, Error> {
    Err(request.missing("an implementation").into())
}
