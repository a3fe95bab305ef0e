//! Compiles an emitted file with `rustc`, runs every entry point on every path that the processor
//! has, and compares with the high-precision root of the untruncated equation.
//!
//! Start from [`Generated::verify`](crate::Generated::verify). The compiler is `$RUSTC`, or `rustc`.

mod contract;
mod report;
mod run;

use std::f64::consts::TAU;
use std::{io, thread};

use itertools::Itertools;

pub(crate) use contract::{
    Allowance, BoxContract, Branch, Contract, Expected, Measure, Point, Random,
};
pub use report::{Finding, Report, Sample};
use run::{Driver, Observed, Results};

use crate::Context;
use crate::emit::Runtime;
use crate::number::{Float, Real};
use crate::program::Module;
use crate::solve::SolveError;

/// How many points a check takes, besides its hard ones, unless it is told otherwise.
pub const DEFAULT_POINTS: usize = 4000;

/// Points are taken this many at a time, which keeps the memory flat.
const BATCH: usize = 1 << 14;

/// An evaluator cannot be checked, or fails its check.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// The compiler cannot be started.
    #[error("cannot run `{0}` to verify: {1}; install Rust, or set RUSTC to the compiler's path")]
    NoCompiler(String, #[source] io::Error),
    /// The compiler rejected the source; its first messages are given.
    #[error("the evaluator does not compile (it needs Rust {rust} or later):\n{0}", rust = env!("CARGO_PKG_RUST_VERSION"))]
    Compile(String),
    /// The compiled evaluator did not run to its end.
    #[error("the compiled evaluator failed: {0}")]
    Crash(String),
    /// The temporary folder cannot be used.
    #[error("cannot work in the temporary folder: {0}; set TMPDIR to one that is writable")]
    Scratch(#[from] io::Error),
    /// The equation has no single root to compare with, at a point of the domain.
    #[error("no reference root at {0}: {1}\nnarrow the domain to where the root is unique")]
    NoReference(String, #[source] Box<SolveError>),
    /// An error is beyond what the evaluator's documentation allows.
    #[error("{0}")]
    Failed(Box<Report>),
}

/// A source file, and what it claims to be.
pub(crate) struct Subject<'a> {
    pub source: &'a str,
    pub module: &'a Module,
    /// The given angle and the parameters.
    pub symbols: &'a [String],
    pub runtime: &'a Runtime,
    pub contract: &'a dyn Contract,
}

/// A point, and whether it is inside the domain.
type Case = (Point, bool);

pub(crate) fn verify(
    subject: &Subject<'_>,
    count: usize,
    context: &Context,
) -> Result<Report, VerifyError> {
    let driver = Driver::compile(subject)?;
    let routines = subject.module.routines.iter();
    let labels = routines
        .flat_map(|r| r.outputs.iter().map(|output| format!("{}, {}", r.name, output.label)))
        .collect_vec();
    let cases = subject.cases(count);
    let mut records = vec![Record::default(); labels.len()];
    let mut paths = Vec::new();
    for (number, batch) in cases.chunks(BATCH).enumerate() {
        context.report("verifying", (number * BATCH) as u64, cases.len() as u64);
        let points = batch.iter().map(|(point, _)| point.clone()).collect_vec();
        let results = driver.run(&points, labels.len())?;
        let expected = subject.expectations(batch, labels.len())?;
        for (index, (expected, extremes)) in expected.iter().zip(&results.extremes).enumerate() {
            for &observed in extremes {
                let point = &points[index / labels.len()];
                records[index % labels.len()].note(subject, &results, point, expected, observed);
            }
        }
        paths = results.paths.into_iter().unique().collect();
    }
    context.report("verifying", 1, 1);
    let finding = |(label, record): (String, Record)| {
        let (_, tightest) = record.tightest?;
        let worst = record.worst.map_or(tightest.clone(), |(_, sample)| sample);
        Some(Finding { label, worst, tightest })
    };
    let findings = labels.into_iter().zip(records).filter_map(finding).collect();
    Ok(Report { findings, points: cases.len(), paths, measure: subject.contract.measure() })
}

impl Subject<'_> {
    /// The contract's points, with the bad ones spread among them to show that they harm no other.
    fn cases(&self, count: usize) -> Vec<Case> {
        let inside = self.contract.inside(count.max(1));
        let mut outside = self.contract.outside();
        for place in 0..self.symbols.len() {
            for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
                let mut point = inside[0].clone();
                point[place] = bad;
                outside.push(point);
            }
        }
        let spacing = (inside.len() / outside.len()).clamp(1, 41);
        let mut outside = outside.into_iter().map(|point| (point, false));
        let mut cases = Vec::new();
        for (index, point) in inside.into_iter().enumerate() {
            cases.push((point, true));
            cases.extend((index % spacing == 0).then(|| outside.next()).flatten());
        }
        cases.extend(outside);
        let inputs = cases.iter_mut().flat_map(|(point, _)| point);
        inputs.for_each(|input| *input = self.module.float.narrow(*input));
        cases
    }

    /// What each output must be at each point, computed on every core.
    fn expectations(&self, cases: &[Case], outputs: usize) -> Result<Vec<Expected>, VerifyError> {
        let at = |(point, is_inside): &Case| {
            if !is_inside {
                return Ok(vec![Expected::Exactly(f64::NAN); outputs]);
            }
            self.contract.expected(point).map_err(|error| {
                let named = self.symbols.iter().zip(point).map(|(name, x)| format!("{name}={x:?}"));
                VerifyError::NoReference({ named }.join(", "), Box::new(error))
            })
        };
        let cores = thread::available_parallelism().map_or(1, usize::from);
        thread::scope(|scope| {
            let work =
                |part: &[Case]| part.iter().map(at).flatten_ok().collect::<Result<Vec<_>, _>>();
            let parts = cases.chunks(cases.len().div_ceil(cores));
            let workers = parts.map(|part| scope.spawn(move || work(part))).collect_vec();
            let joined = workers.into_iter().map(|worker| {
                worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            });
            joined.flatten_ok().collect()
        })
    }
}

