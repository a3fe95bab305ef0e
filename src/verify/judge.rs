//! How far each result of one output is from what it must be, and the worst so far.

use std::f64::consts::TAU;
use std::fmt::Display;

use super::contract::{Claim, Expected, Measure};
use super::report::{Finding, Sample};
use crate::compiler::ir::{Role, Signature};
use crate::number::{Float, Real};

pub(super) struct Record<'a> {
    label: String,
    claim: Claim,
    signature: &'a Signature,
    measure: Measure,
    /// The worst samples, each with its score.
    worst: Option<(f64, Sample)>,
    tightest: Option<(f64, Sample)>,
    /// The largest true value among the points that `worst` is chosen from.
    scale: f64,
    /// The largest error and the largest true value, among all the points.
    overall: (f64, f64),
}

impl<'a> Record<'a> {
    pub fn new(label: String, claim: Claim, signature: &'a Signature, measure: Measure) -> Self {
        let (worst, tightest, scale, overall) = Default::default();
        Self { label, claim, signature, measure, worst, tightest, scale, overall }
    }

    /// Takes in that `entry` gave `found` at `point`.
    pub fn note(&mut self, point: &[f64], expected: &Expected, found: f64, entry: impl Display) {
        let (signature, float) = (self.signature, self.signature.float);
        let (truth, error, allowed) = compare(found, expected, float);
        let ulps = match *expected {
            _ if error == 0.0 => 0.0,
            Expected::InUnits { unit, .. } if error.is_finite() => error / unit,
            _ if truth.is_finite() => error / float.ulp(truth),
            _ => f64::INFINITY,
        };
        let is_far = || signature.places(Role::Varying).any(|place| point[place].abs() > TAU);
        let size = match self.measure {
            Measure::Ulps | Measure::ConditionedUlps => ulps,
            Measure::AbsoluteNearZero if is_far() && error.is_finite() => -1.0,
            Measure::Absolute | Measure::AbsoluteNearZero | Measure::Integrated => error,
        };
        if size >= 0.0 {
            self.scale = self.scale.max(truth.abs());
        }
        self.overall = (self.overall.0.max(error), self.overall.1.max(truth.abs()));
        let sample = || Sample {
            point: signature.symbols().map(str::to_owned).zip(point.iter().copied()).collect(),
            entry: entry.to_string(),
            found,
            expected: truth,
            error,
            ulps,
            allowed,
        };
        for (record, score) in
            [(&mut self.worst, size), (&mut self.tightest, share(error, allowed))]
        {
            if record.as_ref().is_none_or(|(best, _)| score > *best) {
                *record = Some((score, sample()));
            }
        }
    }

    pub fn finding(self) -> Option<Finding> {
        let ((_, worst), (_, tightest)) = self.worst.zip(self.tightest)?;
        let Self { label, claim, scale, overall, .. } = self;
        Some(Finding { label, worst, tightest, claim, scale, overall })
    }
}

impl Expected {
    /// The error of `found` over the allowed error.
    pub fn share(&self, found: f64, float: Float) -> f64 {
        let (_, error, allowed) = compare(found, self, float);
        share(error, allowed)
    }
}

fn share(error: f64, allowed: f64) -> f64 {
    if error == 0.0 { 0.0 } else { error / allowed }
}

/// The true value, the error and the allowed error. Neither of the last two is ever NaN, and the
/// allowed error is finite, so that a NaN result always fails.
fn compare(found: f64, expected: &Expected, float: Float) -> (f64, f64, f64) {
    let (value, allowed) = match *expected {
        Expected::Exactly(value) => {
            let same = found.to_bits() == value.to_bits() || (found.is_nan() && value.is_nan());
            return (value, if same { 0.0 } else { f64::INFINITY }, 0.0);
        }
        Expected::Near { ref value, allowed } => (value, allowed),
        Expected::InUnits { ref value, unit, limit } => (value, unit * limit),
    };
    let error = if found.is_infinite() {
        // An infinity stands for every number past the largest.
        let shortfall = (value * -found.signum() + float.largest()).to_f64();
        if shortfall < 0.0 { 0.0 } else { shortfall }
    } else {
        (Real::from_f64(found, 64) - value).abs().to_f64()
    };
    let error = if error.is_nan() { f64::INFINITY } else { error };
    (value.to_f64(), error, if allowed.is_nan() { 0.0 } else { allowed.min(f64::MAX) })
}
