//! What a check found.

use std::fmt;

use itertools::Itertools;

use super::contract::{Claim, Measure};

/// The error of one result.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The inputs, by name.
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
    pub(super) claim: Claim,
    /// The size of the true values among which `worst` was found.
    pub(super) scale: f64,
    /// The largest error and the largest true value, among all the points.
    pub(super) overall: (f64, f64),
}

/// The outcome of compiling an evaluator and comparing it with high-precision roots.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    pub(super) findings: Vec<Finding>,
    pub(super) points: usize,
    /// None if every point of the domain has a value.
    pub(super) roots: Option<RootCount>,
    pub(super) paths: Vec<String>,
    pub(super) measure: Measure,
    pub(super) compiler: String,
}

/// How many of the points inside the domain had a root.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct RootCount {
    pub found: usize,
    pub points: usize,
}

impl Report {
    /// Whether every result was within what the evaluator's documentation allows. That is not
    /// enough if the results have no right digit, or if no point had a root.
    pub fn passed(&self) -> bool {
        let is_good = |finding: &Finding| finding.is_within() && finding.has_a_digit(self.measure);
        self.findings.iter().all(is_good) && self.roots.is_none_or(|roots| roots.found > 0)
    }

    /// Whether it passed, and every output has a bound that it was thereby held to.
    pub fn is_verified(&self) -> bool {
        self.passed() && self.findings.iter().all(|finding| finding.claim.stated.is_some())
    }

    /// One finding for each output of each function.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The paths that were run: all that this processor has, in each way that the file is built.
    pub fn paths(&self) -> &[String] {
        &self.paths
    }
}

impl Finding {
    fn is_within(&self) -> bool {
        self.tightest.error <= self.tightest.allowed
    }

    /// An estimate grows with the error, so keeping to it shows little by itself. A proven bound may
    /// be as rough as was asked for, so long as the code is clearly better than a constant 0.
    fn has_a_digit(&self, measure: Measure) -> bool {
        match measure {
            _ if self.claim.is_estimate() => self.worst.error <= self.scale / 10.0,
            Measure::Absolute | Measure::AbsoluteNearZero => {
                self.worst.error <= self.scale / 2.0 || self.overall.0 <= self.overall.1 / 2.0
            }
            Measure::Ulps | Measure::ConditionedUlps | Measure::Integrated => true,
        }
    }

    /// What the output was held to.
    fn standard(&self, measure: Measure) -> String {
        let checked = self.claim.checked;
        match self.claim.stated {
            None => format!("an estimate, {checked}; no bound is proven"),
            Some(bound) if bound != checked => {
                format!("an estimate, {checked}, which is stricter than the proven {bound}")
            }
            Some(bound) if bound.is_proven => format!("the proven bound, {bound}"),
            Some(_) if measure == Measure::Integrated => {
                "the documented, measured limit".to_owned()
            }
            Some(bound) if measure == Measure::Ulps => format!("the measured limit, {bound}"),
            Some(bound) => format!("the measured limit, {} conditioned ulp", bound.ulps),
        }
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
        let verdict = match (self.passed(), self.is_verified()) {
            (false, _) => "verification FAILED",
            (true, false) => "measured only, with no bound to hold it to",
            (true, true) => "verified",
        };
        let (points, paths) = (self.points, self.paths.join(", "));
        let forms = match self.measure {
            Measure::Integrated => " of a numerical integration; scalar and slice",
            _ => "; scalar, slice and Fixed",
        };
        writeln!(f, "{verdict}: {points} points{forms}; {paths}")?;
        write!(f, "  built by {} and run on this host; no other target was tried", self.compiler)?;
        if let Some(RootCount { found, points }) = self.roots {
            let share = 100 * found / points.max(1);
            write!(f, "\n  {share}% of the points in the domain had a root: {found} of {points}")?;
        }
        for finding @ Finding { label, worst, tightest, .. } in &self.findings {
            let size = match self.measure {
                Measure::Ulps => format!("{:.2} ulp", worst.ulps),
                Measure::ConditionedUlps => {
                    format!(
                        "{:.2} conditioned ulp, in the unit that its doc comment gives",
                        worst.ulps
                    )
                }
                Measure::Absolute | Measure::Integrated => format!("{:.2e}", worst.error),
                Measure::AbsoluteNearZero => format!("{:.2e} on the first revolution", worst.error),
            };
            write!(f, "\n{label}: worst error {size}\n  at {}", worst.place())?;
            let Sample { found, expected, error, allowed, .. } = *tightest;
            let standard = finding.standard(self.measure);
            if !finding.is_within() {
                write!(f, "\n  found {found:?} for {expected:?}, where {allowed:.2e} is allowed,")?;
                write!(f, "\n  at {}\n  it was held to {standard}", tightest.place())?;
            } else if !finding.has_a_digit(self.measure) {
                let scale = finding.scale;
                write!(
                    f,
                    "\n  no digit is right: the true values are at most {scale:.2e} in size"
                )?;
                write!(f, "\n  use a smaller domain, or ask for more accuracy")?;
            } else if allowed > 0.0 {
                let share = (100.0 * error / allowed).ceil();
                write!(f, "\n  no point uses more than {share:.0}% of {standard}")?;
            }
        }
        Ok(())
    }
}
