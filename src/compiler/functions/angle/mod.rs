//! Every reduction of an angle, and the sine and cosine of what is left.
//!
//! | Reduction | Leaves | For |
//! | --- | --- | --- |
//! | [`ReducedAngle`] | A quarter turn each way, and a sign | The sine and cosine of any angle |
//! | [`revolutions::single`] | Half a turn each way, in one float | A table over one period |
//! | [`revolutions::short`] | The same in two floats | A solver, at a moderate angle |
//! | [`revolutions::medium`] | The same, by an exact product | An angle that is itself a pair |
//! | [`revolutions::long`] | The same | Any angle, one element at a time |

mod half_turns;
pub(crate) mod revolutions;
mod small;

pub(crate) use half_turns::{Approximation, Reduced, ReducedAngle};
pub(crate) use small::SmallAngle;
