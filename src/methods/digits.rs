//! How many digits a program's results have: an absolute bound says little until it is set beside
//! the values. The program is interpreted, with the roundings that the emitted code has.

use itertools::Itertools;

use super::error::EvaluatorError;
use crate::base::refusal::Message;
use crate::compiler::ir::Module;
use crate::compiler::rounding::figure;
use crate::compiler::run::{Arithmetic, Interpreter};
use crate::number::{Float, Interval};
use crate::verify::{BoxContract, Point, scattered};

const POINTS: usize = 256;

/// Points of `ranges`, each with one result of the first routine: unfused, and then fused.
pub(super) fn emulated(
    module: &Module,
    ranges: &[Interval],
    result: usize,
) -> impl Iterator<Item = (Point, f64)> + use<> {
    let (routine, float) = (&module.routines[0], module.signature.float);
    let id = routine.detour.as_ref().map_or(routine.outputs[result].value, |all| all[result]);
    let narrowed = |point: Point| point.into_iter().map(|input| float.narrow(input)).collect_vec();
    let points = scattered(&module.signature, ranges).take(POINTS).map(narrowed).collect_vec();
    let [portable, fused] = [Arithmetic::Portable, Arithmetic::Fused].map(|arithmetic| {
        let found = Interpreter::of_values(&module.graph, &[id], arithmetic).at(&points);
        points.clone().into_iter().zip(found.concat())
    });
    portable.interleave(fused)
}

/// One result of a program, and what gives its true values.
#[derive(Clone, Copy)]
pub(super) struct Digits<'a> {
    pub module: &'a Module,
    pub contract: &'a BoxContract,
    pub result: usize,
}

/// A result at the points where the float type holds the true value.
pub(super) struct Measured {
    /// The largest error; infinite if a result is not finite.
    pub error: f64,
    /// The largest true value; none if all are exactly 0.
    largest: Option<f64>,
    pub count: usize,
}

/// What a bound leaves in doubt of the largest value's digits, with the words that say so.
pub(super) enum Loss {
    Half(String),
    All(String),
}

impl Loss {
    pub fn warning(self) -> Message {
        let (Self::Half(words) | Self::All(words)) = self;
        words.into()
    }
}

impl Digits<'_> {
    fn emulated(&self) -> impl Iterator<Item = (Point, f64)> {
        emulated(self.module, &self.contract.checked, self.result)
    }

    /// None if the oracle knows no point.
    pub fn measure(&self) -> Option<Measured> {
        let mut all = Measured { error: 0.0, largest: None, count: 0 };
        let mut is_known = false;
        for ((point, plain), (_, fused)) in self.emulated().tuples() {
            let Ok(mut values) = self.contract.oracle.values(&point) else { continue };
            let truth = values.swap_remove(self.result);
            let size = truth.to_f64().abs();
            is_known |= !size.is_nan();
            if size <= self.module.signature.float.largest() {
                let error = |found: f64| match found.is_finite() {
                    true => (&truth - found).abs().to_f64(),
                    false => f64::INFINITY,
                };
                all.error = all.error.max(error(plain)).max(error(fused));
                if !truth.is_zero() {
                    all.largest = Some(all.largest.unwrap_or(0.0).max(size));
                }
                all.count += 1;
            }
        }
        is_known.then_some(all)
    }

    /// Refuses a result of which rounding leaves no digit. `bound` is the whole error's, and
    /// either may be infinite.
    pub fn judge(&self, rounding: f64, bound: f64) -> Result<Option<Loss>, EvaluatorError> {
        let float = self.module.signature.float;
        let (half, bound) =
            (float.unit_roundoff().sqrt(), if bound.is_finite() { bound } else { 0.0 });
        let is_ample = |size: f64| rounding <= half * size && 2.0 * bound <= size;
        // Most programs show at their first points that no true value is needed.
        if self.emulated().any(|(_, found)| found.is_finite() && is_ample(found.abs())) {
            return Ok(None);
        }
        let wider = if float == Float::F32 { ", or work in double precision" } else { "" };
        let refuse = |cause: String| {
            let remedy = format!("scale the inputs and the result nearer to 1{wider}");
            Err(EvaluatorError::invalid("float", format!("{cause}; {remedy}")))
        };
        let (error, largest) = match self.measure() {
            Some(Measured { count: 0, .. }) => {
                return refuse(format!("the values on this domain overflow {float}"));
            }
            Some(Measured { error, largest: Some(largest), .. }) => (error, largest),
            _ => return Ok(None),
        };
        if float.narrow(largest) == 0.0 {
            return refuse(format!("the values on this domain underflow {float}"));
        } else if error.min(rounding) >= largest / 10.0 {
            return refuse(format!(
                "in {float} something overflows, underflows or cancels on this domain, and no digit \
                 is right: the error reaches {error:.1e}, and the true values {largest:.1e}"
            ));
        }
        Ok(if 2.0 * bound > largest {
            Some(Loss::All(format!(
                "the error may be {}, and the values reach only {largest:.1e}, so no digit is sure; \
                 ask for more accuracy, or use a smaller domain",
                figure(bound)
            )))
        } else {
            (rounding.is_finite() && !is_ample(largest)).then(|| {
                Loss::Half(format!(
                    "rounding may cost {}, which leaves under half the digits of the largest value, \
                     {largest:.1e}; write it so that less cancels or underflows{wider}",
                    figure(rounding)
                ))
            })
        })
    }
}