/// The worst samples so far, each with its score.
#[derive(Clone, Default)]
struct Record {
    worst: Option<(f64, Sample)>,
    tightest: Option<(f64, Sample)>,
}

impl Record {
    fn note(
        &mut self,
        subject: &Subject<'_>,
        results: &Results,
        point: &[f64],
        expected: &Expected,
        observed: Observed,
    ) {
        let (truth, error, allowed) = compare(observed.value, expected);
        let ulps = match *expected {
            _ if error == 0.0 => 0.0,
            Expected::InUnits { unit, .. } if error.is_finite() => error / unit,
            _ => in_ulps(error, truth, subject.module.float),
        };
        let size = match subject.contract.measure() {
            Measure::Ulps | Measure::ConditionedUlps => ulps,
            Measure::AbsoluteNearZero if point[0].abs() > TAU && error.is_finite() => -1.0,
            Measure::Absolute | Measure::AbsoluteNearZero => error,
        };
        let share = if error == 0.0 { 0.0 } else { error / allowed };
        let sample = || Sample {
            point: subject.symbols.iter().cloned().zip(point.iter().copied()).collect(),
            entry: results.entry_name(observed),
            found: observed.value,
            expected: truth,
            error,
            ulps,
            allowed,
        };
        for (record, score) in [(&mut self.worst, size), (&mut self.tightest, share)] {
            if record.as_ref().is_none_or(|(best, _)| score > *best) {
                *record = Some((score, sample()));
            }
        }
    }
}

fn in_ulps(error: f64, truth: f64, float: Float) -> f64 {
    if truth.is_finite() { error / float.ulp(truth) } else { f64::INFINITY }
}

/// The true value, the error and the allowed error. Neither of the last two is ever NaN, and the
/// allowed error is finite, so that a NaN result always fails.
fn compare(found: f64, expected: &Expected) -> (f64, f64, f64) {
    let (value, allowed) = match *expected {
        Expected::Exactly(value) => {
            let same = found.to_bits() == value.to_bits() || (found.is_nan() && value.is_nan());
            return (value, if same { 0.0 } else { f64::INFINITY }, 0.0);
        }
        Expected::Near { ref value, allowed } => (value, allowed),
        Expected::InUnits { ref value, unit, limit } => (value, unit * limit),
    };
    let error = (Real::from_f64(found, 64) - value).abs().to_f64();
    let error = if error.is_nan() { f64::INFINITY } else { error };
    (value.to_f64(), error, if allowed.is_nan() { 0.0 } else { allowed.min(f64::MAX) })
}
