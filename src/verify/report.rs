//! What a check found.

use std::fmt;

use itertools::Itertools;

use super::contract::Measure;

/// The error of one result.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The given angle and the parameters, by name.
    pub point: Vec<(String, f64)>,
    /// The form and the path of the function that was called.
    pub entry: String,
    /// What it returned.
    pub found: f64,
    /// The true value, rounded.
    pub expected: f64,
    /// The distance from the unrounded true value; infinite if one of the two is NaN.
    pub error: f64,
    /// The same in units in the last place; for a solver, in the unit that its documentation gives.
    pub ulps: f64,
    /// The error that the evaluator's documentation allows here.
    pub allowed: f64,
}

/// The worst results of one output.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The function and its output.
    pub label: String,
    /// The largest error: in ulps for a solver, otherwise absolute. If the domain has thousands of
    /// revolutions, this is the largest within one of zero.
    pub worst: Sample,
    /// The error that is the largest share of what is allowed, over all the points.
    pub tightest: Sample,
}

/// The outcome of compiling an evaluator and comparing it with high-precision roots.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    pub(super) findings: Vec<Finding>,
    pub(super) points: usize,
    pub(super) paths: Vec<String>,
    pub(super) measure: Measure,
}

impl Report {
    /// Whether every result was within what the evaluator's documentation allows.
    pub fn passed(&self) -> bool {
        self.findings.iter().all(|finding| finding.tightest.error <= finding.tightest.allowed)
    }

    /// One finding for each output of each function.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }
}

impl Sample {
    fn place(&self) -> String {
        let point = self.point.iter().map(|(name, value)| format!("{name}={value:?}")).join(", ");
        format!("{point} ({})", self.entry)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = if self.passed() { "verified" } else { "verification FAILED" };
        write!(f, "{verdict}: {} points; scalar, slice and Fixed; ", self.points)?;
        f.write_str(&self.paths.join(", "))?;
        for Finding { label, worst, tightest } in &self.findings {
            let size = match self.measure {
                Measure::Ulps => format!("{:.2} ulp", worst.ulps),
                Measure::ConditionedUlps => {
                    format!("{:.2} times (1 ulp + the effect of 1 ulp of M)", worst.ulps)
                }
                Measure::Absolute => format!("{:.2e}", worst.error),
                Measure::AbsoluteNearZero => format!("{:.2e} on the first revolution", worst.error),
            };
            write!(f, "\n{label}: worst error {size}\n  at {}", worst.place())?;
            let Sample { found, expected, error, allowed, .. } = *tightest;
            if error > allowed {
                write!(f, "\n  found {found:?} for {expected:?}, where {allowed:.2e} is allowed,")?;
                write!(f, "\n  at {}", tightest.place())?;
            } else if allowed > 0.0 {
                let share = (100.0 * error / allowed).ceil();
                write!(f, "\n  no point uses more than {share:.0}% of the stated error")?;
            }
        }
        Ok(())
    }
}
